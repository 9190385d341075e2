"""Amounts that are typed with their unit: "25 mph", "10 tons", "20 s" or "£1.50 a mile"."""

import re
import unicodedata
from collections.abc import Iterable
from typing import NamedTuple

from hgap.errors import InputError
from hgap.text.numbers import plain, tidy
from hgap.text.numerals import readings
from hgap.text.times import UnclearTime, duration
from hgap.text.units import UNITS, Unit, has_tons, known_unit, size_of, tons_text, unit_named

_NUMBER_AND_REST = re.compile(r"([-+−]?[.,]?[0-9](?:[0-9.,'’ ]*[0-9])?\.?(?:[eE][-+]?[0-9]+)?)(.*)")
_FEET = re.compile(
    r"([0-9]{1,3}) ?(?:['′’]|ft|feet)[ -]?(?:([0-9]{1,2}(?:\.[0-9]+)?) ?(?:[\"″”]|''|in)?)?"
)
_CURRENCY_WORDS = (
    "EUR USD GBP CAD AUD NZD CHF SEK NOK DKK ISK PLN CZK HUF RON JPY CNY INR BRL MXN ZAR "
    "euro euros dollar dollars kr zł Kč"
)
_CURRENCY = re.compile(
    rf"(?<![^\W\d_])(?:(?i:{'|'.join(_CURRENCY_WORDS.split())})(?![^\W\d_])|[A-Z]{{1,2}}\$)"
)
FUEL = "volume per length"
_MOST_LITRES_A_METRE = 0.003


class UnclearAmount(ValueError):
    """Its message goes on from the amount as typed: "but must be ..."."""


class Amount(NamedTuple):
    """An amount as it was typed, in its parts."""

    digits: str
    """The number, whose decimal mark is not settled yet."""
    unit: Unit | None = None
    currency: str = ""
    word: str = ""
    """The unit as it was written, in lower case."""


def split_currency(text: str) -> tuple[str, str]:
    """Take the sign or the code of a currency out of a text. Give the rest, and it."""
    text = text[:200]
    # Cents are a hundredth of the currency, so they must not pass for it.
    signs = (sign for sign in text if unicodedata.category(sign) == "Sc" and sign != "¢")
    found = _CURRENCY.search(text)
    start = found.start() if found else text.find(next(signs, "\0"))
    if start < 0:
        return text, ""
    end = found.end() if found else start + 1
    return f"{text[:start]}{text[end:]}".strip(), text[start:end]


def one_currency(texts: Iterable[str]) -> str:
    """The first currency that the texts name, or "". A sign may stand for a code beside it."""
    named = [currency for text in texts if (currency := split_currency(text)[1])]
    firsts: dict[bool, str] = {}
    for currency in named:
        first = firsts.setdefault(currency.isalpha(), currency)
        if first.casefold() != currency.casefold():
            raise InputError(
                f"The rates are in both {first} and {currency}, and money is never converted. "
                "Give them all in one currency."
            )
    return named[0] if named else ""


def split_amount(text: str) -> Amount | None:
    """The parts of "18 t", 13'6" or "£2/mi". None if it is no number with a known unit or none."""
    text, currency = split_currency(" ".join(text.split()))
    if not currency and (feet := _FEET.fullmatch(text.casefold())):
        digits = f"{int(feet[1]) + float(feet[2]) / 12:.6f}" if feet[2] else feet[1]
        return Amount(digits, UNITS["ft"], word="ft")
    found = _NUMBER_AND_REST.fullmatch(text) if len(text) < 100 else None
    if not found or not readings(found[1]):
        return None
    word = found[2].strip().casefold().removesuffix(".")
    unit = unit_named(word)
    return Amount(found[1], unit, currency, word) if unit or not word else None


def pairs_in(text: str) -> list[list[str]]:
    """The parts of each item in a list such as "1=2h,2=4,5h". A comma may be a decimal mark."""
    items = filter(str.strip, re.split(r"[,;](?=[^,;=]*=)", text))
    return [[part.strip() for part in item.split("=")] for item in items]


def factor(unit: Unit, wanted: Unit, *, miles: bool | None, notes: list[str]) -> float:
    """What turns an amount in one unit into the other.

    Tons are short ones with `miles`, or beside pounds. If `miles` is None, they are asked about.
    """
    if unit.quantity != wanted.quantity:
        raise UnclearAmount(f"which is a {unit.quantity}, but must be a {wanted.quantity}")
    if has_tons(unit) != has_tons(wanted):
        if any(one.symbol.startswith("lb") for one in (unit, wanted)):
            miles = True
        if miles is None:
            raise UnclearAmount(
                'but a ton may be 2,000 lb or 1,000 kg. Write "short tons" or "tonnes", or settle '
                "it with --miles"
            )
        notes.append(f"tons are {tons_text(miles=miles)}")
    return size_of(unit, miles=bool(miles)) / size_of(wanted, miles=bool(miles))


def converted(
    number: float, unit: Unit, wanted: Unit, *, miles: bool | None, notes: list[str]
) -> float:
    """An amount in the other unit. Fuel may also be given as how far it goes."""
    if wanted.quantity == FUEL and "gal" in unit.symbol:
        notes.append("a gallon is the US one, of 3.785 litres")
    if (unit.quantity, wanted.quantity) == ("length per volume", FUEL):
        return number and tidy(1 / (number * unit.size * wanted.size))
    amount = tidy(number * factor(unit, wanted, miles=miles, notes=notes))
    if wanted.quantity == FUEL and amount * wanted.size > _MOST_LITRES_A_METRE:
        raise UnclearAmount(
            "which is more than any lorry burns. Give its unit, as in 45 l/100km or 4 mpg"
        )
    return amount


def amount_in(
    text: str,
    unit: str,
    *,
    bare: str = "",
    miles: bool | None = False,
    notes: list[str] | None = None,
) -> float:
    """Read a typed amount, and give it in `unit`, such as "km/h", "s", "/km" or "kg/km".

    A number with no unit is in `bare`, or else in `unit`. Where the text could mean two things,
    `notes` gains a clause that says which was taken. Raises `UnclearAmount`.
    """
    wanted, notes = known_unit(unit), [] if notes is None else notes
    amount = split_amount(text)
    if wanted.quantity == "time" and (amount is None or amount.unit == UNITS["m"]):
        return tidy(_seconds(text) / wanted.size)
    if amount is None or (amount.currency and not wanted.quantity.startswith("cost")):
        example = f"12{'' if unit.startswith('/') else ' '}{unit}"
        example = "45 l/100km or 4 mpg" if wanted.quantity == FUEL else example
        raise UnclearAmount(f"but must be a {wanted.quantity}, such as {example}")
    given = amount.unit or known_unit(bare or unit)
    return converted(number_in(amount, notes), given, wanted, miles=miles, notes=notes)


def number_in(amount: Amount, notes: list[str]) -> float:
    """The number alone. Where either could be meant, the decimal mark is a point."""
    meanings = readings(amount.digits)
    value = meanings["."] if "." in meanings else meanings[","]
    if "," in amount.digits and len(set(meanings.values())) > 1:
        notes.append(f"{amount.digits} is {plain(value)}")
    return value


def _seconds(text: str) -> float:
    try:
        return duration(text)
    except UnclearTime:
        raise UnclearAmount("but must be a length of time, such as 20 s, 5 min or 7:30") from None
