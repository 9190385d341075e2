"""`hgap.read`: a network from a file or a graph, with all that the caller says about it."""

import os
from collections.abc import Collection, Iterable, Mapping, Sequence
from copy import deepcopy
from dataclasses import replace
from pathlib import Path
from typing import TYPE_CHECKING, Any

from hgap.editing.deferred import with_rules_in_force
from hgap.editing.fleet import with_meaning_kept
from hgap.editing.further_loads import with_capacities_kept
from hgap.editing.reading_notes import without_stale_notes
from hgap.io import maps
from hgap.io.allow_hints import allow_hints
from hgap.io.attributes.allowances import allowances
from hgap.io.attributes.load_names import with_one_spelling
from hgap.io.capacities import with_idle_capacities_noted, with_lengths_to_limit
from hgap.io.junction_names import Junctions, typed_positions
from hgap.io.options import ReadOptions
from hgap.io.overrides import override, rules_in
from hgap.io.quoting import quoted
from hgap.io.reading import FilePath, open_file
from hgap.io.selection import Choices, choose
from hgap.io.selection.asked import Asked
from hgap.io.selection.conditions import Conditions, parse_conditions, values_in
from hgap.io.selection.stop_choices import without_stops
from hgap.io.tables.candidate_table import read_candidate_table
from hgap.io.tables.fleet_table import read_fleet_table
from hgap.io.tables.site_table import read_site_table
from hgap.io.tables.turn_table import with_turn_table
from hgap.model import Fleet, InputError, Instance
from hgap.model.fleet.setting import says_off
from hgap.text.phrases import count_text

if TYPE_CHECKING:
    import networkx as nx

FleetRules = Fleet | Mapping[str, Any] | FilePath | None
_CONVERTED = "Saved amounts: "


def read(
    source: "FilePath | nx.Graph",
    *,
    depots: Junctions | None = None,
    capacity: float | str | None = None,
    skip_unreachable: bool | None = None,
    fleet: Fleet | Mapping[str, Any] | FilePath | None = None,
    columns: Mapping[str, str] | None = None,
    junctions: FilePath | None = None,
    layer: str | None = None,
    crs: str | None = None,
    tolerance: float = 1.0,
    one_way_codes: str | Sequence[object] | None = None,
    on_foot: bool = False,
    serve: Conditions | None = None,
    within: FilePath | None = None,
    list: FilePath | None = None,
    stops: FilePath | None = None,
    close: Conditions | None = None,
    turns: FilePath | None = None,
    priority_order: str | Sequence[object] | None = None,
    capacities: Mapping[str, float | str | None] | None = None,
    points: FilePath | None = None,
    sites: FilePath | None = None,
    allow: str | Sequence[str] | None = None,
    candidates: FilePath | Iterable[Any] | None = None,
    open_as: str | None = None,
) -> Instance:
    """Read a network from a file of any known format, or from a NetworkX graph.

    `depots` (ids, or "@latitude,longitude"), `capacity` and `skip_unreachable` replace the file's.
    The rules that `fleet` sets go over the file's own. It may be the path of a table of vehicle
    types, or a mapping with such a path as its "types". In a mapping, and as `capacity`, an amount
    may be text with its unit, which is read as its flag is: "25 mph". `columns` maps a role, such
    as "cost", to its header, in any of the files. `priority_order` ranks the priority column.
    `junctions` is a table of coordinates. `layer` picks a map layer or a sheet, `crs`
    names a coordinate system, and a line that ends within `tolerance` metres of another joins it.
    `one_way_codes` are the values that mean one-way along a line and against it. `on_foot` reads
    the network for someone who walks. `turns` is a table of from, via, to and a cost or "banned".

    Only those streets stay required that meet each condition in `serve`, such as "class=A,B" or
    "class!=C", lie `within` a file's polygons, are on a `list`, and have `stops` along them.
    Streets that meet a condition in `close` are neither served nor driven.

    `capacities` are those for further loads, such as {"volume": "22 m3"}. `points` is a table of
    work at places, and `sites` one of unloading sites. "none" switches off a project's own.
    `allow` admits what OpenStreetMap keeps cars out of: "pedestrian,removable-bollards".

    `candidates` is a table or a list of places, of which `hgap.solve(..., open=2)` opens the best.
    They become depots, or with `open_as="site"` unloading sites.
    """
    places = {"sites": sites, "candidates": candidates, "open_as": open_as}
    if given := {name: value for name, value in places.items() if value is not None}:
        fleet = _rules(fleet) | given
    choices = Choices(
        serve=parse_conditions(serve),
        close=parse_conditions(close),
        within=None if within is None else Path(within),
        list=None if list is None else Path(list),
        stops=None if stops is None else Path(stops),
        points=table_path(points),
    )
    if not isinstance(one_way_codes, str | None):
        one_way_codes = ",".join(map(str, one_way_codes))
    options = ReadOptions(
        columns=columns or {},
        layer=layer or None,
        crs=str(crs) if crs else None,
        tolerance=tolerance,
        one_way_codes=one_way_codes,
        on_foot=on_foot,
        priority_order=values_in(priority_order),
        allow=allowances(allow),
    )
    options = shared_out(options, choices, turns, fleet)
    if isinstance(source, str | os.PathLike):
        project, saved = open_file(source, options, junctions)
        instance = project.instance
    elif hasattr(source, "number_of_edges"):
        instance, saved = maps.from_networkx(source, options), None
    else:
        raise TypeError(f"Pass a path or a NetworkX graph, not a {type(source).__name__}.")
    return with_rules(
        instance,
        options,
        choices,
        turns=turns,
        depots=depots,
        capacity=capacity,
        capacities=capacities,
        no_points=says_off(points),
        skip_unreachable=skip_unreachable,
        fleet=fleet,
        saved=saved,
    )


