"""CSV in which text stays text, even in a spreadsheet."""

import csv
import io
import re
from collections.abc import Iterable, Sequence
from decimal import Decimal

from hgap.text.numbers import plain

_FORMULA = re.compile(r"'*+(?:[\t\r]|\s*+[=+\-@])")
_SIGNED_NUMBER = re.compile(r"[+-][0-9]+(\.[0-9]+)?")
# A spreadsheet that splits at semicolons or tabs does not see our quotes, and starts a cell there.
_INNER_FORMULA = r"""(?='*+(?:"|[^\S\t\r\n])*+[=+\-@])"""
_UNGUARDED = re.compile(rf"(?<=[;\t\r\n]){_INNER_FORMULA}")
_GUARDED = re.compile(rf"(?<=[;\t\r\n])'{_INNER_FORMULA}")


def safe_cell(text: str) -> str:
    """Put an apostrophe before text that a spreadsheet would run. Negative numbers stay bare."""
    text = _UNGUARDED.sub("'", text)
    return f"'{text}" if _FORMULA.match(text) and not _SIGNED_NUMBER.fullmatch(text) else text


def restore_cell(text: str) -> str:
    """Undo `safe_cell`."""
    if "'" not in text:
        return text
    return _GUARDED.sub("", text[1:] if text[0] == "'" and _FORMULA.match(text) else text)


def csv_bytes(rows: Iterable[Sequence[str | float | None]]) -> bytes:
    """Write a CSV file in which text is never a formula."""
    file = io.StringIO()
    csv.writer(file).writerows(map(_csv_cell, row) for row in rows)
    text = file.getvalue()
    # Without the byte-order mark, Excel garbles accents.
    return text.encode("utf-8" if text.isascii() else "utf-8-sig")


def _csv_cell(value: str | float | None) -> str | float | None:
    if value is None:
        return None
    if isinstance(value, str):
        return safe_cell(value)
    # Where commas are decimal, a spreadsheet takes 1.234e-05 for 1234e-05.
    return f"{Decimal(str(value)):f}" if 0 < abs(value) < 1e-4 else plain(value)
