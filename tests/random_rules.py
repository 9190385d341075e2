"""Tiny instances with windows, priorities, mixed fleets, money, weeks and winter, at random."""

import itertools
import random
from dataclasses import replace

from hgap.model import VehicleType
from tests.oracle import _passes
from tests.rich_oracle import DAYS

TYPES = ("van", "truck")


def with_rich_rules(instance, seed):
    """Any mix of windows, deadlines, priorities, vehicle types and objectives."""
    rng, fleet, streets = random.Random(f"rich {seed}"), instance.fleet, list(instance.streets)
    windows, priorities, mixed = (rng.random() < share for share in (0.55, 0.45, 0.6))
    for index, street in enumerate(streets):
        opens = rng.randint(0, 30) if windows and rng.random() < 0.4 else None
        closes = (opens or 0) + rng.randint(8, 45) if windows and rng.random() < 0.4 else None
        streets[index] = replace(
            street,
            earliest=opens,
            latest=closes,
            priority=rng.choice([1, 1, 2, 3, None]) if priorities else None,
            only=(rng.choice(TYPES),) if mixed and rng.random() < 0.12 else (),
            attributes={"maxweight": "7.5"} if mixed and rng.random() < 0.1 else {},
        )
    if mixed:
        rows = [(name, rng.choice(instance.depots)) for name in (*TYPES, rng.choice(TYPES))]
        types = [_random_type(instance, *row, rng) for row in dict.fromkeys(rows)]
        fleet = replace(fleet, types=types, vehicles=None)
    ranks = sorted({s.priority for s in streets if s.priority and s.needs_service})
    objectives = ["total", "total", "vehicles"]
    if fleet.vehicles or any(vehicle.count for vehicle in fleet.types):
        objectives += ["longest", *["priority"] * (4 if ranks else 0)]
    deadline = {rank: rng.randint(15, 60) for rank in ranks if rng.random() < 0.25}
    fleet = replace(fleet, objective=rng.choice(objectives), deadline=deadline)
    return replace(instance, streets=streets, fleet=fleet)


def _random_type(instance, name, depot, rng):
    return VehicleType(
        name,
        depot,
        rng.choice([None, 1, 1, 2]),
        capacity=rng.choice([None, rng.randint(3, 12)]),
        shift=rng.choice([None, None, rng.randint(20, 70)]),
        fixed_cost=rng.choice([0, rng.randint(1, 150) / 10]),
        end=rng.choice(["", "", "anywhere", rng.choice(list(instance.junctions))]),
        weight=18 if name == "truck" else None,
    )


def with_distance_time_money(instance, seed):
    """Any mix of service times, speeds and rates, by type or for all, and what is minimised.

    Lengths are metres and speeds near 1 m/s, so that shifts and windows stay as tight as they were.
    """
    rng, fleet = random.Random(f"money {seed}"), instance.fleet
    timed, has_rates = rng.random() < 0.75, rng.random() < 0.7

    def speed():
        return rng.choice([1.8, 3.6, 5, 7.2, 14.4])

    def rates():
        most = {"cost_per_km": 4000, "cost_per_hour": 9000 if timed else 0, "cost_per_day": 25}
        drawn = {name: rng.choice([None, 0, *[rng.randint(0, most[name])] * 3]) for name in most}
        return drawn if has_rates else {}

    def speeds(needs_one):
        drive = speed() if needs_one or rng.random() < 0.5 else None
        return {"drive_speed": drive, "serve_speed": rng.choice([None, speed()])} if timed else {}

    general = speeds(not fleet.types)
    types = [
        replace(vehicle, **speeds(not general.get("drive_speed")), **rates())
        for vehicle in fleet.types
    ]
    fleet = replace(fleet, **general, **rates(), types=types)
    times = [None, None, 1, 2.5, "4", *(["3 s", "0.1 min"] if timed else [])]
    times = times if rng.random() < 0.6 else [None]
    streets = [replace(street, service_time=rng.choice(times)) for street in instance.streets]
    instance = replace(instance, streets=streets, fleet=fleet, length_unit="m")
    measures = [None, "distance", *(["distance", "time"] if timed else [])]
    measures += ["money"] * 5 if instance.has_rates else []
    return replace(instance, fleet=replace(fleet, minimise=rng.choice(measures)))


def with_a_week(instance, seed):
    """Two or three working days, with some streets on more than one."""
    rng = random.Random(f"week {seed}")
    week = sorted(rng.sample(DAYS, rng.choice([2, 3])), key=DAYS.index)
    patterns = ["+".join(p) for size in (1, 1, 2) for p in itertools.combinations(week, size)]

    def days():
        text = "|".join(rng.sample(patterns, rng.randint(1, 2)))
        return text if rng.random() < 0.4 else ""

    streets = [
        replace(
            street,
            visits=None if street.route else rng.choice([None, None, 2]),
            days=days(),
        )
        for street in instance.streets
    ]
    by_day = rng.random() < 0.5
    times = rng.choice([5, 7]) if by_day else 1
    types = [replace(t, capacity=t.capacity and t.capacity * times) for t in instance.fleet.types]
    fleet = replace(instance.fleet, week=week, demand_per_day=by_day, types=types)
    capacity = instance.capacity and round(instance.capacity * times, 1)
    return replace(instance, streets=streets, fleet=fleet, capacity=capacity)


def with_winter(instance, seed):
    """Any mix of passes, a spread rate, cycles and breaks, with no more than six passes in all."""
    rng, streets = random.Random(f"winter {seed}"), list(instance.streets)
    has_passes, has_cycles, has_breaks = (rng.random() < share for share in (0.5, 0.5, 0.6))
    room = 4 if instance.fleet.week else 6
    for index, street in enumerate(streets):
        passes = rng.choice([None, 1, 2, 3, 4]) if has_passes else None
        priority = street.priority or (rng.choice([1, 2, None]) if has_cycles else None)
        needs = instance.passes_of(street := replace(street, passes=passes, priority=priority))
        streets[index] = replace(street, required=street.required and needs <= room)
        room -= needs * streets[index].required
    ranks = sorted({s.priority for s in streets if s.priority and s.needs_service})
    cycle = {rank: rng.randint(15, 70) for rank in ranks if has_cycles and rng.random() < 0.7}
    breaks, opens = [], 0
    for _ in range(rng.choice([1, 1, 2]) * has_breaks):
        opens += rng.randint(0, 18)
        breaks.append((rng.randint(1, 9), opens, opens + rng.choice([0, 3, 8, 15, 30])))
    has_demands = any(s.demand not in (s.cost, s.reverse_cost) for s in streets if s.required)
    rate = rng.choice([None, None, 100, 250]) if has_demands else None
    fleet = replace(instance.fleet, cycle=cycle, breaks=breaks, rate=rate)
    instance = replace(instance, streets=streets, length_unit="m")
    is_ranked = any(streets[index].priority for index, *_ in _passes(instance))
    if fleet.objective == "priority" and not is_ranked:
        fleet = replace(fleet, objective="total")
    return replace(instance, fleet=fleet)
