"""Manners towards the servers, and the true cause of each failure."""

import os
import re
import socket
import subprocess
import sys
import threading
import time
from concurrent.futures import ThreadPoolExecutor
from email.utils import formatdate
from itertools import pairwise
from pathlib import Path

import pytest

from hgap.io.maps import cache, client, fetch_box, fetch_place, nominatim, overpass
from hgap.model import InputError
from tests.maps import assert_t_junction
from tests.servers import BOX, T_ANSWER
from tests.support import ROOT

pytestmark = pytest.mark.usefixtures("servers")
PARSE_ERROR = b'<html><p><strong style="color:#FF0000">Error</strong>: line 1: parse error</p>'


def refusal():
    with pytest.raises(InputError) as caught:
        fetch_box(*BOX)
    return str(caught.value)


def answers():
    return list(Path(os.environ["HGAP_CACHE_DIR"]).rglob("*.gz"))


def gaps(server):
    return [b.time - a.time for a, b in pairwise(server.requests)]


@pytest.fixture
def waits(monkeypatch):
    """The seconds that the client would have slept."""
    seconds = []
    monkeypatch.setattr(time, "sleep", lambda wait: seconds.append(round(wait, -1)))
    return seconds


def test_each_request_names_the_product_and_the_contact(mock, monkeypatch):
    monkeypatch.setenv("HGAP_CONTACT", "roads@example.org")
    fetch_place("Testville")
    (agent,) = {request.headers["User-Agent"] for request in mock.requests}
    assert re.fullmatch(r"HGAP/\d\S+ \(.*roads@example.org\)", agent)


@pytest.mark.parametrize("ending", ["/api", "/api/", "/api/interpreter", "/api/interpreter?key=1"])
def test_an_address_with_or_without_its_ending(mock, monkeypatch, ending):
    monkeypatch.setenv("HGAP_OVERPASS_URL", mock.url + ending)
    mock.replies["/api/interpreter"] = T_ANSWER
    assert_t_junction(fetch_box(*BOX))
    assert mock.asked == ["/api/interpreter"]


@pytest.mark.parametrize(
    ("name", "value"),
    [
        ("HGAP_OVERPASS_URL", "127.0.0.1/api"),
        ("HGAP_OVERPASS_URL", "http://127.0.0.1:port"),
        ("HGAP_CONTACT", "two\nlines"),
        ("HGAP_CACHE_HOURS", "a day"),
    ],
)
def test_a_wrong_setting_is_named(mock, monkeypatch, name, value):
    monkeypatch.setenv(name, value)
    assert refusal().startswith(name)
    assert not mock.asked


def test_a_second_fetch_asks_nothing_unless_the_server_is_another(mock, monkeypatch):
    assert fetch_place("Testville") == fetch_place("Testville")
    assert mock.asked == ["/search", "/interpreter"]
    monkeypatch.setenv("HGAP_OVERPASS_URL", f"{mock.url}/other")
    with pytest.raises(InputError, match="404"):
        fetch_place("Testville")


@pytest.mark.parametrize(
    "spoil",
    [
        lambda file: os.utime(file, (time.time() - 25 * 3600,) * 2),
        lambda file: file.write_bytes(file.read_bytes()[:-9]),
        lambda file: file.write_bytes(b""),
    ],
    ids=["expired", "torn", "empty"],
)
def test_a_spoilt_answer_is_fetched_again(mock, spoil):
    fetch_box(*BOX)
    spoil(*answers())
    assert_t_junction(fetch_box(*BOX))
    assert len(mock.asked) == 2


@pytest.mark.parametrize(
    "reply", [500, (200, b'{"elements": [', {}), T_ANSWER | {"remark": "runtime error: x"}]
)
def test_a_failure_is_not_cached(mock, reply):
    mock.replies["/interpreter"] = reply
    refusal()
    mock.replies["/interpreter"] = T_ANSWER
    assert_t_junction(fetch_box(*BOX))


def test_the_oldest_answers_make_room(monkeypatch):
    monkeypatch.setattr(cache, "MOST_BYTES", 2500)
    for key in "abc":
        for file in answers():
            os.utime(file, (file.stat().st_mtime - 60,) * 2)
        cache.store(key, os.urandom(1000))
    assert [bool(cache.load(key)) for key in "abc"] == [False, True, True]


@pytest.mark.parametrize("setting", ["HGAP_CACHE_DIR", "HGAP_CACHE_HOURS"])
def test_with_no_cache_fetches_work_and_are_paced(mock, monkeypatch, tmp_path, setting):
    (tmp_path / "file").touch()
    monkeypatch.setenv(setting, str(tmp_path / "file") if "DIR" in setting else "0")
    monkeypatch.setattr(client, "PAUSE", 0.2)
    assert fetch_box(*BOX) == fetch_box(*BOX)
    assert gaps(mock)[0] >= 0.2
    assert not answers()


def test_threads_take_turns_and_share_answers(mock, monkeypatch):
    monkeypatch.setattr(client, "PAUSE", 0.2)
    with ThreadPoolExecutor(4) as pool:
        list(pool.map(nominatim.find_place, "ABCA"))
    assert len(mock.asked) == 3
    assert min(gaps(mock)) >= 0.2


