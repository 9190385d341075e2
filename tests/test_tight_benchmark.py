"""The benchmark's cases are as tight as it says, and its outside check can fail."""

import random
from dataclasses import replace

import pytest

from benchmarks.data import checker
from benchmarks.tight_cases import tightened
from benchmarks.tight_checks import confirm_limits
from hgap.model import Fleet, Instance, Move, Plan, Street, drive

STREETS = [Street("A", "B", 100, 50, priority=1)]
LOOSE = Instance(STREETS, ["A"], 999, fleet=Fleet(both_sides=True, u_turn_cost=50))
PLAN = Plan(LOOSE, (drive(LOOSE, "A", [Move("serve", 0), Move("serve", 0, False)]),))


def test_each_limit_is_2_percent_above_what_the_plan_reached():
    tight = tightened(PLAN, ("capacity", "shift", "deadlines"), random.Random(1))
    fleet = tight.fleet
    assert (tight.capacity, fleet.shift, fleet.deadline) == (102, 255, ((1, 255),))
    assert fleet.vehicles == (1,)


@pytest.mark.skipif(not checker("check_work.py"), reason="It needs the outside checker.")
def test_the_outside_check_counts_turns_and_passes():
    def within(shift):
        return replace(PLAN, instance=replace(LOOSE, fleet=replace(LOOSE.fleet, shift=shift)))

    confirm_limits(within(250))
    with pytest.raises(Exception, match="exit status 1"):
        confirm_limits(within(249))
