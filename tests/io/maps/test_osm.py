import gzip

import pytest

from hgap.io import read
from hgap.model import InputError
from tests.maps import NODES, T_OSM, assert_t_junction, noted, osm_xml, save, to_pbf


@pytest.fixture(params=["xml", "pbf"])
def load(request, tmp_path):
    if request.param == "pbf":
        return lambda xml: read(to_pbf(tmp_path, xml))
    return lambda xml: read(save(tmp_path, "map.osm", xml))


def test_ways_meet_at_shared_nodes(load):
    instance = load(T_OSM)
    assert_t_junction(instance)
    assert instance.coordinates == {str(node): point for node, point in NODES.items()}
    assert "OpenStreetMap contributors" in instance.credit
    assert instance.streets[0].attributes == {"highway": "residential"}


@pytest.mark.parametrize(
    ("name", "content"),
    [
        ("map.osm.gz", gzip.compress(T_OSM.encode())),
        ("map.osm.gz", T_OSM),
        ("map", T_OSM),
        ("map.xml", T_OSM.encode("utf-8-sig")),
        ("map.osm", T_OSM.replace("UTF-8", "UTF-16").encode("utf-16")),
        ("map.osm", T_OSM.encode("utf-16")),
        ("map.osm", T_OSM.encode("cp1252")),
        ("map.osm", "\r\n" + T_OSM),
        ("map.osm", T_OSM.replace("UTF-8", "ISO-8859-1").encode("latin-1")),
        ("edited.osm", T_OSM.replace('id="', 'id="-').replace('ref="', 'ref="-')),
    ],
    ids=range(10),
)
def test_xml_as_it_is_saved(tmp_path, name, content):
    assert_t_junction(read(save(tmp_path, name, content)))


def side_by_side(tags):
    """Ways from node 1 to node 2, each by a node of its own."""
    nodes = NODES | {n: (10.0005, 50 + n / 1e5) for n in range(10, 10 + len(tags))}
    return osm_xml(*(([1, n, 2], way_tags) for n, way_tags in enumerate(tags, 10)), nodes=nodes)


def test_only_streets_open_to_vehicles_are_kept(load):
    kept = [
        {"highway": "primary_link"},
        {"highway": "service"},
        {"access": "destination"},
        {"access": "no", "motor_vehicle": "yes"},
    ]
    dropped = [
        {"highway": "footway"},
        {"highway": "construction"},
        {"highway": "service", "service": "driveway"},
        {"access": "private"},
        {"access": "yes", "motorcar": "no"},
        {"vehicle": "agricultural;forestry"},
        {"area": "yes"},
    ]
    instance = load(side_by_side(kept + dropped))
    assert [street.source for street in instance.streets] == ["way 1", "way 2", "way 3", "way 4"]
    assert noted(instance, "Left out 7 ways")


def test_one_way_rules(load):
    rules = [
        ({}, "1-2"),
        ({"oneway": "yes"}, "1>2"),
        ({"oneway": "-1"}, "2>1"),
        ({"oneway": "alternating"}, "1-2"),
        ({"oneway": "yes", "oneway:bicycle": "no"}, "1>2"),
        ({"junction": "roundabout"}, "1>2"),
        ({"highway": "motorway"}, "1>2"),
        ({"highway": "motorway", "oneway": "no"}, "1-2"),
    ]
    streets = load(side_by_side([tags for tags, _ in rules])).streets
    assert [f"{s.tail}{'->'[s.one_way]}{s.head}" for s in streets] == [way for _, way in rules]


def test_a_path_that_crosses_makes_no_junction(load):
    (street,) = load(osm_xml(([1, 2, 3], {}), ([2, 4], {"highway": "path"}))).streets
    assert street.shape == (NODES[2],)


def test_a_clipped_way_is_not_bridged(load):
    instance = load(osm_xml(([1, 2, 98, 3, 4, 99], {})))
    assert [(street.tail, street.head) for street in instance.streets] == [("1", "2"), ("3", "4")]
    assert noted(instance, "edge of the extract cuts 1 way.")


def test_a_way_that_an_editor_deleted_is_gone(tmp_path):
    xml = T_OSM.replace('<way id="2"', '<way id="2" action="delete"')
    assert [s.source for s in read(save(tmp_path, "map.osm", xml)).streets] == ["way 1"]


@pytest.mark.parametrize(
    ("name", "content", "message"),
    [
        ("map.osm", osm_xml(([1, 2], {"highway": "steps"})), "no road that a vehicle may drive"),
        ("map.osm", T_OSM.replace('lat="50.001"', 'lat="500"'), r"<node> element \(id 4\)"),
        ("map.osm", T_OSM[:-20], "damaged"),
        ("map.osm", "<html></html>", "no OpenStreetMap file"),
        ("map.osm.gz", gzip.compress(T_OSM.encode())[:-20], "damaged"),
        ("map.osm.pbf", b"\0\0\0\x0d" + bytes(range(40)), "damaged"),
    ],
    ids=range(6),
)
def test_refusals_name_the_cause(tmp_path, name, content, message):
    with pytest.raises(InputError, match=message):
        read(save(tmp_path, name, content))
