"""What GPS logs show, as a plan: the true baseline for a new one."""

import math
from collections import Counter, defaultdict
from collections.abc import Iterator, Sequence
from dataclasses import replace
from itertools import pairwise

from hgap.editing import todays_work
from hgap.editing.items import with_item_fields
from hgap.model import Instance, Move, Plan, Result, Route, Settings, drive
from hgap.model.formatting import formats_of
from hgap.model.roads.geometry import offset
from hgap.text.phrases import count_text
from hgap.text.times import duration_text
from hgap.tracking.driven import Driven, Pass
from hgap.tracking.progress import Account, Entry, progress
from hgap.tracking.shifts import PAUSE, weekday

MEANING = (
    "The baseline is what the GPS logs show, street by street, with a route for each vehicle and "
    "shift. Its time and money are by this network's speeds and rates, as any plan's are."
)


def as_driven(instance: Instance, driven: Driven, settings: Settings) -> Result:
    """A pass serves only if some task needed it, so both plans count the same work.

    The plan keeps no rule: it has the logs' gaps, and none of the refills and breaks. The
    instance needs a depot.
    """
    account = progress(instance, driven)
    done = defaultdict[Pass | None, list[Entry]](list)
    for entry in account.entries:
        done[entry.by].append(entry)
    shifts = list(_shifts(driven))
    routes = [_route(instance, driven, shift, done) for shift in shifts]
    plan = Plan(instance, tuple(routes))
    notes = (MEANING, *_notes(account, shifts, plan))
    return Result(plan, (), 0, settings.params, settings.seed, notes)


def with_only_the_work_done(instance: Instance, account: Account) -> Instance:
    """A street that had some of its passes needs so many, unless it goes by kerbs or days."""
    made = Counter(entry.task.item for entry in account.having("served"))
    fewer = {
        item: {"passes": count}
        for item, count in made.items()
        if count < len(account.by_item[item])
        and not (instance.fleet.week or item in instance.workloads)
    }
    left = todays_work.unassigned(instance, made)
    return todays_work.without_work(with_item_fields(instance, fewer), left)


def _shifts(driven: Driven) -> Iterator[list[Pass]]:
    shift = list[Pass]()
    for one in driven.passes:
        if shift and (one.vehicle != shift[-1].vehicle or one.start - shift[-1].end > PAUSE):
            yield shift
            shift = []
        shift.append(one)
    if shift:
        yield shift


def _route(
    instance: Instance, driven: Driven, passes: Sequence[Pass], done: dict[Pass | None, list[Entry]]
) -> Route:
    """It takes the nearest depot, and that depot's first type."""
    moves = []
    for one in passes:
        tasks = [entry.task for entry in done.pop(one, ())]
        part = next((task.part for task in tasks if task.arcs), None)
        moves.append(
            Move("deadhead" if part is None else "serve", one.street, one.forward, part or 0)
        )
        moves += [Move.visit(task.item - len(instance.streets)) for task in tasks if not task.arcs]
    at = instance.coordinates
    start = at[instance.streets[passes[0].street].tail]
    depot = min(instance.depots, key=lambda depot: math.hypot(*offset(start, at[depot], True)))
    vehicle = next((one.name for one in instance.vehicle_types if one.depot == depot), "")
    day = weekday(passes[0].start, driven.zone) if instance.fleet.week else ""
    if day and day not in instance.fleet.week:
        day = instance.fleet.week[0]
    return replace(drive(instance, depot, moves, vehicle), name=passes[0].vehicle, day=day)


def _notes(account: Account, shifts: Sequence[Sequence[Pass]], plan: Plan) -> Iterator[str]:
    instance, formats = account.instance, formats_of(account.instance)
    out = sum(shift[-1].end - shift[0].start for shift in shifts)
    yield f"By the logs' own clock, the vehicles were out for {duration_text(out)} in all."
    serving = (one for one in account.passes if one.action == "serve")
    more = sum(instance.streets[one.street].cost_of(one.forward) for one in serving) - plan.served
    if more > 0.01 * plan.served:
        yield (
            f"They {formats.words.served} {formats.distance(more)} more than the network asks for, "
            "which counts as deadhead. If that was wanted, give those streets more passes."
        )
    if account.having("missed"):
        yield f"They left {formats.distance(account.length('missed'))} of the work undone."
    steps = ([step for step in route.steps if step.street is not None] for route in plan.routes)
    if jumps := sum(one.end != other.start for each in steps for one, other in pairwise(each)):
        yield (
            f"Nothing is counted in {count_text(jumps, 'place')} where a log leaves the streets or "
            "falls silent, so the true distance is longer."
        )
