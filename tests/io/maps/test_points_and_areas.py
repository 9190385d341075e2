"""Layers of stops and of districts, in every layer format."""

import json

import pytest
import shapely

from hgap.io.maps.formats import read_layer
from hgap.model import InputError
from tests.maps import (
    collection,
    feature,
    named,
    save,
    shapefile_parts,
    t_junction,
    write_layer,
    zipped,
)

OUTLINE = [(10, 50), (10, 54), (14, 54), (14, 50), (10, 50)]
HOLE = [(11, 51), (12, 51), (12, 52), (11, 52), (11, 51)]
WARD = {"shapes": [shapely.Polygon(OUTLINE, [HOLE])], "names": ["Ward"]}
BINS = {"shapes": [shapely.Point(10, 50), shapely.Point(11, 51)], "names": ["A", "B"]}
NAMES = ["a.geojson", "a.shp", "a.gpkg", "a.kml", "a.gdb"]


def sizes(layer):
    return [shapely.Polygon(rings[0], rings[1:]).area for f in layer.features for rings in f.areas]


@pytest.mark.parametrize("name", NAMES)
def test_an_area_keeps_its_hole(tmp_path, name):
    assert sizes(read_layer(write_layer(tmp_path / name, **WARD), "areas")) == [16 - 1]


@pytest.mark.parametrize("name", NAMES)
def test_points_keep_their_attributes(tmp_path, name):
    layer = read_layer(write_layer(tmp_path / name, **BINS), "points")
    assert [point.tolist() for f in layer.features for point in f.points] == [[10, 50], [11, 51]]
    assert "B" in layer.features[1].properties.values()


def test_points_and_areas_in_other_json_and_gpx(tmp_path):
    island = [(11.2, 51.2), (11.2, 51.7), (11.7, 51.7), (11.7, 51.2), (11.2, 51.2)]
    shapes = [{"rings": [HOLE, island, OUTLINE]}, {"x": 10, "y": 50}, {"x": "NaN", "y": 0}]
    esri = {"features": [{"attributes": {}, "geometry": shape} for shape in shapes]}
    shapes = [{"type": "Polygon", "arcs": [[0], [1]]}, {"type": "Point", "coordinates": [10, 50]}]
    topology = {"type": "Topology", "objects": dict(enumerate(shapes)), "arcs": [OUTLINE, HOLE]}
    for document, expected in (esri, [15, 0.25]), (topology, [15]):
        path = save(tmp_path, "a.json", json.dumps(document))
        assert sizes(read_layer(path, "areas")) == pytest.approx(expected)
        assert [f.points[0].tolist() for f in read_layer(path, "points").features] == [[10, 50]]
    path = save(tmp_path, "a.gpx", '<gpx><wpt lat="50" lon="10"><name>Bin</name></wpt></gpx>')
    (stop,) = read_layer(path, "points").features
    assert (stop.points[0].tolist(), stop.properties) == ([10, 50], {"name": "Bin"})


def test_the_layer_of_the_kind_is_picked(tmp_path):
    write_layer(tmp_path / "town.gpkg", layer="bins", **BINS)
    package = write_layer(tmp_path / "town.gpkg", layer="wards", **WARD)
    files = named("bins", shapefile_parts(tmp_path, **BINS))
    for path in package, zipped(tmp_path, files | named("a", shapefile_parts(tmp_path, **WARD))):
        assert sizes(read_layer(path, "areas")) == [15]
        assert len(read_layer(path, "points").features) == 2


def test_a_mixed_layer_gives_only_the_kind(tmp_path):
    text = collection(feature([[1, 2], [3, 4]], "MultiPoint"), feature([[OUTLINE]], "MultiPolygon"))
    layer = read_layer(save(tmp_path, "a.json", text), "areas", "EPSG:3857")
    assert ([f.number for f in layer.features], sizes(layer), layer.crs) == ([2], [16], "EPSG:3857")


def test_no_layer_or_several_are_refused(tmp_path):
    with pytest.raises(InputError, match="no layer of areas"):
        read_layer(save(tmp_path, "a.geojson", t_junction()), "areas")
    with pytest.raises(InputError, match="no GIS layer"):
        read_layer(save(tmp_path, "a.csv", "x,y\n1,2\n"), "points")
    write_layer(tmp_path / "town.gpkg", layer="wards", **WARD)
    with pytest.raises(InputError, match=r"several layers of areas: wards.*parks"):
        read_layer(write_layer(tmp_path / "town.gpkg", layer="parks", **WARD), "areas")
