"""`hgap.read`: a network from a file or a graph, with all that the caller says about it."""

import os
from collections.abc import Mapping, Sequence
from copy import deepcopy
from dataclasses import replace
from pathlib import Path
from typing import TYPE_CHECKING, Any

from hgap.io import maps
from hgap.io.options import ReadOptions
from hgap.io.overrides import Junctions, override
from hgap.io.quoting import quoted
from hgap.io.reading import FilePath, read_project
from hgap.io.selection import Choices, choose
from hgap.io.selection.asked import Asked
from hgap.io.selection.conditions import Conditions, parse_conditions, values_in
from hgap.io.tables.fleet_table import with_fleet_table
from hgap.io.tables.turn_table import with_turn_table
from hgap.model import Fleet, InputError, Instance

if TYPE_CHECKING:
    import networkx as nx


def read(
    source: "FilePath | nx.Graph",
    *,
    depots: Junctions | None = None,
    capacity: float | None = None,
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
) -> Instance:
    """Read a network from a file of any known format, or from a NetworkX graph.

    `depots` (ids, or "@latitude,longitude"), `capacity` and `skip_unreachable` replace the file's.
    The rules that `fleet` sets go over the file's own. It may be the path of a table of vehicle
    types, or a mapping with such a path as its "types". `columns` maps a role, such as "cost", to
    its header, in any of the files. `priority_order` ranks the values of the priority column.
    `junctions` is a table of coordinates. `layer` picks a map layer or a sheet, `crs`
    names a coordinate system, and a line that ends within `tolerance` metres of another joins it.
    `one_way_codes` are the values that mean one-way along a line and against it. `on_foot` reads
    the network for someone who walks. `turns` is a table of from, via, to and a cost or "banned".

    Only those streets stay required that meet each condition in `serve`, such as "class=A,B" or
    "class!=C", lie `within` a file's polygons, are on a `list`, and have `stops` along them.
    Streets that meet a condition in `close` are neither served nor driven.
    """
    choices = Choices(
        serve=parse_conditions(serve),
        close=parse_conditions(close),
        within=None if within is None else Path(within),
        list=None if list is None else Path(list),
        stops=None if stops is None else Path(stops),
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
    )
    options = shared_out(options, choices, turns, fleet)
    if isinstance(source, str | os.PathLike):
        instance = read_project(source, options, junctions).instance
    elif hasattr(source, "number_of_edges"):
        instance = maps.from_networkx(source, options)
    else:
        raise TypeError(f"Pass a path or a NetworkX graph, not a {type(source).__name__}.")
    return with_rules(
        instance,
        options,
        choices,
        turns=turns,
        depots=depots,
        capacity=capacity,
        skip_unreachable=skip_unreachable,
        fleet=fleet,
    )


def with_rules(
    instance: Instance,
    options: ReadOptions,
    choices: Choices,
    *,
    turns: FilePath | None,
    fleet: Fleet | Mapping[str, Any] | FilePath | None,
    **overrides: Any,
) -> Instance:
    """Lay the caller's arguments over a network that was read, for `read` and the command alike.

    A depot is placed by the work that is chosen, and the fleet table names depots, hence the order.
    """
    asked = options.asked or Asked(serve=choices.serve)
    rules: Any = {"types": fleet} if isinstance(fleet, str | os.PathLike) else fleet
    table = _fleet_table(fleet)
    if table:
        # The file's own counts may be for other depots, and the table takes their place.
        rules = {**rules, "types": (), "vehicles": None}

    def with_fleet(instance: Instance, asked: Asked) -> Instance:
        instance = override(instance, fleet=rules, **overrides)
        return with_fleet_table(instance, table, asked) if table else instance

    if turns is not None:
        instance = with_turn_table(instance, turns, on_foot=options.on_foot, asked=asked)
    instance = choose(
        instance, choices, options.crs, asked, lambda some: with_fleet(some, deepcopy(asked))
    )
    if (order := options.priority_order) and not any(s.priority for s in instance.streets):
        raise InputError(
            f"The order of priorities starts with {quoted(order[0])}, but no column has such "
            "classes. Spell them as the file does."
        )
    if not table:
        asked.require_taken()
    instance = with_fleet(instance, asked)
    asked.require_taken()
    return instance


def shared_out(options: ReadOptions, choices: Choices, turns: object, fleet: object) -> ReadOptions:
    """The options for a network, where some of the chosen columns may be another file's."""
    options = replace(options, keep=choices.columns)
    if not (choices.list or choices.stops or choices.within or turns or _fleet_table(fleet)):
        return options
    asked = Asked(options.columns, choices.serve, choices.close, options.priority_order)
    return replace(options, asked=asked)


def _fleet_table(fleet: object) -> FilePath | None:
    table = fleet.get("types") if isinstance(fleet, Mapping) else fleet
    return table if isinstance(table, str | os.PathLike) else None
