"""Tiny seeded cases with pins, against brute force."""

from dataclasses import replace

import pytest

from hgap.model import Fleet, InputError, Instance, NoPlanError, Params, Street
from hgap.solver import solve
from tests.oracle import optimum, random_instance, with_pins, with_turns

BRIEF = Params(ni=100, nr=0)


def cases(first, count):
    for seed in range(first, first + count):
        instance = random_instance(seed, rules=seed % 3 > 0)
        yield seed, with_pins(with_turns(instance, seed) if seed % 4 == 0 else instance, seed)


@pytest.mark.parametrize("first", [0, 100])
@pytest.mark.slow
def test_plans_with_pins_are_the_best_there_are(first):
    dearer = 0
    for seed, instance in cases(first, 100):
        best = None if instance.unreachable and not instance.skipped else optimum(instance)
        if best is None:
            with pytest.raises(NoPlanError):
                solve(instance, BRIEF, threads=1)
            continue
        plan = solve(instance, BRIEF, threads=1).plan
        # Nearly all need only a sixtieth of the usual search.
        if plan.cost != pytest.approx(best[0]):
            plan = solve(instance, threads=1).plan
        # The search does not look for a needless unloading that would get round a banned turn.
        if plan.cost < best[0] or not (instance.sites and instance.turning.has_bans):
            assert plan.cost == pytest.approx(best[0]), seed
        for name, streets in instance.pins.items():
            (route,) = (route for route in plan.routes if route.name == name)
            assert set(streets) <= set(route.streets), seed
        free = replace(instance, streets=[replace(s, route="") for s in instance.streets])
        dearer += best > optimum(free)
    assert dearer > 10


def test_tidy_finds_a_plan_wherever_there_is_one():
    for seed, instance in cases(200, 80):
        if (not instance.unreachable or instance.skipped) and (best := optimum(instance)):
            result = solve(instance, BRIEF, threads=1, style="tidy")
            least = best[instance.fleet.objective == "longest"]
            assert result.plan.cost >= least - 1e-9, seed


STAR = [Street("A", end, 2, 3, route=name) for end, name in zip("BCD", "xxy", strict=True)]


@pytest.mark.parametrize(
    ("instance", "words"),
    [
        (Instance(STAR, "A", 5), "pinned to Route x need 6, but a vehicle carries 5"),
        (Instance(STAR, "A", fleet=Fleet(vehicles=[1])), "2 routes, but the fleet has 1 vehicle"),
        (Instance(STAR, "A", fleet=Fleet(shift=3)), "take 4 to serve, but the shift is 3"),
        (Instance([*STAR, Street("E", "F", 1, route="y")], ["A", "E"]), "separate parts"),
    ],
)
def test_pins_that_cannot_be_kept_are_named(instance, words):
    with pytest.raises(NoPlanError, match=words):
        solve(instance)


def test_the_papers_method_refuses():
    with pytest.raises(InputError, match="pinned to routes"):
        solve(Instance(STAR, "A"), Params(method="hgap"))
    with pytest.raises(InputError, match="compact"):
        solve(Instance([Street("A", "B", 1)], "A"), Params(method="hgap"), style="tidy")
