from dataclasses import replace

import pytest

from hgap.text.formats import Formats

METRIC = Formats(length_unit="m", demand_unit="kg")
MILES = Formats(length_unit="m", demand_unit="kg", miles=True)


def test_distances():
    assert [METRIC.distance(x) for x in (640, 1634)] == ["640 m", "1.6 km"]
    assert [MILES.distance(x) for x in (30.48, 804.672, 3218.688)] == [
        "100 ft",
        "0.50 mi",
        "2.0 mi",
    ]
    assert METRIC.distance(1634, fine=True) == "1.63 km"
    assert MILES.distance(3218.688, exact=True) == "2.0 mi (3,218.688 m)"
    assert Formats().distance(1634) == "1,634"


def test_a_duration_is_a_length_until_there_are_speeds():
    timed = Formats(length_unit="m", timed=True)
    assert (METRIC.duration(3900), timed.duration(3900)) == ("3.9 km", "1 h 05 min")
    assert timed.duration(185, fine=True) == "3 min 05 s"
    assert [timed.duration(x, exact=True) for x in (240, 27_000)] == ["4 min 00 s", "7.50 h"]


def test_a_moment_goes_by_the_clock_once_there_is_a_start():
    night = Formats(length_unit="m", timed=True, start=22 * 3600)
    assert [night.moment(hours * 3600) for hours in (3, 25)] == ["01:00", "23:00 (+1 d)"]
    assert Formats(timed=True).clock(3900) == "1:05"


def test_miles_bring_mph_feet_pounds_and_tons():
    assert (METRIC.speed(40), MILES.speed(40.2336)) == ("40 km/h", "25 mph")
    assert (METRIC.height(3.048), MILES.height(3.048)) == ("3.05 m", "10 ft")
    assert (METRIC.weight(18), MILES.weight(9.0718474)) == ("18 t", "10 tons")
    assert (METRIC.load(700), MILES.load(45.359237)) == ("700 kg", "100 lb")
    assert MILES.load(45.359237, exact=True) == "100 lb (45.359237 kg)"
    assert (METRIC.co2(12.4), MILES.co2(4.5359237)) == ("12.4 kg", "10 lb")
    assert 1 / MILES.cost_per_distance_unit.size == pytest.approx(1.609344)
    assert 0.45359237 / MILES.co2_per_distance_unit.size == pytest.approx(1.609344)


def test_a_sign_stands_before_money_and_a_word_after_it():
    texts = [Formats(currency=label).money(1234.5) for label in ("£", "CHF", "")]
    assert texts == ["£1,234.50", "1,234.50 CHF", "1,234.50"]
    assert Formats(currency="$").money(-3) == "-$3.00"


@pytest.mark.parametrize(
    ("minimised", "text", "stored"),
    [("distance", "7.2 km", "m"), ("time", "2 h 00 min", "s"), ("money", "€7,200.00", "€")],
)
def test_a_cost_is_in_the_unit_of_what_is_minimised(minimised, text, stored):
    formats = Formats(length_unit="m", timed=True, minimised=minimised, currency="€")
    assert (formats.cost(7200), formats.stored_cost_unit) == (text, stored)


@pytest.mark.parametrize(
    ("unit", "miles", "load", "nearest", "enough"),
    [
        ("kg", False, 3747.42, "3.7 t", "3.8 t"),
        ("kg", False, 851.2, "850 kg", "860 kg"),
        ("kg", False, 994, "990 kg", "1 t"),
        ("kg", False, 0, "0 kg", "0 kg"),
        ("t", False, 0.1 + 0.2, "300 kg", "300 kg"),
        ("t", False, 412.3, "412 t", "413 t"),
        ("kg", True, 3747.42, "4.1 tons", "4.2 tons"),
        ("kg", True, 907.18474, "1 ton", "1 ton"),
        ("tons", True, 0.25, "500 lb", "500 lb"),
        ("lb", True, 8200, "4.1 tons", "4.1 tons"),
        ("lb", False, 8200.4, "8,200 lb", "8,201 lb"),
        ("m3", False, 12.34, "12.3 m3", "12.4 m3"),
        ("", False, 1234, "1,234", "1,234"),
    ],
)
def test_a_load_is_rounded_as_a_driver_reads_it(unit, miles, load, nearest, enough):
    formats = Formats(length_unit="m", demand_unit=unit, miles=miles)
    assert (formats.rough_load(load, about=True), formats.rough_load(load, up=True)) == (
        nearest,
        enough,
    )


def test_a_winter_job_counts_lanes():
    salt, plow = Formats(length_unit="m", job="salt"), replace(MILES, job="plough")
    assert [salt.lane_distance(x) for x in (412_300, 1634)] == ["412 lane-km", "1.6 lane-km"]
    assert (plow.lane_distance(412_300), plow.words.serve) == ("256 lane-miles", "plow")
    assert METRIC.lane_distance(1634) == "1.6 km"


def test_a_spread_rate_is_shown_in_the_small_unit():
    assert METRIC.rate_unit.text(100) == "100 kg/km"
    assert replace(METRIC, demand_unit="t").rate_unit.text(0.1) == "100 kg/km"
    assert MILES.rate_unit.text(100) == "354.8 lb/mi"
    assert Formats(length_unit="m").rate_unit.text(20) == "20 per km"


def test_a_load_that_is_not_said_to_be_about_so_much_has_whole_kilograms():
    assert [Formats(demand_unit="kg").rough_load(kg) for kg in (526.2, 999.7)] == ["526 kg", "1 t"]


@pytest.mark.parametrize(
    ("formats", "text", "amounts", "said"),
    [
        (Formats(timed=True), Formats.duration, (2824, 2700), ["47 min", "45 min"]),
        (Formats(timed=True), Formats.duration, (2820, 2820), ["47 min", "47 min"]),
        (Formats(timed=True), Formats.duration, (2824, 2820), ["47 min 04 s", "47 min 00 s"]),
        (Formats(timed=True), Formats.duration, (59.96, 60), ["59.96 s", "1 min 00.00 s"]),
        (Formats(timed=True, start=86_340), Formats.moment, (59, 61), ["23:59:59", "00:00:01"]),
        (Formats(length_unit="m"), Formats.distance, (1204, 1200), ["1.204 km", "1.200 km"]),
        (Formats(length_unit="m", miles=True), Formats.load, (3.5, 3), ["3.5", "3"]),
        (
            Formats(length_unit="mi", miles=True),
            Formats.distance,
            (2.01, 2),
            ["2.01 mi", "2.00 mi"],
        ),
        (Formats(demand_unit="kg"), Formats.rough_load, (9004, 9000), ["9,004 kg", "9,000 kg"]),
        (Formats(currency="£"), Formats.money, (5.004, 5), ["£5.004", "£5.000"]),
    ],
)
def test_amounts_get_digits_until_they_differ(formats, text, amounts, said):
    assert formats.contrast(text, *amounts) == said
