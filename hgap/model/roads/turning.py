"""What each turn costs, and which are banned, by all of an instance's rules together.

An *arc* is a street in one direction: 2 * street, plus 1 from head to tail.
"""

from __future__ import annotations

from collections import defaultdict
from collections.abc import Callable, Collection, Iterable, Iterator, Sequence
from functools import cached_property
from typing import NamedTuple

from hgap.model.roads.street import Street
from hgap.model.roads.turn import BANNED
from hgap.model.route import STANDING
from hgap.text.numbers import tidy


class Approach(NamedTuple):
    """How a vehicle comes to a junction."""

    arc: int
    trail: tuple[str, ...]
    """The junctions that it last passed, up to this one. Two, unless a rule looks further back."""

    def is_reversed_by(self, arc: int) -> bool:
        """Whether that arc is a U-turn. So is turning back on a loop, but not going round again."""
        return arc ^ 1 == self.arc


class TurnCost(NamedTuple):
    """What a rule asks for going on from one street into the next."""

    of: Callable[[Approach, int], float]
    """From the approach and the arc taken. `BANNED` forbids the turn."""
    amounts: Collection[float]
    """Every cost that it can ask, but 0."""
    junctions: Collection[str] | None = None
    """Where it may ask one. None is everywhere."""
    trails: Collection[tuple[str, ...]] = ()
    """Runs of three junctions or more that it needs a route to remember."""
    ban: str = ""
    """What a turn that it bans is or does: "passes a barrier"."""
    is_in_the_road: bool = False
    """Its bans are facts of the network, on which other rules' costs depend."""


class Turning:
    """Leaving a depot or an unloading site is no turn, and so has no approach."""

    def __init__(
        self,
        streets: Sequence[Street],
        junctions: Collection[str],
        costs_of: Callable[[Turning], Iterable[TurnCost | None]],
    ) -> None:
        """`costs_of` gives each rule's costs, which may ask this object about the road."""
        self.streets = streets
        self._costs = costs = [cost for cost in costs_of(self) if cost]
        self._asked = [cost.of for cost in costs]
        self._in_the_road = [cost.of for cost in costs if cost.is_in_the_road]
        self._trails = {trail for cost in costs for trail in cost.trails}
        self._last_ways_on: tuple[Approach | None, list[int]] = None, []
        self.amounts = {amount for cost in costs for amount in cost.amounts} - {BANNED}
        """Every turn's cost is a sum of these."""
        self.has_bans = any(BANNED in cost.amounts for cost in costs)
        self.is_everywhere = any(cost.junctions is None for cost in costs)
        self.junctions = (
            set(junctions)
            if self.is_everywhere
            else {junction for cost in costs for junction in cost.junctions or ()}
        )
        """Those at which it matters how a vehicle came."""
        self.memory = max(map(len, self._trails), default=2)
        """No turn depends on more steps than this."""

    def ends(self, arc: int) -> tuple[str, str]:
        street = self.streets[arc >> 1]
        return (street.head, street.tail) if arc & 1 else (street.tail, street.head)

    @cached_property
    def exits(self) -> dict[str, list[int]]:
        """The arcs that may be driven from each junction."""
        exits = defaultdict(list)
        for index, street in enumerate(self.streets):
            if street.allows(True):
                exits[street.tail].append(2 * index)
            if street.allows(False):
                exits[street.head].append(2 * index + 1)
        return dict(exits)

    def after(self, approach: Approach | None, arc: int) -> Approach:
        """How a vehicle comes to the end of an arc."""
        ends = self.ends(arc)
        if approach and self._trails:
            trail = (*approach.trail, ends[1])
            for start in range(len(trail) - 2):
                if trail[start:] in self._trails:
                    return Approach(arc, trail[start:])
        return Approach(arc, ends)

    def cost(self, approach: Approach, arc: int) -> float:
        """What it costs to go on along an arc, which is `BANNED` if that is not allowed."""
        cost = 0.0
        for cost_of in self._asked:
            cost += cost_of(approach, arc)
        return tidy(cost) if 0 < cost < BANNED else cost

    def ban_on(self, approach: Approach, arc: int) -> str:
        """Why a turn is not allowed, in the words of the rule that bans it. Empty if none does."""
        bans = (cost.ban for cost in self._costs if cost.of(approach, arc) == BANNED)
        return next(bans, "")

    def ways_on(self, approach: Approach) -> list[int]:
        """The arcs that the road lets a vehicle take next, other than a U-turn."""
        last, ways = self._last_ways_on
        if last != approach:
            ways = [
                arc
                for arc in self.exits.get(approach.trail[-1], ())
                if not approach.is_reversed_by(arc)
                and not (
                    self._in_the_road
                    and any(cost_of(approach, arc) == BANNED for cost_of in self._in_the_road)
                )
            ]
            self._last_ways_on = approach, ways
        return ways

    def along(
        self, arcs: Iterable[int | None], came: int | None = None
    ) -> Iterator[tuple[Approach | None, float]]:
        """For each arc of a route, the approach and the cost of the turn into it.

        The arcs are those of `arcs_along`. Where turns are free, no approach is given. `came` is
        the arc before the first.
        """
        approach, junctions = None, self.junctions
        if came is not None and self.ends(came)[1] in junctions:
            approach = self.after(None, came)
        for arc in arcs:
            if arc == STANDING:
                yield None, 0
                continue
            yield approach, self.cost(approach, arc) if approach and arc is not None else 0
            matters = junctions and arc is not None and self.ends(arc)[1] in junctions
            approach = self.after(approach, arc) if matters and arc is not None else None
