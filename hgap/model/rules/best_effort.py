"""Where the fleet cannot do everything, it serves the most value, and leaves the rest.

Each pass counts by itself. In a week, a street gets all the visits of a pattern, or none.
"""

from collections import Counter
from collections.abc import Callable, Iterable, Iterator, Mapping
from dataclasses import replace

from hgap.errors import InputError
from hgap.model.base import BaseInstance, BasePlan
from hgap.model.caching import AnyInstance, per_instance
from hgap.model.roads.street import Street
from hgap.model.rules.rule import Rule
from hgap.text.numbers import total
from hgap.text.phrases import count_text

UNREAD_VALUES = "gives no values for best effort."
"""In the note on a column with a slip in it, which matters only once values do."""


class BestEffort(Rule):
    beyond_the_paper = "best effort"

    def summary(self, instance: BaseInstance) -> str:
        return "best effort" if instance.fleet.best_effort else ""

    def require_plannable(self, instance: BaseInstance) -> None:
        for note in instance.notes if instance.fleet.best_effort else ():
            if UNREAD_VALUES in note and not has_values(instance):
                raise InputError(
                    f"{note} Correct that, or read no such column (--column value= on the "
                    "command line)."
                )

    def notes(self, instance: BaseInstance) -> Iterator[str]:
        if not instance.fleet.best_effort:
            return
        items = [item for item in instance.items if item.needs_service]
        if not has_values(instance):
            if any("value" in map(str.casefold, item.attributes) for item in items):
                yield (
                    'The column "value" is not in use, so a street is worth its length. To read '
                    "it, choose it (--column value=HEADER on the command line)."
                )
            return
        if any(item.priority for item in items):
            yield "There are values, so these decide what is left undone, and priorities do not."
        if blank := sum(isinstance(item, Street) and item.value is None for item in items):
            unit = f"length in {instance.length_unit}" if instance.length_unit else "cost"
            yield (
                f"No value is given for {count_text(blank, 'street')}. Such a street is worth its "
                f"{unit}, which may outweigh the values that are given."
            )


def in_full(instance: AnyInstance) -> AnyInstance:
    """The same tasks, none of which may be left undone."""
    if not instance.fleet.best_effort:
        return instance
    fleet = replace(instance.fleet, best_effort=False)
    return replace(instance, fleet=fleet, skip_unreachable=True)


@per_instance
def has_values(instance: BaseInstance) -> bool:
    """Whether some work has a value of its own."""
    return any(
        item.value is not None and (item.needs_service or item.done) for item in instance.items
    )


def value_of(instance: BaseInstance, index: int) -> float:
    """What one pass of a street is worth, or one visit to a point."""
    item = instance.items[index]
    if item.value is not None:
        return item.value
    return item.cost if isinstance(item, Street) else 1


@per_instance
def ranks_of(instance: BaseInstance) -> dict[int, int]:
    """For each item to serve."""
    return ranks_among(instance, instance.tasks_by_item)


def ranks_among(instance: BaseInstance, indexes: Iterable[int]) -> dict[int, int]:
    """From 0: no value of a later rank makes up for any of an earlier one.

    Ranks are the priorities, unless some work has a value of its own.
    """
    items = {index: instance.items[index] for index in indexes}
    if has_values(instance):
        return dict.fromkeys(items, 0)
    order = sorted({item.priority for item in items.values()}, key=lambda p: (p is None, p))
    ranks = {priority: rank for rank, priority in enumerate(order)}
    return {index: ranks[item.priority] for index, item in items.items()}


def passes_made(plan: BasePlan) -> Counter[int]:
    """How often each item is served or visited."""
    return Counter(item for route in plan.routes for item in plan.instance.items_on(route))


def values_by_rank(plan: BasePlan) -> tuple[float, ...]:
    """The value that a plan serves of each rank."""
    return _values(plan.instance, passes_made(plan), ranks_of(plan.instance))


def merits(plan: BasePlan, ranks: Mapping[int, int] | None = None) -> tuple[float, ...]:
    """The values by which it is ranked. Whatever its patterns, none beats a plan that does all."""
    instance, made = plan.instance, passes_made(plan)
    is_whole = instance.patterns and _passes(instance, min) <= made
    return _values(
        instance, _passes(instance, max) if is_whole else made, ranks or ranks_of(instance)
    )


def _values(
    instance: BaseInstance, passes: Counter[int], ranks: Mapping[int, int]
) -> tuple[float, ...]:
    values: list[list[float]] = [[] for _ in set(ranks.values())]
    for item, count in passes.items():
        if item in ranks:
            values[ranks[item]].append(count * value_of(instance, item))
    return tuple(map(total, values))


def _passes(instance: BaseInstance, which: Callable[[Iterable[int]], int]) -> Counter[int]:
    """Of each item within reach. In a week, `which` picks among its patterns' numbers of visits."""
    passes = Counter({item: len(tasks) for item, tasks in instance.tasks_by_item.items()})
    for item, patterns in instance.patterns.items():
        passes[item] *= which(map(len, patterns))
    return passes


def unserved(plan: BasePlan) -> dict[int, int]:
    """How many passes each item lacks, if any, with those of what no vehicle can reach."""
    instance, made = plan.instance, passes_made(plan)
    needed = dict(_passes(instance, min))
    needed |= {
        index: instance.passes_to_make(instance.streets[index]) for index in instance.skipped
    }
    needed |= {len(instance.streets) + point: 1 for point in instance.unreachable_points}
    return {item: n - made[item] for item, n in sorted(needed.items()) if n > made[item]}
