"""Totals and balance in stops, worked out by hand on the village."""

from dataclasses import replace

from hgap.model import Plan, check
from hgap.model.fleet.sites import Site
from hgap.model.summary import plan_lines, skipped_figures, total_figures, total_lines
from tests.io.export.bins import BINS, SCHOOL, SKIP, bin_at, bins, collection, route_of
from tests.io.export.village import village


def test_a_round_is_told_in_stops_points_and_each_load():
    check(plan := collection())
    # The school is reached after 60 + 60 + 40 + 15 s, and opens after 30 min.
    assert plan_lines(plan) == [
        "Collected 5 stops and 2 points.",
        "Waste 200 kg and 1.3 m3 of volume in all, with 2 tips.",
        "Vehicles wait 27 min in all, for points to open.",
    ]
    figures = total_figures(plan)
    assert [figures[key] for key in ("stops", "points", "load")] == [5, 2, 200]
    assert figures["loads"] == {"volume": 1.25}


def test_a_plan_with_no_stops_gains_no_key():
    assert list(total_figures(village())) == ["duration", "makespan"]
    assert skipped_figures(village().instance) == {}


def test_waiting_for_a_tip_is_told_as_that():
    plan = collection(sites=[Site("T", earliest="08:00"), Site("A")])
    assert plan_lines(plan)[-1].endswith("for points to open and tipping sites to open.")


def test_a_week_counts_each_stop_once_and_each_visit_by_day():
    instance = bins(week="Mon-Wed")
    routes = (
        route_of(instance, "s0 v1 s0'1 u", day="Mon"),
        route_of(instance, "d0 s1 d2 v0 u d2' d1' d0'", day="Mon"),
        route_of(instance, "s0 s3 d3' s0'1 u", day="Wed"),
    )
    lines = plan_lines(plan := Plan(instance, routes))
    assert lines[0] == "Collected 5 stops and 2 points in 10 visits."
    assert lines[3:5] == ["Stops by day: Mon 4, Tue 0, Wed 4.", "Each route has 1 to 4 stops."]
    assert total_figures(plan)["stop_visits"] == 10


def test_what_is_left_out_is_counted_in_stops_and_load():
    """Oak Close has no way back, one bin has no street, and one is switched off."""
    stops = (*BINS[:3], (*BINS[3], replace(SCHOOL, number=3)))
    loose = SKIP, bin_at(6, 0.5, ""), bin_at(7, 0.5, "", at="C", required=False)
    instance = replace(bins(stops, loose, one_way=[3]), skip_unreachable=True)
    plan = Plan(instance, (route_of(instance, "s0 v1 s1 d2 v0 u d2' d1' s0'1 u"),))
    assert plan_lines(plan)[0] == "Collected 4 of 6 stops and 2 of 3 points."
    assert skipped_figures(instance) == {
        "skipped_stops": 2,
        "skipped_points": 1,
        "skipped_load": 120,
        "skipped_loads": {"volume": 0.5},
    }


def test_a_point_among_streets_with_no_stops_says_nothing_of_the_balance():
    instance = replace(village().instance, stops=[SKIP])
    routes = route_of(instance, "s0 v0 s3 d3' d0' u"), route_of(instance, "d0 s1 s2 u d2' d1' d0'")
    assert plan_lines(Plan(instance, routes))[0] == "Served 1 point, beside the streets."
    assert len(plan_lines(Plan(instance, routes))) == 2


def test_driving_between_points_is_not_called_deadhead():
    plan = collection("d0 v0 d0' u", stops=[()] * 4)
    assert total_lines(plan)[0] == "Distance 200 m."
    assert plan_lines(plan) == ["Collected 1 point.", "Waste 50 kg in all, with 1 tip."]
