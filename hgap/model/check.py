"""The rules that make a plan valid."""

from collections import Counter, defaultdict
from collections.abc import Iterator, Sequence

from hgap.errors import InvalidPlanError
from hgap.model.fleet.vehicle_type import ANYWHERE
from hgap.model.instance import Instance
from hgap.model.plan import Plan, Route, redriven
from hgap.model.roads.street import Street
from hgap.model.roads.turn import BANNED
from hgap.model.route import Step, arcs_along
from hgap.model.rules import RULES
from hgap.model.rules.vehicle_types import require_known_type
from hgap.model.rules.week import visit_violations
from hgap.model.tasks import Task
from hgap.model.timetable import turns_along
from hgap.text.phrases import count_text

_MOST_ALIKE = 12


def check(plan: Plan) -> float:
    """Recompute a plan's cost, or raise `InvalidPlanError` with the first rule that it breaks."""
    instance = plan.instance
    if len(set(plan.numbers)) < len(plan.routes):
        raise InvalidPlanError("Two routes have one number.")
    for index, route in enumerate(plan.routes):
        check_drive(instance, route, plan.title(index))
    for rule in RULES:
        for violation in rule.step_violations(plan):
            raise InvalidPlanError(violation)
    for violation in _service_violations(plan):
        raise InvalidPlanError(violation)
    return plan.cost


def violations(plan: Plan) -> list[str]:
    """Every rule that a plan breaks, and by how much, for a planner. Empty if it is valid."""
    has_twins = len(set(plan.numbers)) < len(plan.routes)
    undrivable = ["Two routes have one number."] if has_twins else []
    for index, route in enumerate(plan.routes):
        try:
            check_drive(plan.instance, route, plan.title(index))
        except InvalidPlanError as error:
            undrivable.append(str(error))
    found = [] if undrivable else [list(rule.violations(plan)) for rule in RULES]
    lines = []
    for alike in (undrivable, *found, list(_service_violations(plan))):
        lines += alike[:_MOST_ALIKE]
        if len(alike) > _MOST_ALIKE:
            lines.append(f"And {len(alike) - _MOST_ALIKE:,} more like that.")
    return lines


def check_drive(instance: Instance, route: Route, title: str) -> None:
    """Raise `InvalidPlanError` unless a route can be driven as it is written."""
    require_known_type(instance, route, title)
    _check_path(instance, route, title)
    _check_turns(instance, route, title)
    _check_amounts(instance, route, title)


def _check_path(instance: Instance, route: Route, name: str) -> None:
    if route.depot not in instance.depots:
        raise InvalidPlanError(f"{name} starts at {route.depot}, which is not a depot.")
    position = instance.departure_of(route).junction
    for number, step in enumerate(route.steps, 1):
        violation = None
        if step.start != position:
            violation = f"it jumps from {position} to {step.start}"
        elif step.action == "unload":
            if step.street is not None or position not in instance.sites:
                violation = f"{position} is not an unloading site"
        elif step.action in ("break", "visit"):
            violation = None if step.street is None else f"a {step.action} has no street"
            if not 0 <= (step.point or 0) < (len(instance.points) or step.point is None):
                violation = "there is no such point"
        elif step.street is None or not 0 <= step.street < len(instance.streets):
            violation = "there is no such street"
        elif instance.streets[step.street].closed:
            violation = f"it drives along {instance.streets[step.street].label}, which is closed"
        elif instance.streets[step.street].one_way and not step.forward:
            violation = (
                f"it drives the wrong way along one-way {instance.streets[step.street].label}"
            )
        if violation:
            raise InvalidPlanError(f"{name}, step {number}: {violation}.")
        position = step.end
    if (end := instance.vehicle_of(route).end) not in (position, ANYWHERE):
        place = f"its depot {end}" if end == route.depot else end
        raise InvalidPlanError(f"{name} ends at {position}, not at {place}.")


