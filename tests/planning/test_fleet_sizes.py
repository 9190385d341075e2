"""Each size has the best plan that a fleet of that size can have, and no larger one is worse."""

import itertools
import threading
from dataclasses import replace

import pytest

from hgap.model import Fleet, InputError, Instance, Params, Plan, Settings, Street, check
from hgap.model.fleet.vehicle_type import VehicleType
from hgap.model.plan import objective_value
from hgap.planning.fleet_sizes import empty_curve, fleet_sizes, size_measures
from hgap.plotting.fleet_sizes import panels, sizes_figure
from hgap.plotting.fleet_sizes_text import findings, remarks, sizes_table
from hgap.solver import solve_with
from tests.oracle import random_instance
from tests.random_rules import with_a_week, with_distance_time_money, with_rich_rules
from tests.rich_oracle import best_objective_value

BRIEF = Settings(params=Params(ni=200), threads=1)


def spokes(count, hub="O", **fields):
    """A route takes 2 for each."""
    return [Street(hub, f"{hub}{n}", 1, 1, **fields) for n in range(count)]


def curve_of(instance, sizes, measure, **options):
    curve = fleet_sizes(instance, BRIEF, sizes, measure, **options)
    for size, plan in curve.plans.items():
        check(plan)
        assert sum(counts_of(plan)) == size
    ranks = [objective_value(plan) for plan in curve.plans.values()]
    assert ranks == sorted(ranks, reverse=True)
    return curve


def counts_of(plan):
    return tuple(vehicle.count for vehicle in plan.instance.vehicle_types)


def longest_of(curve):
    return {size: plan.makespan for size, plan in curve.plans.items()}


def every_fleet(instance, size):
    """Today's vehicles and more, or some of today's. With counts missing, the others stay."""
    owned = [vehicle.count for vehicle in instance.vehicle_types]
    for counts in itertools.product(range(size + 1), repeat=len(owned)):
        gaps = [count - own for count, own in zip(counts, owned, strict=True) if own is not None]
        is_allowed = not any(gaps) if None in owned else min(gaps) >= 0 or max(gaps) <= 0
        if sum(counts) == size and is_allowed:
            pairs = zip(instance.fleet.types, counts, strict=False)
            types = [replace(vehicle, count=count) for vehicle, count in pairs]
            fleet = replace(instance.fleet, types=types, vehicles=None if types else counts)
            yield replace(instance, fleet=fleet)


def matches_brute_force(seed):
    instance = with_rich_rules(random_instance(seed, rules=True), seed)
    instance = with_distance_time_money(instance, seed) if seed % 2 else instance
    instance = with_a_week(instance, seed) if seed % 5 == 0 else instance
    instance = replace(instance, fleet=replace(instance.fleet, best_effort=seed % 7 == 0))
    measure = (size_measures(instance) * 2)[seed % 3]
    try:
        curve = curve_of(instance, [1, 2, 3], measure)
    except InputError:
        return False
    aim = {"objective": "total" if measure == "money" else measure}
    aim |= {"minimise": "money"} if measure == "money" and instance.has_rates else {}
    aimed = replace(instance, fleet=replace(instance.fleet, **aim))
    aimed = next((plan.instance for plan in curve.plans.values()), aimed)
    pairs = zip(aimed.fleet.types, instance.fleet.types, strict=True)
    types = [replace(vehicle, count=own.count) for vehicle, own in pairs]
    aimed = replace(
        aimed, fleet=replace(aimed.fleet, types=types, vehicles=instance.fleet.vehicles)
    )
    for size, plan, reason, _ in curve.points:
        fleets = (one for one in every_fleet(aimed, size) if one.passes == instance.passes)
        best = min(filter(None, map(best_objective_value, fleets)), default=None)
        assert bool(plan) == bool(best) != bool(reason), (seed, size)
        if plan:
            assert objective_value(plan)[: len(best)] == pytest.approx(best, abs=1e-3), (seed, size)
    return bool(curve.plans)


def test_tiny_cases_match_brute_force_at_each_size():
    assert sum(map(matches_brute_force, range(10))) >= 6


