"""Bytes to text, for every format that is text."""

import codecs
import re

from hgap.io.archives import ZIP_MAGIC
from hgap.io.code_pages import WESTERN, code_page_title, codec_named, likely_code_page
from hgap.model import InputError, limits

_MARKS = (
    (codecs.BOM_UTF32_LE, "utf-32"),
    (codecs.BOM_UTF32_BE, "utf-32"),
    (codecs.BOM_UTF16_LE, "utf-16"),
    (codecs.BOM_UTF16_BE, "utf-16"),
    (codecs.BOM_UTF8, "utf-8"),
)
_SAMPLE_BYTES = 1_000_000
_DECLARED = re.compile(
    rb"""(?:\A\s*<\?xml[^>]{1,99}encoding|<meta[^>]{1,99}charset)\s*=\s*["']?([\w.:-]+)""", re.I
)


def declared_code_page(data: bytes) -> str | None:
    """The one that a page of HTML or an XML file names at its top, unless that is UTF-8."""
    found = _DECLARED.search(data[:4096]) if data[:100].lstrip().startswith(b"<") else None
    codec = codec_named(found[1].decode()) if found else None
    return {"utf-8": None, "iso8859-1": WESTERN}.get(codec or "", codec)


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
        return WESTERN
    return "utf-8"


def decode(data: bytes, notes: list[str] | None = None) -> str:
    """Give a file's text, with every line ending as a newline. A guess is added to `notes`."""
    if data.startswith(ZIP_MAGIC):
        raise InputError(
            "The file is a zip, or a workbook of an unknown kind. "
            "Unpack it, or save it as xlsx or CSV."
        )
    encoding = encoding_of(data)
    declared = declared_code_page(data) if encoding == WESTERN else None
    guessed = None
    if encoding == WESTERN and not declared:
        guessed = WESTERN if is_mostly_utf8(data[:_SAMPLE_BYTES]) else likely_code_page(data)
    try:
        if declared:
            text = data.decode(declared, "replace")
        else:
            text = _decode_legacy(data, guessed) if guessed else data.decode(encoding)
    except UnicodeDecodeError:
        text = "\0"
    # Old DOS programs end a file with Ctrl-Z.
    text = text.lstrip("\ufeff").rstrip("\x1a")
    if "\0" in text:
        raise InputError(
            "The file is not text in UTF-8, UTF-16 or Windows-1252, or it is damaged. "
            "Save it again as UTF-8."
        )
    if guessed and notes is not None:
        notes.append(
            f"What is not UTF-8 in the file was read as {code_page_title(guessed)}. "
            "If names look wrong, save it as UTF-8."
        )
    return text.replace("\r\r\n", "\n").replace("\r\n", "\n").replace("\r", "\n")


def markup(data: bytes) -> bytes:
    """Bytes in which ASCII keys and tags can be looked for, whatever the encoding."""
    return data.replace(b"\0", b"") if b"\0" in data[:8] else data


def is_mostly_utf8(data: bytes) -> bool:
    """Whether more of its letters beyond ASCII are whole than broken."""
    text = data.decode(errors="replace")
    return 2 * text.count("\ufffd") < len(text) - len(text.encode("ascii", "ignore"))


def _decode_legacy(data: bytes, codec: str) -> str:
    """Rows that were pasted together from two programs may differ in their encoding."""
    if codec != WESTERN:
        # Two bytes of another script are often valid UTF-8 by chance.
        return data.decode(codec, "replace")
    lines = data.split(b"\n", limits.STREETS)
    return "\n".join(
        line.decode("utf-8" if is_mostly_utf8(line) else codec, "replace") for line in lines
    )
