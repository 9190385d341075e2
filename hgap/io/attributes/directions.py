"""Which way traffic runs on each record. A column that may say so is read or asked about."""

from collections import Counter
from collections.abc import Collection, Mapping, Sequence
from typing import NamedTuple

from hgap.io.attributes.direction_codes import (
    Kind,
    Way,
    code_of,
    compass_point,
    hints_at_directions,
    kind_of,
    tells_itself,
    understand,
    usual_ways,
)
from hgap.io.attributes.given_codes import format_codes, parse_codes
from hgap.io.attributes.records import Records
from hgap.io.attributes.words import DIRECTIONS
from hgap.io.quoting import quoted
from hgap.io.tables.cells import Column
from hgap.model import InputError
from hgap.text.numerals import readings
from hgap.text.phrases import count_text, list_some

_MOST_CODES = 20
_DIRECTED = (Way.ALONG, Way.AGAINST)
_ACROSS = 0.35
"""A line lies across a point of the compass if the cosine between them is less."""


class DirectionsNeeded(InputError):
    """A column looks like one-way rules, and what its values mean is not certain."""

    def __init__(
        self,
        header: str,
        counts: Mapping[str, int],
        doubt: str,
        other: str = "",
        answered: Mapping[str, Way] | None = None,
    ) -> None:
        super().__init__(header, counts, doubt, other, answered)
        self.header, self.counts, self.doubt = header, dict(counts), doubt
        self.other = other
        """The column that has the one-way rules if this one has none."""
        self.answered = dict(answered or {})
        """The answer for each code that was given for an earlier version of the file."""

    @property
    def new_values(self) -> list[str]:
        """The values that have no answer yet, the most common first. Empty cells need none."""
        return [value for value in self.counts if code_of(value) not in ("", *self.answered)]

    @property
    def suggested(self) -> dict[str, Way]:
        """Each value's earlier answer, or else its usual meaning. Some values have neither."""
        ways = usual_ways(set(map(code_of, self.counts)), kind_of(self.header)) | self.answered
        return {value: ways[code_of(value)] for value in self.counts if code_of(value) in ways}

    def codes_for(self, ways: Mapping[str, int]) -> str:
        """The `one_way_codes` that give each value its `Way`. New values left out are two-way.

        They are complete, so a file that is read with them and has another code is asked about.
        """
        return format_codes(self.answered | dict.fromkeys(self.new_values, Way.BOTH) | dict(ways))

    def __str__(self) -> str:
        values = [f"{quoted(v) if v else 'empty'} ({n:,})" for v, n in self.counts.items()]
        form = "FORWARD,BACKWARD,CLOSED,TWO-WAY" if self.answered else "FORWARD,BACKWARD"
        return (
            f"The column {quoted(self.header)} looks like one-way rules, but what its values mean "
            f"is not certain: {list_some(values, 8)}.{self.doubt} Say which value means along "
            "the line and which against it, or that the column is no direction "
            f"(--one-way-codes {form} or --column one_way={self.other} on the command line)."
        )


class Directions(NamedTuple):
    """What the file says of each record, and the column that says it best."""

    ways: Sequence[Way]
    header: str = ""


class _Reading(NamedTuple):
    column: Column
    kind: Kind | None
    ways: list[Way] | None
    notes: list[str]

    @property
    def rank(self) -> tuple[bool, bool, bool, bool]:
        """Codes that tell the two directions apart go before a compass, and that before a yes."""
        is_directed = any(way in _DIRECTED for way in set(self.ways or ()))
        return (
            is_directed,
            is_directed and not self.notes,
            any(self.column.cells),
            self.kind == "one-way",
        )


