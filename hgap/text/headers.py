"""The words of a column's header."""

import re


def bare(text: str) -> str:
    """Text without case, spaces and punctuation."""
    return "".join(header_words(text))


def header_words(header: str) -> list[str]:
    """The words of a header, in lower case, however they are parted."""
    parted = re.sub(r"(?<=[a-z]{3})(?=[A-Z])", " ", header[:200])
    return re.findall(r"[^\W_]+", parted.casefold())
