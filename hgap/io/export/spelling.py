"""How exports spell amounts and users' text."""

import html
import re

from hgap.model import Instance
from hgap.model.wording import length_text

WORK = {"serve": "Serve", "deadhead": "Drive only", "unload": "Unload"}
_NOT_IN_XML = re.compile("[\x00-\x08\x0b\x0c\x0e-\x1f\ud800-\udfff\ufffe\uffff]")


def printable(text: str) -> str:
    """Replace the characters that XML cannot hold."""
    return _NOT_IN_XML.sub("\ufffd", text)


def escape(text: str) -> str:
    """Make text safe inside HTML and XML."""
    return html.escape(printable(text))


def spell_distance(instance: Instance, distance: float) -> str:
    """With its unit, where that is known. Metres become kilometres."""
    return length_text(distance, instance.length_unit)


def spell_time(seconds: float) -> str:
    """To the nearest minute."""
    hours, minutes = divmod(round(seconds / 60), 60)
    return f"{hours} h {minutes:02} min" if hours else f"{minutes} min"
