"""How the search keeps breaks: by timing each on its route, or by the time that they leave."""

import math
from collections.abc import Sequence
from itertools import product
from typing import NamedTuple

from hgap.model import Instance
from hgap.model.caching import per_instance
from hgap.model.fleet.breaks import Rest
from hgap.model.graph.turn_graph import turn_graph
from hgap.model.preferences import Preferences
from hgap.model.rules.working_time import working_time


class Breaks(NamedTuple):
    """All in the instance's own durations."""

    timed: tuple[Rest, ...] = ()
    """Those that the kernels place."""
    counted: tuple[Rest, ...] = ()
    """Or else those that only make a route longer, wherever they fall."""
    longest: float = math.inf
    """A longer route would need two breaks that cannot both be taken."""

    def limit(self, instance: Instance, limit: float | None) -> float | None:
        """A shift or a cycle, as the kernels keep it."""
        most = min(math.inf if limit is None else limit, self.longest)
        most = working_time(instance, most) if self.counted and most < math.inf else most
        return None if most == math.inf else most

    def out_for(self, duration: float) -> float:
        """How long a route is out, if the kernels give it this duration."""
        for rest in self.counted:
            duration += rest.length if duration > rest.home_by else 0
        return duration


def has_time_limits(instance: Instance) -> bool:
    """Whether a route can be too long, or too late."""
    has_shifts = any(vehicle.shift for vehicle in instance.vehicle_types)
    is_capped = _in_turn(instance.rests)[1] < math.inf
    return has_shifts or is_capped or instance.has_windows or bool(instance.fleet.cycle)


def breaks_of(instance: Instance, preferences: Preferences) -> Breaks:
    """Where no task has hours, and each span is sure to hold a junction, no break needs a wait.

    Then a route's duration follows from its work alone, and a limit on the work is exact.
    """
    if not instance.rests:
        return Breaks()
    rests, longest = _in_turn(instance.rests)
    if instance.has_late_starts:
        # Two breaks that cannot both be taken bind only a vehicle that has both before it.
        while len(rests) < len(instance.rests):
            later = instance.rests[len(rests) :]
            rests += _in_turn(later)[0] or later[:1]
        return Breaks(timed=rests)
    is_paid = any(costing.cost_per_wait for costing in instance.costings)
    if instance.has_windows or instance.fleet.objective == "priority" or is_paid:
        return Breaks(timed=rests, longest=longest)
    if preferences.alone or not has_time_limits(instance):
        return Breaks()
    steps = (max(*c.drive_durations, *c.serve_durations) for c in instance.costings)
    standing = [site.duration for site in instance.openings.values()]
    for task, costing in product(instance.tasks if instance.dwells else (), instance.costings):
        standing.append(
            task.dwell + max((costing.serve_durations[arc] for arc in task.arcs), default=0)
        )
    stride, free = max([*steps, *standing]) + longest_turn(instance), 0.0
    for rest in rests:
        if (start := max(rest.earliest + stride, free)) > rest.latest:
            return Breaks(timed=rests, longest=longest)
        free = start + rest.length
    return Breaks(counted=rests, longest=longest)


@per_instance
def longest_turn(instance: Instance) -> float:
    return float(turn_graph(instance).turn_cost.max(initial=0)) if instance.turning.amounts else 0


def home_by(instance: Instance, taken: int) -> float:
    """When a route must end, with so many breaks behind it, if two others clash."""
    return _in_turn(instance.rests[taken:])[1]


def _in_turn(rests: Sequence[Rest]) -> tuple[tuple[Rest, ...], float]:
    """Each rest must start in time for the next. Where it cannot, routes are home before both."""
    kept, longest, start_by = list[Rest](), math.inf, math.inf
    for rest in reversed(rests):
        start_by = min(rest.latest, start_by - rest.length)
        kept.insert(0, rest._replace(latest=start_by))
        if start_by < rest.earliest:
            kept, longest, start_by = [], rest.home_by, math.inf
    return tuple(kept), longest
