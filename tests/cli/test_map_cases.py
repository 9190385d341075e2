"""Small files that each stand for a kind that planners bring. The answers are by hand."""

import json
import shlex

import pytest

from hgap.cli import main
from hgap.io import read
from tests.support import CASES

MAPS = CASES / "maps"


def run(capsys, command):
    name, *flags = shlex.split(command)
    depots = [] if "--depots" in flags else ["--depots", "@0,0"]
    code = main(["solve", str(MAPS / name), *depots, *flags, "--json", "--ni", "20"])
    return code, *capsys.readouterr()


@pytest.mark.parametrize(
    ("command", "cost"),
    [
        ("oneway-direction.geojson", 3773),
        ("oneway-f-t-blank.geojson --one-way-codes F,T", 3773),
        ("oneway-trafdir.geojson", 3773),
        ("oneway-0-1-2.geojson --one-way-codes 1,2", 3773),
        ("oneway-direction.geojson --column one_way=", 1775),
        ("reverse-cost.csv --depots 1", 120),
        ("flyover.geojson", 1331),
        ("both-arcs.geojson", 444),
        ("stray-depot.geojson --depots @0,-0.00008 --skip-unreachable", 444),
        ("wkt.csv", 444),
        ("walk.osm --depots 1 --on-foot", 444),
        ("osm-export.geojson", 223),
    ],
)
def test_the_cost(capsys, command, cost):
    code, out, _ = run(capsys, command)
    assert (code, json.loads(out)["cost"]) == (0, pytest.approx(cost, abs=1))


def test_miles_are_the_length_and_dist_a_district(capsys):
    assert json.loads(run(capsys, "district.csv --depots A")[1])["cost"] == 1.5


@pytest.mark.parametrize(
    ("command", "words"),
    [
        ("oneway-f-t-blank.geojson", ["false and true", "--one-way-codes"]),
        ("oneway-0-1-2.geojson", ["ONEWAY", "--one-way-codes"]),
        ("cross-streets.csv --depots 'First Ave'", ["cross streets", "--list"]),
        ("motorway.osm --depots 1 --column required=nosuchcolumn", ['no column "nosuchcolumn"']),
    ],
)
def test_the_refusal(capsys, command, words):
    code, out, error = run(capsys, command)
    assert (code, out, [word for word in words if word not in error]) == (2, "", [])


def test_directions_give_the_whole_name(capsys, tmp_path):
    run(capsys, f"names.geojson --out {shlex.quote(str(tmp_path / 'sheets.html'))}")
    sheets = (tmp_path / "sheets.html").read_text("utf-8")
    assert "ELM DR" in sheets
    assert "ELM CT" in sheets


@pytest.mark.parametrize("name", ["mix.osm", "mix.graphml"])
def test_three_one_way_streets(name):
    assert [(s.name, s.tail, s.head, s.one_way) for s in read(MAPS / name).streets] == [
        ("One-way", "1", "2", True),
        ("Motorway", "5", "6", True),
        ("Circle", "6", "7", True),
    ]


def test_each_tag():
    streets = {street.name: street for street in read(MAPS / "tags.osm").streets}
    ways = {
        name: "=" if not s.one_way else "><"[int(s.tail) > int(s.head)]
        for name, s in streets.items()
    }
    along = "oneway=yes oneway=true oneway=1 highway=motorway junction=circular junction=roundabout"
    along += " motor_vehicle:backward=no vehicle:backward=no"
    against = "oneway=-1 oneway=reverse motor_vehicle:forward=no"
    both = "oneway=no oneway=alternating highway=motorway_link oneway:hgv=yes hgv=no"
    both += " access=destination access=delivery access=customers access=permit"
    opened = [
        "access=no motor_vehicle=yes",
        "access=no hgv=yes",
        "motor_vehicle=no goods=yes",
        "highway=pedestrian motor_vehicle=destination",
        "highway=track motor_vehicle=yes",
        "highway=service service=alley",
    ]
    assert ways == {
        **dict.fromkeys(along.split(), ">"),
        **dict.fromkeys(against.split(), "<"),
        **dict.fromkeys([*both.split(), *opened], "="),
    }
    assert streets["hgv=no"].attributes["hgv"] == "no"
