"""The loads of stops or points, beside those that a network has already."""

from collections.abc import Iterable
from dataclasses import replace

from hgap.editing import changes
from hgap.editing.reading_notes import DEMAND_IS_COST
from hgap.io.attributes.load_names import load_name
from hgap.io.selection.stop_columns import Columns
from hgap.model import InputError, Instance
from hgap.model.loads import demand_is_cost, loads_are_lengths
from hgap.model.stops import all_stops
from hgap.text.amounts import factor
from hgap.text.numbers import tidy
from hgap.text.units import UNITS


def without_lengths(instance: Instance, notes: list[str]) -> Instance:
    """A length that stood in for a demand cannot be loaded beside a point's own."""
    was_said = any(DEMAND_IS_COST in note for note in instance.notes)
    is_stand_in = loads_are_lengths(instance) or was_said or instance.fleet.rate
    if not (is_stand_in and demand_is_cost(instance)):
        return instance
    if any(street.needs_service for street in instance.streets):
        notes.append(
            "The streets have no demands, so they add nothing to the points', and a capacity is "
            "no longer a length."
        )
    stale = [note for note in instance.notes if DEMAND_IS_COST in note]
    instance = changes.set_demands(instance, dict.fromkeys(range(len(instance.streets)), 0))
    return replace(instance, notes=tuple(note for note in instance.notes if note not in stale))


def in_common_units(instance: Instance, columns: Columns, notes: list[str]) -> Instance:
    """Convert the file's amounts to the units of the loads that stay, or else adopt its units."""
    fields = columns.fields
    has_loads = any(stop.demand for _, stop in all_stops(instance)) or any(
        street.demand or street.demand_left or street.demand_right for street in instance.streets
    )
    unit = instance.load_unit
    if not has_loads:
        unit = columns.load_unit if columns.load_unit or any(fields["demand"]) else unit
    elif any(fields["demand"]):
        size = _size(instance, "demands", columns.load_unit, unit, notes)
        fields["demand"], unit = _scaled(fields["demand"], size), unit or columns.load_unit
    for name, own in columns.load_units.items():
        known = load_name(name, instance.load_names)
        theirs = instance.load_units.get(known, "") if known in instance.demand_names else None
        size = 1 if theirs is None else _size(instance, f"amounts of {name}", own, theirs, notes)
        if size != 1:
            fields["demands"] = [
                tuple((key, tidy(amount * size) if key == name else amount) for key, amount in row)
                for row in fields["demands"]
            ]
        if own and not theirs:
            instance = replace(instance, load_units={**instance.load_units, known: own})
    return replace(instance, load_unit=unit)


def _size(instance: Instance, what: str, own: str, theirs: str, notes: list[str]) -> float:
    """What turns an amount in the file's unit into the network's."""
    unit, wanted = UNITS.get(own.casefold()), UNITS.get(theirs.casefold())
    if own == theirs or (unit and unit == wanted):
        return 1
    if not (own and theirs):
        whose = "The other work's" if own else "Its"
        notes.append(f"{whose} {what} name no unit, and so are taken to be in {own or theirs}.")
        return 1
    if not (unit and wanted and unit.quantity == wanted.quantity):
        mine, other = ("count the stops" if u == "stops" else f"are in {u}" for u in (own, theirs))
        raise InputError(
            f"Its {what} {mine}, but the other work's {other}, and these do not add up. Give both "
            "in one unit, or read one as a further load (--column demand:NAME=HEADER on the "
            "command line)."
        )
    doubts: list[str] = []
    size = factor(unit, wanted, miles=instance.shown_in_miles, notes=doubts)
    said = "".join(f", where {doubt}" for doubt in doubts)
    notes.append(f"Its {what} were converted from {own} to {theirs}{said}.")
    return size


def _scaled(amounts: Iterable[float], size: float) -> list[float]:
    return [amount if size == 1 else tidy(amount * size) for amount in amounts]
