"""One network in every format, however it is named, encoded and packed."""

import bz2
import gzip
import json
from contextlib import suppress

import pytest

from hgap import solve
from hgap.io import read
from hgap.io.attributes import lines
from hgap.io.maps import LayerNeeded, is_geo
from hgap.io.maps.formats import read_layer
from hgap.model import InputError, limits
from tests.io.damage import BOTH, outcomes
from tests.io.maps.test_damaged import EDITS, damaged, opens
from tests.maps import (
    MAIN,
    NODES,
    SIDE,
    T_OSM,
    assert_t_junction,
    collection,
    feature,
    noted,
    save,
    t_junction,
    write_layer,
    zipped,
)
from tests.support import CASES, DATA, needs_data

LINES = {"Königstraße": MAIN, "Side Street": SIDE}


def dumps(document):
    return json.dumps(document, ensure_ascii=False)


def each(template, point):
    return "".join(
        template.format(name, " ".join(point.format(*p) for p in line))
        for name, line in LINES.items()
    )


PLACEMARK = (
    "<Placemark><name>{}</name><LineString><coordinates>{}</coordinates></LineString></Placemark>"
)
TRACK = "<trk><name>{}</name><trkseg>{}</trkseg></trk>"
GEOMETRIES = [
    {"type": "LineString", "arcs": [n], "properties": {"name": name}}
    for n, name in enumerate(LINES)
]
WAYS = [
    {"type": "way", "id": n, "nodes": nodes, "tags": {"highway": "residential", "name": name}}
    for n, (name, nodes) in enumerate(zip(LINES, ([1, 2, 3], [2, 4]), strict=True), 1)
]
TEXTS = {
    "a.geojson": t_junction(),
    "a.kml": f"<kml><Document>{each(PLACEMARK, '{},{}')}</Document></kml>",
    "a.gpx": "<gpx>" + each(TRACK, '<trkpt lon="{}" lat="{}"/>') + "</gpx>",
    "a.osm": T_OSM,
    "a.topojson": dumps(
        {
            "arcs": [MAIN, SIDE],
            "objects": {"roads": {"type": "GeometryCollection", "geometries": GEOMETRIES}},
            "type": "Topology",
        }
    ),
    "esri.json": dumps(
        {
            "features": [
                {"attributes": {"name": name}, "geometry": {"paths": [line]}}
                for name, line in LINES.items()
            ],
            "spatialReference": {"wkid": 4326},
        }
    ),
    "overpass.json": dumps(
        {
            "elements": WAYS
            + [{"type": "node", "id": n, "lon": x, "lat": y} for n, (x, y) in NODES.items()]
        }
    ),
}


@pytest.mark.slow
@pytest.mark.parametrize(
    "name",
    [
        *(f"street.{suffix}" for suffix in ("kml", "kmz", "gpx", "gdb.zip", "topojson")),
        "esri.json",
        "overpass.json",
    ],
)
def test_a_street_is_driven_out_and_back(name):
    instance = read(CASES / "maps" / name, depots="@0,0")
    assert solve(instance, time_limit=1).plan.cost == pytest.approx(2 * 111.32, abs=0.1)


@pytest.mark.parametrize("file_name", TEXTS)
def test_content_tells_the_format_under_any_name(tmp_path, file_name):
    for name in (
        file_name,
        file_name.upper(),
        "b.json",
        "b.geojson",
        "b.xml",
        "b.txt",
        "b.kmz",
        "query",
    ):
        assert_t_junction(read(path := save(tmp_path, name, TEXTS[file_name])))
        assert is_geo(path)


@pytest.mark.parametrize("file_name", TEXTS)
@pytest.mark.parametrize("encoding", ["utf-8-sig", "utf-16", "utf-16-be", "cp1252"])
def test_any_encoding(tmp_path, file_name, encoding):
    assert_t_junction(read(save(tmp_path, "a.txt", f"\r\n{TEXTS[file_name]}".encode(encoding))))


@pytest.mark.parametrize("file_name", TEXTS)
def test_the_telling_part_may_come_late(tmp_path, file_name):
    text, filling = TEXTS[file_name].split("?>")[-1], "<gpx> " * 20_000
    late = f'{{"about": "{filling}", {text[1:]}' if text[0] == "{" else f"<!--{filling}-->{text}"
    assert_t_junction(read(save(tmp_path, "download", late)))


@pytest.mark.parametrize("file_name", TEXTS)
def test_any_packing(tmp_path, file_name):
    data = TEXTS[file_name].encode()
    two_streams = bz2.compress(data[:50]) + bz2.compress(data[50:])
    assert_t_junction(read(save(tmp_path, f"{file_name}.bz2", two_streams)))
    assert_t_junction(read(save(tmp_path, "a.gz", gzip.compress(data))))
    inner = zipped(tmp_path, {f"data/{file_name}": data, "readme.txt": "Hello"}).read_bytes()
    assert_t_junction(read(save(tmp_path, "a.zip.gz", gzip.compress(inner))))
    assert_t_junction(read(zipped(tmp_path, {"inner.kmz": inner})))
    assert_t_junction(read(zipped(tmp_path, {f"{file_name}.gz": gzip.compress(data)})))


