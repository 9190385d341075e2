"""The kinds of files that editors, servers and converters write."""

import json
from xml.etree import ElementTree

import pytest

from hgap.io import read
from hgap.io.attributes.extracts import extract_to_instance
from hgap.io.maps.osm_json import read_overpass
from hgap.io.maps.osm_pbf import read_pbf
from hgap.io.maps.osm_xml import read_xml
from hgap.io.options import AS_IT_IS
from hgap.model import InputError, limits
from tests.maps import T_OSM, assert_t_junction, noted, osm_xml, save, to_pbf
from tests.support import ROOT

CASES = ROOT / "tests" / "cases" / "maps"
ROAD = {"highway": "residential"}


def node(number, lon=None, **fields):
    lon = number / 1000 if lon is None else lon
    return {"type": "node", "id": number, "lon": lon, "lat": 0, **fields}


def way(number, nodes, tags=ROAD, **fields):
    return {"type": "way", "id": number, "nodes": nodes, "tags": tags, **fields}


def relation(number, kind, **fields):
    members = [("way", 7, "from"), ("node", 2, "via"), ("way", 8, "to")]
    members = [dict(zip(("type", "ref", "role"), member, strict=True)) for member in members]
    return {"type": "relation", "id": number, "members": members, "tags": {"type": kind}, **fields}


def gone(kind, number, version):
    return {"type": kind, "id": number, "version": version, "visible": False}


def as_xml(elements):
    def add(parent, name, fields):
        texts = {k: v if isinstance(v, str) else json.dumps(v) for k, v in fields.items()}
        return ElementTree.SubElement(parent, name, texts)

    root = ElementTree.Element("osm", version="0.6")
    for element in elements:
        plain = {k: element[k] for k in ("id", "lon", "lat", "version", "visible") if k in element}
        parent = add(root, element["type"], plain)
        refs, places = element.get("nodes", []), element.get("geometry", [])
        for index in range(max(len(refs), len(places))):
            ref = {"ref": refs[index]} if refs else {}
            add(parent, "nd", ref | ((places and places[index]) or {}))
        for member in element.get("members", []):
            add(parent, "member", member)
        for key, value in element.get("tags", {}).items():
            add(parent, "tag", {"k": key, "v": value})
    return ElementTree.tostring(root, "unicode")


@pytest.fixture(params=["json", "xml", "pbf"])
def extract_of(request, tmp_path):
    def extract(*elements, history=False):
        if request.param == "json":
            return read_overpass({"elements": list(elements)})
        if request.param == "xml":
            return read_xml(as_xml(elements).encode())
        options = ",history=true" if history else ""
        return read_pbf(to_pbf(tmp_path, as_xml(elements), options).read_bytes())

    return extract


from_overpass = pytest.mark.parametrize("extract_of", ["json", "xml"], indirect=True)


def test_overpass_json():
    extract = read_overpass(json.loads((CASES / "overpass.json").read_bytes()))
    (street,) = extract_to_instance(extract, AS_IT_IS).streets
    assert street.cost == pytest.approx(111.32, abs=0.01)


def test_an_editors_file_as_pbf():
    streets = read(CASES / "josm.osm.pbf").streets
    assert {(s.tail, s.head) for s in streets} == {("2", "-2"), ("1", "2"), ("2", "3")}
    assert set(map(repr, streets)) == set(map(repr, read(CASES / "josm.osm").streets))


def test_ways_that_carry_their_own_locations():
    (street,) = read(CASES / "located.osm.pbf").streets
    assert street.cost == pytest.approx(143, abs=1)


@pytest.mark.parametrize("options", [None, "", ",history=true"])
def test_a_history_file(tmp_path, options):
    path = CASES / "history.osm"
    instance = read(path if options is None else to_pbf(tmp_path, path.read_text(), options))
    assert [street.name for street in instance.streets] == ["Kept"]
    assert noted(instance, "history file")


def test_a_query_that_timed_out():
    with pytest.raises(InputError, match=r"incomplete.*timed out.*26 seconds"):
        read(CASES / "cut-short.osm")


