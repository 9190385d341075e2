from dataclasses import replace

import pytest

from hgap.editing.changes import change_streets, reverse_streets
from hgap.editing.drawing import delete_streets
from hgap.editing.matching import carried_plan, match_streets
from hgap.model import Instance, Move, Plan, Street, drive

TOWN = Instance(
    (
        Street("B", "C", 9, required=False),
        Street("A", "B", 2, 1, name="Upper"),
        Street("A", "B", 3, 1, name="Lower"),
    ),
    ("A",),
)
PLAN = Plan(TOWN, (drive(TOWN, "A", [Move("serve", 1), Move("serve", 2, False)]),))


def test_parallel_streets_are_told_apart_when_read_again_in_another_order():
    lower, upper = Street("B", "A", 3, 1, name="Lower"), Street("A", "B", 2, 1, name="Upper")
    assert match_streets(TOWN, Instance((lower, upper))) == [None, (1, False), (0, True)]


@pytest.mark.parametrize(
    ("edited", "cost"),
    [
        (change_streets(TOWN, [1], name="High Street"), 5),
        (change_streets(TOWN, [1], cost=10), 13),
        (delete_streets(TOWN, [0]), 5),
        (reverse_streets(TOWN, [2]), 5),
        (replace(TOWN, capacity=2, depots=("C", "A")), 5),
    ],
)
def test_an_edit_that_leaves_a_plan_valid_keeps_it(edited, cost):
    carried = carried_plan(PLAN, edited)
    assert (carried.instance, carried.cost) == (edited, cost)


@pytest.mark.parametrize(
    "edited",
    [
        replace(TOWN, capacity=1),
        replace(TOWN, depots=("B",)),
        delete_streets(TOWN, [2]),
        change_streets(TOWN, [2], one_way=True),
        change_streets(TOWN, [0], required=True),
    ],
)
def test_an_edit_that_spoils_a_plan_drops_it(edited):
    assert carried_plan(PLAN, edited) is None