def read_directions(
    records: Records, chosen: str | None, spare: Sequence[str], codes: str | None, notes: list[str]
) -> Directions:
    """Read the column that is `chosen`, or else those of the `spare` ones that hold directions."""
    if chosen:
        kind = kind_of(chosen)
        found = [_read(records, chosen, kind if kind == "two-way" else "one-way")]
    else:
        found = [r for header in spare if (r := _try(records, header, notes))]
    if codes is not None:
        return _by_codes(found, codes)
    # A geodatabase's labels say what its codes mean.
    labelled = {
        r.column.header.removesuffix("_label")
        for r in found
        if r.ways and r.column.header.endswith("_label")
    }
    found = [reading for reading in found if reading.column.header not in labelled]
    understood = sorted((r for r in found if r.ways), key=lambda r: r.rank, reverse=True)
    for reading in found:
        if reading.ways is None:
            _require_needless(reading.column, understood, notes)
    if not understood:
        return Directions([Way.BOTH] * len(records))
    best, ways = understood[0], understood[0].ways or []
    notes += best.notes
    flags = next((r for r in understood[1:] if r.kind == "one-way" and not r.rank[0]), None)
    if flags:
        ways = _combined(best, flags, notes)
    return Directions(ways, best.column.header)


def _try(records: Records, header: str, notes: list[str]) -> _Reading | None:
    """None if the column is plainly about something else."""
    kind = kind_of(header.removesuffix("_label"))
    if kind is None and len({row.get(header) for row in records.rows[:200]}) > 8:
        return None
    cells = set(records[header].cells)
    if kind is None:
        few = set(map(code_of, cells)) if len(cells) < _MOST_CODES else set()
        ways = understand(few, None)
        is_telling = (ways and tells_itself(ways)) or hints_at_directions(header, few)
        return _read(records, header, None) if is_telling else None
    codes = [code for code in map(code_of, records[header].cells) if code not in ("", "-")]
    if not codes:
        return _read(records, header, kind) if kind == "one-way" else None
    if kind == "possible":
        if sum(code in DIRECTIONS for code in codes) >= 0.9 * len(codes):
            notes.append(
                f"The column {quoted(header)} holds points of the compass, and was taken for a "
                "part of the name, as in N Broad St, and not for one-way rules."
            )
            return None
        if _holds_measures(set(codes)):
            return None
    return _read(records, header, kind)


def _holds_measures(codes: Collection[str]) -> bool:
    """Bearings or traffic counts."""
    values = [next(iter(readings(code).values()), None) for code in codes]
    return None not in values and 2 * sum(not -9 <= (v or 0) <= 9 for v in values) > len(values)


def _read(records: Records, header: str, kind: Kind | None) -> _Reading:
    column, notes = records[header], list[str]()
    code = {cell: code_of(cell) for cell in set(column.cells)}
    codes = [code[cell] for cell in column.cells]
    meaning = understand(set(codes), kind)
    if meaning is None:
        is_promised = kind in ("one-way", "travel")
        ways = _by_compass(records, column, codes, notes) if is_promised else None
        return _Reading(column, kind, ways, notes)
    if "n" in meaning and any(way in _DIRECTED for way in meaning.values()):
        meaning["n"] = _meaning_of_n(column, codes, meaning, notes)
    if meaning.get("t") == Way.ONE_WAY or meaning.get("f") == Way.BOTH:
        notes.append(
            f"F and T in the column {quoted(header)} were read as false and true. If they mean "
            "from and to, say so (--one-way-codes F,T on the command line)."
        )
    return _Reading(column, kind, [meaning[code] for code in codes], notes)


def _meaning_of_n(
    column: Column, codes: Sequence[str], meaning: Mapping[str, Way], notes: list[str]
) -> Way:
    """N is "no", unless two-way streets have a code of their own: then it is "neither way"."""
    counts = Counter(code for code in codes if meaning[code] == Way.BOTH)
    if 2 * counts["n"] <= counts.total() and not any(code in meaning for code in ("y", "yes")):
        notes.append(
            f"N in the column {quoted(column.header)} was read as closed to traffic. If it means "
            "two-way, give the two one-way codes (--one-way-codes on the command line)."
        )
        return Way.FOOT_ONLY
    notes.append(
        f"N in the column {quoted(column.header)} was read as two-way. "
        "If it means closed to traffic, close those streets."
    )
    return Way.BOTH


