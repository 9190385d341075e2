"""What an experiment judges a plan by: the figure that its objective puts first."""

from typing import NamedTuple

from hgap.experiments.trials import Outcome
from hgap.model import Instance, Plan
from hgap.model.evaluation import Eval


class PlanFigures(NamedTuple):
    """The figures of a plan that some objectives need beside its `Outcome`."""

    vehicles: int
    finished: dict[int, float]
    totals: Eval

    @classmethod
    def of(cls, plan: Plan) -> "PlanFigures":
        return cls(plan.vehicles, plan.finished, plan.totals)


def first_figure(instance: Instance, outcome: Outcome, figures: PlanFigures | None) -> float | None:
    """Give None if there is no plan, or if its `figures` are needed and no longer known."""
    if instance.fleet.best_effort:
        return outcome.undone
    match instance.fleet.objective:
        case "longest":
            return outcome.longest
        case "vehicles" if instance.fleet.week:
            return figures.vehicles if figures else None
        case "vehicles":
            return outcome.routes
        case "priority":
            return next(iter(figures.finished.values()), None) if figures else None
    return outcome.cost