def with_rules(
    instance: Instance,
    options: ReadOptions,
    choices: Choices,
    *,
    turns: FilePath | None,
    fleet: FleetRules,
    capacity: float | str | None,
    saved: Instance | None,
    no_points: bool = False,
    **overrides: Any,
) -> Instance:
    """Lay the caller's arguments over a network that was read, for `read` and the command alike.

    A depot is placed by the work that is chosen, and the fleet table names depots, hence the order.
    The amounts of a project that was `saved` keep their meaning, whereas a table's cells take
    theirs from the arguments.
    """
    asked = options.asked or Asked(serve=choices.serve)
    rules = _rules(fleet)
    path, sites_path = table_path(rules.get("types")), table_path(rules.get("sites"))
    candidates_path = table_path(rules.get("candidates"))
    if sites_path and rules.get("unload_at"):
        raise InputError("--sites takes the place of --unload-at. Put every site in its table.")

    def with_fleet(instance: Instance, asked: Asked, capacity: float | str | None) -> Instance:
        has_lengths = bool(instance.length_unit)
        has_speed = rules.get("drive_speed", instance.fleet.drive_speed) is not None
        table = None
        if path:
            loads = (*instance.load_names, *(overrides.get("capacities") or ()))
            table = read_fleet_table(
                path, has_lengths=has_lengths, has_speed=has_speed, loads=loads, asked=asked
            )
        sites = read_site_table(instance, sites_path, asked, options.crs) if sites_path else None
        given = rules
        if candidates_path:
            rows = read_candidate_table(instance, candidates_path, asked, options.crs)
            given = rules | {"candidates": rows}
        return override(
            instance, fleet=given, table=table, sites=sites, capacity=capacity, **overrides
        )

    instance = _without_points(instance) if no_points else instance
    first, unasked = instance, deepcopy(asked)
    if turns is not None:
        instance = with_turn_table(instance, turns, on_foot=options.on_foot, asked=asked)
    turn_notes = set(instance.notes) - set(first.notes)
    instance = choose(
        instance, choices, options.crs, asked, lambda some: with_fleet(some, deepcopy(asked), None)
    )
    if (order := options.priority_order) and not any(item.priority for item in instance.items):
        raise InputError(
            f"The order of priorities starts with {quoted(order[0])}, but no column has such "
            "classes. Write them as the file does."
        )
    if not (path or sites_path or candidates_path):
        asked.require_taken()
    instance, converted = with_one_spelling(instance, first.load_names), list[str]()
    if saved:
        # A flag's capacity is in a load's new unit, so the saved ones are converted before it.
        instance, converted = with_capacities_kept(saved, instance, rules)
        saved = replace(saved, load_units=instance.load_units)
    if not saved and (capacity is not None or path):
        instance = with_lengths_to_limit(
            instance, lambda some: with_fleet(some, deepcopy(asked), capacity)
        )
    instance = with_fleet(instance, asked, capacity)
    asked.require_taken()
    # The table's bans were needed to place the depots, but the unit of its costs is known only now.
    late_turns = turns if instance.timed != first.timed else None
    if late_turns:
        notes = tuple(note for note in instance.notes if note not in turn_notes)
        instance = replace(instance, turns=first.turns, notes=notes)
    if saved:
        given = [
            *rules,
            *(["sites"] if "unload_at" in rules else []),
            *([] if capacity is None else ["capacity"]),
        ]
        instance = _with_meaning_kept(saved, instance, given, converted)
    if choices.stops:
        instance, of_points = with_rules_in_force(instance)
        instance = replace(instance, notes=(*instance.notes, *of_points)) if of_points else instance
    instance = with_idle_capacities_noted(instance, capacity, overrides.get("capacities") or {})
    if late_turns:
        instance = with_turn_table(instance, late_turns, on_foot=options.on_foot, asked=unasked)
    if options.left_out:
        typed = typed_positions(overrides.get("depots")) | typed_positions(rules.get("unload_at"))
        if hints := tuple(allow_hints(instance, options.left_out, options.allow, typed)):
            instance = replace(instance, notes=instance.notes + hints)
    return without_stale_notes(instance)


