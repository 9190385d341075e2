from dataclasses import replace

from hgap.model import Fleet, Move, Stop
from hgap.model.roads.street import with_stops
from hgap.text.times import DAY
from hgap.tracking.driven import Driven
from hgap.tracking.progress import progress
from tests.trucks import ENDS, EPOCH, moves, passes, plan_of, town

TOWN = town()
ROUTE = "A0 B0 X ~B0 C0 D0 D1 ~C1 ~B1 ~A1 ~A0"


def states(account, ends):
    return [entry.state for entry in account.by_item[ENDS.index(tuple(ends.split()))]]


def with_stops_on_first(along, **fields):
    instance = town(**fields)
    return replace(
        instance, streets=(with_stops(instance.streets[0], along), *instance.streets[1:])
    )


def test_what_the_route_has_passed_is_missed_and_the_rest_is_to_come():
    account = progress(TOWN, Driven(passes("A0 B0 C0"), {"T": 1}), plan_of(TOWN, ROUTE))
    planned = [entry.state for entry in account.entries if entry.route == 0]
    assert planned == ["served", "missed", "served", "to come", "to come"]
    assert (account.length("served"), account.length("to come"), account.length()) == (
        400,
        400,
        3480,
    )
    assert account.reached == {0: 3}
    assert account.entries[2].by.end == EPOCH + 200


def test_only_what_has_ended_counts():
    driven = Driven(passes(ROUTE), {"T": 1})
    account = progress(TOWN, driven, plan_of(TOWN, ROUTE), until=EPOCH + 150)
    assert (account.length("served"), account.length("to come")) == (200, 680)


def test_one_late_street_does_not_make_all_before_it_missed():
    way = "A0 B0 C0 D0 D1 D2 C2 B2 A2 A1 B1 C1 ~B1 B0 ~A0"
    driven = Driven(passes("A0 B0 ~A0"), {"T": 1})
    assert progress(TOWN, driven, plan_of(TOWN, way)).reached == {0: 0}


def test_a_street_that_another_vehicle_served_is_done():
    driven = Driven(passes("A0 B0 C0") + passes("X B0", "U"), {"T": 1})
    (entry,) = progress(TOWN, driven, plan_of(TOWN, ROUTE)).by_item[ENDS.index(("B0", "X"))]
    assert (entry.state, entry.by.vehicle) == ("served", "U")


def test_both_sides_need_a_pass_each_way():
    instance = town(fleet=Fleet(both_sides=True))
    account = progress(instance, Driven(passes("A0 B0 ~A0 B0 C0 B0")))
    assert states(account, "A0 B0") == ["served", "missed"]
    assert states(account, "B0 C0") == ["served", "served"]
    assert (account.state_of(0), len(account.servings[0])) == ("missed", 2)


def test_an_odd_pass_goes_either_way():
    instance = town({"A0 B0": {"passes": 3}})
    for way, count in [("A0 B0 A0 B0", 3), ("B0 A0 B0 A0", 3), ("A0 B0 ~A0 B0 ~A0 B0", 2)]:
        assert states(progress(instance, Driven(passes(way))), "A0 B0").count("served") == count


def test_a_kerb_is_served_from_its_own_side():
    instance = town({"A0 B0": {"demand_left": 2, "demand_right": 3}}, fleet=Fleet(one_side=True))
    (entry,) = progress(instance, Driven(passes("B0 A0"))).having("served")
    assert instance.workload(0, entry.task.part).side == "left"


def test_a_part_goes_to_the_route_that_has_it():
    instance = with_stops_on_first([Stop(demand=6, along=0.2), Stop(demand=6)], capacity=10)
    parts = [[Move("serve", 0, True, part), Move("deadhead", 0, False)] for part in (0, 1)]
    account = progress(instance, Driven(passes("A0 B0"), {"T": 2}), plan_of(instance, *parts))
    assert [(e.task.part, e.state) for e in account.by_item[0]] == [(0, "to come"), (1, "served")]


def test_a_point_is_visited_by_a_pass_by_it():
    instance = with_stops_on_first([Stop(listed=True, number=1)], stops=(Stop(at="D2", number=2),))
    for way, state in [("B0 ~A0", ["served", "missed"]), ("C2 ~D2", ["missed", "served"])]:
        account = progress(instance, Driven(passes(way)))
        assert [account.state_of(len(ENDS) + point) for point in (0, 1)] == state


def test_a_point_waits_for_the_pass_that_the_plan_has_for_it():
    instance = with_stops_on_first([Stop(listed=True)])
    way = "A0 ~B0 C0 ~B0 ~A0"
    plan = plan_of(instance, [*moves(way), Move.visit(0)], "A0 ~B0 B1 ~B0 ~A0")
    other = passes("A0 ~B0 B1 ~B0 ~A0", "U")
    for count, state in [(3, "to come"), (4, "served")]:
        driven = Driven(passes(way)[:count] + other, {"T": 1, "U": 2})
        assert progress(instance, driven, plan).state_of(len(ENDS)) == state


def test_a_week_has_the_tasks_of_the_days_that_were_driven():
    instance = town({"A0 B0": {"visits": 2}}, fleet=Fleet(week=("Mon", "Thu")))
    plan = plan_of(instance, "A0 B0 X ~B0 ~A0", "A0 B0 C0 ~B0 ~A0", days=("Mon", "Thu"))

    def planned(account):
        return [(e.route, e.state) for e in account.entries if e.route is not None]

    # Monday's route, moved to a Thursday by a holiday.
    late = progress(instance, Driven(passes("A0 B0"), {"T": 1}), plan)
    assert (late.days, planned(late)) == (("Mon",), [(0, "served"), (0, "to come")])
    both = Driven(passes("A0 B0 X", start=EPOCH - 3 * DAY) + passes("A0 ~B0 C0"), {"T": 2})
    thursday = [(1, "missed"), (1, "served")]
    assert planned(progress(instance, both, plan)) == [(0, "served"), (0, "served"), *thursday]
    assert planned(progress(instance, both, plan, day="Thu")) == thursday
