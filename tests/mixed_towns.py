"""Small random maps with loops, parallel streets and dead ends, under any mix of the rules."""

import itertools
import random
from dataclasses import replace

from hgap.model import Instance, Stop, Street, VehicleType
from hgap.model.roads.geometry import length
from hgap.model.roads.street import with_stops
from tests.maps import at

NAMES = ("High Street", "High Street", "Mill Lane", "Mill Lane", "Rue d'Été", "=1+1", "<b>&", "")
PINS = ("1", "2", "Route 2", "1A", "East", "a/b")
SIGNS = (
    {"maxweight": "7.5"},
    {"maxheight:forward": "3"},
    {"maxweight:backward": "7.5"},
    {"oneway:hgv": "yes"},
    {"hgv": "no"},
    {"hgv": "destination"},
    {"motorcar": "destination"},
    {"motorcar": "destination"},
    {"maxweight": "7.5", "maxweight:conditional": "none @ destination"},
)
CURRENCIES = ("", "€", "CHF", "=$<b>*")
SIZES = {"van": {"weight": 3, "height": 2}, "truck": {"weight": 26, "height": 4}}


def mixed_town(seed):
    """Most have a plan, but not all."""
    rng = random.Random(seed)
    instance = _network(rng)
    for rule in (_sides, _loads, _turns, _signs, _vehicles, _times, _week, _pins, _objective):
        instance = rule(instance, rng)
    for rule in (_speeds_by_type, _service_times, _money, _winter, _waste):
        instance = rule(instance, rng)
    return instance


def _network(rng):
    grid = itertools.product(range(rng.randint(2, 4)), range(rng.randint(2, 3)))
    places = {f"J{x}{y}": (100 * x, 100 * y) for x, y in grid}
    links = [
        (a, b, ())
        for (a, (x, y)), (b, other) in itertools.combinations(places.items(), 2)
        if other in ((x + 100, y), (x, y + 100)) and (0 in (x, y) or rng.random() < 0.7)
    ]
    for a, b, _ in rng.sample(links, rng.randint(0, 2)):
        (x, y), (u, v) = places[a], places[b]
        links.append((b, a, [((x + u) / 2 + 15, (y + v) / 2 + 15)] * rng.randint(0, 1)))
    for junction in rng.sample(list(places), rng.randint(0, 2)):
        x, y = places[junction]
        places[f"{junction}e"] = x - 30, y + 35
        links.append((junction, f"{junction}e", ()))
    for junction in rng.choices(list(places), k=rng.randint(0, 2)):
        x, y = places[junction]
        links.append((junction, junction, [(x + 40, y - 10), (x + 10, y - rng.randint(30, 50))]))
    coordinates = {junction: at(*place) for junction, place in places.items()}
    streets, one_way = [], rng.choice([0, 0, 0.2])
    for a, b, bends in links:
        shape = tuple(at(*bend) for bend in bends)
        metres = round(length([coordinates[a], *shape, coordinates[b]], True), 1)
        marks = {"required": rng.random() < 0.75, "one_way": rng.random() < one_way}
        marks |= {"closed": rng.random() < 0.03, "name": rng.choice(NAMES), "shape": shape}
        streets.append(Street(a, b, metres, rng.randint(1, 5), **marks))
    depots = rng.sample(list(places), rng.randint(1, 2))
    return Instance(
        streets, depots, coordinates=coordinates, geographic=True, skip_unreachable=True
    )


def _some(instance, rng, share, marks):
    """Give about this share of the streets what `marks` draws."""
    streets = [replace(s, **marks()) if rng.random() < share else s for s in instance.streets]
    return replace(instance, streets=streets)


def _ruled(instance, **rules):
    return replace(instance, fleet=replace(instance.fleet, **rules))


def _sides(instance, rng):
    instance = _some(instance, rng, rng.choice([0, 0.3]), lambda: {"both_sides": True})
    instance = _ruled(instance, both_sides=rng.random() < 0.3)
    return replace(instance, passes_share_demand=rng.random() < 0.3)


def _loads(instance, rng):
    if rng.random() < 0.25:
        sites = rng.sample(list(instance.junctions), rng.randint(0, 2))
        instance = _ruled(instance, unload_at=sites, unload_cost=rng.choice([0, 20]))
    return replace(instance, capacity=rng.choice([None, 12, 20, 40]))


