"""The tasks of a week.

Each of the instance's tasks has one for each visit of a pattern. Patterns share them as far as the
demand is the same, so a task's demand is fixed and only its day is open. The variants of a point
are further patterns, which a single day may have too.
"""

import math
from collections import Counter, defaultdict
from collections.abc import Iterator, Mapping, Sequence, Set
from itertools import product
from typing import NamedTuple

import numpy as np

from hgap.jit.arrays import Ints
from hgap.model import Instance, NoPlanError, Plan, Route
from hgap.model.plan import gaps_on
from hgap.model.rules.week import days_of_demand, item_days

ABSENT = -1
_MOST_MIXES = 64
"""Beyond so many, a point has one variant on all the days of a pattern."""
Visit = tuple[int, int]
"""A task, and a working day by its place in the week."""
_Made = Mapping[tuple[int, str], int | None]
"""The passes that locked routes make, each with its day, and its days of demand if they matter."""
_Choice = list[tuple[int, int, int]]
"""The passes of one pattern: each one's number, its days of demand, and its day's place."""


class WeekTasks(NamedTuple):
    passes: Ints
    """Which of the instance's tasks each of these is a visit of."""
    gaps: Ints
    """The days of demand that each takes."""
    variants: Ints
    patterns: dict[int, list[list[Visit]]]
    """The choices of each item."""
    days: tuple[str, ...]
    """It is empty for a single day."""

    def days_like(self, plan: Plan, alike: Set[tuple[int, str]]) -> Ints:
        """Each task's day in its item's pattern that is most like the plan's, or ABSENT.

        Of equals, that is the one with most tasks that are `alike` on their days.
        """
        earlier, days = item_days(plan), np.full(len(self.passes), ABSENT)
        week = self.days or (plan.routes[0].day if plan.routes else "",)
        for item, patterns in self.patterns.items():
            had = earlier.get(item, ())
            scores = [
                sum((1 if week[day] in had else -1) + ((t, week[day]) in alike) / 8 for t, day in p)
                for p in patterns
            ]
            for task, day in patterns[scores.index(max(scores))]:
                days[task] = day
        return days


def week_tasks(
    instance: Instance,
    locked: Sequence[tuple[Route, Sequence[int]]],
    open_days: Sequence[str],
    variants: Sequence[int],
    shut: Set[int],
) -> WeekTasks:
    """Locked routes come with the numbers of their tasks, and may use up some days.

    `variants` has the number of those of each of the instance's tasks. `shut` items get none.
    """
    week, by_item = instance.fleet.week, defaultdict(list)
    made: dict[int, dict[tuple[int, str], int | None]] = defaultdict(dict)
    items = [task.item for task in instance.tasks]
    for number, item in enumerate(items):
        by_item[item].append(number)
    for route, numbers in locked:
        gaps = gaps_on(instance, route)
        for number in numbers:
            made[items[number]][number, route.day] = gaps.get(items[number])
    to_do: dict[int, list[_Choice]] = {}
    for item, numbers in by_item.items():
        choices = list(_left_to_do(instance, numbers, made[item]))
        choices = [left for left in choices if all(day in open_days for *_, day in left)]
        if item in shut or (instance.fleet.best_effort and not choices):
            continue
        if not choices:
            raise NoPlanError(
                f"The locked routes leave {instance.items[item].label} none of its patterns of "
                "days. Unlock a route, or add a vehicle."
            )
        if all(choices):
            to_do[item] = [[(n, gap, week.index(day)) for n, gap, day in c] for c in choices]
    return _numbered(to_do, variants, week)


def day_tasks(
    instance: Instance, numbers: Sequence[int], gaps: Sequence[int], variants: Sequence[int]
) -> WeekTasks:
    """Some of the instance's tasks, all on one day."""
    to_do: dict[int, list[_Choice]] = defaultdict(lambda: [[]])
    for number, gap in zip(numbers, gaps, strict=True):
        to_do[instance.tasks[number].item][0].append((number, gap, 0))
    return _numbered(to_do, variants, ())


def _numbered(
    to_do: Mapping[int, list[_Choice]], variants: Sequence[int], days: tuple[str, ...]
) -> WeekTasks:
    tasks: dict[tuple[int, int, int, int], int] = {}
    patterns: dict[int, list[list[Visit]]] = {}
    for item, choices in to_do.items():
        for visits, mix in ((c, mix) for c in choices for mix in _mixes(c, variants)):
            patterns.setdefault(item, []).append(pattern := [])
            seen = Counter[tuple[int, int, int]]()
            for (number, gap, day), variant in zip(visits, mix, strict=True):
                seen[kind := (number, gap, variant)] += 1
                pattern.append((tasks.setdefault((*kind, seen[kind]), len(tasks)), day))
    passes, gaps, chosen, _ = np.array([*tasks], np.int64).reshape(-1, 4).T
    return WeekTasks(passes, gaps, chosen, patterns, days)


def _mixes(visits: _Choice, variants: Sequence[int]) -> list[tuple[int, ...]]:
    """Each way to give every visit a variant."""
    counts = [variants[number] for number, *_ in visits]
    if math.prod(counts) > _MOST_MIXES:
        return [(variant,) * len(counts) for variant in range(counts[0])]
    return list(product(*map(range, counts)))


def _left_to_do(
    instance: Instance, passes: list[int], made: _Made
) -> Iterator[list[tuple[int, int, str]]]:
    """For each pattern that agrees with what is made: the other passes, with their gap and day."""
    for pattern in instance.tasks[passes[0]].patterns:
        gaps = days_of_demand(instance, pattern)
        if all(day in gaps and gap in (None, gaps[day]) for (_, day), gap in made.items()):
            yield [(n, gaps[day], day) for day in pattern for n in passes if (n, day) not in made]
