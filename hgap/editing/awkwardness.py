"""How awkward it is for a driver to go on from one step into the next.

A *drive* is a step as one number, which is quick to look up: 2 * arc, plus 1 if it serves.
"""

import math
from functools import cache

from hgap.model import Instance, Move, Step
from hgap.model.caching import per_instance, per_network
from hgap.model.roads.geometry import has_coordinates, heading, leftward
from hgap.model.roads.profile import Profile

STILL = -1
"""In the place of a drive: before a trip's first step, and after its last."""
HAIRPIN_DEGREES = 145
_STRAIGHT_DEGREES = 45
# Each outweighs those below it. Between the last two, a run's end counts its street's passes.
_TURN_COST = 1e7
_U_TURN = 250
HAIRPIN = 100
SLIGHT = 1
"""For turning off, and for starting or ceasing to serve."""


def drive_of(step: Step | Move) -> int:
    """The number that stands for a step."""
    if step.street is None:
        return STILL
    return 4 * step.street + 2 * (not step.forward) + (step.action == "serve")


def move_of(drive: int) -> Move:
    """The step that a number stands for."""
    return Move("serve" if drive & 1 else "deadhead", drive >> 2, not drive & 2)


@per_network
def headings(instance: Instance) -> list[float]:
    """The degrees in which each arc sets off, or NaN where that is not known."""
    arcs = range(2 * len(instance.streets))
    if not has_coordinates(instance):
        return [math.nan] * len(arcs)
    known = (heading(instance, arc >> 1, not arc & 1) for arc in arcs)
    return [math.nan if degrees is None else degrees for degrees in known]


@per_instance
def has_several_passes(instance: Instance) -> bool:
    """Whether any street is served more than once on a visit."""
    return max(instance.passes, default=0) > 1


class Roads:
    """Which streets carry on from one another as one road."""

    def __init__(self, instance: Instance) -> None:
        self._streets, self._passes = instance.streets, instance.passes
        self._headings = headings(instance)

    def bend(self, came: int, goes: int) -> float:
        """The degrees of the turn between two arcs, to either side. It may be NaN."""
        return abs(leftward(self._headings[came ^ 1], self._headings[goes]))

    def carries_on(self, came: int, goes: int) -> bool:
        """By name, or else by going straight on, or else by having as many passes."""
        one, other, bend = self._streets[came >> 1], self._streets[goes >> 1], self.bend(came, goes)
        if one is other or bend > HAIRPIN_DEGREES:
            return False
        if one.name and other.name:
            return one.name == other.name
        if math.isnan(bend):
            return self._passes[came >> 1] == self._passes[goes >> 1]
        return bend <= _STRAIGHT_DEGREES


class Awkwardness(dict[tuple[int, int], float]):
    """By two drives in turn: 0 at best, and infinite for a turn that may not be newly made.

    With one pass a street, only U-turns and the rules' turn costs count.
    """

    def __init__(self, instance: Instance, profile: Profile) -> None:
        self._turning, self._profile, self._passes = instance.turning, profile, instance.passes
        self._roads = Roads(instance) if has_several_passes(instance) else None
        self.turn_costs: dict[tuple[int, int], float] = {}
        """Of the pairs that have been looked up, where there is any."""
        self.is_two_way = cache(self._is_two_way)

    def __missing__(self, drives: tuple[int, int]) -> float:
        before, after = drives
        came, goes, roads = before >> 1, after >> 1, self._roads
        amount: float = self._lanes(before) + self._lanes(after)
        if STILL not in drives:
            if came ^ 1 == goes:
                amount += _U_TURN
            elif roads:
                if amount and before & after & 1 and roads.carries_on(came, goes):
                    amount = 0
                bend = roads.bend(came, goes)
                if bend > _STRAIGHT_DEGREES:
                    amount += HAIRPIN if bend > HAIRPIN_DEGREES else SLIGHT
                if (before ^ after) & 1:
                    amount += SLIGHT
            if self._turning.junctions and (cost := self._turn_cost(came, goes)):
                self.turn_costs[drives] = cost
                amount += round(_TURN_COST * cost, 0)
        self[drives] = amount
        return amount

    def _is_two_way(self, drive: int) -> bool:
        """Whether it may be driven the other way, with no change in any cost or rule."""
        street, profile = self._turning.streets[drive >> 2], self._profile
        arc, back = drive >> 1, drive >> 1 ^ 1
        return (
            not street.one_way
            and street.cost_of(False) == street.cost
            and self._turning.junctions.isdisjoint((street.tail, street.head))
            and back not in profile.barred
            and (back in profile.for_access) == (arc in profile.for_access)
        )

    def _lanes(self, drive: int) -> int:
        """The passes of the street that it serves, if those are several."""
        passes = self._passes[drive >> 2] if drive & 1 and drive != STILL else 0
        return passes if passes > 1 else 0

    def _turn_cost(self, came: int, goes: int) -> float:
        turning = self._turning
        approach = turning.after(None, came)
        if approach.trail[-1] not in turning.junctions:
            return 0
        onward = turning.after(approach, goes).trail
        # What a turn into a listed manoeuvre costs depends on the steps that follow.
        if len(onward) > 2 or (self._profile.turns and self._profile.bans(approach, onward[-1])):
            return math.inf
        return turning.cost(approach, goes)
