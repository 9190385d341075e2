"""What the user says about a network, laid over what its file says."""

import math
from collections.abc import Mapping, Sequence
from dataclasses import fields, replace
from typing import Any

from hgap.editing.opening import new_depots, with_types_housed
from hgap.io.junction_names import Junctions, junctions_named, site_named
from hgap.io.tables import site_table
from hgap.io.tables.candidate_table import NOTE_OPENING, with_candidates
from hgap.io.tables.fleet_table import FleetTable
from hgap.io.tables.site_table import SiteTable
from hgap.io.typed_rate import has_rate, load_unit_under
from hgap.io.typed_settings import TypedSettings
from hgap.model import Fleet, Instance
from hgap.model.fleet.candidates import Candidate
from hgap.model.fleet.setting import says_off
from hgap.model.fleet.vehicle_type import VehicleType, checked_types
from hgap.model.formatting import formats_of, with_measure
from hgap.model.loads import demand_is_cost
from hgap.model.site_totals import candidate_title
from hgap.text.formats import Formats
from hgap.text.phrases import list_some

_OF_PLACES = ("unload_at", "unload_cost", "candidates", "open_as", "currency")


def override(
    instance: Instance,
    *,
    depots: Junctions | None = None,
    capacity: float | str | None = None,
    capacities: Mapping[str, float | str | None] | None = None,
    skip_unreachable: bool | None = None,
    fleet: Fleet | Mapping[str, Any] | None = None,
    table: FleetTable | None = None,
    sites: SiteTable | None = None,
    miles: bool | None = None,
) -> Instance:
    """Replace what is given, and keep the rest. Only a mapping can switch a fleet rule off.

    An amount may be text with its unit. `table` gives the vehicle types, `sites` takes the
    place of all unloading sites, and `miles` says that tons are short ones, or that they are not.
    """
    rules = rules_in(fleet)
    arguments = depots, capacity, capacities, skip_unreachable, table, sites
    if all(given is None for given in arguments) and not rules:
        return instance
    if "types" in rules and not table:
        rules["types"] = checked_types(rules["types"])
    notes = list(instance.notes)
    changes: dict[str, Any] = {"depots": instance.depots}
    if depots is not None:
        changes["depots"] = junctions_named(instance, depots, None, notes)
    if skip_unreachable is not None:
        changes["skip_unreachable"] = skip_unreachable
    # Types and plain counts take each other's place.
    counts: dict[str, Any] = {"vehicles": None} if rules.get("types") or table else {}
    counts |= {"types": ()} if rules.get("vehicles") is not None else {}
    rules = counts | rules
    if "rate" in rules or instance.fleet.rate:
        changes["load_unit"] = load_unit_under(
            instance, rules.get("rate", instance.fleet.rate), capacity, table and table.load_unit
        )
    formats = _formats_under(instance, rules, table, changes.get("load_unit", instance.load_unit))
    typed = TypedSettings(formats, instance.shown_in_miles or miles, notes)
    if capacity is not None:
        changes["capacity"] = None if (most := typed.capacity(capacity)) == math.inf else most
    changes["load_units"] = units = dict(instance.load_units)
    if capacities is not None:
        changes["capacities"] = typed.capacities(instance, capacities, units)
    if rules or sites:
        rules, changes["place_names"] = typed.fleet(rules), instance.place_names
        if sites:
            rules["sites"], changes["place_names"] = sites.placed(
                instance, changes["depots"], notes, timed=formats.timed
            )
            rules["unload_at"] = [site.site for site in rules["sites"]]
        else:
            rules |= _unloading(instance, rules, changes["depots"], notes)
        if "candidates" in rules:
            _place_candidates(instance, rules, changes, notes, formats.timed)
        fleet_now = {name: rules.get(name, getattr(instance.fleet, name)) for name in _OF_PLACES}
        if table:
            places = Fleet(**fleet_now)
            placed = replace(instance, **changes, fleet=places)
            formats = replace(formats, currency=rules.get("currency", formats.currency))
            rules |= table.settings(placed, formats, units, notes)
            has_depots = not placed.depots and "depot" in table.table
            changes["depots"] = (
                _depots_of(rules["types"], placed, notes) if has_depots else placed.depots
            )
        if fleet_now["candidates"] and fleet_now["open_as"] == "depot":
            rules |= _with_new_counts(rules, fleet_now["candidates"], len(changes["depots"]))
        changes["fleet"] = replace(instance.fleet, **rules)
    edited = replace(instance, **changes, notes=tuple(notes))
    return with_types_housed(edited) if "types" in rules else edited


