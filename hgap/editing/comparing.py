"""Two plans in a planner's terms: their totals, and the work that changes route."""

from collections import Counter
from collections.abc import Iterable
from dataclasses import dataclass
from typing import NamedTuple

from hgap.editing.outlines import outline
from hgap.editing.stop_changes import StopChanges, stop_changes
from hgap.editing.succession import successors
from hgap.model import Instance, Plan
from hgap.model.formatting import formats_of
from hgap.model.skipping import length_of, percent_text
from hgap.model.stop_totals import Counts, served_by
from hgap.model.summary import has_only_points
from hgap.model.undone import undone, undone_text
from hgap.text.phrases import count_text, either


class PlanFigures(NamedTuple):
    """Lengths are in the streets' own unit. Times are in seconds, and None without speeds."""

    distance: float
    served: float
    time: float | None
    vehicles: int
    longest_distance: float
    longest_time: float | None
    money: float | None
    """None without rates, as is the CO2."""
    co2: float | None
    fuel: float | None
    full_money: float | None
    """With what its depots or sites cost. None unless some place has a cost."""


@dataclass(frozen=True)
class Comparison:
    """Work is given by item in the later plan's network, once for each pass."""

    moved: tuple[int, ...]
    """Served in both plans, but by another route."""
    added: tuple[int, ...]
    """Served only in the later plan."""
    moved_length: float
    share: float
    """The moved length, of all that the later plan serves. With only points, their share."""
    successors: dict[int, int]
    """The index of the later route that each earlier route goes on as."""
    stops: StopChanges


def figures(plan: Plan) -> PlanFigures:
    instance, totals = plan.instance, plan.totals
    longest_time = max((route.duration for route in plan.route_totals), default=0)
    has_costs = any(row.cost_per_day for row in instance.fleet.candidates)
    return PlanFigures(
        distance=totals.distance,
        served=plan.served,
        time=totals.duration if instance.timed else None,
        vehicles=plan.vehicles,
        longest_distance=max((route.distance for route in plan.route_totals), default=0),
        longest_time=longest_time if instance.timed else None,
        money=totals.money if instance.has_rates else None,
        co2=totals.co2 if instance.has_co2 else None,
        fuel=totals.fuel if instance.has_fuel else None,
        full_money=totals.money + instance.site_cost if instance.has_rates and has_costs else None,
    )


def figures_text(plan: Plan) -> str:
    """Give "589.2 km and 31 h with 11 vehicles, the longest route 3 h 10 min"."""
    found, formats = figures(plan), formats_of(plan.instance)
    amounts, longest = [formats.distance(found.distance)], formats.distance(found.longest_distance)
    if found.time is not None:
        amounts.append(formats.duration(found.time))
        longest = formats.duration(found.longest_time or 0)
    if found.money is not None:
        amounts.append(formats.money(found.money))
    vehicles = count_text(found.vehicles, "vehicle")
    if found.vehicles != len(plan.routes):
        vehicles += f" on {count_text(len(plan.routes), 'route')}"
    said = f"{either(amounts, 'and')} with {vehicles}, the longest route {longest}"
    return f"{said}, leaving undone {undone_text(plan)}" if undone(plan) else said


def compared(before: Plan, after: Plan) -> Comparison:
    """The plans may be for different versions of a network, and need not keep their rules."""
    instance = after.instance
    earlier = outline(before, instance)
    paired = successors(earlier, after)
    stayed, work = Counter[int](), instance.items_on
    for old, new in paired.items():
        stayed.update(Counter(work(earlier.routes[old])) & Counter(work(after.routes[new])))
    then, now = (Counter(i for route in p.routes for i in work(route)) for p in (earlier, after))
    moved = sorted(((then & now) - stayed).elements())
    length, whole = (length_of(instance, _streets(instance, i)) for i in (moved, now.elements()))
    share = length / whole if whole else len(moved) / now.total() if instance.points and now else 0
    added, stops = tuple(sorted((now - then).elements())), stop_changes(before, after, paired)
    return Comparison(tuple(moved), added, length, share, paired, stops)


def _streets(instance: Instance, items: Iterable[int]) -> list[int]:
    return [item for item in items if item < len(instance.streets)]


def change_text(before: Plan, after: Plan, *, with_days: bool = True) -> str:
    """Give "1.2% of the work changes route: 4.8 km in 31 streets.", and how their work differs."""
    change, instance = compared(before, after), after.instance
    said = moved_text(change, instance, with_days=with_days)
    then, now = map(formats_of(instance).distance, (before.served, after.served))
    passes = {sum(len(route.streets) for route in plan.routes) for plan in (before, after)}
    is_other_work = (change.added or len(passes) > 1) and then != now
    is_other_work = is_other_work and before.instance.length_unit == instance.length_unit
    stops = [served_by(plan.instance, plan.routes) for plan in (before, after)]
    if all(map(any, stops)) and sum(stops[0]) != sum(stops[1]):
        (then, now), is_other_work = (counts.text for counts in stops), True
    if is_other_work and not (change.stops.is_same_work and all(count.stops for count in stops)):
        said += f" They do not do the same work: the first serves {then}, and the second {now}."
    return said


def moved_text(change: Comparison, instance: Instance, *, with_days: bool = True) -> str:
    """The same, in the unit of length that this instance is shown in."""
    said = [] if has_only_points(instance) else ["No street changes route."]
    if streets := set(_streets(instance, change.moved)):
        said = [
            f"{percent_text(change.share).capitalize()} of the work changes route: "
            f"{formats_of(instance).distance(change.moved_length)} in "
            f"{count_text(len(streets), 'street')}."
        ]
    if (stops := change.stops).common:
        days = f", and {_changing(stops.redated)} day" if with_days and instance.fleet.week else ""
        common = Counts(stops.common - stops.points, stops.points).text
        said.append(f"Of {common}, {_changing(stops.rerouted)} route{days}.")
    return " ".join(said) or "No point changes route."


def _changing(count: int) -> str:
    return f"{count:,} change" if count > 1 else f"{count or 'none'} changes"
