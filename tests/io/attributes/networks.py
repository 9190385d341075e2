"""One list of lines with attributes, written in any format."""

import csv
import io
import json
from xml.sax.saxutils import escape, quoteattr

import networkx as nx
import numpy as np
import pyogrio.raw
import shapely

from hgap.io import read
from tests.maps import at, collection, feature, osm_xml, save, to_pbf


def headers(lines):
    return list(dict.fromkeys(header for _, row in lines for header in row))


def node_ids(lines):
    return {p: n for n, p in enumerate(dict.fromkeys(p for line, _ in lines for p in line), 1)}


def geojson(folder, lines):
    return save(folder, "a.geojson", collection(*(feature(line, **row) for line, row in lines)))


def esri_json(folder, lines):
    features = [{"attributes": row, "geometry": {"paths": [line]}} for line, row in lines]
    document = {"spatialReference": {"wkid": 4326}, "features": features}
    return save(folder, "a.json", json.dumps(document))


def topojson(folder, lines):
    shapes = [
        {"type": "LineString", "arcs": [arc], "properties": row}
        for arc, (_, row) in enumerate(lines)
    ]
    objects = {"streets": {"type": "GeometryCollection", "geometries": shapes}}
    document = {"type": "Topology", "objects": objects, "arcs": [line for line, _ in lines]}
    return save(folder, "a.topojson", json.dumps(document))


def kml(folder, lines):
    marks = "".join(
        "<Placemark><ExtendedData>"
        + "".join(
            f"<Data name={quoteattr(k)}><value>{escape(v)}</value></Data>" for k, v in row.items()
        )
        + f"</ExtendedData><LineString><coordinates>{' '.join(f'{x},{y}' for x, y in line)}"
        + "</coordinates></LineString></Placemark>"
        for line, row in lines
    )
    return save(folder, "a.kml", f"<kml><Document>{marks}</Document></kml>")


def _by_gdal(path, lines):
    names = headers(lines)
    columns = [np.array([row.get(name) for _, row in lines], dtype=object) for name in names]
    shapes = shapely.to_wkb([shapely.LineString(line) for line, _ in lines])
    pyogrio.raw.write(path, shapes, columns, names, crs="EPSG:4326", geometry_type="LineString")
    return path


def shapefile(folder, lines):
    return _by_gdal(folder / "a.shp", lines)


def geopackage(folder, lines):
    return _by_gdal(folder / "a.gpkg", lines)


def _table(folder, rows):
    text = io.StringIO()
    writer = csv.DictWriter(text, list(dict.fromkeys(header for row in rows for header in row)))
    writer.writeheader()
    writer.writerows(rows)
    return save(folder, "a.csv", text.getvalue())


def wkt_table(folder, lines):
    return _table(folder, [{"shape": shapely.LineString(line).wkt, **row} for line, row in lines])


def edge_table(folder, lines):
    """With junction ids too. Its lines must meet only at their ends."""
    ids = node_ids(lines)
    return _table(
        folder,
        [
            {
                "source": ids[line[0]],
                "target": ids[line[-1]],
                **row,
                "wkt": shapely.LineString(line).wkt,
            }
            for line, row in lines
        ],
    )


def street_table(folder, lines):
    """Its lines must be straight, too."""
    ends = ("from_lon", "from_lat", "to_lon", "to_lat")
    return _table(folder, [dict(zip(ends, (*a, *b), strict=True)) | row for (a, b), row in lines])


def graphml(folder, lines):
    ids, graph = node_ids(lines), nx.MultiGraph(crs="EPSG:4326")
    graph.add_nodes_from((number, {"x": x, "y": y}) for (x, y), number in ids.items())
    for (start, end), row in lines:
        graph.add_edges_from([(ids[start], ids[end], {"from": ids[start], **row})])
    nx.write_graphml(graph, folder / "a.graphml")
    return folder / "a.graphml"


def _osm_text(lines):
    ids = node_ids(lines)
    ways = [([ids[p] for p in line], row) for line, row in lines if "highway" in row]
    return osm_xml(*ways, nodes={number: point for point, number in ids.items()})


def osm(folder, lines):
    return save(folder, "a.osm", _osm_text(lines))


def pbf(folder, lines):
    return to_pbf(folder, _osm_text(lines))


LAYERS = [geojson, esri_json, topojson, kml, shapefile, geopackage, wkt_table]
WITH_COLUMNS = [*LAYERS, edge_table, street_table, graphml]


def point(east, north):
    return tuple(round(degrees, 7) for degrees in at(east, north))


def in_a_row(rows):
    """Streets of 100 m, end to end and drawn eastwards."""
    return [([point(100 * i, 0), point(100 * i + 100, 0)], row) for i, row in enumerate(rows)]


def arrows(instance):
    """A letter for each street of a row: = for two-way, > or < for one-way, x for closed."""
    x = {junction: position[0] for junction, position in instance.coordinates.items()}
    streets = sorted(instance.streets, key=lambda s: x[s.tail] + x[s.head])
    return "".join(
        "x" if s.closed else "=" if not s.one_way else "><"[x[s.tail] > x[s.head]] for s in streets
    )


def read_columns(folder, table, write=geojson, **options):
    """Read a row of streets from the cells under each header."""
    rows = [dict(zip(table, cells, strict=True)) for cells in zip(*table.values(), strict=True)]
    return read(write(folder, in_a_row(rows)), **options)