@pytest.mark.parametrize(
    "options", [",pbf_dense_nodes=false", ",pbf_compression=none", ",add_metadata=false"]
)
def test_variants_of_pbf(tmp_path, options):
    assert_t_junction(read(to_pbf(tmp_path, T_OSM, options)))


@pytest.mark.parametrize("step", [1, -1])
@pytest.mark.parametrize("third", [3, -3])
def test_highways_barriers_and_restrictions_in_any_order(extract_of, step, third):
    gate, path = {"barrier": "gate", "access": "no"}, {"highway": "footway", "lit": "yes"}
    elements = [node(1), node(2, tags=gate), node(third, 0.005, tags={"amenity": "bench"})]
    elements += [way(7, [1, 2]), way(8, [2, third], path), way(9, [1, 2], {"barrier": "wall"})]
    elements += [relation(1, "restriction"), relation(2, "restriction:hgv"), relation(3, "route")]
    extract = extract_of(*elements[::step])
    assert extract.nodes == {1: (0.001, 0), 2: (0.002, 0), third: (0.005, 0)}
    assert extract.ways == {7: (ROAD, [1, 2]), 8: (path, [2, third])}
    assert extract.barriers == {2: gate}
    members = [("way", 7, "from"), ("node", 2, "via"), ("way", 8, "to")]
    assert sorted(extract.restrictions) == [
        (1, {"type": "restriction"}, members),
        (2, {"type": "restriction:hgv"}, members),
    ]
    assert not extract.notes


@pytest.mark.parametrize("step", [1, -1])
def test_only_the_latest_version_counts(extract_of, step):
    elements = [
        *(node(1, version=1, tags={"barrier": "gate"}), node(1, 0.009, version=2)),
        *(node(2, version=1), gone("node", 2, 2), node(2, 0.008, version=3)),
        *(node(3, version=1), gone("node", 3, 2)),
        *(way(7, [1, 3], version=1), way(7, [1, 2, 3], version=10)),
        *(way(8, [1, 2], version=1), gone("way", 8, 2)),
        *(way(9, [1, 2], version=1), way(9, [1, 2], {}, version=2)),
        *(relation(1, "restriction", version=1), gone("relation", 1, 2)),
        *(relation(2, "restriction", version=1), relation(2, "route", version=2)),
    ]
    extract = extract_of(*elements[::step], history=True)
    assert extract.nodes == {1: (0.009, 0), 2: (0.008, 0)}
    assert extract.ways == {7: (ROAD, [1, 2, 3])}
    assert (extract.barriers, extract.restrictions) == ({}, [])
    assert "history file" in extract.notes[0]


def test_what_an_editor_deleted_is_gone():
    xml = as_xml(
        [
            node(1),
            node(2),
            node(3, tags={"barrier": "gate"}),
            way(7, [1, 2]),
            relation(3, "restriction"),
        ]
    )
    extract = read_xml(xml.replace('id="3"', 'id="3" action="delete"').encode())
    assert (list(extract.nodes), extract.barriers, extract.restrictions) == ([1, 2], {}, [])


@from_overpass
def test_out_geom_with_nodes_outside_the_box(extract_of):
    geometry = [None, {"lon": 1, "lat": 2}, {"lon": 3, "lat": 4}]
    extract = extract_of(way(7, [1, 2, 3], geometry=geometry), {"type": "count", "id": 0})
    assert (extract.nodes, extract.ways) == ({2: (1, 2), 3: (3, 4)}, {7: (ROAD, [1, 2, 3])})


@from_overpass
@pytest.mark.parametrize("step", [1, -1])
def test_repeats_with_and_without_tags_add_up(extract_of, step):
    tags = [{"type": "node", "id": 1, "tags": {"barrier": "gate"}}, way(7, [], version=4)]
    tags.append(relation(1, "restriction", members=[]))
    skeleton = [node(1), node(2), way(7, [1, 2], {}), relation(1, "", tags={})]
    extract = extract_of(*(tags + skeleton)[::step])
    assert (extract.ways, extract.barriers) == ({7: (ROAD, [1, 2])}, {1: {"barrier": "gate"}})
    assert len(extract.restrictions[0].members) == 3
    assert not extract.notes


