"""What KML, GPX, TopoJSON and Esri JSON allow beyond a plain list of lines."""

import json
import math

import pyproj
import pytest

from hgap.io import read
from hgap.io.maps import CrsNeeded, LayerNeeded
from hgap.io.maps.features import Wanted
from hgap.io.maps.gpx import read_gpx
from hgap.io.maps.kml import read_kml
from hgap.model import InputError
from tests.maps import MAIN, SIDE, assert_t_junction, noted, project, save, write_layer, zipped

LINES = Wanted("lines", None, None)
LINE = "<LineString><coordinates>10,50 10.001,50</coordinates></LineString>"


def placemark(content):
    (found,) = read_kml(f"<kml><Placemark>{content}</Placemark></kml>".encode(), LINES).features
    return found


def listed(found):
    return [part.tolist() for part in found.parts]


def read_json(folder, document, **options):
    return read(save(folder, "a.json", json.dumps(document)), **options)


def esri(*shapes, **members):
    names = ("Königstraße", "Side Street")
    records = [{"attributes": {"name": names[n]}, "geometry": s} for n, s in enumerate(shapes)]
    return {"features": records, **members}


@pytest.mark.parametrize(
    "content",
    [
        '<ExtendedData><Data name="Class"><displayName>Kind</displayName><value>A &amp; B</value>'
        "</Data></ExtendedData>",
        '<ExtendedData><SchemaData><SimpleData name="Class">A &amp; B</SimpleData></SchemaData>'
        "</ExtendedData>",
        "<ExtendedData><own:Class>A &amp; B</own:Class></ExtendedData>",
        "<description><![CDATA[<html><body><table><tr><td>Ash</td></tr><tr><td><table>"
        '<tr bgcolor="#D4E4F3">\n<td>Class</td>\n<td>A &amp; B</td></tr></table></td></tr></table>'
        "<script>if (a<b) {}</script></body></html>]]></description>",
        "<description><table><tr><th>Class</th><td>A &amp; B</td></tr></table></description>",
    ],
)
def test_the_attributes_of_a_placemark(content):
    assert placemark(f"<name>Ash</name>{content}").properties == {"name": "Ash", "Class": "A & B"}


def test_a_column_of_names_goes_before_a_label():
    data = '<ExtendedData><Data name="NAME"><value>Ash</value></Data></ExtendedData>'
    assert placemark(f"<name>kml_1</name>{data}").properties == {"NAME": "Ash"}


@pytest.mark.parametrize(
    "shape",
    [
        "<LineString><coordinates>\n\t1, 2, 9\n\t3 ,4\n</coordinates></LineString>",
        "<k:LineString><k:coordinates>1,2 3,4</k:coordinates></k:LineString>",
        "<MultiGeometry><Point><coordinates>0,0</coordinates></Point><MultiGeometry><LineString>"
        "<coordinates>1,2,0 3,4,0</coordinates></LineString></MultiGeometry></MultiGeometry>",
        "<gx:MultiTrack><gx:Track><when>2020</when><gx:coord>1 2 9</gx:coord><gx:coord/>"
        "<gx:coord>3 4 9</gx:coord></gx:Track></gx:MultiTrack>",
    ],
)
def test_the_lines_of_a_placemark(shape):
    assert listed(placemark(shape)) == [[[1, 2], [3, 4]]]


@pytest.mark.parametrize("text", ["10,5,50,2 10,6,50,2", "10 50 11 50", "10,50,0,11,50,0", "a,b"])
def test_unclear_coordinates_are_refused(text):
    with pytest.raises(InputError, match="Placemark 1"):
        placemark(f"<LineString><coordinates>{text}</coordinates></LineString>")


def test_folders_become_a_column(tmp_path):
    folders = (f"<Folder><Placemark>{LINE}</Placemark><name>{n}</name></Folder>" for n in "AB")
    instance = read(save(tmp_path, "a.kml", f"<kml><Document>{''.join(folders)}</Document></kml>"))
    assert [street.attributes["folder"] for street in instance.streets] == ["A", "B"]
    assert noted(instance, "every folder: A")


def test_a_network_link_is_not_followed(tmp_path, mock):
    link = f"<NetworkLink><Link><href>{mock.url}/a.kml</href></Link></NetworkLink>"
    with pytest.raises(InputError, match="NetworkLink"):
        read(zipped(tmp_path, {"doc.kml": f"<kml>{link}</kml>"}))
    text = f"<kml><Folder>{link}<Placemark>{LINE}</Placemark></Folder></kml>"
    assert noted(read(save(tmp_path, "a.kml", text)), "Did not follow 1 link")
    assert not mock.asked


@pytest.mark.parametrize(
    ("name", "driver"), [("a.kml", "KML"), ("a.kmz", "LIBKML"), ("a.gpx", "GPX")]
)
def test_what_gdal_writes(tmp_path, name, driver):
    assert_t_junction(read(write_layer(tmp_path / name, driver=driver)))


