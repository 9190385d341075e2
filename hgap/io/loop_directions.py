"""Which way a plan drives its loops, which a row of the solution table cannot say."""

from collections import Counter, defaultdict
from collections.abc import Callable, Iterator, Sequence
from functools import partial
from itertools import groupby, islice, pairwise, product, takewhile

from hgap.model import Instance, Move, Plan, Route, Step, drive
from hgap.model.plan import redriven
from hgap.model.roads.turn import BANNED
from hgap.model.route import arcs_along

_MOST_TRIES = 64
_HALTS = ("break", "visit")
"""They are no turn, and excuse none."""


def with_loops_oriented(plan: Plan, fits: Callable[[int, int, Step], bool] | None = None) -> Plan:
    """Choose directions that break no ban. Where it may, a day's passes go each way in turn.

    `fits` says whether a step has the cost that is stated, by the index of its route and its own.
    """
    instance, routes, served = plan.instance, [], defaultdict[str, Counter[Move]](Counter)
    for number, route in enumerate(plan.routes):
        moves, agrees = [step.move for step in route.steps], fits and partial(fits, number)
        for start, end in _rounds(instance, route):
            tries = _ways_round(moves[start:end])
            judge = partial(_drawbacks, instance, route, moves[:start], agrees, served[route.day])
            moves[start:end] = min(tries, key=judge)
            served[route.day].update(_passes(moves[start:end]))
        is_same = all(step.forward == m.forward for step, m in zip(route.steps, moves, strict=True))
        routes.append(route if is_same else redriven(instance, route, moves))
    return Plan(instance, tuple(routes))


def _rounds(instance: Instance, route: Route) -> Iterator[tuple[int, int]]:
    """The start and the end of each run of steps round one two-way loop, with any halt in it."""
    places = [place for place, step in enumerate(route.steps) if step.action not in _HALTS]
    for street, group in groupby(places, key=lambda place: route.steps[place].street):
        run = list(group)
        is_two_way = street is not None and not instance.streets[street].one_way
        if is_two_way and route.steps[run[0]].start == route.steps[run[0]].end:
            after = takewhile(lambda step: step.action in _HALTS, route.steps[run[-1] + 1 :])
            yield run[0], run[-1] + 1 + len(list(after))


def _passes(run: Sequence[Move]) -> Counter[Move]:
    return Counter(move._replace(part=0) for move in run if move.action == "serve")


def _from_across(instance: Instance, run: Sequence[Move]) -> int:
    """How many of its passes and visits are made from the other kerb."""
    count, came = 0, None
    for move in run:
        came = came if move.street is None else move.arc
        if move.point is not None:
            arcs = instance.point_workloads[move.point].arcs
        elif move.action == "serve" and move.street is not None:
            arcs = instance.workload(move.street, move.part).arcs
        else:
            continue
        count += bool(arcs) and came not in arcs
    return count


def _ways_round(run: Sequence[Move]) -> Iterator[list[Move]]:
    """A long run has too many ways to try them all, so those that turn back once are added."""
    count = sum(move.street is not None for move in run)
    choices = list(islice(product((True, False), repeat=count), _MOST_TRIES))
    if 2**count > _MOST_TRIES:
        choices += [
            (way,) * turn + (not way,) * (count - turn)
            for turn in range(count)
            for way in (True, False)
        ]
    for choice in map(iter, choices):
        yield [m if m.street is None else m._replace(forward=next(choice)) for m in run]


def _drawbacks(
    instance: Instance,
    route: Route,
    before: Sequence[Move],
    agrees: Callable[[int, Step], bool] | None,
    served: Counter[Move],
    run: Sequence[Move],
) -> tuple[int, ...]:
    """Banned turns, costs not as stated, far kerbs, passes too many one way, and U-turns."""
    # What a wait costs depends on every step before it.
    is_wait_paid = (instance.has_windows or instance.rests) and instance.minimised == "money"
    halts = route.breaks + len(route.points)
    lead = before if is_wait_paid else before[-max(1, instance.turning.memory) - halts :]
    came = instance.departure_of(route).arc if len(lead) == len(before) else None
    turns = list(instance.turning.along(arcs_along([*lead, *run]), came))[len(lead) :]
    steps = drive(instance, route.depot, (*lead, *run), route.vehicle).steps[len(lead) :]
    passes = _passes(run)
    ways = (Move("serve", run[0].street, forward) for forward in (True, False))
    along, against = (served[move] + passes[move] for move in ways)
    return (
        sum(cost == BANNED for _, cost in turns),
        sum(not agrees(at, step) for at, step in enumerate(steps, len(before))) if agrees else 0,
        _from_across(instance, run),
        abs(along - against) // 2,
        sum(a.forward != b.forward for a, b in pairwise(m for m in run if m.street is not None)),
    )
