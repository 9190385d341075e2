"""When a tidy search begins to penalty turns."""

import math
from typing import NamedTuple

from hgap.model import Instance, Plan

LARGE_TASKS = 6000
"""From here, tables with every turn in them take most of a search's time."""
SECONDS_A_TASK = 0.004
"""On a large network, less thread time than this does not repay those tables."""
_MOST_FOR_TURNS = 1.05
CUT_SHORT = (
    "The routes keep to territories, but the search ended before it had smoothed their turns. "
    "Give it more time."
)


class Staging(NamedTuple):
    unpriced: float = 0
    """The share of the budget that comes first, with no penalties on turns."""
    starts_afresh: bool = True
    """The rest anneals from hot again, and the first stage's plan is only there to fall back on."""
    note: str = ""

    def is_half_done(self, rough: Plan, smooth: Plan) -> bool:
        """Penalties on turns first send routes round the block, until the search repairs that."""
        return not self.starts_afresh and smooth.cost > rough.cost * _MOST_FOR_TURNS


def staging(instance: Instance, time_limit: float | None, threads: int) -> Staging:
    if (tasks := sum(instance.passes)) > LARGE_TASKS:
        needed = 10 * math.ceil(tasks * SECONDS_A_TASK / min(2, threads) / 10)
        if time_limit is None or time_limit >= needed:
            return Staging(0.4, starts_afresh=False)
        note = (
            "The routes keep to territories, but there was no time to smooth their turns. On a "
            f"network of this size, that needs a time limit of {needed} s or more."
        )
        return Staging(1, note=note)
    # Penalties on turns use up time that a route really has, so they might leave no plan.
    has_shifts = any(own.shift for own in instance.vehicle_types)
    is_timed = has_shifts or instance.windows or instance.fleet.objective == "priority"
    return Staging(0.3 if is_timed else 0)
