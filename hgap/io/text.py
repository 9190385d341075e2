"""Bytes to text, for every format that is text."""

import codecs

from hgap.io.archives import ZIP_MAGIC
from hgap.model import InputError, limits

_MARKS = (
    (codecs.BOM_UTF32_LE, "utf-32"),
    (codecs.BOM_UTF32_BE, "utf-32"),
    (codecs.BOM_UTF16_LE, "utf-16"),
    (codecs.BOM_UTF16_BE, "utf-16"),
    (codecs.BOM_UTF8, "utf-8"),
)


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
    if data.startswith(ZIP_MAGIC):
        raise InputError(
            "The file is a zip, or a workbook of an unknown kind. "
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


def markup(data: bytes) -> bytes:
    """Bytes in which ASCII keys and tags can be looked for, whatever the encoding."""
    return data.replace(b"\0", b"") if b"\0" in data[:8] else data


def _decode_legacy(data: bytes) -> str:
    """Rows that were pasted together from two programs may differ in their encoding."""
    return "\n".join(map(_decode_line, data.split(b"\n", limits.STREETS)))


def _decode_line(line: bytes) -> str:
    text = line.decode(errors="replace")
    beyond_ascii = len(text) - len(text.encode("ascii", "ignore"))
    mostly_utf8 = 2 * text.count("\ufffd") < beyond_ascii
    return text if mostly_utf8 else line.decode("cp1252", "replace")
