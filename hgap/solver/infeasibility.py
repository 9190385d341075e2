"""Say why there is no plan, where that takes shortest paths or a search to find out."""

from itertools import pairwise

import numpy as np

from hgap.editing.succession import labelled
from hgap.model import InvalidPlanError, NoPlanError, Plan
from hgap.model.check import check_drive, violations
from hgap.model.rules.windows import late_streets
from hgap.model.spelling import name_streets, spell_cost
from hgap.model.timetable import span_text
from hgap.solver.encoding.encoding import Encoding
from hgap.solver.kernels.problem import Individual, travel_costs
from hgap.solver.rich.encoding import RichEncoding
from hgap.solver.rich.refusals import require_each_task_fits
from hgap.text.phrases import count_text, list_some


def require_shift_covers_each_task(encoding: Encoding) -> None:
    """Refuse if some task alone takes longer than the shift, or cannot keep its window."""
    if isinstance(encoding, RichEncoding):
        require_each_task_fits(encoding)
        return
    instance, problem = encoding.instance, encoding.problem
    pairs = zip(instance.arc_serve_costs, instance.arc_drive_costs, strict=True)
    # Where serving is cheaper than driving, more tasks can make a route shorter.
    if instance.fleet.shift is None or any(serve < drive for serve, drive in pairs):
        return
    least = _lone_route_costs(encoding)
    # A route with other tasks may unload where it would otherwise turn.
    if instance.sites and instance.turning.has_bans:
        return
    turn = sum(instance.turning.amounts) * (instance.turning.memory - 1)
    spared = 2 * encoding.costs.amount(turn) if instance.sites else 0
    too_far = np.flatnonzero(least - spared > problem.shift)
    if len(too_far):
        worst_first = too_far[np.argsort(-least[too_far], kind="stable")]
        streets = tuple(dict.fromkeys((encoding.task_arcs[2 * worst_first] // 2).tolist()))
        needed = encoding.costs.real(least.max())
        raise NoPlanError(
            f"No route can serve {name_streets(instance, streets)} within the shift of "
            f"{spell_cost(instance, instance.fleet.shift)}. Lengthen the shift to at least "
            f"{spell_cost(instance, needed)}, or add a depot nearer by."
        )


def _lone_route_costs(encoding: Encoding) -> np.ndarray:
    """By task: the cheapest route that serves nothing else."""
    problem = encoding.problem
    tasks, sites, depots = np.split(
        np.arange(len(problem.entry)), [problem.first_site, problem.first_depot]
    )

    def legs(visits: np.ndarray, following: np.ndarray) -> np.ndarray:
        return travel_costs(problem, visits[:, None], following) + problem.service[following]

    home = legs(tasks, depots)
    if len(sites):
        by_site = [legs(tasks, site) + legs(site, depots) for site in sites[:, None]]
        home = np.where(problem.demand[tasks, None] > 0, np.minimum.reduce(by_site), home)
    costs: np.ndarray = legs(depots, tasks).T + home
    return costs.reshape(problem.tasks, -1).min(axis=1)


def none_found(encoding: Encoding, closest: Individual) -> NoPlanError:
    """The search ended with a rule still broken, which proves nothing."""
    return not_found(labelled(encoding.plan(closest.solution)))


def not_found(nearest: Plan) -> NoPlanError:
    """`nearest` may even have gaps, where no way leads on."""
    instance, faults = nearest.instance, violations(nearest)
    try:
        for route in nearest.routes:
            check_drive(instance, route, "")
    except InvalidPlanError:
        is_drivable = False
    else:
        is_drivable = True
    if is_drivable and (late := late_streets(nearest)):
        named = [f"{instance.streets[i].label} by {span_text(instance, by)}" for _, i, by in late]
        fault = (
            f"is late on {count_text(len(late), 'street')}: {list_some(named)}. Allow the search "
            "more time, use more vehicles, or move those times."
        )
    elif is_drivable and faults:
        others = f" It breaks {count_text(len(faults) - 1, 'other limit')}." * (len(faults) > 1)
        is_counted = any(own.count is not None for own in instance.vehicle_types)
        ways_out = f"Allow more time,{' use more vehicles,' * is_counted} or ease that rule."
        fault = f"falls short: {faults[0]}{others} {ways_out}"
    elif is_drivable or any(own.count is not None for own in instance.vehicle_types):
        fault = "needs more vehicles than there are. Allow more time, or add vehicles."
        if stuck := _stuck_on(nearest):
            fault = (
                f"finds no way on from {name_streets(instance, stuck)}. Check the one-way streets, "
                "banned turns, pins and unloading sites there, or add vehicles."
            )
    else:
        fault = "has a street that no route can go on from. Check the banned turns round the sites."
    error = NoPlanError(
        f"The search found no plan that keeps every rule in the time it had, though one may exist. "
        f"Its closest try {fault}"
    )
    error.proved, error.nearest = False, nearest if is_drivable and faults else None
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
