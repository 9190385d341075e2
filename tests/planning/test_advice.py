"""Advice adds the least to what the user has, and gives a plan that the first search missed."""

import threading
from dataclasses import replace

import pytest

from hgap.model import Fleet, Instance, NoPlanError, Params, Settings, Street, check
from hgap.model.fleet.vehicle_type import VehicleType
from hgap.planning.advice import improved, remedies
from hgap.solver import solve, solve_with

BRIEF = Settings(params=Params(ni=20, nr=0), threads=1)


def spokes(count, hub="O", **fields):
    """A route takes 2 for each."""
    return [Street(hub, f"{hub}{n}", 1, 1, **fields) for n in range(count)]


def refusal_of(instance):
    with pytest.raises(NoPlanError) as caught:
        solve_with(instance, BRIEF)
    return caught.value


def advice(instance):
    found = remedies(instance, BRIEF, refusal=refusal_of(instance))
    for remedy in found:
        check(remedy.plan)
    return found


def test_owned_vehicles_are_used_before_any_is_added():
    """The large one is the cheaper, but 3 small and 2 large carry the 11 as well as 3 large do."""
    types = [
        VehicleType("small", "O", 3, capacity=1, fixed_cost=100),
        VehicleType("large", "O", 1, capacity=4),
    ]
    (more,) = advice(Instance(spokes(11), ["O"], fleet=Fleet(types=types)))
    assert [vehicle.count for vehicle in more.plan.instance.fleet.types] == [3, 2]
    assert more.text == (
        "The work needs at most 5 vehicles, 1 more than the fleet has: add 1 large at depot O."
    )


def test_vehicles_are_added_at_the_depot_that_lacks_them():
    """No shift reaches the other depot's streets. Its idle vehicles stay, and A's 6 need 3."""
    streets = [*spokes(6, "A"), *spokes(1, "B"), Street("A", "B", 50, required=False)]
    more, longer = advice(Instance(streets, ["A", "B"], fleet=Fleet(vehicles=[1, 3], shift=4)))
    assert more.plan.instance.fleet.vehicles == (3, 3)
    assert more.text.endswith("at most 6 vehicles, 2 more than the fleet has: add 2 at depot A.")
    assert longer.text == "With the fleet as it is, the work needs a shift of at most 12."


def test_a_shift_that_is_long_enough_is_left_as_it_is():
    """Only the van may serve A's streets, which take 6."""
    types = [VehicleType("van", "A", 1, shift=4), VehicleType("truck", "A", 1, shift=30)]
    streets = [*spokes(3, "A", only=["van"]), Street("A", "B", 1, 1, only=["truck"])]
    _, longer = advice(Instance(streets, ["A"], fleet=Fleet(types=types)))
    assert [vehicle.shift for vehicle in longer.plan.instance.fleet.types] == [6, 30]
    assert longer.text.endswith("needs a shift of at most 6 for van.")


def test_an_urgent_cycle_is_not_stretched_to_the_longest_route():
    """An even share would take 10, but one vehicle can do the 2 urgent streets in 4."""
    streets = [replace(s, priority=1 if n < 2 else 2) for n, s in enumerate(spokes(10))]
    fleet = Fleet(vehicles=[2], cycle={1: 3, 2: 16})
    _, longer = advice(Instance(streets, ["O"], fleet=fleet))
    assert longer.text.endswith("needs a cycle of at most 4 for priority 1.")


def test_a_plan_that_the_first_search_missed_is_the_only_remedy():
    instance = Instance(spokes(4), ["O"], fleet=Fleet(vehicles=[2], shift=4))
    missed = NoPlanError("The search found no plan.")
    missed.proved = False
    missed.nearest = replace(solve(replace(instance, fleet=Fleet())).plan, instance=instance)
    (remedy,) = remedies(instance, BRIEF, refusal=missed)
    assert (remedy.changes_nothing, remedy.plan.instance) == (True, instance)
    result = improved(remedy, BRIEF)
    assert [route.cost for route in result.plan.routes] == [4, 4]
    assert "but a further one did" in result.notes[-1]


def test_advice_that_is_stopped_makes_no_search():
    (stop := threading.Event()).set()
    assert (
        remedies(Instance(spokes(4), ["O"], 1, fleet=Fleet(vehicles=[1])), BRIEF, stop=stop) == []
    )


def test_a_warm_start_may_have_too_many_routes():
    four = solve_with(Instance(spokes(4), ["O"], 1), BRIEF).plan
    plan = solve_with(
        Instance(spokes(4), ["O"], 2, fleet=Fleet(vehicles=[2])), BRIEF, warm=four
    ).plan
    assert [len(route.streets) for route in plan.routes] == [2, 2]