def _depots_of(types: Sequence[VehicleType], instance: Instance, notes: list[str]) -> list[str]:
    """Where none is given, the fleet's depots are today's, but for those that are candidates."""
    yards, new = dict.fromkeys(vehicle.depot for vehicle in types), new_depots(instance)
    if waiting := [candidate_title(instance, yard) for yard in yards if yard in new]:
        notes.append(
            f"{NOTE_OPENING}Among them, and so taken not to be open today, though the fleet has "
            f"vehicles there: {list_some(waiting, 10)}. Name today's depots with --depots."
        )
    return [yard for yard in yards if yard not in new]


def _place_candidates(
    instance: Instance,
    rules: dict[str, Any],
    changes: dict[str, Any],
    notes: list[str],
    timed: bool,
) -> None:
    """Give the rules their junctions, once the depots and the sites have theirs."""
    given = rules.pop("candidates")
    fleet = Fleet(**{name: rules.get(name, getattr(instance.fleet, name)) for name in _OF_PLACES})
    placed = replace(instance, **changes, fleet=replace(fleet, candidates=()), notes=tuple(notes))
    placed = with_candidates(placed, () if says_off(given) else given, timed=timed)
    rules.update(candidates=placed.fleet.candidates, currency=placed.fleet.currency)
    notes[:], changes["place_names"] = placed.notes, placed.place_names


def _with_new_counts(
    rules: Mapping[str, Any], candidates: Sequence[Candidate], depots: int
) -> dict[str, Any]:
    """A count beyond those of today's depots is for each depot that opens."""
    counts = tuple(rules.get("vehicles") or ())
    if len(extra := set(counts[depots:])) != 1:
        return {}
    rows = (c._replace(vehicles=min(extra)) if c.vehicles is None else c for c in candidates)
    return {"vehicles": counts[:depots] or None, "candidates": tuple(rows)}


def _unloading(
    instance: Instance, rules: Mapping[str, Any], depots: Sequence[str], notes: list[str]
) -> dict[str, Any]:
    """Either of `unload_at` and `sites` replaces both of the instance's."""
    if "unload_at" not in rules and "sites" not in rules:
        return {"unload_at": instance.fleet.unload_at}
    site_table.drop_notes(notes)
    named = rules.get("unload_at", ())
    items = named if isinstance(named, list | tuple) else [named]
    if len(items) == 1 and says_off(items[0]) and items[0] not in instance.junctions:
        named = ()
    sites = Fleet(sites=rules.get("sites", ())).sites
    placed = [s._replace(site=site_named(instance, s.site, depots, notes) or s.site) for s in sites]
    others = junctions_named(instance, named, depots, [] if sites else notes)
    return {"unload_at": (*others, *(site.site for site in placed)), "sites": placed}


def rules_in(fleet: Fleet | Mapping[str, Any] | None) -> dict[str, Any]:
    """The fields that a caller sets. A `Fleet` sets those that are not at their defaults."""
    if not isinstance(fleet, Fleet):
        return dict(fleet or {})
    given = {field: getattr(fleet, field.name) for field in fields(fleet)}
    return {field.name: value for field, value in given.items() if value != field.default}


def _formats_under(
    instance: Instance, rules: Mapping[str, Any], table: FleetTable | None, load_unit: str
) -> Formats:
    """The units that amounts will be stored in, once these rules are set."""
    fleet = instance.fleet
    if rules.get("drive_speed", fleet.drive_speed) is not None:
        timed = True
    elif table:
        timed = table.has_speeds
    else:
        timed = Fleet(types=rules.get("types", fleet.types)).has_speeds
    formats = formats_of(instance)
    if "rate" in rules or fleet.rate:
        spreads = has_rate(rules.get("rate", fleet.rate))
        are_lengths = not (spreads or load_unit) and demand_is_cost(instance)
        formats = replace(formats, demand_unit=load_unit, loads_are_lengths=are_lengths)
    return with_measure(formats, timed, rules.get("minimise", fleet.minimise))
