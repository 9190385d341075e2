"""Which way a plan drives its loops, which a row of the solution table cannot say."""

from collections import defaultdict
from collections.abc import Callable, Iterator, Sequence
from functools import partial
from itertools import groupby, islice, pairwise, product

from hgap.model import Instance, Move, Plan, Route, Step, drive
from hgap.model.plan import redriven
from hgap.model.roads.turn import BANNED

_MOST_TRIES = 64


def with_loops_oriented(plan: Plan, fits: Callable[[int, int, Step], bool] | None = None) -> Plan:
    """Choose directions that break no ban. Where it may, a day's second pass goes back.

    `fits` says whether a step has the cost that is stated, by the index of its route and its own.
    """
    instance, routes, served = plan.instance, [], defaultdict[str, set[Move]](set)
    for number, route in enumerate(plan.routes):
        moves, agrees = [step.move for step in route.steps], fits and partial(fits, number)
        for start, end in _rounds(instance, route):
            ways = islice(product((True, False), repeat=end - start), _MOST_TRIES)
            tries = (
                [
                    move._replace(forward=way)
                    for move, way in zip(moves[start:end], choice, strict=True)
                ]
                for choice in ways
            )
            judge = partial(_drawbacks, instance, route, moves[:start], agrees, served[route.day])
            moves[start:end] = min(tries, key=judge)
            served[route.day].update(move for move in moves[start:end] if move.action == "serve")
        is_same = all(step.forward == m.forward for step, m in zip(route.steps, moves, strict=True))
        routes.append(route if is_same else redriven(instance, route, moves))
    return Plan(instance, tuple(routes))


def _rounds(instance: Instance, route: Route) -> Iterator[tuple[int, int]]:
    """The start and the end of each run of steps round one two-way loop."""
    end = 0
    for street, run in groupby(route.steps, key=lambda step: step.street):
        start, end = end, end + len(steps := list(run))
        is_two_way = street is not None and not instance.streets[street].one_way
        if is_two_way and steps[0].start == steps[0].end:
            yield start, end


def _drawbacks(
    instance: Instance,
    route: Route,
    before: Sequence[Move],
    agrees: Callable[[int, Step], bool] | None,
    served: set[Move],
    run: Sequence[Move],
) -> tuple[int, ...]:
    """Banned turns, costs that are not as stated, sides that are served again, and U-turns."""
    # What a wait costs depends on every step before it.
    is_wait_paid = instance.windows and instance.minimised == "money"
    lead = before if is_wait_paid else before[-max(1, instance.turning.memory) :]
    turns = list(instance.turning.along(move.arc for move in (*lead, *run)))[len(lead) :]
    steps = drive(instance, route.depot, (*lead, *run), route.vehicle).steps[len(lead) :]
    passes = [move for move in run if move.action == "serve"]
    return (
        sum(cost == BANNED for _, cost in turns),
        sum(not agrees(at, step) for at, step in enumerate(steps, len(before))) if agrees else 0,
        len(passes) - len(set(passes) - served),
        sum(one.forward != other.forward for one, other in pairwise(run)),
    )
