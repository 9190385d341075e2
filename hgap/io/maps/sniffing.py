"""Which map format a file is in. Its content counts for more than its name."""

import re

from hgap.io.archives import ZIP_MAGIC
from hgap.io.safe_xml import root_name
from hgap.io.tables.workbook import is_workbook
from hgap.io.text import markup

BY_SUFFIX = {
    ".shp": "shp",
    ".gpkg": "gpkg",
    ".gdb": "gdb",
    ".geojson": "json",
    ".topojson": "json",
    ".kml": "kml",
    ".kmz": "zip",
    ".gpx": "gpx",
    ".osm": "osm",
    ".pbf": "pbf",
    ".graphml": "graphml",
    ".zip": "zip",
}
SQLITE_MAGIC = b"SQLite format 3\0"
_XML_ROOTS = ("osm", "graphml", "kml", "gpx")
# JSON that was pasted below a comment is damaged JSON, and no table.
_OBJECT = re.compile(rb"(?:[\s\xef\xbb\xbf\xfe\xff]++|(?://|/\*|#|```).*+)*+\{")
_PROJECT = re.compile(rb'"app"\s*+:\s*+"hgap"')
_MAP_KEY = re.compile(
    rb'"(?:(?:features|layers|geometries|elements|arcs)"\s*+:\s*+\[\s*+[\[{\]]'
    rb'|(?:objects|geometry|error)"\s*+:\s*+\{'
    rb'|coordinates"\s*+:\s*+\[\s*+[-\d\[])'
)


def format_of(suffix: str, data: bytes) -> str | None:
    """The map format, if any. All kinds of JSON are "json", and a zip may hold anything."""
    if suffix in (".shp", ".gdb"):
        return BY_SUFFIX[suffix]
    if is_workbook(data):
        # A server's error page may be saved under a map's name.
        return BY_SUFFIX.get(suffix) if root_name(data) else None
    if data.startswith(ZIP_MAGIC):
        return "zip"
    if data.startswith(SQLITE_MAGIC):
        return "gpkg"
    if data[4:15] == b"\n\tOSMHeader":
        return "pbf"
    text = markup(data)
    if _OBJECT.match(text) and not _PROJECT.search(text) and _MAP_KEY.search(text):
        return "json"
    root = root_name(text)
    return root if root in _XML_ROOTS else BY_SUFFIX.get(suffix)
