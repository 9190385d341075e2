"""Which pass of its street each serving step is, counted over all the routes of its day."""

from collections import defaultdict
from collections.abc import Callable, Sequence
from typing import NamedTuple

from hgap.model import Instance, Plan

_MOST_CHANGES = 4


class Pass(NamedTuple):
    number: int
    """From 1, in the order of the planned times."""
    total: int
    others: tuple[int, ...]
    """The indexes of the other routes that serve the street on that day."""


def stated_passes(instance: Instance, index: int) -> int:
    """A street's number of passes, or 0 if only its sides or its kerbs decide it."""
    street = instance.streets[index]
    if instance.fleet.one_side and index in instance.workloads:
        return 0
    is_stated = street.passes or any(p in (0, street.priority) for p, _ in instance.fleet.passes)
    return instance.passes[index] if is_stated else 0


def passes_of(plan: Plan) -> dict[tuple[int, int], Pass]:
    """By the indexes of a route and a step, for the streets that have a number of passes."""
    instance, made = plan.instance, defaultdict(list)
    for index, route in enumerate(plan.routes):
        for at, step in enumerate(route.steps):
            street = step.street if step.action == "serve" else None
            if street is not None and stated_passes(instance, street):
                made[route.day, street].append((plan.timetables[index][at].start, index, at))
    passes = {}
    for (_, street), visits in made.items():
        total, routes = max(instance.passes[street], len(visits)), {i for _, i, _ in visits}
        for number, (_, index, at) in enumerate(sorted(visits), 1):
            passes[index, at] = Pass(number, total, tuple(sorted(routes - {index})))
    return passes


def pass_text(passes: Sequence[Pass], place_of: Callable[[int], str]) -> list[str]:
    """Give the phrases for one run: "pass 2 of 4", and where that changes "pass 3 from Mill Lane".

    `place_of` says where the block with that index begins.
    """
    if not passes or passes[0].total == 1:
        return []
    changes = [at for at in range(1, len(passes)) if passes[at].number != passes[at - 1].number]
    return [
        f"pass {passes[0].number} of {passes[0].total}",
        *(f"pass {passes[at].number} {place_of(at)}" for at in changes[:_MOST_CHANGES]),
        *(["then it varies"] if changes[_MOST_CHANGES:] else []),
    ]
