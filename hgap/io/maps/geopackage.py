"""GeoPackages, which are SQLite databases with a table for each layer."""

import re
import sqlite3
from collections.abc import Mapping
from contextlib import closing
from dataclasses import replace
from pathlib import Path

from hgap.io.archives import require_unpacked_size
from hgap.io.maps import gdal
from hgap.io.maps.features import Layer, Wanted, choose_layer
from hgap.io.maps.projection import require_self_contained
from hgap.io.maps.sniffing import SQLITE_MAGIC
from hgap.io.maps.write_ahead import write_whole
from hgap.model import InputError
from hgap.text.phrases import list_some

_STORED_TABLE = re.compile(r"CREATE TABLE\s", re.I)
_QUOTED = re.compile(r"""'[^']*'|"[^"]*"|`[^`]*`|\[[^]]*]?|/\*.*?(?:\*/|\Z)|--[^\n]*""", re.S)
_COMPUTED = re.compile(r"\bAS\b", re.I)
_UNDEFINED = re.compile(r'\w+\["Undefined', re.I)


def read_geopackage(data: bytes, sidecars: Mapping[str, bytes], wanted: Wanted) -> Layer:
    """Read the layer that is named, or the only one of the kind."""
    kind, layer, crs = wanted
    if not data.startswith(SQLITE_MAGIC):
        raise InputError("This is no GeoPackage, whatever its name says. Export the layer again.")
    with gdal.private_folder("GeoPackage") as folder:
        copy = folder / "streets.gpkg"
        log_notes = write_whole(copy, data, sidecars)
        computed = _keep_stored_data(copy, keep_crs=crs is None)
        names, count = gdal.layers_of(copy, kind)
        if computed and (layer in computed or not names):
            raise InputError(
                f"The layer {layer or computed[0]} is a view or a virtual table, which is not "
                "opened since it can point at other files. Export it as an ordinary layer."
            )
        name = choose_layer(names, layer, kind=kind)
        found = gdal.read_layer(copy, name)
    declared_crs = None if _UNDEFINED.match(found.crs or "") else found.crs
    views = list_some(computed)
    unopened = f" Views and virtual tables are not opened: {views}." if computed else ""
    notes = (f"Read the layer {name}.{unopened}",) if count + len(computed) > 1 else ()
    return replace(found, crs=crs or declared_crs, notes=(*notes, *log_notes))


def _keep_stored_data(path: Path, keep_crs: bool) -> list[str]:
    """Strip the database of all that runs when it is read. Gives the layers that are lost so."""
    try:
        with closing(sqlite3.connect(path, isolation_level=None)) as database:
            database.execute("PRAGMA writable_schema = ON")
            schema = database.execute("SELECT rowid, tbl_name, sql FROM sqlite_master").fetchall()
            stored = {table: sql for _, table, sql in schema if _is_stored_table(sql)}
            database.executemany(
                "DELETE FROM sqlite_master WHERE rowid = ?",
                [
                    (row,)
                    for row, table, sql in schema
                    # A table's automatic indexes have no SQL.
                    if not (table in stored if sql is None else _is_stored_table(sql))
                ],
            )
        with closing(sqlite3.connect(path, isolation_level=None)) as database:
            _vet_coordinate_systems(database, keep_crs)
            layers = database.execute("SELECT table_name FROM gpkg_geometry_columns").fetchall()
            kept = {str(table).lower(): sql for table, sql in stored.items()}
            for name in {str(name).lower() for (name,) in layers} & kept.keys():
                # Each row can repeat the defaults in its table's definition without storing them.
                counting = 'SELECT count(*) FROM "{}"'.format(name.replace('"', '""'))
                require_unpacked_size(database.execute(counting).fetchone()[0] * len(kept[name]))
            lost = [str(name) for (name,) in layers if str(name).lower() not in kept]
            for table in ("gpkg_geometry_columns", "gpkg_contents"):
                database.executemany(f"DELETE FROM {table} WHERE table_name = ?", zip(lost))
    except sqlite3.Error as error:
        raise InputError(
            f"The GeoPackage is damaged or has no vector layer ({error}). Export the layer again."
        ) from None
    return lost


def _is_stored_table(sql: object) -> bool:
    return (
        isinstance(sql, str)
        and _STORED_TABLE.match(sql) is not None
        and not _COMPUTED.search(_QUOTED.sub(" ", sql))
    )


def _vet_coordinate_systems(database: sqlite3.Connection, keep: bool) -> None:
    if not keep:
        database.execute("DELETE FROM gpkg_spatial_ref_sys")
    rows = database.execute("SELECT * FROM gpkg_spatial_ref_sys")
    columns = [column[0].lower() for column in rows.description]
    for row in rows:
        for column, value in zip(columns, row, strict=True):
            if column.startswith("definition"):
                require_self_contained(str(value))
