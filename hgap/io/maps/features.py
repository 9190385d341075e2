"""A GIS layer as its file has it, before it is read as streets."""

import json
import math
from collections.abc import Sequence
from dataclasses import dataclass
from typing import NamedTuple

import numpy as np

from hgap.io.maps.errors import LayerNeeded
from hgap.model import InputError
from hgap.model.numbers import plain


class Feature(NamedTuple):
    """One record, counted from 1."""

    number: int
    properties: dict[str, str]
    parts: list[np.ndarray]
    """Its lines, as rows of x and y."""
    has_geometry: bool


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


def choose_layer(names: Sequence[str], asked: str | None, *, sheets: bool = False) -> str:
    """The layer of lines, or the sheet of streets, that was asked for, or the only one."""
    if not names:
        raise InputError(
            "The file has no layer of lines, and streets must be lines, not points or areas. "
            "Export the layer of street centre lines."
        )
    if asked is not None and asked in names:
        return asked
    fitting = [name for name in names if asked is None or name.casefold() == asked.casefold()]
    if len(fitting) != 1:
        raise LayerNeeded(names, asked, sheets)
    return fitting[0]
