"""Passes, spread rates, cycles and breaks, against brute force.

`HGAP_WINTERS=2000` tries that many cases.
"""

import os

import pytest

import hgap
from hgap.model import NoPlanError
from hgap.model.plan import objective_value
from tests.oracle import random_instance, with_turns
from tests.rich_oracle import (
    best_objective_value,
    with_a_week,
    with_distance_time_money,
    with_rich_rules,
    with_winter,
)

CASES = int(os.environ.get("HGAP_WINTERS", "60"))
BRIEF = hgap.Params(ni=200)


def tiny(seed):
    """A third have the winter's rules alone. The rest add any of the others."""
    instance = random_instance(seed, rules=True)
    if seed % 3:
        instance = with_turns(instance, seed) if seed % 5 == 0 else instance
        instance = with_rich_rules(instance, seed) if seed % 2 else instance
        instance = with_a_week(instance, seed) if seed % 20 == 19 else instance
        instance = with_distance_time_money(instance, seed) if seed % 3 == 2 else instance
    return with_winter(instance, seed)


def outcome(seed):
    """Whether the case has a plan. A break within a deadhead may do better than is promised."""
    instance = tiny(seed)
    best = promised = best_objective_value(instance)
    if best and instance.fleet.breaks:
        promised = best_objective_value(instance, rests_in_deadhead=False)
    found, proved = None, False
    try:
        found = objective_value(hgap.solve(instance, BRIEF, threads=1).plan)
    except NoPlanError as refusal:
        proved = refusal.proved
    if found is None:
        assert not (best if proved else promised), seed
        return False
    assert best, seed
    found = tuple(round(value, 3) for value in found[: len(best)])
    least, most = (tuple(round(value, 3) for value in each) for each in (best, promised or found))
    assert least <= found <= most, seed
    return True


@pytest.mark.parametrize("start", range(0, CASES, 30))
def test_tiny_cases_match_brute_force_or_are_rightly_refused(start):
    assert 10 < sum(map(outcome, range(start, start + 30))) < 30
