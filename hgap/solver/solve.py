"""From an instance and the planner's choices to a checked plan."""

import math
import os
import threading
import time
from collections.abc import Callable, Collection
from dataclasses import replace

from hgap.editing.finishing import finished
from hgap.editing.outlines import outline
from hgap.editing.succession import labelled, with_familiar_drives
from hgap.editing.waiting import with_less_waiting
from hgap.errors import refusing_unfit_start
from hgap.model import (
    InputError,
    Instance,
    Params,
    Plan,
    Progress,
    Result,
    Sample,
    Settings,
    check,
)
from hgap.model.check import violations
from hgap.model.feasibility import require_plannable
from hgap.model.formatting import name_streets
from hgap.model.plan import objective_value
from hgap.model.preferences import Preferences
from hgap.model.resting import with_fitting_breaks
from hgap.model.rules import rule_notes
from hgap.model.rules.week import item_days
from hgap.model.settings import Style
from hgap.model.skipping import shortfall_text, unserved_notes
from hgap.model.undone import undone_notes
from hgap.solver import infeasibility
from hgap.solver.encoding.encoding import Encoding, needs_rules
from hgap.solver.encoding.plans import plan_of
from hgap.solver.encoding.profiles import free_vehicles
from hgap.solver.encoding.tasks import FreeTasks
from hgap.solver.locks import locked_routes, require_completed
from hgap.solver.paper import algorithm as paper
from hgap.solver.phases import CUT_SHORT, note_on_vehicles, phases_of
from hgap.solver.runtime.compiling import compile_for, compile_method
from hgap.solver.runtime.watching import Watcher
from hgap.solver.search.budget import effort_for
from hgap.solver.search.run import Run
from hgap.text.phrases import count_text

_NO_WORK = "No street is required, so the plan is empty."
_NOTHING_BETTER = (
    "Each more compact plan that the search found costs more than the one that it started from, "
    "so that one stays. To pay for more compact routes, solve afresh."
)
_FINISH_SECONDS_PER_TASK = 3.7e-5
"""Kept back from a time limit, to write the plan out and check it. Turns and rules double that."""


def solve(
    instance: Instance,
    params: Params | None = None,
    *,
    seed: int = 1,
    time_limit: float | None = None,
    threads: int | None = None,
    start: Plan | None = None,
    on_progress: Callable[[Progress], object] | None = None,
    stop: threading.Event | None = None,
    style: Style = "cheapest",
    like: Plan | None = None,
) -> Result:
    """As `hgap.solve`, for a whole shift."""
    settings = Settings(
        params=params or Params(), seed=seed, time_limit=time_limit, threads=threads, style=style
    )
    return solve_with(
        instance, settings, start=start, like=like, on_progress=on_progress, stop=stop
    )


