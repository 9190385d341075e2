"""Headers and values as other languages and tools write them."""

import pytest

from hgap.io.attributes.direction_codes import Way
from hgap.io.attributes.directions import DirectionsNeeded
from hgap.io.attributes.records import Records
from hgap.io.attributes.service_rules import read_service_rules
from hgap.model import Fleet, InputError, Instance, Street
from hgap.model.rules.time_notes import time_notes
from tests.io.attributes.networks import arrows, read_columns


def rules(table, **options):
    rows = [dict(zip(table, cells, strict=True)) for cells in zip(*table.values(), strict=True)]
    records, notes = Records("table", rows, ["a row"] * len(rows), list(table)), []
    return read_service_rules(records, {}, {}, notes, **options), " ".join(notes)


@pytest.mark.parametrize(
    ("header", "cells", "expected"),
    [
        ("Sentido único", ["sí", "no", ""], ">=="),
        ("SENSO_UNIC", ["1", "0", "0"], ">=="),
        ("doble_sentido", ["SI", "NO", "SI"], "=>="),
        ("jednokierunkowa", ["tak", "nie", "nie"], ">=="),
        ("regime", ["Mão única", "Mão dupla", ""], ">=="),
        ("VERKEHRSRI", ["in Geometrierichtung", "gegen Geometrierichtung", "beide"], "><="),
        ("direccion", ["Sauce 12", "Olmo 3", "Pino 8"], "==="),
    ],
)
def test_one_way_rules_in_other_languages(tmp_path, header, cells, expected):
    assert arrows(read_columns(tmp_path, {header: cells})) == expected


@pytest.mark.parametrize(
    ("header", "along", "against"),
    [("marcha", "ASCENDENTE", "DESCENDENTE"), ("x1", "Creciente", "Decreciente")],
)
def test_words_that_may_go_by_the_house_numbers_are_asked_about(tmp_path, header, along, against):
    with pytest.raises(DirectionsNeeded) as caught:
        read_columns(tmp_path, {header: [along, against, ""]})
    assert caught.value.suggested == {along: Way.ALONG, against: Way.AGAINST}


@pytest.mark.parametrize(
    "header", ["osm_name", "CALLE", "NOM_VOIE", "Straßenname", "nombre_via", "gatunamn", "name:fi"]
)
def test_names_under_other_headers(tmp_path, header):
    instance = read_columns(tmp_path, {header: ["Sauce", "Olmo"]})
    assert [street.name for street in instance.streets] == ["Sauce", "Olmo"]


def test_names_are_told_by_their_spelling_but_not_those_of_cross_streets(tmp_path):
    names = ["Ash St", "Rue Haute", "Ringstraße"]
    assert [s.name for s in read_columns(tmp_path, {"txt7": names}).streets] == names
    assert not any(s.name for s in read_columns(tmp_path, {"from_st": names}).streets)


CLASSES = ["Local", "Major Arterial", "Local", "Collector"]


def test_classes_that_do_not_rank_themselves_are_named():
    fields, notes = rules({"priority": CLASSES})
    assert fields == {}
    assert '--priority-order "Major Arterial,Collector,Local"' in notes


@pytest.mark.parametrize("header", ["priority", "FUNC_CLASS"])
def test_an_order_ranks_classes(header):
    fields, notes = rules({header: CLASSES}, priority_order=["major  arterial", "Collector|Local"])
    assert (fields, notes) == ({"priority": [2, 1, 2, 2]}, "")


def test_an_order_that_does_not_fit_its_column_says_so():
    fields, notes = rules({"priority": CLASSES}, priority_order=["Colector", "Local"])
    assert fields == {"priority": [2, None, 2, None]}
    assert 'names "Colector"' in notes
    assert 'named by "Major Arterial", "Collector"' in notes
    for order, cause in ((["A"], "Write"), (["Local", "local"], "twice")):
        with pytest.raises(InputError, match=cause):
            rules({"priority": CLASSES}, priority_order=order)


def timed(start, deadline=(), **hours):
    fleet = Fleet(drive_speed=30, start_time=start, deadline=deadline)
    street = Street("A", "B", 100, name="Ash", priority=1, **hours)
    return Instance((street,), depots=("A",), fleet=fleet, length_unit="m")


@pytest.mark.parametrize("text", ["930.0", "0930", "930,00", "9u30", "9:30 h", "9.30 uur"])
def test_half_past_nine(text):
    instance = timed("05:00", latest=text)
    assert instance.windows[0].latest == 4.5 * 3600
    assert not list(time_notes(instance))


def test_an_hour_with_h_is_on_the_clock_beside_one_with_minutes():
    fields, _ = rules({"earliest": ["6h", "7 H"], "latest": ["9h30", "90 min"]})
    assert fields == {"earliest": ["6:00", "7:00"], "latest": ["9h30", "90 min"]}
    assert rules({"latest": ["6h", "9:30"]})[0] == {"latest": ["6h", "9:30"]}


@pytest.mark.parametrize(
    ("start", "rule", "words"),
    [
        ("05:00", {"latest": "6h"}, "after the start, at 11:00. For the time of day, write 6:00"),
        ("05:00", {"earliest": "04:00", "latest": "04:45"}, "04:45, which is over"),
        ("05:00", {"deadline": "1=4:30"}, "priority 1 is 04:30, which is over"),
        ("14:00", {"earliest": "06:00"}, "06:00, which is over"),
        ("05:00", {"latest": "975.0"}, "that many hours"),
        ("22:00", {"earliest": "23:00", "latest": "06:00"}, ""),
        ("05:00", {"earliest": "04:00", "latest": "21:00"}, ""),
    ],
)
def test_a_time_that_may_not_mean_what_was_intended_is_named(start, rule, words):
    notes = list(time_notes(timed(start, **rule)))
    assert [words in note for note in notes] == ([True] if words else [])
