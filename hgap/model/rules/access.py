"""Streets that admit only some vehicle types, by name or by size. It holds for deadhead too."""

from __future__ import annotations

from collections.abc import Iterator
from typing import TYPE_CHECKING

from hgap.model.errors import InputError, NoPlanError
from hgap.model.numbers import readable
from hgap.model.posted_limits import limit_on
from hgap.model.rules.rule import Rule
from hgap.model.rules.work import unread_limits
from hgap.model.spelling import name_streets
from hgap.model.vehicle_type import SIZES, VehicleType
from hgap.model.wording import count_text, list_some

if TYPE_CHECKING:
    from hgap.model.instance import Instance
    from hgap.model.plan import Plan
    from hgap.model.street import Street

HEAVY_TONNES = 3.5
_SHUT = {"no", "private", "agricultural", "forestry"}


class Access(Rule):
    def summary(self, instance: Instance) -> str:
        streets = {arc >> 1 for arcs in instance.barred.values() for arc in arcs}
        return f"{count_text(len(streets), 'street')} not open to all" * bool(streets)

    def notes(self, instance: Instance) -> Iterator[str]:
        types = instance.fleet.types
        if not types and (named := [i for i, street in enumerate(instance.streets) if street.only]):
            yield (
                f"Only some vehicle types may enter {name_streets(instance, named)}, but there are "
                "no types, so any vehicle may. List them (--fleet on the command line)."
            )
        for size in SIZES:
            if any(getattr(own, size) for own in types):
                yield from unread_limits(instance, size)

    def faults(self, plan: Plan) -> Iterator[str]:
        instance = plan.instance
        for index, route in enumerate(plan.routes if instance.fleet.types else ()):
            own = instance.vehicle_of(route)
            barred = instance.barred.get(own, ())
            for number, step in enumerate(route.steps, 1):
                if step.street is not None and step.move.arc in barred:
                    street = instance.streets[step.street]
                    why = why_barred(street, own) or "is one-way for heavy vehicles"
                    yield (
                        f"{plan.title(index)}, step {number}: {own.name} may not enter "
                        f"{street.label}, which {why}."
                    )


def require_admitted(instance: Instance) -> None:
    """Refuse a type that the fleet lacks, and a street to serve that no type may enter."""
    names = {own.name.casefold(): own.name for own in instance.fleet.types}
    for street in instance.streets if names else ():
        if unknown := [name for name in street.only if name.casefold() not in names]:
            raise InputError(
                f'{street.label} is open to the type "{unknown[0]}", but the fleet has only '
                f"{list_some([*names.values()], 9)}. Mend the name, or add that type to the fleet, "
                "with a count of 0 if you have none."
            )
    if names and not instance.skip_unreachable and (shut := shut_to_all(instance)):
        street = instance.streets[shut[0]]
        reasons = dict.fromkeys(why_barred(street, own) for own in instance.available_types)
        raise NoPlanError(
            f"No vehicle in the fleet may enter {name_streets(instance, shut)}. "
            f"{'The first' if shut[1:] else 'It'} {' and '.join(reasons)}. Add a vehicle that may, "
            "lift the limit, or skip unreachable streets (--skip-unreachable on the command line)."
        )


def shut_to_all(instance: Instance) -> list[int]:
    """The indexes of the streets to serve that no vehicle may enter."""
    barred = [instance.barred[own] for own in instance.available_types]
    arcs = frozenset.intersection(*barred) if barred else frozenset()
    both = sorted(arc >> 1 for arc in arcs if arc & 1 and arc ^ 1 in arcs)
    return [index for index in both if instance.streets[index].needs_service]


def barred_arcs(instance: Instance) -> dict[VehicleType, frozenset[int]]:
    """For each type, the arcs that it may not drive."""
    by_build: dict[object, frozenset[int]] = {}
    barred = {}
    for own in instance.vehicle_types:
        build = own.name, own.weight, own.height, own.width
        if build not in by_build:
            by_build[build] = frozenset(_barred(instance, own) if own.name else ())
        barred[own] = by_build[build]
    return barred


def why_barred(street: Street, own: VehicleType) -> str:
    """What a street does that keeps this type out: "has a weight limit of 7.5 t"."""
    if street.only and own.name.casefold() not in map(str.casefold, street.only):
        return f"is only for {list_some(street.only)}"
    is_heavy = (own.weight or 0) > HEAVY_TONNES
    if is_heavy and _tag(street, "hgv") in _SHUT:
        return "is closed to heavy goods vehicles"
    for size in SIZES:
        try:
            limit = getattr(own, size) and limit_on(street.attributes, size, heavy=is_heavy)
        except ValueError:
            continue
        if limit and getattr(own, size) > limit:
            unit = "t" if size == "weight" else "m"
            return f"has a {size} limit of {readable(round(limit, 2))} {unit}"
    return ""


def admitted_types(instance: Instance, street: Street) -> tuple[VehicleType, ...]:
    """The available types that may enter a street. Any vehicle of a plain fleet may."""
    return tuple(t for t in instance.available_types if not t.name or not why_barred(street, t))


def _barred(instance: Instance, own: VehicleType) -> Iterator[int]:
    is_heavy = (own.weight or 0) > HEAVY_TONNES
    for index, street in enumerate(instance.streets):
        if why_barred(street, own):
            yield from (2 * index, 2 * index + 1)
        elif is_heavy and (way := _tag(street, "oneway:hgv")) in ("yes", "1", "-1"):
            is_two_way = not street.one_way and street.tail != street.head
            yield from [2 * index + (way != "-1")] * is_two_way


def _tag(street: Street, key: str) -> str:
    return (street.attributes.get(key) or street.attributes.get(key.upper(), "")).casefold()
