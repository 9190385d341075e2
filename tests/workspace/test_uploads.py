import gc
import zipfile
from pathlib import Path

import pytest

from hgap.io import maps
from hgap.model import InputError
from hgap.ui.importing import fetch
from hgap.ui.text import refusal
from hgap.workspace.uploads import keep_upload

STREETS = b"from,to,cost\nA,B,5\n"


@pytest.mark.parametrize("name", ["../../up.csv", "a\\..\\b.csv", f"{'long' * 99}.v2.csv", ".csv"])
def test_any_file_name_stays_in_its_folder_and_goes_with_the_upload(name):
    upload = keep_upload({name: STREETS})
    folder = Path(upload.folder.name)
    assert (upload.path.parent, upload.path.suffix) == (folder, ".csv")
    assert upload.read().instance.streets[0].cost == 5
    del upload
    gc.collect()
    assert not folder.exists()


def test_a_network_is_named_as_its_file_was():
    assert (
        keep_upload({"Snow routes (2024).csv": STREETS}).read().instance.name
        == "Snow routes (2024)"
    )


def test_a_junction_table_is_paired_with_its_street_table():
    upload = keep_upload({"nodes.csv": b"id,x,y\nA,0,0\nB,3,4\n", "edges.csv": STREETS})
    assert upload.read().instance.coordinates == {"A": (0, 0), "B": (3, 4)}
    with pytest.raises(InputError, match="one network at a time"):
        keep_upload({"north.csv": STREETS, "south.csv": STREETS})


def test_the_loose_parts_of_a_shapefile_are_kept_together():
    parts = ["roads.dbf", "roads.shp", "roads.prj", "roads.shx"]
    upload = keep_upload(dict.fromkeys(parts, b""))
    with zipfile.ZipFile(upload.path) as archive:
        assert archive.namelist() == parts


def test_four_numbers_are_a_box_and_all_else_is_a_place(monkeypatch):
    monkeypatch.setattr(maps, "fetch_box", lambda *box: box[:4])
    monkeypatch.setattr(maps, "fetch_place", lambda name, _: name)
    assert fetch("24.9, 60.1 25,60.2") == (24.9, 60.1, 25, 60.2)
    assert fetch(" 10115, Berlin ") == "10115, Berlin"


def test_the_page_leaves_out_hints_for_the_command_line():
    assert refusal("Set a depot (--depots on the command line) first") == "Set a depot first"
    assert refusal("Not used (--column cost=HEADER uses it)") == "Not used"
