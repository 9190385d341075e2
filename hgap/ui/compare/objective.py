"""How a sweep and a what-if show the figure that the objective puts first."""

import streamlit as st

from hgap.experiments.study import Study
from hgap.model import Instance
from hgap.model.rules.priorities import priorities
from hgap.plotting.labels import cost_name


def objective_title(instance: Instance) -> str:
    match instance.fleet.objective:
        case "longest":
            return "Longest route"
        case "vehicles":
            return "Vehicles"
        case "priority":
            return priority_title(min(priorities(instance), default=1))
    return cost_name(instance)


def priority_title(priority: int) -> str:
    return f"Priority {priority} done after"


def objective_units(instance: Instance) -> Instance:
    """A network that spells the aim's figure, which for vehicles has no unit."""
    return Instance(()) if instance.fleet.objective == "vehicles" else instance


def say_if_figures_are_lost(study: Study) -> None:
    outcomes = enumerate(study.outcomes)
    if any(
        outcome and not outcome.error and study.value(index) is None for index, outcome in outcomes
    ):
        title = objective_title(study.trials[0].instance)
        st.info(f'The figure "{title}" was not kept when the server restarted. Start again for it.')
