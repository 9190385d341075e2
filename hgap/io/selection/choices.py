"""All that the user has said about what to serve, laid over a network in order."""

from collections.abc import Callable, Collection
from dataclasses import dataclass, replace
from pathlib import Path

from hgap.editing import changes
from hgap.io.attributes.allowances import NAMING_COLUMNS, is_only_allowed
from hgap.io.selection.asked import Asked
from hgap.io.selection.conditions import Condition, meeting
from hgap.io.selection.report import Found, amount_text
from hgap.io.selection.stop_choices import by_their_columns, serving_only
from hgap.model import InputError, Instance, Street
from hgap.model.roads.street import kerbside
from hgap.text.phrases import count_text, list_some


@dataclass(frozen=True, kw_only=True)
class Choices:
    """Each narrows what the file requires, and the others, but for `points`, which add work."""

    serve: tuple[Condition, ...] = ()
    close: tuple[Condition, ...] = ()
    within: Path | None = None
    list: Path | None = None
    stops: Path | None = None
    points: Path | None = None

    @property
    def columns(self) -> tuple[str, ...]:
        """The columns that reading must keep."""
        return tuple(dict.fromkeys(one.column for one in (*self.serve, *self.close)))


def choose(
    instance: Instance,
    choices: Choices,
    crs: str | None,
    asked: Asked,
    with_fleet: Callable[[Instance], Instance],
) -> Instance:
    """Require only the chosen streets. `crs` is for a layer or stops that name none.

    The list goes first, as conditions may use its columns. Closing goes before the stops, which
    keep off closed streets, and off those out of reach once `with_fleet` has added the depots.
    `asked` holds the conditions to serve by. The caller must see that all of it was taken.
    """
    if choices == Choices():
        return instance
    if choices.points and choices == Choices(points=choices.points):
        return _with_points(instance, choices.points, crs, asked, with_fleet)
    notes = list(instance.notes)
    has_points = bool(choices.points) or any(point.listed for point in instance.points)
    everything = set(range(len(instance.streets)))
    required = {index for index, street in enumerate(instance.streets) if street.required}
    # A street that was left out only for want of a demand may be asked for by name or by a stop.
    may_be_asked_for = (choices.list or choices.stops) and _follows_demand(instance)
    chosen = set(everything if may_be_asked_for else required)
    # A stop that became a point is chosen with its street, which need not be served for that.
    for_points = _with_point_stops(instance) - required
    chosen |= for_points
    allowed = {i for i, street in enumerate(instance.streets) if is_only_allowed(street)} - required
    chosen |= allowed if choices.list or choices.stops else set()
    if not (chosen or has_points):
        raise InputError("The file requires no street, so there is nothing to choose from.")

    def still_open() -> set[int]:
        return {index for index in chosen if not instance.streets[index].closed}

    def narrow(allowed: Collection[int], what: str) -> None:
        chosen.intersection_update(allowed)
        if not (still_open() or has_points):
            raise InputError(
                "Nothing is left to serve: of the streets that the file and the other choices "
                f"require, none is {what}. Each choice narrows the others, so widen or drop one."
            )

    if choices.list:
        from hgap.io.selection.listed import listed_streets

        found = listed_streets(instance, choices.list, crs, asked)
        instance = found.instance
        notes += [*found.notes, *_passed_over(found, still_open(), "Listed")]
        narrow(found.streets, f"on the list {choices.list.name}")
    if choices.close:
        closed = set().union(*(meeting(instance, one, notes) for one in choices.close))
        instance = changes.change_streets(instance, closed, closed=True)
        notes.append(f"Closed {amount_text(instance, closed)}, to be neither served nor driven.")
        narrow(everything, "still open")
    meeting_each = asked.streets(instance, notes)
    if not (choices.list or choices.stops) and any(map(_names_streets, meeting_each)):
        chosen |= allowed
    if choices.stops:
        from hgap.io.selection.stops import streets_with_stops

        found = streets_with_stops(instance, choices.stops, crs, asked, with_fleet)
        instance = found.instance
        for_points = _with_point_stops(instance) - found.streets
        found = found._replace(streets=found.streets | for_points)
        notes += [*found.notes, *_passed_over(found, chosen, "With stops")]
        narrow(found.streets, f"nearest to a stop of {choices.stops.name}")
    if choices.points:
        instance = replace(instance, notes=tuple(notes))
        instance = _with_points(instance, choices.points, crs, asked, with_fleet)
        notes = list(instance.notes)
    if choices.within:
        from hgap.io.selection.areas import streets_within

        found = streets_within(instance, choices.within, crs, asked)
        notes += found.notes
        narrow(found.streets, f"inside {choices.within.name}")
        instance = _with_points_inside(found)
    for condition, streets in meeting_each.items():
        narrow(streets, f"chosen by {condition}")
    if instance.has_stops or instance.stops:
        passed = {index for index in chosen if kerbside(instance.streets[index])}
        instance = by_their_columns(instance, asked, meeting_each, notes)
        instance = serving_only(
            instance, lambda i, stop: i < 0 or i in chosen or stop.listed or not stop.is_point
        )
        chosen -= for_points | {index for index in passed if not kerbside(instance.streets[index])}
    visits = sum(
        p.required and (i < 0 or not instance.streets[i].closed) for i, p in instance.placed_points
    )
    if not (still_open() or visits):
        raise InputError(
            "Nothing is left to serve: no street, stop or point meets all the choices. Each "
            "narrows the others, so widen or drop one."
        )

    if empty := sorted(i for i in still_open() - required if not _has_load(instance.streets[i])):
        notes.append(f"Served as asked, though with no demand: {_named(instance, empty)}.")
    notes.append(
        f"Chosen to serve: {amount_text(instance, still_open())}, "
        f"of {amount_text(instance, everything)} in the network"
        + (f", and {count_text(visits, 'point')}." if visits else ".")
    )
    return replace(changes.set_required(instance, chosen), notes=tuple(notes))


