"""Turn restrictions and barriers. Nodes have one digit, so "123" is a way or a path."""

import json
import subprocess
import sys

import networkx as nx
import pytest

import hgap
from hgap.cli import main
from hgap.io.attributes.extracts import extract_to_instance
from hgap.io.maps import fetch_box
from hgap.io.maps.osm import Extract, Restriction
from hgap.io.options import ReadOptions
from tests.maps import noted
from tests.servers import BOX, overpass
from tests.support import CASES, DATA, needs_data, outside

POINTS = {n: (10 + n % 3 / 1000, 50 + n // 3 / 1000) for n in range(10)}
ONE_WAY = {"oneway": "yes"}
CROSS = {"15": {}, "52": {}, "35": {}, "54": {}}
LEFT = {"restriction": "no_left_turn"}


def town(ways, members="", tags=LEFT, barriers=None, on_foot=False):
    """A way's id is its nodes. `members` is "FROM VIA TO", each a list with commas."""
    ways = ways if isinstance(ways, dict) else {way: {} for way in ways.split()}
    tags = {"restriction": tags} if isinstance(tags, str) else tags
    listed = [
        ("node" if len(ref) == 1 else "way", int(ref), role)
        for role, refs in zip(("from", "via", "to"), members.split(), strict=False)
        for ref in refs.split(",")
    ]
    extract = Extract(
        POINTS,
        {
            int(w): ({"highway": "residential", **way_tags}, list(map(int, w)))
            for w, way_tags in ways.items()
        },
        barriers or {},
        [Restriction(77, {"type": "restriction", **tags}, listed)] if listed else [],
    )
    return extract_to_instance(extract, ReadOptions(on_foot=on_foot))


def banned(instance):
    return {"".join(turn.path) for turn in instance.turns}


@pytest.mark.parametrize(
    ("ways", "members", "value", "bans"),
    [
        (CROSS, "15 5 52", "no_left_turn", "152"),
        (CROSS, "15 5 15", "no_u_turn", "151"),
        (CROSS, "15 5 52", "only_straight_on", "151 153 154"),
        (CROSS, "15 5 15", "only_u_turn", "152 153 154"),
        (CROSS, "15,35 5 52", "no_entry", "152 352"),
        (CROSS, "15 5 52,35", "no_exit", "152 153"),
        (CROSS | {"35": ONE_WAY, "15": ONE_WAY}, "15 5 52", "only_left_turn", "154"),
        (CROSS | {"52": {"oneway": "-1"}}, "52 5 15", "no_left_turn", "251"),
        (CROSS | {"52": {"oneway": "-1"}}, "15 5 52", "no_left_turn", ""),
        # The leg beside the via counts, and a bend is no junction.
        ("1234 27 456 68", "1234 4 456", "no_left_turn", "246"),
        # Via ways, out of order and drawn backward, with a side street at 3.
        ("12 432 45 56 37", "12 45,432 56", "no_u_turn", "123456"),
        ("12 2834 45 37 49", "12 2834 45", "only_left_turn", "121 1232 1237 12343 12349"),
        # In the middle of a way.
        ({"152": ONE_WAY, "54": {}}, "152 5 54", "no_left_turn", "154"),
        ({"152": ONE_WAY, "54": {}}, "54 5 152", "no_right_turn", "452"),
        ({"152": ONE_WAY, "54": {}}, "152 5 152", "only_straight_on", "154"),
        ({"152": ONE_WAY, "54": {}}, "152 5 152", "no_u_turn", ""),
        # Ways that are left out, or off the map.
        (CROSS | {"52": {"highway": "footway"}}, "15 5 52", "no_left_turn", ""),
        (CROSS | {"15": {"highway": "footway"}}, "15 5 52", "only_left_turn", ""),
        (CROSS | {"52": {"access": "private"}}, "15 5 52", "only_left_turn", "151 153 154"),
        (CROSS, "15 5 59", "only_left_turn", "151 152 153 154"),
        (CROSS, "15 59 98", "no_u_turn", ""),
        (CROSS, "95 5 52", "no_left_turn", ""),
    ],
)
def test_what_a_restriction_bans(ways, members, value, bans):
    instance = town(ways, members, value)
    assert banned(instance) == set(bans.split())
    assert not noted(instance, "broken")


@pytest.mark.parametrize(
    ("ways", "members", "tags"),
    [
        (CROSS, "15 5", LEFT),
        (CROSS, "15 1 52", LEFT),
        (CROSS, "15 5,1 52", LEFT),
        (CROSS, "15,35 5 52", LEFT),
        (CROSS, "15 5 52", {}),
        (CROSS, "15 5 52", "left"),
        ("152 54", "152 5 54", LEFT),
        ("12 23 45 56", "12 23,45 56", LEFT),
    ],
)
def test_a_broken_restriction_is_counted(ways, members, tags):
    instance = town(ways, members, tags)
    assert not instance.turns
    assert noted(instance, "1 turn restriction with broken data")
    assert noted(instance, "relation 77")


@pytest.mark.parametrize(
    ("tags", "holds", "note"),
    [
        (LEFT | {"except": "psv;bicycle"}, True, ""),
        (LEFT | {"except": "psv; motorcar"}, False, "only some vehicles"),
        (LEFT | {"except": "motor_vehicle"}, False, ""),
        ({"restriction:motorcar": "no_left_turn", "except": "vehicle"}, True, ""),
        ({"restriction:motor_vehicle": "no_left_turn", "restriction": "only_left_turn"}, True, ""),
        (LEFT | {"restriction:motor_vehicle": "none"}, False, ""),
        (LEFT | {"type": "restriction:motorcar"}, True, ""),
        (LEFT | {"type": "restriction:bus"}, False, ""),
        (LEFT | {"type": "restriction:hgv"}, False, "only some vehicles"),
        ({"restriction:hgv": "no_left_turn"}, False, "only some vehicles"),
        ({"restriction:bicycle": "no_left_turn"}, False, ""),
        ({"restriction": "no_right_turn_on_red"}, False, ""),
        ({"restriction:conditional": "no_left_turn @ (Mo-Fr 07:00-09:00; Sa)"}, True, "condition"),
        (LEFT | {"restriction:conditional": "none @ (Su)"}, True, "condition"),
        (LEFT | {"hour_on": "7", "hour_off": "9"}, True, "condition"),
    ],
)
def test_whom_a_restriction_is_for(tags, holds, note):
    instance = town(CROSS, "15 5 52", tags)
    assert banned(instance) == ({"152"} if holds else set())
    for words in ("only some vehicles", "condition", "broken"):
        assert noted(instance, words) == (words == note)


@pytest.mark.parametrize(
    ("ways", "members", "bans", "streets"),
    [
        ("12 23 243", "12 2 243", "124", "12 23 24 43"),
        ("12 23 243", "12 2 23", "123", "12 23 24 43"),
        ("12 23 243", "12 2 12", "121", "12 23 23"),
        ({"12": {}, "2342": ONE_WAY}, "12 2 2342", "123", "12 23 34 42"),
        ("12 2342", "2342 2 12", "321 421", "12 23 34 42"),
    ],
)
def test_streets_are_cut_only_where_a_ban_must_tell_them_apart(ways, members, bans, streets):
    instance = town(ways, members)
    assert banned(instance) == set(bans.split())
    assert [street.tail + street.head for street in instance.streets] == streets.split()


@pytest.mark.parametrize(
    ("tags", "stops"),
    [
        ("barrier=bollard", True),
        ("barrier=gate", True),
        ("barrier=something_new", True),
        ("barrier=bollard bicycle=yes", True),
        ("barrier=gate access=yes motor_vehicle=no", True),
        ("barrier=gate access=no motorcar=destination", False),
        ("barrier=lift_gate access=permissive", False),
        ("barrier=cattle_grid", False),
        ("barrier=toll_booth access=private", True),
        ("barrier=entrance locked=yes", True),
        ("barrier=kerb kerb=lowered", False),
        ("barrier=kerb kerb=raised", True),
    ],
)
def test_which_barriers_stop_a_vehicle(tags, stops):
    parsed = dict(tag.split("=") for tag in tags.split())
    instance = town("123", barriers={2: parsed, 9: parsed})
    assert (instance.barriers, len(instance.streets)) == ((("2",), 2) if stops else ((), 1))
    assert noted(instance, "1 barrier") == stops


def test_nothing_holds_on_foot():
    instance = town("123 34", "123 3 34", barriers={2: {"barrier": "bollard"}}, on_foot=True)
    assert (instance.turns, instance.barriers, len(instance.streets)) == ((), (), 2)


@pytest.mark.parametrize(("name", "cost"), [("banned-turn.osm", 1268), ("bollard.osm", 888)])
def test_the_known_cases_survive_a_project_and_a_graph(tmp_path, name, cost):
    instance = hgap.read(CASES / "maps" / name, depots="1")
    hgap.write(instance, tmp_path / "saved.json")
    assert hgap.read(tmp_path / "saved.json") == instance
    again = hgap.read(hgap.to_networkx(instance))
    assert (again.turns, again.barriers) == (instance.turns, instance.barriers)
    assert not noted(again, "no turn restrictions")
    assert hgap.solve(instance, hgap.Params(ni=50)).plan.cost == pytest.approx(cost, abs=1)


def test_a_graph_from_osmnx_is_said_to_hold_no_restrictions():
    graph = nx.MultiDiGraph([(1, 2, {"osmid": 7, "highway": "residential", "length": 5})])
    assert noted(hgap.read(graph), "no turn restrictions")
    assert not noted(hgap.read(graph, on_foot=True), "no turn restrictions")


def test_a_fetch_brings_both(servers):
    answer = overpass(([1, 2], {}), ([2, 3, 4], {}))
    members = [("way", 1, "from"), ("node", 2, "via"), ("way", 2, "to")]
    answer["elements"] += [
        answer["elements"][2] | {"tags": {"barrier": "bollard"}},
        {
            "type": "relation",
            "id": 9,
            "tags": {"type": "restriction", **LEFT},
            "members": [dict(zip(("type", "ref", "role"), m, strict=True)) for m in members],
        },
    ]
    servers.replies["/interpreter"] = answer
    instance = fetch_box(*BOX)
    assert (banned(instance), instance.barriers) == ({"123"}, ("3",))


@pytest.mark.slow
@needs_data
@pytest.mark.parametrize(
    ("name", "depot", "km"),
    [
        ("krems.osm.gz", "@48.409077,15.6106277", 72),
        ("moscow.osm.gz", "@55.8131059,37.593678", 62),
        ("andorra.osm.pbf", "@42.5088873,1.5290461", 380),
    ],
)
def test_real_plans_are_legal_by_the_outside_checker(tmp_path, capsys, name, depot, km):
    extract, routes = str(DATA / "streets" / name), str(tmp_path / "routes.geojson")
    flags = f"--depots {depot} --capacity 40000 --skip-unreachable --time-limit 2 --json".split()
    assert main(["solve", extract, *flags, "--out", routes]) == 0
    assert json.loads(capsys.readouterr().out)["served"] >= 1000 * km
    command = [sys.executable, outside("check_osm.py"), extract, routes]
    done = subprocess.run(command, capture_output=True, text=True, check=False)
    assert done.returncode == 0, done.stdout + done.stderr
