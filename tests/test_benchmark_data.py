"""The download of the public files, from a server on loopback."""

import hashlib
import re
import threading
import zipfile
from functools import partial
from http.server import HTTPServer, SimpleHTTPRequestHandler

import pytest

from benchmarks.common import PAPER
from benchmarks.data import Source, download, sources

CONTENT = b"12 22\n"
HASH = hashlib.sha256(CONTENT).hexdigest()


@pytest.fixture
def host(tmp_path, monkeypatch):
    """Gives the server's address, and the paths that it is asked for."""
    monkeypatch.setenv("no_proxy", "127.0.0.1")
    (folder := tmp_path / "served" / "maker" / "sets" / "abc").mkdir(parents=True)
    (folder / "one #1.dat").write_bytes(CONTENT)
    with zipfile.ZipFile(folder / "all.zip", "w") as archive:
        archive.writestr("../two.dat", CONTENT)
        archive.writestr("run.sh", "exit 1")
    asked = []

    class Handler(SimpleHTTPRequestHandler):
        def log_request(self, *_):
            asked.append(self.path)

    with HTTPServer(("127.0.0.1", 0), partial(Handler, directory=tmp_path / "served")) as server:
        threading.Thread(target=server.serve_forever, args=[0.01], daemon=True).start()
        yield f"http://127.0.0.1:{server.server_port}", asked
        server.shutdown()


def source(file, path, member="", sha256=HASH):
    return Source(file, "", "maker/sets", "abc", path, member, sha256)


def test_only_the_pinned_files_arrive_and_each_only_once(host, tmp_path):
    (address, asked), data = host, tmp_path / "data"
    wanted = [source("a/1", "one #1.dat"), *(source(n, "all.zip", "../two.dat") for n in "23")]
    assert download(wanted, data, address) == download(wanted, data, address) == []
    assert [path.read_bytes() for path in data.rglob("*") if path.is_file()] == [CONTENT] * 3
    assert len(asked) == 2
    (data / "2").write_text("changed")
    download(wanted, data, address)
    assert (data / "2").read_bytes() == CONTENT


def test_a_changed_or_missing_file_is_named_and_not_kept(host, tmp_path):
    wanted = [source("a", "one #1.dat", sha256="0"), source("b", "gone"), source("c", "one #1.dat")]
    changed, missing = download(wanted, tmp_path / "data", host[0])
    assert re.match("a, .*not the file that was pinned", changed)
    assert re.match("b, .*404", missing)
    assert [path.name for path in (tmp_path / "data").iterdir()] == ["c"]


def test_every_source_is_pinned_and_the_papers_files_are_among_them():
    assert all(re.fullmatch("[0-9a-f]{104}", one.commit + one.sha256) for one in sources())
    assert len(PAPER.keys() & {one.file for one in sources()}) == 46
