"""How many stops and points a plan serves and leaves out, and how much of each further load."""

from collections.abc import Iterable, Iterator, Sequence
from dataclasses import replace
from typing import NamedTuple

from hgap.model.caching import per_instance
from hgap.model.formatting import formats_of
from hgap.model.instance import Instance
from hgap.model.plan import Plan
from hgap.model.roads.stop import Stop
from hgap.model.route import Route, Step
from hgap.model.stops import NOT_CHOSEN, count_of, unserved
from hgap.text.numbers import total
from hgap.text.phrases import count_text


class Counts(NamedTuple):
    stops: int = 0
    """Those that are served by passing them."""
    points: int = 0

    @property
    def text(self) -> str:
        """Give "4,210 stops and 3 points", or nothing for none."""
        pairs = zip(self, ("stop", "point"), strict=True)
        return " and ".join(count_text(count, noun) for count, noun in pairs if count)


def by_kind(counts: Sequence[Counts]) -> dict[str, list[int]]:
    """The numbers under "Stops" and under "Points", for each that there is."""
    columns = {"Stops": [one.stops for one in counts], "Points": [one.points for one in counts]}
    return {title: numbers for title, numbers in columns.items() if any(numbers)}


def calls_by_route(plan: Plan) -> dict[str, list[int]]:
    """As `by_kind`, with a number for each route."""
    return by_kind([calls_in(plan.instance, route.steps) for route in plan.routes])


def calls_in(instance: Instance, steps: Iterable[Step]) -> Counts:
    """A stop that these steps serve twice counts twice."""
    counts, stops, points = _by_pass(instance), 0, 0
    for step in steps if counts or instance.points else ():
        if step.action == "serve":
            stops += counts.get((step.street, step.part), 0)
        points += step.action == "visit"
    return Counts(stops, points)


def served_by(instance: Instance, routes: Iterable[Route]) -> Counts:
    """Each counts once, on however many days it is served."""
    work = {(s.action, s.street, s.part): s for route in routes for s in route.steps}
    return calls_in(instance, work.values())


@per_instance
def _by_pass(instance: Instance) -> dict[tuple[int | None, int], int]:
    return {
        (street, part): count_of(workload.stops)
        for street, workloads in instance.workloads.items()
        for part, workload in enumerate(workloads)
        if workload.stops
    }


def missed_stops(instance: Instance) -> list[Stop]:
    """The stops and points that were asked for, and that no plan serves."""
    return [stop for stop, _, cause in unserved(instance) if cause != NOT_CHOSEN]


def stops_on_no_route(plan: Plan) -> Counts:
    """Those, and under best effort any that the plan leaves undone."""
    instance = plan.instance
    missed = counts_of(missed_stops(instance))
    if not instance.fleet.best_effort:
        return missed
    served, in_reach = served_by(instance, plan.routes), _by_pass(instance).items()
    stops = sum(count for (street, _), count in in_reach if instance.passes[street or 0])
    points = sum(instance.item_passes[len(instance.streets) :])
    return Counts(missed.stops + stops - served.stops, missed.points + points - served.points)


def counts_of(stops: Sequence[Stop]) -> Counts:
    points = count_of(stop for stop in stops if stop.is_point)
    return Counts(count_of(stops) - points, points)


def skipped_loads(instance: Instance) -> list[float]:
    """The first load and each further one, on the skipped streets and at the missed stops."""
    rows, skipped = [(0.0, *instance.in_order(()))], set(instance.skipped)
    for index in instance.skipped:
        alike = [instance.workload(index)] * instance.passes_to_make(instance.streets[index])
        rows += ((one.demand, *one.demands) for one in instance.workloads.get(index, alike))
    for stop, street, cause in unserved(instance):
        if cause != NOT_CHOSEN and (stop.is_point or street not in skipped):
            rows.append((stop.demand, *instance.in_order(stop.demands)))
    return [*map(total, zip(*rows, strict=True))]


def further_totals(instance: Instance, steps: Iterable[Step]) -> dict[str, float]:
    """What these steps load of each further load, by name."""
    if not (names := instance.load_names):
        return {}
    rows = (step.demands for step in steps if step.demands)
    return dict(zip(names, map(total, zip(instance.in_order(()), *rows, strict=True)), strict=True))


def rough_further(instance: Instance, name: str, amount: float, *, up: bool = False) -> str:
    """An amount of a further load, rounded as the first is."""
    unit = instance.load_units.get(name, "")
    formats = replace(formats_of(instance), demand_unit=unit, loads_are_lengths=False)
    return formats.rough_load(amount, up=up)


def further_texts(
    instance: Instance, amounts: Iterable[float], *, up: bool = False
) -> Iterator[str]:
    """Give "12 m3 of volume" for each of `load_names` that has an amount."""
    for name, amount in zip(instance.load_names, amounts, strict=False):
        if amount:
            yield f"{rough_further(instance, name, amount, up=up)} of {name}"
