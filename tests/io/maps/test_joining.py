import random

import pytest

from hgap.io import read
from hgap.io.attributes import gaps
from hgap.model import InputError
from hgap.model.roads.geometry import length, street_points
from hgap.solver import solve
from tests.maps import at, collection, feature, noted, save
from tests.support import CASES


@pytest.fixture
def join(tmp_path):
    def read_lines(*lines, **options):
        features = [feature([at(*point) for point in line]) for line in lines]
        return read(save(tmp_path, "lines.geojson", collection(*features)), **options)

    return read_lines


def part_count(instance):
    return len(set(instance.parts.values()))


def costs(instance):
    return [round(street.cost) for street in instance.streets]


@pytest.mark.parametrize(("name", "joins"), [("t-junction", 0), ("near-miss", 1)])
def test_a_side_street_joins_the_main_street(name, joins):
    instance = read(CASES / f"{name}.geojson", depots=["@50,10"])
    assert solve(instance, time_limit=0.1, threads=1).plan.cost == pytest.approx(509, rel=0.01)
    assert len(instance.joins) == joins


def test_a_closed_gap_is_reported():
    instance = read(CASES / "near-miss.geojson")
    assert instance.joins == ((10.001, 50.0),)
    assert noted(instance, "Side Street (feature 2) across a gap of 0.33 m at 50.00000,10.00100")


def test_lines_that_only_cross_are_not_joined():
    with pytest.raises(InputError, match="Flyover"):
        solve(read(CASES / "bridge.geojson", depots=["@50,10"]))


def test_lines_that_cross_at_a_shared_vertex_are_joined(join):
    instance = join([(0, 0), (50, 0), (100, 0)], [(50, -30), (50, 0), (50, 40)])
    assert costs(instance) == [50, 50, 30, 40]
    assert part_count(instance) == 1


@pytest.mark.parametrize(
    ("gap", "tolerance", "parts"),
    [(0.9, 1, 1), (1.1, 1, 2), (-0.9, 1, 1), (-1.1, 1, 2), (4, 5, 1), (0.3, 0, 2)],
)
def test_the_tolerance_is_metres_on_the_ground_in_every_direction(join, gap, tolerance, parts):
    north = join([(0, 0), (100, 0)], [(40, gap), (40, 60)], tolerance=tolerance)
    east = join([(0, 0), (0, 100)], [(gap, 40), (60, 40)], tolerance=tolerance)
    assert part_count(north) == part_count(east) == parts


def test_ends_that_nearly_meet_become_one_junction(join):
    instance = join([(-50, 0), (-0.3, 0)], [(0.3, 0), (50, 0)], [(0, 0.4), (0, 50)])
    assert len(instance.streets) == 3
    assert len(instance.junctions) == 4
    assert len(instance.joins) == 2


def test_two_ends_at_one_spot_of_a_line_share_a_junction(join):
    instance = join([(0, 0), (100, 0)], [(40, 0.7), (40, 60)], [(40.2, -0.7), (40, -30)])
    assert costs(instance) == [40, 60, 60, 30]
    assert part_count(instance) == 1


def test_several_ends_cut_a_bent_line_in_order(join):
    main = [(0, 0), (100, 0), (100, 100)]
    instance = join(main, [(100.5, 70), (150, 70)], [(30, 0.5), (30, 20)])
    assert costs(instance) == [30, 140, 30, 50, 20]
    assert len(instance.streets[1].shape) == 1


def test_a_short_street_is_not_taken_for_a_gap(join):
    instance = join([(0, 0), (50, 0)], [(50, 0), (50.5, 0)], [(50.5, 0), (100, 0)])
    assert [street.cost for street in instance.streets] == pytest.approx([50, 0.5, 49.5], abs=0.02)
    assert not instance.joins


def test_a_line_that_ends_on_itself_makes_a_loop(join):
    stem, loop = join([(0, 0), (0, 30), (0, 60), (40, 60), (0, 30)]).streets
    assert stem.head == loop.tail == loop.head
    assert round(loop.cost) == 120


def test_a_line_drawn_twice_is_reported_and_not_shredded(join):
    line = [(0, 0), (30, 40), (60, 0), (90, 40)]
    instance = join(line, line[::-1])
    assert costs(instance) == [150, 150]
    assert noted(instance, "on top of another: feature 2")


def test_a_line_with_no_length_is_reported(join):
    assert noted(join([(0, 0), (9, 0)], [(5, 5), (5, 5)]), "no length: feature 2")


def test_junction_ids_do_not_depend_on_the_tolerance(join):
    lines = [(0, 0), (100, 0)], [(40, 0.5), (40, 60)], [(0, 0), (0, -50)]
    strict, loose = join(*lines, tolerance=0).coordinates, join(*lines).coordinates
    assert set(strict) & set(loose) == {"1", "2", "4", "5"}
    assert all(strict[junction] == loose[junction] for junction in "1245")


@pytest.mark.parametrize("seed", range(5))
def test_a_grid_with_shaky_ends_comes_out_whole(join, seed):
    rng = random.Random(seed)
    corners = [(x, y) for x in range(0, 500, 100) for y in range(0, 500, 100)]
    blocks = [
        (a, b)
        for a in corners
        for b in corners
        if (b[0] - a[0], b[1] - a[1]) in ((100, 0), (0, 100))
    ]
    instance = join(
        *([(x + rng.uniform(-0.3, 0.3), y + rng.uniform(-0.3, 0.3)) for x, y in b] for b in blocks)
    )
    assert (len(instance.streets), len(instance.junctions), part_count(instance)) == (40, 25, 1)
    for index, street in enumerate(instance.streets):
        assert street.cost == pytest.approx(length(street_points(instance, index), True), abs=0.01)


@pytest.mark.parametrize("tolerance", [-1, 101, float("nan")])
def test_a_senseless_tolerance_is_refused(join, tolerance):
    with pytest.raises(InputError, match="from 0 to 100 metres"):
        join([(0, 0), (9, 0)], tolerance=tolerance)


def test_a_heap_of_lines_is_refused(join, monkeypatch):
    monkeypatch.setattr(gaps, "MOST_NEAR_MISSES", 100)
    with pytest.raises(InputError, match="Lower the tolerance"):
        join(*([(0, n / 40), (50, n)] for n in range(20)))
