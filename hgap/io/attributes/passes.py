"""The column of serving passes, or of the lanes that they are taken from."""

import re
from collections.abc import Iterator, Sequence

from hgap.editing.reading_notes import LANES_OFFER, OF_THE_PASSES
from hgap.io.attributes.columns import ROAD_ROLES, bare, fitting_headers
from hgap.io.attributes.records import Records
from hgap.io.quoting import quoted
from hgap.io.tables.cells import NO_VALUE, Column
from hgap.model.limits import MOST_PASSES
from hgap.text.phrases import count_text, list_some

_COUNT = re.compile(r"(?i)([0-9]{1,9})(?:[.,]0+)?(?:[ -]?(?:lanes?|pass(?:es)?|x))?")
_LANES = re.compile(
    r"(no|nr|n|num|number|tot|total|thru|through|travel|traffic)?(of)?lanes?(count|cnt|num|no)?"
    r"|fahrstreifen|fahrspuren|(nb)?voies|carriles|rijstroken"
)
_USUAL = "the usual passes: one, unless the fleet's rules give more (--passes on the command line)"


def read_passes(records: Records, column: Column, notes: list[str]) -> list[int | None]:
    """None takes the fleet's passes, and 0 is a street that a table says not to serve.

    A column of passes was made for this, so a slip in it is refused. A column of lanes was not,
    and what is unclear in it is named and passed over.
    """
    is_of_passes = bool(fitting_headers([column.header], ROAD_ROLES["passes"]))
    cells = _with_both_ways(records, column)
    counts = {cell: _counts_in(cell) for cell in dict.fromkeys(cells)}
    unclear = [cell for cell, found in counts.items() if not found and _is_filled(cell)]
    several = [cell for cell, found in counts.items() if len(found) > 1]
    if is_of_passes and (slips := [cell for cell in unclear + several if cell in column.cells]):
        column.refuse(slips[0], f"but must be a whole number up to {MOST_PASSES}, or be empty")
    # Layers write 0 for an empty cell.
    zero = 0 if is_of_passes and records.origin == "table" else None
    values = {cell: (max(found) or zero) if found else None for cell, found in counts.items()}
    passes = [values[cell] for cell in cells]
    column = Column(column.header, cells, column.places)
    if unclear and not any(passes):
        column.refuse(unclear[0], f"and no cell has a number of passes from 1 to {MOST_PASSES}")
    empty = {cell for cell, value in values.items() if value is None}.difference(unclear)
    blanks = sum(cell in empty for cell in cells) if not is_of_passes or "0" in empty else 0
    is_placed = blanks and records.origin != "settled"
    noun = column.places[0].partition(" ")[0] if is_placed else "street"
    flaws = [f"is empty or 0 for {count_text(blanks, noun)}"] if blanks else []
    if unclear:
        flaws.append(f"is no whole number up to {MOST_PASSES} in {_examples(column, unclear)}")
    opening = f"{OF_THE_PASSES} {quoted(column.header)}"
    if flaws:
        notes.append(f"{opening} {', and '.join(flaws)}. Such a street takes {_USUAL}.")
    if several:
        notes.append(
            f"{opening} has several numbers in {_examples(column, several)}: the largest counts."
        )
    if none := [place for place, count in zip(column.places, passes, strict=True) if count == 0]:
        notes.append(f"No service is planned for {list_some(none)}, with 0 passes.")
    return passes


def passes_in(cell: str) -> int | None:
    """The passes in a cell of lanes. None if it is empty, 0 or unclear."""
    return max(_counts_in(cell), default=0) or None


def lanes_offer(records: Records, spare: Sequence[str]) -> Iterator[str]:
    """Lanes mean nothing to a bin lorry, so they give passes only when they are chosen."""
    for header in spare:
        if _LANES.fullmatch(bare(header)) and any(
            (passes_in(cell) or 0) > 1 for cell in set(records[header].cells)
        ):
            yield (
                f"{LANES_OFFER} {quoted(header)} as the passes under Import options "
                "(--column passes=HEADER on the command line)."
            )
            return


def _counts_in(cell: str) -> set[int]:
    """Ways that were merged have several: "2;3", or "2 / 3". Empty if any is unclear."""
    found = [_COUNT.fullmatch(part.strip(" '\"[]")) for part in re.split(r"[;|]| / |, ", cell)]
    counts = {int(match[1]) for match in found if match}
    return counts if all(found) and max(counts) <= MOST_PASSES else set()


def _with_both_ways(records: Records, column: Column) -> Sequence[str]:
    """OpenStreetMap may count each direction's lanes, and leave out their sum."""
    by_key = {bare(header): header for header in records.headers}
    ways = [by_key.get(bare(column.header) + way) for way in ("forward", "backward")]
    if not all(ways):
        return column.cells
    forward, backward = (records[header].cells for header in ways if header)
    return [
        str(max(one) + max(other))
        if not _is_filled(cell) and (one := _counts_in(along)) and (other := _counts_in(against))
        else cell
        for cell, along, against in zip(column.cells, forward, backward, strict=True)
    ]


def _examples(column: Column, cells: Sequence[str]) -> str:
    places: dict[str, list[str]] = {cell: [] for cell in cells}
    for cell, place in zip(column.cells, column.places, strict=True):
        if cell in places:
            places[cell].append(place)
    return list_some([f"{list_some(at, 2)} ({quoted(cell)})" for cell, at in places.items()], 6)


def _is_filled(cell: str) -> bool:
    return cell.casefold() not in NO_VALUE
