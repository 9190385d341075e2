"""Which stops and points are served, once the streets have been chosen."""

from collections.abc import Callable, Iterable
from dataclasses import replace

from hgap.io.attributes.records import headers_of
from hgap.io.selection.asked import Asked
from hgap.io.selection.conditions import Condition, cells_meeting, headers_for
from hgap.model import InputError, Instance
from hgap.model.roads.stop import Stop
from hgap.model.roads.street import with_stops
from hgap.model.stops import NO_STREET, all_stops, count_of
from hgap.text.phrases import count_text


def serving_only(instance: Instance, is_kept: Callable[[int, Stop], bool]) -> Instance:
    """Switch the others off. `is_kept` takes the index of a stop's street, or NO_STREET, first."""

    def narrowed(index: int, stops: tuple[Stop, ...]) -> tuple[Stop, ...]:
        if all(is_kept(index, stop) or not stop.required for stop in stops):
            return stops
        return tuple(s if is_kept(index, s) else replace(s, required=False) for s in stops)

    streets = tuple(
        street
        if (stops := narrowed(i, street.stops)) is street.stops
        else with_stops(street, stops)
        for i, street in enumerate(instance.streets)
    )
    return replace(instance, streets=streets, stops=narrowed(NO_STREET, instance.stops))


def without_stops(instance: Instance, *, listed: bool) -> tuple[Instance, int]:
    """Without the rows of a table of points, or else without the other stops. Gives their count."""
    earlier = [stop for _, stop in all_stops(instance) if stop.listed == listed]
    if not earlier:
        return instance, 0
    streets = tuple(
        with_stops(street, (s for s in street.stops if s.listed != listed))
        if any(s.listed == listed for s in street.stops)
        else street
        for street in instance.streets
    )
    others = tuple(stop for stop in instance.stops if stop.listed != listed)
    instance = replace(instance, streets=streets, stops=others)
    units = {name: u for name, u in instance.load_units.items() if name in instance.load_names}
    return replace(instance, load_units=units), count_of(earlier)


def without_earlier(instance: Instance, notes: list[str], *, listed: bool) -> Instance:
    """Make way for a new file of points or of stops."""
    instance, count = without_stops(instance, listed=listed)
    if count:
        noun = "point" if listed else "stop"
        notes.append(
            f"Its {noun}s replace the {count_text(count, noun)} from before, so any moves or other "
            "edits of those are gone."
        )
    return instance


def by_their_columns(
    instance: Instance, asked: Asked, of_streets: Iterable[Condition], notes: list[str]
) -> Instance:
    """Lay the conditions that no file took over the stops that a project has kept.

    A listed point does not go by its street, so the streets' conditions hold for its own columns.
    """
    stops = [stop for _, stop in all_stops(instance)]
    kinds = {"point": [s for s in stops if s.listed], "stop": [s for s in stops if not s.listed]}
    headers = {noun: headers_of(s.attributes for s in some) for noun, some in kinds.items()}
    claimed, failing = asked.claim([*headers["point"], *headers["stop"]]), set[int]()
    for noun, some in kinds.items():
        for condition in [*claimed, *(of_streets if noun == "point" else ())]:
            for header in headers_for(condition.column, headers[noun])[:1]:
                cells = [stop.attributes.get(header, "") for stop in some]
                try:
                    met = cells_meeting(cells, condition, noun, notes)
                except InputError:
                    if condition in claimed:
                        raise
                    met = set(range(len(some)) if condition.negated else ())
                failing.update(id(stop) for place, stop in enumerate(some) if place not in met)
                notes.append(
                    f"Chosen by {condition}: {count_of(some[place] for place in met):,} of "
                    f"{count_text(count_of(some), noun)}."
                )
    return serving_only(instance, lambda _, stop: id(stop) not in failing) if failing else instance
