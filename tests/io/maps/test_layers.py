import json

import pytest

from hgap.io import read
from hgap.io.maps import CrsNeeded
from hgap.model import InputError
from tests.maps import (
    MAIN,
    SIDE,
    T_NAMES,
    assert_t_junction,
    at,
    collection,
    feature,
    noted,
    project,
    save,
    t_junction,
)


@pytest.fixture
def load(tmp_path):
    return lambda text, **options: read(save(tmp_path, "streets.geojson", text), **options)


def in_crs(crs, member):
    lines = zip((MAIN, SIDE), T_NAMES[1:], strict=True)
    return collection(*(feature(project(line, crs), name=name) for line, name in lines), crs=member)


def with_column(header, values):
    lines = ([at(0, 20 * n), at(100, 20 * n)] for n in range(len(values)))
    return collection(
        *(feature(line, **{header: v}) for line, v in zip(lines, values, strict=True))
    )


@pytest.mark.parametrize("encoding", ["utf-8", "utf-8-sig", "utf-16", "utf-16-be", "cp1252"])
@pytest.mark.parametrize("name", ["streets.geojson", "streets.json", "STREETS.GEOJSON"])
def test_geojson_in_any_encoding(tmp_path, name, encoding):
    assert_t_junction(read(save(tmp_path, name, t_junction().encode(encoding))))


@pytest.mark.parametrize(
    ("crs", "member"),
    [
        (3857, {"type": "name", "properties": {"name": "urn:ogc:def:crs:EPSG::3857"}}),
        (25832, {"type": "EPSG", "properties": {"code": 25832}}),
        (4326, {"type": "name", "properties": {"name": "urn:ogc:def:crs:OGC:1.3:CRS84"}}),
        (4258, {"type": "name", "properties": {"name": "urn:ogc:def:crs:EPSG::4258"}}),
    ],
)
def test_a_named_coordinate_system_gives_ground_metres(load, crs, member):
    assert_t_junction(load(in_crs(crs, member)))


def test_projected_coordinates_with_no_system_ask_for_one(load):
    with pytest.raises(CrsNeeded, match="--crs"):
        load(in_crs(25832, None))
    assert_t_junction(load(in_crs(25832, None), crs="25832"))
    with pytest.raises(CrsNeeded, match="is not known"):
        load(in_crs(25832, None), crs="EPSG:999999")


def test_a_plain_drawing_keeps_its_own_unit(load):
    instance = load(collection(feature([(0, 0), (300, 400)])), crs="none")
    assert (instance.geographic, instance.streets[0].cost) == (False, 500)


def test_heights_and_parts_change_nothing(load):
    halves = [[(*MAIN[0], 310), (*MAIN[1], 350, 7)], [MAIN[1], (*MAIN[2], 390)]]
    side = feature(None, name=T_NAMES[2])
    side["geometry"] = {"type": "GeometryCollection", "geometries": [feature(SIDE)["geometry"]]}
    assert_t_junction(load(collection(feature(halves, "MultiLineString", name=T_NAMES[0]), side)))


def test_what_is_no_line_is_left_out_and_listed(load):
    instance = load(
        collection(feature(None), feature(MAIN), feature(MAIN[0], "Point"), feature([]))
    )
    assert [street.source for street in instance.streets] == ["feature 2"]
    assert noted(instance, "2 features with no geometry: no. 1, 4")
    assert noted(instance, "1 feature with points or areas: no. 3")


@pytest.mark.parametrize("document", [feature(MAIN), feature(MAIN)["geometry"]])
def test_a_single_line_is_a_network(load, document):
    assert [street.cost for street in load(json.dumps(document)).streets] == [143.39]


@pytest.mark.parametrize(
    ("header", "values"),
    [
        ("oneway", ["no", "yes", "-1", None]),
        ("ONE_WAY", [0, 1, -1, 0.0]),
        ("OneWay", ["B", "FT", "TF", " "]),
        ("oneway", ["B", "F", "T", "reversible"]),
        ("one_way", [False, True, "reverse", "<Null>"]),
        ("TRAVEL", ["B", "FT", "TF", "B"]),
    ],
)
def test_one_way_values(load, header, values):
    instance = load(with_column(header, values))
    assert [street.one_way for street in instance.streets] == [False, True, True, False]
    eastward = [
        instance.coordinates[s.tail][0] < instance.coordinates[s.head][0] for s in instance.streets
    ]
    assert eastward == [True, True, False, True]


def test_an_unknown_one_way_value_is_refused_unless_the_column_is_switched_off(load):
    text = with_column("oneway", ["no", "east"])
    with pytest.raises(InputError, match=r'feature 2.*"oneway" is "east"'):
        load(text)
    assert not any(street.one_way for street in load(text, columns={"one_way": ""}).streets)


def test_every_street_is_required_and_its_demand_is_its_length(load):
    streets = load(with_column("volume", [0, 9000])).streets
    assert all(s.required and s.demand == s.cost == pytest.approx(100, abs=0.02) for s in streets)
    assert [street.attributes for street in streets] == [{"volume": "0"}, {"volume": "9000"}]


@pytest.mark.parametrize(
    ("header", "values", "columns"),
    [
        ("required", ["yes", "no"], None),
        ("Demand", [3, None], None),
        ("plough", [1, 0], {"required": "plough"}),
    ],
)
def test_a_column_says_what_is_required(load, header, values, columns):
    instance = load(with_column(header, values), columns=columns)
    assert [street.required for street in instance.streets] == [True, False]


def test_a_missing_demand_is_reported(load):
    assert noted(load(with_column("demand", [3, "n/a"])), "No demand is given for feature 2")


def test_a_demand_is_shared_among_the_pieces_of_its_line(load):
    main = feature([at(0, 0), at(25, 0), at(100, 0)], demand=8)
    instance = load(collection(main, feature([at(25, 0), at(25, 50)], demand=1.5)))
    assert [street.demand for street in instance.streets] == pytest.approx([2, 6, 1.5], abs=0.002)


def test_a_length_column_is_used_only_when_asked_for(load):
    text = with_column("length_ft", [500])
    assert load(text).streets[0].cost == pytest.approx(100, abs=0.02)
    assert noted(load(text), 'The column "length_ft" was not used')
    assert load(text, columns={"cost": "length_ft"}).streets[0].cost == 152.4


@pytest.mark.parametrize(
    ("text", "message"),
    [
        (with_column("demand", [1, -2]), r"feature 2.*from 0"),
        (with_column("demand", ["1,200"]), "could mean"),
        (collection(feature(MAIN), feature([(10, 50), (10, None)])), "Feature 2 has a coordinate"),
        (collection(feature(MAIN), feature([10, 50])), "Feature 2 is not valid"),
        (collection(feature(MAIN[0], "Point")), "no lines"),
        (collection(), "no lines"),
        ('{"type": "Topology", "objects": {}}', "no layer of lines"),
        (t_junction()[:-30], "cut short"),
    ],
)
def test_refusals_name_the_cause(load, text, message):
    with pytest.raises(InputError, match=message):
        load(text)


def test_a_gap_in_an_export_of_openstreetmap_is_meant(tmp_path):
    tags = {"highway": "residential", "osm_id": 1}
    features = [
        {
            "type": "Feature",
            "properties": tags,
            "geometry": {"type": "LineString", "coordinates": c},
        }
        for c in ([at(0, 0), at(100, 0)], [at(50, 0.6), at(50, 90)])
    ]
    path = tmp_path / "export.geojson"
    path.write_text(json.dumps({"type": "FeatureCollection", "features": features}))
    assert (len(read(path).streets), len(read(path, tolerance=2).streets)) == (2, 3)
