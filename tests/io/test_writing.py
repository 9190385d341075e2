"""Networks out, and files that are written whole or not at all."""

import os
from dataclasses import replace

import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from hgap.io import export_notes, read, safe_file_name, to_bytes, write
from hgap.io.tables.csv_text import restore_cell, safe_cell
from hgap.model import Fleet, InputError, Instance, Street
from tests.io.dialects import LPR
from tests.io.saving import read_text

TOWN = Instance(
    (
        Street("+A", "-5", 100.25, 3, required=False, name="=SUM(A1)"),
        Street("-5", "007", 1.234, 0, attributes={"class": "@main"}),
    ),
    ("007", "+A"),
    9,
    coordinates={"+A": (10, 50), "-5": (10.001, 50), "007": (10.001, 50.00001)},
    geographic=True,
)


def test_a_street_table_reads_back(tmp_path):
    special = Street("007", "+A", 70, 1, one_way=True, both_sides=True, service_cost=80)
    town = replace(TOWN, streets=(*TOWN.streets, special))
    with pytest.warns(UserWarning, match="does not hold depots, the capacity"):
        write(town, tmp_path / "town.csv")
    assert read(tmp_path / "town.csv", depots=town.depots, capacity=9) == town


def test_an_attribute_cannot_take_over_a_column(tmp_path):
    street = Street("A", "B", 5, attributes={"cost": "high", "oneway": "sometimes"})
    (back,) = read_text(tmp_path, to_bytes(Instance((street,)), ".csv")).streets
    assert (back.cost, back.attributes["original cost"]) == (5, "high")


def test_valencia_numbers_junctions_and_says_so(tmp_path):
    data = to_bytes(TOWN, ".dat")
    assert b"LISTA_ARISTAS_REQ :\n( 2, 3)  coste 1.234 demanda 0\n" in data
    streets = (Street("2", "3", 1.234), Street("1", "2", 100.25, required=False))
    assert read_text(tmp_path, data) == Instance(streets, ("3", "1"), 9)
    said = " ".join(export_notes(TOWN, ".dat"))
    assert all(word in said for word in ("coordinates", "names", "numbered anew", "by kind"))


def test_one_way_streets_and_tips_are_written_as_lpr(tmp_path):
    instance = read_text(tmp_path, LPR.replace("-1", "1"))
    assert read_text(tmp_path, to_bytes(instance, ".dat")) == instance
    assert len(export_notes(instance, ".dat")) == 1


@pytest.mark.parametrize(
    ("instance", "suffix", "cause"),
    [
        (replace(TOWN, depots=()), ".dat", "needs streets and a depot"),
        (replace(TOWN, fleet=Fleet(both_sides=True)), ".dat", "both sides"),
        (TOWN, ".gpx", "Use one of .csv, .dat, .json"),
    ],
)
def test_what_a_format_cannot_hold_is_refused(instance, suffix, cause):
    with pytest.raises(InputError, match=cause):
        to_bytes(instance, suffix)


def test_a_full_disk_leaves_the_old_file_and_no_other(tmp_path, monkeypatch):
    def full(_):
        raise OSError(28, "No space left on device")

    path = tmp_path / "town.json"
    path.write_text("old")
    monkeypatch.setattr(os, "fsync", full)
    with pytest.raises(InputError, match="no space left"):
        write(TOWN, path)
    assert (list(tmp_path.iterdir()), path.read_text()) == ([path], "old")


@settings(derandomize=True, database=None)
@given(st.text("'=+-@\t 1a.", max_size=5))
def test_a_safe_cell_is_no_formula_and_reads_back(text):
    cell = safe_cell(text)
    assert restore_cell(cell) == text
    if cell.lstrip()[:1] in tuple("=+-@"):
        assert cell[1:].replace(".", "", 1).isdigit()


@pytest.mark.parametrize(
    ("text", "name"),
    [("../../a b/c", "a-b-c"), ("Töölö <1>", "Töölö-1"), ("..", "network"), ("NUL", "_NUL")],
)
def test_file_names_are_harmless(text, name):
    assert safe_file_name(text) == name
