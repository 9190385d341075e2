"""One zip of everything that a plan can be written as."""

import io
import zipfile
from collections.abc import Callable, Iterator, Mapping
from itertools import count

from hgap.io.export.briefing import file_stems, plan_totals
from hgap.io.export.geopackage import geopackage
from hgap.io.export.markup import printable
from hgap.io.export.phone.page import PhonePages
from hgap.io.export.run_sheets.sheets import run_sheet
from hgap.io.export.spreadsheet import xlsx
from hgap.io.export.stop_list import stop_list, stops_csv
from hgap.io.export.street_days import street_days_csv
from hgap.io.export.tracks import geojson, gpx, is_on_earth
from hgap.io.export.turn_by_turn import Guide
from hgap.io.export.undone_list import undone_csv
from hgap.io.export.units import units_text
from hgap.io.solution import solution_csv
from hgap.model import Plan
from hgap.model.stops import counts_stops
from hgap.model.summary import of_day
from hgap.model.undone import undone, undone_lines

_CONTENTS = """\
run-sheets.html   Open it in a browser and print it, on A4 or Letter.
phone/            A page for each route. Send it to the driver, to open in a browser.
plan.xlsx         Totals, directions and every step.
plan.csv          Every step.
"""
_STOPS = """\
stops.csv         Each stop with its route, day and time, for billing and for letters.
"""
_UNDONE = """\
undone.csv        Each street and point that is left undone, with its value and the cause.
"""
_DAYS = """\
street-days.csv   Each street with its days, to publish.
days/             The routes of each day.
"""
_MAPS = """\
plan.gpkg         Routes, and streets by route, for a GIS. Longitude and latitude, WGS 84.
plan.geojson      Every step as a line.
plan.gpx, gpx/    Tracks. A satnav may skip ahead where a track meets itself, so the
                  files that end in -legs cut each route into tracks that never do.
"""
_PASSES = 4
"""Progress counts each route once for the sheets, twice for the workbook, and once for the rest."""


def bundle(
    plan: Plan,
    on_progress: Callable[[float], object] = lambda _: None,
    links: Mapping[int, str] | None = None,
) -> bytes:
    """Zip every format that the network allows. `on_progress` hears what share is done."""
    file, done = io.BytesIO(), count(1)

    def on_route() -> None:
        on_progress(next(done) / (_PASSES * len(plan.routes)))

    with zipfile.ZipFile(file, "w", zipfile.ZIP_DEFLATED, compresslevel=3) as archive:
        for name, data in _files(plan, on_route, links):
            archive.writestr(name, data)
    return file.getvalue()


def _files(
    plan: Plan, on_route: Callable[[], None], links: Mapping[int, str] | None
) -> Iterator[tuple[str, bytes | str]]:
    guide, on_earth = Guide(plan.instance), is_on_earth(plan.instance)
    week = plan.instance.fleet.week
    stops = stop_list(plan) if counts_stops(plan.instance) else None
    parts = (
        (_CONTENTS, True),
        (_STOPS, stops),
        (_UNDONE, undone(plan)),
        (_DAYS, week),
        (_MAPS, on_earth),
    )
    contents = "".join(text for text, is_there in parts if is_there)
    lines = contents, units_text(plan.instance), *plan_totals(plan), *undone_lines(plan), ""
    yield "README.txt", printable("\n".join(lines))
    yield "plan.csv", solution_csv(plan)
    if stops:
        yield "stops.csv", stops_csv(plan, stops)
    if undone(plan):
        yield "undone.csv", undone_csv(plan)
    if week:
        yield "street-days.csv", street_days_csv(plan)
    for day in week:
        if (days_plan := of_day(plan, day)).routes:
            yield f"days/{day}.csv", solution_csv(days_plan)
            if on_earth:
                yield f"days/{day}.gpx", gpx(days_plan, guide=guide)
    yield "run-sheets.html", run_sheet(plan, links=links, guide=guide, on_route=on_route)
    yield "plan.xlsx", xlsx(plan, guide, on_route, stops)
    if on_earth:
        yield "plan.gpkg", geopackage(plan, stops)
        yield "plan.geojson", geojson(plan)
        yield "plan.gpx", gpx(plan, guide=guide)
    if not plan.routes:
        return
    pages = PhonePages(plan, guide)
    for index, stem in enumerate(file_stems(plan)):
        name = f"{plan.routes[index].day}-{stem}".lstrip("-")
        yield f"phone/{name}.html", pages.page(index)
        if on_earth:
            yield f"gpx/{name}.gpx", gpx(plan, [index], guide)
            yield f"gpx/{name}-legs.gpx", gpx(plan, [index], guide, in_legs=True)
        on_route()