@pytest.mark.slow
def test_commands_leave_a_second_between_requests(mock):
    script = "import sys; from hgap.io.maps.nominatim import find_place; find_place(sys.argv[1])"
    commands = [subprocess.Popen([sys.executable, "-c", script, name], cwd=ROOT) for name in "AB"]
    assert [command.wait() for command in commands] == [0, 0]
    assert gaps(mock)[0] >= 1


@pytest.mark.parametrize("as_date", [False, True])
def test_a_short_retry_after_is_waited_for(mock, waits, as_date):
    after = formatdate(time.time() + 20, usegmt=True) if as_date else 20
    mock.replies["/interpreter"] = iter([(429, b"", {"Retry-After": after}), T_ANSWER]).__next__
    assert_t_junction(fetch_box(*BOX))
    assert waits == [0, 20]


def test_a_server_that_stays_busy_is_asked_only_twice(mock):
    mock.replies["/interpreter"] = 503, b"", {"Retry-After": 0}
    assert "busy" in refusal()
    assert len(mock.asked) == 2


def test_a_long_retry_after_is_reported_and_kept(mock):
    mock.replies["/interpreter"] = 429, b"", {"Retry-After": 600}
    assert "Try again in 10 minutes" in refusal()
    assert "Try again in 10 minutes" in refusal()
    assert len(mock.asked) == 1


def test_a_rate_limit_starts_a_pause_of_half_a_minute(mock, waits):
    mock.replies["/interpreter"] = iter([429, T_ANSWER]).__next__
    assert "too many requests" in refusal()
    fetch_box(*BOX)
    assert waits == [0, 30]


@pytest.mark.parametrize(
    ("reply", "cause", "busy"),
    [
        (403, "refused this client.*403", False),
        (406, "refused this client.*406", False),
        (401, "log-in", False),
        ((400, PARSE_ERROR, {}), "rejected.*400: line 1: parse error", False),
        (404, "no such service.*HGAP_OVERPASS_URL", False),
        (429, "too many requests.*30 seconds", True),
        (500, "fault of its own.*500", False),
        (503, "maintenance", True),
        (504, "timed out.*504", True),
        ((200, b"<html><title>Guest Wi-Fi</title>", {}), r"than JSON \(Guest Wi-Fi\)", False),
        ((200, b'{"elements": [', {}), "cut short", False),
        ((200, b"{", {"Content-Length": 99}), "broke off", False),
        (lambda: None, "broke off", False),
        ((200, b"{}", {"Content-Encoding": "gzip"}), "damaged", False),
        ((301, b"", {"Location": "/new"}), "redirects", False),
        ({"elements": [], "remark": "runtime error: Query run out of memory"}, "memory", False),
    ],
)
def test_each_answer_gets_its_cause(mock, reply, cause, busy):
    mock.replies["/interpreter"] = reply
    message = refusal()
    assert re.search(cause, message)
    assert ("busy" in message, "no network" in message) == (busy, False)
    assert mock.asked.count("/interpreter") == 1


def test_a_silent_server_timed_out(mock, monkeypatch):
    monkeypatch.setattr(overpass, "SERVICE", overpass.SERVICE._replace(patience=0.1))
    given_up = threading.Event()
    mock.replies["/interpreter"] = lambda: given_up.wait() and None
    message = refusal()
    given_up.set()
    assert "was reached, but timed out" in message
    assert "no network" not in message


def test_an_answer_has_a_limit(monkeypatch):
    monkeypatch.setattr(overpass, "SERVICE", overpass.SERVICE._replace(most_bytes=100))
    assert "more than the limit" in refusal()


@pytest.fixture
def closed():
    with socket.socket() as bound:
        bound.bind(("127.0.0.1", 0))
        yield f"127.0.0.1:{bound.getsockname()[1]}"


def test_a_refused_connection_names_the_server_but_not_its_password(monkeypatch, closed):
    monkeypatch.setenv("HGAP_OVERPASS_URL", f"http://me:secret@{closed}")
    message = refusal()
    assert f"at {closed} cannot be reached, and refused the connection" in message
    assert "secret" not in message


def test_a_proxy_that_is_down(monkeypatch, closed):
    for name in ("no_proxy", "NO_PROXY"):
        monkeypatch.delenv(name, raising=False)
    monkeypatch.setenv("http_proxy", f"http://{closed}")
    assert "the proxy is down" in refusal()


def test_a_name_that_dns_does_not_know(monkeypatch):
    def unknown(*_):
        raise socket.gaierror(socket.EAI_NONAME, "Name or service not known")

    monkeypatch.setattr(socket, "getaddrinfo", unknown)
    assert "DNS does not know" in refusal()


def test_a_server_that_speaks_no_tls(monkeypatch):
    def answer_plainly(listener):
        with listener.accept()[0] as connection:
            connection.recv(1 << 16)
            connection.sendall(b"HTTP/1.0 400 Bad Request\r\n\r\n")

    with socket.create_server(("127.0.0.1", 0)) as listener:
        threading.Thread(target=answer_plainly, args=(listener,), daemon=True).start()
        monkeypatch.setenv("HGAP_OVERPASS_URL", f"https://127.0.0.1:{listener.getsockname()[1]}")
        assert "(TLS)" in refusal()
