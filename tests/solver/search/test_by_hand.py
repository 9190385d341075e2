"""The planner's hand on tiny cases that mix every rule."""

import random
from dataclasses import replace

import pytest

from hgap.editing.marking import with_lock
from hgap.model import InputError, Route, Settings, check
from hgap.model.check import violations
from hgap.planning.by_hand import moved, repaired
from hgap.solver import solve_with
from tests.random_rules import with_a_week
from tests.solver.search.test_rules import BRIEF, tiny

SETTINGS = Settings(params=replace(BRIEF, ni=60), threads=1)


@pytest.fixture(scope="module")
def plans():
    found = {}
    for seed in (*range(70), 273):
        instance = with_a_week(tiny(seed), seed) if seed % 2 else tiny(seed)
        try:
            found[seed] = solve_with(instance, SETTINGS).plan
        except InputError:
            continue
    return {seed: plan for seed, plan in found.items() if plan.routes}


def test_a_valid_plan_can_be_stayed_like_with_a_route_locked(plans):
    assert len(plans) > 15
    for seed, plan in plans.items():
        index = seed % len(plan.routes)
        again = solve_with(plan.instance, SETTINGS, like=with_lock(plan, index, True)).plan
        check(again)
        assert [r.steps for r in again.routes if r.locked] == [plan.routes[index].steps], seed


def test_a_move_is_made_or_refused_and_a_mend_keeps_it(plans):
    mends = 0
    for seed, plan in plans.items():
        rng = random.Random(seed)
        street = rng.choice(rng.choice(plan.routes).streets)
        to = rng.choice([*range(len(plan.routes)), Route(rng.choice(plan.instance.depots), ())])
        try:
            changed = moved(plan, [street], to)
            better = repaired(changed, [street], SETTINGS).plan if violations(changed) else changed
        except InputError:
            continue
        check(better)
        assert servers(changed, street) <= servers(better, street), seed
        mends += better is not changed
    assert mends


def servers(plan, street):
    return {
        n for n, route in zip(plan.numbers, plan.routes, strict=True) if street in route.streets
    }
