"""Which writer a plan, a network or a project goes to."""

import warnings
from collections.abc import Callable
from dataclasses import replace
from pathlib import Path

from hgap.io import files
from hgap.io.benchmarks.valencia import needs_lpr, numbering, valencia_dat
from hgap.io.project import project_json
from hgap.io.reading import FilePath
from hgap.io.solution import solution_csv
from hgap.io.tables.street_csv import street_csv
from hgap.io.temporary import needing_room
from hgap.model import Fleet, InputError, Instance, Plan, Project, check
from hgap.model.fleet.catalogue import SETTINGS
from hgap.model.roads.street import ends_of, kerbside
from hgap.model.stops import all_stops

_IN_A_DAT_FILE = ("shift", "unload_at", "unload_cost", "both_sides", "passes", "rate")
_SUFFIXES = {
    Plan: (".csv", ".gpx", ".geojson", ".gpkg", ".xlsx", ".html", ".zip", ".json"),
    Instance: (".csv", ".dat", ".json"),
    Project: (".json",),
}


def write(thing: Plan | Instance | Project, path: FilePath) -> None:
    """Write a plan or a network, whole or not at all. The extension picks the format.

    What the format cannot hold of a network is said in a warning.
    """
    path = Path(path)
    files.write_bytes(path, to_bytes(thing, path.suffix))
    if isinstance(thing, Instance) and (changes := export_notes(thing, path.suffix)):
        warnings.warn(" ".join(changes), stacklevel=2)


def to_bytes(
    thing: Plan | Instance | Project,
    suffix: str,
    on_progress: Callable[[float], object] = lambda _: None,
) -> bytes:
    """The content of the file that `write` would make. A plan is checked first.

    For the slow formats, `on_progress` hears what share is done.
    """
    suffix = suffix.lower()
    _require_format(type(thing), suffix)
    if isinstance(thing, Instance):
        if suffix == ".json":
            return project_json(Project(thing))
        return street_csv(thing) if suffix == ".csv" else valencia_dat(thing)
    if plan := thing.plan if isinstance(thing, Project) else thing:
        check(plan)
    if isinstance(thing, Project):
        return project_json(thing)
    if suffix == ".json":
        return project_json(Project(thing.instance, plan=thing))
    if suffix == ".csv":
        return solution_csv(thing)

    from hgap.io.export import export

    with needing_room(f"write {suffix} files", is_writing=True):
        return export(thing, suffix, on_progress)


def require_exportable(instance: Instance, path: Path) -> None:
    """Refuse now what would be refused once a plan for this instance is written there."""
    _require_format(Plan, path.suffix)
    if path.suffix.lower() in (".gpx", ".geojson", ".gpkg"):
        from hgap.io.export import EXPORTERS

        with needing_room(f"write {path}", is_writing=True):
            EXPORTERS[path.suffix.lower()](Plan(instance, ()))
    files.require_writable(path)


def _require_format(kind: type, suffix: str) -> None:
    if kind not in _SUFFIXES:
        raise TypeError(f"A {kind.__name__} cannot be written. Pass a Plan, such as result.plan.")
    if suffix.lower() not in _SUFFIXES[kind]:
        what = "network" if kind is Instance else kind.__name__.lower()
        raise InputError(
            f"A {what} cannot be written {f'as {suffix}' if suffix else 'with no extension'}. "
            f"Use one of {', '.join(_SUFFIXES[kind])}."
        )


def export_notes(instance: Instance, suffix: str) -> tuple[str, ...]:
    """Say what a network loses, and what changes, when it is written as .csv or .dat."""
    streets, fleet, suffix = instance.streets, instance.fleet, suffix.lower()
    notes = []
    lost: dict[str, object]
    has_stops = any(not stop.is_point for _, stop in all_stops(instance))
    if suffix == ".csv":
        ends = set(ends_of(streets))
        lost = {
            "depots": instance.depots,
            "the capacity": instance.capacity is not None or instance.capacities,
            "stops": has_stops,
            "points": instance.points,
            "the sites' times and hours": fleet.sites,
            "the fleet's passes": fleet.passes,
            "fleet rules": replace(fleet, passes=(), rate=None) != Fleet(),
            "turns and barriers": instance.turns or instance.restricted_turns or instance.barriers,
            "the names of places": instance.place_names,
            "that the stops on both sides share one demand": instance.passes_share_demand,
            'pins, unless its column "pinned route" is given the role route': instance.pins,
            "the bends of streets": any(street.shape for street in streets),
            "junctions with no street": len(instance.junctions) > len(ends),
        }
    elif suffix == ".dat":
        lost = {
            "coordinates": instance.coordinates,
            "stops": has_stops,
            "points": instance.points,
            "demands by kerb": any(street.demand_left or street.demand_right for street in streets),
            "further loads": instance.load_names,
            "street names": any(street.name for street in streets),
            "other columns": any(street.attributes for street in streets),
            "turns and barriers": instance.turns or instance.restricted_turns or instance.barriers,
            "pins": instance.pins,
            "the names of places": instance.place_names,
            "that the stops on both sides share one demand": instance.passes_share_demand,
            "closed streets": any(street.closed for street in streets),
            "values": any(street.value is not None for street in streets),
            "service times": any(street.service_time for street in streets),
            "streets' hours, priorities, speeds, vehicle types and days": any(
                s.earliest or s.latest or s.priority or s.speed or s.only or s.visits or s.days
                for s in streets
            ),
            **{
                setting.noun: getattr(fleet, setting.name) != getattr(Fleet(), setting.name)
                for setting in SETTINGS
                if setting.name not in _IN_A_DAT_FILE and setting.kind != "speed"
            },
            "speeds and rules in hours or seconds": instance.timed,
        }
        notes = _dat_notes(instance)
    else:
        return ()
    if any(map(kerbside, streets)):
        notes.append("Each street has the sum of its stops' demands, but not their times.")
    if fleet.rate:
        notes.append(
            "The spread rate is written into each street's demand, so do not set it again."
        )
    if names := [name for name, present in lost.items() if present]:
        notes.insert(0, f"A {suffix} file does not hold {', '.join(names)}. A project file does.")
    return tuple(notes)


def _dat_notes(instance: Instance) -> list[str]:
    pairs = list(zip(instance.streets, instance.passes, strict=True))
    order = [(street.one_way, not passes) for street, passes in pairs]
    changes = {
        "It is in the Lpr dialect, since the Valencia one has no one-way streets, service costs, "
        "shifts or tips.": needs_lpr(instance),
        "Junctions are numbered anew, from 1.": any(
            name != str(number) for name, number in numbering(instance).items()
        ),
        "Streets are listed by kind, so their numbers change.": order != sorted(order),
        "Skipped streets are written as not required.": instance.skipped,
        "The unlimited capacity is written as the total demand.": instance.capacity is None,
        "It has decimals, which some solvers cannot read.": any(
            street.cost % 1 or demand % 1
            for street, demand in zip(instance.streets, instance.pass_demands, strict=True)
        ),
    }
    return [change for change, made in changes.items() if made]
