"""Whether a search first drives the quickest paths, before those that it would rather have."""

import math
from dataclasses import replace
from typing import NamedTuple

from hgap.model import Instance, Plan
from hgap.model.preferences import Preferences
from hgap.solver.encoding.breaks import has_time_limits
from hgap.solver.encoding.weights import has_quicker_paths, is_paired

LARGE_TASKS = 6000
"""From here, matrices with every turn in them take most of a search's time."""
_FURTHER_PASS = 0.25
"""A street's further passes add no row to those matrices, and so count for less than a task."""
SECONDS_A_TASK = 0.004
"""On a large network, less thread time than this does not repay those matrices."""
_MOST_FOR_TURNS = 1.05
CUT_SHORT = (
    "The routes keep to territories, but the search ended before it had smoothed their turns. "
    "Give it more time."
)


class Phases(NamedTuple):
    first: Preferences
    share: float = 1
    """Of the budget, for the first phase. The second has the preferences as they were given."""
    starts_afresh: bool = True
    """The second anneals from hot again, and the first's plan is only there to fall back on."""
    note: str = ""

    def is_half_done(self, rough: Plan, smooth: Plan) -> bool:
        """Turn penalties first send routes round the block, until the search has repaired that."""
        return not self.starts_afresh and smooth.cost > rough.cost * _MOST_FOR_TURNS


def note_on_vehicles(rough: Plan, smooth: Plan) -> str:
    """Going round the block takes time, which may cost a vehicle where the fewest are wanted."""
    if rough.instance.fleet.objective != "vehicles" or smooth.vehicles <= rough.vehicles:
        return ""
    return (
        f"To spare the drivers U-turns, the compact routes need {smooth.vehicles} vehicles. With "
        f"more U-turns, {rough.vehicles} would do: choose the cheapest style for that."
    )


def phases_of(
    instance: Instance, preferences: Preferences, time_limit: float | None, threads: int
) -> Phases:
    """A path that is cheaper or smoother may take longer, and so leave no plan in time."""
    direct = replace(preferences, smooth_turns=False)
    direct = replace(direct, quickest=is_paired(instance, direct) and has_quicker_paths(instance))
    objective, tasks = instance.fleet.objective, len(instance.tasks)
    if not preferences.smooth_turns:
        is_enough = not direct.quickest or objective in ("longest", "priority")
        return Phases(direct, 1 if is_enough else 0.3)
    streets = len(instance.tasks_by_item)
    if streets + _FURTHER_PASS * (tasks - streets) > LARGE_TASKS:
        needed = 10 * math.ceil(tasks * SECONDS_A_TASK / min(2, threads) / 10)
        if time_limit is None or time_limit >= needed:
            return Phases(direct, 0.4, starts_afresh=False)
        note = (
            "The routes keep to territories, but there was no time to smooth their turns. On a "
            f"network of this size, that needs a time limit of {needed} s or more."
        )
        return Phases(direct, note=note)
    is_timed = has_time_limits(instance) or objective == "priority"
    return Phases(direct, 0.3) if is_timed else Phases(preferences)
