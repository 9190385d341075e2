"""What `--allow` admits, in a block of 300 m by 400 m with a way of 500 m across it."""

import networkx as nx
import pytest

import hgap
from hgap.io import read, write
from hgap.model import InputError, InvalidPlanError
from hgap.model.plan import drive
from hgap.model.route import Move
from tests.io.attributes import networks
from tests.io.attributes.networks import WITH_COLUMNS, in_a_row, point
from tests.maps import noted, osm_xml, save

NODES = {
    1: point(0, 0),
    2: point(300, 0),
    3: point(300, 400),
    4: point(0, 400),
    5: point(150, 200),
    6: point(-100, 0),
    7: point(-300, 0),
}
BLOCK = [([1, 2], {}), ([2, 3], {}), ([3, 4], {}), ([4, 1], {})]
WALK = [1, 5, 3], {"highway": "pedestrian", "name": "Market Walk"}
EVERYTHING = "pedestrian,removable-bollards,private,service"


def town(folder, *ways, barrier=None):
    """The barrier stands at node 6, west of the block."""
    text = osm_xml(*BLOCK, *ways, nodes=NODES)
    tags = "".join(f'<tag k="{key}" v="{value}"/>' for key, value in (barrier or {}).items())
    start = '<node id="6" lon="{}" lat="{}"'.format(*NODES[6])
    return save(folder, "town.osm", text.replace(f"{start}/>", f"{start}>{tags}</node>"))


def bins(folder, *places):
    rows = "".join("{},{}\n".format(*point(*place)) for place in places)
    return save(folder, "bins.csv", f"lon,lat\n{rows}")


def served(instance):
    return [street.name for street in instance.streets if street.required and street.name]


@pytest.mark.parametrize(
    ("tags", "words"),
    [
        ({"highway": "pedestrian"}, "pedestrian"),
        ({"highway": "pedestrian", "motor_vehicle": "no"}, "pedestrian"),
        ({"highway": "pedestrian", "access": "private"}, "pedestrian,private"),
        ({"highway": "residential", "access": "private"}, "private"),
        ({"highway": "service", "service": "parking_aisle"}, "service"),
        ({"highway": "service", "service": "driveway", "access": "private"}, "private,service"),
        ({"highway": "pedestrian", "area": "yes"}, None),
        ({"highway": "pedestrian", "access": "no"}, None),
        ({"highway": "footway"}, None),
        ({"highway": "track", "access": "private"}, None),
        ({"highway": "residential", "access": "no"}, None),
        ({"highway": "service", "service": "emergency_access"}, None),
    ],
)
def test_a_way_needs_each_of_its_words(tmp_path, tags, words):
    path = town(tmp_path, ([1, 5, 3], tags))
    assert len(read(path, allow=words or EVERYTHING).streets) == (5 if words else 4)
    for word in words.split(",") if words else ():
        instance = read(path, allow=EVERYTHING.replace(word, ""))
        assert len(instance.streets) == 4
        assert noted(instance, "may be let into some (--allow ")


@pytest.mark.parametrize("as_file", [*WITH_COLUMNS, networks.osm, networks.pbf])
def test_an_allowed_street_is_no_work_and_only_for_access_in_every_format(tmp_path, as_file):
    rows = [{"highway": "pedestrian", "oneway": "-1", "access": "yes"}, {"highway": "residential"}]
    instance = read(as_file(tmp_path, in_a_row(rows)), allow=["Pedestrian"])
    road, walk = instance.streets
    assert (road.required, walk.required, walk.one_way) == (True, False, True)
    depot = hgap.Instance(instance.streets, (road.tail,))
    assert [profile.for_access for profile in depot.profiles.values()] == [{2}]
    assert noted(instance, "Allowed 1 way that a car may not use (--allow pedestrian)")


def test_an_osmnx_graph():
    graph = nx.MultiDiGraph()
    for tail, head, highway in ((1, 2, "residential"), (2, 3, "pedestrian")):
        graph.add_edge(tail, head, highway=highway, length=9, oneway=False, reversed=False)
        graph.add_edge(head, tail, highway=highway, length=9, oneway=False, reversed=True)
    assert len(read(graph).streets) == 1
    streets = read(graph, allow="pedestrian").streets
    assert [(s.required, s.one_way) for s in streets] == [(True, False), (False, False)]


