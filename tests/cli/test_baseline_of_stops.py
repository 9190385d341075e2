"""Today's rounds and days come from the stops' file."""

import json

import pytest

DEPOT = "@50,0"
HOMES = """id,lat,lon,demand,Round,Day
1,50.0001,0.002,1,R1,Mon
2,50.0001,0.004,1,R1,Mon
3,50.0001,0.006,1,R1,Tue
4,50.0001,-0.002,1,R1,Tue
5,50.0001,-0.004,1,R1,Tue
"""
SOLVE = f"solve town.geojson --stops homes.csv --depots {DEPOT} --week Mon-Tue --ni 30 --threads 1"
BOTH = "--column route=Round --column days=Day"


@pytest.fixture(autouse=True)
def files(tmp_path):
    """Two dead ends of one length run east and west from the depot."""
    lines = [{"type": "LineString", "coordinates": [[0, 50], [x, 50]]} for x in (0.01, -0.01)]
    features = [{"type": "Feature", "properties": {}, "geometry": line} for line in lines]
    town = {"type": "FeatureCollection", "features": features}
    (tmp_path / "town.geojson").write_text(json.dumps(town))
    (tmp_path / "homes.csv").write_text(HOMES)


def test_a_round_has_a_route_on_each_of_its_days_and_the_new_plan_keeps_those(hgap):
    found = hgap(SOLVE, BOTH, "--capacity 9 --baseline compare --json").json
    assert found["baseline"]["stops_by_route"] == {"R1 Mon": 2, "R1 Tue": 2}
    assert found["baseline"]["points_by_route"] == {"R1 Mon": 0, "R1 Tue": 1}
    assert (found["cost"], found["stops_changing_day"]) == (found["baseline"]["cost"], 0)
    assert "--free-days" in found["baseline_notes"][0]


@pytest.mark.parametrize(
    "flags",
    [
        f"{BOTH} --free-days --baseline compare",
        f"{BOTH} --free-days --baseline improve",
        "--column days=Day --baseline compare",
    ],
)
def test_with_free_days_the_stop_of_another_day_joins_its_street(hgap, flags):
    found = hgap(SOLVE, flags, "--capacity 9 --json").json
    assert (found["baseline"]["points"], found["points"], found["stops"]) == (1, 0, 5)
    assert found["cost"] == pytest.approx(found["baseline"]["cost"] * 2 / 3)
    assert found["stops_changing_day"] == 1 or "compare" in flags


def test_a_listed_point_keeps_its_day_and_is_in_neither_plan_if_it_has_no_round(hgap, tmp_path):
    (tmp_path / "points.csv").write_text("name,lat,lon,days\nSchool,50.0001,-0.008,Mon\n")
    flags = f"{BOTH} --points points.csv --capacity 9 --free-days --baseline compare"
    out = hgap(SOLVE, flags).out
    assert "Neither plan serves the 1 point with no route today." in out
    assert "Today, by route. R1 Mon: 2 stops, R1 Tue: 2 stops and 1 point." in out
    found = hgap(SOLVE, flags, "--include-unrouted --json --out plan.csv").json
    assert (found["baseline"]["points"], found["points"]) == (2, 1)
    (visit,) = [row for row in (tmp_path / "plan.csv").read_text().split("\n") if "visit" in row]
    assert "Mon" in visit


def test_days_are_freed_only_for_a_baseline_that_has_some(hgap):
    assert "goes with --baseline" in hgap(SOLVE, "--free-days").refusal
    flags = "--column route=Round --baseline compare --free-days"
    assert "no days to free" in hgap(SOLVE, flags).refusal


def test_days_that_were_chosen_for_todays_rounds_are_not_counted_as_changing(hgap):
    flags = "--column route=Round --capacity 9 --baseline compare"
    found = hgap(SOLVE, flags, "--json").json
    assert "stops_changing_day" not in found
    assert any("a day was chosen for each round" in note for note in found["baseline_notes"])
    assert "Of 5 stops, none changes route." in hgap(SOLVE, flags).out
