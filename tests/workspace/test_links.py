import gzip
import sqlite3
from contextlib import closing
from dataclasses import replace
from pathlib import Path

import pytest

from hgap.ui.routes.sharing import is_reachable
from hgap.workspace import links
from hgap.workspace.store import FILE_NAME, Store, StoreError
from tests.io.export.village import village
from tests.workspace.examples import opened


def test_a_link_keeps_its_route_as_it_was_handed_out(tmp_path):
    ours, theirs, plan = opened(tmp_path), opened(tmp_path), village()
    store, renamed = ours.store, village(("Low Street", "Mill Lane", "Oak Close"))
    for _ in range(2):
        links.hand_out(store, ours.id, plan, [0])
    [link] = links.links_of(store, ours.id)
    assert links.current([link], replace(plan)) == {0: link}
    assert links.current([link], renamed) == {}
    links.hand_out(store, ours.id, renamed, [0])
    assert b"High Street" in gzip.decompress(links.page_of(store, link.id))

    assert links.links_of(store, theirs.id) == []
    links.withdraw(store, theirs.id, [link.id])
    assert links.page_of(store, link.id)
    links.withdraw(store, ours.id, [link.id])
    assert links.page_of(store, link.id) is None

    [later] = links.links_of(store, ours.id)
    store.delete(ours.id)
    assert links.page_of(store, later.id) is None
    with pytest.raises(StoreError, match="not saved"):
        links.hand_out(store, ours.id, plan, [0])


def test_a_link_in_a_store_of_version_2_still_opens(tmp_path):
    with closing(sqlite3.connect(tmp_path / FILE_NAME)) as connection:
        connection.executescript(Path(__file__).with_name("store-2.sql").read_text("utf-8"))
    [link] = links.links_of(Store(tmp_path), "fixture")
    assert link.title == "Route 1 · Elm"
    assert gzip.decompress(links.page_of(Store(tmp_path), link.id)) == b"<h1>Route 1</h1>"


def test_only_an_address_that_a_phone_could_reach_gets_a_qr_code():
    hosts = ["localhost:8501", "a.localhost", "127.0.0.2", "[::1]:80", "0.0.0.0"]
    hosts += ["192.0.2.7:8501", "routes.example.org/hgap"]
    assert [host for host in hosts if is_reachable(f"http://{host}")] == hosts[-2:]
