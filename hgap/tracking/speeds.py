"""The speeds at which a plan would take as long as the logs show.

A plan adds turns, service times, stops, unloading and breaks to its driving, and keeps to each
street's own limit. So those are taken out here. Short halts stay in, since a plan has none.
"""

from collections import defaultdict
from collections.abc import Iterator, Mapping, Sequence
from dataclasses import replace
from statistics import fmean
from typing import NamedTuple

import numpy as np

from hgap.editing.fleet import Converted, with_edited_types, with_settings
from hgap.model import Instance, Plan, VehicleType
from hgap.model.costing import km_per_unit, top_speed
from hgap.model.fleet.vehicle_type import PLAIN_VEHICLE, Speeds
from hgap.model.formatting import formats_of
from hgap.model.roads.turn import BANNED
from hgap.text.units import SECONDS_PER_HOUR
from hgap.tracking.driven import Driven, Pass

LONG_HALT = 300
"""A pass that takes so many seconds more than is usual held a break or a refill."""
LEAST_KM = 2.0
"""Less driving says too little."""
_FASTEST = 130.0


class Measured(NamedTuple):
    speed: float
    """In km/h."""
    length: float
    """The driving that it rests on, in the streets' own unit."""


Shown = Mapping[tuple[str, str], Measured]
"""By group and then action. A group is a type with speeds of its own, or else "" for the rest."""


class _Timed(NamedTuple):
    km: float
    seconds: float
    limit: float


def shown_speeds(instance: Instance, driven: Driven, plan: Plan | None = None) -> Shown:
    """`plan` says which type each vehicle is."""
    if not (km := km_per_unit(instance)) or not driven.passes:
        return {}
    timed = instance if instance.timed else _at_its_usual_speed(instance, driven)
    routes = dict(zip(plan.numbers, plan.routes, strict=True)) if plan else {}
    found, stands = defaultdict(list), _by_a_standstill(instance)
    for stretch in _stretches(instance, driven):
        route = routes.get(driven.routes.get(stretch[0].vehicle, 0))
        group = group_of(plan.instance.vehicle_of(route)) if plan and route else ""
        for one, timing in _net_times(timed, stretch):
            if one.street not in stands:
                found[group, one.action].append(timing)
    fits = {key: _fit(timings) for key, timings in found.items()}
    return {key: Measured(fit[0], fit[1] / km) for key, fit in fits.items() if fit}


def group_of(vehicle: VehicleType) -> str:
    return vehicle.kind or vehicle.name if vehicle.drive_speed or vehicle.serve_speed else ""


def speeds_in_use(instance: Instance) -> dict[str, Speeds]:
    """Of each group that the fleet has."""
    fleet = instance.fleet
    return {group_of(one): fleet.speeds_of(one) for one in fleet.types or [PLAIN_VEHICLE]}


def offered_speeds(instance: Instance, shown: Shown) -> dict[str, Speeds]:
    """For each group of which the logs tell, to a tenth of the planner's unit.

    A speed of which they say nothing stays as it is.
    """
    size, offered = formats_of(instance).speed_unit.size, {}
    for group, now in speeds_in_use(instance).items():
        found = (shown.get((group, action)) for action in ("deadhead", "serve"))
        drive, serve = (
            one and round(max(round(one.speed / size, 1), 0.1) * size, 9) for one in found
        )
        if drive or serve:
            offered[group] = Speeds(
                drive or now.drive_speed or serve, serve or now.serve_speed or drive
            )
    return offered


def with_speeds(instance: Instance, speeds: Mapping[str, Speeds]) -> Converted:
    edited = with_settings(instance, **speeds[""]._asdict()) if "" in speeds else None
    instance, notes = edited or (instance, [])
    if speeds.keys() - {""}:
        types = [
            replace(one, **speeds[group]._asdict()) if group and group in speeds else one
            for one in instance.fleet.types
            for group in [group_of(one)]
        ]
        instance, said = with_edited_types(instance, types)
        notes = notes + said
    return Converted(instance, notes)


def _at_its_usual_speed(instance: Instance, driven: Driven) -> Instance:
    """Without speeds, turns and stops take lengths. Setting a speed turns those into times."""
    rates = [
        instance.streets[one.street].cost / (one.end - one.start)
        for one in driven.passes
        if one.end > one.start
    ]
    usual = float(np.median(rates or [0])) * km_per_unit(instance) * SECONDS_PER_HOUR
    return with_settings(instance, drive_speed=max(usual, 1.0)).instance


def _by_a_standstill(instance: Instance) -> set[int]:
    """The streets at a depot, a site or a point, where a plan has vehicles stand."""
    places = {*instance.depots, *instance.sites, *(point.at for point in instance.points)}
    streets = enumerate(instance.streets)
    near = {index for index, street in streets if street.tail in places or street.head in places}
    return near | {index for index, point in instance.placed_points if not point.at}


def _stretches(instance: Instance, driven: Driven) -> Iterator[list[Pass]]:
    """The runs of passes of which each begins where the last ended."""
    stretch, place = list[Pass](), None
    for one in driven.passes:
        start, end = instance.turning.ends(2 * one.street + (not one.forward))
        if stretch and (one.vehicle, start) != place:
            yield stretch
            stretch = []
        stretch.append(one)
        place = one.vehicle, end
    yield stretch


def _net_times(instance: Instance, stretch: Sequence[Pass]) -> Iterator[tuple[Pass, _Timed]]:
    """A pass has the halt and the turn that lead into it."""
    arcs: list[int | None] = [2 * one.street + (not one.forward) for one in stretch]
    turns = [0 if turn == BANNED else turn for _, turn in instance.turning.along(arcs, None)]
    ended, km = stretch[0].start, km_per_unit(instance)
    for one, turn in zip(stretch, turns, strict=True):
        street, seconds = instance.streets[one.street], one.end - ended - turn
        length, ended = street.cost_of(one.forward), one.end
        if one.action == "serve":
            length = length if street.service_cost is None else street.service_cost
            seconds -= instance.service_times.get(one.street, 0) + _dwell(instance, one.street)
        yield one, _Timed(length * km, seconds, top_speed(instance, street))


def _dwell(instance: Instance, street: int) -> float:
    tasks = instance.tasks_by_item.get(street) if instance.dwells else None
    return fmean(task.dwell for task in tasks) if tasks else 0


def _fit(timings: Sequence[_Timed]) -> tuple[float, float] | None:
    """The speed that gives these passes their time, and their km. None if there is no such."""
    km, seconds, limits = np.array(timings).T
    if not km.any():
        return None
    pace = np.median(seconds[km > 0] / km[km > 0])
    usual = seconds <= pace * km + LONG_HALT
    km, limits, hours = km[usual], limits[usual], seconds[usual].sum() / SECONDS_PER_HOUR

    def taken(speed: float) -> float:
        return float((km / np.minimum(speed, limits)).sum())

    if km.sum() < LEAST_KM or taken(_FASTEST) > hours:
        return None
    slow, fast = 0.0, _FASTEST
    while fast - slow > 1e-6:
        middle = (slow + fast) / 2
        slow, fast = (middle, fast) if taken(middle) > hours else (slow, middle)
    return fast, float(km.sum())
