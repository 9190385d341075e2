"""A typed amount keeps its meaning when another setting changes. 36 km/h is 10 m/s."""

from dataclasses import replace
from itertools import permutations

import pytest

from hgap.editing.carrying import carry_over
from hgap.editing.changes import change_streets
from hgap.editing.fleet import enough_vehicles, with_meaning_kept, with_settings
from hgap.model import Fleet, InputError, Instance, Street
from hgap.model.fleet.vehicle_type import VehicleType
from hgap.model.rules.priorities import deadlines

VAN = VehicleType("van", "A", shift=18_000, fixed_cost=700)


def town(*, earliest=None, latest=None, unit="m", turn=None, **fleet):
    street = Street("A", "B", 100, 100, name="Mill Lane", priority=1)
    streets = (replace(street, earliest=earliest, latest=latest), Street("B", "C", 50, 50))
    turns = [(("A", "B", "C"), turn)] if turn else []
    return Instance(streets, ("A",), fleet=Fleet(**fleet), length_unit=unit, turns=turns)


def in_metres(size=1, **more):
    """Every kind of duration, in a unit of so many metres."""
    amounts = {"shift": 36_000, "unload_cost": 500, "u_turn_cost": 20, "left_turn_cost": 40}
    amounts |= {"right_turn_cost": 10, "turn": 30, "earliest": 1000, "latest": 9000}
    van = replace(VAN, shift=VAN.shift / size, fixed_cost=VAN.fixed_cost / size)
    amounts = {name: amount / size for name, amount in amounts.items()}
    instance = town(**amounts | {"left_turn_cost": 0, "right_turn_cost": 0}, **more)
    turns = {name: amounts[name] for name in ("left_turn_cost", "right_turn_cost")}
    fleet = replace(instance.fleet, types=(van,), deadline={1: 5000 / size}, **turns)
    return replace(instance, fleet=fleet, coordinates={"A": (0, 0), "B": (1, 0), "C": (1, 1)})


def test_every_length_becomes_the_time_that_it_takes_to_drive_and_back():
    timed, (note,) = with_settings(in_metres(), drive_speed=36)
    assert timed == in_metres(10, drive_speed=36)
    assert note.startswith("At 36 km/h, the shift (")
    assert with_settings(timed, drive_speed=None).instance == in_metres()


@pytest.mark.parametrize("speed", [7, 37, 25 * 1.609344, 113])
def test_setting_and_clearing_a_speed_leaves_no_trace_of_rounding(speed):
    timed = with_settings(in_metres(), drive_speed=speed).instance
    assert timed.fleet.shift == round(36_000 * 3.6 / speed, 2)
    assert with_settings(timed, drive_speed=None).instance == in_metres()


@pytest.mark.parametrize("change", [{"drive_speed": 50}, {"serve_speed": 9}, {"no_u_turns": True}])
def test_times_stay_when_a_speed_only_changes(change):
    timed = in_metres(10, drive_speed=36)
    assert with_settings(timed, **change) == (
        replace(timed, fleet=replace(timed.fleet, **change)),
        [],
    )


def test_an_amount_that_comes_with_the_speed_is_in_seconds_already():
    timed = with_settings(in_metres(), drive_speed=36, shift=36_000, types=(VAN,)).instance
    assert (timed.fleet.shift, timed.fleet.types, timed.fleet.unload_cost) == (36_000, (VAN,), 50)


def test_lengths_that_were_typed_as_text_do_not_become_hours():
    typed = town(deadline="1=5000", earliest="1200", latest="9000")
    timed, (note,) = with_settings(typed, drive_speed=36)
    assert (deadlines(timed), timed.windows[0]) == ({1: 500}, (120, 500))
    assert timed.streets[0].latest == 900
    assert "priority 1's deadline (5" in note


@pytest.mark.parametrize("text", ["2", "2:00", "2 h", "120 min"])
def test_hours_that_were_typed_as_text_do_not_become_metres(text):
    timed = town(deadline={1: text}, latest=text, drive_speed=36)
    untimed = with_settings(timed, drive_speed=None).instance
    assert (deadlines(untimed), untimed.streets[0].latest) == ({1: 72_000}, 72_000)


@pytest.mark.parametrize(("earliest", "latest"), [("1", "2:00"), ("1", "2")])
def test_hours_that_cannot_have_been_lengths_are_read_as_written(earliest, latest):
    timed, (note,) = with_settings(town(earliest=earliest, latest=latest), drive_speed=36)
    assert timed.windows[0] == (3600, 7200)
    assert "is now 2 h 00 min after the start" in note


def test_clearing_the_start_time_keeps_the_time_that_is_left_until_each_hour():
    clocked = town(
        deadline="1=06:15", earliest="5:30 am", latest="0700", drive_speed=36, start_time="05:00"
    )
    cleared, (note,) = with_settings(clocked, start_time=None)
    assert (deadlines(cleared), cleared.windows[0]) == ({1: 4500}, (1800, 4500))
    assert note.startswith("Priority 1's deadline (06:15) is now 1 h 15 min after the start")
    again = with_settings(cleared, start_time="05:00").instance
    assert (again.windows, again.streets[0].latest) == (clocked.windows, 7200)


