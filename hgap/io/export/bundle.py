"""One zip of everything that a plan can be written as."""

import io
import zipfile
from collections.abc import Iterator

from hgap.io.export.sheets import run_sheet
from hgap.io.export.spreadsheet import xlsx
from hgap.io.export.tracks import geojson, gpx, is_on_earth
from hgap.io.export.turns import Guide
from hgap.io.solution import solution_csv
from hgap.model import Plan


def bundle(plan: Plan) -> bytes:
    """Zip every format that the network allows."""
    file = io.BytesIO()
    with zipfile.ZipFile(file, "w", zipfile.ZIP_DEFLATED) as archive:
        for name, data in _files(plan):
            archive.writestr(name, data)
    return file.getvalue()


def _files(plan: Plan) -> Iterator[tuple[str, bytes]]:
    yield "plan.csv", solution_csv(plan)
    yield "plan.xlsx", xlsx(plan)
    yield "run-sheets.html", run_sheet(plan).encode()
    if is_on_earth(plan.instance):
        guide, digits = Guide(plan.instance), len(str(len(plan.routes)))
        yield "plan.geojson", geojson(plan)
        yield "plan.gpx", gpx(plan, guide=guide)
        for index in range(len(plan.routes)):
            yield f"gpx/route-{index + 1:0{digits}}.gpx", gpx(plan, [index], guide)
