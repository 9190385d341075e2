"""The work that a fleet must do."""

import math
from collections import defaultdict
from collections.abc import Iterable, Sequence
from typing import NamedTuple

from hgap.model.base import BaseInstance
from hgap.model.costing import least_costing
from hgap.model.formatting import name_streets
from hgap.model.rules.working_time import fewest_routes
from hgap.model.tasks import Task
from hgap.text.numbers import total


class Work(NamedTuple):
    """The tasks in one part of the network. No route leaves its depot's part."""

    part: int
    tasks: list[Task]
    title: str
    vehicles: int | None


def work_by_part(instance: BaseInstance) -> list[Work]:
    """Group the tasks by the part that they lie in, with that part's vehicles."""
    by_part, parts, counts = defaultdict(list), instance.parts, instance.fleet.vehicles
    for task in instance.tasks:
        by_part[parts[instance.junction_of(task.item)]].append(task)
    work = []
    for part, tasks in by_part.items():
        first = instance.items[tasks[0].item].label
        title = f"the streets around {first}" if len(by_part) > 1 else "the streets"
        at_depots = zip(instance.depots, counts or (), strict=False)
        vehicles = sum(count for depot, count in at_depots if parts[depot] == part)
        work.append(Work(part, tasks, title, None if counts is None else vehicles))
    return work


def demand_of(tasks: Iterable[Task]) -> float:
    """What the tasks load together."""
    return total(task.demand for task in tasks)


def least_duration(instance: BaseInstance, tasks: Iterable[Task]) -> float:
    """How long the tasks take, each by its quickest vehicle and direction, with no deadhead."""
    durations = least_costing(instance).serve_durations
    return total(task.least_duration(durations) for task in tasks)


def least_visits(tasks: Iterable[Task]) -> list[Task]:
    """Each task once for each visit of its shortest pattern, or just once without a week."""
    return [task for task in tasks for _ in range(min(map(len, task.patterns), default=1))]


def vehicle_count(instance: BaseInstance) -> float:
    """The most routes on one day. Infinity if some type is not counted."""
    return sum(math.inf if v.count is None else v.count for v in instance.available_types)


def fewest_vehicles(instance: BaseInstance, tasks: Iterable[Task]) -> int:
    """How many vehicles the time of serving alone fills, on the busiest day."""
    routes = fewest_routes(instance, least_visits(tasks))
    return math.ceil(routes / (len(instance.fleet.week) or 1))


def name_tasks(instance: BaseInstance, tasks: Sequence[Task]) -> str:
    """Name the first few of the tasks' streets or points, and count the rest."""
    return name_streets(instance, [*dict.fromkeys(task.item for task in tasks)])
