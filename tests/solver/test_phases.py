"""Where the cheapest path is not the quickest."""

from dataclasses import replace

import pytest

from hgap.model import Fleet, Instance, NoPlanError, Params, Street, VehicleType
from hgap.model.preferences import Preferences
from hgap.solver import solve
from hgap.solver.encoding.encoding import Encoding
from hgap.solver.phases import phases_of
from hgap.solver.search.construction import first_solution
from hgap.solver.search.goals import Goal

BRIEF = Params(ni=50)
LANE = Street("A", "B", 1000, required=False, attributes={"maxspeed": "9"})
BYPASS = Street("A", "B", 2000, required=False)


def village(shift):
    """To the work at B: 400 s by the lane, or 200 s by the bypass. The work takes 10 s each way."""
    fleet = Fleet(drive_speed=36, speed_limits=True, minimise="distance", shift=shift)
    return Instance([LANE, BYPASS, Street("B", "C", 100)], "A", fleet=fleet, length_unit="m")


@pytest.mark.parametrize(("shift", "distance"), [(None, 2200), (820, 2200), (420, 4200)])
def test_the_shortest_paths_are_driven_unless_only_the_quickest_are_in_time(shift, distance):
    assert solve(village(shift), BRIEF).plan.cost == distance


def test_a_shift_is_refused_by_the_quickest_paths():
    with pytest.raises(NoPlanError, match="at least 7 min"):
        solve(village(419), BRIEF)


def test_a_penalty_for_turning_takes_none_of_the_shift():
    """Out and back fills the shift. The U-turn has a penalty of 50, and going round costs more."""
    block = [Street(*ends, 100, required=False) for ends in ("BC", "CA")]
    lane = Instance([Street("A", "B", 10), *block], "A", fleet=Fleet(shift=20))
    score = first_solution(Goal.total(Encoding(lane, None, Preferences(smooth_turns=True)))).score
    assert (score.violation, score.cost) == (0, 70)


@pytest.mark.parametrize("style", ["cheapest", "tidy"])
def test_a_vehicle_that_is_paid_by_the_day_still_drives_no_further_than_it_must(style):
    ring = [Street(str(n), str((n + 1) % 12), 100) for n in range(12)]
    fleet = Fleet(types=[VehicleType("hired", "0", cost_per_day=300)], minimise="money")
    result = solve(replace(Instance(ring, "0", length_unit="m"), fleet=fleet), BRIEF, style=style)
    assert (result.plan.cost, result.plan.distance) == (300, 1200)
    assert [sample.best for sample in result.history[-2:]] == [300, 300]


@pytest.mark.parametrize(("passes", "is_large"), [(4, False), (6, True)])
def test_further_passes_count_for_little_in_the_size_of_a_network(monkeypatch, passes, is_large):
    monkeypatch.setattr("hgap.solver.phases.LARGE_TASKS", 2)
    lanes = Instance([Street("A", "B", 1, passes=passes)], "A")
    phases = phases_of(lanes, Preferences(True, True), time_limit=1, threads=1)
    assert ("no time to smooth" in phases.note) == is_large
