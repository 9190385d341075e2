import re
import socket

import pytest
import shapely

from hgap.io.maps import fetch_box, fetch_place
from hgap.io.maps.overpass import fetch_extract
from hgap.io.options import ReadOptions
from hgap.model import InputError
from tests.maps import NODES, assert_t_junction, noted
from tests.servers import BOX, T_ANSWER, match, overpass


def test_a_place_by_its_name(servers, monkeypatch, tmp_path):
    monkeypatch.chdir(tmp_path)
    resolver = socket.getaddrinfo
    instance = fetch_place(" Testville ")
    assert_t_junction(instance)
    assert instance.name == "Testville"
    assert "OpenStreetMap" in instance.credit
    assert servers.asked == ["/search", "/interpreter"]
    assert servers.requests[0].fields["q"] == "Testville"
    assert socket.getaddrinfo is resolver
    assert not list(tmp_path.iterdir())


def test_the_first_note_names_the_match_and_the_others(servers):
    far = shapely.box(0, 0, 0.01, 0.01)
    servers.replies["/search"] = [
        match(far, display_name="Springfield, Ohio", importance=0.5),
        match(shapely.Point(0, 0), display_name="Springfield, Fife", importance=0.7),
        match(display_name="Springfield, Illinois", importance=0.6),
    ]
    servers.replies["/interpreter"] = T_ANSWER | {"osm3s": {"timestamp_osm_base": "2024-05-01"}}
    instance = fetch_place("Springfield")
    assert instance.notes[0].startswith("Fetched the streets of Springfield, Illinois.")
    assert instance.notes[0].endswith("matches Springfield, Fife; Springfield, Ohio.")
    assert noted(instance, "2024-05-01")


def test_a_box_keeps_one_way_rules(servers):
    ways = ([1, 2], {"oneway": "-1"}), ([2, 3, 4, 2], {"junction": "roundabout"})
    servers.replies["/interpreter"] = overpass(*ways)
    against, circle = fetch_box(*BOX).streets
    assert (against.tail, against.head, against.one_way) == ("2", "1", True)
    assert (circle.shape, circle.one_way) == ((NODES[3], NODES[4]), True)
    assert servers.asked == ["/interpreter"]


def test_a_street_that_leaves_the_boundary_keeps_its_next_node(servers):
    nodes = {n: (10 + n / 1000, 50) for n in range(1, 10)}
    ways = ([1, 2, 3, 4, 5, 6, 7], {}), ([7, 8, 9], {})
    servers.replies["/interpreter"] = overpass(*ways, nodes=nodes)
    # The hole holds nodes 4 to 6, and 8 and 9 lie beyond the edge.
    area = shapely.box(10, 49.9, 10.0075, 50.1) - shapely.box(10.0035, 49.99, 10.0065, 50.01)
    servers.replies["/search"] = [match(area)]
    streets = fetch_place("Testville").streets
    assert [(s.tail, s.head) for s in streets] == [("1", "4"), ("6", "7"), ("7", "8")]


def test_one_query_covers_a_large_ragged_place_and_its_island(servers):
    town = shapely.Point(10, 50).buffer(0.25, quad_segs=2000) - shapely.box(10.1, 50, 11, 51)
    area = town | shapely.box(12, 50, 12.01, 50.01)
    servers.replies["/search"] = [match(area)]
    fetch_place("Testville")
    assert servers.asked == ["/search", "/interpreter"]
    outlines = []
    for text in re.findall(r'poly:"(.*?)"', servers.requests[1].fields["data"]):
        numbers = list(map(float, text.split()))
        outlines.append(shapely.Polygon(zip(numbers[1::2], numbers[::2], strict=True)))
    cover = shapely.union_all(outlines)
    assert cover.contains(area)
    assert cover.area < 1.1 * area.area
    assert shapely.get_num_coordinates(cover) < 310


def test_paths_are_asked_for_only_on_foot(servers):
    fetch_box(*BOX)
    fetch_box(*BOX, ReadOptions(on_foot=True))
    driving, walking = (request.fields["data"] for request in servers.requests)
    left_out = re.search(r'"highway"!~"(.*?)"', driving)[1]
    kinds = ("footway", "steps", "pedestrian", "track", "residential")
    assert [kind for kind in kinds if re.search(left_out, kind)] == ["footway", "steps"]
    assert "!~" not in walking
    assert 'way["highway"](49.998000,9.998000,50.003000,10.004000)' in walking


def test_barriers_and_restrictions_come_with_the_streets(servers):
    gate = {"type": "node", "id": 2, "lon": 10.001, "lat": 50, "tags": {"barrier": "gate"}}
    members = [{"type": "way", "ref": 1, "role": "from"}]
    ban = {"type": "relation", "id": 5, "members": members, "tags": {"type": "restriction"}}
    servers.replies["/interpreter"] = {"elements": [*T_ANSWER["elements"], gate, ban]}
    extract = fetch_extract(shapely.box(*BOX), on_foot=False)
    assert extract.barriers == {2: {"barrier": "gate"}}
    assert extract.restrictions == [(5, {"type": "restriction"}, [("way", 1, "from")])]
    assert re.search("barrier.*restriction", servers.requests[0].fields["data"])


@pytest.mark.parametrize(
    ("path", "reply", "message"),
    [
        ("/search", [], "no place with a boundary called Testville"),
        ("/search", [match(shapely.Point(1, 1), display_name="Inn")], "Inn only as a point"),
        ("/search", [match(shapely.box(0, 0, 1, 1), display_name="Shire")], "Shire covers 12,"),
        ("/search", {"error": "none"}, "no list of places"),
        ("/search", [{"geojson": {"type": "Polygon", "coordinates": [[1]]}}], "no list of places"),
        ("/interpreter", {"elements": []}, "no street in Testville"),
        ("/interpreter", [], "no map data"),
        ("/interpreter", T_ANSWER | {"remark": "runtime error: Query timed out"}, "timed out"),
    ],
)
def test_what_the_servers_cannot_give(servers, path, reply, message):
    servers.replies[path] = reply
    with pytest.raises(InputError, match=message):
        fetch_place("Testville")


@pytest.mark.parametrize(("box", "message"), [((11, 50, 10, 51), "west"), ((9, 49, 11, 51), "km²")])
def test_a_senseless_box_is_refused_before_any_request(servers, box, message):
    with pytest.raises(InputError, match=message):
        fetch_box(*box)
    assert not servers.asked


def test_a_fetched_answer_serves_whatever_is_allowed(servers):
    servers.replies["/interpreter"] = overpass(([1, 2, 3], {}), ([2, 4], {"highway": "pedestrian"}))
    assert len(fetch_box(*BOX).streets) == 1
    assert len(fetch_box(*BOX, options=ReadOptions(allow=("pedestrian",))).streets) == 3
    assert servers.asked == ["/interpreter"]
    assert "pedestrian" not in servers.requests[0].fields["data"]
