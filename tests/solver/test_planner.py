"""Tidy routes, changes by hand, locks, staying like a plan, the baseline and advice."""

import itertools
from dataclasses import replace

import pytest

from hgap.editing.comparing import compared
from hgap.editing.marking import named, pinned, with_lock, without_pins
from hgap.model import (
    Fleet,
    InputError,
    Instance,
    Move,
    NoPlanError,
    Params,
    Plan,
    Route,
    Settings,
    Street,
    check,
    drive,
)
from hgap.model.check import violations
from hgap.model.fleet.vehicle_type import VehicleType
from hgap.planning.advice import remedies
from hgap.planning.baseline import baseline
from hgap.planning.by_hand import moved, repaired
from hgap.solver import solve, solve_with
from tests.solver.making import town

BRIEF = Settings(params=Params(ni=150, nr=0), threads=1)


def run(instance, style=None, **given):
    return solve_with(instance, replace(BRIEF, style=style), **given).plan


def grid(side, capacity, **more):
    streets = [
        Street(f"{x}.{y}", f"{u}.{v}", 100, 1)
        for x, y in itertools.product(range(side), repeat=2)
        for u, v in ((x + 1, y), (x, y + 1))
        if max(u, v) < side
    ]
    return Instance(streets, ["0.0"], capacity, **more)


def star(capacity, depots=("O",), **more):
    """Arms of 1, 2, 3 and 4, each with a demand of 1."""
    return Instance(
        [Street("O", end, n, 1) for n, end in enumerate("ABCD", 1)], depots, capacity, **more
    )


def changed(instance, index, **fields):
    streets = list(instance.streets)
    streets[index] = replace(streets[index], **fields)
    return replace(instance, streets=streets)


def server(plan, street):
    return next(index for index, route in enumerate(plan.routes) if street in route.streets)


def shared_junctions(plan):
    streets = plan.instance.streets
    ends = [{e for s in r.streets for e in (streets[s].tail, streets[s].head)} for r in plan.routes]
    return sum(map(len, ends)) - len(set.union(*ends))


@pytest.fixture(scope="module")
def plan():
    return run(town(3, side=7, capacity=45))


@pytest.mark.parametrize("shift", [None, 6000])
def test_tidy_routes_share_fewer_junctions_and_never_turn_round_on_a_grid(shift):
    instance = grid(8, 30, fleet=Fleet(shift=shift))
    cheapest, tidy = run(instance), run(instance, "tidy")
    assert shared_junctions(tidy) < 0.7 * shared_junctions(cheapest)
    assert sum(route.u_turns for route in tidy.routes) == 0
    assert tidy.cost <= 1.12 * cheapest.cost


def test_what_tidy_pays_is_in_no_cost_and_uses_no_time():
    """The one plan that fits the shift turns round at B, where there is another way on."""
    streets = [
        Street("A", "B", 10),
        Street("B", "C", 50, required=False),
        Street("C", "A", 50, required=False),
    ]
    for shift in (None, 20):
        instance = Instance(streets, "A", fleet=Fleet(shift=shift))
        result = solve(instance, Params(ni=50), style="tidy", threads=1)
        assert result.plan.cost == 20
        assert {sample.best for sample in result.history} == {20}


def test_a_closure_moves_little_and_routes_keep_their_names_and_numbers(plan):
    plan = named(plan, 2, "Hill")
    closed = changed(plan.instance, plan.routes[2].streets[3], closed=True)
    repaired = run(closed, like=plan)
    change = compared(plan, repaired)
    assert change.share < 0.05 < compared(plan, run(closed)).share
    assert change.successors == {index: index for index in range(len(plan.routes))}
    assert repaired.routes[2].name == "Hill"


def test_a_route_that_is_given_up_leaves_the_others_their_numbers():
    apart = run(star(1))
    lightest = server(apart, 0)
    fewer = run(star(2, fleet=Fleet(vehicles=[3])), like=apart)
    assert fewer.numbers == tuple(n for n in (1, 2, 3, 4) if n != lightest + 1)
    assert compared(apart, fewer).moved == (0,)
    assert compared(apart, fewer).share == pytest.approx(0.1)


def test_new_streets_and_a_lost_depot_are_planned_round(plan):
    instance = plan.instance
    estate = [Street("6.6", f"new {n}", 5, 4) for n in range(15)]
    grown = replace(instance, streets=(*instance.streets, *estate), depots=instance.depots[:1])
    change = compared(plan, run(grown, like=plan))
    assert change.share < compared(plan, run(grown)).share / 2
    assert len(change.added) == 15
    with pytest.raises(InputError, match="serves none of the streets"):
        run(star(2), like=plan)


@pytest.mark.parametrize("given", ["keep", "like", "start"])
def test_a_locked_route_stays_as_it_is(plan, given):
    locked = with_lock(named(plan, 1, "Hill"), 1, True)
    result = run(plan.instance, "tidy", **{given: locked})
    assert result.routes[result.numbers.index(2)].steps == plan.routes[1].steps
    assert [(route.name, route.locked) for route in result.routes if route.locked] == [
        ("Hill", True)
    ]


