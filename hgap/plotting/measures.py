"""The totals that pages show of a plan, and what its cost is called beside them."""

from collections.abc import Callable, Iterable
from functools import partial
from typing import NamedTuple

from hgap.model import Instance
from hgap.model.caching import per_instance
from hgap.model.evaluation import Eval
from hgap.model.formatting import formats_of
from hgap.plotting.labels import job_text
from hgap.text.formats import ShownUnit

DEADHEAD_HELP = "Driving without serving, as a share of the distance."


class Measure(NamedTuple):
    """One figure of an `Eval`, as this planner reads it."""

    field: str
    title: str
    unit: ShownUnit
    format: Callable[[float], str]
    help: str | None = None

    def of(self, totals: Eval) -> float:
        amount: float = getattr(totals, self.field)
        return amount

    def text(self, totals: Eval) -> str:
        return self.format(self.of(totals))


@per_instance
def measures(instance: Instance) -> tuple[Measure, ...]:
    """Distance, time, money, fuel and CO2, each where the instance gives it a meaning."""
    formats, found = formats_of(instance), []
    if instance.length_unit:
        distance = partial(formats.distance, fine=True)
        found.append(Measure("distance", "Distance", formats.distance_unit, distance))
    if instance.timed:
        duration = partial(formats.duration, fine=True)
        about = "From leaving to coming home, waiting included."
        found.append(Measure("duration", "Time", formats.duration_unit, duration, about))
    if instance.has_rates:
        unit, about = ShownUnit(1, formats.currency), "At the rates on the Fleet page."
        found.append(Measure("money", "Money", unit, formats.money, about))
    if instance.has_fuel:
        found.append(Measure("fuel", "Fuel", formats.fuel_unit, formats.fuel))
    if instance.has_co2:
        found.append(Measure("co2", "CO₂", formats.co2_unit, formats.co2))
    return tuple(found)


@per_instance
def cost_measure(instance: Instance) -> Measure:
    """What is minimised. It has the title of one of the `measures` only where it equals that."""
    formats, title, about = formats_of(instance), "Cost", "Of all routes together."
    if any(vehicle.fixed_cost for vehicle in instance.fleet.types):
        about = f"The {instance.minimised} that is minimised, with the vehicles' fixed costs."
    elif instance.minimised == "money":
        title = "Money"
    elif instance.minimised == "time" and instance.fleet.breaks:
        title, about = "Working time", "The time of all routes together, less breaks and waiting."
    elif instance.minimised == "time" and any(street.earliest for street in instance.streets):
        title, about = "Working time", "The time of all routes together, less their waiting."
    elif instance.minimised == "time":
        title = "Time"
    elif not instance.cost_is_distance:
        about = job_text(instance, "The distance, with what turns, each unloading and serving add.")
    elif instance.length_unit:
        title = "Distance"
    return Measure("cost", title, formats.cost_unit, partial(formats.cost, fine=True), about)


def beside_the_cost(instance: Instance) -> list[Measure]:
    """The measures that the cost does not give already."""
    return [one for one in measures(instance) if one.title != cost_measure(instance).title]


def route_measures(instance: Instance) -> list[Measure]:
    """Those for a table of routes. Without speeds, only the cost tells what turns and stops add."""
    cost = cost_measure(instance)
    found = [one for one in measures(instance) if one.field not in ("fuel", "co2")]
    is_needed = cost.title == "Cost" and not instance.timed
    return [cost, *found] if is_needed else found


def totals_text(shown: Iterable[Measure], totals: Eval) -> str:
    """Give "12.30 km · 1 h 05 min · £45.00"."""
    return " · ".join(measure.text(totals) for measure in shown)
