"""What a whole shift was to be: its plan up to each replan, and the new routes from then on."""

from collections import Counter, defaultdict
from collections.abc import Iterable, Iterator, Sequence
from dataclasses import dataclass, replace
from typing import NamedTuple

from hgap.editing.matching import Match, match_points, moves_across
from hgap.model import Instance, Move, Plan, Route, drive
from hgap.tracking.driven import Driven
from hgap.tracking.following import followed
from hgap.tracking.progress import Account, Entry, progress


@dataclass(frozen=True, eq=False)
class Schedule:
    """Each tuple has an entry for each route of the plan."""

    plan: Plan
    """On the network with all its work. After a replan a route may jump, so it is never checked."""
    ends: tuple[tuple[float, ...], ...]
    """When each step is to end."""
    past: tuple[int, ...]
    """How many of the steps lay before the last replan."""
    first: Plan | None = None
    """The plan that the shift began with, once that has been replaced."""


class _Course(NamedTuple):
    route: Route
    """Its steps are not read."""
    moves: list[Move]
    ends: list[float]
    past: int = 0


def schedule_of(plan: Plan, rests: Sequence[Plan] = ()) -> Schedule:
    """`rests` are the plans for the rest of the shift, each of which replaced the one before."""
    ends = tuple(tuple(span.end for span in spans) for spans in plan.timetables)
    if not rests:
        return Schedule(plan, ends, (0,) * len(ends))
    instance = plan.instance
    courses = _courses(plan, ([step.move for step in route.steps] for route in plan.routes))
    for rest in rests:
        courses = _replanned(instance, courses, rest)
    ordered = [courses[number] for number in sorted(courses)]
    routes = (
        replace(route, steps=drive(instance, route.depot, moves, route.vehicle).steps)
        for route, moves, *_ in ordered
    )
    ends = tuple(tuple(course.ends) for course in ordered)
    past = tuple(course.past for course in ordered)
    return Schedule(Plan(instance, tuple(routes)), ends, past, plan)


def account_of(instance: Instance, driven: Driven, schedule: Schedule) -> Account:
    """As `progress`, but what a replan gave up is missed, and a new route starts afresh."""
    if schedule.first is None:
        return progress(instance, driven, schedule.plan)
    # Only tasks that no route has fall to these. In a week, nothing else says which day is theirs.
    given_up = (replace(r, number=-n) for n, r in enumerate(schedule.first.routes, 1))
    routes = schedule.plan.routes
    account = progress(instance, driven, Plan(instance, (*routes, *given_up)))
    reached = {n: min(account.reached.get(n, -1), past - 1) for n, past in enumerate(schedule.past)}
    reached |= _reached_on_new_routes(account, driven, schedule)

    def settled(entry: Entry) -> Entry:
        if entry.route is None or entry.step is None or entry.route >= len(routes):
            return entry._replace(route=None, step=None, state="served" if entry.by else "missed")
        is_ahead = entry.step > reached[entry.route]
        return entry if entry.by else entry._replace(state="to come" if is_ahead else "missed")

    return replace(account, entries=tuple(map(settled, account.entries)), reached=reached)


def _reached_on_new_routes(account: Account, driven: Driven, schedule: Schedule) -> dict[int, int]:
    """Earlier driving may lie along one by chance, so it is followed from its first work on."""
    plan, owed, work = schedule.plan, set[int](), defaultdict[int, list[Entry]](list)
    for entry in account.entries:
        if entry.route is not None and entry.route < len(plan.routes):
            if (entry.step or 0) < schedule.past[entry.route]:
                owed.update(() if entry.by else [entry.task.item])
            else:
                work[entry.route].append(entry)
    reached = {}
    for index, entries in work.items():
        made = [entry.by for entry in entries if entry.by and entry.task.item not in owed]
        own = [one for one in made if driven.routes.get(one.vehicle) == plan.numbers[index]]
        drivers = Counter(one.vehicle for one in (made if 2 * len(made) > len(entries) else own))
        for vehicle, _ in drivers.most_common(1):
            began = min(one.end for one in made if one.vehicle == vehicle)
            passes = [one for one in account.passes if one.vehicle == vehicle and one.end >= began]
            route, past = plan.routes[index], schedule.past[index]
            if steps := followed(plan.instance, replace(route, steps=route.steps[past:]), passes):
                reached[index] = past + max(steps)
    return reached