def _by_compass(
    records: Records, column: Column, codes: Sequence[str], notes: list[str]
) -> list[Way] | None:
    """One-way streets that are given by where their traffic heads."""
    points = {code: compass_point(code) for code in set(codes)}
    others = understand([code for code, point in points.items() if point is None], "one-way")
    opposed = any(point and -point in points.values() for point in points.values())
    if records.courses is None or others is None or not opposed or Way.ONE_WAY in others.values():
        return None
    ways, across = [], []
    for code, course, place in zip(codes, records.courses(), column.places, strict=True):
        if point := points[code]:
            cosine = (course / point).real / (abs(course / point) or 1)
            ways.append(Way.ALONG if cosine >= 0 else Way.AGAINST)
            across += [place] if abs(cosine) < _ACROSS else []
        else:
            ways.append(others[code])
    notes.append(
        f"The column {quoted(column.header)} was read as the way that one-way traffic heads."
        + (f" Check the arrows of {list_some(across)}, which run across that." if across else "")
    )
    return ways if 4 * len(across) <= sum(way in _DIRECTED for way in ways) else None


def _require_needless(column: Column, understood: Sequence[_Reading], notes: list[str]) -> None:
    """A column that is not understood may be passed over only if another one says it all."""
    if understood:
        pairs = list(zip(understood[0].ways or (), column.cells, strict=True))
        on_one_ways = {cell for way, cell in pairs if way == Way.ONE_WAY}
        on_others = {cell for way, cell in pairs if way != Way.ONE_WAY}
        says_nothing = not any(understood[0].column.cells)
        if not says_nothing and not on_one_ways - on_others - {""}:
            notes.append(
                f"One-way rules are from the column {quoted(understood[0].column.header)}. "
                f"The column {quoted(column.header)} was not understood, and is not used."
            )
            return
    counts = Counter(column.cells)
    is_f_or_t = {"f", "t"}.intersection(map(code_of, counts))
    strange = [cell for cell in counts if understand([code_of(cell)], "one-way") is None]
    rarest = min(strange or filter(None, counts), key=counts.__getitem__)
    place = column.places[column.cells.index(rarest)]
    doubt = (
        " F and T may be false and true, or from and to."
        if is_f_or_t
        else f" In {place}, {quoted(column.header)} is {quoted(rarest)}."
    )
    other = understood[0].column.header if understood else ""
    raise DirectionsNeeded(column.header, dict(counts.most_common()), doubt, other)


def _combined(senses: _Reading, flags: _Reading, notes: list[str]) -> list[Way]:
    """One column says which streets are one-way, and the other which way they run."""
    pairs = list(zip(senses.ways or (), flags.ways or (), strict=True))
    if Way.ONE_WAY not in (flags.ways or ()):
        return [sense for sense, _ in pairs]
    # Some files give every line a sense, and leave it to the flag whether that binds.
    if 2 * sum(s in _DIRECTED for s, f in pairs if f == Way.BOTH) > sum(not f for _, f in pairs):
        pairs = [(flag if flag == Way.BOTH else sense, flag) for sense, flag in pairs]
    if differing := sum((sense == Way.BOTH) != (flag == Way.BOTH) for sense, flag in pairs):
        notes.append(
            f"The columns {quoted(senses.column.header)} and {quoted(flags.column.header)} "
            f"disagree on {count_text(differing, 'street')}. The stricter rule was taken."
        )
    return [sense or flag for sense, flag in pairs]


def _by_codes(found: Sequence[_Reading], text: str) -> Directions:
    """The user's codes, on the column that has them."""
    meaning, is_complete = parse_codes(text)
    if not found:
        raise InputError(
            "One-way codes were given, but no column looks like one-way rules. "
            "Name that column too (--column one_way=HEADER on the command line)."
        )

    def fit(reading: _Reading) -> tuple[int, bool]:
        return len(meaning.keys() & map(code_of, set(reading.column.cells))), reading.ways is None

    best = max(found, key=fit)
    cells = best.column.cells
    counts = dict(Counter(cells).most_common())
    if is_complete:
        if new := [quoted(value) for value in counts if code_of(value) not in ("", *meaning)]:
            doubt = f" The codes {quoted(text)} do not cover {list_some(new)}."
            raise DirectionsNeeded(best.column.header, counts, doubt, answered=meaning)
    elif meaning and not fit(best)[0]:
        doubt = f" None of them is among the codes {quoted(text)}."
        raise DirectionsNeeded(best.column.header, counts, doubt)
    way_of = {cell: meaning.get(code_of(cell), Way.BOTH) for cell in set(cells)}
    return Directions([way_of[cell] for cell in cells], best.column.header)
