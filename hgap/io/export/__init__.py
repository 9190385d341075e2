"""Plans in the forms that drivers and offices use."""

from collections.abc import Callable
from itertools import count

from hgap.io.export.bundle import bundle
from hgap.io.export.geopackage import geopackage
from hgap.io.export.phone.page import phone_page
from hgap.io.export.run_sheets.sheets import run_sheet
from hgap.io.export.spreadsheet import xlsx
from hgap.io.export.stop_list import stops_csv
from hgap.io.export.tracks import geojson, gpx, is_on_earth
from hgap.io.export.turn_by_turn import Direction, directions
from hgap.model import Plan

__all__ = [
    "EXPORTERS",
    "Direction",
    "bundle",
    "directions",
    "export",
    "gpx",
    "is_on_earth",
    "phone_page",
    "run_sheet",
    "stops_csv",
]

EXPORTERS: dict[str, Callable[[Plan], bytes]] = {
    ".gpx": gpx,
    ".geojson": geojson,
    ".gpkg": geopackage,
    ".xlsx": xlsx,
    ".html": lambda plan: run_sheet(plan).encode(),
    ".zip": bundle,
}


def export(plan: Plan, suffix: str, on_progress: Callable[[float], object]) -> bytes:
    """One of `EXPORTERS`. Those that take long tell `on_progress` what share is done."""
    done = count(1)

    def on_route(passes: int) -> Callable[[], object]:
        return lambda: on_progress(next(done) / (passes * len(plan.routes)))

    match suffix:
        case ".zip":
            return bundle(plan, on_progress)
        case ".html":
            return run_sheet(plan, on_route=on_route(1)).encode()
        case ".xlsx":
            return xlsx(plan, on_route=on_route(2))
    return EXPORTERS[suffix](plan)
