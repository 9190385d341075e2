"""The optimum of a tiny instance with windows, priorities, mixed fleets, weeks and more.

It shares no code with the solver, and none with the model's rules.
"""

import heapq
import itertools
import math
import operator
from functools import cache

from hgap.model import VehicleType
from tests.meter import Meter
from tests.oracle import SCALE, _exits, _turn_costs, _whole
from tests.waste_oracle import jobs_of, limits_of

DAYS = ("Mon", "Tue", "Wed", "Thu", "Fri", "Sat", "Sun")
EMPTY = 0, 0
WORKING, DRIVING, ARRIVED = range(3)
"""Where a break may not split a deadhead, one that follows a deadhead has ended it."""


def best_objective_value(instance, *, rests_in_deadhead=True):
    """What the objective ranks first, and then the total. None if no plan keeps the rules."""
    jobs = jobs_of(instance)
    served = sorted({job.item for job in jobs})
    ranks = sorted({instance.items[index].priority for index in served} - {None})
    ranks = ranks if instance.fleet.objective == "priority" else []

    classes = _classes(instance, served) if instance.fleet.best_effort else []

    @cache
    def a_day(visits):
        passes = [
            job._replace(loads=tuple(load * gap for load in job.loads))
            for job in jobs
            if (gap := dict(visits).get(job.item))
        ]
        outcomes, everything = (
            _outcomes(instance, passes, ranks, rests_in_deadhead),
            2 ** len(passes) - 1,
        )
        may_leave = instance.fleet.best_effort and not instance.fleet.week
        return [
            (*_losses(instance, classes, passes, chosen), chosen < everything, *outcome)
            for chosen in range(0 if may_leave else everything, everything + 1)
            for outcome in outcomes(chosen)
        ]

    # A plan that does all is worth the longest patterns, whichever it has.
    most = [job for job in jobs for _ in max(_patterns(instance, job.item), key=len)]
    found, whole = [], tuple(_losses(instance, classes, most, 2 ** len(most) - 1))
    none = [()] if instance.fleet.best_effort and instance.fleet.week else []
    for choice in itertools.product(*(_patterns(instance, index) + none for index in served)):
        visits = [(i, *visit) for i, days in zip(served, choice, strict=True) for visit in days]
        names = [name for name, _ in {(instance.items[i].route, d) for i, d, _ in visits} if name]
        if len(set(names)) < len(names):
            continue
        week = instance.fleet.week or [""]
        days = [a_day(tuple((i, gap) for i, d, gap in visits if d == day)) for day in week]
        for outcomes in itertools.product(*days):
            *firsts, costs = zip(*outcomes, strict=True)
            losses, (left, *firsts) = firsts[: len(classes)], firsts[len(classes) :]
            # Work of no value is done if all can be.
            is_partial = any(left) or () in choice
            lost = tuple(map(sum, losses)) if is_partial else whole
            found.append((lost, is_partial, (*map(max, firsts), sum(costs))))
    if not found:
        return None
    losses, _, others = min(found)
    return tuple(value / SCALE for value in (*losses, *others))


def _classes(instance, served):
    """The items whose value counts first, those whose value counts next, and so on."""
    if any(instance.items[index].value is not None for index in served):
        return [served]
    priority = {index: instance.items[index].priority or math.inf for index in served}
    return [[i for i in served if priority[i] == rank] for rank in sorted({*priority.values()})]


def _losses(instance, classes, passes, chosen):
    """The value of each class among a bit set of passes, negated."""
    made = [(job.item, instance.items[job.item]) for n, job in enumerate(passes) if chosen >> n & 1]
    values = [
        (i, getattr(item, "cost", 1) if item.value is None else item.value) for i, item in made
    ]
    return [-sum(_whole(value) for i, value in values if i in items) for items in classes]


def _patterns(instance, index):
    """Each as its days, with the days of demand that each takes."""
    street, week = instance.items[index], instance.fleet.week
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


def _outcomes(instance, passes, ranks, rests_in_deadhead):
    """For a bit set of these passes: every objective value worth having, from one day's fleet."""
    types, objective = _types(instance), instance.fleet.objective
    routes = [_routes(instance, vehicle, passes, ranks, rests_in_deadhead) for vehicle in types]
    pins = {}
    for number, (index, *_) in enumerate(passes):
        if name := instance.items[index].route:
            pins[name] = pins.get(name, 0) | 1 << number

    def keeps_pins(served, left):
        held = [bits for bits in pins.values() if bits & served]
        return not held or (len(held) == 1 and held[0] & served == held[0] & left)

    def joined(route, rest):
        cost, *firsts = route
        if objective == "vehicles":
            return rest[0] + SCALE, rest[1] + cost
        return *map(max, firsts, rest), rest[-1] + cost

    @cache
    def outcomes(left, counts):
        if not left:
            return [(0,) * (1 + (len(ranks) or objective in ("longest", "vehicles")))]
        found = []
        for kind, count in enumerate(counts):
            fewer = (*counts[:kind], count - 1, *counts[kind + 1 :])
            for served, labels in routes[kind].items() if count else ():
                if served & left == served and served & left & -left and keeps_pins(served, left):
                    for route, rest in itertools.product(labels, outcomes(left ^ served, fewer)):
                        _admit(found, joined(route, rest))
        return found

    counts = tuple(len(passes) if vehicle.count is None else vehicle.count for vehicle in types)
    return lambda chosen: outcomes(chosen, counts)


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