def _without_points(instance: Instance) -> Instance:
    """Without those that a table of points gave."""
    instance, count = without_stops(instance, listed=True)
    note = f"Removed {count_text(count, 'point')} of the file (--points none)."
    return replace(instance, notes=(*instance.notes, note)) if count else instance


def _with_meaning_kept(
    saved: Instance, instance: Instance, given: Collection[str], converted: Sequence[str]
) -> Instance:
    kept, notes = with_meaning_kept(saved, instance, given)
    # A project keeps its notes, but what an earlier command converted may have changed since.
    earlier = (note for note in kept.notes if not note.startswith(_CONVERTED))
    said = (*earlier, *(f"{_CONVERTED}{note}" for note in (*converted, *notes)))
    return kept if said == kept.notes else replace(kept, notes=said)


def shared_out(
    options: ReadOptions, choices: Choices, turns: object, fleet: FleetRules
) -> ReadOptions:
    """The options for a network, where some of the chosen columns may be another file's."""
    options = replace(options, keep=choices.columns, left_out=[])
    tables = (table_path(_rules(fleet).get(name)) for name in ("types", "sites", "candidates"))
    if not any((choices.list, choices.stops, choices.within, choices.points, turns, *tables)):
        return options
    asked = Asked(options.columns, choices.serve, choices.close, options.priority_order)
    return replace(options, asked=asked)


def table_path(given: object) -> Path | None:
    """The file that an argument names, unless it is no file or switches something off."""
    return Path(given) if isinstance(given, str | os.PathLike) and not says_off(given) else None


def _rules(fleet: FleetRules) -> dict[str, Any]:
    return {"types": Path(fleet)} if isinstance(fleet, str | os.PathLike) else rules_in(fleet)
