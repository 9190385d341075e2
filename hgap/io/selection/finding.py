"""Find a place for a depot or a site from the names of streets."""

import re
from collections import defaultdict
from typing import NamedTuple

from hgap.io.selection.names import Names, words_of
from hgap.model import InputError, Instance
from hgap.model.caching import per_network
from hgap.model.roads.street import ends_of

_BETWEEN = re.compile(r"(?i)\s*[&/]\s*|\s+(?:and|at|x|@)\s+")
_MOST_NAMES = 5


class Place(NamedTuple):
    label: str
    """The streets that meet there: "Main St / Elm St"."""
    junction: str


def find_places(instance: Instance, text: str, most: int = 30) -> list[Place]:
    """The junctions along "Main St", or at "Main St & Elm St". A name may be cut short or slip.

    Crossings come before other junctions, and a junction's own id or name comes first.
    """
    text = text.strip()
    named = [j for j, name in instance.place_names.items() if name.casefold() == text.casefold()]
    found = [j for j in (*named, text) if j in instance.junctions]
    parts = [text] if _names(instance).has(text) else _BETWEEN.split(text, maxsplit=1)
    parts = [part for part in parts if part] or [""]
    first, *others = (_streets(instance, part, guess=True) for part in parts)
    crossed = [_ends(instance, other) for other in others]
    labels = {junction: _label(instance, junction, first) for junction in _ends(instance, first)}
    along = [j for j in labels if all(j in ends for ends in crossed)]
    found += sorted(along, key=lambda junction: (" / " not in labels[junction], labels[junction]))
    return [Place(_label(instance, j, first), j) for j in list(dict.fromkeys(found))[:most]]


def crossing_named(instance: Instance, text: str) -> str | None:
    """The junction at "Main St & Elm St". None if the text is no pair of the streets' names."""
    parts = [_streets(instance, part, guess=False) for part in _BETWEEN.split(text, maxsplit=1)]
    if len(parts) != 2 or not all(parts):
        return None
    shared = sorted(_ends(instance, parts[0]).keys() & _ends(instance, parts[1]))
    if len(shared) != 1:
        meet = f"meet at the junctions {', '.join(shared[:5])}" if shared else "do not meet"
        raise InputError(f"The streets of {text} {meet}. Give one junction, or a position.")
    return shared[0]


@per_network
def _names(instance: Instance) -> Names:
    return Names(instance.streets)


@per_network
def _streets_at(instance: Instance) -> dict[str, list[int]]:
    streets = defaultdict(list)
    for place, junction in enumerate(ends_of(instance.streets)):
        streets[junction].append(place // 2)
    return streets


def _streets(instance: Instance, text: str, *, guess: bool) -> list[int]:
    names, typed = _names(instance), " ".join(words_of(text))
    if not typed:
        return []
    fitting = [name for group in names.readings(text)[: None if guess else 1] for name in group]
    if guess and not fitting:
        pairs = names.written.items()
        fitting = [
            name for name, written in pairs if f" {typed}" in f" {' '.join(words_of(written))}"
        ]
    if guess and not fitting and (nearest := names.nearest(text)):
        return _streets(instance, nearest, guess=False)
    return [index for name in fitting[:_MOST_NAMES] for index in names.streets[name]]


def _ends(instance: Instance, streets: list[int]) -> dict[str, None]:
    return dict.fromkeys(ends_of(instance.streets[index] for index in streets))


def _label(instance: Instance, junction: str, first: list[int]) -> str:
    here = sorted(_streets_at(instance).get(junction, ()), key=lambda index: index not in first)
    names = list(dict.fromkeys(filter(None, (instance.streets[index].name for index in here))))
    label = " / ".join(names[:3])
    if len(names) < 2:
        label += (
            f"{', at its end' if len(here) == 1 else ''} (junction {junction})"
            if names
            else junction
        )
    return (
        f"{instance.place_names[junction]}: {label}" if junction in instance.place_names else label
    )
