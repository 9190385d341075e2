"""Which reader a file goes to."""

import os
from collections.abc import Mapping
from dataclasses import replace
from pathlib import Path
from typing import TYPE_CHECKING, Any

from hgap.io import files, geo
from hgap.io.keyword_files import has_keywords, read_keywords
from hgap.io.number_files import has_only_numbers, read_numbers
from hgap.io.overrides import Junctions, override
from hgap.io.project import is_project, parse_project
from hgap.io.solution import read_solution
from hgap.io.street_table import read_streets
from hgap.io.table import ROWS, csv_sheets
from hgap.io.text import decode
from hgap.io.workbook import is_workbook, workbook_sheets
from hgap.model import Fleet, InputError, Instance, Plan, Project, drive, limits
from hgap.model.plan import Move

if TYPE_CHECKING:
    import networkx as nx

FilePath = str | os.PathLike[str]

UPLOAD_SUFFIXES = (
    *(".csv", ".tsv", ".txt", ".xlsx", ".xlsm", ".dat", ".json"),
    *(".geojson", ".zip", ".gpkg", ".osm", ".gz", ".pbf", ".graphml"),
)


def read(
    source: "FilePath | nx.Graph",
    *,
    depots: Junctions | None = None,
    capacity: float | None = None,
    skip_unreachable: bool | None = None,
    fleet: Fleet | Mapping[str, Any] | None = None,
    columns: Mapping[str, str] | None = None,
    junctions: FilePath | None = None,
    layer: str | None = None,
    crs: str | None = None,
    tolerance: float = 1.0,
) -> Instance:
    """Read a network from a file of any known format, or from a NetworkX graph.

    `depots` (ids, or "@latitude,longitude"), `capacity` and `skip_unreachable` replace the file's.
    The rules that `fleet` sets go over the file's own. `columns` maps a role, such as "cost", to
    its header. `junctions` is a table of coordinates. `layer` picks a map layer or a sheet, `crs`
    names a coordinate system, and a line that ends within `tolerance` metres of another joins it.
    """
    if isinstance(source, str | os.PathLike):
        instance = read_project(
            source, columns=columns, junctions=junctions, layer=layer, crs=crs, tolerance=tolerance
        ).instance
    else:
        instance = geo.from_networkx(source)
    return override(
        instance, depots=depots, capacity=capacity, skip_unreachable=skip_unreachable, fleet=fleet
    )


def read_project(
    path: FilePath,
    *,
    columns: Mapping[str, str] | None = None,
    junctions: FilePath | None = None,
    layer: str | None = None,
    crs: str | None = None,
    tolerance: float = 1.0,
) -> Project:
    """Open a project file. Any other network opens as a project with default settings."""
    path, notes = Path(path), list[str]()
    data = files.read_bytes(path)
    text = ""
    if not is_workbook(data) and (path.suffix.lower() == ".json" or not geo.is_geo(path)):
        if data.startswith(b"PK\x03\x04"):
            raise InputError(
                f"{path.name} is a damaged or unknown workbook. Save it as xlsx or CSV."
            )
        text = decode(data, notes)
    if text.lstrip().startswith("{") and is_project(text):
        return parse_project(text)

    if has_keywords(text):
        instance = read_keywords(text, notes)
    elif has_only_numbers(text):
        instance = read_numbers(text, notes)
    elif geo.is_geo(path) and not is_workbook(data):
        del data, text
        instance = geo.read_geo(path, columns=columns, layer=layer, crs=crs, tolerance=tolerance)
    else:
        instance = read_streets(
            workbook_sheets(data, limits.STREETS) if is_workbook(data) else csv_sheets(text),
            notes,
            columns=columns or {},
            junction_sheets=(
                files.read_sheets(Path(junctions), limits.JUNCTIONS, notes) if junctions else None
            ),
            layer=layer,
            crs=crs,
        )
        junctions = None
    if junctions:
        notes = [*instance.notes, "The junction table is not used: it goes with a street table."]
        instance = replace(instance, notes=tuple(notes))
    return Project(replace(instance, name=instance.name or path.stem))


def read_plan(instance: Instance, path: FilePath) -> Plan:
    """Read a solution CSV, or the plan in a workbook or a project. It is not yet checked.

    Raises `InvalidPlanError` where the rows are no path through this network.
    """
    path = Path(path)
    if path.suffix.lower() != ".json":
        return read_solution(instance, files.read_sheets(path, ROWS, []))
    plan = read_project(path).plan
    if plan is None:
        raise InputError(f"{path.name} holds no plan that fits its network. Solve and save again.")
    if [(s.tail, s.head) for s in plan.instance.streets] != [
        (s.tail, s.head) for s in instance.streets
    ]:
        raise InputError(f"The plan in {path.name} was made for other streets.")
    return recost(plan, instance)


def recost(plan: Plan, instance: Instance) -> Plan:
    """The same drive, with the costs and loads that this instance gives it."""
    routes = [(route.depot, [Move(*step[:3]) for step in route.steps]) for route in plan.routes]
    return Plan(instance, tuple(drive(instance, depot, moves) for depot, moves in routes))
