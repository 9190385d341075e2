"""Streets and turns that admit only some vehicles, by name, class or size.

It holds for deadhead too. A street that is open "except for access" is no short cut.
"""

from collections.abc import Iterator, Mapping
from itertools import groupby, pairwise

from hgap.errors import InputError, NoPlanError
from hgap.model.base import BaseInstance, BasePlan
from hgap.model.caching import per_network
from hgap.model.fleet.vehicle_type import VehicleType
from hgap.model.formatting import name_streets
from hgap.model.roads.profile import OPEN, Profile
from hgap.model.roads.signs import Build, Signs, admission, is_for_goods_only, is_sign, signs_in
from hgap.model.roads.stop import Stop
from hgap.model.roads.street import Street
from hgap.model.roads.turn import BANNED
from hgap.model.roads.turning import Approach, TurnCost, Turning
from hgap.model.route import Route
from hgap.model.rules.limit_notes import limit_notes
from hgap.model.rules.rule import Rule
from hgap.model.timetable import turns_along
from hgap.text.phrases import count_text, list_some


class Access(Rule):
    def summary(self, instance: BaseInstance) -> str:
        profiles = instance.profiles.values()
        streets = {arc >> 1 for profile in profiles for arc in profile.barred | profile.for_access}
        turns = {path for profile in profiles for path in profile.turns}
        counts = {"street": len(streets), "turn": len(turns)}
        some = " and ".join(count_text(count, noun) for noun, count in counts.items() if count)
        return f"{some} not open to all" if some else ""

    def notes(self, instance: BaseInstance) -> Iterator[str]:
        types = instance.fleet.types
        if not types and (named := [i for i, street in enumerate(instance.streets) if street.only]):
            yield (
                f"Only some vehicle types may enter {name_streets(instance, named)}, but there are "
                "no types, so any vehicle may. List them (--fleet on the command line)."
            )
        yield from limit_notes(instance, signed_streets(instance))
        if streets := {
            arc >> 1 for profile in instance.profiles.values() for arc in profile.for_access
        }:
            yield (
                'Open "except for access", and so no short cut: '
                f"{count_text(len(streets), 'street')}. A vehicle enters only for work there, or "
                "where there is no other way."
            )

    def turn_cost(self, instance: BaseInstance, turning: Turning) -> TurnCost | None:
        """A ban for some vehicles has no cost for all, but it matters how a vehicle came."""
        profiles = instance.profiles.values() if instance.restricted_turns else ()
        if not (paths := {path for profile in profiles for path in profile.turns}):
            return None
        junctions = {junction for path in paths for junction in path[1:-1]}
        trails = {path[:end] for path in paths for end in range(3, len(path))}
        return TurnCost(lambda *_: 0, [BANNED], junctions, trails)

    def step_violations(self, plan: BasePlan) -> Iterator[str]:
        instance = plan.instance
        for index, route in enumerate(plan.routes):
            vehicle = instance.vehicle_of(route)
            if (profile := instance.profiles.get(vehicle, OPEN)) == OPEN:
                continue
            who = vehicle.name or "a vehicle"
            found = (*_entries(instance, route, vehicle), *_turns(instance, route, profile))
            for number, what in sorted((*found, *_short_cuts(instance, route, profile))):
                yield f"{plan.title(index)}, step {number + 1}: {who} may not {what}."


def _entries(
    instance: BaseInstance, route: Route, vehicle: VehicleType
) -> Iterator[tuple[int, str]]:
    for number, step in enumerate(route.steps):
        if step.street is not None and step.move.arc in instance.profiles[vehicle].barred:
            street = instance.streets[step.street]
            yield (
                number,
                f"enter {street.label}, which {_why_not(instance, street, vehicle, step.forward)}",
            )


