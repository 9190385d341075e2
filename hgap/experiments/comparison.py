"""Cases side by side: their figures for a run and a year, their differences, and the luck.

The page, the command and the report all read these from here. `comparing.py` makes the cases.
"""

from collections.abc import Iterator
from dataclasses import dataclass, field
from functools import cached_property
from typing import Literal, NamedTuple

from hgap.experiments.change_words import NO_CHANGE
from hgap.experiments.figures import (
    YEARLY,
    Figures,
    amount_text,
    figures_of,
    measures_of,
    with_yards,
)
from hgap.model import Instance, Plan
from hgap.model.scenario import DAYS_A_YEAR, Year
from hgap.planning.caveats import caveats, does_less
from hgap.plotting.measures import Measure
from hgap.text.numbers import readable, tidy, total
from hgap.text.phrases import count_text, either

Role = Literal["baseline", "afresh", "scenario"]
"""Today's routes, today's network planned afresh, or that network with changes."""
Yards = dict[tuple[str, str], float | None]
"""What each place costs a day, if that is known, by "depot" or "site" and its junction."""
UNSEARCHED = "Time ran out before a first plan could be improved. Allow each search more."
"""A case's note. A first plan is the same on every seed, so those then say nothing of luck."""


@dataclass(frozen=True, eq=False)
class Case:
    """One column of a comparison. With neither a plan nor an error, it is still to be planned."""

    name: str
    role: Role = "scenario"
    changes: tuple[str, ...] = ()
    """From today's network, a sentence each."""
    plan: Plan | None = None
    """The best of its seeds. All its figures are this plan's."""
    seed: int | None = None
    """That of the plan. None for routes as they were driven, in which there is no luck."""
    seeds: tuple[Figures, ...] = ()
    """The figures of each search that gave a plan, the kept one among them."""
    error: str = ""
    notes: tuple[str, ...] = ()
    source: str = ""
    """Where the plan is stored: a file, or "Run 12"."""

    @cached_property
    def figures(self) -> Figures:
        return figures_of(self.plan) if self.plan else {}

    @property
    def is_a_change(self) -> bool:
        return self.role == "scenario" and self.changes != (NO_CHANGE,)


class Difference(NamedTuple):
    """A case's figure less another's, so that a saving is below 0."""

    amount: float
    share: float | None
    """Of the other's figure, unless that is 0."""
    low: float | None = None
    high: float | None = None
    """The least and the most that it is, over every pair of their seeds. None with one seed."""

    @property
    def is_clear(self) -> bool | None:
        """Whether every pair of seeds agrees on its sign. None if that is not known."""
        if self.low is None or self.high is None:
            return None
        return self.low > 0 or self.high < 0


