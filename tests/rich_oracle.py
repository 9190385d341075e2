"""Tiny instances with windows, priorities, mixed fleets and weeks, and their optimum.

It shares no code with the solver, and none with the model's rules.
"""

import heapq
import itertools
import math
import random
from dataclasses import replace
from functools import cache

from hgap.model import VehicleType
from tests.oracle import SCALE, _exits, _passes, _turn_costs, _whole

TYPES = ("van", "truck")
DAYS = ("Mon", "Tue", "Wed", "Thu", "Fri", "Sat", "Sun")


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
    aims = ["total", "total", "vehicles"]
    if fleet.vehicles or any(own.count for own in fleet.types):
        aims += ["longest", *["priority"] * 4 * bool(ranks)]
    deadline = {rank: rng.randint(15, 60) for rank in ranks if rng.random() < 0.25}
    fleet = replace(fleet, objective=rng.choice(aims), deadline=deadline)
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


def with_a_week(instance, seed):
    """Two or three working days, with some streets on more than one."""
    rng = random.Random(f"week {seed}")
    week = sorted(rng.sample(DAYS, rng.choice([2, 3])), key=DAYS.index)
    patterns = ["+".join(p) for size in (1, 1, 2) for p in itertools.combinations(week, size)]
    streets = [
        replace(
            street,
            visits=None if street.route else rng.choice([None, None, 2]),
            days="|".join(rng.sample(patterns, rng.randint(1, 2))) * (rng.random() < 0.4),
        )
        for street in instance.streets
    ]
    by_day = rng.random() < 0.5
    times = rng.choice([5, 7]) if by_day else 1
    types = [replace(t, capacity=t.capacity and t.capacity * times) for t in instance.fleet.types]
    fleet = replace(instance.fleet, week=week, demand_per_day=by_day, types=types)
    capacity = instance.capacity and round(instance.capacity * times, 1)
    return replace(instance, streets=streets, fleet=fleet, capacity=capacity)


def best_merit(instance):
    """What the objective ranks first, and then the total. None if no plan keeps the rules."""
    served = [index for index, passes in enumerate(instance.passes) if passes]
    ranks = sorted({instance.streets[index].priority for index in served} - {None})
    ranks = ranks if instance.fleet.objective == "priority" else []

    @cache
    def a_day(visits):
        passes = [(i, ways, dict(visits)[i]) for i, ways in _passes(instance) if i in dict(visits)]
        return _outcomes(instance, passes, ranks)

    found = []
    for choice in itertools.product(*(_patterns(instance, index) for index in served)):
        visits = [(i, *visit) for i, own in zip(served, choice, strict=True) for visit in own]
        names = [name for name, _ in {(instance.streets[i].route, d) for i, d, _ in visits} if name]
        if len(set(names)) < len(names):
            continue
        week = instance.fleet.week or [""]
        days = [a_day(tuple((i, gap) for i, d, gap in visits if d == day)) for day in week]
        for outcomes in itertools.product(*days):
            *firsts, costs = zip(*outcomes, strict=True)
            found.append((*map(max, firsts), sum(costs)))
    return tuple(value / SCALE for value in min(found)) if found else None


def _patterns(instance, index):
    """Each as its days, with the days of demand that each takes."""
    street, week = instance.streets[index], instance.fleet.week
    if not week:
        return [(("", 1),)]

    def gaps(days):
        at = [DAYS.index(day) for day in days]
        return [(at[i] - at[i - 1]) % 7 or 7 for i in range(len(at))]

    every = itertools.combinations(week, street.visits or 1)
    squares = {pattern: sum(gap * gap for gap in gaps(pattern)) for pattern in every}
    patterns = [pattern for pattern in squares if squares[pattern] == min(squares.values())]
    patterns = [text.split("+") for text in street.days.split("|")] if street.days else patterns
    by_day = instance.fleet.demand_per_day
    return [tuple(zip(p, gaps(p) if by_day else [1] * len(p), strict=True)) for p in patterns]


