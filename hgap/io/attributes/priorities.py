"""Priorities, from numbers, from words that rank themselves, or from classes that a user ranks."""

import re
from collections import Counter
from collections.abc import Sequence

from hgap.io.quoting import quoted
from hgap.io.tables.cells import NO_VALUE, Column, loose_id
from hgap.model import InputError
from hgap.text.accents import unaccented
from hgap.text.phrases import count_text, list_some

_PRIORITY = re.compile(
    r"(?:p|pri|prio|priorit(?:y|at|e|a|eit|et)|prioridade?|level|tier|stufe)?[ .:#_-]*"
    r"(\d{1,6})(?:[.,]0+|st|nd|rd|th)?(?: priority| ?[-–:(] ?\D.*)?"
)
_SCALES = (
    "first second third fourth fifth",
    "primary secondary tertiary",
    "high medium low",
    "i ii iii iv v",
    "alta media baja",
    "alta media bassa",
    "alta media baixa",
    "haute moyenne basse",
    "hoch mittel niedrig",
    "hoog middel laag",
)
_RANKS = {word: rank for scale in _SCALES for rank, word in enumerate(scale.split(), 1)}
_MOST_NAMED = 12


def priority_in(cell: str) -> int | None:
    """The priority in "2", "P2", "Priority 2" or "Secondary". GIS layers write 0 for none."""
    text = " ".join(unaccented(cell[:100]).split())
    if found := _PRIORITY.fullmatch(text):
        return int(found[1]) or None
    return _RANKS.get(text.removesuffix(" priority").removeprefix("priority "))


def read_priorities(
    column: Column, notes: list[str], order: Sequence[str] = ()
) -> list[int | None]:
    """`order` has classes, the highest first, and "A|B" for two of one rank.

    A label that has no rank comes last, with a note.
    """
    cells = dict.fromkeys(column.cells)
    if order:
        given = _given_ranks(column, order, notes)
        ranks = {cell: given.get(_key(cell)) for cell in cells}
    else:
        ranks = {cell: priority_in(cell) for cell in cells}
    if odd := [cell for cell in _classes(column) if not ranks[cell]]:
        unranked = set(odd)
        count = count_text(sum(cell in unranked for cell in column.cells), "street")
        notes.append(
            f"In the column {quoted(column.header)}, no priority is named by {_listed(odd)}, so "
            f"that comes last ({count}). {_way_to_rank(column)}"
        )
    return [ranks[cell] for cell in column.cells]


def holds_classes(column: Column, order: Sequence[str]) -> bool:
    """Whether it has any of the classes that a user ranked."""
    return not _ranks(order).keys().isdisjoint(map(_key, set(column.cells)))


def unranked_note(column: Column) -> str:
    """For a column of priorities in which no cell ranks itself."""
    return (
        f"The column {quoted(column.header)} has classes, and does not say which comes first: "
        f"{_listed(_classes(column))}. So no street has a priority. {_way_to_rank(column)}"
    )


def _given_ranks(column: Column, order: Sequence[str], notes: list[str]) -> dict[str, int]:
    ranks, present = _ranks(order), set(map(_key, set(column.cells)))
    names = [name.strip() for level in order for name in level.split("|") if name.strip()]
    if twice := [name for name in names if sum(_key(n) == _key(name) for n in names) > 1]:
        raise InputError(f"The order of priorities has {quoted(twice[0])} twice. Keep one.")
    if absent := [name for name in names if _key(name) not in present]:
        said = (
            f"The order of priorities names {_listed(absent)}, but the column "
            f"{quoted(column.header)} has only {_listed(_classes(column)) or 'empty cells'}."
        )
        if len(absent) == len(names):
            raise InputError(f"{said} Write the classes as it does.")
        notes.append(said)
    return ranks


def _ranks(order: Sequence[str]) -> dict[str, int]:
    levels = enumerate(filter(str.strip, order), 1)
    return {_key(name): rank for rank, level in levels for name in level.split("|") if name.strip()}


def _key(label: str) -> str:
    return loose_id(" ".join(unaccented(label).replace(",", " ").split()))


def _classes(column: Column) -> list[str]:
    """The rarest first, as main roads are."""
    counts = Counter(cell for cell in column.cells if cell.casefold() not in NO_VALUE)
    return sorted(counts, key=counts.__getitem__)


def _listed(labels: Sequence[str]) -> str:
    return list_some([*map(quoted, labels)], _MOST_NAMED)


def _way_to_rank(column: Column) -> str:
    example = ",".join(quoted(label.replace(",", " "))[1:-1] for label in _classes(column)[:3])
    return (
        "Rank the classes on the Fleet page, or list them from the highest down "
        f'(--priority-order "{example}" on the command line).'
    )
