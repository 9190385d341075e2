"""The same chain of streets in each map and workbook format, at any size."""

import bz2
import io
import json
import tempfile
import zipfile
from collections.abc import Callable, Iterator
from pathlib import Path
from typing import Any, NamedTuple

_ROW = 400


class Format(NamedTuple):
    name: str
    write: Callable[[int], bytes]
    too_many: int = 250_000
    """A number of streets that is past a limit."""


def _place(number: int) -> list[float]:
    """Junctions wind to and fro, about 50 m apart."""
    row, column = divmod(number, _ROW)
    return [round(10 + (_ROW - 1 - column if row % 2 else column) / 1400, 6), 50 + row / 2000]


def _streets(size: int) -> Iterator[tuple[str, list[list[float]]]]:
    return ((f"Street {n}", [_place(n), _place(n + 1)]) for n in range(size))


def _rows(size: int) -> list[list[Any]]:
    rows = ([n, n + 1, 50.5 + n % 97, f"Street {n}"] for n in range(size))
    return [["from", "to", "cost", "name"], *rows]


def _zipped(files: dict[str, bytes]) -> bytes:
    file = io.BytesIO()
    with zipfile.ZipFile(file, "w", zipfile.ZIP_DEFLATED, compresslevel=1) as archive:
        for name, data in files.items():
            archive.writestr(name, data)
    return file.getvalue()


def _kml(size: int) -> bytes:
    placemarks = (
        f"<Placemark><description><![CDATA[<table><tr><td>NAME</td><td>{name}</td></tr></table>]]>"
        f"</description><LineString><coordinates>{a[0]},{a[1]},0 {b[0]},{b[1]},0</coordinates>"
        "</LineString></Placemark>"
        for name, (a, b) in _streets(size)
    )
    return f"<kml><Document>{''.join(placemarks)}</Document></kml>".encode()


def _gpx(size: int) -> bytes:
    tracks = (
        f'<trk><name>{name}</name><trkseg><trkpt lon="{a[0]}" lat="{a[1]}"/>'
        f'<trkpt lon="{b[0]}" lat="{b[1]}"/></trkseg></trk>'
        for name, (a, b) in _streets(size)
    )
    return f"<gpx>{''.join(tracks)}</gpx>".encode()


def _topojson(size: int) -> bytes:
    names, arcs = zip(*_streets(size), strict=True)
    lines = [
        {"type": "LineString", "arcs": [n], "properties": {"name": name}}
        for n, name in enumerate(names)
    ]
    objects = {"streets": {"type": "GeometryCollection", "geometries": lines}}
    return json.dumps({"type": "Topology", "objects": objects, "arcs": arcs}).encode()


def _esri(size: int) -> bytes:
    features = [
        {"attributes": {"name": name}, "geometry": {"paths": [line]}}
        for name, line in _streets(size)
    ]
    return json.dumps({"spatialReference": {"wkid": 4326}, "features": features}).encode()


def _overpass(size: int) -> bytes:
    places = enumerate(map(_place, range(size + 1)), 1)
    nodes = [{"type": "node", "id": n, "lon": lon, "lat": lat} for n, (lon, lat) in places]
    ways = [
        {"type": "way", "id": n, "nodes": [n, n + 1], "tags": {"highway": "residential"}}
        for n in range(1, size + 1)
    ]
    return json.dumps({"elements": nodes + ways}).encode()


def _osm_bz2(size: int) -> bytes:
    places = enumerate(map(_place, range(size + 1)), 1)
    nodes = (f'<node id="{n}" lon="{lon}" lat="{lat}"/>' for n, (lon, lat) in places)
    ways = (
        f'<way id="{n}"><nd ref="{n}"/><nd ref="{n + 1}"/><tag k="highway" v="residential"/></way>'
        for n in range(1, size + 1)
    )
    return bz2.compress(f"<osm>{''.join(nodes)}{''.join(ways)}</osm>".encode(), 1)


def _geodatabase(size: int) -> bytes:
    import numpy as np
    import pyogrio.raw
    import shapely

    names, lines = zip(*_streets(size), strict=True)
    with tempfile.TemporaryDirectory() as temporary:
        folder = Path(temporary, "a.gdb")
        pyogrio.raw.write(
            folder,
            shapely.to_wkb(shapely.linestrings(np.array(lines))),
            [np.array(names, dtype=object)],
            ["name"],
            driver="OpenFileGDB",
            geometry_type="LineString",
            crs="EPSG:4326",
        )
        return _zipped({f"a.gdb/{file.name}": file.read_bytes() for file in folder.iterdir()})


def _wkt(size: int) -> bytes:
    rows = (
        f'{name},"LINESTRING ({a[0]} {a[1]}, {b[0]} {b[1]})"' for name, (a, b) in _streets(size)
    )
    return "\n".join(["name,wkt", *rows]).encode()


def _xls(size: int) -> bytes:
    import xlwt

    book, file, height = xlwt.Workbook(), io.BytesIO(), 65_536
    for number, row in enumerate(_rows(size)):
        if number % height == 0:
            sheet = book.add_sheet(f"From {number}")
        for column, value in enumerate(row):
            sheet.write(number % height, column, value)
        if number % 1024 == 1023:
            sheet.flush_row_data()
    book.save(file)
    return file.getvalue()


def _table(size: int, row: str, text: str, number: str) -> str:
    return "".join(
        row.format("".join((text if isinstance(v, str) else number).format(v) for v in values))
        for values in _rows(size)
    )


def _ods(size: int) -> bytes:
    cell = "<table:table-cell office:value-type={}><text:p>{{0}}</text:p></table:table-cell>"
    text, number = cell.format('"string"'), cell.format('"float" office:value="{0}"')
    rows = _table(size, "<table:table-row>{}</table:table-row>", text, number)
    content = f"<office:spreadsheet><table:table>{rows}</table:table></office:spreadsheet>"
    kind = b"application/vnd.oasis.opendocument.spreadsheet"
    return _zipped({"mimetype": kind, "content.xml": content.encode()})


def _html(size: int) -> bytes:
    return f"<table>{_table(size, '<tr>{}</tr>', '<td>{}</td>', '<td>{}</td>')}</table>".encode()


def _excel_xml(size: int) -> bytes:
    cell = '<Cell><Data ss:Type="{}">{{}}</Data></Cell>'
    rows = _table(size, "<Row>{}</Row>", cell.format("String"), cell.format("Number"))
    return f"<Workbook><Worksheet><Table>{rows}</Table></Worksheet></Workbook>".encode()


FORMATS = {
    "kml": Format("a.kml", _kml),
    "kmz": Format("a.kmz", lambda size: _zipped({"doc.kml": _kml(size)})),
    "gpx": Format("a.gpx", _gpx),
    "gdb": Format("a.gdb.zip", _geodatabase),
    "topojson": Format("a.topojson", _topojson),
    "esri": Format("a.json", _esri),
    "overpass": Format("a.json", _overpass),
    "osm.bz2": Format("a.osm.bz2", _osm_bz2),
    "wkt": Format("a.csv", _wkt),
    "xls": Format("a.xls", _xls, too_many=800_000),
    "ods": Format("a.ods", _ods),
    "html": Format("a.xls", _html),
    "excel-xml": Format("a.xls", _excel_xml),
}
