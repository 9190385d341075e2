"""The names and units of further loads, in headers such as "demand:volume (m3)" and in flags."""

import re
from collections.abc import Collection, Iterable, Mapping
from dataclasses import replace

from hgap.io.attributes.columns import bare, header_words, load_unit, names_a_load
from hgap.io.quoting import quoted
from hgap.model import InputError, Instance
from hgap.model.amounts import Amounts
from hgap.model.roads.stop import Stop
from hgap.text.amounts import UnclearAmount, factor
from hgap.text.units import Unit, unit_named


def load_name(text: str, known: Iterable[str] = ()) -> str:
    """In lower case and without its unit, or else as the `known` name that it stands for."""
    name = " ".join(text[:200].casefold().split())
    if (unit := load_unit(name)) and len(header_words(name)) > 1:
        name = re.sub(rf"[\W_]*(?:\bin )?{unit}\W*$", "", name) or name
    return next((other for other in known if bare(other) == bare(name)), name)


def load_columns(
    headers: Iterable[str], kind: str, chosen: Mapping[str, str], found: Mapping[str, str]
) -> dict[str, str]:
    """The header of each further load, by name. `kind` is "demand" or "capacity".

    `headers` have no role yet. `chosen` is what the user said, and `found` has its headers.
    """
    asked = [role for role in chosen if names_a_load(role, kind)]
    columns = {load_name(role.partition(":")[2]): found[role] for role in asked if role in found}
    settled = {bare(load_name(role.partition(":")[2])) for role in asked}
    for header in headers:
        name = load_name(header.partition(":")[2], columns)
        if not names_a_load(header, kind) or bare(name) in settled:
            continue
        if name in columns:
            raise InputError(
                f"The columns {quoted(columns[name])} and {quoted(header)} are both the {kind} of "
                f"{name}. Rename or remove one."
            )
        columns[name] = header
    return columns


def further_units(roles: Mapping[str, str]) -> dict[str, str]:
    """The unit that the header of each role "demand:NAME" names, if it does."""
    units = ((role, load_unit(header)) for role, header in roles.items())
    return {r.partition(":")[2]: unit for r, unit in units if unit and names_a_load(r, "demand")}


def load_factor(
    named: Unit | None, name: str, units: dict[str, str], *, miles: bool | None, notes: list[str]
) -> float:
    """What turns a capacity into the unit that its load has among `units`.

    A load that has none takes the capacity's. Raises `UnclearAmount`.
    """
    if named is None:
        return 1
    if name not in units and load_unit(named.symbol) == named.symbol:
        units[name] = named.symbol
        notes.append(f"the demands of {name} name no unit, and so are taken to be in {units[name]}")
    stored = unit_named(units.get(name, ""))
    if stored is None or stored.quantity != named.quantity:
        known = f"are in {units[name]}" if name in units else "name no unit"
        raise UnclearAmount(
            f"which is a {named.quantity}, but the demands of {name} {known}. Give a plain number"
        )
    return factor(named, stored, miles=miles, notes=notes)


def with_one_spelling(instance: Instance, preferred: Collection[str] = ()) -> Instance:
    """Two files may call one load "green waste" and "green_waste"."""
    names = instance.load_names
    usual = {name: load_name(name, (*preferred, *names)) for name in names}
    if len(set(usual.values())) == len(names):
        return instance

    def spelt(amounts: Amounts) -> Amounts:
        return tuple((usual.get(name, name), amount) for name, amount in amounts)

    def stops(some: Iterable[Stop]) -> tuple[Stop, ...]:
        return tuple(replace(stop, demands=spelt(stop.demands)) for stop in some)

    types = tuple(
        replace(one, capacities=spelt(one.capacities), loads=spelt(one.loads))
        for one in instance.fleet.types
    )
    return replace(
        instance,
        streets=tuple(
            replace(street, demands=spelt(street.demands), stops=stops(street.stops))
            for street in instance.streets
        ),
        stops=stops(instance.stops),
        capacities=spelt(instance.capacities),
        fleet=replace(instance.fleet, types=types),
        load_units={usual.get(name, name): unit for name, unit in instance.load_units.items()},
    )