def test_more_vehicles_shorten_the_night_until_each_has_one_street():
    curve = curve_of(Instance(spokes(4), ["O"], fleet=Fleet(vehicles=(2,))), range(1, 7), "longest")
    assert longest_of(curve) == {1: 8, 2: 4, 3: 4, 4: 2, 5: 2, 6: 2}
    assert curve.today == 2
    assert findings(curve) == [
        "With 1 more than today's 2: the same figures.",
        "With 1 fewer than today's 2: longest route 8 instead of 4.",
        "In the plans found, more than 4 vehicles gain nothing. Of 6, only 4 would go out.",
    ]
    layout = sizes_figure(curve)["layout"]
    assert [(label["x"], label["text"]) for label in layout["annotations"]] == [(2, "Today")]


def test_the_depot_with_the_work_gains_the_vehicle_and_the_other_loses_it():
    """Too many streets for every fleet to be tried."""
    streets = [*spokes(4, "A"), *spokes(4, "B"), *spokes(24, "C")]
    streets += [Street(a, b, 50, 0, required=False) for a, b in ("AB", "BC")]
    town = Instance(streets, ["A", "B", "C"], fleet=Fleet(vehicles=(2, 1, 2)))
    curve = curve_of(town, range(3, 8), "longest")
    assert longest_of(curve) == {3: 48, 4: 24, 5: 24, 6: 16, 7: 12}
    assert [row["Fleet"] for row in sizes_table(curve)] == [
        "−1 at depot A, −1 at depot C",
        "−1 at depot A",
        "As today",
        "+1 at depot C",
        "+2 at depot C",
    ]


def test_a_size_with_no_plan_says_whether_that_is_proved():
    """Serving takes 6 in all, and with the way back 12."""
    curve = curve_of(Instance(spokes(6), ["O"], fleet=Fleet(shift=4)), [1, 2, 3], "money")
    one, two, three = curve.points
    assert (one.proved, one.reason) == (True, "Serving alone fills the time of 2 vehicles.")
    assert not two.proved
    assert two.reason.startswith("One may exist, but the closest try with 2")
    assert three.plan.cost == 12
    assert curve.today is None


def test_money_is_minimised_where_it_is_shown():
    """The shortest plan has a route from each depot, but one vehicle's day is the cheaper."""
    streets = [*spokes(1, "A"), *spokes(1, "B"), Street("A", "B", 5, 0, required=False)]
    fleet = Fleet(cost_per_km=1, cost_per_day=100, currency="£")
    town = Instance(streets, ["A", "B"], length_unit="km", fleet=fleet)
    assert panels(curve_of(town, [1, 2], "money"))[0].lines == {"Money": {1: 114, 2: 114}}
    night, money = panels(curve_of(town, [1, 2], "longest"))
    assert (*night.lines.values(), *money.lines.values()) == ({1: 14, 2: 2}, {1: 114, 2: 204})


@pytest.mark.parametrize(("speed", "unit", "times"), [(2, "minutes", [120, 60]), (1, "h", [4, 2])])
def test_a_short_night_is_charted_in_minutes(speed, unit, times):
    town = Instance(spokes(2), ["O"], length_unit="km", fleet=Fleet(drive_speed=speed))
    figure = sizes_figure(curve_of(town, [1, 2], "longest"))
    assert figure["layout"]["yaxis"]["title"]["text"] == f"Longest route ({unit})"
    assert figure["data"][0]["y"] == times


def test_only_the_chosen_type_varies():
    types = [VehicleType("van", "O", 2, capacity=1), VehicleType("truck", "O", 1, capacity=3)]
    town = Instance(spokes(5), ["O"], fleet=Fleet(types=types))
    curve = curve_of(town, [1, 4], "longest", only="Truck")
    assert {size: counts_of(plan) for size, plan in curve.plans.items()} == {3: (2, 1), 4: (2, 2)}
    assert curve.points[0].reason == "Other types take 2 vehicles already."
    with pytest.raises(InputError, match=r'no vehicle type "bus"\. Choose van or truck'):
        empty_curve(town, only="bus")


