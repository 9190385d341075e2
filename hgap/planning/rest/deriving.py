"""From a plan and a time to the rest of its shift."""

from collections import Counter
from collections.abc import Iterable, Iterator, Mapping
from dataclasses import replace

import numpy as np

from hgap.editing.items import with_item_fields
from hgap.editing.outlines import outline
from hgap.editing.succession import is_valid_alone
from hgap.model import Instance, Plan, VehicleType, drive
from hgap.model.fleet.own_vehicles import number_of, trip_before
from hgap.model.formatting import formats_of, name_streets
from hgap.model.rules.priorities import priorities
from hgap.model.rules.unloading import late_unloadings
from hgap.planning.rest import work
from hgap.planning.rest.asked import RouteName, last_home
from hgap.planning.rest.changes import work_text
from hgap.planning.rest.lateness import Overdue, overdue
from hgap.planning.rest.replan import Replan
from hgap.planning.rest.setting_off import SettingOff
from hgap.planning.rest.situation import Situation, situation_of
from hgap.planning.rest.vehicles import Truck, TypeKey
from hgap.planning.rest.ways import Ways
from hgap.text.times import Time
from hgap.tracking.driven import Driven


def replan_of(
    today: Instance,
    plan: Plan,
    at: Time | None,
    *,
    day: str = "",
    without: RouteName | Iterable[RouteName] = (),
    driven: Driven | None = None,
    trusts_silent: bool = False,
    added: Iterable[TypeKey] = (),
) -> Replan:
    """What is left of a plan at a time, under today's rules and closures.

    The vehicles of the routes `without` are out, and one more of each type `added` can set off.
    What was `driven` takes the place of the plan's own word, and then the time may be left open.
    A route of which it does not tell has not left, or with `trusts_silent` runs as planned.
    In a week, the `day` may also be a part of the time.
    """
    now = situation_of(today, plan, day, at, without, driven, trusts_silent)
    replan, more = _replan(now, Counter(added)), _uncounted(now)
    if not more:
        return replan
    note = (
        "No plan was found for the vehicles that go on, so the fleet, which has no count, sends "
        "out more. To use only those, give their number (--vehicles or --fleet on the command "
        "line), with best effort."
    )
    return replace(
        replan, reinforced=lambda: _replan(now, Counter(added) + more).with_notes([note])
    )


def _uncounted(now: Situation) -> Counter[TypeKey]:
    """One for each lost vehicle whose type has no count, or else one of each such type."""
    types = [vehicle for vehicle in now.left.fleet.types if vehicle.count is None]
    lost = [truck.was for truck in now.trucks if truck.is_lost and truck.was in types]
    return Counter((vehicle.name, vehicle.depot) for vehicle in lost or types)


def _replan(now: Situation, extra: Counter[TypeKey]) -> Replan:
    ways = _ways(now.left)
    while (fleet := SettingOff(now, extra, ways)).trapped:
        now = now.without(fleet.trapped)
    notes = [*now.notes, *_notes(now)]
    instance, searched = fleet.instances(notes)
    if out_of_reach := now.left.leaves_unreachable and _out_of_reach(now.left):
        instance, searched = _still_skipped(out_of_reach, instance, searched)
    late = _overdue(searched, fleet, ways)
    notes += late.notes(searched)
    searched = late.lifted(searched)
    instance, searched = (
        _as_solvable(one, searched, now) for one in (late.lifted(instance), searched)
    )
    like, firm = _to_stay_like(now, searched, fleet, notes)
    stranded = _out_of_reach(searched) and _out_of_reach(searched) - _out_of_reach(now.left)
    notes += _closure_notes(now, _out_of_reach(searched) - stranded)
    return Replan(
        instance=instance,
        searched=searched,
        earlier=now.earlier,
        time=now.time,
        like=like,
        firm=firm,
        under_way=fleet.under_way,
        ways_home=fleet.ways_home,
        stranded=tuple(sorted(stranded)),
        last_number=max((now.last_number, *map(number_of, instance.fleet.types))),
        notes=tuple(notes),
    )


def _ways(instance: Instance) -> dict[VehicleType, Ways]:
    """For each of today's types. Those that drive alike share theirs."""
    shared, ways = dict[object, Ways](), {}
    for given, vehicle in zip(instance.fleet.types, instance.vehicle_types, strict=True):
        key = instance.profiles[vehicle], instance.fleet.speeds_of(vehicle), vehicle.end
        if key not in shared:
            shared[key] = Ways(instance, vehicle)
        ways[given] = shared[key]
    return ways


def _notes(now: Situation) -> Iterator[str]:
    left, trucks = now.left, now.trucks
    if not any(truck.standing.is_out or truck.standing.ahead for truck in trucks):
        moment = formats_of(left).moment
        yield (
            f"By {moment(now.time)} every route has ended. The last was to be home at "
            f"{moment(last_home(now.earlier))}."
        )
    for vehicle, routes in Counter(truck.was for truck in trucks if not truck.is_lost).items():
        if vehicle.count is not None and routes > vehicle.count:
            yield (
                f"The fleet has fewer vehicles than the plan has routes for {vehicle.label}, but "
                "each route keeps its own. Say which is out (--without on the command line)."
            )


