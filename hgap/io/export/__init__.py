"""Plans in the forms that drivers and offices use."""

from collections.abc import Callable

from hgap.io.export.bundle import bundle
from hgap.io.export.sheets import run_sheet
from hgap.io.export.spreadsheet import xlsx
from hgap.io.export.tracks import geojson, gpx, is_on_earth
from hgap.io.export.turns import Direction, directions
from hgap.model import Plan

__all__ = ["EXPORTERS", "Direction", "directions", "gpx", "is_on_earth", "run_sheet"]

EXPORTERS: dict[str, Callable[[Plan], bytes]] = {
    ".gpx": gpx,
    ".geojson": geojson,
    ".xlsx": xlsx,
    ".html": lambda plan: run_sheet(plan).encode(),
    ".zip": bundle,
}
