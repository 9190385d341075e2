import math
from dataclasses import replace
from itertools import combinations

import pytest

from hgap.editing.layout import positions
from hgap.model import Instance, Street


def grid(columns, rows, prefix=""):
    return [
        Street(f"{prefix}{x},{y}", f"{prefix}{x + dx},{y + dy}", 10)
        for x in range(columns)
        for y in range(rows)
        for dx, dy in ((1, 0), (0, 1))
        if x + dx < columns and y + dy < rows
    ]


def box(points):
    xs, ys = zip(*points, strict=True)
    return min(xs), min(ys), max(xs), max(ys)


def test_a_triangle_keeps_its_side_lengths():
    streets = [Street("A", "B", 3), Street("B", "C", 4), Street("C", "A", 5)]
    spots = positions(Instance(streets))
    for street in streets:
        assert math.dist(spots[street.tail], spots[street.head]) == pytest.approx(street.cost, 0.01)


@pytest.mark.parametrize(("columns", "rows"), [(6, 4), (40, 25)])
def test_a_grid_is_drawn_as_a_grid(columns, rows):
    streets = grid(columns, rows)
    spots = positions(Instance(streets))
    lengths = [math.dist(spots[street.tail], spots[street.head]) for street in streets]
    assert 7 < min(lengths) <= max(lengths) < 16
    left, bottom, right, top = box(spots.values())
    assert (right - left) / (top - bottom) == pytest.approx((columns - 1) / (rows - 1), rel=0.2)


def test_dead_ends_loops_and_free_streets_leave_no_two_junctions_on_one_spot():
    streets = [Street("hub", end, 5) for end in "ABCD"]
    streets += [
        Street("A", "A", 2),
        Street("B", "E", 0),
        Street("hub", "A", 9),
        Street("X", "X", 1),
    ]
    spots = positions(Instance(streets))
    assert min(math.dist(a, b) for a, b in combinations(spots.values(), 2)) > 0.4


def test_disconnected_parts_do_not_overlap():
    streets = [*grid(5, 5, "a"), *grid(3, 4, "b"), *grid(2, 1, "c"), *grid(6, 1, "d")]
    spots = positions(Instance(streets))
    boxes = [box(p for name, p in spots.items() if name[0] == part) for part in "abcd"]
    for one, other in combinations(boxes, 2):
        assert one[2] < other[0] or other[2] < one[0] or one[3] < other[1] or other[3] < one[1]


@pytest.mark.parametrize("mirror", [1, -1])
def test_missing_coordinates_are_filled_in_among_the_known_ones(mirror):
    true = {f"{x},{y}": (500 + 2 * y, 900 + 2 * mirror * x) for x in range(5) for y in range(5)}
    known = {name: point for name, point in true.items() if name not in ("2,2", "4,4", "0,3")}
    spots = positions(Instance(grid(5, 5), coordinates=known))
    assert all(spots[name] == point for name, point in known.items())
    assert max(math.dist(spots[name], point) for name, point in true.items()) < 0.7


def test_a_part_without_coordinates_stands_beside_the_part_with_them():
    streets = [Street("A", "B", 100), Street("C", "D", 100)]
    known = {"A": (24.0, 60.0), "B": (24.002, 60.0)}
    spots = positions(Instance(streets, coordinates=known, geographic=True))
    assert all(24.002 < spots[name][0] < 24.02 for name in "CD")


def test_a_change_of_depots_does_not_lay_the_network_out_again():
    instance = Instance(grid(4, 4))
    assert positions(replace(instance, depots=("0,0",))) is positions(instance)
    assert positions(Instance(())) == {}
