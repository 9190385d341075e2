"""Lay a scenario over a network, and tell which scenario an edit of a network amounts to."""

import math
from collections.abc import Iterable, Sequence
from dataclasses import replace
from typing import Literal

from hgap.editing.fleet import Converted, with_settings
from hgap.editing.further_loads import with_capacity
from hgap.editing.opening import with_sites
from hgap.model import InputError, Instance, VehicleType
from hgap.model.fleet.candidates import Candidate
from hgap.model.fleet.catalogue import SETTINGS
from hgap.model.fleet.vehicle_type import moved_types, new_at
from hgap.model.formatting import formats_of
from hgap.model.scenario import Count, Scenario
from hgap.planning.easing import with_rules

Role = Literal["depot", "site"]
_SET_THE_UNITS = ("drive_speed", "minimise", "rate", "start_time", "types")
_WITH_DURATIONS = ("cost", "limit", "deadlines", "cycles", "breaks", "sites", "types")
_SAME_PLACE = 1e-4
"""In degrees, about 10 m."""


def applied(instance: Instance, scenario: Scenario) -> Converted:
    """The network with the scenario's changes, but for `open`, which takes a search.

    Raises `InputError` if the scenario no longer fits it.
    """
    _require_places(instance, scenario)
    rules = dict(scenario.fleet)
    table = {name: rules.pop(name) for name in ("candidates", "open_as") if name in rules}
    changed = with_rules(instance, **table) if table else instance
    changed = _with_places(changed, scenario, "depot", scenario.add_depots, scenario.close_depots)
    if scenario.share_vehicles:
        changed = _with_vehicles_of(instance, scenario.close_depots, changed)
    changed = _with_places(changed, scenario, "site", scenario.add_sites, scenario.close_sites)
    # Types and plain counts take each other's place, and the sites' rows follow the sites.
    rules = ({"vehicles": None} if rules.get("types") else {}) | rules
    rules = ({"types": ()} if rules.get("vehicles") else {}) | rules
    rules = ({"sites": ()} if "unload_at" in rules else {}) | rules
    changed, notes = with_settings(changed, **rules) if rules else (changed, [])
    for count in scenario.vehicles if changed.fleet.types else ():
        changed = _with_type_count(changed, count)
    if scenario.vehicles and not changed.fleet.types:
        changed = _with_counts(changed, scenario.vehicles)
    for load, most in scenario.capacities.items():
        changed = _with_capacity(changed, load, most)
    _require_units(changed, scenario)
    if scenario.open is not None and not changed.fleet.candidates:
        raise InputError("It chooses among candidates, but the network has none. Give it some.")
    return Converted(changed, notes)


def scenario_of(name: str, today: Instance, changed: Instance, open: int | None = None) -> Scenario:
    """The scenario that gives `today` the depots, the fleet and the rules of `changed`."""
    scenario = Scenario(name)

    def so_far() -> Instance:
        return applied(today, scenario).instance

    def setting(names: Iterable[str]) -> Scenario:
        fleet = so_far()
        found = {n: getattr(changed.fleet, n) for n in names if _differs(fleet, changed, n)}
        return replace(scenario, fleet={**scenario.fleet, **found})

    scenario = setting(("candidates", "open_as"))
    listed = so_far()
    scenario = replace(
        scenario,
        add_depots=_new_rows(listed, changed, "depot", listed.depots, changed.depots),
        close_depots=tuple(depot for depot in today.depots if depot not in changed.depots),
    )
    if changed.fleet.unload_at:
        sites = so_far().sites
        scenario = replace(
            scenario,
            add_sites=_new_rows(listed, changed, "site", sites, changed.sites),
            close_sites=tuple(site for site in sites if site not in changed.sites),
        )
    # Other amounts follow a change of unit by themselves, and are then no changes of their own.
    scenario = setting(_SET_THE_UNITS)
    scenario = setting(
        s.name for s in SETTINGS if s.name not in ("vehicles", "candidates", "open_as")
    )
    if "sites" in scenario.fleet or "unload_at" in scenario.fleet:
        both = {"unload_at": changed.fleet.unload_at, "sites": changed.fleet.sites}
        scenario = replace(scenario, fleet={**scenario.fleet, **both})
    rest = so_far()
    before, after = (counts_of(one) for one in (rest, changed))
    counts = [Count(n, *key) for key, n in after.items() if before.get(key) != n]
    if counts[1:] and not changed.fleet.types and len(set(after.values())) == 1:
        counts = [Count(counts[0].vehicles)]
    before_loads, loads = capacities_of(rest), capacities_of(changed)
    differing = (n for n in before_loads | loads if before_loads.get(n) != loads.get(n))
    scenario = replace(
        scenario,
        vehicles=tuple(counts),
        capacities={load: loads.get(load) for load in differing},
        open=open,
    )
    return stamped(scenario, changed)


