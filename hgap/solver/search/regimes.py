"""How each kind of problem shares its budget between initial members and children."""

from typing import NamedTuple

import numpy as np

from hgap.solver.kernels.anneal import NO_MAKESPAN
from hgap.solver.kernels.rules import CAPACITY
from hgap.solver.search.annealer import Cooling, SearchSpace


class Regime(NamedTuple):
    member_cooling: Cooling = Cooling(1.2, 0.07)
    child_cooling: Cooling = Cooling(0.3, 0.04)
    member_share: float = 0.75
    """The share of the budget that goes into new members. The rest goes into children."""
    member_moves: int = 120_000
    """Moves for each task that suffice for ps members. With less, their count shrinks in
    proportion, since a few long anneals beat many short ones."""
    child_moves: int = 120_000
    """The same for ni iterations."""
    fewest_members: int = 2
    cut_shares: tuple[float, ...] = ()
    """If members should differ in their fleet mix: the share of the first plan's routes that each
    in turn starts with cut in two."""


USUAL = Regime()
PERIODIC = Regime(
    member_cooling=Cooling(0.45, 0.15),
    child_cooling=Cooling(0.15, 0.04),
    member_share=0.9,
    member_moves=3_000_000,
    child_moves=3_000_000,
    fewest_members=1,
)
"""Patterns of days set within a narrow range of temperatures, and so slowly that one long anneal
beats the best of several."""
FLEET_MIX = Regime(
    member_cooling=Cooling(2.2, 0.1),
    child_cooling=Cooling(0.7, 0.05),
    member_share=0.5,
    member_moves=60_000,
    child_moves=800_000,
    cut_shares=(0, 0.6, 0, 0.2),
)
"""A vehicle's fixed cost is several tasks' worth, so the mix of sizes sets early and by chance.
That takes more members, and children with the heat and the time to shed a route."""


def regime_of(space: SearchSpace) -> Regime:
    problem, rules = space.problem, space.rules
    if rules is None or not space.whole:
        return USUAL
    has_sizes = np.ptp(rules.traits[:, CAPACITY]) > 0
    if has_sizes and problem.service[problem.first_depot :].any() and space.floor == NO_MAKESPAN:
        return FLEET_MIX
    return PERIODIC if len(space.calendar.first_pattern) > 1 else USUAL
