"""Maps in JSON, told apart by their keys. GDAL never sees them, since it would follow links."""

import re

from hgap.io.json_text import load_json
from hgap.io.maps import esri_json, geojson, topojson
from hgap.io.maps.features import Layer, Wanted
from hgap.io.maps.osm import Extract
from hgap.io.maps.osm_json import read_overpass
from hgap.io.quoting import quoted
from hgap.io.text import decode
from hgap.model import InputError, limits

_ONCE_A_FEATURE = (
    r'"type"\s*+:\s*+"Feature"',
    r'LineString"\s*+[,}]',
    r'"attributes"\s*+:\s*+\{',
    r'"paths"\s*+:\s*+\[',
    r'"highway"\s*+:\s*+"(?:residential|unclassified|tertiary|secondary|primary)"',
)


def read_json(data: bytes, wanted: Wanted, notes: list[str]) -> Layer | Extract:
    """Read GeoJSON, TopoJSON, Esri JSON or an answer of Overpass."""
    text = decode(data, notes)
    # Counting takes a moment, where parsing a million features takes a gigabyte.
    for sign in _ONCE_A_FEATURE:
        limits.require_within(sum(1 for _ in re.finditer(sign, text)), limits.STREETS, "features")
    document = load_json(text)
    if not isinstance(document, dict):
        document = {}
    if isinstance(document.get("elements"), list):
        return read_overpass(document)
    if isinstance(error := document.get("error"), dict):
        raise InputError(
            f"The file holds no map, but a server's error: {quoted(error.get('message', error))}. "
            "Check the address and your access to it, and download the layer again."
        )
    if document.get("type") == "Topology":
        return topojson.read_topojson(document, wanted)
    if esri_json.is_esri(document):
        return esri_json.read_esri_json(document, wanted)
    return geojson.read_geojson(document, wanted)
