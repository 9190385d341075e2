"""The lines, numbers and counts that every dialect of benchmark file has."""

import re

from hgap.io.quoting import quoted
from hgap.model import InputError, Street, limits
from hgap.model.roads.street import ends_of
from hgap.text.numerals import number_with

_SPARE_LINES = 10_000


def amount(word: str, line: int, what: str) -> float:
    """Read one number of a benchmark file, where a comma can only be a decimal mark."""
    if re.fullmatch(r"[1-9][0-9]{0,2},[0-9]{3}", word):
        raise InputError(f"In line {line}, the {what} {word} is unclear. Write it with no comma.")
    value = number_with(word, "," if "," in word else ".")
    if value is None:
        raise InputError(f"In line {line}, the {what} is {quoted(word)}, but must be a number.")
    return value


def count(word: str, line: int, what: str, most: int) -> int:
    """Read how many of something a header claims, before anything is set aside for them."""
    if not re.fullmatch("[0-9]{1,100}", word):
        raise InputError(
            f"In line {line}, the number of {what} is {quoted(word)}, but must be a whole number."
        )
    limits.require_within(int(word), most, what)
    return int(word)


def filled_lines(text: str) -> list[tuple[int, str]]:
    """The lines that are not empty, with their numbers."""
    if text.count("\n") > 3 * (limits.STREETS + _SPARE_LINES):
        raise InputError(
            f"The file has far more lines than the limit of {limits.STREETS:,} streets. "
            "Split the network into districts and plan each one."
        )
    lines = [(number, line.strip()) for number, line in enumerate(text.split("\n"), 1)]
    for number, line in lines:
        if len(line) > 100_000:
            raise InputError(f"Line {number} is too long to belong to a benchmark file.")
    return [(number, line) for number, line in lines if line]


def refuse_count(stated: int, found: int, what: str) -> InputError:
    """The refusal of a file that disagrees with its own header."""
    return InputError(
        f"The header says {stated:,} {what}, but the file lists {found:,}. "
        "It may be cut short: fetch it again, or correct the header."
    )


def bare_street(number: int, words: list[str]) -> Street:
    """Read `from to cost demand`."""
    if len(words) != 4:
        raise InputError(
            f"Line {number}, {quoted(' '.join(words[:9]))}, is not a street: from, to, cost and "
            "demand. Correct or remove it."
        )
    cost, demand = amount(words[2], number, "cost"), amount(words[3], number, "demand")
    return Street(words[0], words[1], cost, demand, required=demand > 0, source=f"line {number}")


def note_junction_count(stated: int, streets: list[Street], notes: list[str]) -> None:
    """Fewer junctions than stated is harmless, and more is a slip in the header or a street."""
    found = len(set(ends_of(streets)))
    if stated and found != stated:
        notes.append(f"The header says {stated:,} junctions, but the streets touch {found:,}.")
