"""What every plan does, whatever its routes. A week's days are added up."""

from typing import NamedTuple

import numpy as np

from hgap.model import Instance
from hgap.model.costing import Costing, least_by_street
from hgap.model.rules.work import least_visits
from hgap.text.days import DAYS


class Passes(NamedTuple):
    """By street, the passes that a plan is sure to make: to serve it, or to come to its points."""

    total: np.ndarray
    forward: np.ndarray
    backward: np.ndarray
    """Those that must go that way. The rest of `total` may go either."""
    serving: np.ndarray


def visit_counts(instance: Instance) -> np.ndarray:
    """By task, the visits of its shortest pattern, or 1 without a week."""
    return np.array([min(map(len, task.patterns), default=1) for task in instance.tasks])


def least_loads(instance: Instance) -> np.ndarray:
    """Tasks by loads: what all of a task's visits take on."""
    loads = np.array([(task.demand, *task.demands) for task in instance.tasks], dtype=float)
    return loads * (len(DAYS) if instance.fleet.demand_per_day else visit_counts(instance)[:, None])


def least_passes(instance: Instance) -> Passes:
    """The points of a street may all share one drive, which may be one that serves it."""
    size, visits = len(instance.streets), visit_counts(instance).tolist()
    # The columns are the passes that go either way, forward and backward.
    serving, passing = np.zeros((2, size, 3), dtype=int)
    for task, count in zip(instance.tasks, visits, strict=True):
        arcs = task.arcs if task.item < size else instance.workload(task.item).arcs
        if not arcs:
            continue
        street = instance.streets[arcs[0] >> 1]
        is_free = len(arcs) > 1 or street.tail == street.head
        cell = arcs[0] >> 1, 0 if is_free else 1 + arcs[0] % 2
        if task.item < size:
            serving[cell] += count
        else:
            passing[cell] = max(passing[cell], count)
    _, forward, backward = np.maximum(serving, passing).T
    total = np.max([serving.sum(axis=1), forward + backward, passing[:, 0]], axis=0)
    return Passes(total, forward, backward, serving.sum(axis=1))


def serving_costs(instance: Instance, costing: Costing) -> list[float]:
    """Those of the serving passes, and apart from them those of the time at stops."""
    tasks = least_visits(instance.tasks)
    dwells = [costing.dwell_cost(task.dwell) for task in tasks if task.dwell]
    return [task.least(costing.serve_costs) for task in tasks] + dwells


def further_pass_costs(instance: Instance, costing: Costing) -> list[float]:
    """By street, the least that a pass costs beyond the serving passes that are sure.

    It is a deadhead, or where some pattern of days is longer than another, a further visit.
    """
    costs = list(least_by_street(instance, costing.drive_costs))
    for task in instance.tasks if instance.fleet.week else ():
        if task.arcs and len(set(map(len, task.patterns))) > 1:
            costs[task.item] = min(costs[task.item], task.least(costing.serve_costs))
    return costs
