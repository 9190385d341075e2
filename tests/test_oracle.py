"""The brute force that other tests trust gives the answers worked out for the small cases."""

import pytest

from hgap.io import read
from hgap.model import Fleet
from tests.oracle import MOST_PASSES, optimum, random_instance
from tests.support import CASES

BASIC_CASES = [
    ("parallel", "A", 1, {}, 13),
    ("ring", "A", 1, {}, 9),
    ("decimals", "A", 0.3, {}, 0.6),
    ("zero-cost", "A", 1, {}, 8),
    ("odd-ids", "007", 3, {}, 12),
    ("huge-costs", "A", 2, {}, 12000000004),
    ("no-load", "A", 1, {}, 8),
    ("nothing-to-do", "A", 1, {}, 0),
    ("islands", "A C", 1, {}, 10),
    ("one-way", "A", 1, {}, 9),
]


def case(name, depots, capacity, **rules):
    options = {"depots": depots.split(), "capacity": capacity, "fleet": Fleet(**rules)}
    return read(CASES / f"{name}.csv", **options)


@pytest.mark.parametrize(
    ("name", "depots", "capacity", "rules", "cost"),
    [
        *BASIC_CASES,
        ("islands", "A", 1, {}, None),
        ("one-way-trap", "A", 5, {}, None),
        ("too-heavy", "A", 100, {}, None),
        ("u-turn", "A", 1, {"u_turn_cost": 2}, 12),
        ("u-turn", "A", 1, {"u_turn_cost": 50}, 13),
        ("shift", "A", 9, {}, 14),
        ("shift", "A", 9, {"shift": 13}, 24),
        ("shift", "A", 9, {"shift": 11}, None),
        ("two-yards", "A Z", 1, {}, 4),
        ("two-yards", "A Z", 1, {"vehicles": (1, 1)}, 24),
        ("two-yards", "A", 1, {"vehicles": (1,)}, None),
        ("two-yards", "A", 1, {"both_sides": True}, 8),
        ("tip", "A", 1, {"unload_at": "T", "unload_cost": 3}, 38),
    ],
)
def test_small_cases(name, depots, capacity, rules, cost):
    best = optimum(case(name, depots, capacity, **rules))
    assert (best and best[0]) == cost


def test_balance():
    assert optimum(case("balance", "A", None, vehicles=(2,), objective="longest")) == (12, 6)


def test_only_rules_leave_an_instance_without_a_plan():
    plain = [random_instance(seed, rules=False) for seed in range(100)]
    ruled = [random_instance(seed, rules=True) for seed in range(100)]
    assert all(sum(instance.passes) <= MOST_PASSES for instance in plain + ruled)
    assert all(optimum(instance) for instance in plain)
    assert 10 < sum(optimum(instance) is None for instance in ruled) < 50
