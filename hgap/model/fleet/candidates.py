"""A place where a depot or an unloading site could go: a row of the table of candidates."""

from collections.abc import Callable, Iterable, Mapping
from typing import Any, NamedTuple

from hgap.errors import InputError
from hgap.model.fleet.sites import Site, checked_places, checked_sites
from hgap.model.fleet.vehicle_type import VehicleType, checked_types, moved_types
from hgap.text.numbers import require_amount, require_count
from hgap.text.times import Time


class Candidate(NamedTuple):
    """It changes no plan until it is opened. One that is open already says what its place costs."""

    site: str
    """A junction."""
    name: str = ""
    cost_per_day: float | None = None
    vehicles: int | None = None
    """Of a new depot. None is as many as today's largest has."""
    unload_time: Time | None = None
    """Of a new unloading site, as are its hours. See `Site`."""
    earliest: Time | None = None
    latest: Time | None = None
    types: tuple[VehicleType, ...] = ()
    """The rows of the fleet table that name it as their depot, which join the fleet if it opens."""

    @property
    def as_site(self) -> Site:
        return Site(self.site, self.unload_time, self.earliest, self.latest)


def checked_candidates(given: Any) -> tuple[Candidate, ...]:
    """Each may be given as a junction, as a mapping of its fields, or as those in order."""
    return checked_places(given, Candidate, _checked)


def _checked(given: Any) -> Candidate:
    try:
        fields = given if isinstance(given, tuple | list | Mapping) else [given]
        row = Candidate(**fields) if isinstance(fields, Mapping) else Candidate(*fields)
    except TypeError:
        others = ", ".join(Candidate._fields[1:])
        raise InputError(
            f"A candidate has a junction as its site, and may have {others}."
        ) from None
    if row.cost_per_day is not None:
        require_amount(row.cost_per_day, f"The cost per day of the candidate {row.site}")
    if row.vehicles is not None:
        require_count(row.vehicles, f"The vehicles of the candidate {row.site}", 0, 1_000_000)
    checked_sites([row.as_site])
    name = " ".join(str(row.name or "").split())
    return row._replace(site=str(row.site), name=name, types=checked_types(row.types))


def moved_candidates(
    rows: Iterable[Candidate], renamed: Callable[[str], str | None]
) -> tuple[Candidate, ...]:
    """The rows, once junctions have other ids or none. Of two that meet, the first stays."""
    moved: dict[str, Candidate] = {}
    for row in rows:
        if site := renamed(row.site):
            types = moved_types(row.types, lambda name: renamed(name) or name)
            moved.setdefault(site, row._replace(site=site, types=types))
    return tuple(moved.values())