@pytest.mark.parametrize(
    ("earliest", "latest", "window"),
    [
        ("23:00", "01:00", (3600, 10_800)),
        ("21:00", "22:30", (0, 1800)),
        (None, "22:00", (0, 86_400)),
    ],
)
def test_a_night_keeps_its_windows_without_the_start_time(earliest, latest, window):
    night = town(earliest=earliest, latest=latest, drive_speed=36, start_time="22:00")
    assert with_settings(night, start_time=None).instance.windows[0] == window


def test_another_start_time_leaves_times_of_day_on_the_clock_and_spans_as_long():
    clocked = town(deadline={1: "3"}, latest="07:00", drive_speed=36, start_time="05:00")
    later = with_settings(clocked, start_time="06:00").instance
    assert (deadlines(later), later.windows[0].latest) == ({1: 10_800}, 3600)
    assert later.streets == clocked.streets


def test_a_span_does_not_become_a_time_of_day():
    spans = town(deadline="1=1:30", latest="2:00", drive_speed=36)
    clocked = with_settings(spans, start_time="05:00").instance
    assert (deadlines(clocked), clocked.streets[0].latest) == ({1: 5400}, 7200)


def test_times_that_were_written_for_the_clock_go_on_it_with_a_note():
    early = town(deadline="1=06:15", earliest="5:30", latest="7:00", drive_speed=36)
    clocked, (note,) = with_settings(early, start_time="05:00")
    assert clocked.windows[0] == (1800, 4500)
    assert "(6 h 15 min after the start) is now 06:15" in note


def test_the_speed_stays_while_a_time_of_day_needs_it():
    clocked = town(latest="07:30", drive_speed=36, start_time="05:00")
    with pytest.raises(InputError, match='"07:30" in the hours of Mill Lane'):
        with_settings(clocked, drive_speed=None)


def test_what_needs_a_cleared_setting_is_cleared_with_a_note():
    timed = town(drive_speed=36, serve_speed=18, start_time="05:00")
    assert with_settings(timed, drive_speed=None) == (
        town(),
        ["That also cleared the serving speed and the start time."],
    )
    weekless, (_,) = with_settings(town(week="Mon-Fri", demand_per_day=True), week=())
    assert weekless == town()


def with_service_time(instance, time):
    return change_streets(instance, [0], service_time=time)


def test_a_service_time_follows_the_speed():
    timed = with_settings(with_service_time(town(), 300), drive_speed=36).instance
    assert timed.service_times == {0: 30}
    for typed in (30, "30", "0.5 min"):
        untimed = with_settings(with_service_time(timed, typed), drive_speed=None).instance
        assert untimed.service_times == {0: 300}


@pytest.mark.parametrize(("cell", "said"), [("30", "is now 30 s."), ("30 s", "now counts.")])
def test_a_files_service_times_are_seconds_once_there_is_a_speed(cell, said):
    timed, (note,) = with_settings(with_service_time(town(), cell), drive_speed=36)
    assert timed.service_times == {0: 30}
    assert note.endswith(said)


def test_the_types_speeds_convert_as_the_general_one_does():
    def with_speeds(instance, *speeds):
        pairs = zip(instance.fleet.types, speeds, strict=True)
        types = tuple(replace(vehicle, drive_speed=speed) for vehicle, speed in pairs)
        return with_meaning_kept(
            instance, replace(instance, fleet=replace(instance.fleet, types=types))
        ).instance

    untimed = town(shift=36_000, types=(VAN, replace(VAN, name="truck")))
    timed = with_speeds(untimed, 36, 18)
    assert timed.fleet.shift == 3600
    assert [(one.shift, one.fixed_cost) for one in timed.fleet.types] == [(1800, 70), (3600, 140)]
    assert with_speeds(timed, None, None) == untimed
    assert with_settings(timed, drive_speed=50).instance.fleet.types == timed.fleet.types
    with pytest.raises(InputError, match="No driving speed is given for cart"):
        with_settings(timed, types=(*timed.fleet.types, VehicleType("cart", "A")))


WORTH = {"distance": 700, "time": 70, "money": 2.1}
"""At 36 km/h, 2 a km and 36 an hour, 700 m take 70 s, and cost 1.40 and 0.70."""


@pytest.mark.parametrize(("old", "new"), [*permutations(WORTH, 2)])
def test_a_fixed_cost_is_worth_as_much_driving_whatever_is_minimised(old, new):
    def minimising(measure):
        van = replace(VAN, fixed_cost=WORTH[measure])
        rates = {"cost_per_km": 2, "cost_per_hour": 36}
        return town(drive_speed=36, shift=90, turn=5, types=(van,), minimise=measure, **rates)

    converted, (note,) = with_settings(minimising(old), minimise=new)
    assert converted == minimising(new)
    assert note.startswith("The fixed cost of van")


