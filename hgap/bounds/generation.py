"""Column generation at one node of the tree, with rounds of cuts."""

import math
from collections.abc import Callable, Iterator

import numpy as np

from hgap.bounds.ascent import ascend
from hgap.bounds.master import Master, Multipliers
from hgap.bounds.pricing import NEGLIGIBLE, Pricing
from hgap.bounds.relaxation import Cuts
from hgap.bounds.route_model import Route, RouteModel
from hgap.bounds.separation import Separator, Solution

SMOOTHING = (0.8, 0.4, 0.0)
"""The centre's weights in the multipliers that are priced, until one gives a route (Wentges)."""
TRUST = 0.3
"""Before those, a weight is tried that takes no multiplier further than this from the centre."""
QUICK_GAP = 5e-4
"""Pricing is heuristic until the bound seems this near to the master's objective."""
GAP = 1e-4
"""A node is solved once its bound is this near."""
FIRST_PRICES = 0.95
"""The share of the cuts' own prices to start from. With all of it, many links would be free."""


class Generation:
    """`bound` is what is proved of the deadhead's cost at the node, in the master's units.

    Its steps are iterators, which yield where the work may be put aside.
    """

    def __init__(
        self,
        model: RouteModel,
        master: Master,
        on_rise: Callable[[], None],
        over: Callable[[], bool],
    ) -> None:
        self._model, self._master, self._on_rise = model, master, on_rise
        self._pricing, self._separator = Pricing(model, over), Separator(model.relaxation, over)
        self._pool = model.relaxation.no_cuts
        self.bound, self._likely = 0.0, -math.inf
        self.centre = Multipliers(np.zeros(0), 0)
        """The multipliers that seem best so far."""

    def start(self, cuts: Cuts, prices: np.ndarray, bound: float) -> None:
        """Start at the root, from the solved program of cuts and the best bound so far."""
        master, relaxation = self._master, self._model.relaxation
        prices = FIRST_PRICES * prices / master.unit
        charges = (relaxation.cost / master.unit - prices @ cuts.streets)[relaxation.links]
        prizes, routes = ascend(self._model, self._pricing, np.maximum(charges, 0))
        self._pool = cuts
        master.add_cuts(cuts)
        master.add_routes(routes)
        self.move(bound / master.unit, master.multipliers_of(prizes, charges, cuts, prices))

    def move(self, bound: float, centre: Multipliers) -> None:
        """Go to a node, of which its parent proved this much."""
        self.bound, self.centre = bound, centre
        self._likely = centre.value + self._pricing.price(centre.costs, exact=False).likely_total

    def solve(self, rounds: int, enough: float) -> Iterator[None]:
        """Add routes, and up to so many rounds of cuts and memory. A bound of `enough` ends it."""
        yield from self._generate(enough)
        for _ in range(rounds):
            if self.bound >= enough or not self._tighten():
                return
            yield from self._generate(enough)

    def _tighten(self) -> bool:
        """Forbid the last solution, by cuts or by memory. Returns whether that could be done."""
        master, pool = self._master, self._pool
        deadhead, routes = master.deadhead, master.used_routes()
        cuts = pool.pick(np.flatnonzero(pool.streets @ deadhead < pool.least - 1e-3))
        if not len(cuts.least):
            cuts = self._separator.violated(Solution(deadhead), master.cuts)
            self._pool = pool.join(cuts)
        master.add_cuts(cuts)
        if len(tasks := self._pricing.memory.forbid_cycles(routes)):
            master.mend_repeats(tasks)
        master.solve()
        return bool(len(cuts.least) or len(tasks))

    def _generate(self, enough: float) -> Iterator[None]:
        master, exact = self._master, False
        while self.bound < enough:
            yield
            master.solve()
            if self._is_settled():
                return
            routes = []
            if not exact and self._likely < master.objective * (1 - QUICK_GAP):
                routes = self._new_routes(exact=False)
            if not routes:
                if not exact:
                    exact, self._likely = True, -math.inf
                routes = self._new_routes(exact=True)
            if not routes:
                return
            master.add_routes(routes)

    def _is_settled(self) -> bool:
        """The bound can rise to the master's objective at most, and is rounded up to the grain."""
        master = self._master
        most = master.objective * (1 - GAP) - NEGLIGIBLE
        return master.grains(most) <= master.grains(self.bound)

    def _new_routes(self, *, exact: bool) -> list[Route]:
        duals = self._master.multipliers()
        far = np.abs(duals.costs - self.centre.costs).max()
        cautious = [1 - TRUST / far] if (1 - SMOOTHING[0]) * far > TRUST else []
        for weight in [*cautious, *SMOOTHING]:
            routes = self._price(self.centre.blend(duals, weight), exact)
            routes = [route for route in routes if duals.costs[route.items].sum() < -NEGLIGIBLE]
            if self._is_settled():
                break
            if routes:
                return routes
        return []

    def _price(self, multipliers: Multipliers, exact: bool) -> list[Route]:
        priced = self._pricing.price(multipliers.costs, exact=exact)
        total = priced.least_total if exact else priced.likely_total
        if (likely := multipliers.value + total) > self._likely:
            self._likely, self.centre = likely, multipliers
        if (bound := multipliers.value + priced.least_total) > self.bound:
            self.bound = bound
            self._on_rise()
        return priced.routes
