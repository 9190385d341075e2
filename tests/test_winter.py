"""Passes, spread rates, cycles and breaks, against brute force.

`HGAP_WINTERS=2000` tries that many cases.
"""

import os

import pytest

from tests.matching_brute_force import outcome
from tests.oracle import random_instance, with_turns
from tests.random_rules import with_a_week, with_distance_time_money, with_rich_rules, with_winter

CASES = int(os.environ.get("HGAP_WINTERS", "60"))


def tiny(seed):
    """A third have the winter's rules alone. The rest add any of the others."""
    instance = random_instance(seed, rules=True)
    if seed % 3:
        instance = with_turns(instance, seed) if seed % 5 == 0 else instance
        instance = with_rich_rules(instance, seed) if seed % 2 else instance
        instance = with_a_week(instance, seed) if seed % 20 == 19 else instance
        instance = with_distance_time_money(instance, seed) if seed % 3 == 2 else instance
    return with_winter(instance, seed)


@pytest.mark.parametrize("start", range(0, CASES, 30))
def test_tiny_cases_match_brute_force_or_are_rightly_refused(start):
    assert 10 < sum(outcome(tiny(seed), seed) for seed in range(start, start + 30)) < 30
