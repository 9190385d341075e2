import json
import threading
import time
from http.server import BaseHTTPRequestHandler, ThreadingHTTPServer
from types import SimpleNamespace
from urllib.parse import parse_qsl

import pytest

from hgap.io.maps import client, pacing
from tests.servers import T_ANSWER, match


class Handler(BaseHTTPRequestHandler):
    def answer(self):
        form = self.rfile.read(int(self.headers.get("Content-Length", 0))).decode()
        path, _, query = self.path.partition("?")
        fields = dict(parse_qsl(form or query))
        self.server.requests.append(
            SimpleNamespace(fields=fields, headers=self.headers, time=time.time())
        )
        self.server.asked.append(path)
        reply = self.server.replies.get(path, 404)
        if callable(reply) and (reply := reply()) is None:
            return
        if not isinstance(reply, tuple):
            reply = (
                (reply, b"", {})
                if isinstance(reply, int)
                else (200, json.dumps(reply).encode(), {})
            )
        status, body, headers = reply
        self.send_response(status)
        for name, value in {"Content-Length": len(body), **headers}.items():
            self.send_header(name, str(value))
        self.end_headers()
        self.wfile.write(body)

    do_GET = do_POST = do_HEAD = answer

    def log_message(self, *_):
        pass


@pytest.fixture
def mock(monkeypatch):
    """A server on loopback: `asked` has the paths of the calls, and `requests` their details.

    `replies` has for each path JSON, a status, or (status, body, headers), or a function that
    gives one of these, or None to hang up.
    """
    monkeypatch.setenv("no_proxy", "127.0.0.1")
    with ThreadingHTTPServer(("127.0.0.1", 0), Handler) as server:
        server.url, server.asked, server.replies = f"http://127.0.0.1:{server.server_port}", [], {}
        server.requests = []
        threading.Thread(target=server.serve_forever, args=(0.01,), daemon=True).start()
        yield server
        server.shutdown()


@pytest.fixture
def servers(mock, monkeypatch, tmp_path_factory):
    """Nominatim and Overpass know Testville. They are asked with no pause and an empty cache."""
    monkeypatch.setenv("HGAP_NOMINATIM_URL", mock.url)
    monkeypatch.setenv("HGAP_OVERPASS_URL", mock.url)
    monkeypatch.setenv("HGAP_CACHE_DIR", str(tmp_path_factory.mktemp("cache")))
    for name in ("HGAP_CACHE_HOURS", "HGAP_CONTACT"):
        monkeypatch.delenv(name, raising=False)
    monkeypatch.setattr(client, "PAUSE", 0)
    monkeypatch.setattr(pacing, "_pauses", {})
    mock.replies.update({"/search": [match()], "/interpreter": T_ANSWER})
    return mock
