"""NEARP files, with work at junctions beside streets: BHW, CBMix, mggdb, mgval and DI-NEARP."""

import re
from collections import Counter

from hgap.io.benchmarks.benchmark_lines import (
    amount,
    count,
    filled_lines,
    note_junction_count,
    refuse_count,
)
from hgap.io.quoting import quoted
from hgap.model import InputError, Instance, Street, limits
from hgap.model.roads.stop import Stop
from hgap.model.roads.street import ends_of

_MARK = re.compile(r"^[ \t]*#[ \t]*Required[ \t]+[NEA][ \t]*:", re.I | re.M)
_ROW = re.compile(r"(N|E|A|NrE|NrA)([0-9]{1,9})", re.I)
_HEADING = re.compile(r"(Re[NEA]\.?|EDGE|ARC)\s+(DEMAND|FROM)\b", re.I)
_SERVED = ("from", "to", "cost", "demand", "service cost")
_CELLS = {
    "n": ("demand", "service cost"),
    **dict.fromkeys(("e", "a"), _SERVED),
    **dict.fromkeys(("nre", "nra"), _SERVED[:3]),
}
"""What follows the id in each kind of row."""
_COUNTS = {
    "#Required N": ("points", ["n"]),
    "#Required E": ("required two-way streets", ["e"]),
    "#Required A": ("required one-way streets", ["a"]),
    "#Edges": ("two-way streets", ["e", "nre"]),
    "#Arcs": ("one-way streets", ["a", "nra"]),
}
_Header = dict[str, tuple[int, str]]
"""The line and the value of each key."""


def is_nearp(text: str) -> bool:
    return bool(_MARK.search(text[:20_000]))


def read_nearp(text: str, notes: list[str]) -> Instance:
    """Streets and points keep the file's order. The field's totals leave service costs out."""
    header: _Header = {}
    streets: list[Street] = []
    points: list[Stop] = []
    found, others, last_row = Counter[str](), [], 0
    lines = filled_lines(text)
    for number, line in lines:
        first, *words = line.split()
        if row := _ROW.fullmatch(first):
            kind, last_row = row[1].lower(), number
            cells = _cells(kind, words, number)
            found[kind] += 1
            if kind == "n":
                points.append(_point(str(int(row[2])), cells, len(points) + 1, number))
            else:
                streets.append(_street(kind, cells, number))
        elif ":" in line and not last_row:
            key, _, value = line.partition(":")
            header.setdefault(_key(key), (number, value.strip()))
        elif not _HEADING.match(line):
            others.append((number, line))
    _require_counts(header, found)
    # Whatever follows the last row is a remark.
    notes += [
        f"Line {number}, {quoted(line)}, was not understood and is not used."
        for number, line in others[:10]
        if number < last_row
    ]
    if lines[-1][0] == last_row and not text[-1].isspace():
        last = quoted(" ".join(lines[-1][1].split()))
        notes.append(f"No line break follows the last line, {last}, so it may be cut short.")
    return _instance(header, streets, points, notes)


def _key(text: str) -> str:
    return "".join(text[:80].casefold().split())


def _value(header: _Header, key: str) -> tuple[str, int]:
    number, value = header.get(_key(key), (0, ""))
    if not value:
        raise InputError(
            f'The file has no line "{key}:" with a value. It may be cut short: fetch it again.'
        )
    return value, number


def _cells(kind: str, words: list[str], number: int) -> dict[str, str]:
    names = _CELLS[kind]
    if len(words) != len(names):
        raise InputError(
            f"Line {number} is cut short or misspelt. After its id, such a row has: "
            f"{', '.join(names)}."
        )
    cells = dict(zip(names, words, strict=True))
    amount(cells.get("service cost", "0"), number, "service cost")
    return cells


def _point(junction: str, cells: dict[str, str], place: int, number: int) -> Stop:
    demand = amount(cells["demand"], number, "demand")
    return Stop(at=junction, listed=True, number=place, demand=demand, source=f"line {number}")


def _street(kind: str, cells: dict[str, str], number: int) -> Street:
    return Street(
        cells["from"],
        cells["to"],
        amount(cells["cost"], number, "cost"),
        amount(cells.get("demand", "0"), number, "demand"),
        required="demand" in cells,
        one_way=kind.endswith("a"),
        source=f"line {number}",
    )


def _require_counts(header: _Header, found: Counter[str]) -> None:
    for key, (what, kinds) in _COUNTS.items():
        stated = count(*_value(header, key), what, limits.STREETS)
        if stated != (listed := sum(found[kind] for kind in kinds)):
            raise refuse_count(stated, listed, what)


def _instance(
    header: _Header, streets: list[Street], points: list[Stop], notes: list[str]
) -> Instance:
    if not streets:
        raise InputError("The file lists no streets. It may be cut short: fetch it again.")
    ends = set(ends_of(streets))
    if alone := next((point for point in points if point.at not in ends), None):
        raise InputError(
            f"The point in {alone.source} is at junction {alone.at}, which no street touches. "
            "Correct or remove it."
        )
    note_junction_count(
        count(*_value(header, "#Nodes"), "junctions", limits.JUNCTIONS), streets, notes
    )
    return Instance(
        tuple(streets),
        tuple(re.findall(r"[^\s,;]+", _value(header, "Depot Node")[0])),
        amount(*_value(header, "Capacity"), "capacity"),
        stops=tuple(points),
        notes=tuple(notes),
    )
