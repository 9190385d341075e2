"""Plans in the forms that drivers and offices use."""

from collections.abc import Callable

from hgap.io.export.bundle import bundle
from hgap.io.export.geopackage import geopackage
from hgap.io.export.paper.sheets import run_sheet
from hgap.io.export.phone.page import phone_page
from hgap.io.export.spreadsheet import xlsx
from hgap.io.export.tracks import geojson, gpx, is_on_earth
from hgap.io.export.turns import Direction, directions
from hgap.model import Plan

__all__ = [
    "EXPORTERS",
    "Direction",
    "bundle",
    "directions",
    "gpx",
    "is_on_earth",
    "phone_page",
    "run_sheet",
]

EXPORTERS: dict[str, Callable[[Plan], bytes]] = {
    ".gpx": gpx,
    ".geojson": geojson,
    ".gpkg": geopackage,
    ".xlsx": xlsx,
    ".html": lambda plan: run_sheet(plan).encode(),
    ".zip": bundle,
}