def _courses(plan: Plan, drives: Iterable[Sequence[Move | None]]) -> dict[int, _Course]:
    """By route number."""
    courses = {}
    for index, moves in enumerate(drives):
        route, number = plan.routes[index], plan.numbers[index]
        kind = plan.instance.vehicle_of(route).kind or route.vehicle
        timed = zip(moves, plan.timetables[index], strict=True)
        kept = [(move, span.end) for move, span in timed if move]
        route = replace(route, number=number, vehicle=kind)
        courses[number] = _Course(route, [move for move, _ in kept], [end for _, end in kept])
    return courses


def _replanned(instance: Instance, courses: dict[int, _Course], rest: Plan) -> dict[int, _Course]:
    """Of each earlier route of that day, the steps stay that lead through its finished work."""
    then, same = rest.instance, [(index, False) for index in range(len(instance.streets))]
    new = _courses(rest, moves_across(rest, instance, same, [r.day for r in rest.routes]))
    leaving = dict(zip(rest.numbers, map(then.departure_of, rest.routes), strict=True))
    first = min((departure.time for departure in leaving.values()), default=float("inf"))
    today = {n: one for n, one in courses.items() if one.route.day in (then.fleet.week or ("",))}
    done, joined = _done_steps(instance, today, then, same), courses | new
    for number, course in today.items():
        departure = leaving.get(number)
        past = [*_past(instance, course, done[number], departure and departure.junction)]
        route, moves, ends, _ = new.get(number) or _Course(course.route, [], [])
        before = [min(end, departure.time if departure else first) for _, end in past]
        joined[number] = _Course(route, [m for m, _ in past] + moves, before + ends, len(past))
    return joined


def _done_steps(
    instance: Instance, courses: dict[int, _Course], rest: Instance, same: Sequence[Match]
) -> dict[int, set[int]]:
    """The steps of each route whose work the replan did without. The earliest are taken."""
    quota = Counter((task.item, task.arcs) for task in instance.tasks)
    quota -= Counter(_tasks_left(instance, rest, same))
    work = sorted(
        (end, number, step)
        for number, course in courses.items()
        for step, (move, end) in enumerate(zip(course.moves, course.ends, strict=True))
        if _item_of(instance, move) is not None
    )
    done = {number: set[int]() for number in courses}
    for _, number, step in work:
        move = courses[number].moves[step]
        item, arc = _item_of(instance, move) or 0, move.arc
        ways = [()] if arc is None else [(arc,), (arc & ~1, arc | 1)]
        if key := next(((item, arcs) for arcs in ways if quota[item, arcs]), None):
            quota[key] -= 1
            done[number].add(step)
    return done


def _tasks_left(
    instance: Instance, rest: Instance, same: Sequence[Match]
) -> Iterator[tuple[int, tuple[int, ...]]]:
    """The item and the directions of each. A street that is closed or cut off is not done."""
    for index, street in enumerate(rest.streets):
        tasks = rest.tasks_by_item.get(index) or instance.tasks_by_item.get(index, ())
        yield from ((index, task.arcs) for task in tasks if street.required)
    for item, point in enumerate(match_points(instance, rest, same), len(instance.streets)):
        if point is None or not rest.points[point].done:
            yield item, ()


def _past(
    instance: Instance, course: _Course, done: set[int], start: str | None
) -> Iterator[tuple[Move, float]]:
    """Work that was passed over is only driven. The steps go on to where the new route starts."""
    last, moves = max(done, default=-1), course.moves
    for step in range(last + 1, len(moves)):
        if (street := moves[step].street) is not None:
            ends = instance.streets[street].tail, instance.streets[street].head
            if ends[not moves[step].forward] == start:
                last = step - 1
                break
        if _item_of(instance, moves[step]) is not None:
            break
    for step, (move, end) in enumerate(zip(moves[: last + 1], course.ends, strict=False)):
        if step in done or _item_of(instance, move) is None:
            yield move, end
        elif move.street is not None:
            yield Move("deadhead", move.street, move.forward), end


def _item_of(instance: Instance, move: Move) -> int | None:
    if move.point is not None:
        return len(instance.streets) + move.point
    return move.street if move.action == "serve" else None