def _check_turns(instance: Instance, route: Route, name: str) -> None:
    if not instance.turning.has_bans:
        return
    arcs = arcs_along(route.steps)
    turns = zip(arcs, turns_along(instance, route), strict=True)
    for number, (arc, (approach, cost)) in enumerate(turns, 1):
        if approach and arc is not None and cost == BANNED:
            before, after = (instance.streets[way >> 1].label for way in (approach.arc, arc))
            path = " to ".join([*approach.trail, instance.turning.ends(arc)[1]])
            raise InvalidPlanError(
                f"{name}, step {number}: a banned turn. The turn from {before} into {after} at "
                f"junction {approach.trail[-1]} ({path}) {instance.turning.ban_on(approach, arc)}."
            )


def _check_amounts(instance: Instance, route: Route, name: str) -> None:
    true = redriven(instance, route)
    for number, (step, right) in enumerate(zip(route.steps, true.steps, strict=True), 1):
        if step != right:
            fields = *step._fields, "demands"
            field = next(f for f in fields if getattr(step, f) != getattr(right, f))
            violation = (
                f"its {field} is {getattr(step, field)}, but should be {getattr(right, field)}"
            )
            raise InvalidPlanError(f"{name}, step {number}: {violation}.")


def _service_violations(plan: Plan) -> Iterator[str]:
    instance, tasks = plan.instance, plan.instance.tasks_by_item
    ways: dict[tuple[int, str], list[Step]] = defaultdict(list)
    for route in plan.routes:
        for step in route.steps:
            if (index := instance.item_of(step)) is not None:
                ways[index, route.day].append(step)
    # In a week, each visit that is made needs all its tasks.
    visits = set(ways)
    may_leave = instance.fleet.best_effort and not instance.fleet.week
    if instance.fleet.week:
        yield from visit_violations(plan)
    elif not may_leave:
        visits.update((index, "") for index in tasks)
    for index, day in sorted(visits):
        if not 0 <= index < len(instance.items):
            continue
        item, needed, served = instance.items[index], tasks.get(index, ()), ways[index, day]
        on_day = f" on {day}" if day else ""
        if may_leave and len(served) < len(needed):
            if not _are_among(needed, served):
                yield f"{item.label} is served more often in one direction than it needs."
        elif len(served) != len(needed):
            times = count_text(len(served), "time")
            yield f"{item.label} is served {times}{on_day}, but needs {len(needed)}."
        elif index in instance.workloads and (left := _part_left(needed, served)) is not None:
            side = instance.workloads[index][left].side
            what = f"The {side} kerb of" if side else "Some of the work on"
            yield f"{what} {item.label} is not served{on_day}, though it has enough passes."
        elif isinstance(item, Street) and item.done and not _has_each_direction(needed, served):
            yield f"{item.label} is served in a direction that was done earlier."
        elif len(needed) > 1 and not _has_each_direction(needed, served):
            lanes = instance.passes_of(instance.streets[index])
            each = f"{lanes // 2} passes" if lanes > 3 else "one pass"
            yield f"{item.label} needs {each} in each direction."


def _are_among(tasks: Sequence[Task], steps: list[Step]) -> bool:
    """Whether each step has a task of its own."""
    is_loop = steps[0].start == steps[0].end
    left = Counter((t.part, None if is_loop or t.arcs[1:] else t.arcs[0] % 2 == 0) for t in tasks)
    for step in steps:
        left[step.part, step.forward if left[step.part, step.forward] else None] -= 1
    return min(left.values()) >= 0


def _part_left(tasks: Sequence[Task], steps: list[Step]) -> int | None:
    return min({task.part for task in tasks} - {step.part for step in steps}, default=None)


def _has_each_direction(tasks: Sequence[Task], steps: list[Step]) -> bool:
    """A solution file cannot say which way a loop was driven, so either will do there."""
    fixed = Counter((task.part, task.arcs[0] % 2 == 0) for task in tasks if len(task.arcs) == 1)
    return (
        not fixed
        or steps[0].start == steps[0].end
        or fixed <= Counter((s.part, s.forward) for s in steps)
    )
