"""Joining routes and gathering their serving, under passes, cycles and breaks."""

from dataclasses import replace

import pytest

from hgap.editing.changes import change_streets
from hgap.editing.finishing import finished
from hgap.model import Fleet, Instance, Plan, Street, check
from hgap.model.preferences import Preferences
from hgap.model.resting import rested
from tests.editing.walks import path_of, walk

# Three dead ends at the depot, which take 6, 4 and 2.
STAR = Instance(
    tuple(Street("A", end, 3 - n, 1, priority=n + 1, passes=2) for n, end in enumerate("BCD")),
    ("A",),
)
SPOKES = "ABA", "ACA", "ADA"


def finish(instance, *paths):
    before = rested(Plan(instance, tuple(walk(instance, path) for path in paths)))
    after = finished(before, Preferences())
    assert check(after) == check(before)
    return [path_of(route) for route in after.routes]


@pytest.mark.parametrize(
    ("rules", "paths"),
    [
        ({"cycle": "1=12"}, ["ABACADA"]),
        ({"cycle": "1=8"}, ["ABADA", "ACA"]),
        ({"cycle": "2=6"}, ["ABADA", "ACA"]),
        ({"cycle": "3=2"}, ["ABACA", "ADA"]),
        ({"shift": 14, "breaks": "2@6-6"}, ["ABA.CADA"]),
        ({"shift": 13, "breaks": "2@6-6"}, ["ABA.CA", "ADA"]),
        ({"cycle": "1=11", "breaks": "2@6-6"}, ["ABA.DA", "ACA"]),
        # Home by the end of the span, it needs no break.
        ({"shift": 12, "breaks": "2@9-12"}, ["ABACADA"]),
        # It would reach a junction at 6, and wait there until 7.
        ({"shift": 14, "breaks": "2@7-7"}, ["ABA.CA", "ADA"]),
    ],
)
def test_routes_from_one_depot_are_joined_where_cycles_and_breaks_allow(rules, paths):
    assert finish(replace(STAR, fleet=Fleet(**rules)), *SPOKES) == paths


def test_routes_stay_apart_where_together_they_would_be_paid_for_a_break():
    fleet = Fleet(drive_speed=1, serve_speed=1, cost_per_hour=10, minimise="money")
    instance = replace(STAR, length_unit="km", fleet=replace(fleet, breaks="1h@6h-8h"))
    assert finish(instance, *SPOKES) == ["ABADA", "ACA"]


LINE = Instance(tuple(Street(a, b, 1, 1) for a, b in ("AB", "BC", "CD")), ("A",))


def test_serving_is_gathered_as_it_is_without_a_break():
    assert finish(LINE, "ABcDcBa") == ["ABCDcba"]
    assert finish(replace(LINE, fleet=Fleet(breaks="1@3-3")), "ABcDcBa") == ["ABCD.cba"]


def test_a_street_changes_route_under_breaks_too():
    instance = replace(LINE, fleet=Fleet(shift=7, breaks="1@2-2"))
    instance = replace(instance, streets=(*LINE.streets, Street("B", "E", 1, 1)))
    instance = change_streets(instance, [0], required=False)
    instance = replace(instance, streets=(*instance.streets, Street("E", "C", 1, required=False)))
    assert finish(instance, "AbcDcba", "AbEcBa") == ["AbE.cba", "AbC.Dcba"]


def test_every_pass_is_kept_where_a_street_is_driven_more_often_than_it_is_served():
    # Three trips, of which each drives A-B out and back. It needs four passes.
    streets = Street("A", "B", 1, 1, passes=4), *(Street("B", end, 1, 1, passes=2) for end in "CDE")
    instance = Instance(streets, ("A",), 4, fleet=Fleet(unload_at=("A",)))
    assert finish(instance, "ABCBa+bDBA+BEBA+") == ["ABCBA+BDBA+bEBa+"]
