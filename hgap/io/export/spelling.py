"""How exports spell amounts and users' text."""

import html
import re

from hgap.model import Instance
from hgap.model.loads import loads_are_lengths
from hgap.text.times import clock_text
from hgap.text.units import METRES_IN

WORK = {"serve": "Serve", "deadhead": "Drive only", "unload": "Unload"}
_NOT_IN_XML = re.compile("[\x00-\x08\x0b\x0c\x0e-\x1f\ud800-\udfff\ufffe\uffff]")


def printable(text: str) -> str:
    """Replace the characters that XML cannot hold."""
    return _NOT_IN_XML.sub("\ufffd", text)


def escape(text: str) -> str:
    """Make text safe inside HTML and XML."""
    return html.escape(printable(text))


def spell_stretch(instance: Instance, distance: float) -> str:
    """Finer than `Instance.spell_length`, so that it tells one junction from the next."""
    if instance.length_unit != "m" and not (instance.shown_in_miles and instance.length_unit):
        return instance.spell_length(distance)
    metres = distance * METRES_IN[instance.length_unit]
    small, large = ("ft", "mi") if instance.shown_in_miles else ("m", "km")
    if (amount := metres / METRES_IN[small]) < 999.5:
        return f"{amount:.0f}\N{NO-BREAK SPACE}{small}"
    return f"{metres / METRES_IN[large]:,.2f}\N{NO-BREAK SPACE}{large}"


def spell_clock(instance: Instance, seconds: float) -> str:
    """The time of day, or with no start time the hours and minutes since setting off."""
    if instance.start is not None:
        return clock_text(instance.start + seconds)
    hours, minutes = divmod(round(seconds / 60), 60)
    return f"{hours}:{minutes:02}"


def units_of(instance: Instance) -> dict[str, str]:
    """The unit of each column of a solution that holds an amount."""
    cost = "s" if instance.timed else instance.length_unit or "as the network's costs"
    load = instance.length_unit if loads_are_lengths(instance) else instance.load_unit
    load = load or "as the network's demands"
    return {"cost": cost, "time": cost, "demand": load, "load": load}


def units_text(instance: Instance) -> str:
    units = units_of(instance)
    return f"Unit of cost and time: {units['cost']}. Unit of demand and load: {units['load']}."
