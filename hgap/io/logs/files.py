"""One file of a tracker, as rows with a vehicle, a time, a position and signals."""

import math
import re
from collections.abc import Iterator, Mapping
from dataclasses import dataclass
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from hgap.io import safe_xml
from hgap.io.attributes.columns import require_chosen
from hgap.io.logs import gpx, times
from hgap.io.logs.columns import ROLES, LogColumnsNeeded, completed
from hgap.io.logs.positions import read_degrees, split_position
from hgap.io.logs.rows import Coded, columns_of, headers_in
from hgap.io.logs.states import state_headers
from hgap.io.quoting import quoted
from hgap.io.selection.conditions import Condition
from hgap.io.tables.workbook import is_workbook
from hgap.jit.arrays import Floats, Ints
from hgap.model import InputError
from hgap.text.headers import header_words
from hgap.text.phrases import count_text, list_some
from hgap.text.times import DAY

_JSON = re.compile(rb'[\s\[]*\{\s*"')
_UNSET_CLOCK = 11 * 365 * DAY
"""Until it has found the time, a tracker counts from 1970 or from 1980."""


class Rows(NamedTuple):
    """A sheet, or a GPX file. NaN is a time or a position that a row lacks."""

    title: str
    """The name of its vehicle, where a row has none."""
    vehicle: Coded
    time: Floats
    offset: Floats
    """Of each time's zone, or NaN."""
    lon: Floats
    lat: Floats
    states: Mapping[str, Coded]
    """The columns that may tell of serving."""
    headers: tuple[str, ...]
    has_fleet_names: bool
    """Whether a name means the same vehicle in any file, as that of a GPX track need not."""


class Options(NamedTuple):
    serving: tuple[Condition, ...]
    columns: Mapping[str, str]
    dates: str


@dataclass(frozen=True)
class _Sheet:
    """The columns that matter, by header, and what a message calls each row."""

    columns: Mapping[str, Coded]
    roles: Mapping[str, str]
    noun: str
    numbers: Ints

    def __getitem__(self, role: str) -> Coded:
        return self.columns[self.roles[role]]

    def some(self, marked: NDArray[np.bool_]) -> str:
        numbers = self.numbers[marked]
        more = f" and {len(numbers) - 5:,} more" if len(numbers) > 5 else ""
        noun = f"{self.noun}s" if len(numbers) > 1 else self.noun
        return f"{noun} {list_some(list(map(str, numbers[:5])))}{more}"


def rows_in(title: str, data: bytes, options: Options, notes: list[str]) -> Iterator[Rows]:
    """Every sheet of a workbook that is a log is read, as trackers give each vehicle one."""
    if not data.strip():
        raise InputError("The file is empty. Export it again.")
    root = safe_xml.root_name(data)
    if (root not in (None, "gpx") and not is_workbook(data)) or _JSON.match(data):
        raise InputError(
            f"The file is {'XML' if root else 'JSON'}. "
            "Export the log as CSV, as a workbook or as GPX."
        )
    if root == "gpx":
        columns = gpx.gpx_columns(data, notes)
        spare = {name: column.values[:500] for name, column in columns.items()}
        states = state_headers(
            {n: c for n, c in spare.items() if n not in gpx.ROLES}, options.serving
        )
        sheet = _Sheet(columns, gpx.ROLES, "point", np.arange(len(columns["time"].codes)) + 1)
        rows = _rows(title, sheet, states, tuple(spare), options, notes)
        yield rows._replace(offset=np.nan_to_num(rows.offset), has_fleet_names=False)
        return
    sources, logs, refusals = headers_in(data, ROLES, options.columns, notes), [], []
    for source in sources:
        sample = source.sample()
        try:
            logs.append((source, sample, completed(source.header.roles, sample, options.columns)))
        except LogColumnsNeeded as error:
            refusals.append((source.header.sheet.name, error))
    if not logs:
        require_chosen(sources[0].header.cells if sources else [], options.columns, ROLES)
        raise refusals[0][1] if refusals else InputError("The file is empty. Export it again.")
    if refusals:
        notes.append(
            f"Not read, as no log: the sheet {list_some([quoted(n) for n, _ in refusals])}."
        )
    for source, sample, roles in logs:
        spare = {name: cells for name, cells in sample.items() if name not in roles.values()}
        states = state_headers(spare, options.serving)
        numbers, columns = columns_of(source, [*roles.values(), *states])
        name = source.header.sheet.name if len(logs) > 1 else title
        if "vehicle" not in roles and len(logs) == 1:
            notes.append("No column names a vehicle, so the file is one vehicle's.")
        if len(numbers):
            sheet = _Sheet(columns, roles, "row", numbers)
            yield _rows(name, sheet, states, tuple(sample), options, notes)


