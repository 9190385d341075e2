"""Tiny instances with kerbs, stops, points, further loads and sites, and the work that they hold.

The work is read from the instance's fields, with no code of the model's rules.
"""

import math
import random
from dataclasses import replace
from typing import NamedTuple

from hgap.model import Stop
from hgap.model.roads.street import with_stops
from tests.meter import SECONDS_IN
from tests.oracle import _passes, _whole

MOST_JOBS = 6


class Job(NamedTuple):
    """A serving pass, or a visit to a point."""

    item: int
    arcs: frozenset
    """That it serves, or that a point on a street is visited after."""
    loads: tuple
    """The first, and the volume."""
    dwell: int = 0
    point: Stop | None = None


def with_waste(instance, seed):
    """Any mix of the rules of waste, with no more than six passes and visits in all."""
    rng = random.Random(f"waste {seed}")
    has = {name: rng.random() < 0.5 for name in ("kerbs", "stops", "points", "volume", "sites")}
    names = [vehicle.name for vehicle in instance.fleet.types]
    times = [None, 0, 1, 2.5, *(["3 s"] if instance.timed else [])]

    def volume():
        return {"volume": rng.randint(0, 4)} if has["volume"] and rng.random() < 0.8 else {}

    def stop(**fields):
        side, time = rng.choice(["left", "right"]), rng.choice(times)
        amounts = {"demand": rng.randint(0, 3), "demands": volume()}
        return Stop(side=side, along=rng.random(), service_time=time, **amounts, **fields)

    def point(number, **place):
        opens = rng.choice([None, None, rng.randint(0, 30)])
        return stop(
            number=number,
            listed=True,
            earliest=opens,
            latest=rng.choice([None, None, (opens or 0) + rng.randint(8, 45)]),
            only=(rng.choice(names),) if names and rng.random() < 0.2 else (),
            visits=2 if instance.fleet.week and rng.random() < 0.3 else None,
            priority=rng.choice([None, None, *{s.priority for s in instance.streets}]),
            **place,
        )

    streets, points = list(instance.streets), []
    for index, street in enumerate(streets):
        if street.required and has["stops"] and rng.random() < 0.6 and not street.passes:
            streets[index] = with_stops(street, [stop() for _ in range(rng.randint(1, 3))])
        elif street.required and has["kerbs"] and rng.random() < 0.8:
            left, right = rng.choice([(0, 1), (2, 0), (1, 2), (1, 1)])
            kerbs = {"demand_left": left, "demand_right": right, "demands": volume()}
            streets[index] = replace(street, demand=0, **kerbs)
        elif street.required:
            streets[index] = replace(street, demands=volume())
    for number in range(1, 1 + rng.randint(1, 3) * has["points"]):
        if rng.random() < 0.6:
            points.append(point(number, at=rng.choice(list(instance.junctions))))
        else:
            street = streets[index := rng.randrange(len(streets))]
            streets[index] = with_stops(street, [*street.stops, point(number)])
    fleet = replace(
        instance.fleet,
        one_side=(has["kerbs"] or has["stops"] or has["points"]) and rng.random() < 0.6,
        drive_on=rng.choice(["right", "left"]),
        stop_time=rng.choice(times) or None,
        sites=_sites(instance, rng) if has["sites"] else (),
        types=[replace(t, capacities=_room(instance, rng, 0.4)) for t in instance.fleet.types],
    )
    limits = _room(instance, rng, 0.9 * has["volume"])
    instance = replace(instance, streets=streets, stops=points, fleet=fleet, capacities=limits)
    return _trimmed(instance, 4 if fleet.week else MOST_JOBS)


def _room(instance, rng, share):
    days = 6 if instance.fleet.demand_per_day else 1
    return {"volume": days * rng.randint(4, 8)} if rng.random() < share else {}


def _sites(instance, rng):
    sites = []
    for junction in rng.sample(list(instance.junctions), rng.randint(1, 2)):
        opens = rng.choice([None, rng.randint(0, 30)])
        closes = rng.choice([None, (opens or 0) + rng.randint(10, 60)])
        sites.append((junction, rng.choice([None, 0, 2, 7]), opens, closes))
    return sites


def _trimmed(instance, most):
    """Serve fewer streets until the work is small enough for brute force."""
    while sum(instance.item_passes) > most and any(instance.passes):
        last = max(index for index, passes in enumerate(instance.passes) if passes)
        streets = [
            replace(s, required=s.required and i < last) for i, s in enumerate(instance.streets)
        ]
        instance = replace(instance, streets=streets)
    is_ranked = any(instance.items[job.item].priority for job in jobs_of(instance))
    if instance.fleet.objective == "priority" and not is_ranked:
        return replace(instance, fleet=replace(instance.fleet, objective="total"))
    return instance


def limits_of(instance, vehicle):
    """What a type carries of the first load, and of the volume."""
    volume = (dict(instance.capacities) | dict(vehicle.capacities)).get("volume")
    first = instance.capacity if vehicle.capacity is None else vehicle.capacity
    return tuple(math.inf if limit is None else _whole(limit) for limit in (first, volume))


def jobs_of(instance):
    """Every pass and visit of one day's work. How an overfull kerb is cut is the model's choice."""
    fleet, jobs, plain = instance.fleet, [], _passes(instance)
    for index, street in enumerate(instance.streets):
        spread = (fleet.rate or 0) * street.cost / 1000
        kerbs = {"left": street.demand_left, "right": street.demand_right}
        if not instance.passes[index]:
            continue
        if any(not stop.listed for stop in street.stops):
            for part in instance.workloads[index]:
                sides = {stop.side for stop in part.stops}
                is_set = fleet.one_side or instance.passes_of(street) > 1
                assert len(sides) < 2 or not is_set
                arcs = _from_kerb(instance, index, sides.pop() if is_set and sides else "")
                jobs.append(
                    _job(instance, index, arcs if part.stops else part.arcs, part.stops, spread)
                )
        elif fleet.one_side and any(kerbs.values()):
            for side, amount in kerbs.items():
                loads = amount + spread, _volume(street) * amount / sum(kerbs.values())
                arcs = _from_kerb(instance, index, side)
                jobs += [Job(index, arcs, tuple(map(_whole, loads)))] * bool(amount)
        else:
            loads = _whole(street.demand + sum(kerbs.values()) + spread), _whole(_volume(street))
            for ways in (ways for served, ways in plain if served == index):
                jobs.append(Job(index, frozenset(2 * index + (not way) for way in ways), loads))
    for item, (index, point) in enumerate(instance.placed_points, len(instance.streets)):
        arcs = () if point.at else _from_kerb(instance, index, point.side * fleet.one_side)
        visit = _job(instance, item, arcs, [point], 0)._replace(point=point)
        jobs += [visit] * instance.item_passes[item]
    return jobs


def _from_kerb(instance, index, side):
    if not side:
        return frozenset({2 * index, 2 * index + 1})
    is_along = instance.streets[index].one_way or side == instance.fleet.drive_on
    return frozenset({2 * index + (not is_along)})


def _job(instance, item, arcs, stops, spread):
    dwell = 0
    for stop in stops:
        time = instance.fleet.stop_time if stop.service_time is None else stop.service_time
        number, _, unit = str(time or 0).partition(" ")
        dwell += float(number) * SECONDS_IN[unit]
    loads = spread + sum(stop.demand for stop in stops), sum(map(_volume, stops))
    return Job(item, frozenset(arcs), tuple(map(_whole, loads)), _whole(dwell))


def _volume(holder):
    return dict(holder.demands).get("volume", 0)
