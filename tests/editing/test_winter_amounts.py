"""Cycles, breaks, the rate and capacities keep their meaning under an edit."""

from dataclasses import replace

import pytest

from hgap.editing import changes, drawing
from hgap.editing.carrying import carry_over
from hgap.editing.fleet import with_meaning_kept, with_settings
from hgap.editing.hours import unreadable
from hgap.model import Fleet, InputError, Instance, Street, VehicleType
from hgap.model.rules.cycles import cycles_of

STREETS = tuple(
    Street(tail, head, metres, metres, priority=1)
    for tail, head, metres in (("A", "B", 1000), ("B", "C", 2000), ("C", "A", 500))
)
TOWN = Instance(STREETS, ("A",), length_unit="m")
SALTED = with_settings(replace(TOWN, capacity=20_000), rate=100).instance


def town(**rules):
    return replace(TOWN, fleet=Fleet(**rules))


def spans(instance):
    return [rest[:3] for rest in instance.rests]


def with_demands(instance, demands, unit):
    return replace(changes.set_demands(instance, dict(enumerate(demands))), load_unit=unit)


def test_cycles_and_breaks_go_from_lengths_to_times_and_back():
    timed, notes = with_settings(town(cycle="1=72000", breaks="3000@6000-9000"), drive_speed=36)
    assert (cycles_of(timed), spans(timed)) == ({1: 7200}, [(300, 600, 900)])
    assert "priority 1's cycle (72" in notes[0]
    assert "the break (" in notes[0]
    back = with_settings(timed, drive_speed=None).instance
    assert (cycles_of(back), spans(back)) == ({1: 72_000}, [(3000, 6000, 9000)])


def test_a_break_stays_on_the_clock_or_after_the_start():
    lunch = town(drive_speed=36, start_time="7:00", breaks="30min@11:00-12:00,5min@1h-2h")
    later = with_settings(lunch, start_time="8:00")
    assert spans(later.instance) == [(300, 3600, 7200), (1800, 10_800, 14_400)]
    assert spans(with_settings(lunch, start_time=None).instance) == spans(lunch)
    with pytest.raises(InputError, match='"11:00" in a break means nothing without one'):
        with_settings(lunch, drive_speed=None)
    assert "ends before it begins" in str(unreadable(town(breaks="1@5-4")))


@pytest.mark.parametrize(("span", "hours"), [("4:00-5:00", 4), ("4-5", 4), ("11:00-12:00", 6)])
def test_a_first_start_time_moves_only_a_break_that_was_written_for_the_clock(span, hours):
    started = with_settings(town(drive_speed=36, breaks=f"30min@{span}"), start_time="5:00")
    assert spans(started.instance) == [(1800, 3600 * hours, 3600 * (hours + 1))]


def test_a_length_that_is_served_is_worth_what_the_rate_spreads_on_it():
    assert (SALTED.load_unit, SALTED.capacity, SALTED.pass_demands) == ("kg", 2000, (100, 200, 50))
    halved, notes = with_settings(SALTED, rate=50)
    assert (halved.capacity, notes) == (2000, [])
    cleared, notes = with_settings(halved, rate=None)
    assert cleared == replace(TOWN, capacity=40_000)
    assert notes[0].startswith("The capacity (2,000 kg) is now 40")
    mixed = town(types=[VehicleType("van", "A", capacity=5000)])
    assert with_settings(mixed, rate=100).instance.fleet.types[0].capacity == 500


def test_real_demands_keep_their_unit_and_their_capacity():
    bins = replace(with_demands(TOWN, (1, 2, 3), "t"), capacity=8)
    spread, notes = with_settings(bins, rate=0.1)
    assert (spread.capacity, spread.pass_demands, notes) == (8, (1.1, 2.2, 3.05), [])
    assert with_settings(spread, rate=None).instance == bins


def test_the_rate_follows_new_demands_into_their_unit_or_is_cleared():
    tonnes, _ = with_meaning_kept(SALTED, with_demands(SALTED, (1, 2, 3), "t"))
    assert (tonnes.fleet.rate, tonnes.capacity) == (0.1, 2)
    litres, notes = with_meaning_kept(SALTED, with_demands(SALTED, (1, 2, 3), "l"))
    assert (litres.fleet.rate, litres.capacity, litres.load_unit) == (None, None, "l")
    assert "The demands are now in l, so the spread rate (100 kg/km) was cleared." in notes


def test_one_typed_demand_turns_no_other_streets_length_into_a_load():
    edited, _ = with_meaning_kept(SALTED, changes.change_streets(SALTED, [0], demand=7))
    assert (edited.pass_demands, edited.capacity) == ((107, 200, 50), 2000)


def test_passes_the_rate_and_the_job_outlive_a_new_reading():
    edited = changes.change_streets(with_settings(SALTED, job="salt").instance, [1], passes=4)
    in_km = tuple(replace(s, cost=s.cost / 1000, demand=s.cost / 1000) for s in STREETS)
    carried = carry_over(TOWN, edited, replace(TOWN, streets=in_km, length_unit="km"))
    assert (carried.passes, carried.pass_demands) == ((1, 4, 1), (100, 200, 50))
    assert (carried.load_unit, carried.capacity, carried.fleet.job) == ("kg", 2000, "salt")
    carried = carry_over(TOWN, edited, with_demands(TOWN, (1, 2, 3), "t"))
    assert (carried.pass_demands, carried.capacity) == ((1.1, 2.2, 3.05), 2)
    assert carry_over(TOWN, town(job="sweep"), TOWN).fleet.job == "sweep"


def test_both_pieces_of_a_street_keep_its_passes_and_share_its_salt():
    placed = replace(SALTED, coordinates={"A": (0, 0), "B": (1000, 0), "C": (0, 500)})
    split, _ = drawing.split_street(changes.change_streets(placed, [0], passes=3), 0, (250, 0))
    split = changes.reverse_streets(split, [0])
    assert (split.passes, split.pass_demands) == ((3, 1, 1, 3), (25, 200, 50, 75))
