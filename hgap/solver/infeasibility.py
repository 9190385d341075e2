"""Say why there is no plan, where that takes shortest paths or a search to find out."""

import math
from itertools import pairwise

import numpy as np

from hgap.editing.succession import labelled
from hgap.jit.arrays import UNLIMITED, Flags, Ints
from hgap.model import InvalidPlanError, NoPlanError, Plan
from hgap.model.check import check_drive, violations
from hgap.model.formatting import formats_of, name_streets
from hgap.model.rules.windows import late_streets
from hgap.solver.encoding.breaks import has_time_limits
from hgap.solver.encoding.encoding import Encoding
from hgap.solver.encoding.plans import plan_of
from hgap.solver.kernels.rules import CLOSES, DURATION, OPENS, PROFILE, WARP
from hgap.solver.search.construction import least_out, lone_timing, suitability
from hgap.solver.search.goals import Goal
from hgap.solver.search.individual import Individual
from hgap.text.formats import Formats
from hgap.text.phrases import count_text, list_some


def require_each_task_fits(encoding: Encoding) -> None:
    """Refuse if no route could serve some task, even if it served nothing else.

    The encoding's paths must be the quickest.
    """
    instance, goal, scale = encoding.instance, Goal.total(encoding), encoding.weights.durations
    if goal.rules.may_omit or not (encoding.needs_rules or has_time_limits(instance)):
        return
    # A route with other tasks may unload where it would otherwise turn.
    turn = sum(instance.turning.amounts) * (instance.turning.memory - 1)
    slack = scale.amount(turn) if instance.sites else 0
    (fits, in_time), formats = suitability(goal, slack), formats_of(instance)
    if streets := encoding.tasks.lacking(fits):
        raise NoPlanError(
            f"No vehicle that can reach {name_streets(instance, streets)} can also carry the load "
            "and get to its route's end. Add a type that can, or split the street."
        )
    # Where serving is quicker than driving, more tasks can make a route shorter.
    may_gain = any(np.less(c.serve_durations, c.drive_durations).any() for c in instance.costings)
    if may_gain or (instance.sites and instance.turning.has_bans):
        return
    out, home = (legs.duration for legs in encoding.lone_legs)
    leaves = goal.timing[0, encoding.problem.first_depot :, OPENS]
    out = out + leaves
    done = np.maximum(out, lone_timing(goal, OPENS)) + lone_timing(goal, DURATION)
    is_due = fits & (out - slack <= lone_timing(goal, CLOSES)) & (lone_timing(goal, WARP) == 0)
    if streets := encoding.tasks.lacking(is_due):
        soonest = done[fits & np.repeat(encoding.tasks.items == streets[0], 2)[:, None]].min()
        latest = instance.windows[streets[0]].latest
        due, possible = formats.contrast(Formats.moment, latest, scale.real(soonest))
        raise NoPlanError(
            f"No vehicle can finish {name_streets(instance, streets)} in time. "
            f"{'The first' if streets[1:] else 'It'} is due by {due}, and can be done by "
            f"{possible} at the soonest. Move its latest time or its deadline, or add a depot "
            "nearer by."
        )
    _require_a_site_open(encoding, done - 2 * slack, is_due)
    if streets := encoding.tasks.lacking(in_time):
        work = out + lone_timing(goal, DURATION) + home
        ends = np.where(is_due, least_out(goal, work, done + home - work) - leaves, UNLIMITED)
        raise _too_long(encoding, streets, ends.reshape(len(done) // 2, -1).min(axis=1))


def _too_long(encoding: Encoding, streets: list[int], ends: Ints) -> NoPlanError:
    """`ends` has the least that a route with each task is out."""
    instance, formats = encoding.instance, formats_of(encoding.instance)
    pairs = zip(encoding.tasks.items.tolist(), ends.tolist(), strict=True)
    # A street needs what its slowest pass does, and a point what its quickest variant does.
    first_point, known = len(instance.streets), [(i, end * (end < UNLIMITED)) for i, end in pairs]
    needs = dict(
        sorted(
            known, key=lambda pair: pair[1] if pair[0] < first_point else -(pair[1] or UNLIMITED)
        )
    )
    streets = sorted(streets, key=lambda street: -needs[street])
    work = encoding.weights.durations.real(needs[streets[0]])
    out, task = encoding.breaks.out_for(work), instance.tasks_by_item[streets[0]][0]
    shift, *others = shifts = {vehicle.shift or math.inf for vehicle in encoding.types}
    limit = min(max(shifts), task.cycle or math.inf, out)
    formats = formats.apart(Formats.duration, out, limit, exact=True)
    needed = formats.at_least(out)
    needed += ", with its breaks" if instance.rests and out > instance.rests[0].home_by else ""
    serve, sooner = formats.words.serve, "open the window sooner, " if instance.windows else ""
    if encoding.breaks.longest < min(max(shifts), task.cycle or math.inf):
        return NoPlanError(
            f"No route can {serve} {name_streets(instance, streets)} and be home by "
            f"{formats.moment(encoding.breaks.longest)}, and a longer one cannot take all its "
            "breaks in turn. Move the breaks' spans apart."
        )
    if task.cycle and task.cycle <= max(shifts):
        streets = [s for s in streets if instance.items[s].priority == task.priority]
        return NoPlanError(
            f"No vehicle can {serve} {name_streets(instance, streets)} and be home within the "
            f"cycle of priority {task.priority}, {formats.duration(task.cycle, exact=True)}. "
            f"Lengthen that cycle to at least {needed}, {sooner}give such streets a later "
            "priority, or add a depot nearer by."
        )
    within = "its vehicle's shift"
    if shift < math.inf and not others:
        within = f"the shift of {formats.duration(shift, exact=True)}"
    return NoPlanError(
        f"No route can {serve} {name_streets(instance, streets)} within {within}. Lengthen the "
        f"shift to at least {needed}, {sooner}or add a depot nearer by."
    )


def _require_a_site_open(encoding: Encoding, done: Ints, can: Flags) -> None:
    """`done` has the soonest that each vehicle that `can` is through with each task visit."""
    instance, problem, rules = encoding.instance, encoding.problem, encoding.rules
    if not (instance.sites and all(site.window for site in instance.openings.values())):
        return
    visits, sites = np.split(np.arange(problem.first_depot), [problem.first_site])
    in_time = np.zeros_like(can)
    for vehicle, profile in enumerate(rules.traits[:, PROFILE].tolist()):
        there = done[:, vehicle, None] + encoding.legs(profile, visits[:, None], sites).duration
        is_open = (there <= rules.timing[profile, sites, CLOSES]) & (
            rules.timing[profile, sites, WARP] == 0
        )
        in_time[:, vehicle] = is_open.any(axis=1) | (problem.demand[visits] == 0)
    if items := encoding.tasks.lacking(can & in_time):
        formats = formats_of(instance)
        last = max(site.window.latest for site in instance.openings.values() if site.window)
        site = f"the {'last ' if len(sites) > 1 else ''}{formats.words.site}"
        raise NoPlanError(
            f"No vehicle can {formats.words.serve} {name_streets(instance, items)} and be through "
            f"at {site} before it closes at {formats.moment(last)}. Widen its hours, leave "
            "earlier, or add a site nearer by."
        )


def none_found(encoding: Encoding, closest: Individual) -> NoPlanError:
    """The search ended with a rule still broken, which proves nothing."""
    return not_found(labelled(plan_of(encoding, closest.solution)))


def not_found(nearest: Plan) -> NoPlanError:
    """`nearest` may even have gaps, where no way leads on."""
    instance, broken = nearest.instance, violations(nearest)
    is_counted = any(vehicle.count is not None for vehicle in instance.vehicle_types)
    try:
        for route in nearest.routes:
            check_drive(instance, route, "")
    except InvalidPlanError:
        is_drivable = False
    else:
        is_drivable = True
    if is_drivable and (late := late_streets(nearest)):
        contrast = formats_of(instance).contrast
        named = [
            f"{instance.items[street].label} by {contrast(Formats.duration, by, 0)[0]}"
            for _, street, by in late
        ]
        noun = "street" if max(item for _, item, _ in late) < len(instance.streets) else "place"
        reason = (
            f"is late on {count_text(len(late), noun)}: {list_some(named)}. Allow the search "
            "more time, use more vehicles, or move those times."
        )
    elif is_drivable and broken:
        others = f" It breaks {count_text(len(broken) - 1, 'other limit')}." if broken[1:] else ""
        ways_out = (
            f"Allow more time,{' use more vehicles,' if is_counted else ''} or ease that rule."
        )
        reason = f"falls short: {broken[0]}{others} {ways_out}"
    elif is_drivable or is_counted:
        reason = "needs more vehicles than there are. Allow more time, or add vehicles."
        if stuck := _stuck_on(nearest):
            reason = (
                f"finds no way on from {name_streets(instance, stuck)}. Check the one-way streets, "
                "banned turns, pins and unloading sites there, or add vehicles."
            )
    else:
        reason = (
            "has a street that no route can go on from. Check the banned turns round the sites."
        )
    error = NoPlanError(
        f"The search found no plan that keeps every rule in the time it had, though one may exist. "
        f"Its closest try {reason}"
    )
    error.proved, error.nearest = False, nearest if is_drivable and broken else None
    return error


def _stuck_on(nearest: Plan) -> list[int]:
    """The streets after which a route has a gap that another vehicle would not close."""
    instance, stuck = nearest.instance, []
    for route in nearest.routes:
        for step, following in pairwise(route.steps):
            if step.street is None:
                continue
            is_pinned = bool(instance.streets[step.street].route)
            lacks_site = following.action == "unload" and step.end not in instance.sites
            if lacks_site or (is_pinned and step.end != following.start):
                stuck.append(step.street)
    return stuck
