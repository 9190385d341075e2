"""The capacities for further loads, such as a volume."""

import re
from collections.abc import Collection
from dataclasses import replace

from hgap.editing.scales import SAME, Scale
from hgap.model import InputError, Instance
from hgap.model.amounts import Amounts
from hgap.text.units import UNITS, size_of


def with_capacity(instance: Instance, name: str, capacity: float | None) -> Instance:
    """Set the general capacity for one further load. None is no limit."""
    capacities = dict(instance.capacities) | {name: capacity}
    limits = tuple((load, most) for load, most in capacities.items() if most is not None)
    return replace(instance, capacities=limits)


def with_new_load(instance: Instance, name: str, capacity: float | None) -> Instance:
    """Until something has a demand for it, only its capacity keeps a load in being."""
    if not re.fullmatch(r"[^\W_][\w -]{0,29}", name):
        raise InputError("A load needs a short name of letters and digits, such as volume.")
    if name.casefold() in map(str.casefold, instance.load_names):
        raise InputError(f"There is a load called {name} already. Set its capacity in its field.")
    if not capacity:
        raise InputError(f"Say how much {name} a vehicle holds.")
    return with_capacity(instance, name, capacity)


def with_capacities_kept(
    before: Instance, after: Instance, given: Collection[str]
) -> tuple[Instance, list[str]]:
    """Follow each further load into the unit that its demands now have, and say so."""
    notes = []
    for name, new in after.load_units.items():
        old = before.load_units.get(name)
        if not old or (scale := _scale(old, new, miles=after.shown_in_miles)) == SAME:
            continue
        kept, fleet = after, after.fleet
        if "capacities" not in given:
            kept = replace(kept, capacities=_scaled(kept.capacities, name, scale))
        if "types" not in given:
            types = (
                replace(
                    one,
                    capacities=_scaled(one.capacities, name, scale),
                    loads=_scaled(one.loads, name, scale),
                )
                for one in fleet.types
            )
            kept = replace(kept, fleet=replace(fleet, types=tuple(types)))
        if (kept.capacities, kept.fleet) != (after.capacities, fleet):
            fate = "converted" if scale else "cleared"
            notes.append(f"The {name} is now in {new}, so its capacities in {old} were {fate}.")
        after = kept
    return after, notes


def _scale(old: str, new: str, *, miles: bool) -> Scale | None:
    """None where the old unit has no worth in the new."""
    if old.casefold() == new.casefold():
        return SAME
    was, now = UNITS.get(old.casefold()), UNITS.get(new.casefold())
    if not (was and now) or was.quantity != now.quantity:
        return None
    miles = miles or UNITS["lb"] in (was, now)
    return Scale(size_of(was, miles=miles) / size_of(now, miles=miles))


def _scaled(capacities: Amounts, name: str, scale: Scale | None) -> Amounts:
    if scale is None:
        return tuple(pair for pair in capacities if pair[0] != name)
    return tuple((load, scale(most) if load == name else most) for load, most in capacities)