def _turns(instance: BaseInstance, route: Route, profile: Profile) -> Iterator[tuple[int, str]]:
    turns = turns_along(instance, route) if profile.turns else ()
    for number, ((approach, _), step) in enumerate(zip(turns, route.steps, strict=False)):
        if approach and step.street is not None and profile.bans(approach, step.end):
            before, after = (
                instance.streets[index].label for index in (approach.arc >> 1, step.street)
            )
            yield number, f"go from {before} into {after}, at junction {step.start}"


def _short_cuts(
    instance: BaseInstance, route: Route, profile: Profile
) -> Iterator[tuple[int, str]]:
    """Each run of steps "except for access" that has no work, and is not the way to any."""
    from hgap.model.graph.access_zones import zones

    steps = [*enumerate(route.steps)] if profile.for_access else []
    steps = [(number, step) for number, step in steps if step.action != "break"]
    visited = {before[0] for before, (_, step) in pairwise(steps) if step.action == "visit"}
    steps = [(number, step) for number, step in steps if step.action != "visit"]
    came = instance.departure_of(route).arc
    for is_inside, pairs in groupby(steps, lambda pair: pair[1].move.arc in profile.for_access):
        numbers, run = zip(*pairs, strict=True)
        has_work = any(step.action == "serve" for step in run) or not visited.isdisjoint(numbers)
        is_leaving = numbers[0] == steps[0][0] and came in profile.for_access
        if not is_inside or has_work or is_leaving:
            continue
        needed = zones(instance, profile)
        is_at_hub = not needed.hubs.isdisjoint((run[0].start, run[-1].end))
        if not is_at_hub and not all(step.move.arc in needed.gateways for step in run):
            label = instance.streets[run[0].street].label
            yield numbers[0], f"cut through {label}, which is open only for access"


def require_admitted(instance: BaseInstance) -> None:
    """Refuse a type that the fleet lacks, and a street to serve that no type may enter."""
    kinds = (vehicle.kind or vehicle.name for vehicle in instance.fleet.types)
    names = {kind.casefold(): kind for kind in kinds}
    for item in instance.items if names else ():
        if unknown := [name for name in item.only if name.casefold() not in names]:
            raise InputError(
                f'{item.label} is open to the type "{unknown[0]}", but the fleet has only '
                f"{list_some([*names.values()], 9)}. Correct the name, or add that type to the "
                "fleet, with a count of 0 if you have none."
            )
    if instance.skipped and not instance.leaves_unreachable and not any(instance.item_passes):
        raise NoPlanError(
            f"Only goods vehicles may enter {name_streets(instance, instance.skipped)}. Give the "
            "vehicles a weight that the signs admit (--fleet on the command line)."
        )
    if names and (shut := sorted(set(shut_to_all(instance)).difference(instance.skipped))):
        street = instance.streets[shut[0]]
        types = instance.available_types
        reasons = dict.fromkeys(why_barred(instance, street, vehicle) for vehicle in types)
        raise NoPlanError(
            f"No vehicle in the fleet may enter {name_streets(instance, shut)}. "
            f"{'The first' if shut[1:] else 'It'} {' and '.join(reasons)}. Add a vehicle that may, "
            "lift the limit, or skip unreachable streets (--skip-unreachable on the command line)."
        )


def shut_to_all(instance: BaseInstance) -> list[int]:
    """The indexes of the streets to serve that no vehicle may enter."""
    barred = [instance.profiles[vehicle].barred for vehicle in instance.available_types]
    arcs = frozenset.intersection(*barred) if barred else frozenset()
    streets = ((arc >> 1, instance.streets[arc >> 1]) for arc in sorted(arcs) if not arc & 1)
    return [i for i, s in streets if s.needs_service and (s.one_way or 2 * i + 1 in arcs)]


def for_other_traffic(instance: BaseInstance) -> tuple[int, ...]:
    """Those of them that are for goods vehicles alone. Without one, they are no streets at all."""
    signed = signed_streets(instance)
    shut = shut_to_all(instance) if signed else ()
    return tuple(index for index in shut if is_for_goods_only(signed.get(index, ())))


