"""A file that is only part of a layer is read whole, or refused."""

import json
import sqlite3
from contextlib import closing

import pytest

from hgap.io import read
from hgap.model import InputError
from hgap.workspace.uploads import keep_upload
from tests.maps import (
    MAIN,
    assert_t_junction,
    at,
    collection,
    feature,
    noted,
    save,
    t_junction,
    write_layer,
    zipped,
)
from tests.support import CASES

WAL = {name: (CASES / "maps" / name).read_bytes() for name in ("wal.gpkg", "wal.gpkg-wal")}
NEXT = [{"rel": "next", "href": "items?offset=2"}]


def assert_edited(instance):
    assert (instance.streets[1].name, instance.streets[1].one_way) == ("B edited", True)


def test_a_first_page_is_refused():
    with pytest.raises(InputError, match="more features follow"):
        read(CASES / "maps" / "first-page.geojson")


@pytest.mark.parametrize(
    ("members", "cause"),
    [
        ({"exceededTransferLimit": True}, "more features follow"),
        ({"numberMatched": 3, "numberReturned": 2}, "2 features of the 3"),
        ({"totalFeatures": "5000"}, "2 features of the 5,000"),
        ({"numberMatched": "unknown", "links": NEXT}, "another page"),
        ({"links": [{"rel": "prev", "href": "items"}]}, "another page"),
        ({"next": "items?page=2"}, "another page"),
    ],
)
def test_other_signs_of_a_page(tmp_path, members, cause):
    with pytest.raises(InputError, match=cause):
        read(save(tmp_path, "a.geojson", t_junction(**members)))


def test_a_page_of_esri_json(tmp_path):
    page = {"features": [{"attributes": {}, "geometry": {"paths": [MAIN]}}]}
    page |= {"exceededTransferLimit": True}
    for document in page, {"layers": [{"id": 0, **page}]}:
        with pytest.raises(InputError, match="more features follow"):
            read(save(tmp_path, "a.json", json.dumps(document)))


@pytest.mark.parametrize(
    "members",
    [
        {"exceededTransferLimit": False},
        {"numberMatched": 2, "links": NEXT},
        {"totalFeatures": "unknown", "next": None, "links": [{"rel": "self"}]},
    ],
)
def test_a_whole_download_is_read(tmp_path, members):
    assert_t_junction(read(save(tmp_path, "a.geojson", t_junction(**members))))


@pytest.mark.parametrize(("count", "suspect"), [(1000, True), (1001, False), (2000, True)])
def test_a_round_count_gets_a_note(tmp_path, count, suspect):
    text = collection(*(feature([at(10 * n, 0), at(10 * n + 10, 0)]) for n in range(count)))
    assert noted(read(save(tmp_path, "a.geojson", text)), "cut a download short") == suspect


def test_the_latest_edits_are_read_and_no_file_changes(tmp_path):
    for name, data in WAL.items():
        save(tmp_path, name, data)
    assert_edited(read(tmp_path / "wal.gpkg"))
    assert {path.name: path.read_bytes() for path in tmp_path.iterdir()} == WAL
    assert_edited(read(zipped(tmp_path, WAL)))
    assert_edited(keep_upload(WAL | {"wal.gpkg-shm": b"\0"}).read().instance)


def test_a_layer_that_is_still_open(tmp_path):
    path = write_layer(tmp_path / "a.gpkg", layer="roads", SPATIAL_INDEX="NO")
    with closing(sqlite3.connect(path, isolation_level=None)) as editor:
        editor.execute("PRAGMA journal_mode = WAL")
        for name in "ABC":
            editor.execute("UPDATE roads SET name = ?", [name])
        # The log begins again, and its earlier frames stay behind the new one.
        editor.execute("PRAGMA wal_checkpoint")
        editor.execute("UPDATE roads SET name = 'D'")
        assert {street.name for street in read(path).streets} == {"D"}


def test_a_missing_log_gets_a_note(tmp_path):
    path = save(tmp_path, "wal.gpkg", WAL["wal.gpkg"])
    assert noted(read(path), "those edits are missing")
    save(tmp_path, "wal.gpkg-wal", b"")
    assert not noted(read(path), "-wal")
    assert not noted(read(write_layer(tmp_path / "a.gpkg")), "-wal")


def test_a_damaged_log_is_refused(tmp_path):
    log = WAL["wal.gpkg-wal"]
    for data in log[:-100], log[:-1] + bytes([log[-1] ^ 1]), b"text":
        with pytest.raises(InputError, match="-wal file is damaged"):
            read(zipped(tmp_path, WAL | {"wal.gpkg-wal": data}))
    with pytest.raises(InputError, match="part of a GeoPackage"):
        keep_upload({"wal.gpkg-wal": log})


def test_a_half_saved_geopackage_is_refused(tmp_path):
    path = write_layer(tmp_path / "a.gpkg", layer="roads", SPATIAL_INDEX="NO")
    with closing(sqlite3.connect(path, isolation_level=None)) as editor:
        editor.executescript("PRAGMA cache_size = 1; PRAGMA journal_mode = PERSIST; BEGIN")
        editor.execute("UPDATE roads SET name = zeroblob(1000000)")
        with pytest.raises(InputError, match="half saved"):
            read(path)
        editor.execute("ROLLBACK")
    assert (tmp_path / "a.gpkg-journal").exists()
    assert_t_junction(read(path))
