"""Among plans of one cost, choose one that is easier to staff and to drive.

Each step works on routes with no breaks, and places those again. A route changes only if no rule,
cost or priority suffers.
"""

from collections.abc import Callable, Iterable
from itertools import chain

from hgap.editing.awkwardness import has_several_passes
from hgap.editing.gathering import gathered
from hgap.editing.long_runs import Straightener
from hgap.editing.merging import merged
from hgap.model import Instance, Move, Plan, Route
from hgap.model.instance import has_fleet_rules
from hgap.model.plan import redriven
from hgap.model.preferences import Preferences
from hgap.model.resting import with_breaks
from hgap.model.roads.turn import BANNED
from hgap.model.rules import (
    Access,
    Breaks,
    Capacity,
    Cycles,
    FurtherLoads,
    Kerbs,
    Points,
    Shift,
    Unloading,
    Windows,
)
from hgap.model.timetable import services, turns_along

_TIMED_RULES = Capacity(), FurtherLoads(), Shift(), Cycles(), Windows(), Breaks(), Unloading()
_Alarm = Callable[[], bool]


class _Referee:
    """Says whether a changed route may take its place in a plan."""

    def __init__(self, plan: Plan) -> None:
        self._instance = instance = plan.instance
        self.due = plan.finished if instance.fleet.objective == "priority" else {}
        self._rules = _TIMED_RULES if has_fleet_rules(instance) or instance.rests else ()

    def is_sound(self, route: Route) -> bool:
        instance, alone = self._instance, Plan(self._instance, (route,))
        if any(
            any(rule.step_violations(alone)) for rule in (Access(), Kerbs(), Points(), *self._rules)
        ):
            return False
        ends = ((instance.items[item].priority, end) for _, item, end in services(alone))
        return not (self.due and any(end > self.due[rank] for rank, end in ends if rank))

    def changed(self, route: Route, moves: Iterable[Move]) -> Route | None:
        """The route with these moves and its breaks, or None if anything suffers."""
        new = with_breaks(self._instance, redriven(self._instance, route, moves))
        return new if new.cost <= route.cost and self.is_sound(new) else None


def keeps_its_limits(instance: Instance, route: Route) -> bool:
    """Whether a route keeps its capacities, shift, cycle, windows and breaks."""
    alone = Plan(instance, (route,))
    return not any(any(rule.step_violations(alone)) for rule in _TIMED_RULES)


def finished(plan: Plan, preferences: Preferences, is_late: _Alarm = lambda: False) -> Plan:
    """The same drives, at no more cost. Once it `is_late`, the rest is left as it is."""
    instance = plan.instance
    plan = Plan(instance, tuple(route for route in plan.routes if not route.locked))
    referee = _Referee(plan)
    if _may_merge(instance):
        earlier = [*map(instance.items_on, preferences.like.routes)] if preferences.like else []
        plan = merged(plan, {*chain(*earlier, *instance.pins.values())}, referee.is_sound)
    # Where turns have a cost, the search has weighed them. It knows nothing of runs.
    is_smooth = instance.turning.is_everywhere or preferences.smooth_turns
    if has_several_passes(instance) or not is_smooth:
        plan = _straightened(plan, referee, is_late)
    stays = preferences.like or preferences.territories or instance.pins
    routes = _gathered(plan, referee, is_late, not (stays or has_fleet_rules(instance)))
    return Plan(instance, routes + preferences.locked)


def _may_merge(instance: Instance) -> bool:
    fleet = instance.fleet
    is_plain = not (instance.has_windows or fleet.types or fleet.week)
    return (
        fleet.objective == "total" and is_plain and bool(instance.sites or not instance.load_names)
    )


def _straightened(plan: Plan, referee: _Referee, is_late: _Alarm) -> Plan:
    instance, routes = plan.instance, []
    straightener = Straightener(instance, referee.due, is_late)
    for route in plan.routes:
        moves = None if is_late() else straightener.moves(route)
        new = referee.changed(route, moves) if moves else None
        routes.append(new if new and not _has_banned_turn(instance, new) else route)
    return Plan(instance, tuple(routes))


def _has_banned_turn(instance: Instance, route: Route) -> bool:
    turns = turns_along(instance, route) if instance.turning.has_bans else ()
    return any(cost == BANNED for _, cost in turns)


def _gathered(
    plan: Plan, referee: _Referee, is_late: _Alarm, across_routes: bool
) -> tuple[Route, ...]:
    """Routes that hand streets to one another change together or not at all."""
    if is_late():
        return plan.routes
    routes = []
    for route, moves in zip(
        plan.routes, gathered(plan, is_late, across_routes=across_routes), strict=True
    ):
        is_same = moves == [step.move for step in route.steps if step.action != "break"]
        new = route if is_same else referee.changed(route, moves)
        if new is None and across_routes:
            return _gathered(plan, referee, is_late, across_routes=False)
        routes.append(new or route)
    return tuple(routes)
