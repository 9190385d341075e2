"""Points as a driver meets them: on the way along a street, or at a halt."""

import math
from collections.abc import Iterator, Sequence
from itertools import groupby, pairwise
from typing import NamedTuple

from hgap.io.export.kerbside import Kerb, as_driven
from hgap.model import Instance, Point, Route, Step
from hgap.model.formatting import formats_of
from hgap.model.roads.geometry import length, street_points
from hgap.model.roads.stop import Stop
from hgap.model.route import Span
from hgap.model.tasks import Window
from hgap.text.formats import Formats


class Visit(NamedTuple):
    point: int
    step: int
    """Both are indexes."""
    title: str
    note: str
    hours: str
    """With its priority: "P1, wait until 06:30, by 07:00"."""
    kerb: Kerb = Kerb()
    street_step: int | None = None
    """The step along which the vehicle meets it. None where it stands at a junction."""
    share: float = 0
    """How much of that step comes before it."""

    @property
    def side(self) -> str:
        side, is_far = self.kerb
        return side and f"on the {side}{' (the far kerb)' if is_far else ''}"

    @property
    def details(self) -> str:
        """All but its name."""
        said = ", ".join(filter(None, (self.side, self.hours)))
        return " · ".join(filter(None, (said, self.note)))


def visits_of(instance: Instance, route: Route, spans: Sequence[Span]) -> dict[int, Visit]:
    """By step. A point on a street is met on the way, unless the route halts before the visit."""
    formats, visits, driven = formats_of(instance), {}, None
    for number, step in enumerate(route.steps if instance.points else ()):
        if step.point is None:
            driven = None if step.street is None else number
            continue
        street, point = instance.placed_points[step.point]
        window = instance.windows.get(len(instance.streets) + step.point)
        said = hours_said(formats, window, waits=bool(spans[number].wait))
        hours = ", ".join(priority_said(point.priority) + said)
        visits[number] = visit = Visit(step.point, number, point.title, point.note, hours)
        if driven is None or point.at or route.steps[driven].street != street:
            driven = None
            continue
        forward = route.steps[driven].forward
        visits[number] = visit._replace(
            kerb=as_driven(instance, point.side, forward),
            street_step=driven,
            share=point.passed_at(forward),
        )
    return visits


def as_met(instance: Instance, visits: Sequence[Visit]) -> Iterator[Visit]:
    """In the order along each street, unless the plan waits or hurries for one of them."""
    for _, together in groupby(visits, lambda visit: visit.street_step):
        some = list(together)
        has_hours = any(len(instance.streets) + v.point in instance.windows for v in some)
        yield from some if has_hours else sorted(some, key=lambda visit: visit.share)


def priority_said(priority: int | None) -> list[str]:
    return [] if priority is None else [f"P{priority}"]


def hours_said(formats: Formats, window: Window | None, *, waits: bool) -> list[str]:
    earliest, latest = window or (0, math.inf)
    said = [f"{'wait until' if waits else 'from'} {formats.moment(earliest)}"] if earliest else []
    return said + ([f"by {formats.moment(latest)}"] if latest < math.inf else [])


def is_pause(step: Step) -> bool:
    """Whether the vehicle goes on as it came, so that its next turn is still a turn."""
    return step.action in ("break", "visit")


def position_of(instance: Instance, street: int, stop: Stop) -> Point | None:
    """Its own, or else that of its junction or of its place along its street, if known."""
    if stop.position or street < 0:
        return stop.position or instance.coordinates.get(stop.at)
    ends = instance.streets[street].tail, instance.streets[street].head
    if not all(end in instance.coordinates for end in ends):
        return None
    x, y = part_way(street_points(instance, street), stop.along, geographic=instance.geographic)
    return round(x, 7), round(y, 7)


def part_way(line: Sequence[Point], share: float, *, geographic: bool = False) -> Point:
    """The place at some share of a line's length."""
    left = share * length(line, geographic)
    for start, end in pairwise(line):
        if (piece := length((start, end), geographic)) and left <= piece:
            part = left / piece
            return start[0] + part * (end[0] - start[0]), start[1] + part * (end[1] - start[1])
        left -= piece
    return line[-1]
