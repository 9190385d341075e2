"""Edits that lift a refusal about a stop or a site, each with the words that offer it."""

from collections.abc import Callable, Iterator
from dataclasses import replace
from functools import partial
from operator import gt
from typing import NamedTuple

from hgap.editing.stops import indexed_stops, with_changes
from hgap.model import Instance
from hgap.model.fleet.sites import Site
from hgap.model.formatting import formats_of, further_load_text
from hgap.model.place_titles import place_title
from hgap.model.roads.stop import Stop
from hgap.model.rules.access import admitted_types
from hgap.model.rules.week import days_carried
from hgap.text.numbers import tidy
from hgap.text.phrases import count_text, either


class WayOut(NamedTuple):
    label: str
    """Plain text."""
    edited: Callable[[], Instance]


def ways_out(instance: Instance) -> list[WayOut]:
    """For stops that no vehicle carries, and sites that close too soon for any call.

    It raises `InputError` where times or days cannot be read.
    """
    return [*_for_heavy_stops(instance), *_for_brief_hours(instance)]


def _for_brief_hours(instance: Instance) -> Iterator[WayOut]:
    for site, (taken, window) in instance.openings.items():
        if window and tidy(window.earliest + taken) > window.latest:
            title = place_title(instance, site, formats_of(instance).words.site)
            yield WayOut(f"Clear the closing time of {title}", partial(_kept_open, instance, site))


def _kept_open(instance: Instance, site: str) -> Instance:
    rows = (row._replace(latest=None) if row.site == site else row for row in instance.fleet.sites)
    sites = tuple(row for row in rows if row != Site(row.site))
    return replace(instance, fleet=replace(instance.fleet, sites=sites))


def _for_heavy_stops(instance: Instance) -> Iterator[WayOut]:
    heavy = list(_heavy_stops(instance))
    if not heavy:
        return
    if not instance.fleet.types:
        loads = map(max, zip(*(needs for _, needs in heavy), strict=True))
        limits = instance.limits_of(instance.vehicle_types[0])
        named = zip(("", *instance.load_names), loads, limits, strict=True)
        raised = {name: load for name, load, limit in named if load > limit}
        yield WayOut(_raising_text(instance, raised), partial(_raised, instance, raised))
    stops = [stop for stop, _ in heavy]
    which = stops[0].title if len(stops) == 1 else count_text(len(stops), "such stop")
    yield WayOut(f"Plan without {which}", partial(_without, instance, stops))


def _heavy_stops(instance: Instance) -> Iterator[tuple[Stop, list[float]]]:
    """A street's stops are served in parts, so one that no vehicle carries is a task by itself."""
    for task in instance.tasks if instance.available_types else ():
        if len(stops := instance.workload(task.item, task.part).stops) == 1:
            item = instance.items[task.item]
            days = days_carried(instance, item)
            needs = [tidy(days * amount) for amount in (task.demand, *task.demands)]
            limits = [*map(instance.limits_of, admitted_types(instance, item))]
            if limits and all(any(map(gt, needs, one)) for one in limits):
                yield stops[0], needs


def _raising_text(instance: Instance, raised: dict[str, float]) -> str:
    amounts = [
        f"{further_load_text(instance, name, load)} of {name}"
        if name
        else formats_of(instance).load(load, fine=True)
        for name, load in raised.items()
    ]
    return f"Raise the capacity to {either(amounts, 'and')}"


def _raised(instance: Instance, raised: dict[str, float]) -> Instance:
    capacities = dict(instance.capacities) | {name: load for name, load in raised.items() if name}
    first = raised.get("", instance.capacity)
    return replace(instance, capacity=first, capacities=tuple(capacities.items()))


def _without(instance: Instance, stops: list[Stop]) -> Instance:
    """They stay, to be named and exported."""
    heavy = set(map(id, stops))
    off = {i: replace(s, required=False) for i, s in indexed_stops(instance) if id(s) in heavy}
    return with_changes(instance, off)
