"""A GIS layer as its file has it, before it is read as streets."""

import json
import math
from collections.abc import Sequence
from dataclasses import dataclass
from typing import Any, Literal, NamedTuple

import numpy as np

from hgap.io.attributes import lines
from hgap.io.maps.errors import LayerNeeded
from hgap.model import InputError, limits
from hgap.text.numbers import plain
from hgap.text.phrases import list_some

Kind = Literal["lines", "points", "areas"]
MALFORMED = (AttributeError, LookupError, TypeError, ValueError, OverflowError)
"""What comes of taking a parsed document to have a form that it has not."""


class Wanted(NamedTuple):
    """What to take from a file: a kind of shape, a layer if one was named, and a system."""

    kind: Kind
    layer: str | None
    crs: str | None
    """Replaces the file's own."""


class Feature(NamedTuple):
    """One record, counted from 1."""

    number: int
    properties: dict[str, str]
    parts: list[np.ndarray]
    """Its lines, as rows of x and y."""
    has_geometry: bool
    points: Sequence[np.ndarray] = ()
    """Its single points, each an x and a y."""
    areas: Sequence[list[np.ndarray]] = ()
    """Its polygons, each a list of rings: the outline, and then the holes."""

    def has(self, kind: Kind) -> bool:
        return bool({"lines": self.parts, "points": self.points, "areas": self.areas}[kind])


@dataclass(frozen=True)
class Layer:
    """Features in one coordinate system, which is None where the file does not say."""

    features: list[Feature]
    crs: str | None
    notes: tuple[str, ...] = ()


def as_text(value: object) -> str:
    """An attribute as a person would have typed it. Every kind of null is empty."""
    if isinstance(value, bool | np.bool_):
        return "yes" if value else "no"
    if isinstance(value, float):
        return "" if math.isnan(value) else str(plain(value))
    if isinstance(value, list | dict):
        value = json.dumps(value, ensure_ascii=False, default=str)
    text = "" if value is None else str(value).strip(" \t\r\n\0")
    # ArcGIS writes this when a table is copied.
    return "" if text == "<Null>" else text


def positions(line: Any) -> np.ndarray:
    """Rows of x and y from a list of positions. Raises one of `MALFORMED` on anything else."""
    # Heights are dropped one by one, since some files give them for only some points.
    points = np.array([point[:2] for point in line], dtype=float)
    if points.shape[1:] != (2,):
        raise ValueError
    return points


def require_few_points(count: int) -> None:
    """Refuse a layer as soon as its lines have too many points."""
    limits.require_within(count, lines.MOST_VERTICES, "points or more along its lines")


def nothing_of(kind: Kind) -> InputError:
    """The refusal of a file that has no shape of this kind."""
    advice = {
        "lines": ", and streets must be lines, not points or areas. "
        "Export the layer of street centre lines.",
        "points": ". Export the places as points, not as lines or areas.",
        "areas": ". Export the outline as a polygon, not as lines or points.",
    }
    return InputError(f"The file has no layer of {kind}{advice[kind]}")


def choose_layer(
    names: Sequence[str], asked: str | None, *, sheets: bool = False, kind: Kind = "lines"
) -> str:
    """The layer of this kind, or the sheet of streets, that was asked for, or the only one."""
    if not names:
        raise nothing_of(kind)
    if kind != "lines" and len(names) > 1:
        raise InputError(
            f"The file has several layers of {kind}: {list_some(names)}. "
            "Export the one that you need as a file of its own."
        )
    if asked is not None and asked in names:
        return asked
    fitting = [name for name in names if asked is None or name.casefold() == asked.casefold()]
    if len(fitting) != 1:
        raise LayerNeeded(names, asked, sheets)
    return fitting[0]
