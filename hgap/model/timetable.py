"""When things happen on a route. Every route leaves at time 0."""

from __future__ import annotations

from collections.abc import Iterator
from typing import TYPE_CHECKING, NamedTuple

from hgap.text.numbers import readable
from hgap.text.times import DAY, clock_text, duration_text

if TYPE_CHECKING:
    from hgap.model.instance import Instance
    from hgap.model.plan import Plan


class Span(NamedTuple):
    """The time of one step."""

    wait: float
    """At the street's start, for its window to open."""
    start: float
    end: float


def services(plan: Plan) -> Iterator[tuple[int, int, float]]:
    """Each serving pass: the index of its route and of its street, and when it ends."""
    for index, (route, spans) in enumerate(zip(plan.routes, plan.timetables, strict=True)):
        for step, span in zip(route.steps, spans, strict=True):
            if step.action == "serve" and step.street is not None:
                yield index, step.street, span.end


def minds_time(instance: Instance) -> bool:
    """Whether some rule is about when a street is served."""
    fleet = instance.fleet
    return bool(instance.windows or fleet.start_time or fleet.objective == "priority")


def time_text(instance: Instance, time: float) -> str:
    """Spell a moment: "07:30" with a start time, "2 h 30 min" with speeds, and else as a cost."""
    if not instance.timed or instance.start is None:
        return span_text(instance, time)
    days = int(time // DAY)
    return clock_text(instance.start + time) + f" (+{days} d)" * (days > 0)


def span_text(instance: Instance, span: float) -> str:
    """Spell a length of time."""
    if instance.timed:
        return duration_text(span)
    if instance.shown_in_miles:
        return instance.spell_length(span)
    return f"{readable(round(span, 6))} {instance.length_unit}".rstrip()
