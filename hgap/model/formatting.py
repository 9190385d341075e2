"""How messages name an instance's streets, and format its amounts."""

from collections.abc import Sequence
from dataclasses import replace

from hgap.model.base import BaseInstance
from hgap.model.caching import per_instance
from hgap.model.loads import loads_are_lengths
from hgap.text.formats import Formats
from hgap.text.numbers import readable
from hgap.text.phrases import list_some


@per_instance
def formats_of(instance: BaseInstance) -> Formats:
    """How this instance's planner reads distances, times, loads, money and costs."""
    return Formats(
        length_unit=instance.length_unit,
        miles=instance.shown_in_miles,
        timed=instance.timed,
        start=instance.start,
        minimised=instance.minimised,
        currency=instance.fleet.currency,
        job=instance.fleet.job,
        demand_unit=instance.load_unit,
        loads_are_lengths=loads_are_lengths(instance),
    )


def with_measure(formats: Formats, timed: bool, minimise: str | None) -> Formats:
    """The formats that hold once the fleet has speeds or none, and this choice of `minimise`."""
    return replace(formats, timed=timed, minimised=minimise or ("time" if timed else "distance"))


def stored_cost_text(instance: BaseInstance) -> str:
    """The unit of a cost that is printed as a bare number, if known: "seconds", "m" or "€"."""
    formats = formats_of(instance)
    if formats.minimised == "money":
        return formats.currency or "money"
    if formats.minimised == "time":
        return "seconds"
    return formats.length_unit if instance.cost_is_distance else ""


def a_site(instance: BaseInstance) -> str:
    """Give "an unloading site", or the job's own "a refill site"."""
    site = formats_of(instance).words.site
    return f"{'an' if site[0] in 'aeiou' else 'a'} {site}"


def name_streets(instance: BaseInstance, indexes: Sequence[int], most: int = 3) -> str:
    """Name the first few streets or points, by item, and count the rest."""
    return list_some([instance.items[index].label for index in indexes], most)


def further_load_text(instance: BaseInstance, name: str, amount: float) -> str:
    """Give "12.5 m3", or the bare number for a load with no unit."""
    return f"{readable(round(amount, 9))} {instance.load_units.get(name, '')}".rstrip()