def test_a_pedestrian_street_is_no_short_cut(tmp_path):
    instance = read(town(tmp_path, WALK), depots=1, allow="pedestrian")
    round_the_block = [Move("serve", street, True) for street in range(4)]
    across_and_back = [Move("deadhead", 4, True), Move("deadhead", 4, False)]
    hgap.check(hgap.Plan(instance, (drive(instance, "1", round_the_block),)))
    with pytest.raises(InvalidPlanError, match="may not cut through Market Walk"):
        hgap.check(hgap.Plan(instance, (drive(instance, "1", across_and_back + round_the_block),)))


def test_it_is_served_only_where_it_is_asked_for(tmp_path):
    path = town(tmp_path, WALK, ([1, 6], {"name": "Mill Lane"}))
    for asked, names in [
        ({"serve": "name!=Mill Lane"}, []),
        ({"serve": "highway=residential,pedestrian"}, ["Mill Lane", "Market Walk"]),
        ({"stops": bins(tmp_path, (150, 205))}, ["Market Walk"]),
        ({"list": save(tmp_path, "list.csv", "street\nMarket Walk\n")}, ["Market Walk"]),
    ]:
        assert served(read(path, allow="pedestrian", **asked)) == names


@pytest.mark.filterwarnings("ignore:A .csv file does not hold")
@pytest.mark.parametrize("name", ["saved.json", "streets.csv"])
def test_it_survives_in_a_project_and_an_export(tmp_path, name):
    drive_way = [1, 6], {"highway": "service", "service": "driveway", "access": "private"}
    write(read(town(tmp_path, WALK, drive_way), depots=1, allow=EVERYTHING), tmp_path / name)
    instance = read(tmp_path / name, depots=1)
    assert [street.required for street in instance.streets] == [True] * 4 + [False] * 2
    assert [profile.for_access for profile in instance.profiles.values()] == [{8, 9, 10, 11}]


@pytest.mark.parametrize(
    ("barrier", "word"),
    [
        ({"barrier": "bollard", "bollard": "rising", "motor_vehicle": "no"}, "removable-bollards"),
        ({"barrier": "gate", "access": "private"}, "private"),
        ({"barrier": "bollard"}, None),
        ({"barrier": "gate"}, None),
        ({"barrier": "gate", "access": "private", "locked": "yes"}, None),
    ],
)
def test_barriers(tmp_path, barrier, word):
    path = town(tmp_path, ([1, 6, 7], {}), barrier=barrier)
    assert read(path, depots=1).unreachable == (5,)
    assert read(path, depots=1, allow=word or EVERYTHING).unreachable == (() if word else (5,))
    for behind in (read(path, depots=7), read(path, depots=1, stops=bins(tmp_path, (-250, 5)))):
        assert noted(behind, f"node 6, allow that (--allow {word} on") == bool(word)
    assert not noted(read(path, depots=1), "allow that")


def test_a_private_road_comes_with_its_gate(tmp_path):
    path = town(tmp_path, ([1, 6, 7], {"access": "private"}), barrier={"barrier": "gate"})
    assert read(path, allow="private").barriers == ()


def test_a_note_names_the_flag_for_work_or_a_depot_by_a_way_that_was_left_out(tmp_path):
    path, hint = town(tmp_path, WALK), "Market Walk (way 5), allow that (--allow pedestrian on"
    assert noted(read(path, stops=bins(tmp_path, (60, 85), (100, 5))), hint)
    assert noted(read(path, depots="@{1},{0}".format(*NODES[5])), hint)
    assert not noted(read(path, stops=bins(tmp_path, (10, 12), (250, 60))), hint)


def test_where_it_changes_nothing_a_note_says_so(tmp_path):
    write(read(town(tmp_path, WALK)), tmp_path / "saved.json")
    table = save(tmp_path, "a.csv", "from,to,cost\nA,B,1\n")
    for path in (tmp_path / "saved.json", table):
        assert noted(read(path, allow="pedestrian"), "changes nothing")


def test_an_unknown_word_is_refused(tmp_path):
    with pytest.raises(InputError, match=r'"bollards" is nothing .* removable-bollards, private'):
        read(town(tmp_path), allow="pedestrian,bollards")
