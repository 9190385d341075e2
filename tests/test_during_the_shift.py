"""Vehicles that are out already, and best effort, against brute force.

`HGAP_SHIFTS=2000` tries that many cases of each.
"""

import os
import random
from dataclasses import replace

import pytest

import hgap
from hgap.model import Fleet, Instance, Street, VehicleType
from tests import test_waste, test_winter
from tests.matching_brute_force import BRIEF, outcome

CASES = int(os.environ.get("HGAP_SHIFTS", "60"))


def matches(instance, seed):
    """A brief search does for nearly all. The few others get the usual one."""
    try:
        return outcome(instance, seed)
    except AssertionError:
        return outcome(instance, seed, hgap.Params())


def under_way(seed):
    """Any of the other rules, with each type somewhere, at some time, and holding something."""
    instance = (test_waste if seed % 2 else test_winter).tiny(seed // 2)
    rng, fleet, types = random.Random(f"under way {seed}"), instance.fleet, []
    counts = zip(instance.depots, fleet.vehicles or [None] * len(instance.depots), strict=True)
    for vehicle in fleet.types or [VehicleType("van", *row) for row in counts]:
        index, street = rng.choice([*enumerate(instance.streets)])
        first, *further = (
            min(limit, 6) for limit in instance.limits_of(_filled(instance, vehicle))
        )
        state = {
            "start": street.head,
            "came_by": rng.choice([None, None if street.only or street.attributes else index]),
            "available": rng.randint(1, 15),
            "load": rng.randint(0, int(first)),
            "loads": [("volume", rng.randint(0, int(most))) for most in further],
            "breaks_taken": rng.randint(0, len(fleet.breaks)),
        }
        state = {name: value for name, value in state.items() if rng.random() < 0.7}
        types.append(replace(vehicle, **state | ({} if "start" in state else {"came_by": None})))
    types[0] = replace(types[0], count=None if types[0].count is None else types[0].count or 1)
    return replace(instance, fleet=replace(fleet, types=types, vehicles=None))


def _filled(instance, vehicle):
    return replace(
        vehicle,
        capacity=instance.capacity if vehicle.capacity is None else vehicle.capacity,
        capacities=dict(instance.capacities) | dict(vehicle.capacities),
    )


def short_of_vehicles(seed):
    """One vehicle of each type at most, often with a short shift. Half have values."""
    rng = random.Random(f"short {seed}")
    instance = under_way(seed) if seed % 3 else test_waste.tiny(seed)
    fleet, values = instance.fleet, [None, 1, 2, 5, 7.5] if rng.random() < 0.5 else [None]
    fleet = replace(
        fleet,
        best_effort=True,
        shift=rng.choice([fleet.shift, rng.randint(10, 40)]),
        types=[replace(vehicle, count=int(n < 2)) for n, vehicle in enumerate(fleet.types)],
        vehicles=None if fleet.types else [int(not n) for n in range(len(instance.depots))],
    )
    # Any pattern of days serves a street in full, so none may be longer than another.
    streets = [
        replace(street, value=rng.choice(values), days=street.days.partition("|")[0])
        for street in instance.streets
    ]
    return replace(instance, streets=streets, fleet=fleet)


@pytest.mark.parametrize("start", range(0, CASES, 30))
def test_vehicles_under_way_match_brute_force_or_are_rightly_refused(start):
    assert 8 < sum(matches(under_way(seed), seed) for seed in range(start, start + 30)) < 30


@pytest.mark.parametrize("start", range(0, CASES, 30))
def test_best_effort_matches_brute_force(start):
    assert sum(matches(short_of_vehicles(seed), seed) for seed in range(start, start + 30)) > 25


def test_a_loaded_vehicle_unloads_first_where_that_pays_though_it_has_room():
    assert matches(under_way(2552), 2552)


def test_a_vehicle_goes_on_from_a_street_that_it_should_not_have_driven():
    streets = Street("A", "B", 1, required=False, only="van"), Street("B", "A", 2)
    types = VehicleType("truck", "A", start="B", came_by=0), VehicleType("van", "A", 0)
    instance = Instance(streets, ["A"], fleet=Fleet(types=types, u_turn_cost=5))
    assert hgap.solve(instance, BRIEF, threads=1).plan.cost == 2


def test_best_effort_serves_two_tasks_that_fit_only_together():
    assert matches(short_of_vehicles(1301), 1301)


def test_best_effort_has_a_plan_though_the_cheapest_site_opens_after_the_shift():
    assert hgap.solve(short_of_vehicles(1254), BRIEF, threads=1).plan.value >= 10