def _closure_notes(now: Situation, out_of_reach: set[int]) -> Iterator[str]:
    """Of the work that the earlier plan had."""
    left, then = now.left, now.earlier.instance
    served = {street for route in now.earlier.routes for street in route.streets}
    shut = {index for index in served & work.closed_streets(left) if left.streets[index].required}
    shut |= {
        len(left.streets) + number
        for number, (index, point) in enumerate(left.placed_points)
        if point.required and index >= 0 and left.streets[index].closed > then.streets[index].closed
    }
    cut_off = {item for item in out_of_reach if item in served or item >= len(left.streets)}
    cut_off -= {len(left.streets) + point for point in then.unreachable_points}
    for why, items in (("Closed", shut), ("Cut off by closed streets", cut_off)):
        if items:
            yield (
                f"{why}, and so left undone: {work_text(left, Counter(items))}, at "
                f"{name_streets(left, sorted(items))}."
            )


def _overdue(instance: Instance, fleet: SettingOff, ways: Mapping[VehicleType, Ways]) -> Overdue:
    if not (instance.has_windows and instance.available_types):
        return Overdue(frozenset(), {}, are_sites_shut=False)
    by_kind = {(vehicle.kind or vehicle.name, vehicle.depot): one for vehicle, one in ways.items()}
    each = [
        by_kind[vehicle.kind or vehicle.name, vehicle.depot].soonest(instance.departure(vehicle))
        for vehicle in instance.available_types
    ]
    late = overdue(instance, np.min(each, axis=0))
    is_stuck = bool(late_unloadings(Plan(instance, tuple(fleet.ways_home.values()))))
    return late._replace(are_sites_shut=late.are_sites_shut or is_stuck)


def _as_solvable(instance: Instance, searched: Instance, now: Situation) -> Instance:
    """The vehicles are paid for, so none is saved. What a closure cuts off is skipped."""
    objective = instance.fleet.objective
    if objective == "vehicles" or (objective == "priority" and not priorities(searched)):
        instance = replace(instance, fleet=replace(instance.fleet, objective="total"))
    is_cut_off = work.closed_streets(instance) and _out_of_reach(searched) & _out_of_reach(now.left)
    if is_cut_off and not instance.leaves_unreachable:
        instance = replace(instance, skip_unreachable=True)
    return instance


def _out_of_reach(instance: Instance) -> set[int]:
    return {
        *instance.unreachable,
        *(len(instance.streets) + p for p in instance.unreachable_points),
    }


def _still_skipped(items: set[int], *both: Instance) -> list[Instance]:
    """What no depot can reach stays undone, though a vehicle may now stand where it could."""
    near = items.difference(set.intersection(*map(_out_of_reach, both)))
    return [with_item_fields(one, {item: {"required": False} for item in near}) for one in both]


def _to_stay_like(
    now: Situation, searched: Instance, fleet: SettingOff, notes: list[str]
) -> tuple[Plan, frozenset[int]]:
    """A lock holds for as long as its route can go on as it was."""
    whole, routes = now.whole, []
    trucks = [truck for truck in now.trucks if not truck.is_lost]
    for truck, spare in _stand_ins(now, searched):
        route = replace(truck.route, depot=spare.depot, name="", locked=False)
        trucks.append(truck._replace(route=route, name=spare.name))
    for truck in trucks:
        standing = truck.standing
        undone = () if fleet.under_way.get(truck.name) else standing.under_way
        steps = drive(whole, truck.was.depot, (*undone, *standing.ahead), truck.was.name).steps
        routes.append(replace(truck.route, steps=steps, vehicle=truck.name))
    kept, firm = [], set()
    for truck, route in zip(trucks, outline(Plan(whole, (*routes,)), searched).routes, strict=True):
        if not route.has_work:
            continue
        goes_on = is_valid_alone(searched, route)
        if route.locked and not goes_on:
            notes.append(f"{truck.title} is locked, but cannot go on as it was, so it may change.")
        if goes_on and truck.must_return and not route.locked:
            firm.add(searched.items_on(route)[0])
        kept.append(replace(route, locked=route.locked and goes_on))
    return Plan(searched, tuple(kept)), frozenset(firm)


def _stand_ins(now: Situation, searched: Instance) -> list[tuple[Truck, VehicleType]]:
    """A spare or a second trip for each lost vehicle, the busiest first.

    Otherwise its work would at first overload its neighbours, who might then lose all their own.
    """
    busy = {truck.name for truck in now.trucks}
    free = (t for t in searched.available_types if not number_of(t) or trip_before(t))
    spares = Counter({one: one.count or 0 for one in free if one.name not in busy})
    lost, pairs = (truck for truck in now.trucks if truck.is_lost and truck.standing.ahead), []
    for truck in sorted(lost, key=lambda truck: -len(truck.standing.ahead))[: spares.total()]:
        kind, depot = truck.was.kind or truck.was.name, truck.was.depot
        spare = max(
            +spares,
            key=lambda one: (one.name == kind, one.depot == depot, -searched.departure(one).time),
        )
        spares[spare] -= 1
        pairs.append((truck, spare))
    return pairs