def test_tracks_and_routes():
    text = """<gpx version="1.0"><name>File</name>
      <trk><name>A</name><extensions><ogr:oneway>FT</ogr:oneway></extensions>
        <trkseg><trkpt lon="1" lat="2"><name>P</name></trkpt><trkpt lon="3" lat="4"/></trkseg>
        <trkseg/><trkseg><trkpt lon="5" lat="6"/><trkpt lon="7" lat="8"/></trkseg></trk>
      <rte><rtept lon="1" lat="2"><extensions><x:R><x:rpt lon="0" lat="0"/></x:R></extensions>
        </rtept><rtept lon="3" lat="4"/></rte></gpx>"""
    track, route = read_gpx(text.encode(), LINES).features
    assert track.properties == {"name": "A", "oneway": "FT"}
    assert listed(track) == [[[1, 2], [3, 4]], [[5, 6], [7, 8]]]
    assert listed(route) == [[[1, 2], [0, 0], [3, 4]]]
    with pytest.raises(InputError, match="lacks a valid lat or lon"):
        read_gpx(text.replace('"8"', '"8,5"').encode(), LINES)


def test_quantised_and_reversed_arcs(tmp_path):
    main = {"type": "LineString", "arcs": [0, -2], "properties": {"name": "Königstraße"}}
    side = {"type": "MultiLineString", "arcs": [[2]], "properties": {"name": "Side Street"}}
    roads = {"type": "GeometryCollection", "geometries": [main, {"type": None}, side]}
    document = {
        "type": "Topology",
        "transform": {"scale": [0.001, 0.0005], "translate": [10, 50]},
        "arcs": [[[0, 0], [1, 0]], [[2, 0], [-1, 0]], [[1, 0], [0, 2]]],
        "objects": {"roads": roads, "rivers": side},
    }
    with pytest.raises(LayerNeeded, match="roads, rivers"):
        read_json(tmp_path, document)
    assert_t_junction(read_json(tmp_path, document, layer="roads"))
    with pytest.raises(InputError, match="TopoJSON is damaged"):
        read_json(tmp_path, document | {"arcs": document["arcs"][:2]}, layer="roads")


@pytest.mark.parametrize(
    ("crs", "reference"),
    [
        ("EPSG:3857", {"wkid": 102100}),
        ("EPSG:25832", {"wkid": 102329, "latestWkid": 25832}),
        ("ESRI:102013", {"wkid": 102013}),
        ("EPSG:25832", {"wkt": pyproj.CRS(25832).to_wkt("WKT1_ESRI")}),
    ],
)
def test_esris_coordinate_systems(tmp_path, crs, reference):
    shapes = [{"paths": [[(*p, 300, None) for p in project(line, crs)]]} for line in (MAIN, SIDE)]
    assert_t_junction(read_json(tmp_path, esri(*shapes, spatialReference=reference, hasM=True)))
    placed = esri(*(shape | {"spatialReference": reference} for shape in shapes))
    assert_t_junction(read_json(tmp_path, {"layers": [{"featureSet": placed}]}))
    with pytest.raises(CrsNeeded):
        read_json(tmp_path, esri(*shapes))


@pytest.mark.parametrize(
    ("curve", "length"),
    [
        ({"c": [[0, 100], [60, 80]]}, 50 * math.pi),
        ({"c": [[0, 100], [-100, 0]]}, 150 * math.pi),
        ({"c": [[100, 0], [-100, 0]]}, 200 * math.pi),
        ({"c": [[300, 0], [200, 0]]}, 200),
        # The usual stand-in for a quarter circle.
        ({"b": [[0, 100], [100, 55.23], [55.23, 100]]}, 50 * math.pi),
    ],
)
def test_curves_have_their_length(tmp_path, curve, length):
    instance = read_json(tmp_path, esri({"curvePaths": [[[100, 0], curve]]}), crs="none")
    assert sum(street.cost for street in instance.streets) == pytest.approx(length, rel=0.001)


@pytest.mark.parametrize(
    ("document", "cause"),
    [
        ({"error": {"code": 499, "message": "Token Required"}}, "server's error.*Token Required"),
        (esri({"curvePaths": [[[0, 0], {"a": [[1, 1], [1, 0], 1, 1]}]]}), "returnTrueCurves"),
        (esri({"paths": [MAIN]}, transform={"scale": [1, 1]}), "quantization"),
        (esri({"paths": MAIN}), "Feature 1 is not valid"),
        ({"layers": [{"id": 0, "name": "Roads"}]}, "only describes a service"),
    ],
)
def test_esri_json_that_is_refused(tmp_path, document, cause):
    with pytest.raises(InputError, match=cause):
        read_json(tmp_path, document)


def test_coded_values_get_their_labels(tmp_path):
    fields = [{"name": "Zone", "domain": {"codedValues": [{"code": 7, "name": "Old Town"}]}}]
    records = [{"attributes": {"Zone": 7}, "geometry": {"paths": [MAIN]}}]
    (street,) = read_json(tmp_path, {"fields": fields, "features": records}).streets
    assert street.attributes == {"Zone": "7", "Zone_label": "Old Town"}
