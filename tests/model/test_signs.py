"""What signs say to a vehicle. The answers are those of OpenStreetMap's wiki on each key."""

import pytest

from hgap.model.roads.signs import Build, admission, turned_signs

VEHICLES = (Build(), Build(3, 2.4, 2), Build(26, 4, 2.55))


def verdicts(signs, forward=True):
    """For a vehicle of no known size, a van and a lorry: . is open, a for access only, x shut."""
    said = (admission(tuple(signs.items()), build, forward) for build in VEHICLES)
    return "".join("x" if one.why_not else "a" if one.is_for_access else "." for one in said)


@pytest.mark.parametrize(
    ("signs", "expected"),
    [
        ({"maxheight": "2.1"}, ".xx"),
        ({"maxheight": "4"}, "..."),
        ({"maxheight": "12'6\""}, "..x"),
        ({"maxheight": "default"}, "..."),
        ({"maxheight": "below_default"}, "..x"),
        ({"maxheight": "4.5", "maxheight:physical": "3.9"}, "..x"),
        ({"maxwidth": "2,2 m"}, "..x"),
        ({"maxweight": "7500 kg"}, "..x"),
        ({"maxweight": "28 st"}, "..x"),
        ({"maxweight": "60000 lbs"}, "..."),
        ({"maxweightrating": "2.8"}, ".xx"),
        ({"maxweightrating:hgv": "2.8"}, "..x"),
        ({"maxweight": "7.5", "maxweight:hgv": "40"}, "..."),
        ({"maxweight:bus": "2"}, "..."),
        ({"hgv": "no"}, "..x"),
        ({"goods": "no"}, ".xx"),
        ({"goods": "no", "hgv": "yes"}, ".x."),
        ({"hgv": "delivery"}, "..a"),
        ({"hgv": "agricultural;destination"}, "..a"),
        ({"motorcar": "destination"}, "aaa"),
        ({"motorcar": "destination", "hgv": "designated"}, "aa."),
        ({"motorcar": "no", "goods": "yes"}, "x.x"),
        ({"hgv": "destination", "maxweight": "7.5"}, "..x"),
        ({"maxweight": "7.5", "maxweight:conditional": "none @ destination"}, "..a"),
        ({"maxweight": "7.5", "maxweight:conditional": "18 @ delivery"}, "..x"),
        ({"maxweight": "7.5", "maxweight:destination": "none"}, "..a"),
        ({"hgv:conditional": "no @ (weight>7.5)"}, "..x"),
        ({"hgv:conditional": "no @ (weight>30)"}, "..."),
        ({"motorcar:conditional": "destination @ (weight>2.5)"}, ".aa"),
        ({"hgv:conditional": "no @ (22:00-06:00)"}, "..."),
        ({"hgv": "no", "hgv:conditional": "yes @ (06:00-11:00)"}, "..x"),
        ({"maxheight": "5", "node:maxheight": "3"}, "..x"),
    ],
)
def test_a_sign_holds_for_the_vehicles_that_it_names(signs, expected):
    assert verdicts(signs) == verdicts(signs, forward=False) == expected


@pytest.mark.parametrize(
    "signs",
    [
        {"maxheight:backward": "3"},
        {"maxweight": "7.5", "maxweight:forward": "none"},
        {"hgv": "no", "hgv:forward": "yes"},
        {"maxweightrating:hgv:backward": "12"},
        {"oneway:hgv": "yes"},
    ],
)
def test_a_sign_for_one_direction_turns_with_its_street(signs):
    assert (verdicts(signs), verdicts(signs, forward=False)) == ("...", "..x")
    turned = turned_signs(signs)
    assert (verdicts(turned), verdicts(turned, forward=False)) == ("..x", "...")


def test_an_exception_for_all_traffic_waives_a_limit_on_lorries():
    signs = ("maxweightrating:hgv", "7.5"), ("maxweightrating:conditional", "none @ destination")
    assert admission(signs, Build(26)) == ("", True)


@pytest.mark.parametrize(("lanes", "is_barred"), [("3.2", True), ("3.2|4.5", False), ("3|", False)])
def test_a_vehicle_takes_the_highest_lane(lanes, is_barred):
    assert bool(admission((("maxheight:lanes", lanes),), Build(26, 4)).why_not) == is_barred
