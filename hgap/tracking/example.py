"""A made-up shift, part of the way through a plan, for a user who has no log yet."""

import random
from collections.abc import Iterator, Sequence
from datetime import UTC, datetime

from hgap.model import Plan, Step
from hgap.model.costing import km_per_unit
from hgap.text.days import DAYS
from hgap.text.times import DAY
from hgap.text.units import SECONDS_PER_HOUR
from hgap.tracking.driven import Driven, Pass
from hgap.tracking.sources import Evidence

_A_MONDAY = datetime(2001, 1, 1, tzinfo=UTC).timestamp()
_START = 5 * SECONDS_PER_HOUR
_KM_PER_HOUR = 15
_GONE = 0.65
"""The share of the longest route's time that has passed."""
_LONGEST_SKIP, _SKIPPED = 6, 0.12
"""So many steps may come back to where they began, and this share of such are left out."""


def example_of(plan: Plan) -> Evidence:
    """Each driver has a pace of their own, and forgets some dead ends. A week has its first day."""
    instance, rng = plan.instance, random.Random(1)
    day = min((route.day for route in plan.routes), key=("", *DAYS).index)
    origin = _A_MONDAY + DAY * DAYS.index(day or DAYS[0])
    origin += _START if instance.start is None else instance.start
    indexes = [index for index, route in enumerate(plan.routes) if route.day == day]
    longest = max((spans[-1].end for i in indexes if (spans := plan.timetables[i])), default=0)
    seconds = 1.0 if instance.timed else km_per_unit(instance) / _KM_PER_HOUR * SECONDS_PER_HOUR
    seconds = seconds or 4 * SECONDS_PER_HOUR / (longest or 1)
    passes, routes = [], {}
    for index in indexes:
        route, name = plan.routes[index], f"Example {plan.numbers[index]}"
        routes[name], pace = plan.numbers[index], seconds * rng.uniform(0.9, 1.35)
        now = origin + seconds * instance.departure_of(route).time
        for number in _steps_made(route.steps, rng):
            step, figures = route.steps[number], plan.evals[index][number]
            start, now = now, now + pace * figures.duration
            if step.street is not None and now <= origin + _GONE * longest * seconds:
                made = Pass(name, step.street, step.forward, "deadhead", start, now)
                passes.append(made._replace(action="serve") if step.action == "serve" else made)
    return Evidence(Driven(tuple(passes), routes), is_example=True)


def _steps_made(steps: Sequence[Step], rng: random.Random) -> Iterator[int]:
    number = 0
    while number < len(steps):
        ahead = range(number, min(number + _LONGEST_SKIP, len(steps) - 1))
        back = next((n for n in ahead if steps[n].end == steps[number].start), None)
        if number and back is not None and rng.random() < _SKIPPED:
            number = back
        else:
            yield number
        number += 1