def test_a_fixed_cost_stays_a_distance_while_distance_is_minimised():
    timed = with_settings(town(types=(VAN,), minimise="distance"), drive_speed=36).instance
    assert timed.fleet.types == (replace(VAN, shift=1800),)


def test_a_fixed_cost_that_no_rate_converts_is_cleared_with_a_note():
    converted, (note,) = with_settings(town(types=(VAN,), cost_per_day=90), minimise="money")
    assert converted.fleet.types[0].fixed_cost == 0
    assert "(700 m) was cleared" in note


@pytest.mark.parametrize("measure", ["time", "money"])
def test_what_is_minimised_goes_with_the_speed_that_it_needs(measure):
    van = VehicleType("van", "A", serve_speed=9, cost_per_hour=50)
    timed = town(drive_speed=36, cost_per_hour=40, minimise=measure, types=(van,))
    untimed, (note,) = with_settings(timed, drive_speed=None)
    assert untimed == town(types=(VehicleType("van", "A"),))
    assert "the cost per hour, what is minimised and the types'" in note


def test_money_is_no_longer_minimised_once_the_last_rate_is_cleared():
    paid = town(cost_per_km=2, minimise="money", types=(replace(VAN, fixed_cost=1.4),))
    assert with_settings(paid, cost_per_km=None).instance == town(types=(VAN,))


def loaded(unit, *demands, capacity=700):
    """With no demands, they are the lengths."""
    instance = town(types=(VehicleType("van", "A", capacity=capacity and capacity / 2),))
    streets = (
        replace(s, demand=d) for s, d in zip(instance.streets, demands or (100, 50), strict=True)
    )
    return replace(instance, streets=tuple(streets), load_unit=unit, capacity=capacity)


def capacities(instance):
    return instance.capacity, instance.fleet.types[0].capacity


@pytest.mark.parametrize(
    ("before", "after", "kept", "said"),
    [
        (
            loaded(""),
            loaded("kg", 7, 8),
            (None, None),
            "in kg, so the capacity (700 m) was cleared",
        ),
        (loaded(""), loaded("", 7, 8), (None, None), "(700 m) was cleared"),
        (loaded("kg", 7, 8), loaded(""), (None, None), "lengths, so the capacity (700 kg) was"),
        (loaded("kg", 7, 8), loaded("l", 7, 8), (None, None), "(700 kg) was cleared"),
        (loaded("kg", 7, 8), loaded("t", 1, 2), (0.7, 0.35), "(700 kg) is now 0.7 t"),
        (loaded("lb", 7, 8), loaded("tons", 1, 2), (0.35, 0.175), "is now 0.35 tons"),
        (loaded("", 7, 8), loaded("kg", 1, 2), (700, 350), "stays 700 kg. Check"),
        (loaded("", 7, 8), loaded("", 1, 2), (700, 350), "stays 700. Check"),
        (loaded(""), loaded("", 100, 8), (700, 350), "stays 700. Check"),
    ],
)
def test_capacities_follow_the_unit_of_the_demands(before, after, kept, said):
    converted, (note,) = with_meaning_kept(before, after)
    assert capacities(converted) == pytest.approx(kept)
    assert said in note


def test_an_ordinary_edit_converts_nothing_and_says_nothing():
    for before in (loaded(""), loaded("kg", 7, 8), loaded("", 7, 8), in_metres()):
        longer = change_streets(before, [0, 1], cost=3)
        for after in (longer, replace(before, shown_in_miles=True)):
            assert with_meaning_kept(before, after) == (after, [])


def test_another_column_of_demands_does_not_make_kilograms_of_a_capacity_in_metres():
    read, fresh = town(), replace(loaded("kg", 7, 8, capacity=None), fleet=Fleet())
    carried = carry_over(read, loaded(""), fresh)
    assert capacities(carried) == (None, None)
    assert "(700 m) was cleared" in carried.notes[-1]


def test_a_corrected_files_hours_are_converted_as_the_first_ones_were():
    read = town(latest="5000")
    edited = with_settings(read, drive_speed=36).instance
    corrected = change_streets(town(latest="6000"), [1], latest="7000")
    assert [s.latest for s in carry_over(read, edited, corrected).streets] == [600, 700]


def test_another_unit_of_length_keeps_every_length():
    def in_km(instance):
        streets = (replace(s, cost=s.cost / 1000, demand=s.cost / 1000) for s in instance.streets)
        return replace(instance, streets=tuple(streets), length_unit="km")

    edited = replace(in_metres(), capacity=700)
    edited = replace(edited, fleet=replace(edited.fleet, deadline="1=5000"))
    read, fresh = (replace(one, coordinates=edited.coordinates) for one in (town(), in_km(town())))
    assert carry_over(read, edited, fresh) == replace(in_km(in_metres(1000)), capacity=0.7)


def test_the_first_vehicle_counts_can_carry_the_demand():
    streets = tuple(Street("A", "B", 1, 10) for _ in range(10))
    assert enough_vehicles(Instance(streets, ("A", "B"), 25)) == (3, 3)
    assert enough_vehicles(Instance(streets, ("A", "B"))) == (1, 1)
