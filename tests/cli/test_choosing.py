"""--serve, --within, --list, --stops and --close, in each command."""

import csv
from pathlib import Path

import pytest

from tests.support import CASES

MAPS = CASES / "maps"
SQUARE = (MAPS / "stray-depot.geojson", "--depots @0,0")
QUICK = "--ni 5 --nr 0"


def rows_of(path):
    with Path(path).open(encoding="utf-8-sig") as table:
        return list(csv.DictReader(table))


# The fixture splits text at spaces, and keeps a path whole.
@pytest.mark.parametrize(
    ("arguments", "cost", "names"),
    [
        (
            (MAPS / "priority.geojson", "--depots @0,0 --serve", Path("Priority=Priority 1")),
            223,
            {"Ash St"},
        ),
        (
            (MAPS / "priority.geojson", "--depots @0,0 --serve", Path("priority != PRIORITY 2")),
            223,
            {"Ash St"},
        ),
        ((MAPS / "motorway.osm", "--depots 1 --serve highway=residential"), 223, {"Ash St"}),
        ((MAPS / "motorway.osm", "--depots 1 --close", Path("ref=M 1")), 223, {"Ash St"}),
        ((*SQUARE, "--list", MAPS / "list.csv"), 223, {"Ash St"}),
        ((*SQUARE, "--list", MAPS / "list.csv", "--serve Round=North"), 223, {"Ash St"}),
        ((*SQUARE, "--stops", MAPS / "stops.csv"), 223, {"Ash St"}),
        (
            (*SQUARE, "--serve", Path("name=Ash St,Cedar St"), "--close", Path("name=Birch St")),
            666,
            {"Ash St", "Cedar St", "Dale St"},
        ),
    ],
)
def test_the_plan_its_check_and_its_bound(hgap, arguments, cost, names):
    result = hgap("solve", *arguments, QUICK, "--json --out plan.csv").json
    assert result["cost"] == pytest.approx(cost, abs=1)
    assert {row["name"] for row in rows_of("plan.csv")} == names
    assert float(hgap("check", arguments[0], "plan.csv", *arguments[1:]).out) == result["cost"]
    assert 0 < hgap("bound", *arguments, "--json").json["lower_bound"] <= result["cost"]


def test_stops_give_the_demand_and_a_project_keeps_it_and_can_be_narrowed(hgap):
    hgap("solve", *SQUARE, "--stops", MAPS / "stops.csv", QUICK, "--out bins.json")
    hgap("solve bins.json --out plan.csv")
    assert sum(float(row["demand"] or 0) for row in rows_of("plan.csv")) == 5
    assert "Nothing is left" in hgap("solve bins.json --serve name=Yard").refusal


@pytest.mark.slow
def test_a_batch_runs_again_for_another_choice(hgap):
    for names in ("name=Ash St", "name=Ash St,Cedar St"):
        hgap("bench", *SQUARE, QUICK, "--jobs 1 --out runs.csv --serve", Path(names))
    assert [round(float(row["cost"])) for row in rows_of("runs.csv")] == [223, 444]


def test_a_second_list_is_refused_and_not_dropped(hgap):
    assert "--list takes one file" in hgap("solve", *SQUARE, "--list a.csv --list b.csv").refusal