def test_an_added_vehicle_leaves_the_depot_and_not_anothers_own_start():
    streets = [Street("O", "A", 10, 0, required=False), *spokes(2, "A")]
    town = Instance(streets, ["O"], fleet=Fleet(types=[VehicleType("van", "O", 1, start="A")]))
    curve = curve_of(town, [1, 2], "longest")
    assert longest_of(curve) == {1: 14, 2: 14}
    assert [vehicle.origin for vehicle in curve.plans[2].instance.available_types] == ["A", "O"]


def test_a_locked_route_stays_at_every_size():
    town = Instance(spokes(6), ["O"], fleet=Fleet(vehicles=(2,), objective="longest"))
    first, second = solve_with(town, BRIEF).plan.routes
    kept = Plan(town, (replace(first, locked=True), second))
    curve = curve_of(town, [1, 2, 4], "longest", keep=kept, known=[kept])
    assert longest_of(curve) == {2: 6, 4: 6}
    assert curve.points[0].proved
    for plan in curve.plans.values():
        assert [route.streets for route in plan.routes if route.locked] == [first.streets]


def test_best_effort_shows_the_work_that_each_size_serves():
    town = Instance(spokes(4), ["O"], fleet=Fleet(shift=4, best_effort=True))
    served = panels(curve_of(town, [1, 2, 3], None))[0]
    assert served.lines == {"Work served": {1: 0.5, 2: 1, 3: 1}}


def test_a_later_priority_that_gives_ground_is_explained():
    """Of two vehicles, one has time to serve priority 2 first. Of three, none has."""
    streets = [Street("O", end, 10, 1, priority=1) for end in "ABC"] + spokes(1, priority=2)
    curve = curve_of(Instance(streets, ["O"]), [2, 3, 4], "priority")
    first, second = panels(curve)[0].lines.values()
    assert (first, second) == ({2: 30, 3: 10, 4: 10}, {2: 1, 3: 21, 4: 1})
    assert "may give ground on a later one" in remarks(curve)[-1]


@pytest.mark.parametrize("speeds", [{}, {"drive_speed": 3.6, "start_time": "05:00"}])
def test_in_a_town_no_priority_is_done_later_with_more_vehicles(speeds):
    """The same, with more spokes of priority 3. Now one of three serves priority 2 first."""
    streets = [Street("O", end, 10, 1, priority=1) for end in "ABC"] + spokes(1, priority=2)
    streets += [Street("O", f"far{n}", 1, 1, priority=3) for n in range(16)]
    town = Instance(streets, ["O"], length_unit="m", fleet=Fleet(**speeds))
    curve = curve_of(town, [2, 3, 4], "priority")
    first, second, _ = panels(curve)[0].lines.values()
    assert (first, second) == ({2: 30, 3: 12, 4: 10}, {2: 1, 3: 1, 4: 1})
    assert not any(plan.instance.fleet.deadline for plan in curve.plans.values())
    assert "give ground" not in " ".join(remarks(curve))


def test_todays_routes_give_the_size_and_the_usual_range():
    town = Instance(spokes(10), ["O"], capacity=2)
    curve = empty_curve(town, known=[solve_with(replace(town, capacity=1), BRIEF).plan])
    assert (curve.today, [point.size for point in curve.points]) == (10, [*range(7, 14)])
    assert [point.size for point in empty_curve(town).points] == [*range(4, 11)]


def test_stop_keeps_the_sizes_that_are_finished():
    stop = threading.Event()
    options = {"stop": stop, "on_progress": lambda curve, _: curve.plans and stop.set()}
    curve = curve_of(Instance(spokes(4), ["O"]), [1, 2, 4], "longest", **options)
    assert longest_of(curve) == {4: 2}
    assert not any(point.reason for point in curve.points)


def test_a_plan_that_does_all_beats_one_that_leaves_a_street_for_another_visit():
    """One of its streets may have one visit or two, and a fleet of 2 can serve every street."""
    assert matches_brute_force(35)