def _rows(
    title: str,
    sheet: _Sheet,
    states: list[str],
    headers: tuple[str, ...],
    options: Options,
    notes: list[str],
) -> Rows:
    time, offset = _times(sheet, options.dates, notes)
    lon, lat = _positions(sheet)
    if (untimed := np.isnan(time)).any():
        notes.append(f"Not read, for want of a time: {sheet.some(untimed)}.")
    if (unplaced := np.isnan(lon) & ~untimed).any():
        notes.append(f"No position, and so no fix: {sheet.some(unplaced)}.")
    is_named = "vehicle" in sheet.roles
    vehicle = sheet["vehicle"] if is_named else Coded([""], np.zeros(len(time), np.int32))
    telling = {name: sheet.columns[name] for name in states}
    return Rows(title, vehicle, time, offset, lon, lat, telling, headers, is_named)


def _times(sheet: _Sheet, dates: str, notes: list[str]) -> times.Moments:
    column, header = sheet["time"], sheet.roles["time"]
    if "date" in sheet.roles:
        days, size = sheet["date"], len(column.values)
        pairs, codes = np.unique(days.codes.astype(int) * size + column.codes, return_inverse=True)
        cells = [
            times.joined(days.values[pair // size], column.values[pair % size])
            for pair in pairs.tolist()
        ]
        column = Coded(cells, codes.astype(np.int32))
    seconds, offsets = (
        each[column.codes] for each in times.read_times(column.values, dates, notes)
    )
    if 2 * (unread := np.isnan(seconds)).sum() > len(seconds):
        first = int(np.argmax(unread))
        cell = column.values[column.codes[first]]
        raise InputError(
            f"In {sheet.noun} {sheet.numbers[first]}, the time in {quoted(header)} is "
            f"{quoted(cell) if cell else 'empty'}. Write it as 2026-01-15 04:30:00, or name the "
            "right column (--log-column time=HEADER on the command line)."
        )
    if len(seconds) > 2 and not np.nansum(seconds % DAY) and not np.nanmax(seconds) < DAY:
        raise InputError(
            f"The column {quoted(header)} has dates, but no time of day. Name the column that has "
            "it (--log-column time=HEADER on the command line)."
        )
    if np.nanmax(seconds) <= DAY and any(map(times.has_clock, column.values[:9])):
        notes.append("The times have no date, so they were read as one shift on 1 January 1970.")
        seconds = _over_midnight(seconds)
    if np.nanmedian(seconds) > 2 * _UNSET_CLOCK:
        seconds[seconds < _UNSET_CLOCK] = np.nan
        unread = np.isnan(seconds)
    if {"utc", "gmt"}.intersection(header_words(header)):
        offsets = np.nan_to_num(offsets)
    for code, name in enumerate(sheet["zone"].values if "zone" in sheet.roles else ()):
        rows = (sheet["zone"].codes == code) & np.isnan(offsets) & ~unread
        if name and rows.any():
            moved = times.in_zone(seconds[rows], times.zone_named(name))
            seconds[rows], offsets[rows] = moved, seconds[rows] - moved
    return times.Moments(seconds, offsets)


def _over_midnight(seconds: Floats) -> Floats:
    """A shift begins after the longest silence round the clock."""
    known = np.unique(seconds[~np.isnan(seconds)])
    first = known[np.argmax(np.diff(known, prepend=known[-1] - DAY))]
    return np.where(seconds < first, seconds + DAY, seconds)


def _positions(sheet: _Sheet) -> tuple[Floats, Floats]:
    """A tracker with no signal writes nothing, or 0, 0."""
    if "position" in sheet.roles:
        values, codes = sheet["position"]
        lats, lons = zip(*map(split_position, values), strict=True)
        columns = Coded(list(lons), codes), Coded(list(lats), codes)
    else:
        columns = sheet["lon"], sheet["lat"]
    lon, lat = (read_degrees(column.values)[column.codes] for column in columns)
    is_given = ~np.isnan(lon + lat) & ((lon != 0) | (lat != 0))
    is_placed = is_given & (np.abs(lon) <= 360) & (np.abs(lat) <= 90)
    is_blank = np.array([not cell for cell in columns[0].values])[columns[0].codes]
    is_wrong = ~is_placed & ~is_blank & ((lon != 0) | (lat != 0))
    if is_wrong.sum() > is_placed.sum():
        first = int(np.argmax(is_wrong))
        x, y = (quoted(column.values[column.codes[first]]) for column in columns)
        said = f"In {sheet.noun} {sheet.numbers[first]}, the latitude is {y} and the longitude {x}"
        if math.isnan(lon[first] + lat[first]):
            raise InputError(f"{said}. Write them in degrees, as 43.0555 and -76.11.")
        if abs(lat[first]) <= 180 and abs(lon[first]) <= 90:
            raise InputError(f"{said}, so they seem to be swapped. Swap their headers.")
        raise InputError(
            f"{said}. They are no degrees, and may be projected, or have lost their decimal "
            f"point. Export the {count_text(len(lon), 'position')} in degrees of WGS 84."
        )
    lon = np.where(lon > 180, lon - 360, lon)
    return np.where(is_placed, lon, np.nan), np.where(is_placed, lat, np.nan)
