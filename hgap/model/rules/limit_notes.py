"""What to tell a planner about the limits on a map: which were read, and in what unit."""

from collections import defaultdict
from collections.abc import Iterator, Mapping
from typing import NamedTuple

from hgap.model.base import BaseInstance
from hgap.model.fleet.vehicle_type import SIZES
from hgap.model.formatting import name_streets
from hgap.model.roads.posted_limits import SignKey, limit_in, sign_key, unit_in
from hgap.model.roads.signs import Signs, has_timed_condition
from hgap.text.phrases import count_text, either, list_some
from hgap.text.units import TONS, UNITS, tons_text

_USUAL_UNITS = {"weight": "tonnes", "height": "metres", "width": "metres", "speed": "km/h"}
_OTHER_UNITS = {"weight": "lb", "height": "ft", "width": "ft", "speed": "mph"}


class Posted(NamedTuple):
    """The limits of one kind."""

    streets: set[int]
    units: dict[str, set[str]]
    """The units that were named under each header. An empty one stands for a bare number."""
    unread: dict[int, str]


def limit_notes(instance: BaseInstance, signed: Mapping[int, Signs]) -> Iterator[str]:
    """On the sizes that some vehicle has, and on the signs that no plan can keep."""
    types = instance.fleet.types
    sizes = [size for size in SIZES if any(getattr(vehicle, size) for vehicle in types)]
    found = {size: posted(instance, size) for size in (SIZES if types else ())}
    at_turns = {key.kind for _, signs in instance.restricted_turns for key in _keys(signs) if key}
    for size in sizes:
        yield from posted_notes(instance, size, found[size])
    if lacking := [s for s in sizes if not found[s].streets and s not in at_turns]:
        yield (
            f"The vehicles have sizes, but no street has a {either(lacking)} limit, so a "
            "route may meet one. If a column holds such limits, name it "
            f"(--column max{lacking[0]}=HEADER on the command line)."
        )
    if unsized := [size for size, limits in found.items() if limits.streets and size not in sizes]:
        what = either(unsized)
        yield f"No vehicle type has a {what}, so the streets' limits on that are not kept."
    for kind in ("length", "axle load") if sizes else ():
        if streets := sorted(posted(instance, kind).streets):
            yield f"Limits on the {kind} are not kept: {name_streets(instance, streets)}."
    timed = [i for i, signs in signed.items() if any(has_timed_condition(*one) for one in signs)]
    if timed:
        yield (
            f"Signs that hold only at some times are not kept: {name_streets(instance, timed)}. "
            "Close the streets that are shut during the work."
        )


def posted(instance: BaseInstance, kind: str) -> Posted:
    """Gather the limits on a size or on the speed."""
    found = Posted(set(), defaultdict(set), {})
    headers = sorted(set().union(*(street.attributes for street in instance.streets)))
    for header, key in zip(headers, map(sign_key, headers), strict=True):
        if not key or key.kind != kind or (kind == "speed" and not key.is_general):
            continue
        for index, street in enumerate(instance.streets):
            cell = street.attributes.get(header, "")
            try:
                if key.condition != "conditional" and limit_in(cell, kind, key.unit):
                    found.streets.add(index)
                    name = header.partition(":")[2] if key.node else header
                    found.units[name].add(unit_in(cell, key))
            except ValueError:
                found.unread[index] = cell[:30]
    return found


def posted_notes(instance: BaseInstance, kind: str, found: Posted) -> Iterator[str]:
    """What was read, and what could not be."""
    if found.streets:
        units = sorted({_unit_text(instance, kind, u) for us in found.units.values() for u in us})
        # OpenStreetMap's own keys have a unit by definition.
        bare = [h for h, us in found.units.items() if "" in us and not h.startswith(f"max{kind}")]
        yield (
            f"Read {kind} limits on {count_text(len(found.streets), 'street')}, from "
            f"{list_some([_quoted(header) for header in found.units])}, in {' and '.join(units)}."
        ) + (
            f" {_quoted(bare[0])} names no unit. If it is another, say so (--column "
            f'"max{kind}={bare[0]} ({_OTHER_UNITS[kind]})" on the command line).'
            if bare
            else ""
        )
    if found.unread:
        yield (
            f"The {kind} limit of {name_streets(instance, [*found.unread])} cannot be read, and is "
            f'not kept: it is "{next(iter(found.unread.values()))}". Write it as a number.'
        )


def _keys(signs: Signs) -> Iterator[SignKey | None]:
    return (sign_key(header) for header, _ in signs)


def _quoted(header: str) -> str:
    return f'"{header[:40]}"'


def _unit_text(instance: BaseInstance, kind: str, word: str) -> str:
    if (unit := UNITS.get(word)) == TONS:
        return f"tons, taken as {tons_text(miles=instance.shown_in_miles)}"
    is_usual = not word or word in ("kmh", "kph") or (unit and unit.size == 1)
    return _USUAL_UNITS[kind] if is_usual else {"st": "short tons"}.get(word, word)
