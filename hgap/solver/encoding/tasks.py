"""The passes that an instance needs, as tasks, and which of them a plan's routes make."""

from collections import defaultdict
from collections.abc import Sequence

import numpy as np

from hgap.jit.arrays import Ints
from hgap.model import Instance, Route
from hgap.model.caching import per_instance
from hgap.model.graph.reach import is_restricted, servable_states
from hgap.model.graph.turn_graph import turn_graph


@per_instance
def task_states(instance: Instance) -> Ints:
    """By task visit, its state in the turn graph. A task with only one has it twice.

    A street inside a listed manoeuvre has more states than a task has visits. It is served in the
    plainest, which keeps every plan legal, though it may pass over a cheaper one.
    """
    turns = turn_graph(instance)
    is_usable = servable_states(instance) if is_restricted(instance) else turns.is_open
    by_arc: list[list[int]] = [[] for _ in range(2 * len(instance.streets))]
    usable = np.flatnonzero(is_usable)
    for state, arc in zip(usable.tolist(), turns.arc[usable].tolist(), strict=True):
        by_arc[arc].append(state)
    states = []
    for passes, along, against in zip(instance.passes, by_arc[::2], by_arc[1::2], strict=True):
        if passes == 2:
            states += (along * 2)[:2] + (against * 2)[:2]
        elif passes:
            states += [along[0], against[0]] if along and against else ((along or against) * 2)[:2]
    return np.array(states, np.int64)


def served_visits(task_arcs: Ints, routes: Sequence[Route]) -> list[list[int]]:
    """The task visit of each serving step of each route, but for passes that are not needed."""
    choices = defaultdict(list)
    for visit, arc in enumerate(task_arcs.tolist() if routes else ()):
        choices[arc // 2].append((arc % 2, visit))
    served: list[list[int]] = [[] for _ in routes]
    for route, visits in zip(routes, served, strict=True):
        for step in route.steps:
            if step.action == "serve" and (left := choices[step.street]):
                _, visit = min(left, key=lambda choice: choice[0] == step.forward)
                left[:] = [choice for choice in left if choice[1] // 2 != visit // 2]
                visits.append(visit)
    return served
