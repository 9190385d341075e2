"""Turn costs and bans, barriers, and a cost for each direction, against brute force."""

from dataclasses import replace
from itertools import pairwise

import pytest

from hgap.bounds import bound
from hgap.model import (
    Fleet,
    Instance,
    InvalidPlanError,
    Move,
    NoPlanError,
    Params,
    Plan,
    Street,
    check,
    drive,
)
from hgap.model.skipping import shortfall
from hgap.solver import solve
from tests.oracle import optimum, random_instance, with_turns


@pytest.mark.parametrize(("method", "rules"), [("hgap+", False), ("hgap+", True), ("hgap", False)])
@pytest.mark.slow
def test_tiny_cases_match_brute_force_or_are_refused(method, rules):
    impossible = missed = 0
    for seed in range(80 if method == "hgap+" else 30):
        instance = with_turns(random_instance(seed, rules=rules), seed)
        best, params = optimum(instance), Params(method=method, ni=300)
        if best is None:
            impossible += 1
            with pytest.raises(NoPlanError):
                solve(instance, params, threads=1)
        else:
            cost = solve(instance, params, threads=1).plan.cost
            if cost > best[0] and instance.sites:
                cost = solve(instance, threads=1).plan.cost
            # The search does not look for a needless unloading that would spare a turn.
            assert cost >= best[0] if instance.sites else cost == best[0], seed
            missed += cost > best[0]
    assert 0 < impossible < 50
    assert missed <= 1


@pytest.mark.slow
def test_what_is_skipped_has_no_route_of_its_own():
    skipped = 0
    for seed in range(200):
        instance = with_turns(random_instance(seed, rules=False), seed, manoeuvres=True)
        for index, street in enumerate(instance.streets):
            others = [replace(s, required=i == index) for i, s in enumerate(instance.streets)]
            alone = replace(instance, streets=others, capacity=None, skip_unreachable=False)
            if street.needs_service:
                skipped += index in instance.unreachable
                assert (optimum(alone) is None) == (index in instance.unreachable), seed
    assert skipped > 50


def test_manoeuvres_are_kept_even_across_served_streets():
    solved = optimal = 0
    for seed in range(100):
        instance = with_turns(random_instance(seed, rules=False), seed, manoeuvres=True)
        if best := optimum(instance):
            plan = solve(instance, Params(ni=100), threads=1).plan
            for route in plan.routes:
                trail = "".join([route.depot, *(step.end for step in route.steps)])
                assert not [t for t in instance.turns if t.cost > 99 and "".join(t.path) in trail]
            assert plan.cost >= best[0], seed
            solved, optimal = solved + 1, optimal + (plan.cost == best[0])
    assert optimal > 0.8 * solved > 40


@pytest.mark.slow
def test_the_bound_stays_below_the_optimum():
    for seed in range(80):
        instance = with_turns(random_instance(seed, rules=seed % 2), seed)
        if best := optimum(replace(instance, fleet=replace(instance.fleet, objective="total"))):
            assert bound(instance, time_limit=1) <= best[0], seed


POINTS = {"S": (0, -1), "X": (0, 0), "W": (-1, 0), "E": (1, 0), "N": (0.5, 1), "B": (-1, 1)}
CROSS = Instance(
    [Street("X", end, 1) for end in "SWEN"] + [Street("W", "B", 1)], ("S",), coordinates=POINTS
)


def driven(instance, junctions):
    ends = [{street.tail, street.head} for street in instance.streets]
    legs = [(ends.index({a, b}), a) for a, b in pairwise(junctions)]
    moves = [Move("deadhead", i, instance.streets[i].tail == start) for i, start in legs]
    return drive(instance, junctions[0], moves)


@pytest.mark.parametrize(
    ("junctions", "costs"),
    [("SXW", [1, 11]), ("SXE", [1, 101]), ("SXN", [1, 1]), ("SXS", [1, 1001]), ("XWB", [1, 1])],
)
def test_a_side_turn_is_over_45_degrees_at_a_choice_of_ways(junctions, costs):
    fleet = Fleet(left_turn_cost=10, right_turn_cost=100, u_turn_cost=1000)
    assert [step.cost for step in driven(replace(CROSS, fleet=fleet), junctions).steps] == costs


@pytest.mark.parametrize(
    ("changes", "message"),
    [
        ({"turns": [(("S", "X", "W"), "banned")]}, r"step 2: a banned turn.*S to X to W"),
        ({"barriers": ["X"]}, "step 2.*passes a barrier"),
        ({"fleet": Fleet(no_u_turns=True)}, "step 3.*is a U-turn, where there is another way"),
    ],
)
def test_the_check_names_a_banned_turn(changes, message):
    instance = replace(CROSS, **changes)
    with pytest.raises(InvalidPlanError, match=message):
        check(Plan(instance, (driven(instance, "SXWXS"),)))


def test_each_kind_of_ban_is_named_as_a_cause():
    bans = [((end, "X", "E"), "banned") for end in "SWN"]
    instance = replace(CROSS, turns=bans, barriers=["W"])
    assert shortfall(instance).causes == {
        "cut off by banned turns": [2],
        "cut off by barriers": [4],
    }
