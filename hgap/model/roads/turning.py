"""What each turn costs, and which are banned, by all of an instance's rules together.

An *arc* is a street in one direction: 2 * street, plus 1 from head to tail.
"""

from __future__ import annotations

from collections import defaultdict
from collections.abc import Iterable, Iterator
from functools import cached_property
from typing import TYPE_CHECKING, NamedTuple

from hgap.model.rules import RULES
from hgap.model.rules.rule import BANNED
from hgap.text.numbers import tidy

if TYPE_CHECKING:
    from hgap.model.instance import Instance


class Approach(NamedTuple):
    """How a vehicle comes to a junction."""

    arc: int
    trail: tuple[str, ...]
    """The junctions that it last passed, up to this one. Two, unless a rule looks further back."""

    def is_reversed_by(self, arc: int) -> bool:
        """Whether that arc is a U-turn. So is turning back on a loop, but not going round again."""
        return arc ^ 1 == self.arc


class Turning:
    """Leaving a depot or an unloading site is no turn, and so has no approach."""

    def __init__(self, instance: Instance) -> None:
        self.streets = instance.streets
        offered = ((rule, rule.turn_cost(instance, self)) for rule in RULES)
        self._prices = {rule: price for rule, price in offered if price}
        prices = self._prices.values()
        self._asked = [price.of for price in prices]
        self._in_the_road = [p.of for rule, p in self._prices.items() if rule.is_in_the_road]
        self._trails = {trail for price in prices for trail in price.trails}
        self._last_ways_on: tuple[Approach | None, list[int]] = None, []
        self.amounts = {amount for price in prices for amount in price.amounts} - {BANNED}
        """Every turn's cost is a sum of these."""
        self.has_bans = any(BANNED in price.amounts for price in prices)
        self.is_everywhere = any(price.junctions is None for price in prices)
        self.junctions = (
            set(instance.junctions)
            if self.is_everywhere
            else {junction for price in prices for junction in price.junctions or ()}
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
        for price in self._asked:
            cost += price(approach, arc)
        return tidy(cost) if 0 < cost < BANNED else cost

    def ban_on(self, approach: Approach, arc: int) -> str:
        """Why a turn is not allowed, in the words of the rule that bans it. Empty if none does."""
        bans = (rule.ban for rule, p in self._prices.items() if p.of(approach, arc) == BANNED)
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
                    and any(price(approach, arc) == BANNED for price in self._in_the_road)
                )
            ]
            self._last_ways_on = approach, ways
        return ways

    def along(self, arcs: Iterable[int | None]) -> Iterator[tuple[Approach | None, float]]:
        """For each arc of a route, the approach and the cost of the turn into it.

        None stands for an unloading. Where turns are free, no approach is given.
        """
        approach, junctions = None, self.junctions
        for arc in arcs:
            yield approach, self.cost(approach, arc) if approach and arc is not None else 0
            matters = junctions and arc is not None and self.ends(arc)[1] in junctions
            approach = self.after(approach, arc) if matters and arc is not None else None