def test_a_locked_route_keeps_its_streets_round_a_closure(plan):
    route = plan.routes[0]
    street = route.streets[2]
    result = run(changed(plan.instance, street, closed=True), like=with_lock(plan, 0, True))
    assert sorted(result.routes[0].streets) == sorted(set(route.streets) - {street})
    assert result.routes[0].locked


def test_locks_that_leave_no_plan_are_named():
    locked = with_lock(run(star(2)), 0, True)
    with pytest.raises(NoPlanError, match="A locked route breaks a rule"):
        run(star(1), keep=locked)
    with pytest.raises(NoPlanError, match="too few vehicles"):
        run(star(4, fleet=Fleet(vehicles=[1])), keep=locked)
    assert run(star(2), keep=with_lock(locked, 1, True)).cost == 20


def test_a_move_says_what_it_breaks_and_is_repaired_round():
    plan = run(star(2, fleet=Fleet(vehicles=[2])))
    taker = 1 - server(plan, 3)
    heavy = moved(plan, [3], taker)
    assert violations(heavy) == [f"Route {taker + 1} is 1 over the capacity: 3 against 2."]
    better = repaired(heavy, [3], BRIEF).plan
    assert check(better) == 20
    assert server(better, 3) == taker
    with pytest.raises(NoPlanError, match="Move fewer streets"):
        repaired(moved(plan, range(4), taker), range(4), BRIEF)


@pytest.mark.parametrize("latest", [None, 1e6])
def test_a_mended_route_keeps_its_name_though_it_sheds_more_than_it_was_given(latest):
    plan = run(changed(star(1), 0, latest=latest))
    taker = server(plan, 3)
    better = repaired(moved(named(plan, taker, "Hill"), [0], taker), [0], BRIEF).plan
    assert check(better) == 20
    index = server(better, 0)
    assert (better.title(index), better.numbers[index]) == ("Hill", taker + 1)


@pytest.mark.parametrize("seconds", [0, None])
@pytest.mark.parametrize("has_window", [False, True])
def test_a_large_move_is_repaired_however_short_the_search(seconds, has_window):
    town = grid(18, 100)
    if has_window:
        town = replace(town, streets=(replace(town.streets[0], latest=1e6), *town.streets[1:]))
    settings = Settings(params=Params(ni=20, nr=0), threads=1, time_limit=seconds)
    plan = solve_with(town, replace(settings, time_limit=None)).plan
    taker, giver = sorted(range(len(plan.routes)), key=lambda i: -plan.routes[i].demand)[:2]
    streets = plan.routes[giver].streets[:40]
    heavy = moved(plan, streets, taker)
    assert violations(heavy)
    better = repaired(heavy, streets, settings).plan
    check(better)
    assert {better.numbers[server(better, street)] for street in streets} == {taker + 1}


def test_streets_go_to_a_new_route_at_another_depot():
    plan = run(star(None, ("O", "A"), fleet=Fleet(vehicles=[1, 0], shift=21)))
    split = moved(plan, [1, 3], Route("A", ()))
    assert [(r.depot, sorted(r.streets), r.cost) for r in split.routes] == [
        ("O", [0, 2], 8),
        ("A", [1, 3], 14),
    ]
    assert violations(split) == ["Depot A has 0 vehicles, but 1 route."]
    whole = moved(split, [0, 2], 1)
    assert (whole.numbers, whole.cost) == ((2,), 20)
    with pytest.raises(InputError, match="Route 1 is locked"):
        moved(with_lock(split, 0, True), [0], 1)
    with pytest.raises(InputError, match="serves these streets already"):
        moved(split, [0], 0)


def test_both_routes_of_a_move_are_as_short_as_they_can_be(plan):
    streets = plan.routes[0].streets[:5]
    after = moved(plan, streets, 1)
    assert after.routes[2:] == plan.routes[2:]
    for route in after.routes[:2]:
        own = [replace(s, required=i in route.streets) for i, s in enumerate(plan.instance.streets)]
        assert (
            route.cost == solve(Instance(own, [route.depot]), Params(ni=300), threads=1).plan.cost
        )


def test_a_pin_follows_its_street_and_its_routes_name(plan):
    street = plan.routes[0].streets[0]
    plan = named(pinned(plan, [street]), 0, "Hill")
    assert plan.instance.pins == {"Hill": (street,)}
    fresh = run(plan.instance)
    assert fresh.routes[server(fresh, street)].name == "Hill"
    assert moved(named(plan, 1, "Dale"), [street], 1).instance.pins == {"Dale": (street,)}
    with pytest.raises(InputError, match="already a route called"):
        named(plan, 1, "hill")


