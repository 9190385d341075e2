"""All that the user has said about what to serve, laid over a network in order."""

from collections.abc import Callable, Collection
from dataclasses import dataclass, replace
from pathlib import Path

from hgap.editing import changes
from hgap.io.selection.asked import Asked
from hgap.io.selection.conditions import Condition, meeting
from hgap.io.selection.report import Found, amount_text
from hgap.model import InputError, Instance
from hgap.text.phrases import list_some


@dataclass(frozen=True, kw_only=True)
class Choices:
    """Each narrows what the file requires, and the others."""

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
    notes = list(instance.notes)
    everything = set(range(len(instance.streets)))
    required = {index for index, street in enumerate(instance.streets) if street.required}
    # A street that was left out only for want of a demand may be asked for by name or by a stop.
    may_be_asked_for = (choices.list or choices.stops) and _follows_demand(instance)
    chosen = set(everything if may_be_asked_for else required)
    if not chosen:
        raise InputError("The file requires no street, so there is nothing to choose from.")

    def still_open() -> set[int]:
        return {index for index in chosen if not instance.streets[index].closed}

    def narrow(allowed: Collection[int], what: str) -> None:
        chosen.intersection_update(allowed)
        if not still_open():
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
    if choices.stops:
        from hgap.io.selection.stops import streets_with_stops

        found = streets_with_stops(instance, choices.stops, crs, asked, with_fleet)
        instance = found.instance
        notes += [*found.notes, *_passed_over(found, chosen, "With stops")]
        narrow(found.streets, f"nearest to a stop of {choices.stops.name}")
    if choices.within:
        from hgap.io.selection.areas import streets_within

        found = streets_within(instance, choices.within, crs, asked)
        notes += found.notes
        narrow(found.streets, f"inside {choices.within.name}")
    for condition, streets in meeting_each.items():
        narrow(streets, f"chosen by {condition}")

    if empty := sorted(i for i in still_open() - required if not instance.streets[i].demand):
        notes.append(f"Served as asked, though with no demand: {_named(instance, empty)}.")
    notes.append(
        f"Chosen to serve: {amount_text(instance, still_open())}, "
        f"of {amount_text(instance, everything)} in the network."
    )
    return replace(changes.set_required(instance, chosen), notes=tuple(notes))


def _follows_demand(instance: Instance) -> bool:
    """Whether the file says what is required only by which streets have a demand."""
    return all(street.required == bool(street.demand) for street in instance.streets)


def _passed_over(found: Found, chosen: set[int], kind: str) -> list[str]:
    others = sorted(found.streets - chosen)
    why = "but not served, as the file or another choice leaves them out"
    return [f"{kind}, {why}: {_named(found.instance, others)}."] if others else []


def _named(instance: Instance, indexes: list[int]) -> str:
    labels = list(dict.fromkeys(instance.streets[index].label for index in indexes))
    return f"{amount_text(instance, indexes)}, on {list_some(labels)}"