def solve_with(
    instance: Instance,
    settings: Settings,
    *,
    start: Plan | None = None,
    like: Plan | None = None,
    keep: Plan | None = None,
    firm: Collection[int] = (),
    warm: Plan | None = None,
    on_progress: Callable[[Progress], object] | None = None,
    stop: threading.Event | None = None,
) -> Result:
    """`solve`, for callers that hold their choices as `Settings`.

    `keep` is a plan of which a fresh search takes only the locked routes, names and numbers.
    `firm` items are held to their routes of `like`. `warm` does this very work, and is where the
    search begins, though it may break limits. Its last routes are given up if vehicles are short.
    """
    params, seed, time_limit = settings.params, settings.seed, settings.time_limit
    started = time.perf_counter()
    require_plannable(instance)
    if params.method == "hgap":
        paper.require_basic_problem(instance)
    earlier, preferences = _preferences(instance, settings, start, like, keep)
    preferences = replace(preferences, firm=preferences.firm.union(firm))
    if start is not None:
        with refusing_unfit_start():
            check(start := _with_todays_breaks(start, instance))
    if _is_whole(Plan(instance, preferences.locked)) or _can_add_nothing(instance, preferences):
        plan = labelled(Plan(instance, preferences.locked), earlier)
        require_completed(plan)
        why = "Every route is locked." if plan.routes else _NO_WORK
        return Result(
            plan,
            (Sample(0, check(plan), plan.cost, 0),),
            0,
            params,
            seed,
            (*instance_notes(instance), why),
        )

    threads = settings.threads or cores()
    phases = phases_of(instance, preferences, time_limit, threads)
    is_soft = bool(preferences.territories or preferences.like or instance.pins)
    rules = needs_rules(instance, phases.first)
    started += compile_method(params.method, soft=is_soft, rules=rules, first=True)
    encoding = Encoding(instance, params.method == "hgap" or None, phases.first)
    infeasibility.require_each_task_fits(encoding)
    second = Encoding(instance, None, preferences) if phases.share < 1 else None
    started += sum(compile_for(e, params.method, first=True) for e in (encoding, second) if e)
    if time_limit:
        has_turns = instance.turning.is_everywhere or (second or encoding).preferences.smooth_turns
        each = _FINISH_SECONDS_PER_TASK * (2 if has_turns or rules else 1)
        finishing = min(each * encoding.problem.tasks, time_limit / 2)
        settings = replace(settings, time_limit=time_limit - finishing)
    run = Run(settings, threads, encoding.weights.costs, started)
    run.effort = effort_for(instance)
    run.is_fresh = phases.starts_afresh and not (start or like or warm)
    if (given := start) and instance.fleet.objective == "total":
        run.ceiling = given.cost
    watcher = Watcher(run, earlier, given, on_progress, stop)
    watcher.search(encoding, start or warm, (0, phases.share))
    if second and not watcher.is_stopped:
        assert run.best is not None
        is_drivable = encoding.is_drivable(run.best.solution)
        reached = plan_of(encoding, run.best.solution) if is_drivable else None
        if run.valid:
            start, encoding = reached, second
        watcher.search(encoding, reached or start, (phases.share, 1))

    plan = _best_plan(encoding, run, start)
    if encoding is second and start and phases.is_half_done(start, plan):
        plan, phases = start, phases._replace(note=CUT_SHORT)
    elif encoding is second and start and preferences.smooth_turns:
        phases = phases._replace(note=note_on_vehicles(start, plan))
    if params.method == "hgap+":
        due = _finishing_deadline(time_limit, encoding.problem.tasks)
        plan = finished(plan, encoding.preferences, lambda: run.seconds > due)
        plan = plan if preferences.like or preferences.smooth_turns else with_less_waiting(plan)
    is_worse = given is not None and objective_value(plan) > objective_value(given)
    if given and is_worse:
        plan = _no_worse(given, encoding, run)
    plan = labelled(plan, earlier, preferences.firm)
    if preferences.like:
        plan = with_familiar_drives(plan, preferences.like)
    require_completed(plan)
    check(plan)
    *samples, last = run.history or [Sample(0, plan.cost, plan.cost, 0)]
    history = (*samples, last._replace(seconds=run.seconds, best=plan.cost))
    if on_progress:
        on_progress(Progress(run.seconds, 1, run.restart, plan.cost, history, lambda: plan))
    notes = (*instance_notes(instance), *undone_notes(plan)) + (
        (phases.note,) if phases.note else ()
    )
    if given and is_worse and preferences.territories and plan.cost == given.cost:
        notes += (_NOTHING_BETTER,)
    return Result(plan, history, run.seconds, params, seed, notes)


def _with_todays_breaks(start: Plan, instance: Instance) -> Plan:
    """A plan for other streets is left as it is, for the check to name."""
    count = len(instance.streets)
    routes = (
        with_fitting_breaks(instance, route)
        if all(0 <= (step.street or 0) < count for step in route.steps)
        else route
        for route in start.routes
    )
    return Plan(instance, tuple(routes))


def _finishing_deadline(time_limit: float | None, tasks: int) -> float:
    """A limit is kept to a tenth and a second, and the last check must still fit into that."""
    if not time_limit:
        return math.inf
    return 1.1 * time_limit + 1 - _FINISH_SECONDS_PER_TASK * tasks


