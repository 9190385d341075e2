import json

import pytest

from hgap.cli import main
from hgap.io import read
from hgap.model import Instance, Street
from hgap.model.skipping import percent_text, shortfall_text
from tests.io.attributes.networks import geojson, point
from tests.maps import noted
from tests.support import CASES


def test_skipped_work_is_told_by_cause():
    streets = (
        Street("A", "B", 10_000),
        Street("X", "Y", 4000),
        Street("B", "C", 3000, one_way=True),
        Street("D", "B", 2000, one_way=True),
        Street("B", "E", 7, closed=True),
        Street("E", "F", 1000),
    )
    assert shortfall_text(Instance(streets, ("A",), length_unit="m")) == (
        "10.0 km, 50% of the work, in 4 streets: 4.0 km not joined to a depot's streets; "
        "3.0 km with no way back along the one-way streets; "
        "2.0 km with no way in along the one-way streets; 1.0 km cut off by closed streets"
    )


def test_a_share_is_never_rounded_to_all_or_nothing():
    shares = [percent_text(share) for share in (0.0002, 0.025, 0.5, 4036 / 4037, 1)]
    assert shares == ["under 0.1%", "2.5%", "50%", "over 99.9%", "100%"]


def test_the_command_tells_distance_and_skipped_work_apart_from_the_cost(capsys):
    command = ["solve", str(CASES / "maps" / "stray-depot.geojson"), "--depots", "5"]
    command += ["--skip-unreachable", "--u-turn-cost", "1000"]
    assert main([*command, "--json"]) == 0
    out, error = capsys.readouterr()
    figures = [json.loads(out)[key] for key in ("cost", "distance", "served", "skipped_length")]
    assert figures == pytest.approx([1022.26, 22.26, 11.13, 443.78], abs=0.02)
    assert "skipped 444 m, 98% of the work" in error
    main(command)
    cost, distance, skipped = capsys.readouterr().out.splitlines()[-4:-1]
    assert cost.startswith("Cost 1,022 in 1 route")
    assert distance == "Distance 22 m, of which 11 m is served. Deadhead is 50%."
    assert "not joined to a depot's streets" in skipped


def at(east, north=0):
    return "@{1},{0}".format(*point(east, north))


@pytest.fixture
def town(tmp_path):
    """A long street (junctions 1 and 2), a stub (3, 4), a village (5, 6), a one-way spur (7)."""
    ends = [
        ((0, 0), (9000, 0)),
        ((-20, 0), (-30, 0)),
        ((0, 600), (0, 1600)),
        ((9000, 0), (9000, 50)),
    ]
    lines = [([point(*a), point(*b)], {"oneway": "no"}) for a, b in ends]
    lines[-1][1]["oneway"] = "yes"
    return geojson(tmp_path, lines)


@pytest.mark.parametrize(
    ("depots", "junctions"),
    [
        ([at(-18)], ("1",)),
        ([at(9000, 45)], ("2",)),
        ([at(0, 590)], ("5",)),
        ([at(-18), at(9000)], ("1", "2")),
        (["3"], ("3",)),
    ],
)
def test_a_depot_goes_to_the_network_that_can_reach_the_work(town, depots, junctions):
    assert read(town, depots=depots).depots == junctions


def test_a_depot_says_how_far_it_moved_and_a_site_follows_it(town):
    instance = read(town, depots=at(-18), fleet={"unload_at": at(-28)})
    assert noted(instance, "moved 18 m, to junction 1. Junction 3 is nearer")
    assert instance.fleet.unload_at == ("1",)
