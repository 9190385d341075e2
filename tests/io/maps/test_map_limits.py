"""OpenStreetMap's limits, from the file to the plan, for the vehicle that is planned for.

From the depot at 1, Short Cut leads by 5 to 2, and Long Way by 4. Target goes on to 3.
"""

import random
from dataclasses import replace

import pytest

import hgap
from hgap.io import read, to_bytes
from hgap.io.maps.graphs import to_networkx
from hgap.model import Fleet, InvalidPlanError, NoPlanError, Params, VehicleType, check
from hgap.model.plan import recost
from hgap.model.rules.access import Access
from tests.maps import at, noted, osm_xml, save, to_pbf

PLACES = {1: at(0, 0), 5: at(50, 0), 2: at(100, 0), 3: at(200, 0), 4: at(50, 120), 6: at(300, 0)}
LORRY = VehicleType("lorry", "1", weight=26, height=4, width=2.55)
VAN = VehicleType("van", "1", weight=3, height=2, width=2)
BOTH_SHORT, ONE_SHORT, BOTH_LONG = 400, 560, 720


def tagged(tags):
    return "".join(f'<tag k="{k}" v="{v.replace(">", "&gt;")}"/>' for k, v in tags.items())


def town(folder, cut=(), target=(), nodes=(), turn=(), more=(), vehicle=LORRY, binary=False):
    ways = [([1, 5, 2], {"name": "Short Cut", **dict(cut)}), ([1, 4, 2], {"name": "Long Way"})]
    xml = osm_xml(*ways, ([2, 3], {"name": "Target", **dict(target)}), *more, nodes=PLACES)
    for node, tags in dict(nodes).items():
        start = '<node id="{}" lon="{}" lat="{}"'.format(node, *PLACES[node])
        xml = xml.replace(f"{start}/>", f"{start}>{tagged(tags)}</node>")
    if turn:
        members = (("way", 1, "from"), ("node", 2, "via"), ("way", 3, "to"))
        inside = "".join('<member type="{}" ref="{}" role="{}"/>'.format(*m) for m in members)
        inside += tagged({"type": "restriction", **turn})
        xml = xml.replace("</osm>", f'<relation id="9">{inside}</relation></osm>')
    instance = read(to_pbf(folder, xml) if binary else save(folder, "a.osm", xml))
    streets = [replace(s, required=s.name == "Target", demand=0) for s in instance.streets]
    fleet = Fleet(types=[vehicle] if vehicle else [])
    return replace(instance, streets=tuple(streets), depots=("1",), fleet=fleet)


def solved(instance):
    return hgap.solve(instance, params=Params(ps=4, ni=3, nr=0), threads=1).plan


def metres(instance):
    return round(solved(instance).distance)


@pytest.mark.parametrize(
    ("signs", "lorry", "van"),
    [
        ({"cut": {"maxheight:forward": "3"}}, ONE_SHORT, BOTH_SHORT),
        ({"cut": {"hgv": "destination"}}, BOTH_LONG, BOTH_SHORT),
        ({"cut": {"motor_vehicle": "destination"}}, BOTH_LONG, BOTH_LONG),
        ({"cut": {"access": "no", "hgv": "yes"}}, BOTH_SHORT, BOTH_LONG),
        ({"cut": {"highway": "track", "goods": "yes"}}, BOTH_LONG, BOTH_SHORT),
        ({"cut": {"motor_vehicle": "no", "motorcar": "yes"}}, BOTH_LONG, BOTH_SHORT),
        ({"cut": {"oneway": "-1", "maxheight:backward": "3"}}, BOTH_LONG, ONE_SHORT),
        ({"cut": {"oneway": "-1", "maxheight:forward": "3"}}, ONE_SHORT, ONE_SHORT),
        (
            {"nodes": {5: {"barrier": "height_restrictor", "maxheight": "2.1"}}},
            BOTH_LONG,
            BOTH_SHORT,
        ),
        ({"nodes": {5: {"barrier": "height_restrictor"}}}, BOTH_LONG, BOTH_SHORT),
        ({"nodes": {5: {"maxweight": "7.5"}}, "binary": True}, BOTH_LONG, BOTH_SHORT),
        ({"nodes": {5: {"barrier": "gate", "hgv": "yes"}}}, BOTH_SHORT, BOTH_LONG),
        ({"nodes": {5: {"barrier": "gate", "access": "destination"}}}, BOTH_LONG, BOTH_LONG),
        ({"turn": {"restriction:hgv": "no_straight_on"}}, ONE_SHORT, BOTH_SHORT),
        ({"turn": {"restriction": "no_straight_on", "except": "hgv"}}, BOTH_SHORT, ONE_SHORT),
        ({"turn": {"restriction:conditional": "no_entry @ (weight>7.5)"}}, ONE_SHORT, BOTH_SHORT),
        ({"more": [([2, 5, 1], {"maxheight": "3"})]}, BOTH_LONG, BOTH_SHORT),
    ],
)
def test_each_vehicle_takes_the_shortest_way_that_is_open_to_it(tmp_path, signs, lorry, van):
    found = [metres(town(tmp_path, vehicle=vehicle, **signs)) for vehicle in (LORRY, VAN)]
    assert found == [lorry, van]


def test_a_bar_at_a_junction_stops_every_way_through_it(tmp_path):
    bar = {2: {"barrier": "height_restrictor", "maxheight": "2.1"}}
    assert metres(town(tmp_path, nodes=bar, vehicle=VAN)) == BOTH_SHORT
    with pytest.raises(NoPlanError, match="Target"):
        solved(town(tmp_path, nodes=bar))


