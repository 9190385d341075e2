"""The times of stops, points and sites keep their meaning, and points follow the types' names."""

from dataclasses import replace

import pytest

from hgap.editing import vehicle_types, weekdays
from hgap.editing.fleet import with_meaning_kept, with_settings
from hgap.model import Fleet, InputError, Instance, Move, Plan, Street, drive
from hgap.model.fleet.sites import Site
from hgap.model.fleet.vehicle_type import VehicleType
from hgap.model.roads.stop import Stop
from hgap.model.roads.street import with_stops

SCHOOL = Stop(name="School", listed=True, earliest="06:30", latest="07:00", service_time="2 min")
MARKET = Stop(number=1, name="Market", listed=True, at="B", latest="08:00")
HOUSES = Stop(number=1, demand=5), Stop(number=2, demand=5, service_time="30 s")
# At 36 km/h, a second is 10 m.
FLEET = Fleet(
    drive_speed=36,
    start_time="06:00",
    stop_time="20 s",
    sites=(Site("B", "10 min", "07:00", "15:00"),),
)
STREET = with_stops(Street("A", "B", 100), (*HOUSES, SCHOOL))
TOWN = Instance((STREET,), ("A",), fleet=FLEET, stops=(MARKET,), length_unit="m")


def figures(instance):
    return instance.dwells[0, 0], instance.dwells[1, 0], instance.windows, instance.openings["B"]


def test_times_of_day_become_times_since_the_start_and_then_lengths_and_come_back():
    seconds = 50, 120, {1: (1800, 3600), 2: (0, 7200)}, (600, (3600, 32400))
    assert figures(TOWN) == seconds
    unclocked, notes = with_settings(TOWN, start_time=None)
    assert figures(unclocked) == seconds
    assert "earliest time of School (06:30) is now 30 min" in notes[0]
    untimed, notes = with_settings(unclocked, drive_speed=None)
    metres = 500, 1200, {1: (18000, 36000), 2: (0, 72000)}, (6000, (36000, 324000))
    assert figures(untimed) == metres
    assert "the time at each stop (20 s) is now 200 m" in notes[0]
    assert figures(with_settings(untimed, drive_speed=36).instance) == seconds


def test_a_later_start_leaves_points_and_sites_on_the_clock():
    later, notes = with_settings(TOWN, start_time="06:15")
    assert (later.windows[1], later.openings["B"].window) == ((900, 2700), (2700, 31500))
    assert (later.streets is TOWN.streets, notes) == (True, [])


def test_hours_that_came_before_the_speed_and_the_start_are_read_as_written():
    plain = replace(TOWN, fleet=replace(FLEET, drive_speed=None, start_time=None))
    timed = with_settings(plain, drive_speed=36).instance
    assert with_settings(timed, start_time="06:00").instance == TOWN


@pytest.mark.parametrize(
    ("instance", "named"),
    [(TOWN, "School"), (replace(TOWN, streets=(Street("A", "B", 1),), stops=()), "site B")],
)
def test_the_speed_stays_while_a_point_or_a_site_has_a_time_of_day(instance, named):
    with pytest.raises(InputError, match=f"in the hours of .*{named}"):
        with_settings(instance, drive_speed=None)


@pytest.mark.parametrize(("unit", "general", "own"), [("l", 20_000, 8000), ("kg", None, None)])
def test_capacities_follow_a_further_load_into_its_new_unit(unit, general, own):
    van = VehicleType("van", "A", capacities={"volume": 8})
    before = replace(TOWN, fleet=replace(FLEET, types=(van,)), capacities={"volume": 20})
    before = replace(before, load_units={"volume": "m3"})
    kept, notes = with_meaning_kept(before, replace(before, load_units={"volume": unit}))
    limits = kept.capacities, kept.fleet.types[0].capacities
    assert [dict(one).get("volume") for one in limits] == [general, own]
    assert len(notes) == 1


def for_types(*only):
    types = VehicleType("van", "A"), VehicleType("truck", "A")
    street = with_stops(STREET, (replace(SCHOOL, only=only),))
    town = replace(TOWN, streets=(street,), stops=(replace(MARKET, only=only),))
    return replace(town, fleet=replace(FLEET, types=types))


@pytest.mark.parametrize(
    ("only", "names", "followed"),
    [
        (("van",), ("mini", "truck"), ("mini",)),
        (("van", "truck"), ("truck",), ("truck",)),
        (("van",), ("truck",), ("van",)),
    ],
)
def test_points_follow_a_renamed_or_removed_type_but_never_open_to_all(only, names, followed):
    town = for_types(*only)
    types = tuple(VehicleType(name, "A") for name in names)
    edited = replace(town, fleet=replace(FLEET, types=types))
    points = vehicle_types.with_names_followed(town, edited).points
    assert [point.only for point in points] == [followed, followed]


def test_a_point_is_held_to_its_day_and_stays_a_point_when_freed():
    street = with_stops(Street("A", "B", 1, required=False), (Stop(name="Shop", days="Mon|Tue"),))
    town = Instance((street,), ("A",), fleet=Fleet(week="Mon-Tue"))
    moves = [Move("deadhead", 0), Move.visit(0), Move("deadhead", 0, False)]
    plan = Plan(town, (replace(drive(town, "A", moves), day="Tue"),))
    assert weekdays.taker_on(plan, [1], "Tue") == 0
    assert weekdays.visits_to_move(plan, [1], "Mon") == {"Mon": {1: "Tue"}}
    pinned = weekdays.pinned_to_days(plan, [1])
    assert pinned.instance.patterns == {1: (("Tue",),)}
    assert weekdays.freed_of_days(pinned, [1]).instance.patterns == {1: (("Mon",), ("Tue",))}