@dataclass(frozen=True)
class Comparison:
    """The first case is today. A figure is named by a `key`, the `field` of its measure."""

    cases: tuple[Case, ...]
    year: Year = field(default_factory=Year)
    time_limit: float | None = None
    """Of each search."""

    @property
    def today(self) -> Case:
        return self.cases[0]

    @property
    def afresh(self) -> Case:
        """Today's network planned afresh, which is `today` unless that has its own routes."""
        return next((case for case in self.cases if case.role == "afresh"), self.today)

    @property
    def planned(self) -> list[Case]:
        return [case for case in self.cases if case.plan]

    @property
    def instance(self) -> Instance:
        """That of the first case with a plan, whose units all figures are shown in."""
        return next(case.plan.instance for case in self.cases if case.plan)

    @cached_property
    def _measures(self) -> dict[str, Measure]:
        found: dict[str, Measure] = {}
        every = [measures_of(case.plan.instance) for case in self.cases if case.plan]
        for own in every:
            found |= {key: one for key, one in own.items() if key not in found}
        return {key: found[key] for key in [*max(every, key=len, default=()), *found]}

    @cached_property
    def measures(self) -> tuple[Measure, ...]:
        """The rows of a table: each figure that some case has, and that no other row repeats."""

        def column(key: str) -> list[float | None]:
            return [self.figure(case, key) for case in self.planned]

        idle = {key for key in self._measures if set(column(key)) == {None}}
        if not any(column("yard_money")):
            idle |= {"route_money", "yard_money"}
        if column("vehicles") == column("routes"):
            idle.add("routes")
        if self._cost_is_another:
            idle.add("cost")
        return tuple(one for key, one in self._measures.items() if key not in idle)

    @property
    def _cost_is_another(self) -> bool:
        cost = self._measures.get("cost")
        return bool(cost) and any(
            all(self.figure(c, "cost") in (None, self.figure(c, key)) for c in self.planned)
            for key in ("money", "duration", "distance")
        )

    @property
    def yearly_measures(self) -> tuple[Measure, ...]:
        return tuple(one for one in self.measures if self.year.runs and one.field in YEARLY)

    @cached_property
    def headline(self) -> Measure:
        """What the cases are judged by: what today's objective puts first, or else the money.

        It is a figure that every case with a plan has, in the same unit.
        """
        fleet = self.instance.fleet
        first = {
            "priority": next((key for key in self._measures if key.startswith("priority")), ""),
            "total": "",
        }.get(fleet.objective, fleet.objective)
        leaves = any(self.figure(case, "undone") for case in self.planned)
        same = {"time": "duration"}.get(self.instance.minimised, "distance")
        keys = "undone" if leaves else "", first, "money", "cost", same, "distance"
        return next(
            one
            for key in keys
            for one in self.measures
            if one.field == key and all(self.figure(c, key) is not None for c in self.planned)
        )

    @cached_property
    def bottom_line(self) -> str:
        """The key of a figure that adds up over a year: the money, or else hours or distance."""
        keys = "money", "duration" if self.instance.minimised == "time" else "distance", "distance"
        return next(k for k in keys if all(self.figure(c, k) is not None for c in self.planned))

    def figure(self, case: Case, key: str, *, yearly: bool = False) -> float | None:
        """None if it is not known, or is in another unit than today's."""
        return self._read(case, case.figures, key, yearly)

    def figures(self, case: Case, seed: Figures | None = None, *, yearly: bool = False) -> Figures:
        """All that are known of its plan, or of one of its `seeds`."""
        found = {key: self._read(case, seed or case.figures, key, yearly) for key in self._measures}
        return {key: amount for key, amount in found.items() if amount is not None}

    def _read(self, case: Case, figures: Figures, key: str, yearly: bool) -> float | None:
        if case.plan is None or key not in self._measures:
            return None
        instance, shown = case.plan.instance, self._measures[key]
        if key == "undone" and not instance.fleet.best_effort:
            return None if yearly else 0
        own = measures_of(instance).get(key)
        if not own or (own.title, own.unit) != (shown.title, shown.unit):
            return None
        if yearly and not self.year.runs:
            return None
        each_day = total(cost or 0 for cost in self.yards(case).values())
        return with_yards(figures, instance, each_day, self.year if yearly else None).get(key)

    def yards(self, case: Case) -> Yards:
        """A cost that only one case was given holds in all, or it would count against that one."""
        if case.plan is None:
            return {}
        instance, costs = case.plan.instance, dict[tuple[str, str], float]()
        for fleet in (one.plan.instance.fleet for one in (*self.cases[::-1], case) if one.plan):
            rows = (row for row in fleet.candidates if row.cost_per_day is not None)
            costs |= {(fleet.open_as, row.site): row.cost_per_day or 0 for row in rows}
        places = [("depot", at) for at in instance.depots] + [("site", at) for at in instance.sites]
        return {place: costs.get(place) for place in places}

    def difference(
        self, case: Case, key: str, *, yearly: bool = False, against: Case | None = None
    ) -> Difference | None:
        """From today, or from another case. None if either lacks the figure."""
        other = against or self.today
        ours, theirs = (self.figure(one, key, yearly=yearly) for one in (case, other))
        if ours is None or theirs is None or case is other:
            return None
        amount = _less(ours, theirs)
        found = Difference(amount, amount / theirs if theirs else None)
        these, those = (self._over_seeds(one, key, yearly) for one in (case, other))
        if not (these and those):
            return found
        if other is self.afresh and case.role == "scenario" and not case.is_a_change:
            # They are searches of one network, however far apart they fell.
            these = those = these + those
        return found._replace(low=_less(min(these), max(those)), high=_less(max(these), min(those)))

    def _over_seeds(self, case: Case, key: str, yearly: bool) -> list[float]:
        """Empty if they say nothing of luck."""
        if UNSEARCHED in case.notes:
            return []
        is_fixed = case.seed is None
        every = (case.figures,) if is_fixed else (*case.seeds, case.figures)
        found = [self._read(case, figures, key, yearly) for figures in every]
        known = [value for value in found if value is not None]
        return known if len(known) == len(found) and (is_fixed or case.seeds[1:]) else []

    def text(self, key: str, amount: float | None) -> str:
        """Format a figure. One that is not known is empty."""
        return "" if amount is None else amount_text(self.instance, self._measures[key], amount)

    def change_text(self, key: str, amount: float) -> str:
        """Give "£120.00 less", "2 fewer", "14 min sooner" or "the same"."""
        less, more = {"longest": ("shorter", "longer")}.get(key, ("less", "more"))
        less = "fewer" if key in ("routes", "vehicles") else less
        less, more = ("sooner", "later") if key.startswith("priority") else (less, more)
        said = f"{self.text(key, abs(amount))} {less if amount < 0 else more}"
        return said if amount else "the same"

    def verdict(self, case: Case, key: str = "", *, against: Case | None = None) -> str:
        """Give "Money: £3,120.00 less a year (4.2%).", by default for the headline figure."""
        key, other = key or self.headline.field, against or self.today
        yearly = self.is_yearly(key)
        if (found := self.difference(case, key, yearly=yearly, against=other)) is None:
            return ""
        title = self._measures[key].title.removesuffix(" after")
        period = f" {self.period(yearly)}" if found.amount and key in YEARLY else ""
        share = f" ({abs(found.share):.1%})" if found.share and key != "undone" else ""
        if key == "undone" and found.amount:
            then, now = (self.text(key, self.figure(one, key)) for one in (other, case))
            share = f" of the work ({now}, against {then})"
        said = f"{title}: {self.change_text(key, found.amount)}{period}{share}."
        is_hollow = found.amount < 0 and key != "undone" and self.does_less(case, against=other)
        return f"{said} It does less of the work, so that is no saving." if is_hollow else said

    def luck(self, case: Case, key: str = "", *, against: Case | None = None) -> str:
        """How much of the difference in `verdict` could be the luck of the search."""
        key, other = key or self.headline.field, against or self.today
        found = self.difference(case, key, yearly=self.is_yearly(key), against=other)
        if found is None:
            return ""
        if found.low is None or found.high is None:
            return "How much of that is luck is not known: that takes several searches of each."
        counts = sorted({len(one.seeds) for one in (case, other) if one.seed is not None})
        who = "It was" if other.seed is None else "Each was"
        opening = f"{who} planned {either([str(n) for n in counts or [1]])} times."
        ends = sorted((found.low, found.high), reverse=found.high <= 0)
        low, high = (self.change_text(key, end) for end in ends)
        if low == high:
            return f"{opening} Whichever plans are compared, that does not change."
        said = f"{opening} Whichever plans are compared, it is between {low} and {high}"
        if not found.is_clear:
            return f"{said}, so the difference could be luck."
        if counts[0] == 2:
            return f"{said}. Two searches are too few to rule out luck."
        return f"{said}, so the difference is more than the luck that was seen."

    def is_yearly(self, key: str) -> bool:
        return bool(self.year.runs) and key in YEARLY

    def period(self, yearly: bool = False) -> str:
        """Give "a year", "a week" or "a run"."""
        return "a year" if yearly else "a week" if self.instance.fleet.week else "a run"

    def does_less(self, case: Case, *, against: Case | None = None) -> bool:
        """Whether it skips or leaves work that today does, so that being cheaper is no saving."""
        other = (against or self.today).plan
        return bool(case.plan and other and does_less(other, case.plan))

    def caveats(self, case: Case) -> list[str]:
        """Why a case and today are not like for like."""
        today = self.today
        if case is today or case.plan is None or today.plan is None:
            return []
        hurried = [UNSEARCHED] if UNSEARCHED in (*today.notes, *case.notes) else []
        return [*hurried, *caveats(today.plan, case.plan), *self._gaps(case, case.plan.instance)]

    def _gaps(self, case: Case, instance: Instance) -> Iterator[str]:
        if unlike := [
            one.title.lower().removesuffix(" after")
            for one in self.measures
            if one.field in case.figures and self.figure(case, one.field) is None
        ]:
            yield f"Its {either(unlike, 'and')} cannot be compared, being in another unit."
        if not instance.has_rates:
            return
        run, year = (self.difference(case, "money", yearly=yearly) for yearly in (False, True))
        if run and year and run.amount * year.amount < 0:
            yield (
                f"A year costs {'more' if year.amount > 0 else 'less'} though {self.period()} does "
                f"not, since a yard is paid for on {readable(self.year.yard_days)} days a year."
            )
        ours, theirs = self.yards(case), self.yards(self.today)
        fleet = instance.fleet
        own: Yards = {(fleet.open_as, row.site): row.cost_per_day for row in fleet.candidates}
        if any(own.get(place) not in (None, theirs[place]) for place in theirs.keys() - ours):
            yield "Its cost for a place that it closes is not used, since an earlier case has one."
        if _lack_a_cost(ours, theirs):
            yield "The money leaves out what the new place costs, since no cost was given for it."
        if _lack_a_cost(theirs, ours):
            yield "The money leaves out what closing a place saves, since no cost was given for it."

    @property
    def proposal(self) -> Case | None:
        """The best scenario by the headline and then the bottom line, or else the new routes.

        One that does all of today's work comes before one that does less.
        """

        def rank(case: Case) -> tuple[float, ...]:
            keys = self.headline.field, self.bottom_line
            values = (self.figure(case, key, yearly=self.is_yearly(key)) or 0 for key in keys)
            return not case.is_a_change, case.role != "afresh", self.does_less(case), *values

        return min((c for c in self.planned if c is not self.today), key=rank, default=None)

    @property
    def question(self) -> str:
        """What was asked, for someone who was not there."""
        names = [f'"{case.name}"' for case in self.cases if case.role == "scenario"]
        if self.today.role == "baseline":
            more = f", and what would {either(names, most=9)} change beyond that" if names else ""
            return f"What would new routes save against today's{more}?"
        if not names:
            return "What does today's work take?"
        return f"What would {either(names, most=9)} change, against today?"

    @property
    def assumptions(self) -> list[str]:
        """Those of the comparison itself. The rates and the rules are each plan's own."""
        said, runs = [], self.year.runs
        if runs and self.planned:
            noun = "week" if self.instance.fleet.week else "run"
            said.append(f"A year is {readable(runs)} {noun}{'' if runs == 1 else 's'} of the plan.")
        if any(self.figure(case, "yard_money") for case in self.planned):
            each = "A week carries a yard's cost for each working day"
            each = each if self.instance.fleet.week else "A run carries one day's cost of each yard"
            days = (
                f", and a year {readable(self.year.yard_days)} days, whether trucks go out or not"
            )
            said.append(f"{each}{days if runs else ''}.")
            if runs and self.year.yard_days < DAYS_A_YEAR:
                said.append(
                    f"A yard's cost that was given for a year is spread over {DAYS_A_YEAR} days, "
                    f"so only {self.year.yard_days / DAYS_A_YEAR:.0%} of it would be counted."
                )
        if seeds := max((len(c.seeds) for c in self.planned if c.seed is not None), default=0):
            often = "once" if seeds == 1 else count_text(seeds, "time")
            limit = f" for {readable(self.time_limit)} s" if self.time_limit else ""
            kept = ", and its best plan was kept" if seeds > 1 else ""
            said.append(f"Each case was searched {often}{limit}, with the same effort{kept}.")
        if self.today.role == "afresh":
            said.append(
                "Today is today's depots, fleet and rules with routes planned afresh, and not the "
                "routes that are driven now."
            )
        return said


def _lack_a_cost(yards: Yards, others: Yards) -> bool:
    """Whether some place that the others lack has no cost. A depot may be a site as well."""
    costed = {junction for (_, junction), cost in yards.items() if cost is not None}
    return bool({junction for _, junction in yards} - costed - {junction for _, junction in others})


def _less(amount: float, other: float) -> float:
    return tidy(round(amount - other, 6))
