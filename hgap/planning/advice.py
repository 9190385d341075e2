"""When the fleet is too small: how many vehicles, or how much more time, would do."""

import math
import threading
from collections import Counter
from collections.abc import Callable
from contextlib import suppress
from dataclasses import replace
from functools import partial
from typing import Any, NamedTuple

from hgap.model import InputError, Instance, Params, Plan, Result, Settings
from hgap.model.formatting import formats_of
from hgap.model.place_titles import place_title
from hgap.model.rules.cycles import cycles_of, longest_cycles
from hgap.model.rules.unloading import late_unloadings
from hgap.planning.lifting import with_sites_open_late
from hgap.solver.solve import solve_with
from hgap.text.phrases import count_text, either
from hgap.text.times import DAY, Time, clock_text, span_as_typed

SECONDS = 6
"""For all remedies together, unless the caller says otherwise."""
_TRIES_WITH_FEWER = 2
_STEP_SECONDS = 300
_Solver = Callable[[Instance, Settings], Result]


class Remedy(NamedTuple):
    """It is known to be enough, since it comes with a plan. Less may also do."""

    text: str
    plan: Plan
    """Valid on its own instance, which has the fleet that would do."""


def remedies(
    instance: Instance,
    settings: Settings,
    *,
    keep: Plan | None = None,
    seconds: float = SECONDS,
    stop: threading.Event | None = None,
) -> list[Remedy]:
    """More vehicles, or a longer shift, cycles or sites' hours, each alone. Empty if none helps.

    The locked routes of `keep` stay as they are.
    """
    types = instance.vehicle_types
    tries = []
    if _is_counted(instance):
        tries += [_more_vehicles]
        tries += [_longer_shift] if any(vehicle.shift for vehicle in types) else []
        tries += [_longer_cycles] if instance.fleet.cycle else []
    tries += [_later_closing] if any(s.latest is not None for s in instance.fleet.sites) else []
    if not (types and tries):
        return []
    brief = replace(settings, params=Params(), style="cheapest", time_limit=seconds / len(tries))
    if len(instance.tasks) < 20:
        brief = replace(brief, time_limit=None)  # It ends sooner by itself.
    found = []
    for attempt in tries:
        try:
            found.append(attempt(instance, brief, partial(solve_with, keep=keep, stop=stop)))
        except InputError:
            continue
    return found


def _is_counted(instance: Instance) -> bool:
    return all(vehicle.count is not None for vehicle in instance.vehicle_types)


def _more_vehicles(instance: Instance, settings: Settings, solver: _Solver) -> Remedy:
    """As many as the cheapest plan has, and then fewer for as long as a plan is found."""
    # Under cycles, the search for the fewest needs all the time, and makes those tries itself.
    limit, tries = settings.time_limit, 0 if instance.fleet.cycle else _TRIES_WITH_FEWER
    settings = replace(settings, time_limit=limit and limit / (1 + tries))
    unlimited = tuple(replace(vehicle, count=None) for vehicle in instance.fleet.types)
    objective = "vehicles" if instance.fleet.week or instance.fleet.cycle else "total"
    free = _with(instance, vehicles=None, types=unlimited, objective=objective)
    plan = solver(free, settings).plan
    with suppress(InputError):
        for _ in range(tries):
            lightest = min(plan.routes, key=lambda route: (route.locked, route.demand, route.cost))
            counts = _counts(
                replace(plan, routes=tuple(r for r in plan.routes if r is not lightest))
            )
            plan = solver(_with_counts(free, counts), settings).plan
    counts = _counts(plan)
    enough = _with_counts(instance, counts)
    shares = [
        " ".join(
            filter(None, (str(count), vehicle.name, "at", place_title(instance, vehicle.depot)))
        )
        for vehicle, count in zip(instance.vehicle_types, counts, strict=True)
        if count
    ]
    where = f": {', '.join(shares)}" if len(counts) > 1 else ""
    text = f"{count_text(sum(counts), 'vehicle')} would do{where}."
    return Remedy(text, replace(plan, instance=enough))