def _turns(instance, rng):
    legs = {leg for s in instance.streets for leg in ((s.tail, s.head), (s.head, s.tail))}

    def path():
        walk = list(rng.choice(sorted(legs)))
        for _ in range(rng.choice([1, 1, 2])):
            walk.append(rng.choice(sorted(b for a, b in legs if a == walk[-1])))
        return tuple(walk)

    turns = {path(): rng.choice(["banned", 15]) for _ in range(rng.choice([0, 0, 4]))}
    signs = ({"hgv": "no"}, {"maxheight": "2.1"})
    instance = _some(instance, rng, rng.choice([0, 0, 0.3]), lambda: {"reverse_cost": 130})
    return replace(
        _ruled(
            instance,
            no_u_turns=rng.random() < 0.25,
            u_turn_cost=rng.choice([0, 0, 25]),
            left_turn_cost=rng.choice([0, 0, 0, 10]),
        ),
        turns=list(turns.items()),
        restricted_turns=[(path(), rng.choice(signs)) for _ in range(rng.choice([0, 0, 3]))],
        barriers=rng.sample(list(instance.junctions), rng.random() < 0.1),
    )


def _signs(instance, rng):
    share = rng.choice([0, 0.15, 0.35])
    return _some(instance, rng, share, lambda: {"attributes": rng.choice(SIGNS)})


def _vehicles(instance, rng):
    if rng.random() < 0.5:
        counts = [rng.randint(2, 4) for _ in instance.depots]
        return _ruled(instance, vehicles=rng.choice([None, counts]))
    names = rng.choice([["truck"], ["van", "truck"], ["van", "truck"]])
    types = [
        VehicleType(
            name,
            rng.choice(instance.depots),
            rng.choice([None, 2, 3]),
            capacity=rng.choice([None, 30]),
            fixed_cost=rng.choice([0, 50]),
            end=rng.choice(["", "", "", "anywhere", instance.depots[0]]),
            **SIZES[name],
        )
        for name in names
    ]
    return _some(_ruled(instance, types=types), rng, 0.05, lambda: {"only": names[:1]})


def _times(instance, rng):
    instance = _some(instance, rng, rng.choice([0, 0.6]), lambda: {"priority": rng.randint(1, 3)})
    if rng.random() < 0.5:
        return instance
    rules = {"shift": rng.choice([None, 1500]), "start_time": rng.choice([None, "23:55"])}
    instance = _ruled(instance, drive_speed=20, serve_speed=10, **rules)
    if any(street.priority == 1 for street in instance.streets) and rng.random() < 0.3:
        instance = _ruled(instance, deadline={1: 900})
    windows = ({"earliest": 200}, {"latest": 600}, {"earliest": 100, "latest": 800})
    return _some(instance, rng, rng.choice([0, 0.25]), lambda: rng.choice(windows))


def _week(instance, rng):
    if rng.random() < 0.6:
        return instance
    by_day = instance.capacity in (None, 40) and not instance.fleet.types and rng.random() < 0.5
    visits = ({"visits": 2}, {"days": "Wed"}, {"days": "Mon|Fri"}, {"days": "Mon+Fri|Wed"})
    instance = _ruled(instance, week=("Mon", "Wed", "Fri"), demand_per_day=by_day)
    return _some(instance, rng, 0.25, lambda: rng.choice(visits))


def _pins(instance, rng):
    names = rng.sample(PINS, rng.randint(1, 3))
    share = rng.choice([0, 0.3])
    return _some(instance, rng, share, lambda: {"route": rng.choice(names), "visits": None})


def _objective(instance, rng):
    objectives = ["total", "vehicles"]
    if any(vehicle.count for vehicle in instance.vehicle_types):
        objectives.append("longest")
        if any(street.priority for street in instance.streets):
            objectives.append("priority")
    return _ruled(instance, objective=rng.choice(objectives))


def _speeds_by_type(instance, rng):
    if not (instance.timed and instance.fleet.types) or rng.random() < 0.3:
        return instance
    types = [
        replace(vehicle, drive_speed=rng.choice([18, 30]), serve_speed=rng.choice([None, 12]))
        for vehicle in instance.fleet.types
    ]
    return _ruled(instance, types=types, drive_speed=rng.choice([None, 20]))


