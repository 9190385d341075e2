"""An earlier plan with stops, kerbs and points, after edits."""

import random
from collections import Counter
from dataclasses import replace

import pytest

from hgap.editing.matching import carried_plan
from hgap.editing.outlines import outline
from hgap.model import Fleet, Instance, Move, Plan, Stop, Street, drive
from hgap.model.roads.street import turned, with_stops
from hgap.model.stops import stops_of
from tests.waste_town import ELM, FARM, PLAN, SCHOOL, SKIP, TOWN, household, with_elm, with_fleet

H1, H2, H3, H4, _ = ELM.stops


def work(plan):
    """What each serving step and visit does: its stops, or else its street's kerb."""
    town = plan.instance
    return [
        " ".join(sorted(stop.name or stop.id for stop in stops_of(town, step)))
        or f"Mill {town.workload(item, step.part).side}".strip()
        for route in plan.routes
        for step in route.steps
        if (item := town.item_of(step)) is not None
    ]


AS_PLANNED = ["H1 H2", "Hill School", "Mill left", "=Skip", "Mill right", "H4", "H3"]


def test_an_outline_on_the_same_network_is_the_plan():
    assert outline(PLAN, TOWN).routes[0].steps == PLAN.routes[0].steps
    assert work(PLAN) == AS_PLANNED


def test_visits_follow_their_points_when_those_are_numbered_afresh():
    town = replace(TOWN, stops=(replace(SKIP, name="Crate"), replace(SKIP, number=2)))
    assert outline(PLAN, town).routes[0].points == [2, 1]
    assert carried_plan(PLAN, town) is None


@pytest.mark.parametrize("change", [{"name": "Big skip"}, {"number": 9}, {"demand": 2}])
def test_a_point_that_is_changed_in_its_place_keeps_its_visit(change):
    town = replace(TOWN, stops=(replace(SKIP, **change),))
    assert carried_plan(PLAN, town).routes[0].points == [1, 0]


@pytest.mark.parametrize(
    "stops",
    [
        (),
        (replace(SKIP, at="B"),),
        (replace(SKIP, required=False),),
        (replace(SKIP, name="Crate", number=2),),
    ],
)
def test_a_visit_is_dropped_with_its_point(stops):
    town = replace(TOWN, stops=stops)
    assert work(outline(PLAN, town)) == [what for what in AS_PLANNED if what != "=Skip"]
    assert carried_plan(PLAN, town) is None


def test_a_point_that_moves_to_another_street_loses_its_visit():
    town = with_elm([H1, H2, H3, H4])
    town = replace(town, streets=(*town.streets[:2], with_stops(town.streets[2], [SCHOOL])))
    assert "Hill School" not in work(outline(PLAN, town))


def test_a_street_that_is_turned_round_keeps_each_pass_at_its_stops():
    """Parts are cut from the street's first end, so H2 now goes with H3."""
    town = replace(TOWN, streets=tuple(map(turned, TOWN.streets)))
    found = work(outline(PLAN, town))
    assert found[1:6] == ["Hill School", "Mill right", "=Skip", "Mill left", "H4"]
    assert sorted([found[0], found[6]]) == ["H1", "H2 H3"]


def test_parts_follow_their_stops_when_the_capacity_changes():
    assert work(outline(PLAN, replace(TOWN, capacity=4))) == ["H1", *AS_PLANNED[1:]]
    assert work(outline(PLAN, replace(TOWN, capacity=12))) == ["H1 H2 H3", *AS_PLANNED[1:-1]]


def test_a_pass_keeps_its_kerb_when_the_other_kerb_gains_a_part():
    town = with_elm([household(7, 0.1, "left", 9), *ELM.stops])
    assert work(outline(PLAN, town)) == AS_PLANNED
    assert carried_plan(PLAN, town) is None


def test_a_moved_stop_is_loaded_by_the_pass_that_now_has_it():
    town = with_elm([replace(H1, demand=8), replace(H2, side="right", demand=1), H3, H4, SCHOOL])
    carried = carried_plan(PLAN, town)
    assert work(carried) == ["H1", *AS_PLANNED[1:5], "H2 H4", "H3"]
    assert [step.load for step in carried.routes[0].steps][:8] == [8, 9, 0, 1, 2, 3, 6, 10]


def test_without_one_side_a_street_that_fits_is_served_once():
    town = replace(with_fleet(one_side=False), capacity=None)
    assert work(outline(PLAN, town)) == ["H1 H2 H3 H4", "Hill School", "Mill", "=Skip"]


def test_driving_on_the_other_side_keeps_the_drive_where_it_can():
    """The passes swap kerbs. The school, and the part that is left over, need a turn back."""
    found = outline(PLAN, with_fleet(drive_on="right"))
    assert work(found) == ["H4", "Hill School", "Mill right", "=Skip", "Mill left", "H3", "H1 H2"]
    moves = [step.move for step in found.routes[0].steps]
    assert moves[:3] == [Move("serve", 0), Move("deadhead", 0, False), Move.visit(1)]
    assert moves[-3] == Move("serve", 0, False, 1)


def test_a_week_that_becomes_a_day_visits_and_serves_once():
    street = with_stops(Street("A", "B", 1, visits=2), [Stop(demand=1), Stop(visits=2)])
    week = Instance([street], ["A"], fleet=Fleet(week="Mon-Tue"))
    route = drive(week, "A", [Move("serve", 0), Move.visit(0), Move("deadhead", 0, False)])
    plan = Plan(week, (replace(route, day="Mon"), replace(route, day="Tue")))
    assert [r.has_work for r in outline(plan, week).routes] == [True, True]
    assert [r.has_work for r in outline(plan, replace(week, fleet=Fleet())).routes] == [True, False]


def edited(town, rng):
    stops = list(town.streets[0].stops)
    at = rng.randrange(len(stops))
    match rng.choice("amrtodcp"):
        case "a":
            stops.append(household(rng.randrange(9, 999), rng.random(), "right", 3))
        case "m":
            stops[at] = replace(stops[at], side=rng.choice(["left", "right", ""]))
        case "r":
            stops = stops[:at] + stops[at + 1 :] or stops
        case "t":
            return replace(town, streets=tuple(map(turned, town.streets)))
        case "o":
            return with_fleet(town, one_side=not town.fleet.one_side, passes=rng.randrange(1, 5))
        case "d":
            return with_fleet(town, drive_on=rng.choice(["left", "right"]))
        case "c":
            return replace(town, capacity=rng.choice([4, 8, 10, 30]))
        case "p":
            return replace(town, stops=rng.choice([(FARM,), (SKIP, replace(SKIP, number=0))]))
    return with_elm(stops, town)


@pytest.mark.parametrize("seed", range(60))
def test_after_any_edits_each_workload_is_done_at_most_once_and_from_its_kerb(seed):
    rng, town = random.Random(seed), TOWN
    for _ in range(4):
        town = edited(town, rng)
        done, came = Counter(), None
        for step in outline(PLAN, town).routes[0].steps:
            came = came if step.street is None else step.move.arc
            item = town.item_of(step)
            if step.action == "visit" or item in town.workloads:
                done[item, step.part] += 1
                arcs = town.workload(item, step.part).arcs
                assert came in arcs or (step.action == "visit" and town.items[item].at)
        assert set(done.values()) == {1}
