"""Attributes as every format gives them: text by header, for each row, feature, way or edge."""

from collections.abc import Callable, Iterable, Mapping, Sequence
from dataclasses import dataclass, field, replace
from typing import Any, Literal, TypeVar

from hgap.io.tables.cells import Column

T = TypeVar("T")
Origin = Literal["table", "layer", "graph", "osm", "settled"]
Fields = dict[str, Sequence[Any]]
"""For some fields of a road, the value of each record."""
Numbers = Callable[[Column], list[float | None]]


def plain_numbers(column: Column) -> list[float | None]:
    """Numbers as programs write them. A comma counts only where the column shows its meaning."""
    return column.numbers(None if any("," in cell for cell in column.cells) else ".")


@dataclass(frozen=True)
class Records:
    """The attributes of a file. A record lacks the headers under which it has nothing."""

    origin: Origin
    rows: Sequence[Mapping[str, str]]
    places: Sequence[str]
    """For messages: "row 2", "feature 17"."""
    headers: Sequence[str]
    numbers: Numbers = plain_numbers
    courses: Callable[[], Sequence[complex]] | None = None
    """Gives the step from each line's start to its end, as east + north * 1j."""
    _columns: dict[str, Column] = field(default_factory=dict, init=False, repr=False)

    def __len__(self) -> int:
        return len(self.rows)

    def __getitem__(self, header: str) -> Column:
        if header not in self._columns:
            cells = [row.get(header, "") for row in self.rows]
            self._columns[header] = Column(header, cells, self.places)
        return self._columns[header]

    def spare(self, roles: Mapping[str, str]) -> list[str]:
        """The headers that have none of these roles."""
        return [header for header in self.headers if header not in roles.values()]

    def renamed(self, names: Mapping[str, str]) -> "Records":
        """With other headers for some columns. One that is given "" is left out."""
        if all(old == new for old, new in names.items()):
            return self
        rows = [
            {new: cell for old, cell in row.items() if (new := names.get(old, old))}
            for row in self.rows
        ]
        headers = [new for old in self.headers if (new := names.get(old, old))]
        return replace(self, rows=rows, headers=headers)

    def only(self, indexes: Sequence[int]) -> "Records":
        """Some of the records."""
        if list(indexes) == list(range(len(self))):
            return self
        courses = self.courses
        return replace(
            self,
            rows=_pick(self.rows, indexes),
            places=_pick(self.places, indexes),
            courses=courses and (lambda: _pick(courses(), indexes)),
        )


def headers_of(rows: Iterable[Mapping[str, str]]) -> list[str]:
    """Every header, in order of first mention."""
    return list(dict.fromkeys(header for row in rows for header in row))


def _pick(items: Sequence[T], indexes: Sequence[int]) -> list[T]:
    return [items[index] for index in indexes]
