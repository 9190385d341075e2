"""Which pass of its street each serving step is, counted over all the routes of its day."""

from collections import defaultdict
from collections.abc import Sequence
from itertools import groupby
from typing import NamedTuple

from hgap.model import Instance, Plan
from hgap.text.phrases import either


class Pass(NamedTuple):
    number: int
    """From 1, in the order of the planned times."""
    total: int
    others: tuple[int, ...]
    """The indexes of the other routes that serve the street on that day."""


def stated_passes(instance: Instance, index: int) -> int:
    """A street's number of passes, or 0 if only its sides decide it."""
    street = instance.streets[index]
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


def pass_text(*runs: Sequence[Pass]) -> str:
    """Give "pass 2 of 4" for a run, and "passes 1 and 2 of 4" for one in and one out.

    Where a run's blocks differ, it is "pass 2 then 3 of 4", or gives their range.
    """
    passes = [one for run in runs for one in run]
    if not passes or passes[0].total == 1:
        return ""
    numbers = [number for number, _ in groupby(one.number for one in passes)]
    if sum(map(bool, runs)) > 1:
        said = f"passes {either([*map(str, sorted(set(numbers)))], 'and')}"
    elif len(numbers) > 2:
        said = f"pass {min(numbers)}–{max(numbers)}"
    else:
        said = f"pass {' then '.join(map(str, numbers))}"
    return f"{said} of {passes[0].total}"
