"""Users' text made fit for a message or a file name."""

import re

_RESERVED_NAME = re.compile(r"(con|prn|aux|nul|com\d|lpt\d)(\.|$)", re.IGNORECASE)


def safe_file_name(text: str) -> str:
    """Make one harmless file name from a user's text."""
    name = re.sub(r"[^\w.-]+", "-", text)[:60].strip("-.") or "network"
    return f"_{name}" if _RESERVED_NAME.match(name) else name


def quoted(text: object) -> str:
    """Show a piece of the input in a message, on one short line."""
    shown = " ".join(str(text)[:200].split())
    shown = "".join(letter if letter.isprintable() else "?" for letter in shown)
    return f'"{shown[:40]}…"' if len(shown) > 40 else f'"{shown}"'
