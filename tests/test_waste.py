"""Kerbs, stops, points, further loads and sites' hours, against brute force.

`HGAP_WASTES=2000` tries that many cases.
"""

import os

import pytest

from tests.matching_brute_force import outcome
from tests.oracle import random_instance, with_pins, with_turns
from tests.random_rules import with_a_week, with_distance_time_money, with_rich_rules, with_winter
from tests.waste_oracle import with_waste

CASES = int(os.environ.get("HGAP_WASTES", "90"))


def tiny(seed):
    """A third have the rules of waste alone. The rest add any of the others."""
    instance = random_instance(seed, rules=bool(seed % 3))
    if seed % 3:
        instance = with_turns(instance, seed) if seed % 5 < 2 else instance
        instance = with_pins(instance, seed) if seed % 11 == 0 else instance
        instance = with_rich_rules(instance, seed) if seed % 2 else instance
        instance = with_a_week(instance, seed) if seed % 10 == 9 else instance
        instance = with_distance_time_money(instance, seed) if seed % 3 == 2 else instance
        instance = with_winter(instance, seed) if seed % 7 < 2 else instance
    return with_waste(instance, seed)


@pytest.mark.parametrize("start", range(0, CASES, 30))
def test_tiny_cases_match_brute_force_or_are_rightly_refused(start):
    assert 10 < sum(outcome(tiny(seed), seed) for seed in range(start, start + 30)) < 30
