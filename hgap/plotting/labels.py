"""Amounts to the precision that pages show, and users' text made safe for a chart."""

import html
import re
from collections.abc import Sequence

from hgap.model import Instance
from hgap.model.formatting import formats_of
from hgap.model.loads import demand_is_cost
from hgap.text.formats import ShownUnit
from hgap.text.jobs import Words
from hgap.text.phrases import titled

_GENERAL_WORDS = {
    "unload or refill": "unload",
    "unloading site": "site",
    "unloading": "unloading",
    "unload": "unload",
    "serving": "serving",
    "served": "served",
    "serve": "serve",
    "load": "load",
}
_GENERAL = re.compile(rf"(?i)\b({'|'.join(_GENERAL_WORDS)})(?=s?\b)")


def job_text(instance: Instance, label: str) -> str:
    """Put one of the pages' own labels in the job's words: "Unloads" may become "Refills"."""
    words = formats_of(instance).words

    def in_words(found: re.Match[str]) -> str:
        field = _GENERAL_WORDS[found[0].lower()]
        word: str = getattr(words, field)
        if word == getattr(Words(), field):
            return found[0]
        return word.capitalize() if found[0][0].isupper() else word

    return _GENERAL.sub(in_words, label)


def has_passes(instance: Instance) -> bool:
    """Whether numbers of passes are given, as opposed to only both sides."""
    return bool(instance.fleet.passes) or any(street.passes for street in instance.streets)


def passes_to_make(instance: Instance) -> Sequence[int]:
    """For each street. Until there is a depot, none counts as out of reach."""
    if instance.depots:
        return instance.passes
    return [instance.passes_of(s) if s.needs_service else 0 for s in instance.streets]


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
    formats = formats_of(instance)
    is_rough = (formats.job or instance.fleet.rate) and not formats.loads_are_lengths
    return formats.rough_load(load) if is_rough else formats.load(load, fine=True)


def load_title(instance: Instance) -> str:
    """What a route's load is called. A length is no salt or waste."""
    if instance.fleet.job and demand_is_cost(instance) and not instance.fleet.rate:
        return job_text(instance, "Served")
    return job_text(instance, "Load")


def work_text(instance: Instance, length: float) -> str:
    """Format the length of serving passes, in lane-km or lane-miles where the job counts those."""
    formats = formats_of(instance)
    is_in_lanes = formats.words.counts_lanes and instance.length_unit
    return formats.lane_distance(length) if is_in_lanes else distance_text(instance, length)


def capacity_unit(instance: Instance) -> ShownUnit:
    """The unit that a vehicle's capacity is typed in."""
    formats = formats_of(instance)
    size, symbol = formats.capacity_unit
    if formats.loads_are_lengths:
        return ShownUnit(size, f"{symbol} {formats.words.served}")
    return ShownUnit(size, symbol)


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
