"""The sums behind a case's money, fuel and CO2, written so that a calculator gives them."""

from collections import defaultdict
from collections.abc import Iterator, Sequence
from dataclasses import replace
from typing import NamedTuple

from hgap.experiments.comparison import Case
from hgap.model import Instance, Plan
from hgap.model.costing import km_per_unit
from hgap.model.fleet.vehicle_type import Rates, VehicleType
from hgap.model.formatting import formats_of
from hgap.reporting.report import Report, half_up
from hgap.text.formats import Formats
from hgap.text.numbers import readable, tidy, total
from hgap.text.units import SECONDS_PER_HOUR

_MOST_PLACES = 7


class Term(NamedTuple):
    quantity: float
    unit: str
    rate: float
    per: str = ""
    """The unit of a rate that is not money."""


def shown_rates(instance: Instance, vehicle: VehicleType) -> Rates:
    """For each unit of distance that is shown, and in the units of fuel and CO2 that are."""
    rates, formats = instance.fleet.rates_of(vehicle), formats_of(instance)
    km = km_per_unit(instance) * formats.distance_unit.size
    return rates._replace(
        cost_per_km=_as_typed(rates.cost_per_km * km),
        co2_per_km=_as_typed(rates.co2_per_km * km / formats.co2_unit.size),
        fuel_per_km=_as_typed(rates.fuel_per_km * km / formats.fuel_unit.size),
    )


def _as_typed(rate: float) -> float:
    return float(f"{rate:.12g}")


def rates_text(instance: Instance, vehicle: VehicleType) -> str:
    """Give "$1.20 a mile, $45.00 an hour, 0.25 gal of fuel a mile"."""
    rates, formats = shown_rates(instance, vehicle), formats_of(instance)
    symbol = formats.distance_unit.symbol
    each = f"a {'mile' if symbol == 'mi' else symbol}"
    money = {each: rates.cost_per_km, "an hour": rates.cost_per_hour, "a route": rates.cost_per_day}
    said = [f"{_money(formats, half_up(rate, 4))} {per}" for per, rate in money.items() if rate]
    for rate, unit, what in (
        (rates.fuel_per_km, formats.fuel_unit, "fuel"),
        (rates.co2_per_km, formats.co2_unit, "CO₂"),
    ):
        said += [f"{readable(float(f'{rate:.4g}'))} {unit.symbol} of {what} {each}"] if rate else []
    return ", ".join(said)


def _money(formats: Formats, amount: float) -> str:
    """With every decimal that it has."""
    places = next((n for n in range(2, 10) if half_up(amount, n) == tidy(amount)), 10)
    return replace(formats, digits=places - 2).money(amount)


def workings(report: Report, case: Case) -> Iterator[tuple[str, str]]:
    """Each sum after its title."""
    if (plan := case.plan) is None:
        return
    run, formats, groups = report.run, report.formats, _by_rates(plan)
    far = formats.distance_unit.symbol

    def worked(key: str, terms: Sequence[Term], yearly: bool = False) -> str:
        return _sum(report, key, terms, report.figure(case, key, yearly=yearly) or 0, yearly)

    if report.figure(case, "money") is not None:
        terms = []
        for rates, (distance, hours, routes) in groups.items():
            terms.append(Term(distance, far, rates.cost_per_km))
            terms.append(Term(hours, "h", rates.cost_per_hour))
            terms.append(Term(routes, "route" if routes == 1 else "routes", rates.cost_per_day))
        said = f"{worked('route_money', terms)} a {run}"
        if runs := report.year.runs:
            each = Term(runs, run if runs == 1 else f"{run}s", plan.money)
            said += f"\n{worked('route_money', [each], True)} a year"
        yield "Vehicles and crews", said
    if daily := total(cost or 0 for cost in report.yards(case).values()):
        days = len(plan.instance.fleet.week) or 1
        said = f"{worked('yard_money', [Term(days, 'days' if days > 1 else 'day', daily)])} a {run}"
        if report.year.runs:
            paid = Term(report.year.yard_days, "days", daily)
            said += f"; {worked('yard_money', [paid], True)} a year"
        yield "Depots and sites", said
    for key, title, unit in (("fuel", "Fuel", formats.fuel_unit), ("co2", "CO₂", formats.co2_unit)):
        if report.figure(case, key) is not None:
            rated = ((getattr(rates, f"{key}_per_km"), sums) for rates, sums in groups.items())
            terms = [Term(sums[0], far, rate, f"{unit.symbol}/{far}") for rate, sums in rated]
            yield title, f"{worked(key, terms)} a {run}"


def _by_rates(plan: Plan) -> dict[Rates, tuple[float, ...]]:
    """The distance, the hours and the number of the routes that are paid alike."""
    instance, groups = plan.instance, defaultdict(list)
    size = formats_of(instance).distance_unit.size
    for route, sums in zip(plan.routes, plan.route_totals, strict=True):
        amounts = sums.distance / size, sums.duration / SECONDS_PER_HOUR, bool(route.steps)
        groups[shown_rates(instance, instance.vehicle_of(route))].append(amounts)
    return {rates: tuple(map(total, zip(*some, strict=True))) for rates, some in groups.items()}


def _sum(report: Report, key: str, terms: Sequence[Term], amount: float, yearly: bool) -> str:
    """The terms have the fewest decimals with which they come to the printed amount."""
    terms, sign = [term for term in terms if term.rate], "≈"
    for places in range(2, _MOST_PLACES):
        cut = [Term(half_up(n, places), u, half_up(r, places + 2), per) for n, u, r, per in terms]
        found = total(term.quantity * term.rate for term in cut)
        if half_up(found, report.places(key, yearly)) == report.shown(key, amount, yearly):
            sign = "="
            break
    products = (
        f"{readable(n)} {unit} × " + (f"{readable(r)} {per}" if per else _money(report.formats, r))
        for n, unit, r, per in cut
    )
    return f"{' + '.join(products) or 0} {sign} {report.with_unit(key, amount, yearly)}"
