"""Bytes to text and back, for every format that is text."""

import codecs
import csv
import io
import json
import re
from collections.abc import Iterable, Sequence
from itertools import accumulate
from typing import Any

from hgap.model import InputError, limits
from hgap.model.numbers import plain

# Each value takes up to 150 bytes once parsed, however short it is in the file.
JSON_VALUES = 100 * limits.STREETS

_MARKS = (
    (codecs.BOM_UTF32_LE, "utf-32"),
    (codecs.BOM_UTF32_BE, "utf-32"),
    (codecs.BOM_UTF16_LE, "utf-16"),
    (codecs.BOM_UTF16_BE, "utf-16"),
    (codecs.BOM_UTF8, "utf-8"),
)
_FORMULA = re.compile(r"'*+(?:[\t\r]|\s*+[=+\-@])")
_SIGNED_NUMBER = re.compile(r"[+-][0-9]+(\.[0-9]+)?")
_RESERVED_NAME = re.compile(r"(con|prn|aux|nul|com\d|lpt\d)(\.|$)", re.IGNORECASE)


def encoding_of(data: bytes) -> str:
    """Tell UTF-8, UTF-16 and UTF-32 apart, and take anything else for Windows-1252."""
    for mark, encoding in _MARKS:
        if data.startswith(mark):
            return encoding
    start = data[:1000]
    for encoding, high_bytes in (("utf-16-le", start[1::2]), ("utf-16-be", start[::2])):
        if high_bytes.count(0) > len(high_bytes) / 2:
            return encoding
    try:
        data.decode()
    except UnicodeDecodeError:
        return "cp1252"
    return "utf-8"


def decode(data: bytes, notes: list[str] | None = None) -> str:
    """Give a file's text, with every line ending as a newline. A guess is added to `notes`."""
    if data.startswith(b"PK\x03\x04"):
        raise InputError(
            "The file is a zip, or a workbook that is not xlsx. "
            "Unpack it, or save it as xlsx or CSV."
        )
    encoding = encoding_of(data)
    try:
        text = _decode_legacy(data) if encoding == "cp1252" else data.decode(encoding)
    except UnicodeDecodeError:
        text = "\0"
    # Old DOS programs end a file with Ctrl-Z.
    text = text.lstrip("\ufeff").rstrip("\x1a")
    if "\0" in text:
        raise InputError(
            "The file is not text in UTF-8, UTF-16 or Windows-1252, or it is damaged. "
            "Save it again as UTF-8."
        )
    if encoding == "cp1252" and notes is not None:
        notes.append(
            "What is not UTF-8 in the file was read as Windows-1252. "
            "If names look wrong, save it as UTF-8."
        )
    return text.replace("\r\r\n", "\n").replace("\r\n", "\n").replace("\r", "\n")


def _decode_legacy(data: bytes) -> str:
    """Rows that were pasted together from two programs may differ in their encoding."""
    return "\n".join(map(_decode_line, data.split(b"\n", limits.STREETS)))


def _decode_line(line: bytes) -> str:
    text = line.decode(errors="replace")
    beyond_ascii = len(text) - len(text.encode("ascii", "ignore"))
    mostly_utf8 = 2 * text.count("\ufffd") < beyond_ascii
    return text if mostly_utf8 else line.decode("cp1252", "replace")


def load_json(text: str) -> Any:
    """Parse JSON, within the limits on nesting and size."""
    if sum(map(text.count, ",[{")) > JSON_VALUES:
        raise InputError(
            f"The file holds more than the limit of {JSON_VALUES:,} values. "
            "Split the network into districts and plan each one."
        )
    if _nesting(text) > limits.NESTING:
        raise InputError(
            f"The JSON is nested deeper than the limit of {limits.NESTING} levels, "
            "so it is no street network."
        )
    try:
        document = json.loads(text)
        if re.search(r"\\u[dD][89a-fA-F]", text):
            # Half a surrogate pair parses, but could never be shown or written.
            json.dumps(document, ensure_ascii=False).encode()
    except json.JSONDecodeError as error:
        raise InputError(
            f"The JSON is damaged or cut short at line {error.lineno}, column {error.colno}. "
            "Save or export it again."
        ) from None
    except ValueError:
        raise InputError("The JSON holds a broken character or an endless number.") from None
    return document


def _nesting(text: str) -> int:
    data = text.encode(errors="replace").replace(b"\\\\", b"").replace(b'\\"', b"")
    others = bytes(set(range(256)) - set(b'[]{}"'))
    marks = data.translate(bytes.maketrans(b"[{]}", b"\x01\x01\xff\xff"), others)
    outside_strings = b"".join(marks.replace(b'""', b"").split(b'"')[::2])
    return max(accumulate(memoryview(outside_strings).cast("b")), default=0)


def safe_cell(text: str) -> str:
    """Put an apostrophe before text that a spreadsheet would run. Negative numbers stay bare."""
    return f"'{text}" if _FORMULA.match(text) and not _SIGNED_NUMBER.fullmatch(text) else text


def restore_cell(text: str) -> str:
    """Undo `safe_cell`."""
    return text[1:] if text[:1] == "'" and _FORMULA.match(text) else text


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
    return safe_cell(value) if isinstance(value, str) else plain(value)


def safe_file_name(text: str) -> str:
    """Make one harmless file name from a user's text."""
    name = re.sub(r"[^\w.-]+", "-", text)[:60].strip("-.") or "network"
    return f"_{name}" if _RESERVED_NAME.match(name) else name


def quoted(text: object) -> str:
    """Show a piece of the input in a message, on one short line."""
    shown = " ".join(str(text)[:200].split())
    shown = "".join(letter if letter.isprintable() else "?" for letter in shown)
    return f'"{shown[:40]}…"' if len(shown) > 40 else f'"{shown}"'
