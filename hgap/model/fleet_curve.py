"""The best plan found for each size of a fleet."""

from collections import Counter
from dataclasses import dataclass
from typing import Literal, NamedTuple

from hgap.model.instance import Instance
from hgap.model.plan import Plan

SizeMeasure = Literal["money", "longest", "priority"]
SIZE_MEASURES: tuple[SizeMeasure, ...] = ("money", "longest", "priority")


class SizePoint(NamedTuple):
    """One size. With neither a plan nor a reason, it has not been searched."""

    size: int
    plan: Plan | None = None
    """Valid on its own instance, whose vehicle counts add up to the size."""
    reason: str = ""
    """Why there is no plan."""
    proved: bool = False
    """That there is none. Otherwise none was found."""


@dataclass(frozen=True)
class FleetCurve:
    """No point's plan ranks below that of a smaller fleet, by `objective_value`."""

    instance: Instance
    """As it was when the question was put."""
    measure: SizeMeasure
    """What the searches put first. Without rates, "money" is the instance's cost."""
    today: int | None
    """The size of today's fleet, if that is known."""
    points: tuple[SizePoint, ...]
    """By rising size."""

    @property
    def plans(self) -> dict[int, Plan]:
        """By size, for the points that have one."""
        return {point.size: point.plan for point in self.points if point.plan}


def vehicles_out(plan: Plan) -> Counter[tuple[str, str]]:
    """By depot and type: the routes on that type's busiest day."""
    out = Counter[tuple[str, str]]()
    for (depot, name, _), routes in Counter(
        (r.depot, r.vehicle, r.day) for r in plan.routes
    ).items():
        out[depot, name] = max(out[depot, name], routes)
    return out
