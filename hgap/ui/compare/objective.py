"""How a sweep shows the figure that the objective puts first."""

import streamlit as st

from hgap.experiments.study import Study
from hgap.model import Instance
from hgap.model.formatting import formats_of
from hgap.model.rules.priorities import priorities
from hgap.plotting.measures import cost_measure
from hgap.text.formats import ShownUnit


def objective_title(instance: Instance) -> str:
    if instance.fleet.best_effort:
        return "Value left undone"
    match instance.fleet.objective:
        case "longest":
            return "Longest route"
        case "vehicles":
            return "Vehicles"
        case "priority":
            return priority_title(min(priorities(instance), default=1))
    return cost_measure(instance).title


def priority_title(priority: int) -> str:
    return f"Priority {priority} done after"


def objective_unit(instance: Instance) -> ShownUnit:
    """The unit that the objective's figure is shown in."""
    if instance.fleet.best_effort:
        return ShownUnit(1, "%")
    match instance.fleet.objective:
        case "longest" | "priority":
            return formats_of(instance).duration_unit
        case "vehicles":
            return ShownUnit(1, "")
    return formats_of(instance).cost_unit


def say_if_figures_are_lost(study: Study) -> None:
    outcomes = enumerate(study.outcomes)
    if any(
        outcome and not outcome.error and study.value(index) is None for index, outcome in outcomes
    ):
        title = objective_title(study.trials[0].instance)
        st.info(f'The figure "{title}" was not kept when the server restarted. Start again for it.')
