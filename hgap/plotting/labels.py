"""Amounts to the precision that pages show, and users' text made safe for a chart."""

import html

from hgap.model import Instance
from hgap.model.formatting import formats_of
from hgap.text.formats import ShownUnit
from hgap.text.phrases import titled


def hover_text(text: str) -> str:
    """Keep Plotly from reading a user's text as tags or as a template field."""
    return html.escape(text, quote=False).replace("%", "&#37;").replace("$", "&#36;")


def distance_text(instance: Instance, length: float) -> str:
    """Format a length in the streets' own unit."""
    return formats_of(instance).distance(length, fine=True)


def span_text(instance: Instance, duration: float) -> str:
    """Format a duration, which without speeds is a length."""
    return formats_of(instance).duration(duration, fine=True)


def load_text(instance: Instance, load: float) -> str:
    """Format a load, which is a length where the streets have no demands."""
    return formats_of(instance).load(load, fine=True)


def capacity_unit(instance: Instance) -> ShownUnit:
    """The unit that a vehicle's capacity is typed in."""
    formats = formats_of(instance)
    size, symbol = formats.load_unit
    return ShownUnit(size, f"{symbol} served" if formats.loads_are_lengths else symbol)


def demand_unit(instance: Instance) -> ShownUnit:
    """The unit that one street's demand is typed in."""
    formats = formats_of(instance)
    return formats.short_distance_unit if formats.loads_are_lengths else formats.load_unit


def demand_title(instance: Instance) -> str:
    """What a street's demand is called in a field or a column."""
    unit = demand_unit(instance)
    return titled("Demand", unit.symbol if instance.load_unit or unit.size != 1 else "")


def short_span_unit(instance: Instance) -> ShownUnit:
    """The unit that a turn's cost or a service time is typed in."""
    return ShownUnit(1, "s") if instance.timed else formats_of(instance).short_distance_unit


def street_cost_title(instance: Instance) -> str:
    """What a street's length or cost is called in a field or a column."""
    unit = formats_of(instance).short_distance_unit.symbol
    return titled("Length", unit) if unit else "Cost"