def test_except_for_access_admits_work_there_and_the_only_way_to_work_beyond(tmp_path):
    sign = {"hgv": "destination"}
    assert metres(town(tmp_path, target=sign)) == BOTH_SHORT
    beyond = town(tmp_path, target=sign | {"name": "Lane"}, more=[([3, 6], {"name": "Target"})])
    assert metres(beyond) == BOTH_SHORT + 200


@pytest.mark.parametrize(
    ("signs", "fault"),
    [
        ({"cut": {"hgv": "destination"}}, "cut through Short Cut"),
        ({"nodes": {5: {"maxheight": "3"}}}, "height limit of 3 m"),
        ({"turn": {"restriction:hgv": "no_straight_on"}}, "go from Short Cut .* into Target"),
    ],
)
def test_the_check_names_the_sign_that_a_plan_breaks(tmp_path, signs, fault):
    plan = solved(town(tmp_path, vehicle=replace(VAN, name="lorry"), **signs))
    with pytest.raises(InvalidPlanError, match=fault):
        check(recost(plan, town(tmp_path, **signs)))


@pytest.mark.parametrize(
    ("tags", "one_way"), [({}, None), ({"oneway": "yes"}, "3"), ({"oneway": "-1"}, "2")]
)
def test_a_way_that_is_drawn_twice_is_one_street_with_the_rules_of_both(tmp_path, tags, one_way):
    instance = town(tmp_path, more=[([3, 2], tags)])
    (target,) = [street for street in instance.streets if "3" in (street.tail, street.head)]
    assert (target.name, target.tail if target.one_way else None) == ("Target", one_way)
    assert noted(instance, "way 4 on way 3")


def test_opposite_one_way_lines_are_two_streets(tmp_path):
    one_way = {"oneway": "yes"}
    assert len(town(tmp_path, target=one_way, more=[([3, 2], one_way)]).streets) == 4


@pytest.mark.parametrize(
    ("cut", "words"),
    [
        ({}, "no street has a weight"),
        ({"maxheight": "13'"}, 'height limits on 1 street, from "maxheight", in ft'),
        ({"maxweight": "7.5"}, 'from "maxweight", in tonnes'),
        ({"maxweight": "heavy"}, "cannot be read"),
        ({"maxlength": "10"}, "length are not kept: Short Cut"),
        ({"hgv:conditional": "no @ (22:00-06:00)"}, "only at some times are not kept: Short Cut"),
    ],
)
def test_notes_say_which_limits_are_kept(tmp_path, cut, words):
    assert words in " ".join(Access().notes(town(tmp_path, cut=cut)))


def test_a_map_says_that_its_limits_wait_for_vehicles_with_sizes(tmp_path):
    assert noted(town(tmp_path, cut={"maxheight": "2.1"}, vehicle=None), "keeps large vehicles out")
    assert not noted(town(tmp_path, vehicle=None), "keeps large vehicles out")


@pytest.mark.parametrize(
    "signs",
    [
        {"cut": {"maxheight:forward": "3"}},
        {"cut": {"maxweight": "7.5", "maxweight:conditional": "none @ destination"}},
        {"cut": {"oneway:hgv": "yes"}, "target": {"access": "destination"}},
        {"cut": {"access": "no", "goods": "yes"}},
        {"nodes": {5: {"maxheight": "3"}}},
    ],
)
def test_signs_hold_after_an_export(tmp_path, signs):
    instance = town(tmp_path, **signs)
    for export in (save(tmp_path, "a.csv", to_bytes(instance, ".csv")), to_networkx(instance)):
        again = replace(read(export), depots=instance.depots, fleet=instance.fleet)
        assert barred(again) == barred(instance) != set()


def barred(instance):
    (profile,) = instance.profiles.values()
    return {
        (kind, instance.streets[arc >> 1].name, *instance.turning.ends(arc))
        for kind in ("barred", "for_access")
        for arc in getattr(profile, kind)
    }


@pytest.mark.parametrize("seed", range(12))
def test_any_mix_of_signs_gives_a_plan_that_keeps_them(tmp_path, seed):
    rng = random.Random(seed)
    places = {4 * y + x + 1: at(100 * x, 100 * y) for x in range(4) for y in range(4)}
    pairs = [[n, n + 1] for n in places if n % 4] + [[n, n + 4] for n in places if n <= 12]
    signs = [{}] * 4 + [{"hgv": "destination"}, {"access": "destination"}, {"oneway": "yes"}]
    signs += [{"maxheight:forward": "3"}, {"hgv:backward": "delivery"}, {"hgv": "no"}]
    xml = osm_xml(*((pair, rng.choice(signs)) for pair in pairs), nodes=places)
    instance = read(save(tmp_path, "a.osm", xml))
    streets = [replace(s, required=rng.random() < 0.3, demand=1) for s in instance.streets]
    streets = [s if s.required else replace(s, demand=0) for s in streets]
    fleet = Fleet(
        types=[LORRY, replace(VAN, depot="11")][: rng.randint(1, 2)],
        unload_at=rng.choice([(), ("7",)]),
        no_u_turns=rng.random() < 0.3,
    )
    instance = replace(
        instance,
        streets=streets,
        depots=("1", "11"),
        capacity=3,
        fleet=fleet,
        skip_unreachable=True,
    )
    if any(instance.passes):
        plan = solved(instance)
        assert check(plan) == plan.cost
        too_low = (s for r in plan.routes if r.vehicle == "lorry" for s in r.steps if s.forward)
        used = (streets[step.street] for step in too_low if step.street is not None)
        assert not any("maxheight:forward" in street.attributes for street in used)
