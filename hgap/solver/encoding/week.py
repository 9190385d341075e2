"""The tasks of a week.

Each of the instance's tasks has one for each visit of a pattern. Patterns share them as far as the
demand is the same, so a task's demand is fixed and only its day is open.
"""

from collections import Counter, defaultdict
from collections.abc import Iterator, Mapping, Sequence
from typing import NamedTuple

import numpy as np

from hgap.jit.arrays import Ints
from hgap.model import Instance, NoPlanError, Plan, Route
from hgap.model.plan import gaps_on
from hgap.model.rules.week import days_of_demand, street_days

ABSENT = -1
Visit = tuple[int, int]
"""A task, and a working day by its place in the week."""
_Made = Mapping[tuple[int, str], int | None]
"""The passes that locked routes make, each with its day, and its days of demand if they matter."""


class WeekTasks(NamedTuple):
    passes: Ints
    """Which of the instance's tasks each of these is a visit of."""
    gaps: Ints
    """The days of demand that each takes."""
    patterns: dict[int, list[list[Visit]]]
    """The choices of each street, by its index."""

    def days_like(self, plan: Plan) -> Ints:
        """Each task's day in its street's pattern that is most like the plan's, or ABSENT."""
        week, earlier = plan.instance.fleet.week, street_days(plan)
        days = np.full(len(self.passes), ABSENT)
        for street, patterns in self.patterns.items():
            had = earlier.get(street, ())
            scores = [sum(1 if week[day] in had else -1 for _, day in p) for p in patterns]
            for task, day in patterns[scores.index(max(scores))]:
                days[task] = day
        return days


def week_tasks(
    instance: Instance,
    locked: Sequence[tuple[Route, Sequence[int]]],
    open_days: Sequence[str],
) -> WeekTasks:
    """Locked routes come with the numbers of their tasks, and may use up some days."""
    week, by_street = instance.fleet.week, defaultdict(list)
    made: dict[int, dict[tuple[int, str], int | None]] = defaultdict(dict)
    streets = [task.item for task in instance.tasks]
    for number, street in enumerate(streets):
        by_street[street].append(number)
    for route, numbers in locked:
        gaps = gaps_on(instance, route)
        for number in numbers:
            made[streets[number]][number, route.day] = gaps.get(streets[number])
    tasks: dict[tuple[int, int, int], int] = {}
    patterns: dict[int, list[list[Visit]]] = {}
    for street, numbers in by_street.items():
        choices = list(_left_to_do(instance, numbers, made[street]))
        choices = [left for left in choices if all(day in open_days for *_, day in left)]
        if not choices:
            raise NoPlanError(
                f"The locked routes leave {instance.streets[street].label} none of its patterns of "
                "days. Unlock a route, or add a vehicle."
            )
        for visits in choices if all(choices) else ():
            patterns.setdefault(street, []).append(pattern := [])
            seen = Counter[tuple[int, int]]()
            for number, gap, day in visits:
                seen[number, gap] += 1
                task = tasks.setdefault((number, gap, seen[number, gap]), len(tasks))
                pattern.append((task, week.index(day)))
    passes, gap_of, _ = np.array([*tasks], np.int64).reshape(-1, 3).T
    return WeekTasks(passes, gap_of, patterns)


def _left_to_do(
    instance: Instance, passes: list[int], made: _Made
) -> Iterator[list[tuple[int, int, str]]]:
    """For each pattern that agrees with what is made: the other passes, with their gap and day."""
    for pattern in instance.tasks[passes[0]].patterns:
        gaps = days_of_demand(instance, pattern)
        if all(day in gaps and gap in (None, gaps[day]) for (_, day), gap in made.items()):
            yield [(n, gaps[day], day) for day in pattern for n in passes if (n, day) not in made]
