"""Which reader a file goes to."""

import os
import re
from dataclasses import replace
from pathlib import Path
from typing import NamedTuple

from hgap.io import archives, files, maps
from hgap.io.attributes.rereading import reread
from hgap.io.benchmarks.keyword_files import has_keywords, read_keywords
from hgap.io.benchmarks.nearp import is_nearp, read_nearp
from hgap.io.benchmarks.number_files import has_only_numbers, read_numbers
from hgap.io.maps import sources
from hgap.io.options import AS_IT_IS, ReadOptions
from hgap.io.project import parse_project
from hgap.io.safe_xml import root_name
from hgap.io.solution import read_solution
from hgap.io.tables.sheets import ROWS, Sheet, csv_sheets
from hgap.io.tables.street_table import has_street_header, read_streets
from hgap.io.tables.workbook import is_workbook, workbook_sheets
from hgap.io.text import decode
from hgap.model import InputError, Instance, Plan, Project, limits
from hgap.model.plan import recost

FilePath = str | os.PathLike[str]

_TABLE_SUFFIXES = (".csv", ".tsv", ".txt", ".xlsx", ".xlsm", ".xls", ".ods", ".dat")
# A loose .shp needs the files beside it, so it is uploaded as a zip.
UPLOAD_SUFFIXES = (
    *_TABLE_SUFFIXES,
    ".json",
    *(s for s in maps.SUFFIXES if s not in (".shp", ".gdb")),
)


class Opened(NamedTuple):
    project: Project
    saved: Instance | None = None
    """A project's instance before any option. Its amounts have a meaning, which must be kept."""


def read_project(
    path: FilePath, options: ReadOptions = AS_IT_IS, junctions: FilePath | None = None
) -> Project:
    """Open a project file. Any other network opens as a project with default settings."""
    return open_file(path, options, junctions).project


def open_file(path: FilePath, options: ReadOptions, junctions: FilePath | None) -> Opened:
    """The same, with the instance as a project file has it."""
    path, notes = Path(path), list[str]()
    source = _table_in_zip(sources.from_disk(path))
    if source.format:
        found = maps.read_geo(source, options)
    else:
        content = _content(source.data, notes)
        if isinstance(content, Project):
            instance = reread(content.instance, options)
            is_same = instance == content.instance
            project = replace(content, instance=instance, plan=content.plan if is_same else None)
            return Opened(project, content.instance)
        if isinstance(content, Instance):
            content = reread(content, options)
        else:
            placed = junctions and files.read_sheets(Path(junctions), limits.JUNCTIONS, notes)
            content = read_streets(content, placed or None, options, notes)
            junctions = None
        found = content
    unused = ("The junction table is not used: it goes with a street table.",) if junctions else ()
    name = found.name or path.stem.removesuffix(".osm").removesuffix(".gdb")
    return Opened(Project(replace(found, name=name, notes=found.notes + unused)))


def is_project(path: Path) -> bool:
    """Whether a file is named as a project is, and holds no GeoJSON."""
    return path.suffix.lower() == ".json" and not maps.is_geo(path)


def _table_in_zip(source: sources.Source) -> sources.Source:
    """Take a table, a benchmark file or a project out of a zip that holds one, and no map."""
    if source.format != "zip":
        return source
    archive = archives.Archive(source.data)
    known = [p for p in archive.paths if sources.inner_suffix(p) in (*_TABLE_SUFFIXES, ".json")]
    known = [p for p in known if sources.inner_suffix(p) not in (".txt", ".json")] or known
    if len(known) == 1 and not sources.maps_in(archive):
        return sources.from_zip(archive, known[0], source)
    return source


def _content(data: bytes, notes: list[str]) -> Project | Instance | list[Sheet]:
    """Tell the formats apart by what is in the file, since .txt and .dat can be any of them."""
    if is_workbook(data):
        return workbook_sheets(data, limits.STREETS)
    text = decode(data, notes)
    if re.match(r'\s*+(\{|\[\s*+[\[\]{"0-9])', text):
        return parse_project(text)
    if root := root_name(data):
        raise InputError(
            f"The file is XML that begins with <{root[:40]}>, which is no format that is read. "
            "Export the streets as GeoJSON, a GeoPackage, a shapefile, KML or CSV."
        )
    if has_only_numbers(text):
        return read_numbers(text, notes)
    if is_nearp(text):
        return read_nearp(text, notes)
    if has_keywords(text) and not has_street_header(text[:20_000]):
        return read_keywords(text, notes)
    return csv_sheets(text)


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
