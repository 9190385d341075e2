"""Hours that can no longer be kept. One of them is no reason to refuse the whole night."""

import math
from collections.abc import Iterator
from dataclasses import replace
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from hgap.editing.items import with_item_fields
from hgap.model import Instance
from hgap.model.costing import least_costing
from hgap.model.formatting import formats_of, name_streets
from hgap.model.rules.cycles import cycles_of
from hgap.model.rules.priorities import deadlines
from hgap.model.rules.windows import hours_of
from hgap.model.tasks import Task
from hgap.text.numbers import tidy
from hgap.text.phrases import count_text


class Overdue(NamedTuple):
    priorities: frozenset[int]
    """Those whose deadline is lost."""
    items: dict[int, float]
    """The streets and points whose own latest time is, each with its earliest."""
    are_sites_shut: bool

    def lifted(self, instance: Instance) -> Instance:
        """The instance without these limits."""
        hours = {item: {"earliest": opens, "latest": None} for item, opens in self.items.items()}
        instance, fleet = with_item_fields(instance, hours), instance.fleet
        if self.priorities:
            kept = tuple(pair for pair in fleet.deadline if pair[0] not in self.priorities)
            fleet = replace(fleet, deadline=kept)
        if self.are_sites_shut:
            opens = {s: one.window and one.window.earliest for s, one in instance.openings.items()}
            sites = (site._replace(earliest=opens[site.site], latest=None) for site in fleet.sites)
            fleet = replace(fleet, sites=tuple(sites))
        return instance if fleet is instance.fleet else replace(instance, fleet=fleet)

    def notes(self, instance: Instance) -> Iterator[str]:
        formats = formats_of(instance)
        for priority in sorted(self.priorities):
            left = [
                i for i, (task, *_) in instance.tasks_by_item.items() if task.priority == priority
            ]
            yield (
                f"Priority {priority} can no longer be done by "
                f"{formats.moment(deadlines(instance)[priority])}. What is left of it, "
                f"{count_text(len(left), 'street')}, is planned with no deadline."
            )
        if self.items:
            yield (
                f"No vehicle can still be in time for {name_streets(instance, [*self.items])}, so "
                "that work is planned late."
            )
        if self.are_sites_shut:
            yield (
                f"No {formats.words.site} is open long enough for what is left, so the routes take "
                "no notice of when they close. Ask one to stay open."
            )


def overdue(instance: Instance, soonest: NDArray[np.float64]) -> Overdue:
    """What not even a vehicle with nothing else to do could keep.

    `soonest` is when the first could be at each junction. Under best effort, work whose own hours
    are over is left undone, with the rest that cannot be done.
    """
    durations, due = least_costing(instance).serve_durations, deadlines(instance)

    def done(task: Task) -> float:
        starts = [instance.turning.ends(arc)[0] for arc in task.arcs]
        if not starts:
            visit = instance.workload(task.item)
            starts = [instance.turning.ends(arc)[1] for arc in visit.arcs] or [visit.stops[0].at]
        there = min(soonest[instance.junctions[junction]] for junction in starts)
        opens = task.window.earliest if task.window else 0
        return tidy(round(max(float(there), opens) + task.least_duration(durations), 6))

    priorities, items, last = set(), {}, 0.0
    for task in instance.tasks if instance.has_windows else ():
        if (end := done(task)) == math.inf:
            continue
        if task.is_loaded and not instance.fleet.best_effort:
            last = max(last, end)
        if task.priority and end > due.get(task.priority, math.inf):
            priorities.add(task.priority)
        item = instance.items[task.item]
        if item.latest is not None and not instance.fleet.best_effort:
            opens, closes = hours_of(instance, item, item.label)
            if end > closes:
                items[task.item] = opens
    sites = instance.openings.items()
    are_shut = bool(sites and last) and all(
        window and max(last, soonest[instance.junctions[site]]) + taken > window.latest
        for site, (taken, window) in sites
    )
    return Overdue(frozenset(priorities), items, are_shut)


def with_overtime(instance: Instance, more: float) -> Instance:
    """With every shift, deadline and cycle longer by a duration."""
    fleet = instance.fleet
    fleet = replace(
        fleet,
        shift=fleet.shift and tidy(fleet.shift + more),
        types=tuple(replace(t, shift=t.shift and tidy(t.shift + more)) for t in fleet.types),
        deadline=tuple((p, tidy(time + more)) for p, time in deadlines(instance).items()),
        cycle=tuple((p, tidy(time + more)) for p, time in cycles_of(instance).items()),
    )
    return replace(instance, fleet=fleet) if more else instance