def stamped(scenario: Scenario, changed: Instance) -> Scenario:
    """With the units and the positions that it was made for, which are those of `changed`."""
    kinds = {s.kind for s in SETTINGS if scenario.fleet.get(s.name)}
    used = {f"load {load}".strip() for load in scenario.capacities}
    used |= {"load"} if kinds & {"types", "spread"} else set()
    used |= {"duration"} if kinds.intersection(_WITH_DURATIONS) else set()
    used |= {"cost"} if any(one.fixed_cost for one in scenario.fleet.get("types", ())) else set()
    known = changed.coordinates if changed.geographic else {}
    return replace(
        scenario,
        units={kind: unit for kind, unit in _units_of(changed).items() if kind in used},
        positions={j: known[j] for j in _junctions_of(scenario) if j in known},
    )


def counts_of(instance: Instance) -> dict[tuple[str, str], int | None]:
    """The vehicles by depot and type."""
    return {(one.depot, one.name): one.count for one in instance.vehicle_types}


def capacities_of(instance: Instance) -> dict[str, float | None]:
    """By the name of the load, as a scenario has them."""
    return {"": instance.capacity, **dict(instance.capacities)}


def _differs(instance: Instance, other: Instance, name: str) -> bool:
    values = [getattr(one.fleet, name) for one in (instance, other)]
    if name == "types":
        values = [[replace(vehicle, count=None) for vehicle in types] for types in values]
    if name in ("types", "unload_at", "sites"):
        values = [set(value) for value in values]
    return bool(values[0] != values[1])


def _new_rows(
    today: Instance, changed: Instance, role: Role, before: Sequence[str], after: Sequence[str]
) -> tuple[Candidate, ...]:
    """One that is among today's candidates is only named, and so follows edits of its row."""
    hours = {site.site: site._asdict() for site in changed.fleet.sites if role == "site"}
    rows = _rows(today, role)
    names = {site: changed.place_names.get(site, "") for site in after if site not in before}
    return tuple(
        Candidate(site, "" if name == rows[site].name else name)
        if site in rows
        else Candidate(**hours.get(site, {"site": site}), name=name)
        for site, name in names.items()
    )


def _rows(instance: Instance, role: Role) -> dict[str, Candidate]:
    fleet = instance.fleet
    return {row.site: row for row in fleet.candidates if fleet.open_as == role}


def _with_places(
    instance: Instance,
    scenario: Scenario,
    role: Role,
    added: Sequence[Candidate],
    closed: Sequence[str],
) -> Instance:
    if not (added or closed):
        return instance
    rows = _rows(instance, role)
    for row in added:
        listed = rows.get(row.site, row)
        is_only_named = row == Candidate(row.site, row.name)
        rows[row.site] = listed._replace(name=row.name or listed.name) if is_only_named else row
    ready = with_rules(instance, candidates=tuple(rows.values()), open_as=role)
    if gone := [site for site in closed if site not in ready.open_places]:
        raise InputError(
            f"It closes {instance.place(gone[0])}, which is no {role} now. Change the scenario."
        )
    changed, fleet = with_sites(ready, (row.site for row in added), closed), instance.fleet
    has_cost = any(row.cost_per_day is not None for row in added)
    # A fleet has candidates of one role, and a choice that is still to be made needs its own.
    if has_cost and (fleet.open_as == role or scenario.open is None):
        return changed
    return with_rules(changed, candidates=fleet.candidates, open_as=fleet.open_as)


