"""The figures by which plans are compared, and how each is named and shown."""

from collections.abc import Mapping
from dataclasses import replace

from hgap.model import Instance, Plan
from hgap.model.caching import per_instance
from hgap.model.formatting import formats_of
from hgap.model.rules.priorities import priorities
from hgap.model.scenario import Year
from hgap.model.summary import has_only_points
from hgap.model.undone import undone_share, unfinished
from hgap.plotting.measures import Measure, cost_measure, measures
from hgap.text.formats import ShownUnit
from hgap.text.numbers import readable, tidy
from hgap.text.units import SECONDS_PER_HOUR

Figures = Mapping[str, float]
"""Of one run of a plan, in the stored units, by `Measure.field`. What is not known is absent."""

YEARLY = ("money", "route_money", "yard_money", "duration", "distance", "deadhead", "fuel", "co2")
"""The figures that add up over a year."""
_MONEY = YEARLY[:3]


def figures_of(plan: Plan) -> dict[str, float]:
    """Those of its routes. What its yards cost comes with `with_yards`."""
    instance = plan.instance
    done = {p: time for p, time in plan.finished.items() if p not in unfinished(plan)}
    found = {
        "route_money": plan.money,
        "duration": plan.duration,
        "distance": plan.distance,
        "deadhead": round(plan.distance - plan.served, 9),
        "fuel": plan.fuel,
        "co2": plan.co2,
        "cost": plan.cost,
        "routes": len(plan.routes),
        "vehicles": plan.vehicles,
        "longest": plan.makespan,
        "undone": round(100 * undone_share(plan), 6),
        **{f"priority_{priority}": time for priority, time in done.items()},
    }
    return {key: found[key] for key in measures_of(instance) if key in found}


def with_yards(figures: Figures, instance: Instance, each_day: float, year: Year | None) -> Figures:
    """For a run, which pays the yards on each of its days, or else for a `year` that has runs."""
    found, yards = dict(figures), each_day * max(1, len(instance.fleet.week))
    if year:
        runs, yards = year.runs or 0, each_day * year.yard_days
        found = {key: tidy(figures[key] * runs) for key in YEARLY if key in figures}
    elif instance.minimised == "money":
        found["cost"] = tidy(found["cost"] + yards)
    found["yard_money"] = tidy(yards)
    if "route_money" in found:
        found["money"] = tidy(found["route_money"] + yards)
    return found


@per_instance
def measures_of(instance: Instance) -> dict[str, Measure]:
    """Those that the instance gives a meaning, in the order of a table."""
    formats, known = formats_of(instance), {one.field: one for one in measures(instance)}
    count, span = ShownUnit(1, ""), formats.duration_unit
    money = Measure("money", "Money", ShownUnit(1, formats.currency), formats.money)
    distance = Measure("distance", "Distance", formats.distance_unit, formats.distance)
    found = []
    if instance.has_rates:
        found += [money, money._replace(field="route_money", title="Money for routes")]
    about = "For the depots and the sites whose cost was given."
    found.append(money._replace(field="yard_money", title="Money for yards", help=about))
    if instance.timed:
        found.append(known["duration"]._replace(title="Hours", format=formats.duration))
    found.append(distance)
    if not has_only_points(instance):
        about = "Driving without serving."
        found.append(distance._replace(field="deadhead", title="Deadhead", help=about))
    if instance.has_fuel:
        found.append(Measure("fuel", "Fuel", formats.fuel_unit, formats.fuel))
    found += [known["co2"]] if instance.has_co2 else []
    found += [
        cost_measure(instance),
        Measure("routes", "Routes", count, readable),
        Measure("vehicles", "Vehicles", count, readable, "On the busiest day."),
        Measure("longest", "Longest route", span, formats.duration, "Without waits and breaks."),
    ]
    found += [
        Measure(f"priority_{p}", f"Priority {p} done after", span, formats.duration)
        for p in priorities(instance)
    ]
    if instance.fleet.best_effort:
        share = ShownUnit(1, "%")
        found.append(Measure("undone", "Left undone", share, "{:.1f}%".format, "Of the work."))
    return {one.field: one for one in found}


def amount_text(instance: Instance, measure: Measure, amount: float) -> str:
    """A large figure is given without the decimals and minutes that nobody can know."""
    formats, key = formats_of(instance), measure.field
    if key in _MONEY and (abs(amount) >= 1_000 or (key == "yard_money" and not amount % 1)):
        return replace(formats, digits=-2).money(amount)
    if key == "duration" and amount >= 100 * SECONDS_PER_HOUR:
        return f"{amount / SECONDS_PER_HOUR:,.0f} h"
    if key in YEARLY[4:] and amount / measure.unit.size >= (
        100 if key in ("fuel", "co2") else 1_000
    ):
        return f"{amount / measure.unit.size:,.0f} {measure.unit.symbol}".rstrip()
    return measure.format(amount)