@from_overpass
@pytest.mark.parametrize(
    ("elements", "message"),
    [
        ([node(1), node(2), way(7, [1, 2], {})], "no tags"),
        ([way(7, [])], "do not list their nodes"),
        ([way(7, [], geometry=[{"lon": 1, "lat": 2}] * 2)], "do not list their nodes"),
        ([way(7, [1, 2], center={"lon": 1, "lat": 2})], "not the positions"),
        ([node(1), {"type": "node", "id": 2}, way(7, [1, 2])], "Node 2 of way 7 has no position"),
    ],
    ids=["skel", "tags", "tags geom", "center", "ids"],
)
def test_output_that_lacks_a_part_names_the_right_query(extract_of, elements, message):
    with pytest.raises(InputError, match=f"{message}.*out geom"):
        extract_of(*elements)


@pytest.mark.parametrize(
    ("document", "message"),
    [
        ({"remark": "runtime error: Query timed out"}, "because the query timed out"),
        ({"remark": "runtime error: Query run out of memory"}, "ran out of memory"),
        ({"elements": [node(1), {"error": "Lost the database"}]}, "Lost the database"),
        ({"elements": [node(1), node(2, 500)]}, "Element 2"),
        ({"elements": [way(7, "12")]}, "Element 1"),
        ({"elements": [way(7, [1, 2], geometry=[None])]}, "Element 1"),
        ({"elements": [None]}, "Element 1"),
    ],
)
def test_json_that_is_refused(document, message):
    with pytest.raises(InputError, match=message):
        read_overpass({"elements": []} | document)


def ending(text):
    return T_OSM.replace("</osm>", f"{text}</osm>")


PAGE = """<?xml version="1.0"?><!DOCTYPE html><html><head><title>OSM3S Response</title></head>
<body><p><strong style="color:#FF0000">Error</strong>: runtime error: rate_limited<br></body>"""


@pytest.mark.parametrize(
    ("name", "content", "message"),
    [
        ("a.osm", ending("<remark>runtime error: Query run out of memory</remark>"), "of memory"),
        ("a.osm", ending("<error>Lost the database</error>"), "incomplete.*Lost the database"),
        ("a.osm", T_OSM.removesuffix("</osm>"), "cut short"),
        ("a.osm", '<osmChange version="0.6"><create/></osmChange>', "changes.*apply-changes"),
        ("a.osm", '<osm><action type="create"><node id="1"/></action></osm>', "lists changes"),
        ("a.osm", PAGE, r"web page \(runtime error: rate_limited\)"),
        ("a.osm.pbf", "<!doctype html><title>404 Not Found</title>", r"web page \(404 Not Found"),
        ("a.osm.pbf", (CASES / "josm.osm.pbf").read_bytes()[:-9], "cut short"),
    ],
    ids=range(8),
)
def test_files_that_are_refused(tmp_path, name, content, message):
    with pytest.raises(InputError, match=message):
        read(save(tmp_path, name, content))


def test_a_harmless_remark_is_no_failure(tmp_path):
    remark = "<remark>runtime remark: Timeout is 180 and maxsize is 536870912.</remark>"
    assert_t_junction(read(save(tmp_path, "a.osm", ending(remark))))


@pytest.mark.parametrize("binary", [False, True])
def test_footways_have_a_limit_of_their_own(tmp_path, monkeypatch, binary):
    def load(roads, paths):
        xml = osm_xml(
            *[([1, 2], {}), ([2, 4], {})] * (roads // 2),
            *[([2, 3], {"highway": "footway"})] * paths,
        )
        return read(to_pbf(tmp_path, xml) if binary else save(tmp_path, "a.osm", xml))

    monkeypatch.setattr(limits, "STREETS", 2)
    assert len(load(2, 8).streets) == 2
    with pytest.raises(InputError, match="11 roads and paths or more"):
        load(2, 20)
    with pytest.raises(InputError, match="3 streets or more"):
        load(10, 0)
