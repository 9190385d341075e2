"""One network, written in each format, reads the same."""

import pytest

from hgap.io import read, write
from hgap.model import InputError, Instance, Street
from tests.io.attributes import networks
from tests.io.attributes.networks import WITH_COLUMNS, arrows, in_a_row
from tests.maps import noted

OWN = in_a_row(
    [
        {"NAME": "ELM", "ROADNAME": "ELM DR", "Direction": "1", "demand": "2.5", "ward": "N"},
        {"NAME": "ELM", "ROADNAME": "ELM CT", "Direction": "-1", "demand": "4", "ward": "S"},
        {"NAME": "OAK", "ROADNAME": "OAK ST", "Direction": "0", "demand": "0", "ward": "S"},
    ]
)
TAGGED = in_a_row(
    [
        {"highway": "residential", "name": "Ash St", "oneway": "-1", "plough": "yes"},
        {"highway": "motorway", "ref": "M 1", "maxweight": "7.5"},
        {"highway": "steps"},
        {"highway": "service", "access": "private"},
        {"railway": "rail"},
        {"highway": "tertiary", "junction": "circular", "name": "The Circus"},
        {"highway": "track", "vehicle": "yes", "name": "Farm Rd"},
    ]
)
every_format = pytest.mark.parametrize("write", [*WITH_COLUMNS, networks.osm, networks.pbf])


@pytest.mark.parametrize("write", WITH_COLUMNS)
def test_a_towns_own_columns(tmp_path, write):
    instance = read(write(tmp_path, OWN))
    assert arrows(instance) == "><="
    assert [(s.name, s.demand, s.required, s.attributes["ward"]) for s in instance.streets] == [
        ("ELM DR", 2.5, True, "N"),
        ("ELM CT", 4, True, "S"),
        ("OAK ST", 0, False, "S"),
    ]
    assert [street.cost for street in instance.streets] == pytest.approx([100] * 3, abs=0.02)


@every_format
def test_openstreetmaps_tags(tmp_path, write):
    instance = read(write(tmp_path, TAGGED))
    assert arrows(instance) == "<>>="
    assert [s.name for s in instance.streets] == ["Ash St", "M 1", "The Circus", "Farm Rd"]
    assert instance.streets[1].attributes["maxweight"] == "7.5"
    assert "OpenStreetMap" in instance.credit
    assert noted(instance, "holds no turn restrictions") == (write in WITH_COLUMNS)


@every_format
def test_on_foot(tmp_path, write):
    instance = read(write(tmp_path, TAGGED), on_foot=True)
    highways = [street.attributes["highway"] for street in instance.streets]
    assert (highways, arrows(instance)) == (["residential", "steps", "tertiary", "track"], "====")


@every_format
def test_a_column_can_be_chosen_and_must_be_there(tmp_path, write):
    path = write(tmp_path, TAGGED)
    streets = read(path, columns={"required": "PLOUGH"}).streets
    assert [street.required for street in streets] == [True, False, False, False]
    assert arrows(read(path, columns={"one_way": ""})) == "===="
    with pytest.raises(InputError, match='no column "gritted"'):
        read(path, columns={"required": "gritted"})


@every_format
def test_a_column_with_a_role_can_still_choose_streets(tmp_path, write):
    streets = read(write(tmp_path, TAGGED), serve="oneway=-1").streets
    assert [street.name for street in streets if street.required] == ["Ash St"]


def test_a_project_takes_the_same_options(tmp_path):
    write(read(networks.geojson(tmp_path, TAGGED)), path := tmp_path / "project.json")
    streets = read(path, columns={"required": "plough"}).streets
    assert [street.required for street in streets] == [True, False, False, False]
    assert arrows(read(path, on_foot=True)) == "=x=="
    with pytest.raises(InputError, match='no column "gritted"'):
        read(path, columns={"required": "gritted"})


def test_a_benchmark_file_has_no_columns(tmp_path):
    write(Instance((Street("1", "2", 5, 1),), ("1",), 9), path := tmp_path / "a.dat")
    with pytest.raises(InputError, match="This file has none"):
        read(path, columns={"demand": "salt"})
