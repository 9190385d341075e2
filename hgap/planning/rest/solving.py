"""Search the rest of a shift."""

import threading
import time
from collections.abc import Callable
from dataclasses import replace
from functools import cache, partial

from hgap.model import NoPlanError, Params, Plan, Progress, Result, Sample, Settings
from hgap.model.check import violations
from hgap.model.formatting import formats_of, name_streets
from hgap.model.plan import objective_value
from hgap.model.rules import rule_notes
from hgap.model.skipping import unserved_notes
from hgap.planning.rest.replan import Replan
from hgap.planning.rest.targets import with_targets
from hgap.solver import solve_with

_TASK_ITERATIONS, _FEWEST_ITERATIONS = 200_000, 300
"""An iteration takes longer with more tasks. These make a town's search last a few seconds."""
_FIRST_TRY = 0.6
"""The share of a time limit. The rest is for the objective itself, if the targets are missed."""
_LAST_RESORT = 0.1
"""Of a time limit, at least. A vehicle that takes over a route needs little search."""


def solve_rest(
    replan: Replan,
    settings: Settings,
    *,
    on_progress: Callable[[Progress], object] | None = None,
    stop: threading.Event | None = None,
) -> Result:
    """The new routes, or else `NoPlanError`. More vehicles are the last resort, if any may come."""
    began = time.perf_counter()
    try:
        return _solved(replan, settings, on_progress, stop)
    except NoPlanError:
        if replan.reinforced is None or (stop and stop.is_set()):
            raise
    spent, limit = time.perf_counter() - began, settings.time_limit
    settings = replace(settings, time_limit=limit and max(limit - spent, _LAST_RESORT * limit))
    result = _solved(replan.reinforced(), settings, on_progress, stop)
    return replace(result, seconds=spent + result.seconds)


def _solved(
    replan: Replan,
    settings: Settings,
    on_progress: Callable[[Progress], object] | None,
    stop: threading.Event | None,
) -> Result:
    """Going on as planned is never given up for worse."""
    began, searched = time.perf_counter(), replan.searched
    as_planned = replan.with_idle(replan.like.routes)
    plans = [] if violations(as_planned) else [as_planned]
    result = Result(as_planned, (), 0, settings.params, settings.seed, _notes(replan))
    _require_vehicles(replan)
    try:
        if searched.available_types and searched.tasks:
            result = _searched(
                replan, _in_a_hurry(settings, len(searched.tasks)), on_progress, stop
            )
            plans.append(replan.with_idle(result.plan.routes))
    except NoPlanError as refusal:
        if not plans:
            raise _about_the_rest(replan, refusal) from None
    plan = _checked(replan, min(plans, key=objective_value, default=as_planned))
    seconds = result.seconds or time.perf_counter() - began
    history = (*result.history[:-1], Sample(seconds, plan.cost, plan.cost, 0))
    notes = (*result.notes, *replan.notes)
    return replace(result, plan=plan, history=history, seconds=seconds, notes=notes)


def _searched(
    replan: Replan,
    settings: Settings,
    on_progress: Callable[[Progress], object] | None,
    stop: threading.Event | None,
) -> Result:
    search = partial(
        solve_with,
        like=replan.like if replan.like.routes else None,
        firm=replan.firm,
        on_progress=on_progress and (lambda progress: on_progress(_shown(replan, progress))),
        stop=stop,
    )
    if (limited := with_targets(replan)) is None:
        return search(replan.searched, settings)
    limit, began = settings.time_limit, time.perf_counter()
    try:
        return search(limited, replace(settings, time_limit=limit and limit * _FIRST_TRY))
    except NoPlanError as refusal:
        spent = time.perf_counter() - began
        # Targets are no rules, so a try that misses only those will do.
        if refusal.nearest and not violations(
            near := Plan(replan.searched, refusal.nearest.routes)
        ):
            return Result(near, (), spent, settings.params, settings.seed, _notes(replan))
    result = search(
        replan.searched, replace(settings, time_limit=limit and limit * (1 - _FIRST_TRY))
    )
    return replace(result, seconds=spent + result.seconds)


def _notes(replan: Replan) -> tuple[str, ...]:
    instance = replan.searched
    return *instance.notes, *rule_notes(instance), *unserved_notes(instance)


def _in_a_hurry(settings: Settings, tasks: int) -> Settings:
    """Drivers wait, and the search has a good start. A length that was chosen is kept."""
    params, usual = settings.params, Params()
    iterations = max(_FEWEST_ITERATIONS, _TASK_ITERATIONS // tasks)
    is_chosen = settings.time_limit or (params.ni, params.nr) != (usual.ni, usual.nr)
    if is_chosen or iterations >= usual.ni * (1 + usual.nr):
        return settings
    return replace(settings, params=replace(params, ni=iterations, nr=0))


def _require_vehicles(replan: Replan) -> None:
    """What only a vehicle that is out could do is never just skipped."""
    instance = replan.searched
    if instance.fleet.best_effort or not replan.stranded:
        return
    why = "No vehicle is left that can set off."
    if instance.available_types:
        why = f"No vehicle that is left can serve {name_streets(instance, replan.stranded)}."
    raise _about_the_rest(replan, NoPlanError(why))


def _shown(replan: Replan, progress: Progress) -> Progress:
    return replace(progress, _plan=cache(lambda: progress.plan and replan.plan_of(progress.plan)))


def _checked(replan: Replan, found: Plan) -> Plan:
    plan = replan.plan_of(found)
    if violations(plan):
        refusal = NoPlanError()
        refusal.proved, refusal.nearest = False, found
        raise _about_the_rest(replan, refusal)
    return plan


def _about_the_rest(replan: Replan, refusal: NoPlanError) -> NoPlanError:
    """The search's closest try is told of by the numbers that its routes have on the road."""
    when = formats_of(replan.instance).moment(replan.time)
    said = f"There is no plan for the rest from {when}. {refusal}"
    refusal.nearest = refusal.nearest and replan.plan_of(refusal.nearest)
    if broken := refusal.nearest and violations(refusal.nearest):
        said = (
            f"The search found no plan for the rest from {when}, though one may exist. Its closest "
            f"try falls short: {broken[0]} Add a vehicle, or allow longer."
        )
    refusal.args = (said,)
    return refusal
