from dataclasses import replace

import pytest

from hgap.editing.waiting import with_less_waiting
from hgap.model import Instance, Plan, Street
from hgap.model.plan import Move, drive


@pytest.mark.parametrize(
    ("change", "end"), [({}, 110), ({"one_way": True}, 120), ({"reverse_cost": 11}, 120)]
)
def test_a_route_is_turned_round_if_that_is_free_and_gets_it_home_sooner(change, end):
    late, early = Street("A", "B", 10, earliest=100), Street("B", "A", 10, earliest=50)
    instance = Instance((replace(late, **change), early), ("A",))
    route = drive(instance, "A", [Move("serve", 0), Move("serve", 1)])
    plan = with_less_waiting(Plan(instance, (route,)))
    assert (plan.cost, plan.timetables[0][-1].end) == (20, end)
