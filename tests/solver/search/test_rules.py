import random
from dataclasses import replace

import pytest

from hgap import Fleet, InputError, Instance, Params, Street, VehicleType, bound, check, solve
from hgap.model import NoPlanError
from hgap.model.plan import objective_value
from tests.oracle import random_instance, with_turns
from tests.random_rules import with_rich_rules
from tests.rich_oracle import best_objective_value
from tests.solver.making import town

BRIEF = Params(ni=200)


def tiny(seed):
    instance = random_instance(seed, rules=True)
    instance = with_rich_rules(with_turns(instance, seed) if seed % 3 == 0 else instance, seed)
    if seed % 4:
        return instance
    rng = random.Random(seed)
    streets = [replace(s, route=rng.choice(["", "", "North", "South"])) for s in instance.streets]
    return replace(instance, streets=streets)


def test_tiny_cases_match_brute_force_and_the_bound_is_below():
    refused = 0
    for seed in range(60):
        instance = tiny(seed)
        if (best := best_objective_value(instance)) is None:
            refused += 1
            with pytest.raises(NoPlanError):
                solve(instance, BRIEF, threads=1)
            continue
        assert objective_value(solve(instance, BRIEF, threads=1).plan)[: len(best)] == best, seed
        assert seed % 3 != 1 or bound(instance, time_limit=1) <= best[-1], seed
    assert 0 < refused < 30


def line(**last):
    """A to D by three streets of cost 10, of which the last is to be served."""
    ways = [Street(*ends, 10, required=False) for ends in ("AB", "BC")]
    return Instance([*ways, Street("C", "D", 10, 1, name="School Lane", **last)], ["A"])


def test_waiting_takes_time_and_costs_nothing():
    plan = solve(line(earliest=50), BRIEF).plan
    (served,) = (span for span in plan.timetables[0] if span.wait)
    assert (plan.cost, served.start, served.end) == (60, 50, 60)


def test_the_paper_offers_its_successor():
    mixed = replace(line(), fleet=Fleet(types=[VehicleType("van", "A")]))
    for instance, rule in ((line(latest=99), "time windows"), (mixed, "vehicle types")):
        with pytest.raises(InputError, match=rf"cannot plan with {rule}\. Use the method hgap\+"):
            solve(instance, Params(method="hgap"))
    assert solve(line(priority=1), Params(method="hgap", ni=1)).plan.finished == {1: 30}


@pytest.mark.parametrize(
    ("street", "fleet", "message"),
    [
        ({"latest": 25}, {}, "finish School Lane in time. It is due by 25, and can be done by 30"),
        ({"earliest": 40, "latest": 45}, {}, "due by 45, but serving it takes 10"),
        ({"earliest": 50}, {"shift": 70}, "Lengthen the shift to at least 80"),
        (
            {"priority": 1},
            {"deadline": "2=50"},
            "no street has that priority. The priorities are 1",
        ),
        ({}, {"objective": "priority", "vehicles": [1]}, "no street to serve has one"),
        (
            {"only": "bus"},
            {"types": [VehicleType("van", "A")]},
            '"bus", but the fleet has only van',
        ),
        (
            {"attributes": {"maxweight": "3.5"}},
            {"types": [VehicleType("truck", "A", weight=18)]},
            "may enter School Lane. It has a weight limit of 3.5 t. Add a vehicle",
        ),
        (
            {"only": "van"},
            {"types": [VehicleType("van", "A", capacity=0.5), VehicleType("truck", "A")]},
            "the largest vehicle that may enter it carries 0.5",
        ),
        ({}, {"types": [VehicleType("van", "B")]}, "van at depot B, but the depots are A"),
    ],
)
def test_what_cannot_be_done_is_named_before_the_search(street, fleet, message):
    with pytest.raises(InputError, match=message):
        solve(replace(line(**street), fleet=Fleet(**fleet)), BRIEF)


def test_a_failed_search_says_which_streets_are_late_and_by_how_much():
    streets = [Street("A", end, 10, 1, name=f"{end} Road", latest=12) for end in "BC"]
    with pytest.raises(NoPlanError, match=r"is late on 1 street: [BC] Road by 18\."):
        solve(Instance(streets, ["A"], fleet=Fleet(vehicles=[1])), BRIEF)


def busy_town(side, objective="total"):
    instance, rng = town(3, side=side, capacity=None, one_way=0.1), random.Random(1)
    streets = [
        replace(
            street,
            priority=rng.choice([1, 2, None]),
            earliest=rng.choice([None] * 9 + [20 * side]),
            latest=rng.choice([None] * 9 + [120 * side]),
            only=("van",) * (rng.random() < 0.05),
        )
        for street in instance.streets
    ]
    first, second = instance.depots
    types = [
        VehicleType("van", first, 4, capacity=40, end="anywhere"),
        VehicleType("truck", second, 6, capacity=90, fixed_cost=50, end=first),
    ]
    fleet = Fleet(types=types, unload_at=["1.1"], shift=200 * side, objective=objective)
    return replace(instance, streets=streets, fleet=fleet)


@pytest.mark.slow
def test_each_objective_wins_by_its_own_measure_region_by_region():
    aims = ("total", "priority", "longest", "vehicles")
    plans = [solve(busy_town(19, aim), Params(ni=80), threads=2).plan for aim in aims]
    total, priority, longest, vehicles = plans
    assert sum(total.instance.passes) > 500
    assert total.cost < min(priority.cost, longest.cost)
    assert priority.finished[1] < 0.7 * total.finished[1]
    assert longest.makespan < total.makespan
    assert vehicles.vehicles <= min(plan.vehicles for plan in plans)


@pytest.mark.slow
def test_tidy_like_and_locks_go_with_the_rules_and_a_seed_repeats():
    instance = busy_town(7)
    first, again = (solve(instance, BRIEF, threads=2, style="tidy").plan for _ in range(2))
    assert first == again
    locked = replace(first.routes[0], locked=True)
    earlier = replace(first, routes=(locked, *first.routes[1:]))
    plan = solve(instance, BRIEF, seed=2, threads=1, like=earlier).plan
    assert check(plan) <= first.cost
    assert plan.routes[0] == locked
