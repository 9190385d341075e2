"""Benchmark files that hold only numbers: the bare and the adjacency dialect."""

import re
from collections import Counter

from hgap.io.benchmarks.benchmark_lines import (
    amount,
    bare_street,
    count,
    filled_lines,
    note_junction_count,
    refuse_count,
)
from hgap.model import InputError, Instance, Street, limits

Line = tuple[int, list[str]]


def has_only_numbers(text: str) -> bool:
    """Whether the text opens with two counts, each on a line of its own."""
    return bool(re.match(r"\s*+[0-9]++[^\S\n]*+\n\s*+[0-9]++[^\S\n]*+(\n|$)", text))


def read_numbers(text: str, notes: list[str]) -> Instance:
    """Read either dialect. In the adjacency one, the third line is a single number too."""
    lines = [(number, line.split(maxsplit=3000)) for number, line in filled_lines(text)]
    junctions = count(lines[0][1][0], lines[0][0], "junctions", limits.JUNCTIONS)
    stated = count(lines[1][1][0], lines[1][0], "streets", limits.STREETS)
    rest = lines[2:]
    if len(rest) > 2 and len(rest[0][1]) == len(rest[1][1]) == 1:
        capacity, depot = rest[0], rest[1][1][0]
        streets = _adjacent_streets(rest[2:])
    else:
        listed = next((i for i, (_, words) in enumerate(rest) if len(words) == 1), len(rest))
        if listed != stated:
            raise refuse_count(stated, listed, "streets")
        streets = [bare_street(*line) for line in rest[:listed]]
        footer = rest[listed:]
        # With no line after the capacity, its last digits could be missing unnoticed.
        whole = len(footer) > 2 or (len(footer) == 2 and text.endswith("\n"))
        if not whole or len(footer) > 4 or any(len(words) > 1 for _, words in footer):
            raise InputError(
                "After the streets, the file must end with four lines: vehicles, capacity, lower "
                "bound and upper bound. It may be cut short: fetch it again."
            )
        capacity, depot = footer[1], "0"
    if len(streets) != stated:
        raise refuse_count(stated, len(streets), "streets")
    note_junction_count(junctions, streets, notes)
    depots: tuple[str, ...] = (depot,)
    if not any(depot in (street.tail, street.head) for street in streets):
        notes.append(f"The file's depot is junction {depot}, but no street touches it.")
        depots = ()
    load = amount(capacity[1][0], capacity[0], "capacity")
    return Instance(tuple(streets), depots, load, notes=tuple(notes))


def _adjacent_streets(lines: list[Line]) -> list[Street]:
    """Each street stands in the rows of both its ends, and is taken where it first appears."""
    streets: list[Street] = []
    awaited: Counter[tuple[str, str, float, float]] = Counter()
    for number, (junction, *words) in lines:
        if not words or len(words) != 1 + 3 * count(words[0], number, "streets", limits.STREETS):
            raise InputError(
                f"Line {number} must hold a junction, its number of streets, and a neighbour, cost "
                "and demand for each. It may be cut short: fetch the file again."
            )
        for start in range(1, len(words), 3):
            street = bare_street(number, [junction, *words[start : start + 3]])
            if awaited[key := (street.head, street.tail, street.cost, street.demand)]:
                awaited[key] -= 1
            else:
                awaited[street.tail, street.head, street.cost, street.demand] += 1
                streets.append(street)
        limits.require_within(len(streets), limits.STREETS, "streets")
    for tail, head, *_ in +awaited:
        if tail != head:
            raise InputError(
                f"The street {tail}-{head} stands in the row of {tail}, but not alike in the row "
                f"of {head}. The file may be cut short: fetch it again."
            )
    return streets