def _service_times(instance, rng):
    times = (5, "10", "15 s", "0.25 min") if instance.timed else (5, "10")
    return _some(instance, rng, rng.choice([0, 0.4]), lambda: {"service_time": rng.choice(times)})


def _money(instance, rng):
    measures = [None, None, "distance", "time" if instance.timed else None]
    if rng.random() < 0.5:
        rates = {"cost_per_km": 1.37, "cost_per_hour": 41.5 if instance.timed else None}
        types = [
            replace(vehicle, cost_per_km=rng.choice([None, 0.8]), cost_per_day=rng.choice([0, 2.5]))
            for vehicle in instance.fleet.types
        ]
        rates |= {"cost_per_day": rng.choice([None, 1]), "co2_per_km": rng.choice([None, 0.9])}
        instance = _ruled(instance, **rates, types=types, currency=rng.choice(CURRENCIES))
        measures += ["money"] * 4
    return _ruled(instance, minimise=rng.choice(measures))


def _winter(instance, rng):
    if rng.random() < 0.4:
        return instance
    instance = _some(instance, rng, rng.choice([0, 0.4]), lambda: {"passes": rng.randint(1, 4)})
    pace = 1 if instance.timed else 4
    ranks = {street.priority for street in instance.streets} - {None}
    breaks = [(60, 50, 250), (45, 100, 100), (30, 280, 300)]
    return _ruled(
        instance,
        passes=rng.choice([(), (), 2]),
        rate=rng.choice([None, 7.5]),
        cycle={rank: 400 * pace * rank for rank in ranks if rng.random() < 0.6},
        breaks=[[pace * time for time in one] for one in rng.sample(breaks, rng.randint(0, 2))],
        job=rng.choice([None, "plough", "salt", "sweep", "collect", "inspect"]),
    )


def _waste(instance, rng):
    if rng.random() < 0.4:
        return instance
    numbers, pace, week = itertools.count(1), 1 if instance.timed else 4, instance.fleet.week
    has_volume, names = rng.random() < 0.5, [vehicle.name for vehicle in instance.fleet.types]

    def stop(junction, **fields):
        return Stop(
            number=(number := next(numbers)),
            id=f"0{number}",
            name=rng.choice(NAMES),
            note=rng.choice(NAMES),
            position=instance.coordinates[junction],
            along=round(rng.random(), 3),
            side=rng.choice(["left", "right", "right", ""]),
            demand=rng.randint(0, 4),
            demands={"volume": rng.randint(0, 20) / 10} if has_volume else (),
            service_time=rng.choice([None, None, 5]),
            **fields,
        )

    def rules():
        hours = [{}, {"earliest": 150 * pace}, {"latest": 700 * pace}]
        others = [{}, {}, {"only": names[-1:]}, {"visits": 2} if week else {}]
        return rng.choice(hours) | rng.choice(others)

    def with_work(street):
        if street.required and rng.random() < 0.2:
            return replace(street, demand_left=rng.randint(0, 2), demand_right=rng.randint(0, 2))
        stops = [stop(street.tail) for _ in range(rng.choice([0, 2, 5]) * street.required)]
        stops += [stop(street.tail, **rules(), listed=True)] if rng.random() < 0.15 else []
        return with_stops(street, stops)

    places = rng.choices(list(instance.junctions), k=rng.choice([0, 1, 3]))
    times = [(20, None, None), (None, 200 * pace, None), (45, 100, 1200 * pace)]
    tips = rng.sample(list(instance.junctions), rng.choice([0, 0, 1, 2]))
    instance = replace(
        instance,
        streets=[with_work(street) for street in instance.streets],
        stops=[stop(place, at=place, listed=True, **rules()) for place in places],
        capacities={"volume": 14 if week else 6} if has_volume else (),
    )
    return _ruled(
        instance,
        one_side=rng.random() < 0.6,
        drive_on=rng.choice(["right", "left"]),
        stop_time=rng.choice([None, 3]),
        sites=[(tip, *rng.choice(times)) for tip in tips],
    )
