from dataclasses import replace

import pytest

from hgap.editing.changes import change_streets
from hgap.editing.finishing import finished
from hgap.editing.u_turns import with_fewer_u_turns
from hgap.model import Fleet, Instance, Move, Plan, Street, check, drive
from hgap.model.preferences import Preferences

# A lane from the depot A to B, and a block B-C-D, of which B-C is driven three times.
BLOCK = Instance(tuple(Street(a, b, 1, 1) for a, b in ("AB", "BC", "CD", "DB")), ("A",))
ROUND = [Move("serve", 0), Move("serve", 1), Move("deadhead", 1, False), Move("deadhead", 1)]
ROUND += [Move("serve", 2), Move("serve", 3), Move("deadhead", 0, False)]


def test_a_loop_is_driven_the_other_way_round_to_spare_a_u_turn():
    route = drive(BLOCK, "A", ROUND)
    better = with_fewer_u_turns(BLOCK, route)
    # Two of the three passes of B-C must still follow one another.
    assert (route.u_turns, better.u_turns) == (2, 1)
    assert check(Plan(BLOCK, (better,))) == 7


@pytest.mark.parametrize(
    "instance",
    [change_streets(BLOCK, [2], one_way=True), replace(BLOCK, fleet=Fleet(both_sides=True))],
)
def test_a_street_whose_direction_matters_is_never_reversed(instance):
    route = drive(instance, "A", ROUND)
    assert with_fewer_u_turns(instance, route) == route


@pytest.mark.parametrize(("is_late", "u_turns"), [(False, 1), (True, 2)])
def test_a_plan_that_is_late_is_handed_over_as_it_is(is_late, u_turns):
    plan = finished(Plan(BLOCK, (drive(BLOCK, "A", ROUND),)), Preferences(), lambda: is_late)
    assert (check(plan), plan.routes[0].u_turns) == (7, u_turns)
