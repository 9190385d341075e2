"""One-way codes as a user gives them: FORWARD,BACKWARD[,CLOSED[,TWO-WAY]]."""

import csv
import io
from collections.abc import Mapping
from typing import NamedTuple

from hgap.io.attributes.direction_codes import Way, code_of
from hgap.io.quoting import quoted
from hgap.model import InputError

_PARTS = (Way.ALONG, Way.AGAINST, Way.CLOSED, Way.BOTH)


class GivenCodes(NamedTuple):
    """What the user said that each code means."""

    meaning: Mapping[str, Way]
    is_complete: bool
    """The two-way codes are listed too, so any other code is new, and not two-way."""


def parse_codes(text: str) -> GivenCodes:
    """Several codes of one meaning are split by |."""
    parts = next(csv.reader([" ".join(text.splitlines())], skipinitialspace=True), [])
    sets = [{code_of(code) for code in part.split("|")} - {""} for part in parts]
    meaning = {code: way for codes, way in zip(sets, _PARTS, strict=False) for code in codes}
    if not 2 <= len(sets) <= len(_PARTS) or len(meaning) < sum(map(len, sets)):
        raise InputError(
            f"The one-way codes are {quoted(text)}, but must be two different values: "
            "FORWARD,BACKWARD, as in FT,TF. One of them may be left empty. A third may name the "
            "code of closed streets, and a fourth that of two-way streets, as in FT,TF,N,B."
        )
    return GivenCodes(meaning, len(sets) == len(_PARTS))


def format_codes(ways: Mapping[str, int]) -> str:
    """The complete list for these values. Of two spellings of one code, the later one holds."""
    by_code = {code_of(value): (value, way) for value, way in ways.items() if code_of(value)}
    parts = [
        "|".join(
            value if value.isprintable() and "|" not in value else code
            for code, (value, way) in by_code.items()
            if way == part
        )
        for part in _PARTS
    ]
    text = io.StringIO()
    csv.writer(text, lineterminator="").writerow(parts)
    return text.getvalue()
