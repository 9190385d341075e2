"""The limits that stand in for an objective, on four equal spokes of 50 streets each."""

from dataclasses import replace

from hgap.model import Fleet, Instance, Move, Plan, Street, drive
from hgap.planning.rest import replan_of
from hgap.planning.rest.targets import with_targets


def spokes(objective):
    """Each route serves its way out, the first 30 streets of priority 1, and is back at 1000."""
    streets = [
        Street(f"{spoke}{n}" if n else "A", f"{spoke}{n + 1}", 10, priority=1 + (n >= 30))
        for spoke in "wxyz"
        for n in range(50)
    ]
    instance = Instance(streets, ["A"], fleet=Fleet(vehicles=(4,), objective=objective))
    ways = (range(first, first + 50) for first in range(0, 200, 50))
    moves = (
        [*(Move("serve", n) for n in w), *(Move("deadhead", n, False) for n in w[::-1])]
        for w in ways
    )
    return Plan(instance, tuple(drive(instance, "A", each) for each in moves))


def test_no_route_may_take_much_more_than_an_even_share():
    night = spokes("longest")
    limited = with_targets(replan_of(night.instance, night, 100, without=4))
    # Four routes had 900 to go, three share that, and a tenth is allowed on top.
    assert {round(vehicle.shift, -1) for vehicle in limited.available_types} == {1320}
    assert limited.fleet.objective == "total"


def test_priorities_are_due_as_planned_unless_much_has_changed():
    night = spokes("priority")
    assert with_targets(replan_of(night.instance, night, 100)).fleet.deadline == (
        (1, 300),
        (2, 500),
    )
    assert with_targets(replan_of(night.instance, night, 100, without=4)) is None
    spare = replace(night.instance, fleet=replace(night.instance.fleet, vehicles=(5,)))
    assert with_targets(replan_of(spare, night, 100)) is None
