import math

import pytest

from hgap.model import Fleet, InputError, Instance, Street
from hgap.model.roads.posted_limits import limit_on

HOUR = 3600


def window(earliest=None, latest=None, **fleet):
    street = Street("A", "B", 1, earliest=earliest, latest=latest, priority=1)
    instance = Instance([street], ["A"], fleet=Fleet(**fleet), length_unit="m")
    return tuple(time / HOUR if instance.timed else time for time in instance.windows[0])


@pytest.mark.parametrize(
    "typed",
    [
        *("7:30", "07:30:00", "7.30 am", "7:30 A.M.", "0730", "730", "7h30", "7.30 Uhr"),
        *("0.3125", "0,3125", "1899-12-30 07:30:00", "2.5 h", "150 min", 9000),
    ],
)
def test_half_past_seven(typed):
    assert window(latest=typed, drive_speed=30, start_time="5 am") == (0, 2.5)


@pytest.mark.parametrize(
    ("typed", "hours"), [("1.5", 1.5), ("1:30", 1.5), ("0.5", 0.5), ("1 day, 2:00:00", 26)]
)
def test_hours_since_leaving(typed, hours):
    assert window(latest=typed, drive_speed=30) == (0, hours)


@pytest.mark.parametrize(
    ("start", "earliest", "latest", "hours"),
    [
        ("22:00", "23:00", "12:30 am", (1, 2.5)),
        ("22:00", "7:00", None, (9, math.inf)),
        ("05:00", "04:00", "09:00", (0, 4)),
        ("05:00", "04:00", None, (0, math.inf)),
        ("05:00", "22:00", "midnight", (17, 19)),
        ("05:00", "noon", "0.7083333", (7, 12)),
        ("05:00", None, "2", (0, 2)),
    ],
)
def test_the_clock_goes_round(start, earliest, latest, hours):
    assert window(earliest, latest, drive_speed=30, start_time=start) == hours


@pytest.mark.parametrize(
    ("typed", "fleet", "way_out"),
    [
        ("7:30", {}, "Set a driving speed"),
        ("0730", {}, "Set a driving speed"),
        ("7.30 am", {"drive_speed": 30}, "--start-time"),
        ("0730", {"drive_speed": 30}, "--start-time"),
        ("7.30", {"drive_speed": 30}, "as 7:30 or as 7.30 h"),
        ("0.3125", {"drive_speed": 30}, "as 0.3125 h or as 07:30"),
        ("9", {"drive_speed": 30, "start_time": "5"}, "as 09:00 or as 9 h"),
        ("7.30", {"drive_speed": 30, "start_time": "5"}, "as 7:30 or as 7.30 h"),
        ("7:75", {}, "a time such as"),
    ],
)
def test_what_is_unclear_is_refused_with_the_way_out(typed, fleet, way_out):
    with pytest.raises(InputError, match=way_out) as refusal:
        window(latest=typed, **fleet)
    assert "A-B" in str(refusal.value)


def test_a_deadline_is_a_latest_time_and_a_bare_number_is_hours():
    assert window("20", "90", deadline="1=60,2=70") == (20, 60)
    assert window(drive_speed=30, start_time="22:00", deadline="P1=1,5") == (0, 1.5)
    for unfit in ("1", "1=2,1=3", "high=2", "1=soon"):
        with pytest.raises(InputError, match="deadline"):
            Fleet(deadline=unfit)


@pytest.mark.parametrize(
    ("tags", "what", "limit"),
    [
        ({"maxweight": "7,5 t"}, "weight", 7.5),
        ({"maxweight": "3,500 kg"}, "weight", 3.5),
        ({"Weight limit (kg)": "3500", "maxweightrating": "12"}, "weight", 3.5),
        ({"maxweight:hgv": "7.5"}, "weight", None),
        ({"maxheight": "12'6\""}, "height", 3.81),
        ({"maxheight": "default"}, "height", None),
        ({"maxspeed": "25 mph"}, "speed", 40.2336),
        ({"maxspeed": "50;30"}, "speed", 30),
        ({"maxspeed": "DE:zone30"}, "speed", 30),
        ({"maxspeed": "RU:urban"}, "speed", 50),
    ],
)
def test_limits_as_maps_spell_them(tags, what, limit):
    assert limit_on(tags, what) == limit


def test_a_street_is_driven_no_faster_than_its_speed_or_if_asked_its_limit():
    streets = [Street("A", "B", 1, speed=20), Street("B", "C", 1, attributes={"maxspeed": "10"})]
    for limits, seconds in ((False, (180, 90)), (True, (180, 360))):
        fleet = Fleet(drive_speed=40, serve_speed=30, speed_limits=limits)
        instance = Instance(streets, fleet=fleet, length_unit="km")
        assert instance.drive_costs == seconds
        assert instance.serve_costs == (180, max(120, seconds[1]))
