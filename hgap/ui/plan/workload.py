"""The work that an instance asks for and leaves out, worked out once, since stops are many."""

from collections import defaultdict
from typing import NamedTuple

from hgap.model import Instance
from hgap.model.caching import per_instance
from hgap.model.skipping import percent_text, shortfall, shortfall_text, stops_text
from hgap.model.stop_totals import Counts, counts_of, missed_stops
from hgap.model.stops import NOT_CHOSEN, count_of, unserved
from hgap.plotting.labels import distance_text, passes_to_make
from hgap.text.numbers import total

_MUCH = 0.2


class Work(NamedTuple):
    """What one visit to everything takes."""

    streets: int
    length: float
    """Of all passes."""
    counts: Counts
    demand: float
    demands: tuple[float, ...]
    """Of each of `instance.load_names`."""


class LeftOut(NamedTuple):
    title: str
    figure: str
    """Such as "1.20 km, 12 stops"."""
    text: str
    """With the loads and the causes."""
    is_much: bool


@per_instance
def work_of(instance: Instance) -> Work:
    """Until there is a depot, nothing counts as out of reach."""
    streets, loads, stops = 0, [(0.0, *instance.in_order(()))], 0
    lengths = []
    for index, count in enumerate(passes_to_make(instance)):
        if count:
            passes = instance.workloads.get(index) or [instance.workload(index)] * count
            streets, stops = streets + 1, stops + sum(count_of(one.stops) for one in passes)
            lengths.append(instance.streets[index].cost * len(passes))
            loads += ((one.demand, *one.demands) for one in passes)
    visits = instance.item_passes[len(instance.streets) :] if instance.depots else None
    points = [p for n, p in enumerate(instance.points) if (visits[n] if visits else p.required)]
    loads += ((point.demand, *instance.in_order(point.demands)) for point in points)
    demand, *demands = map(total, zip(*loads, strict=True))
    return Work(streets, total(lengths), Counts(stops, len(points)), demand, tuple(demands))


def lost_points(instance: Instance) -> tuple[int, ...]:
    """The items of the points that no vehicle can reach, unless they are being skipped."""
    lost = () if instance.leaves_unreachable else instance.unreachable_points
    return tuple(len(instance.streets) + point for point in lost)


def awaits_skipping(instance: Instance) -> bool:
    """Whether work that is out of reach stands in the way of a plan."""
    return instance.unreachable != instance.skipped or bool(lost_points(instance))


out_of_reach_text = per_instance(shortfall_text)


@per_instance
def left_out(instance: Instance) -> LeftOut | None:
    """The streets and the stops that were asked for, and that plans do without."""
    if not instance.depots or (not instance.skipped and awaits_skipping(instance)):
        return None
    skipped, apart = set(instance.skipped), defaultdict(list)
    for stop, street, cause in unserved(instance):
        if cause != NOT_CHOSEN and (stop.is_point or street not in skipped):
            apart[cause].append(stop)
    if not (skipped or apart):
        return None
    missed = counts_of(missed_stops(instance))
    share = sum(missed) / (sum(missed) + sum(work_of(instance).counts) or 1)
    figures = [missed.text] if any(missed) else []
    texts = [f"{stops_text(instance, stops)} {cause}" for cause, stops in apart.items()]
    if skipped:
        share = shortfall(instance).share
        figures.insert(0, distance_text(instance, shortfall(instance).length))
        texts.insert(0, out_of_reach_text(instance))
    title = f"Skipped, {percent_text(share)}"
    return LeftOut(title, ", ".join(figures), "; ".join(texts), share > _MUCH)