def _outcomes(instance, passes, ranks):
    """Every merit worth having with which one day's vehicles can make these passes."""
    types, aim = _types(instance), instance.fleet.objective
    routes = [_routes(instance, own, passes, ranks) for own in types]
    pins = {}
    for number, (index, *_) in enumerate(passes):
        if name := instance.streets[index].route:
            pins[name] = pins.get(name, 0) | 1 << number

    def keeps_pins(served):
        held = [bits & served for bits in pins.values() if bits & served]
        return not held or (len(held) == 1 and held[0] in pins.values())

    def joined(route, rest):
        cost, *done = route
        if aim == "vehicles":
            return rest[0] + SCALE, rest[1] + cost
        return *map(max, [cost] if aim == "longest" else done, rest), rest[-1] + cost

    @cache
    def outcomes(left, counts):
        if not left:
            return [(0,) * (1 + (len(ranks) or aim in ("longest", "vehicles")))]
        found = []
        for kind, count in enumerate(counts):
            fewer = (*counts[:kind], count - 1, *counts[kind + 1 :])
            for served, labels in routes[kind].items() if count else ():
                if served & left == served and served & left & -left and keeps_pins(served):
                    for route, rest in itertools.product(labels, outcomes(left ^ served, fewer)):
                        _admit(found, joined(route, rest))
        return found

    counts = tuple(len(passes) if own.count is None else own.count for own in types)
    return outcomes(2 ** len(passes) - 1, counts)


def _types(instance):
    fleet = instance.fleet
    counts = fleet.vehicles or [None] * len(instance.depots)
    return fleet.types or [
        VehicleType("", *row) for row in zip(instance.depots, counts, strict=True)
    ]


def _admit(labels, label):
    """Keep only labels that no other is as good as in every way."""
    if any(all(a <= b for a, b in zip(other, label, strict=True)) for other in labels):
        return False
    labels.append(label)
    return True


def _limit(*limits):
    """The first that is set."""
    return next((_whole(float(limit)) for limit in limits if limit is not None), math.inf)


def _routes(instance, own, passes, ranks):
    """For each bit set of passes, the (cost, *when each rank is done) of every route worth it."""
    capacity = _limit(own.capacity, instance.capacity)
    shift, unloading = _limit(own.shift, instance.fleet.shift), _whole(instance.fleet.unload_cost)
    exits = _exits(instance, passes)
    turn_cost = _turn_costs(instance, exits)
    memory = max((len(path) - 1 for path, _ in instance.turns), default=1)
    due = dict(instance.fleet.deadline)
    found, seen = {}, {}
    queue = [((_whole(own.fixed_cost), 0, *[0] * len(ranks)), ((own.depot,), -1, 0, 0))]
    while queue:
        label, state = heapq.heappop(queue)
        (cost, time, *done), (trail, last, load, served) = label, state
        if time > shift or not _admit(seen.setdefault(state, []), label):
            continue
        if (own.end or own.depot) in (trail[-1], "anywhere") and not (instance.sites and load):
            _admit(found.setdefault(served, []), (cost, *done))
        if load and trail[-1] in instance.sites:
            label = cost + unloading, time + unloading, *done
            heapq.heappush(queue, (label, (trail[-1:], -1, 0, served)))
        for arc, end, price, demand, bit in exits[trail[-1]]:
            street = instance.streets[arc >> 1]
            turn = turn_cost(trail, last, arc, end) if last >= 0 else 0
            is_shut = own.name and street.only and own.name not in street.only
            is_shut = is_shut or (own.weight or 0) > float(
                street.attributes.get("maxweight", "inf")
            )
            if is_shut or served & bit or load + demand > capacity or turn == math.inf:
                continue
            ends = max(time + turn, _limit(street.earliest, 0) * bool(bit)) + price
            if bit and ends > min(_limit(street.latest), _limit(due.get(street.priority))):
                continue
            now = [
                ends if bit and rank == street.priority else t
                for rank, t in zip(ranks, done, strict=True)
            ]
            after = (*trail, end)[-memory:], arc, load + demand, served | bit
            heapq.heappush(queue, ((cost + turn + price, ends, *now), after))
    return found
