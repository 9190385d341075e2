import pytest

from hgap.text.amounts import UnclearAmount, amount_in, split_amount


@pytest.mark.parametrize(
    ("text", "unit", "value"),
    [
        ("40", "km/h", 40),
        ("25 mph", "km/h", 40.2336),
        ("25MPH", "km/h", 40.2336),
        ("25 miles an hour", "km/h", 40.2336),
        ("40 kph", "km/h", 40),
        ("10 m/s", "km/h", 36),
        ("20s", "s", 20),
        ("450 min", "s", 27_000),
        ("5m", "s", 300),
        ("5m", "km", 0.005),
        ("1 h 30 min", "s", 5400),
        ("7:30", "h", 7.5),
        ("1,5 Std", "s", 5400),
        ("2 mi", "m", 3218.688),
        ("13'6\"", "m", 4.1148),
        ("1 500 kg", "t", 1.5),
        ("1000 lb", "kg", 453.59237),
        ("2 short tons", "lb", 4000),
        ("2 tonnes", "kg", 2000),
        ("1.609344/mi", "/km", 1),
        ("£1.609344 per mile", "/km", 1),
        ("30 EUR/h", "/h", 30),
        ("US$0.5/min", "/h", 30),
        ("120 € a day", "/day", 120),
        ("800 g/km", "kg/km", 0.8),
        ("1.609344 lb/mi", "kg/km", 0.45359237),
    ],
)
def test_an_amount_is_converted_from_its_unit(text, unit, value):
    notes = []
    assert amount_in(text, unit, miles=None, notes=notes) == pytest.approx(value)
    assert notes == []


def test_a_bare_number_may_be_in_another_unit_than_the_stored_one():
    assert amount_in("7.5", "s", bare="h") == 27_000
    assert amount_in("90 min", "s", bare="h") == 5400


def test_tons_are_settled_by_miles_or_asked_about():
    notes = []
    assert amount_in("10 tons", "kg", miles=True, notes=notes) == pytest.approx(9071.8474)
    assert amount_in("10 tons", "kg", miles=False, notes=notes) == 10_000
    assert amount_in("10 tons", "lb", miles=None, notes=notes) == pytest.approx(20_000)
    assert ["short tons of" in note for note in notes] == [True, False, True]
    assert amount_in("10 ton", "tons", miles=None) == 10
    with pytest.raises(UnclearAmount, match="2,000 lb or 1,000 kg"):
        amount_in("10 tons", "kg", miles=None)


def test_a_comma_that_could_be_a_decimal_mark_is_noted():
    notes = []
    assert amount_in("5,000 m", "km", notes=notes) == 5
    assert notes == ["5,000 is 5000"]


@pytest.mark.parametrize(
    ("text", "unit", "why"),
    [
        ("10 kg", "m", "is a mass, but must be a length"),
        ("2/h", "/km", "is a cost per time, but must be a cost per length"),
        ("8/h", "/day", "must be a cost per day"),
        ("50p/mile", "/km", "such as 12/km"),
        ("45¢/mi", "/km", "such as 12/km"),
        ("£25", "km/h", "must be a speed"),
        ("fast", "km/h", "must be a speed"),
        ("7:30 am", "s", "length of time"),
        ("", "s", "length of time"),
    ],
)
def test_an_amount_of_the_wrong_kind_is_refused(text, unit, why):
    with pytest.raises(UnclearAmount, match=why):
        amount_in(text, unit)


def test_the_currency_is_kept_as_it_was_typed():
    typed = ("£2", "2 €/km", "CHF 2", "R$2", "2")
    assert [split_amount(text).currency for text in typed] == ["£", "€", "CHF", "R$", ""]