def _counts(plan: Plan) -> list[int]:
    """The most routes that each type has on one day."""
    used = Counter((route.depot, route.vehicle, route.day) for route in plan.routes)
    return [
        max((n for key, n in used.items() if key[:2] == (vehicle.depot, vehicle.name)), default=0)
        for vehicle in plan.instance.vehicle_types
    ]


def _with_counts(instance: Instance, counts: list[int]) -> Instance:
    if not instance.fleet.types:
        return _with(instance, vehicles=tuple(counts))
    pairs = zip(instance.fleet.types, counts, strict=True)
    return _with(instance, types=tuple(replace(vehicle, count=count) for vehicle, count in pairs))


def _longer_shift(instance: Instance, settings: Settings, solver: _Solver) -> Remedy:
    types = tuple(replace(vehicle, shift=None) for vehicle in instance.fleet.types)
    plan = solver(_with(instance, shift=None, types=types, objective="longest"), settings).plan
    shift = _rounded_up(instance, max(totals.duration for totals in plan.route_totals))
    length = formats_of(instance).duration(shift, exact=not instance.timed)
    text = f"A shift of {length} would do, with the vehicles that there are."
    return Remedy(text, replace(plan, instance=_with(instance, shift=shift, types=types)))


def _longer_cycles(instance: Instance, settings: Settings, solver: _Solver) -> Remedy:
    """Each cycle as long as the most even plan needs, and none shorter than it is."""
    plan = solver(_with(instance, cycle=(), objective="longest"), settings).plan
    given, formats = cycles_of(instance), formats_of(instance)
    needs = longest_cycles(plan).items()
    longer = {p: _rounded_up(instance, out) for p, out in needs if out > given.get(p, math.inf)}
    said = [
        f"{formats.duration(cycle, exact=not instance.timed)} for priority {priority}"
        for priority, cycle in longer.items()
    ]
    text = "These cycles can be kept"
    if said:
        text = f"{'Cycles' if said[1:] else 'A cycle'} of {either(said, 'and')} would do"
    typed = {p: span_as_typed(cycle) if instance.timed else cycle for p, cycle in longer.items()}
    enough = _with(instance, cycle=dict(instance.fleet.cycle) | typed)
    return Remedy(f"{text}, with the vehicles that there are.", replace(plan, instance=enough))


def _later_closing(instance: Instance, settings: Settings, solver: _Solver) -> Remedy:
    """Each site open as late as the most even plan needs, and none closing sooner than it does."""
    objective = "longest" if _is_counted(instance) else "total"
    plan = solver(_with(with_sites_open_late(instance), objective=objective), settings).plan
    formats, closing = formats_of(instance), dict[str, float]()
    for _, site, end, _ in late_unloadings(replace(plan, instance=instance)):
        closing[site] = max(closing.get(site, 0), _rounded_up(instance, end))
    said = [
        f"{place_title(instance, site, formats.words.site)} open until {formats.moment(time)}"
        for site, time in closing.items()
    ]
    text = f"Keeping {either(said, 'and')} would do" if said else "The sites' hours can be kept"
    sites = [
        site._replace(latest=_as_typed(instance, closing[site.site]))
        if site.site in closing
        else site
        for site in instance.fleet.sites
    ]
    enough = _with(instance, sites=sites)
    return Remedy(f"{text}, with the vehicles that there are.", replace(plan, instance=enough))


def _as_typed(instance: Instance, moment: float) -> Time:
    if instance.timed and instance.start is not None and moment < DAY:
        return clock_text((instance.start + moment) % DAY)
    return span_as_typed(moment) if instance.timed else moment


def _rounded_up(instance: Instance, duration: float) -> float:
    step = _STEP_SECONDS if instance.timed else 100 if instance.geographic else 0
    return step * math.ceil(duration / step) if step else duration


def _with(instance: Instance, **rules: Any) -> Instance:
    return replace(instance, fleet=replace(instance.fleet, **rules))
