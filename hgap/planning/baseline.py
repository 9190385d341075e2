"""Today's territories in their best order: what a new plan is measured against."""

import threading
from collections.abc import Callable
from contextlib import suppress
from dataclasses import replace
from functools import partial

from hgap.editing.marking import without_pins
from hgap.editing.todays_work import DAYS_CHOSEN, extent_text, has_todays_days, spans_days
from hgap.model import (
    InputError,
    Instance,
    Move,
    NoPlanError,
    Plan,
    Progress,
    Result,
    Route,
    Settings,
)
from hgap.model.check import violations
from hgap.model.plan import built_up, drive, redriven
from hgap.model.resting import rested
from hgap.model.result import Sample
from hgap.model.rules.best_effort import in_full
from hgap.planning.by_day import each_day
from hgap.planning.lifting import without_limits
from hgap.solver.ordering import in_good_order
from hgap.solver.solve import solve_with
from hgap.text.phrases import count_text

MEANING = (
    "The baseline is today's territories, each in the best order found and from its best depot. "
    "The routes as they are really driven are probably longer."
)
DAYS_MEANING = "The baseline keeps today's days, with the best routes found for each."


def baseline(
    instance: Instance,
    settings: Settings,
    *,
    on_progress: Callable[[Progress], object] | None = None,
    stop: threading.Event | None = None,
) -> Result:
    """A route for each name that work is pinned to, on each of its days. The plan may break rules.

    With no pins, it is the best routes for today's days. Its notes are only about the baseline:
    what it is, and which rules it breaks.
    """
    require_todays_routes(instance)
    settings = replace(settings, params=replace(settings.params, method="hgap+"))
    if spans_days(instance):
        days, onto = each_day(instance), without_pins(instance)
        limit, work = settings.time_limit, sum(sum(one.item_passes) for one in days.values())
        shares = (limit and limit * sum(one.item_passes) / work for one in days.values())
        results = [
            _searched(one, replace(settings, time_limit=share), None, stop)
            for one, share in zip(days.values(), shares, strict=True)
        ]
    else:
        days, onto = {"": instance}, instance
        results = [_searched(instance, settings, on_progress, stop)]
    routes = [
        replace(route, day=day, number=0) if day else route
        for day, result in zip(days, results, strict=True)
        for route in _carried_over(result.plan, onto)
    ]
    plan = rested(built_up(Plan(onto, tuple(routes))))
    notes = [MEANING if instance.pins else DAYS_MEANING]
    items = zip(instance.items, instance.item_passes, strict=True)
    free = [index for index, (item, passes) in enumerate(items) if passes and not item.route]
    if rounds := sum(len(one.pins) for one in days.values()):
        if free:
            extent = extent_text(instance, free)
            notes.append(f"{extent} had no route today, and went where that costs least.")
        if more := len(plan.routes) - rounds:
            notes[-1] += f" That adds {count_text(more, 'route')} to today's {rounds}."
    if instance.fleet.week and not has_todays_days(instance):
        notes.append(DAYS_CHOSEN)
    broken = violations(plan)
    notes += ["It breaks these rules:", *broken] if broken else ["It keeps every rule."]
    seconds = sum(result.seconds for result in results)
    history = (Sample(seconds, plan.cost, plan.cost, 0),) if results[1:] else results[0].history
    return replace(results[0], plan=plan, history=history, seconds=seconds, notes=tuple(notes))


def require_todays_routes(instance: Instance) -> None:
    if not (instance.pins or has_todays_days(instance)):
        raise InputError(
            "No street to serve has a route today. Say which column names it "
            "(--column route=HEADER on the command line), or give a week and today's days "
            "(--week and --column days=HEADER)."
        )


def _searched(
    instance: Instance,
    settings: Settings,
    on_progress: Callable[[Progress], object] | None,
    stop: threading.Event | None,
) -> Result:
    instance = in_full(instance)
    search = partial(solve_with, settings=settings, on_progress=on_progress, stop=stop)
    with suppress(NoPlanError):
        return search(instance)
    return search(without_limits(instance))


def _carried_over(plan: Plan, instance: Instance) -> list[Route]:
    """The routes on an instance whose other capacities may cut some streets into other parts."""

    def sizes(one: Instance, street: int) -> list[int]:
        return [len(workload.stops) for workload in one.workloads[street]]

    recut = {s for s in plan.instance.workloads if sizes(plan.instance, s) != sizes(instance, s)}
    routes, done = [], set[tuple[int, str]]()
    for route in plan.routes:
        if recut.isdisjoint(route.streets):
            routes.append(redriven(instance, route))
            continue
        streets = [s for s in recut.intersection(route.streets) if (s, route.day) not in done]
        done.update((street, route.day) for street in streets)
        work = (step for step in route.steps if instance.item_of(step) is not None)
        moves = [step.move for step in work if step.street not in recut]
        moves += [
            Move("serve", street, workload.arcs[0] % 2 == 0, part)
            for street in streets
            for part, workload in enumerate(instance.workloads[street])
        ]
        if moves:
            route = replace(route, steps=drive(instance, route.depot, moves, route.vehicle).steps)
            routes += in_good_order(instance, [route], tidy=False, unplaced=streets)
    return routes
