"""What a report is about, and its figures as they are printed."""

from collections.abc import Mapping
from dataclasses import dataclass, field
from decimal import ROUND_HALF_UP
from functools import cached_property
from itertools import product
from typing import NamedTuple

from hgap.experiments.comparison import Case, Comparison, Difference
from hgap.experiments.figures import YEARLY
from hgap.model import InputError, Instance
from hgap.model.fleet_curve import FleetCurve
from hgap.model.formatting import formats_of
from hgap.model.place_titles import place_title
from hgap.text.formats import Formats, ShownUnit
from hgap.text.numbers import decimal

LONGEST_QUESTION = 240
PARTS = {"route_money": "money", "yard_money": "money", "deadhead": "distance"}
"""The figures that are part of another."""
MINUTES = ShownUnit(60, "minutes")
_UNIT_WORDS = {"h": "hours", "mi": "miles", "l": "litres", "gal": "US gallons", "": "units"}
_COUNTS = ("routes", "vehicles")


class Row(NamedTuple):
    """A figure, in words for someone who plans no routes."""

    key: str
    title: str
    unit: ShownUnit


@dataclass(frozen=True)
class Report(Comparison):
    """A comparison with a proposal. Its figures are the same, and are rounded only in print."""

    chosen: Case | None = None
    """The proposal. None if today is the only case."""
    asked: str = ""
    """The user's question, if any."""
    curve: FleetCurve | None = None
    curve_sources: Mapping[int, str] = field(default_factory=dict)
    """Where the plan of each size is stored."""

    @classmethod
    def of(
        cls,
        comparison: Comparison,
        proposal: Case | None = None,
        question: str = "",
        curve: FleetCurve | None = None,
        curve_sources: Mapping[int, str] | None = None,
    ) -> "Report":
        """By default the proposal is the best case."""
        if not comparison.planned:
            raise InputError("No case has a plan, so there is nothing to report.")
        cases, year = comparison.cases, comparison.year
        proposal = proposal or comparison.proposal or next(iter(cases[1:]), None)
        asked = checked_question(question)
        curve = curve if curve and curve.plans else None
        return cls(cases, year, comparison.time_limit, proposal, asked, curve, curve_sources or {})

    @property
    def worded(self) -> str:
        """The question that the proposal answers."""
        if self.chosen is None:
            return "What does today’s work take?"
        return f"What would {self.subject} save or cost, against today?"

    @property
    def subject(self) -> str:
        """All that sets the proposal apart from today."""
        if self.chosen is None or self.chosen.role == "afresh":
            return "new routes"
        return f"{'new routes and ' if self.today.role == 'baseline' else ''}“{self.chosen.name}”"

    @property
    def question(self) -> str:
        return self.asked or self.worded

    @property
    def formats(self) -> Formats:
        return formats_of(self.instance)

    @property
    def pair(self) -> list[Case]:
        """Today and the proposal, as far as they have plans."""
        return [case for case in (self.today, self.chosen) if case and case.plan]

    def place(self, instance: Instance, junction: str, role: str = "depot") -> str:
        """A place keeps today's title, though a namesake may open or close."""
        today = self.instance
        is_old = junction in (*today.depots, *today.sites)
        return place_title(today if is_old else instance, junction, role)

    @property
    def is_split(self) -> bool:
        """Whether it is known what new routes give, and what the proposal gives beyond them."""
        steps = {self.today, self.afresh, self.chosen}
        return len(steps) == 3 and all(case and case.plan for case in steps)

    @property
    def run(self) -> str:
        return "week" if self.instance.fleet.week else "run"

    @cached_property
    def lead(self) -> str:
        """The key of the figure that answers the question.

        It is the headline, but hours say more than working time, and a tie passes to the next.
        """
        first = self.headline
        if first.field in YEARLY or first.title == "Cost":
            return first.field
        gap = self.chosen and self.difference(self.chosen, first.field)
        if first.field != "cost" and gap and gap.amount:
            return first.field
        return self.bottom_line

    @property
    def lead_title(self) -> str:
        return next(row.title for row in self.rows if row.key == self.lead)

    @cached_property
    def rows(self) -> list[Row]:
        keys, is_week = [one.field for one in self.measures], self.run == "week"
        hidden = {"cost"} - {self.lead}
        if not any(self.figure(case, "undone") for case in self.planned):
            hidden.add("undone")
        totals = [case.plan.totals for case in self.cases if case.plan]
        pauses = {"waits": any(t.wait for t in totals), "breaks": any(t.rest for t in totals)}
        without = " and ".join(word for word, is_there in pauses.items() if is_there)
        titles = {
            "longest": f"Longest route, without {without}" if without else "Longest route",
            "money": "Cost in all" if "yard_money" in keys else "Cost",
            "route_money": "vehicles and crews",
            "yard_money": "depots and sites" if "money" in keys else "Cost of depots and sites",
            "duration": "Vehicle time",
            "distance": "Distance driven",
            "deadhead": f"of which not {self.formats.words.serving}",
            "cost": "Distance or time, with extras",
            "vehicles": "Vehicles on the busiest day" if is_week else "Routes, one vehicle each",
            "undone": "Work left undone",
        }
        return [
            Row(one.field, titles.get(one.field, one.title), self.unit(one.field))
            for one in self.measures
            if one.field not in hidden
        ]

    def unit(self, key: str) -> ShownUnit:
        unit = self._measures[key].unit
        if unit.symbol == "h" and (key == "longest" or key.startswith("priority")):
            return MINUTES
        if PARTS.get(key, key) == "money" or key in _COUNTS:
            return unit
        return unit._replace(symbol=_UNIT_WORDS.get(unit.symbol, unit.symbol))

    def places(self, key: str, yearly: bool = False) -> int:
        """The decimals of a figure, which are those of every case."""
        return self._places[key, yearly]

    @cached_property
    def _places(self) -> dict[tuple[str, bool], int]:
        pairs = product(self._measures, (False, True))
        return {(key, yearly): self._places_needed(key, yearly) for key, yearly in pairs}

    def _places_needed(self, key: str, yearly: bool) -> int:
        unit, whole = self.unit(key), PARTS.get(key, key)
        if unit == MINUTES or key in _COUNTS:
            return 0
        amounts = [self.figure(c, k, yearly=yearly) or 0 for c in self.cases for k in {key, whole}]
        most = max(amounts) / unit.size
        is_whole = unit.symbol == _UNIT_WORDS[""] and not any(amount % 1 for amount in amounts)
        if is_whole or (yearly and most >= 100):
            return 0
        # Two decimals of a small figure would bend its percentages.
        is_blunt = any(round(amount / unit.size, 2) != amount / unit.size for amount in amounts)
        return 4 if is_blunt and most < (0.1 if whole == "money" else 1) else 2

    def difference(
        self, case: Case, key: str, *, yearly: bool = False, against: Case | None = None
    ) -> Difference | None:
        """One that is too small to print is none."""
        found = super().difference(case, key, yearly=yearly, against=against)
        is_nil = found and not self.shown(key, found.amount, yearly)
        return found._replace(amount=0, share=0) if found and is_nil else found

    def shown(self, key: str, amount: float, yearly: bool = False) -> float:
        """A stored amount as the number that is printed."""
        return half_up(amount / self.unit(key).size, self.places(key, yearly))

    def cell(self, key: str, amount: float, yearly: bool = False) -> str:
        """For a table whose row has the `symbol`."""
        number, places = self.shown(key, amount, yearly), self.places(key, yearly)
        if self.unit(key) == MINUTES:
            hours, minutes = divmod(round(number), 60)
            return f"{hours} h {minutes:02} min" if hours else f"{minutes} min"
        return f"{self._sign(key)}{number:,.{places}f}"

    def symbol(self, key: str) -> str:
        """The unit that a `cell` leaves out."""
        unit = self.unit(key)
        return "" if unit == MINUTES or self._sign(key) else unit.symbol

    def _sign(self, key: str) -> str:
        """A currency that goes before its amounts."""
        is_money, formats = PARTS.get(key, key) == "money", self.formats
        return formats.currency if is_money and not formats.money(0).startswith("0") else ""

    def with_unit(self, key: str, amount: float, yearly: bool = False) -> str:
        return f"{self.cell(key, amount, yearly)} {self.symbol(key)}".replace(" %", "%").rstrip()

    def text(self, key: str, amount: float | None) -> str:
        """For a year if there is one, and otherwise for a run."""
        return "" if amount is None else self.with_unit(key, amount, self.is_yearly(key))


def checked_question(question: str) -> str:
    """It must leave the first sheet room for the answer."""
    if len(question := " ".join(question.split())) > LONGEST_QUESTION:
        raise InputError(f"The report's question may have {LONGEST_QUESTION} characters at most.")
    return question


def half_up(number: float, places: int) -> float:
    """Round as people and spreadsheets do, and not to the even digit."""
    return float(decimal(number).scaleb(places).to_integral_value(ROUND_HALF_UP).scaleb(-places))
