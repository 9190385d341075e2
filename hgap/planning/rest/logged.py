"""How far each route has got, by what was really driven."""

import math
from collections import Counter, defaultdict
from collections.abc import Iterator, Sequence
from dataclasses import replace
from typing import NamedTuple

from hgap.model import InputError, Instance, Move, Plan
from hgap.model.costing import costing
from hgap.model.fleet.own_vehicles import number_of
from hgap.model.formatting import formats_of
from hgap.planning.rest import work
from hgap.planning.rest.asked import time_since_start
from hgap.planning.rest.standing import Standing
from hgap.planning.rest.trail import Trail
from hgap.text.phrases import either, list_some
from hgap.text.times import DAY, Time, UnclearTime, is_bare_number, is_on_the_clock, time_of_day
from hgap.tracking.driven import Driven, Pass
from hgap.tracking.progress import Account, Entry, progress
from hgap.tracking.shifts import EARLY, of_day, origin_of

_STALE = 15 * 60
"""A vehicle that has not been seen for so long may well be elsewhere."""


class Logged(NamedTuple):
    time: float
    standings: dict[int, Standing]
    """By index, for each route that some vehicle has driven."""
    done: list[Move]


def by_logs(plan: Plan, driven: Driven, at: Time | None, since: float, notes: list[str]) -> Logged:
    """The plan is on today's whole network. What was done until `since` is gone from that."""
    instance, day = plan.instance, plan.routes[0].day
    passes = progress(instance, driven, plan, day=day).passes if day else driven.passes
    if not passes:
        raise InputError("Nothing was driven yet, so there is nothing to go by. Go by the plan.")
    origin = origin_of(instance, driven, min(one.start for one in passes))
    time, until = _time(plan, driven, passes, origin, at, notes)
    if since and instance.timed:
        later = tuple(one for one in driven.passes if one.end > origin + since)
        driven = replace(driven, passes=later)
    account = progress(instance, driven, plan, until=until, day=day)
    by_vehicle = defaultdict(list)
    for one in account.passes:
        by_vehicle[one.vehicle].append(one)
    if not instance.timed and time is None:
        time = max((_spent(instance, each) for each in by_vehicle.values()), default=0)
    drivers = _drivers(plan, driven, account, by_vehicle)
    if (routes := {name: plan.numbers[index] for index, name in drivers.items()}) != driven.routes:
        account = progress(instance, replace(driven, routes=routes), plan, until=until, day=day)
    standings, entries, time = {}, account.having("served"), time or 0
    for index, name in drivers.items():
        trail = Trail(plan, index, by_vehicle[name], entries, origin)
        standings[index] = _standing(plan, index, account, trail, time)
        notes += _notes_on(plan, index, trail, standings[index])
    began = (
        origin + min(instance.departure_of(route).time for route in plan.routes) * instance.timed
    )
    at_work = {name for name, each in by_vehicle.items() if each[-1].end > began}
    if others := sorted(at_work - set(drivers.values())):
        notes.append(
            f"No route is known for {list_some(others)}. What was served counts, but a vehicle "
            "that is not in the fleet gets no work."
        )
    for index in _driven_by_others(account) - standings.keys():
        standings[index] = _gone(plan, index, time)
    return Logged(time, standings, [_move(instance, entry) for entry in entries])


def _time(
    plan: Plan,
    driven: Driven,
    passes: Sequence[Pass],
    origin: float,
    at: Time | None,
    notes: list[str],
) -> tuple[float | None, float]:
    """The plan's time, unless that is a distance and not given, and the log's.

    With no start time, "7:30" goes by the log's clock if the log was running then.
    """
    instance, until = plan.instance, max(one.end for one in passes)
    if isinstance(at, str) and instance.start is None and is_on_the_clock(at):
        try:
            wait = (time_of_day(at) - of_day(driven, origin)) % DAY
        except UnclearTime:
            wait = math.inf
        if not is_bare_number(at) and wait <= until - origin + EARLY:
            notes.append(f"{at} is taken as a time of day, by the clock of what was driven.")
            at, until = None, origin + wait
    if at is None:
        return max(0, round(until - origin)) if instance.timed else None, until
    time = time_since_start(plan, at, notes)
    return time, origin + time if instance.timed else until


def _spent(instance: Instance, passes: Sequence[Pass]) -> float:
    """Without speeds, time is what has been driven."""
    taken = costing(instance, instance.vehicle_types[0])
    by_action = {"serve": taken.serve_durations, "deadhead": taken.drive_durations}
    return round(sum(by_action[p.action][2 * p.street + (not p.forward)] for p in passes), 6)


