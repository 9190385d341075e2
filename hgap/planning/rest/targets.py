"""Keep to the objective, and still let drivers keep their own work.

To gain its last minute on the longest route or on a priority, a search would deal all the streets
out anew. So it first looks for the least cost, within limits that are a little above the best.
"""

import math
from collections.abc import Sequence
from dataclasses import replace

from hgap.model import Instance
from hgap.model.fleet.own_vehicles import number_of
from hgap.model.rules.priorities import deadlines, priorities
from hgap.model.rules.work import least_duration
from hgap.model.tasks import Task
from hgap.planning.rest.replan import Replan
from hgap.planning.rest.vehicles import with_types

_FEW_TASKS = 100
"""With no more, such limits cannot be told from sums, and there is little to learn anew."""
_SLACK = 1.1
_LITTLE_MORE = 1.05
_DETOUR = 0.04
"""To reach another's streets takes about this share of a route."""
_HALVINGS = 40


def with_targets(replan: Replan) -> Instance | None:
    """The instance to search first, if there is one."""
    instance, objective = replan.searched, replan.searched.fleet.objective
    items = (item for route in replan.like.routes for item in instance.items_on(route))
    own = [instance.tasks_by_item[item][0] for item in items]
    if objective == "total" or instance.fleet.best_effort or len(own) <= _FEW_TASKS:
        return None
    limited = _evened(replan, own) if objective == "longest" else _with_deadlines(replan, own)
    return limited and replace(limited, fleet=replace(limited.fleet, objective="total"))


def _evened(replan: Replan, own: Sequence[Task]) -> Instance:
    """No route may take much longer than an even share."""
    instance = replan.searched
    work = _SLACK * replan.like.duration * _growth(instance, instance.tasks, own)
    low, high, types = 0.0, work, instance.available_types
    for _ in range(_HALVINGS):
        level = (low + high) / 2
        shares = ((one.count or 0) * min(level, one.shift or math.inf) for one in types)
        low, high = (level, high) if sum(shares) < work else (low, level)
    pairs = zip(instance.fleet.types, instance.vehicle_types, strict=True)
    shifts = ((given, min(math.ceil(high), known.shift or math.inf)) for given, known in pairs)
    return with_types(instance, (replace(given, shift=shift) for given, shift in shifts))


def _with_deadlines(replan: Replan, own: Sequence[Task]) -> Instance | None:
    """Each priority is due when it would have been done, if little has changed."""
    instance, like, due = replan.searched, replan.like, deadlines(replan.searched)
    spares = sum(one.count or 0 for one in instance.available_types if not number_of(one))
    standing_in = sum(not number_of(instance.vehicle_of(route)) for route in like.routes)
    if spares > standing_in or _growth(instance, instance.tasks, own) > _LITTLE_MORE:
        return None
    has_detours = standing_in or len(own) < len(instance.tasks)
    done, detour = replan.time, _DETOUR * like.makespan if has_detours else 0
    for priority in priorities(instance):
        done = max(done, like.finished[priority])
        due[priority] = min(due.get(priority, math.inf), math.ceil(done + detour))
    return replace(instance, fleet=replace(instance.fleet, deadline=tuple(sorted(due.items()))))


def _growth(instance: Instance, tasks: Sequence[Task], own: Sequence[Task]) -> float:
    """How many times as much there is to do as the drivers had of their own."""
    return least_duration(instance, tasks) / (least_duration(instance, own) or 1)
