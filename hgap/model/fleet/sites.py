"""An unloading site with a time and hours of its own: a row of the table of sites."""

from collections.abc import Callable, Iterable, Mapping
from typing import Any, NamedTuple, TypeVar

from hgap.errors import InputError
from hgap.text.times import Time, checked_time

Row = TypeVar("Row", bound=tuple[Any, ...])


class Site(NamedTuple):
    """Times are kept as typed, like a street's."""

    site: str
    """A junction."""
    unload_time: Time | None = None
    """None is the fleet's `unload_cost`."""
    earliest: Time | None = None
    latest: Time | None = None
    """Unloading is finished by then."""


def checked_sites(given: Any) -> tuple[Site, ...]:
    """Each may be given as a mapping of its fields, or as those in order."""
    return checked_places(given, Site, _checked)


def checked_places(given: Any, kind: type[Row], checked: Callable[[Any], Row]) -> tuple[Row, ...]:
    """The rows of a list of sites or of candidates, each of which starts with its junction."""
    noun = kind.__name__.lower()
    if isinstance(given, (str, Mapping, kind)) or not isinstance(given, Iterable):
        raise InputError(
            f"The {noun}s must be a list, with one item for each. For a table, read it with the "
            f'network: hgap.read(..., {noun}s="{noun}s.csv").'
        )
    rows: dict[str, Row] = {}
    for row in map(checked, given):
        if rows.setdefault(row[0], row) != row:
            raise InputError(f"The {noun} {row[0]} is listed twice. Keep one row for it.")
    return tuple(rows.values())


def _checked(given: Any) -> Site:
    try:
        fields = [given] if isinstance(given, str) else given
        site = Site(**given) if isinstance(given, Mapping) else Site(*fields)
    except TypeError:
        raise InputError(
            "A site has a junction as its site, and may have unload_time, earliest and latest."
        ) from None
    for noun, time in zip(("unloading", "earliest", "latest"), site[1:], strict=True):
        if time is not None:
            checked_time(time, f"The {noun} time of the site {site.site}")
    return site._replace(site=str(site.site))