def _preferences(
    instance: Instance, settings: Settings, start: Plan | None, like: Plan | None, keep: Plan | None
) -> tuple[Plan | None, Preferences]:
    """The plan whose names and numbers are handed down, and what the search is asked for."""
    tidy, earlier = settings.style == "tidy", like or start or keep
    is_marked = earlier and any(r.name or r.number or r.locked for r in earlier.routes)
    earlier = outline(earlier, instance) if earlier and (like or is_marked) else None
    is_locked = earlier and any(route.locked for route in earlier.routes)
    if start and like:
        raise InputError("Give a plan to start from or a plan to stay like, but not both.")
    if settings.params.method == "hgap" and (tidy or like or is_locked):
        raise InputError(
            "The method hgap is the paper's, and cannot make compact routes, stay like an earlier "
            "plan or keep locked routes. Use the method hgap+."
        )
    if earlier is None:
        return None, Preferences(tidy, tidy)
    if like and any(instance.item_passes) and not any(route.has_work for route in earlier.routes):
        raise InputError(
            "The plan to stay like serves none of the streets that are now required. "
            "Choose a plan for this network."
        )
    free = Plan(instance, tuple(route for route in earlier.routes if not route.locked))
    pinned = (
        i
        for r in free.routes
        if r.name
        for i in instance.items_on(r)
        if instance.items[i].route == r.name
    )
    locked = locked_routes(earlier, tidy=tidy)
    return earlier, Preferences(tidy, tidy, like and free, locked, frozenset(pinned))


def _is_whole(locked: Plan) -> bool:
    """Whether the locked routes, if any, leave nothing to serve."""
    instance, days = locked.instance, item_days(locked)
    if any(days.get(index) not in choices for index, choices in instance.patterns.items()):
        return False
    needed = sum(passes * len(days.get(i, ("",))) for i, passes in enumerate(instance.item_passes))
    return needed == sum(len(instance.items_on(route)) for route in locked.routes)


def _can_add_nothing(instance: Instance, preferences: Preferences) -> bool:
    """Under best effort, locked routes may leave no vehicle, or no work that another may do."""
    if not (instance.fleet.best_effort and preferences.locked):
        return False
    days = [day for (day, _), left in free_vehicles(instance, preferences).items() if left]
    return not (days and FreeTasks(instance, preferences, days).each)


def _best_plan(encoding: Encoding, run: Run, start: Plan | None) -> Plan:
    assert run.best is not None
    plan = run.valid and plan_of(encoding, run.valid.solution)
    if plan is None and encoding.breaks.timed and encoding.is_drivable(run.best.solution):
        # The kernels allow for waits that the real junctions may spare.
        closest = plan_of(encoding, run.best.solution)
        plan = None if violations(closest) else closest
    is_plain = not (encoding.preferences.territories or encoding.preferences.like)
    # Its visits may not do justice to a plan that serves streets inside listed manoeuvres.
    if start is not None and (
        plan is None or (is_plain and objective_value(start) < objective_value(plan))
    ):
        return _unlabelled(start)
    if plan is None:
        raise infeasibility.none_found(encoding, run.best)
    return plan


def _no_worse(given: Plan, encoding: Encoding, run: Run) -> Plan:
    """For a search that drove more to be compact: its last plan that did not, if it has one."""
    if run.shown:
        plan = finished(plan_of(encoding, run.shown[0].solution), encoding.preferences)
        u_turns, before = (sum(route.u_turns for route in each.routes) for each in (plan, given))
        if objective_value(plan) < objective_value(given) and u_turns <= before:
            return plan
    return _unlabelled(given)


def _unlabelled(plan: Plan) -> Plan:
    routes = (r if r.locked else replace(r, name="", number=0) for r in plan.routes)
    return Plan(plan.instance, tuple(routes))


def cores() -> int:
    """The cores that this process may use."""
    return len(os.sched_getaffinity(0)) if hasattr(os, "sched_getaffinity") else os.cpu_count() or 1


def instance_notes(instance: Instance) -> tuple[str, ...]:
    """Those that every plan for it comes with."""
    notes = (*instance.notes, *rule_notes(instance), *unserved_notes(instance))
    if not instance.skipped:
        return notes
    return (
        *notes,
        f"Skipped {count_text(len(instance.skipped), 'required street')} that no depot can reach "
        f"and return from: {name_streets(instance, instance.skipped)}. "
        f"That is {shortfall_text(instance)}.",
    )