def test_the_baseline_keeps_todays_territories_and_says_what_they_break():
    instance = star(2, fleet=Fleet(shift=13))
    for street, name in enumerate(["East", "East", "", "East"]):
        instance = changed(instance, street, route=name)
    today = baseline(instance, BRIEF)
    assert today.plan.instance is instance
    assert {0, 1, 3} <= set(today.plan.routes[server(today.plan, 0)].streets)
    assert "1 street (3) had no route today" in today.notes[1]
    assert [note[:4] for note in today.notes[3:]] == ["East", "East"]
    assert "over the shift" in today.notes[-1]
    assert "East" in [route.name for route in run(without_pins(instance), like=today.plan).routes]


def test_a_fleet_that_is_too_small_is_told_what_would_do():
    """Serving takes 10 of the 16 that two shifts allow, so only a search finds them too short."""
    instance = star(None, fleet=Fleet(vehicles=[2], shift=8))
    with pytest.raises(
        NoPlanError, match=r"is (2 over the shift: 10|4 over the shift: 12) against 8"
    ) as caught:
        run(instance)
    assert not caught.value.proved
    assert caught.value.nearest.cost == 20
    more, longer = remedies(instance, BRIEF)
    assert (more.text, more.plan.instance.fleet.vehicles) == (
        "The work needs at most 3 vehicles, 1 more than the fleet has.",
        (3,),
    )
    assert longer.text.endswith("needs a shift of at most 10.")
    assert check(more.plan) == check(longer.plan) == 20
    with pytest.raises(NoPlanError) as caught:
        run(star(1, fleet=Fleet(vehicles=[2])))
    assert caught.value.proved


def test_advice_counts_a_locked_route_that_is_half_empty():
    short = star(2, fleet=Fleet(vehicles=[2]))
    plan = run(star(1))
    locked = with_lock(replace(plan, instance=short), server(plan, 0), True)
    (more,) = remedies(short, BRIEF, keep=locked)
    assert more.text == "The work needs at most 3 vehicles, 1 more than the fleet has."
    assert [route.streets for route in more.plan.routes if route.locked] == [[0]]


@pytest.mark.parametrize(("time_limit", "is_smooth"), [(None, True), (0.3, False)])
def test_a_large_network_smooths_its_turns_last_or_says_that_it_had_no_time(
    monkeypatch, time_limit, is_smooth
):
    monkeypatch.setattr("hgap.solver.phases.LARGE_TASKS", 50)
    monkeypatch.setattr("hgap.solver.phases._MOST_FOR_TURNS", 1.5)
    result = solve_with(grid(8, 30), replace(BRIEF, style="tidy", time_limit=time_limit))
    assert any("no time to smooth" in note for note in result.notes) != is_smooth
    assert not is_smooth or not any(route.u_turns for route in result.plan.routes)


def test_a_move_to_a_vehicle_that_may_not_enter_is_refused():
    fleet = Fleet(types=[VehicleType("truck", "O"), VehicleType("van", "O")])
    instance = changed(star(None, fleet=fleet), 0, only=("van",))
    there_and_back = [[Move("serve", n), Move("deadhead", n, False)] for n in range(4)]
    types = ["van", "truck", "truck", "truck"]
    routes = (drive(instance, "O", *pair) for pair in zip(there_and_back, types, strict=True))
    with pytest.raises(InputError, match="truck may not enter O-A, which is only for van"):
        moved(Plan(instance, tuple(routes)), [0], 1)


def test_free_streets_need_no_vehicle_of_their_own_beside_pinned_ones():
    """On a star, every way of sharing the streets out costs the same."""
    instance = changed(changed(star(None), 0, route="x"), 1, route="y")
    for seed in range(5):
        plan = solve_with(instance, replace(BRIEF, seed=seed)).plan
        assert sorted(route.name for route in plan.routes) == ["x", "y"]


def test_a_large_network_is_not_given_dear_detours_for_its_turns(monkeypatch):
    """Round the block is 30, and turning round at B is 20."""
    monkeypatch.setattr("hgap.solver.phases.LARGE_TASKS", 0)
    block = [Street(*ends, 10, required=ends == "AB") for ends in ("AB", "BC", "CA")]
    result = solve_with(Instance(block, "A"), replace(BRIEF, style="tidy"))
    assert result.plan.cost == 20
    assert "before it had smoothed" in result.notes[-1]


@pytest.mark.parametrize(("style", "shares"), [("cheapest", [2, 2]), ("tidy", [4])])
def test_the_compact_style_pays_to_keep_a_street_on_one_vehicle(style, shares):
    """C and D need a vehicle each, and both drive A-B. Two routes serve at A and B in any case."""
    arms = {"BC": 10, "BD": 10, "AE": 3, "AF": 3}
    streets = [Street(*ends, 20, demand, passes=2) for ends, demand in arms.items()]
    turning_place = Street("B", "G", 1, required=False)
    plan = run(
        Instance([Street("A", "B", 1, 2, passes=4), *streets, turning_place], "A", 34), style
    )
    assert [route.streets.count(0) for route in plan.routes if 0 in route.streets] == shares
    # All serving is 164. One more drive to B and back is 2, and so is turning at G.
    assert plan.cost == (164 if style == "cheapest" else 168)
