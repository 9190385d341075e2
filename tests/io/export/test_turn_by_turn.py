from dataclasses import replace

import pytest

from hgap.editing.drawing import LAID_OUT
from hgap.io.export import directions
from hgap.model import Instance, Street
from tests.io.export.village import plan_of, village


def texts(plan):
    return [line.text for line in directions(plan, 0)]


def test_a_round_of_the_village():
    assert texts(village()) == [
        "Head east on High Street and serve it to Mill Lane.",
        "Turn left onto Mill Lane and serve it to the unloading site.",
        "Unload or refill at T (Mill Lane).",
        "Head west on Mill Lane and drive to High Street.",
        "Turn right onto High Street and drive to Oak Close.",
        "Turn left onto Oak Close and serve it to the turning point.",
        "Make a U-turn on Oak Close and drive to High Street.",
        "Turn left onto High Street and drive to the unloading site.",
        "Unload or refill at A (High Street).",
    ]


def test_lines_cover_each_step_once_and_add_up():
    plan = village()
    lines = directions(plan, 0)
    assert [(line.first, line.last) for line in lines] == [(0, 1), *((n, n) for n in range(2, 10))]
    assert [line.distance for line in lines] == [200, 150, 0, 150, 100, 50, 50, 100, 0]
    # 18 km/h when serving, 36 km/h when not, 120 s to unload and 30 s to turn round.
    assert [line.duration for line in lines] == [40, 30, 120, 15, 10, 10, 35, 10, 120]
    assert [line.load for line in lines] == [200, 350, 0, 0, 0, 50, 50, 50, 0]


@pytest.mark.parametrize(
    ("end", "turn"),
    [
        ((1, 10), "straight"),
        ((-7, 10), "bear left"),
        ((7, 10), "bear right"),
        ((-10, 0), "left"),
        ((10, -3), "right"),
        ((-3, -10), "sharp left"),
        ((3, -10), "sharp right"),
    ],
)
@pytest.mark.parametrize("facing", [1, 1j, -1, -1j])
def test_turns_come_from_the_geometry(end, turn, facing):
    points = {"A": -10j, "B": 0j, "C": complex(*end)}
    places = {name: ((z * facing).real, (z * facing).imag) for name, z in points.items()}
    streets = (Street("A", "B", 1, name="One"), Street("C", "B", 1, name="Two"))
    plan = plan_of(Instance(streets, ("A",), coordinates=places), "s0 s1'")
    assert directions(plan, 0)[1].turn == turn


def test_one_street_is_split_where_the_work_or_the_way_changes():
    places = {"A": (0, 0), "B": (1, 0), "C": (2, 0), "D": (2, 1), "E": (3, 0), "F": (1, 1)}
    streets = [Street(a, b, 1, name="Long Road") for a, b in ("AB", "BC", "CD", "DF")]
    instance = Instance((*streets, Street("C", "E", 1)), ("A",), coordinates=places)
    assert texts(plan_of(instance, "d0 s1 s2 s3")) == [
        "Take Long Road and drive to junction B.",
        "Stay on Long Road and serve it to junction C.",
        "Turn left to stay on Long Road and serve it to the end of the route, at F (Long Road).",
    ]


def test_with_no_true_map_there_is_no_left_or_right():
    bare = Instance((Street("A", "B", 1), Street("B", "C", 1), Street("C", "A", 1)), ("A",))
    pinned = replace(bare, coordinates={"A": (0, 0), "B": (1, 0), "C": (1, 1)}, notes=(LAID_OUT,))
    for instance in (bare, pinned):
        assert texts(plan_of(instance, "s0 s1 d2")) == [
            "Take street 1 and serve it to junction B.",
            "Take street 2 and serve it to junction C.",
            "Take street 3 and drive to the depot.",
        ]
