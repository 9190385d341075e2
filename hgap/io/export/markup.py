"""Keep users' text as text inside HTML and XML."""

import html
import re

_NOT_IN_XML = re.compile("[\x00-\x08\x0b\x0c\x0e-\x1f\ud800-\udfff\ufffe\uffff]")


def printable(text: str) -> str:
    """Replace the characters that XML cannot hold."""
    return _NOT_IN_XML.sub("\ufffd", text)


def escape(text: str) -> str:
    """Make text safe inside HTML and XML."""
    return html.escape(printable(text))