def test_packing_is_limited(tmp_path, monkeypatch):
    data = T_OSM.encode()
    with pytest.raises(InputError, match=r"\.bz2 file is damaged"):
        read(save(tmp_path, "a.osm.bz2", bz2.compress(data)[:-9]))
    for _ in range(4):
        data = gzip.compress(data)
    with pytest.raises(InputError, match="packed more than 3 times"):
        read(save(tmp_path, "a.gz", data))
    monkeypatch.setattr(limits, "UNPACKED_BYTES", 100)
    with pytest.raises(InputError, match="unpacks to more"):
        read(save(tmp_path, "a.osm.bz2", bz2.compress(T_OSM.encode())))


@pytest.mark.parametrize("file_name", [name for name in TEXTS if name != "a.osm"])
def test_too_many_features_are_refused_before_the_parse(tmp_path, monkeypatch, file_name):
    monkeypatch.setattr(limits, "STREETS", 1)
    with pytest.raises(InputError, match="the limit is 1"):
        read(save(tmp_path, file_name, TEXTS[file_name][:-1]))


@pytest.mark.parametrize("file_name", ["a.kml", "a.gpx", "a.topojson", "esri.json"])
def test_too_many_points_are_refused(tmp_path, monkeypatch, file_name):
    monkeypatch.setattr(lines, "MOST_VERTICES", 4)
    with pytest.raises(InputError, match="5 points or more"):
        read(save(tmp_path, file_name, TEXTS[file_name]))


@pytest.mark.parametrize("file_name", TEXTS)
def test_a_file_that_is_cut_short_is_refused(tmp_path, file_name):
    with pytest.raises(InputError, match="damaged"):
        read(save(tmp_path, file_name, TEXTS[file_name][:-3]))


@pytest.mark.parametrize("file_name", ["a.kml", "a.gpx", "a.topojson", "esri.json"])
def test_damage_gives_a_network_or_a_refusal(tmp_path, file_name):
    def attempt(edits):
        path = save(tmp_path, file_name, damaged(TEXTS[file_name].encode(), edits))
        with suppress(InputError):
            assert read_layer(path, "points").features
        return opens(path)

    assert attempt([])
    assert outcomes(attempt, EDITS) == BOTH


@pytest.mark.parametrize("root", ["kml", "gpx"])
def test_entities_are_refused(tmp_path, mock, root):
    text = f'<!DOCTYPE x [<!ENTITY e SYSTEM "{mock.url}/e">]><{root}>&e;</{root}>'
    with pytest.raises(InputError, match="entities"):
        read(save(tmp_path, "a.xml", text))
    assert not mock.asked


@pytest.mark.parametrize("encoding", ["Shift_JIS", "GBK", "EUC-KR"])
def test_a_declared_east_asian_encoding(tmp_path, encoding):
    text = f'<?xml version="1.0" encoding="{encoding}"?>' + TEXTS["a.kml"].replace(
        "Königstraße", "中山"
    )
    assert read(save(tmp_path, "a.kml", text.encode(encoding))).streets[0].name == "中山"


def test_json_below_a_comment_is_no_table(tmp_path):
    with pytest.raises(InputError, match="JSON is damaged or cut short at line 1"):
        read(save(tmp_path, "a.json", "// Streets\n" + TEXTS["esri.json"]))


def test_other_xml_is_named(tmp_path):
    with pytest.raises(InputError, match="begins with <FeatureCollection>"):
        read(save(tmp_path, "a.xml", '<wfs:FeatureCollection a="1"></wfs:FeatureCollection>'))


def test_a_layer_may_have_the_name_of_its_file(tmp_path):
    write_layer(tmp_path / "a.gpkg", layer="rivers")
    path = zipped(
        tmp_path, {"roads.gpkg": write_layer(tmp_path / "a.gpkg", layer="roads").read_bytes()}
    )
    with pytest.raises(LayerNeeded):
        read(path)
    assert noted(read(path, layer="roads"), "Read the layer roads")


def test_nested_tags_are_attributes(tmp_path):
    given = {"type": "way", "id": 1, "tags": {"amenity": "waste_basket"}, "meta": {}}
    record = feature([10, 50], "Point", **given) | {"id": "way/1"}
    (found,) = read_layer(save(tmp_path, "a.json", collection(record)), "points").features
    assert found.properties == {"id": "1", "amenity": "waste_basket", "@id": "way/1"}


@pytest.mark.slow
@needs_data
def test_a_whole_city_in_topojson():
    instance = read(DATA / "streets" / "philadelphia.topojson")
    assert sum(street.cost for street in instance.streets) == pytest.approx(4_572_000, rel=0.002)
    assert noted(instance, "2 lines with no length")