def _routes(instance, vehicle, passes, ranks, rests_in_deadhead):
    """For each bit set of passes, every route worth it: its cost, and what the objective ranks.

    That is when each rank is done, or how long the route is busy, or nothing.
    """
    limits, shift = limits_of(instance, vehicle), _limit(vehicle.shift, instance.fleet.shift)
    sites = dict.fromkeys(instance.sites, (_whole(instance.fleet.unload_cost), 0, math.inf))
    for site, taken, opens, closes in instance.fleet.sites:
        sites[site] = _limit(taken, instance.fleet.unload_cost), _limit(opens, 0), _limit(closes)
    exits = _exits(instance, [])
    turn_cost = _turn_costs(instance, exits)
    memory = max((len(path) - 1 for path, _ in instance.turns), default=1)
    due = dict(instance.fleet.deadline)
    meter, is_balanced = Meter(instance, vehicle), instance.fleet.objective == "longest"
    found, seen, cycles = {}, {}, dict(instance.fleet.cycle)
    cycles = [_limit(cycles.get(instance.items[index].priority)) for index, *_ in passes]
    breaks = sorted(tuple(map(_limit, (*one[1:], one[0]))) for one in instance.fleet.breaks)
    # A label leaves out what the clock costs, since an early one may have longer to wait.
    leaves, first = _limit(vehicle.available, 0), _first_state(instance, vehicle, breaks, memory)
    queue = [((meter.once, leaves, 0, *[0] * len(ranks)), first)]
    while queue:
        label, state = heapq.heappop(queue)
        (cost, time, busy, *done), (trail, last, load, served, rested, doing, passed) = label, state
        limit = min(shift, *(cycle for n, cycle in enumerate(cycles) if served >> n & 1), math.inf)
        is_overdue = any(time > latest for _, latest, _ in breaks[rested:])
        if time - leaves > limit or is_overdue or not _admit(seen.setdefault(state, []), label):
            continue
        if (vehicle.end or vehicle.depot) in (trail[-1], "anywhere") and not (sites and any(load)):
            firsts = [busy] if is_balanced else done
            _admit(found.setdefault(served, []), (cost + meter.clock(time - leaves), *firsts))
        if any(load) and trail[-1] in sites:
            unloading, opens, closes = sites[trail[-1]]
            spent, ends = busy + unloading if is_balanced else 0, max(time, opens) + unloading
            label = cost + meter.at_junction(unloading), ends, spent, *done
            if ends <= closes:
                heapq.heappush(queue, (label, (trail[-1:], -1, EMPTY, served, rested, WORKING, 0)))
        for opens, _, length in breaks[rested : rested + 1]:
            label = cost, max(time, opens) + length, busy, *done
            after = *state[:4], rested + 1, doing and ARRIVED, passed
            heapq.heappush(queue, (label, after))
        for arc, end, bit, job in _steps(instance, vehicle, exits[trail[-1]], passes, state):
            turn = turn_cost(trail, last, arc, end) if min(last, arc) >= 0 else 0
            held = tuple(map(sum, zip(load, job.loads, strict=True))) if job else load
            if turn == math.inf or any(map(operator.gt, held, limits)):
                continue
            if doing == ARRIVED and not job:
                continue
            taken, paid = meter.along(arc, bool(job)) if arc >= 0 else (0, 0)
            ends, now = time + turn + taken, done
            if job:
                item = instance.items[job.item]
                taken, paid = taken + job.dwell, paid + meter.at_stops(job.dwell)
                ends = max(time + turn, _limit(item.earliest, 0)) + taken
                if ends > min(_limit(item.latest), _limit(due.get(item.priority))):
                    continue
                pairs = zip(ranks, done, strict=True)
                now = [ends if rank == item.priority else before for rank, before in pairs]
            spent = busy + turn + taken if is_balanced else 0
            label = cost + meter.at_junction(turn) + paid, ends, spent, *now
            came = ((*trail, end)[-memory:], arc) if arc >= 0 else (trail, last)
            after = (
                *came,
                held,
                served | bit,
                rested,
                WORKING if job or rests_in_deadhead else DRIVING,
            )
            after += (_share(job.point, last) if arc < 0 else 0,)
            heapq.heappush(queue, (label, after))
    return found


def _first_state(instance, vehicle, breaks, memory):
    trail, last = (vehicle.start or vehicle.depot,), -1
    if vehicle.came_by is not None:
        street = instance.streets[vehicle.came_by]
        is_back = street.head != trail[0]
        trail, last = (
            (street.head if is_back else street.tail, *trail),
            2 * vehicle.came_by + is_back,
        )
    lapsed = [n for n, (_, due, _) in enumerate(breaks, 1) if due < _limit(vehicle.available, 0)]
    load = _whole(vehicle.load), _whole(dict(vehicle.loads).get("volume", 0))
    # It is at the junction, and so past every point on the street that it came by.
    return trail[-memory:], last, load, 0, max([vehicle.breaks_taken, *lapsed]), WORKING, 1


def _share(point, arc):
    """How much of the last street lies before a point."""
    return 1 if point.at else 1 - point.along if arc & 1 else point.along


def _steps(instance, vehicle, exits, passes, state):
    """Each next step: its arc or -1 for a visit, where it ends, and its job's bit and job."""
    (*_, here), last, _, served, *_, passed = state
    left = [(1 << n, job) for n, job in enumerate(passes) if not served >> n & 1]

    def admits(item):
        return not (vehicle.name and item.only and vehicle.name not in item.only)

    for arc, end, *_ in exits:
        street = instance.streets[arc >> 1]
        if admits(street) and (vehicle.weight or 0) <= float(
            street.attributes.get("maxweight", "inf")
        ):
            yield arc, end, 0, None
            yield from (
                (arc, end, bit, job) for bit, job in left if not job.point and arc in job.arcs
            )
    for bit, job in left:
        is_there = job.point and (job.point.at == here or last in job.arcs)
        if is_there and admits(job.point) and _share(job.point, last) >= passed:
            yield -1, here, bit, job
