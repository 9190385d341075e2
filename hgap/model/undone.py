"""The work that a plan leaves undone under best effort: how much it is, and why."""

import math
from collections import defaultdict
from collections.abc import Callable, Iterable, Iterator, Sequence
from operator import gt
from typing import NamedTuple, TypeVar

from hgap.model.caching import per_instance
from hgap.model.costing import least_costing
from hgap.model.formatting import formats_of, name_streets
from hgap.model.instance import Instance
from hgap.model.plan import Plan
from hgap.model.rules.access import admitted_types
from hgap.model.rules.best_effort import has_values, value_of
from hgap.model.rules.priorities import priorities
from hgap.model.skipping import percent_text
from hgap.model.stops import OUT_OF_REACH
from hgap.model.tasks import Task
from hgap.text.numbers import readable, tidy, total
from hgap.text.phrases import count_text, either

K = TypeVar("K")
TITLE = "Left undone"
TOO_HEAVY = "too heavy for any vehicle"
TOO_LONG = "too long for any shift or cycle"
TOO_LATE = "due before any vehicle could be done"
WORTHLESS = "of no value"
NO_ROOM = "too much for the fleet"
_MOST_NAMED = 20
_MOST_PRIORITIES = 9


class Undone(NamedTuple):
    """A street or a point that lacks some or all of its passes."""

    item: int
    passes: int
    length: float
    """Of those passes together, as is the value."""
    value: float
    priority: int | None
    cause: str


@per_instance
def undone(plan: Plan) -> tuple[Undone, ...]:
    """The first priority first, and then the most value. Without best effort there is none."""
    instance, found = plan.instance, []
    if not instance.fleet.best_effort:
        return ()
    cause_of = _causes(instance)
    for item, passes in plan.unserved.items():
        length = instance.streets[item].cost if item < len(instance.streets) else 0
        amounts = tidy(passes * length), tidy(passes * value_of(instance, item))
        found.append(Undone(item, passes, *amounts, instance.items[item].priority, cause_of(item)))
    return tuple(sorted(found, key=lambda one: (one.priority or math.inf, -one.value)))


def undone_share(plan: Plan) -> float:
    """Of the value of all the work, from 0 to 1."""
    value = total(one.value for one in undone(plan))
    return value / (value + plan.value) if value else 0


def unfinished(plan: Plan) -> set[int]:
    """The priorities with work undone that is within reach."""
    return {one.priority for one in undone(plan) if one.priority and one.cause != OUT_OF_REACH}


def extent_text(instance: Instance, some: Sequence[Undone]) -> str:
    """Give "12.3 km in 45 streets and 3 points"."""
    streets = [one for one in some if one.item < len(instance.streets)]
    said = [count_text(len(some) - len(streets), "point")] if len(streets) < len(some) else []
    if streets:
        length = formats_of(instance).lane_distance(total(one.length for one in streets))
        length = length if instance.length_unit else f"a cost of {length}"
        said.insert(0, f"{length} in {count_text(len(streets), 'street')}")
    return " and ".join(said)


def undone_text(plan: Plan) -> str:
    """Give "12.3 km in 45 streets, 18% of the work", or nothing if all is done."""
    instance, some = plan.instance, undone(plan)
    if not some:
        return ""
    extent, share = extent_text(instance, some), percent_text(undone_share(plan))
    if not (has_values(instance) or instance.points):
        return f"{extent}, {share} of the work"
    value = total(one.value for one in some)
    left, whole = (readable(round(amount, 2)) for amount in (value, value + plan.value))
    return f"{extent}, {share} of the value ({left} of {whole})"


def undone_lines(plan: Plan) -> Iterator[str]:
    """A sentence on all of it, one on its priorities, and one on the causes that are known."""
    instance, some = plan.instance, undone(plan)
    if not some:
        yield from ["Nothing is left undone."] if instance.fleet.best_effort else []
        return
    yield f"{TITLE}: {undone_text(plan)}."
    by_priority = grouped(some, lambda one: one.priority or 0)
    if ranks := sorted({*priorities(instance), *by_priority} - {0}):
        said = [
            f"of priority {rank}, {extent_text(instance, by_priority.get(rank, ())) or 'nothing'}"
            for rank in ranks[:_MOST_PRIORITIES]
        ]
        if rest := [one for one in some if one.priority not in ranks[:_MOST_PRIORITIES]]:
            said.append(f"of the rest, {extent_text(instance, rest)}")
        yield f"Left {'; '.join(said)}."
    causes = grouped(some, lambda one: one.cause)
    if known := [f"{extent_text(instance, causes[c])} {c}" for c in causes if c != NO_ROOM]:
        yield f"It includes {either(known, 'and')}."


def undone_notes(plan: Plan) -> Iterator[str]:
    """Name it, cause by cause. What is out of reach has its notes as skipped."""
    for cause, some in grouped(undone(plan), lambda one: one.cause).items():
        if cause != OUT_OF_REACH:
            named = name_streets(plan.instance, [one.item for one in some], _MOST_NAMED)
            yield f"{TITLE}, as {cause}: {extent_text(plan.instance, some)}: {named}."


def grouped(some: Iterable[Undone], key: Callable[[Undone], K]) -> dict[K, list[Undone]]:
    groups = defaultdict(list)
    for one in some:
        groups[key(one)].append(one)
    return dict(groups)


def _causes(instance: Instance) -> Callable[[int], str]:
    """Only what no search could change is named, and so with no deadhead at all."""
    durations = least_costing(instance).serve_durations
    limits = {
        vehicle: (instance.limits_of(vehicle), instance.departure(vehicle).time)
        for vehicle in instance.available_types
    }

    def obstacle(task: Task) -> str:
        loads, item = (task.demand, *task.demands), instance.items[task.item]
        admitted = admitted_types(instance, item)
        if not (types := [one for one in admitted if not any(map(gt, loads, limits[one][0]))]):
            return TOO_HEAVY
        taken, (opens, due) = task.least_duration(durations), task.window or (0, math.inf)
        if all(tidy(max(opens, limits[one][1]) + taken) > due for one in types):
            return TOO_LATE
        longest = min(max(one.shift or math.inf for one in types), task.cycle or math.inf)
        return TOO_LONG if taken > longest else ""

    def cause(item: int) -> str:
        if item not in instance.tasks_by_item:
            return OUT_OF_REACH
        known = next(filter(None, map(obstacle, instance.tasks_by_item[item])), "")
        return known or (NO_ROOM if value_of(instance, item) else WORTHLESS)

    return cause
