"""What an experiment judges a plan by: the figure that its objective puts first."""

from typing import NamedTuple

from hgap.experiments.trials import Outcome
from hgap.model import Instance, Plan
from hgap.model.evaluation import Eval


class Aims(NamedTuple):
    """The figures of a plan that some objectives need beside its `Outcome`."""

    vehicles: int
    finished: dict[int, float]
    totals: Eval

    @classmethod
    def of(cls, plan: Plan) -> "Aims":
        return cls(plan.vehicles, plan.finished, plan.totals)


def first_aim(instance: Instance, outcome: Outcome, aims: Aims | None) -> float | None:
    """None if there is no plan, or if its `aims` are needed and no longer known."""
    match instance.fleet.objective:
        case "longest":
            return outcome.longest
        case "vehicles" if instance.fleet.week:
            return aims.vehicles if aims else None
        case "vehicles":
            return outcome.routes
        case "priority":
            return next(iter(aims.finished.values()), None) if aims else None
    return outcome.cost
