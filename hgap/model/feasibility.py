"""Reasons why no plan can exist that show without a search."""

from collections import defaultdict

from hgap.model import limits
from hgap.model.editing import loads_are_lengths
from hgap.model.errors import InputError, NoPlanError
from hgap.model.fleet import SECONDS_PER_HOUR
from hgap.model.instance import Instance
from hgap.model.numbers import readable, total
from hgap.model.skipping import shortfall_text
from hgap.model.wording import count_text, list_some


def require_plannable(instance: Instance) -> None:
    """Refuse an instance that plainly has no plan, naming the cause and what would help."""
    if not instance.depots:
        raise InputError(
            "No depot is set. Choose the junctions that vehicles start from "
            "(--depots on the command line)."
        )
    required = sum(passes > 0 for passes in instance.passes)
    limits.require_within(required, limits.REQUIRED_STREETS, "required streets")
    if instance.fleet.objective == "longest" and instance.fleet.vehicles is None:
        raise InputError(
            "Balancing routes needs the number of vehicles at each depot "
            "(--vehicles on the command line)."
        )
    if instance.unreachable and not instance.skip_unreachable:
        raise NoPlanError(
            f"No depot can reach {name_streets(instance, instance.unreachable)} and find a way "
            f"back. That is {shortfall_text(instance)}. Connect the streets, check one-way "
            "directions, add a depot, or skip unreachable streets (--skip-unreachable on the "
            "command line)."
        )
    by_part = defaultdict(list)
    for index, street in enumerate(instance.streets):
        if not instance.passes[index]:
            continue
        by_part[instance.parts[street.tail]].append(index)
        if instance.capacity is not None and street.demand > instance.capacity:
            raise NoPlanError(
                f"{street.label} needs {_spell_load(instance, street.demand)}, but a vehicle "
                f"carries {_spell_load(instance, instance.capacity)}. "
                "Raise the capacity, or split the street."
            )
    for part, indexes in by_part.items():
        _require_fleet(instance, part, tuple(indexes), alone=len(by_part) == 1)


def name_streets(instance: Instance, indexes: tuple[int, ...], most: int = 3) -> str:
    """Name the first few streets, and count the rest."""
    return list_some([instance.streets[index].label for index in indexes], most)


def spell_cost(instance: Instance, cost: float) -> str:
    """Spell a route's cost in the unit that the shift is typed in."""
    if instance.timed:
        return f"{cost / SECONDS_PER_HOUR:,.2f} h"
    return f"{readable(cost)} {instance.length_unit}".rstrip()


def _spell_load(instance: Instance, load: float) -> str:
    unit = instance.length_unit if loads_are_lengths(instance) else instance.load_unit
    return f"{readable(load)} {unit}".rstrip()


def _require_fleet(instance: Instance, part: int, indexes: tuple[int, ...], *, alone: bool) -> None:
    """No route leaves its depot's part of the network, so each part needs its own means."""
    fleet = instance.fleet
    loaded = tuple(index for index in indexes if instance.streets[index].demand)
    if loaded and instance.sites and all(instance.parts[site] != part for site in instance.sites):
        raise NoPlanError(
            f"A route that serves {name_streets(instance, loaded)} can reach no unloading site "
            "and come back. Add a site in that part of the network."
        )
    if fleet.vehicles is None:
        return
    counts = zip(instance.depots, fleet.vehicles, strict=True)
    vehicles = sum(count for depot, count in counts if instance.parts[depot] == part)
    if vehicles == 0:
        raise NoPlanError(
            f"No depot that can reach {name_streets(instance, indexes)} has a vehicle. "
            "Give one of them a vehicle."
        )
    streets = "the streets" if alone else f"the streets around {instance.streets[indexes[0]].label}"
    demand = total(instance.streets[i].demand * instance.passes[i] for i in indexes)
    if instance.capacity is not None and not instance.sites:
        carried = total([instance.capacity * vehicles])
        if demand > carried:
            raise NoPlanError(
                f"The fleet carries {_spell_load(instance, carried)}, but {streets} need "
                f"{_spell_load(instance, demand)}. "
                "Add vehicles, raise the capacity, or add an unloading site."
            )
    work = total(instance.serve_costs[i] * instance.passes[i] for i in indexes)
    if fleet.shift is not None and work > total([fleet.shift * vehicles]):
        raise NoPlanError(
            f"The shifts of {count_text(vehicles, 'vehicle')} add up to "
            f"{spell_cost(instance, fleet.shift * vehicles)}, but serving {streets} alone takes "
            f"{spell_cost(instance, work)}. Add vehicles, or lengthen the shift."
        )