def _with_vehicles_of(today: Instance, closed: Sequence[str], changed: Instance) -> Instance:
    """Deal the vehicles of the closed depots out evenly."""
    depots, fleet = changed.depots, changed.fleet
    spare = [vehicle for vehicle in today.fleet.types if vehicle.depot in closed]
    if not fleet.types:
        if fleet.vehicles is None:
            return changed
        count = sum(n or 0 for (depot, _), n in counts_of(today).items() if depot in closed)
        more = _dealt(count, len(depots), 0)
        return with_rules(changed, vehicles=tuple(map(sum, zip(fleet.vehicles, more, strict=True))))
    types, dealt = list(fleet.types), 0
    for one in spare:
        counts = _dealt(one.count or 0, len(depots), dealt)
        dealt += one.count or 0
        types += [
            replace(_moved(one, depot), count=None if one.count is None else count)
            for depot, count in zip(depots, counts, strict=True)
            if count or one.count is None
        ]
    return with_rules(changed, types=moved_types(tuple(types), str))


def _dealt(count: int, depots: int, first: int) -> list[int]:
    each, odd = divmod(count, depots)
    return [each + ((place - first) % depots < odd) for place in range(depots)]


def _moved(vehicle: VehicleType, depot: str) -> VehicleType:
    return replace(new_at(vehicle, depot), end="" if vehicle.end == vehicle.depot else vehicle.end)


def _with_counts(instance: Instance, given: Sequence[Count]) -> Instance:
    counts = {depot: count for (depot, _), count in counts_of(instance).items()}
    for count in given:
        if count.type or count.depot not in ("", *counts):
            raise _no_such_vehicles(instance, count)
        counts |= dict.fromkeys([count.depot] if count.depot else counts, count.vehicles)
    if None in counts.values() and set(counts.values()) != {None}:
        raise InputError("It limits the vehicles of only some depots. Give a number for each.")
    return with_rules(instance, vehicles=None if None in counts.values() else (*counts.values(),))


def _with_type_count(instance: Instance, count: Count) -> Instance:
    types = instance.fleet.types
    meant = [t for t in types if count.depot in ("", t.depot) and count.type in ("", t.name)]
    if len({vehicle.name for vehicle in meant}) > 1:
        raise InputError("This fleet has vehicle types, each with its own count. Change those.")
    if not meant:
        raise _no_such_vehicles(instance, count)
    changed = (replace(one, count=count.vehicles) if one in meant else one for one in types)
    return with_rules(instance, types=tuple(changed))


def _no_such_vehicles(instance: Instance, count: Count) -> InputError:
    where = f" at {instance.place(count.depot)}" if count.depot else ""
    return InputError(
        f"It sets the number of {count.type or 'vehicles'}{where}, but the fleet has none such "
        "now. Change the scenario."
    )


def _with_capacity(instance: Instance, load: str, most: float | None) -> Instance:
    types = instance.fleet.types
    if types and all(load in dict(t.capacities) if load else t.capacity for t in types):
        raise InputError(
            "Each vehicle type has its own capacity, so this would change nothing. Change those."
        )
    return with_capacity(instance, load, most) if load else replace(instance, capacity=most)


def _junctions_of(scenario: Scenario) -> list[str]:
    rows = (*scenario.add_depots, *scenario.add_sites, *scenario.fleet.get("candidates", ()))
    closed = (*scenario.close_depots, *scenario.close_sites)
    return [*(row.site for row in rows), *closed, *scenario.fleet.get("unload_at", ())]


def _require_places(instance: Instance, scenario: Scenario) -> None:
    for junction in _junctions_of(scenario):
        then, now = scenario.positions.get(junction), instance.coordinates.get(junction)
        if junction not in instance.junctions:
            raise InputError(f"Its junction {junction} is not in the network. Choose another.")
        if then and now and math.dist(then, now) > _SAME_PLACE:
            raise InputError(
                f"Its junction {junction} was at @{then[1]:.5f},{then[0]:.5f}, and now lies "
                "elsewhere. Choose the place again."
            )


def _units_of(instance: Instance) -> dict[str, str]:
    formats = formats_of(instance)
    return {
        "duration": formats.stored_duration_unit,
        "cost": instance.minimised,
        "load": formats.stored_load_unit,
        **{f"load {load}": instance.load_units.get(load, "") for load in instance.load_names},
    }


def _require_units(changed: Instance, scenario: Scenario) -> None:
    now = _units_of(changed)
    for kind, then in scenario.units.items():
        if now.get(kind, then) != then:
            raise InputError(
                f"It was made when a {kind.split()[0]} was in {then or 'no unit'}, and that is "
                f"now in {now[kind] or 'no unit'}. Set its amounts again."
            )