@per_network
def signed_streets(instance: BaseInstance) -> Mapping[int, Signs]:
    """The signs of each street that has any, by index."""
    attributes = [street.attributes for street in instance.streets]
    if not (headers := set(filter(is_sign, set().union(*attributes)))):
        return {}
    return {i: signs_in(row) for i, row in enumerate(attributes) if not headers.isdisjoint(row)}


def profiles_of(instance: BaseInstance) -> dict[VehicleType, Profile]:
    """For each type, where it may not go."""
    by_build: dict[object, Profile] = {}
    profiles = {}
    for vehicle in instance.vehicle_types:
        key = vehicle.kind or vehicle.name, _build(instance, vehicle)
        if key not in by_build:
            by_build[key] = _profile(instance, vehicle)
        profiles[vehicle] = by_build[key]
    return profiles


def why_barred(instance: BaseInstance, street: Street, vehicle: VehicleType) -> str:
    """What keeps this type out of a street, whichever way: "has a weight limit of 7.5 t"."""
    reasons = [_why_not(instance, street, vehicle, way) for way in (True, street.one_way)]
    return reasons[0] if all(reasons) else ""


def admits(point: Stop, vehicle: VehicleType) -> bool:
    """Whether a type may visit a point. Any vehicle of a plain fleet may."""
    return not _is_left_out(point, vehicle)


def admitted_types(instance: BaseInstance, street: Street | Stop) -> tuple[VehicleType, ...]:
    """The available types that may enter a street or visit a point. A plain vehicle may."""
    types = instance.available_types
    if isinstance(street, Stop):
        return tuple(vehicle for vehicle in types if admits(street, vehicle))
    return tuple(
        vehicle
        for vehicle in types
        if not vehicle.name or not why_barred(instance, street, vehicle)
    )


def leads_on(instance: BaseInstance, approach: Approach, arc: int) -> bool:
    """Whether the signs let some vehicle go on along an arc, as through traffic."""
    end = instance.turning.ends(arc)[1]
    return not instance.profiles or any(
        arc not in profile.barred
        and (arc not in profile.for_access or approach.arc in profile.for_access)
        and not (profile.turns and profile.bans(approach, end))
        for profile in instance.profiles.values()
    )


def _why_not(instance: BaseInstance, street: Street, vehicle: VehicleType, forward: bool) -> str:
    if _is_left_out(street, vehicle):
        return f"is only for {list_some(street.only)}"
    return admission(signs_in(street.attributes), _build(instance, vehicle), forward).why_not


def _is_left_out(street: Street | Stop, vehicle: VehicleType) -> bool:
    return bool(street.only and vehicle.name) and (
        vehicle.kind or vehicle.name
    ).casefold() not in map(str.casefold, street.only)


def _build(instance: BaseInstance, vehicle: VehicleType) -> Build:
    return Build.of(vehicle, miles=instance.shown_in_miles)


def _profile(instance: BaseInstance, vehicle: VehicleType) -> Profile:
    streets, build = instance.streets, _build(instance, vehicle)
    named = (
        i
        for i, street in enumerate(streets if vehicle.name else ())
        if _is_left_out(street, vehicle)
    )
    barred = {arc for index in named for arc in (2 * index, 2 * index + 1)}
    for_access = set()
    for index, signs in signed_streets(instance).items():
        street = streets[index]
        said = [admission(signs, build, way) for way in (True, street.one_way)]
        if street.tail == street.head:
            # A solution file cannot say which way a loop was driven.
            said = [min(said, key=lambda one: (bool(one.why_not), one.is_for_access))] * 2
        for arc, one in enumerate(said, 2 * index):
            if one.why_not:
                barred.add(arc)
            elif one.is_for_access and street.allows(not arc & 1):
                for_access.add(arc)
    turns = (path for path, signs in instance.restricted_turns if admission(signs, build).why_not)
    points = frozenset(n for n, point in enumerate(instance.points) if not admits(point, vehicle))
    return Profile(frozenset(barred), frozenset(for_access - barred), frozenset(turns), points)
