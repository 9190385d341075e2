"""Esri's file geodatabases: a folder with two files for each table."""

import re
import struct
from collections.abc import Mapping
from dataclasses import replace
from pathlib import Path
from xml.etree.ElementTree import Element

import pyogrio

from hgap.io import safe_xml
from hgap.io.maps import gdal
from hgap.io.maps.domains import with_labels
from hgap.io.maps.features import Layer, Wanted, choose_layer
from hgap.io.maps.sources import GDB_CATALOGUE
from hgap.model import InputError

_VERSIONS = (b"\3\0\0\0", b"\4\0\0\0")
_HEADER_BYTES = 40
_FIRST_USER_TABLE = "a00000009"
"""Those before it are the system's, and not all of them are needed."""
_CHARACTER = re.compile(rb"&#(?:x0*([2-7][0-9a-f])|0*([0-9]{2,3}));")
# The parts of WKT in which PROJ takes the name of a file.
_NAMES_A_FILE = (
    rb"extension\s*+[\[(]\W*+(?:quot;)?proj4",
    rb"parameterfile\s*+[\[(]",
    rb"(?:method|projection)\s*+[\[(]\W*+(?:quot;)?proj[ -]",
    rb"proj crs string:",
)


def read_geodatabase(files: Mapping[str, bytes], wanted: Wanted) -> Layer:
    """Read the feature class that is named, or the only one of the kind. `files` go by name."""
    _require_whole(files)
    with gdal.private_folder("geodatabase") as folder:
        # With only these files in it, no other driver takes the folder for its own.
        copy = folder / "streets.gdb"
        copy.mkdir()
        for name, data in files.items():
            (copy / name).write_bytes(data)
        names, _ = gdal.layers_of(copy, wanted.kind)
        name = choose_layer(names, wanted.layer, kind=wanted.kind)
        layer = gdal.read_layer(copy, name)
        stored = pyogrio.read_info(copy, layer=name)["features"]
        if len(layer.features) < stored:
            raise _damaged(f"only {len(layer.features):,} of {stored:,} features can be read")
        domains = _domains(copy, name)
    notes = (f"Read the layer {name}.",)
    return with_labels(replace(layer, crs=wanted.crs or layer.crs, notes=notes), domains)


def _require_whole(files: Mapping[str, bytes]) -> None:
    """GDAL would pass over a table that it cannot open."""
    if any(name.endswith((".cdf", ".sdc")) for name in files):
        raise InputError(
            "The geodatabase is compressed, which only ArcGIS can read. Run its tool Uncompress "
            "File Geodatabase Data, or export the layer as a GeoPackage."
        )
    stems = {name.partition(".")[0] for name in files if name >= _FIRST_USER_TABLE}
    needed = {stem + suffix for stem in stems for suffix in (".gdbtable", ".gdbtablx")}
    if missing := (needed | {GDB_CATALOGUE}) - files.keys():
        raise _damaged(f"{min(missing)} is missing")
    for name, data in files.items():
        if name.endswith(".gdbtable"):
            if not data.startswith(_VERSIONS) or len(data) < _HEADER_BYTES:
                raise _damaged(f"{name} is no table")
            if len(data) < struct.unpack_from("<Q", data, 24)[0]:
                raise _damaged(f"{name} is cut short")
            _require_self_contained(data)


def _require_self_contained(table: bytes) -> None:
    """Coordinate systems are stored in UTF-16 and in XML, and GDAL reads them on opening."""
    text = table.replace(b"\0", b"").lower()
    text = _CHARACTER.sub(
        lambda m: bytes([int(m[1], 16) if m[1] else int(m[2]) % 256]).lower(), text
    )
    if any(re.search(sign, text) for sign in _NAMES_A_FILE):
        raise InputError(
            "A coordinate system in the geodatabase refers to other files, which are not opened. "
            "Export the layer in another system, or as a GeoPackage."
        )


def _domains(copy: Path, name: str) -> dict[str, dict[str, str]]:
    """The label of each code, by column."""
    try:
        _, _, _, (definitions,) = pyogrio.raw.read(
            copy, layer="GDB_Items", columns=["Definition"], read_geometry=False
        )
    except pyogrio.errors.DataLayerError:
        # Geodatabases of ArcGIS 9 have no such table.
        return {}
    labels: dict[str, dict[str, str]] = {}
    columns: dict[str, str] = {}

    def on_end(element: Element, parents: list[Element]) -> bool:
        if not parents and element.tag.startswith("GPCodedValueDomain"):
            labels[element.findtext("DomainName", "")] = {
                _code(value.findtext("Code", "")): value.findtext("Name", "").strip()
                for value in element.iter("CodedValue")
            }
        elif not parents and element.findtext("Name") == name:
            for field in element.iter("GPFieldInfoEx"):
                columns[field.findtext("Name", "")] = field.findtext("DomainName", "")
        return False

    for definition in definitions:
        if definition and "DomainName" in definition:
            safe_xml.walk(safe_xml.repair_encoding(definition.encode(), []), on_end)
    return {column: labels[domain] for column, domain in columns.items() if domain in labels}


def _code(text: str) -> str:
    return re.sub(r"^(-?\d+)\.0+$", r"\1", text.strip())


def _damaged(reason: str) -> InputError:
    return InputError(
        f"The geodatabase is damaged ({reason}). Zip its whole .gdb folder, or export it again."
    )
