"""When a tidy search begins to price turns."""

import math
from typing import NamedTuple

from hgap.model import Instance

LARGE_TASKS = 6000
"""From here, tables with every turn in them take most of a search's time."""
SECONDS_A_TASK = 0.004
"""On a large network, less thread time than this does not repay those tables."""


class Staging(NamedTuple):
    unpriced: float = 0
    """The share of the budget that comes first, with no prices on turns."""
    starts_afresh: bool = True
    """The rest anneals from hot again, and the first stage's plan is only there to fall back on."""
    note: str = ""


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
    # Prices on turns use up time that a route really has, so they might leave no plan.
    has_shifts = any(own.shift for own in instance.vehicle_types)
    is_timed = has_shifts or instance.windows or instance.fleet.objective == "priority"
    return Staging(0.3 if is_timed else 0)