def _with_points(
    instance: Instance,
    path: Path,
    crs: str | None,
    asked: Asked,
    with_fleet: Callable[[Instance], Instance],
) -> Instance:
    from hgap.io.selection.points import with_points

    found = with_points(instance, path, crs, asked, with_fleet)
    return replace(found.instance, notes=(*found.instance.notes, *found.notes))


def _with_points_inside(area: Found) -> Instance:
    """A listed point on a street goes with that street's middle, so districts share none."""
    return serving_only(
        area.instance,
        lambda index, stop: not stop.listed or index in area.streets or stop.at in area.junctions,
    )


def _with_point_stops(instance: Instance) -> set[int]:
    """The streets with a stop to serve that became a point."""
    return {
        i for i, point in instance.placed_points if i >= 0 and point.required and not point.listed
    }


def _names_streets(condition: Condition) -> bool:
    """Whether it asks for a street itself, and not for all that lie in some ward."""
    return condition.column.casefold() in NAMING_COLUMNS and not condition.negated


def _has_load(street: Street) -> bool:
    return bool(street.demand or street.demand_left or street.demand_right or street.demands)


def _follows_demand(instance: Instance) -> bool:
    """Whether the file says what is required only by which streets have a demand, or stops."""
    streets = (street for street in instance.streets if not is_only_allowed(street))
    return all(s.required == (_has_load(s) or bool(kerbside(s))) for s in streets)


def _passed_over(found: Found, chosen: set[int], kind: str) -> list[str]:
    others = sorted(found.streets - chosen)
    why = "but not served, as the file or another choice leaves them out"
    return [f"{kind}, {why}: {_named(found.instance, others)}."] if others else []


def _named(instance: Instance, indexes: list[int]) -> str:
    labels = list(dict.fromkeys(instance.streets[index].label for index in indexes))
    return f"{amount_text(instance, indexes)}, on {list_some(labels)}"