def _drivers(
    plan: Plan, driven: Driven, account: Account, by_vehicle: dict[str, list[Pass]]
) -> dict[int, str]:
    """The vehicle of each route: as the log says, or the one that served most of it, or by name."""
    indexes = {number: index for index, number in enumerate(plan.numbers)}
    latest_first = sorted(by_vehicle, key=lambda name: -by_vehicle[name][-1].end)
    shares = Counter((entry.route, entry.by.vehicle) for entry in account.entries if entry.by)
    titles = {
        text.casefold(): index
        for index in indexes.values()
        for text in (plan.code(index), plan.title(index))
    }
    # An earlier replan may have taken a vehicle's route away.
    gone = {name for name, number in driven.routes.items() if number not in indexes}
    drivers: dict[int, str] = {}
    for index, name in (
        *((indexes.get(driven.routes.get(name, 0)), name) for name in latest_first),
        *(pair for pair, _ in shares.most_common()),
        *((titles.get(name.casefold()), name) for name in latest_first),
    ):
        if index is not None and index not in drivers and name not in (*drivers.values(), *gone):
            drivers[index] = name
    return dict(sorted(drivers.items()))


def _driven_by_others(account: Account) -> set[int]:
    """The routes of which most is served."""
    lead = Counter[int]()
    for entry in account.entries:
        if entry.route is not None:
            lead[entry.route] += 1 if entry.by else -1
    return {route for route, more in lead.items() if more > 0}


def _gone(plan: Plan, index: int, time: float) -> Standing:
    """A route that a vehicle drove before its present one has none of its own."""
    departure = plan.instance.departure_of(plan.routes[index])._replace(time=time)
    return Standing(departure, (), (), None, time, is_paid=True, is_out=False)


def _standing(plan: Plan, index: int, account: Account, trail: Trail, time: float) -> Standing:
    instance, route, spans = plan.instance, plan.routes[index], plan.timetables[index]
    vehicle, reached = instance.vehicle_of(route), account.reached.get(index, -1)
    departure = trail.departure(time if instance.timed else _spent(instance, trail.passes))
    served = {entry.step for entry in account.entries if entry.route == index and entry.by}
    ahead = [
        step.move._replace(action="deadhead", part=0) if number in served else step.move
        for number, step in enumerate(route.steps)
        if number > reached and not (number in served and step.action == "visit")
    ]
    if ahead[:1] == [Move("unload")] and not departure.is_loaded:
        del ahead[0]
    is_home = vehicle.end in (departure.junction, "anywhere")
    is_home = is_home and not (instance.sites and departure.is_loaded)
    left_at = instance.departure_of(route).time
    to_go = spans[-1].end - (spans[reached].end if reached >= 0 else left_at) if spans else 0
    if instance.timed and not number_of(vehicle):
        left_at = max(left_at, trail.began)
    is_out = not is_home or bool(work.items_in(instance, ahead))
    due_home = round(departure.time + to_go, 6)
    return Standing(departure, (), tuple(ahead), left_at, due_home, is_paid=True, is_out=is_out)


def _notes_on(plan: Plan, index: int, trail: Trail, standing: Standing) -> Iterator[str]:
    formats, title = formats_of(plan.instance), plan.title(index)
    if plan.instance.timed and standing.is_out and standing.departure.time - trail.ended > _STALE:
        yield f"{title} was last seen at {formats.moment(trail.ended)}, and is taken to be there."
    if trail.is_overloaded:
        yield (
            f"{title} has served more than it carries, with no call at a {formats.words.site} to "
            "be seen, so it is taken to have no room left."
        )


def silent_note(plan: Plan, indexes: Sequence[int], *, is_trusted: bool) -> str:
    """Of the routes that no vehicle is known to have driven."""
    titles = either([plan.title(index) for index in indexes], "and")
    taken = "the plan's word is taken" if is_trusted else "all of that work is planned again"
    return f"Nothing tells of {titles}, so {taken}."


def _move(instance: Instance, entry: Entry) -> Move:
    """In a direction that its task has, whichever way it was driven."""
    task = entry.task
    if not task.arcs:
        return Move.visit(task.item - len(instance.streets))
    forward = entry.by.forward if entry.by and task.arcs[1:] else task.arcs[0] % 2 == 0
    return Move("serve", task.item, forward, task.part)
