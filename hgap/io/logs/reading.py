"""Several files as one log, by vehicle and in order."""

import re
from collections.abc import Iterator, Mapping, Sequence
from datetime import tzinfo
from hashlib import sha256
from pathlib import PurePosixPath
from unicodedata import normalize

import numpy as np
from numpy.typing import NDArray

from hgap.io import archives
from hgap.io.attributes.columns import require_chosen
from hgap.io.logs.columns import ROLES
from hgap.io.logs.files import Options, Rows, rows_in
from hgap.io.logs.rows import MOST_ROWS, stacked, too_many_rows
from hgap.io.logs.states import Signal, signals_in
from hgap.io.logs.times import DATE_ORDERS, fixed_zone, in_zone, zone_named
from hgap.io.quoting import quoted
from hgap.io.selection.conditions import Condition, headers_for, parse_conditions
from hgap.io.tables.workbook import is_workbook
from hgap.jit.arrays import Flags, Floats, Ints
from hgap.model import InputError
from hgap.text.phrases import count_text, list_some
from hgap.text.times import DAY
from hgap.tracking.log import FASTEST, OFF, ON, UNKNOWN, Log

LOG_SUFFIXES = ("csv", "tsv", "txt", "xlsx", "xls", "ods", "gpx", "gz", "zip")
_METRES_A_DEGREE = 111_200
_HOUR = 3600


def read_logs(
    files: Sequence[tuple[str, bytes]],
    *,
    serving: str | Sequence[str] = "",
    columns: Mapping[str, str] | None = None,
    dates: str = "",
    time_zone: str = "",
) -> Log:
    """Read trackers' tables and GPX files, each given as its name and its content.

    `serving` is "COLUMN=A,B", or several of which any one counts. `columns` has headers by role.
    `dates` is "day-first" or "month-first". `time_zone` is that of times which name none, and in
    which all are shown.
    """
    if dates not in ("", *DATE_ORDERS):
        raise InputError(f"Dates are {' or '.join(DATE_ORDERS)}, not {quoted(dates)}.")
    zone = zone_named(time_zone) if time_zone else None
    conditions = parse_conditions(
        filter(str.strip, [serving] if isinstance(serving, str) else serving)
    )
    notes: list[str] = []
    parts = _parts(files, Options(conditions, columns or {}, dates), notes)
    require_chosen([header for part in parts for header in part.headers], columns, ROLES)
    names, vehicle = _vehicles(parts, notes)
    time, zone = _times(parts, vehicle, zone, notes)
    lon, lat = (np.concatenate([getattr(part, axis) for part in parts]) for axis in ("lon", "lat"))
    order = _in_order(vehicle, time)
    vehicle, time, lon, lat = vehicle[order], time[order], lon[order], lat[order]
    state, lasts = _states(parts, conditions, order, vehicle, notes)
    is_fix = ~np.isnan(lon)
    if not is_fix.any():
        raise InputError("The logs have no row with both a time and a position. Export them again.")
    used, vehicle = np.unique(vehicle[is_fix], return_inverse=True)
    lon, lat = lon[is_fix], lat[is_fix]
    time = _spread_over_minutes(vehicle, time[is_fix], lon, lat, notes)
    vehicles, said = tuple(names[index] for index in used), tuple(dict.fromkeys(notes))
    log = Log(vehicles, vehicle, time, lon, lat, state[is_fix], lasts[is_fix], zone, said)
    _require_single_vehicles(log)
    return log


def _unpacked(files: Sequence[tuple[str, bytes]]) -> Iterator[tuple[str, bytes]]:
    for name, data in files:
        if data.startswith(archives.ZIP_MAGIC) and not is_workbook(data):
            archive = archives.Archive(data)
            logs = [path for path in archive.paths if path.suffix[1:].lower() in LOG_SUFFIXES]
            if not logs:
                raise InputError(f"{name} holds no CSV, workbook or GPX file. Zip just the logs.")
            yield from ((str(path), archive.read(path)) for path in logs)
        else:
            yield name, data


def _parts(files: Sequence[tuple[str, bytes]], options: Options, notes: list[str]) -> list[Rows]:
    """A message or a note names its file."""
    parts: list[Rows] = []
    by_note: dict[str, list[str]] = {}
    seen, rows = dict[bytes, str](), 0
    for name, data in _unpacked(files):
        if (digest := sha256(data).digest()) in seen:
            notes.append(f"{name} is the same as {seen[digest]}, and was read once.")
            continue
        seen[digest] = name
        said: list[str] = []
        title = PurePosixPath(name.replace("\\", "/").removesuffix(".gz")).stem or "Vehicle"
        try:
            plain = archives.decompress(data) if archives.is_compressed(data) else data
            for part in rows_in(title, plain, options, said):
                parts.append(part)
                if (rows := rows + len(part.time)) > MOST_ROWS:
                    raise too_many_rows()
        except InputError as error:
            error.args = (f"{name}: {error}",)
            raise
        for note in said:
            by_note.setdefault(note, []).append(name)
    if not parts:
        raise InputError("The logs have no rows. Export them again, for the time of the shift.")
    notes += [f"{list_some(names, 3)}: {n}" if len(seen) > 1 else n for n, names in by_note.items()]
    return parts


def _vehicles(parts: Sequence[Rows], notes: list[str]) -> tuple[list[str], Ints]:
    """The names in natural order, and the index of each row's.

    Two devices may give their tracks one name, which shows when both were out at once.
    """
    spans: dict[str, list[tuple[float, float]]] = {}
    named = []
    for part in parts:
        names = [" ".join(normalize("NFC", v or part.title).split()) for v in part.vehicle.values]
        if part.has_fleet_names and "" in part.vehicle.values:
            blank = part.vehicle.codes == part.vehicle.values.index("")
            if count := int((blank & ~np.isnan(part.time + part.lon)).sum()):
                notes.append(f"{count_text(count, 'row')} with no vehicle: called {part.title}.")
        for code, name in enumerate([] if part.has_fleet_names else names):
            times = part.time[(part.vehicle.codes == code) & ~np.isnan(part.time)]
            if len(times):
                first, last, copies = times.min(), times.max(), 1
                while any(first < b and a < last for a, b in spans.setdefault(names[code], [])):
                    names[code] = f"{name} ({(copies := copies + 1)})"
                spans[names[code]].append((first, last))
        named.append(names)
    order = sorted({name for names in named for name in names}, key=_naturally)
    indexes = {name: index for index, name in enumerate(order)}
    codes = (np.array([indexes[name] for name in names]) for names in named)
    return order, np.concatenate([c[p.vehicle.codes] for c, p in zip(codes, parts, strict=True)])


def _naturally(name: str) -> tuple[str, str]:
    return re.sub(r"\d+", lambda digits: digits[0].zfill(20), name.casefold()), name


def _times(
    parts: Sequence[Rows], vehicle: Ints, zone: tzinfo | None, notes: list[str]
) -> tuple[Floats, tzinfo | None]:
    time, offset = (
        np.concatenate([getattr(p, name) for p in parts]) for name in ("time", "offset")
    )
    is_bare = np.isnan(offset) & ~np.isnan(time)
    stated, counts = np.unique(offset[~np.isnan(offset + time)], return_counts=True)
    if zone is None and len(stated):
        # UTC is what devices write, and any other zone is the user's own.
        zone = fixed_zone(stated[np.argmax(counts * np.where(stated, 1, 1e-9))])
        if is_bare.any():
            notes.append(
                f"Some times name no zone, and were read as {zone}, as the others are. If they "
                "are local, name their zone (--time-zone on the command line)."
            )
    if zone and is_bare.any():
        time[is_bare] = _from_clocks(vehicle[is_bare], time[is_bare], zone, notes)
    elif is_bare.any() and _goes_back_an_hour(vehicle[is_bare], time[is_bare]):
        notes.append(
            "The times go back by an hour, as when summer time ends, which mixes two hours' "
            "fixes. Name their zone (--time-zone on the command line)."
        )
    return time, zone


def _goes_back_an_hour(vehicle: Ints, clock: Floats) -> bool:
    """Whether a vehicle's rows do so at night, in a file that is otherwise in order."""
    order = np.argsort(vehicle, kind="stable")
    steps = np.diff(clock[order]) * (np.diff(vehicle[order]) == 0)
    steps *= np.sign(np.sign(steps).sum())
    is_back = (steps < -_HOUR / 2) & (steps >= -_HOUR) & (clock[order][1:] % DAY < 4 * _HOUR)
    return bool(is_back.any() and (steps < 0).mean() < 0.02)


def _from_clocks(vehicle: Ints, clock: Floats, zone: tzinfo, notes: list[str]) -> Floats:
    """Of an hour that comes twice, only the order of the rows tells which is meant."""
    time, second = in_zone(clock, zone), in_zone(clock, zone, fold=1)
    is_twice = second > time
    for index in np.unique(vehicle[is_twice]):
        own = np.flatnonzero(vehicle == index)
        own = own[::-1] if np.sign(np.diff(clock[own])).sum() < 0 else own
        rows = own[is_twice[own]]
        if len(backs := np.flatnonzero(np.diff(clock[rows]) < -_HOUR / 2)) == 1:
            time[rows[backs[0] + 1 :]] = second[rows[backs[0] + 1 :]]
        else:
            notes.append(
                "Some times lie in the hour that comes twice when summer time ends, and were "
                "read as the first. Export them in UTC, or with their offsets, to be sure."
            )
    return time


def _in_order(vehicle: Ints, time: Floats) -> Ints:
    """The rows that have a time. Those of one moment keep the direction that the file runs in."""
    rows = np.flatnonzero(~np.isnan(time))
    rows = rows[np.argsort(vehicle[rows], kind="stable")]
    steps = np.sign(np.diff(time[rows], prepend=0)) * (np.diff(vehicle[rows], prepend=-1) == 0)
    is_backwards = np.bincount(vehicle[rows], steps)[vehicle[rows]] < 0
    return rows[np.lexsort((np.where(is_backwards, -rows, rows), time[rows], vehicle[rows]))]


def _spread_over_minutes(
    vehicle: Ints, time: Floats, lon: Floats, lat: Floats, notes: list[str]
) -> Floats:
    """A spreadsheet drops the seconds when it saves a CSV file."""
    is_new = (np.diff(time, prepend=-1) != 0) | (np.diff(vehicle, prepend=-1) != 0)
    has_moved = np.diff(lon + lat, prepend=0) != 0
    if (time % 60).any() or (has_moved & ~is_new).mean() < 0.1:
        return time
    notes.append("The times have no seconds, so the fixes of each minute were spread evenly.")
    minute = np.cumsum(is_new) - 1
    place = np.arange(len(time)) - np.flatnonzero(is_new)[minute]
    return time + 60 * place / np.bincount(minute)[minute]


def _states(
    parts: Sequence[Rows],
    serving: Sequence[Condition],
    order: Ints,
    vehicle: Ints,
    notes: list[str],
) -> tuple[NDArray[np.int8], Flags]:
    """A state lasts from one file into the next, and is off until something switches it on."""
    for condition in serving:
        if not any(headers_for(condition.column, list(part.states)) for part in parts):
            headers = list(dict.fromkeys(quoted(header) for p in parts for header in p.headers))
            raise InputError(
                f"The logs have no column {quoted(condition.column)} to tell of serving. "
                f"Their columns are {list_some(headers, 12)}."
            )
    starts = np.cumsum([0, *(len(part.time) for part in parts)])
    is_told, lasts = np.zeros(starts[-1], bool), np.zeros(starts[-1], bool)
    by_name: dict[str, NDArray[np.int8]] = {}
    for part, signals, start in zip(parts, _signals(parts, serving, notes), starts, strict=False):
        rows = slice(start, start + len(part.time))
        for name, signal in signals.items():
            by_name.setdefault(name, np.full(starts[-1], UNKNOWN, np.int8))[rows] = signal.states
        is_told[rows] = bool(signals)
        lasts[rows] = all(signal.is_events for signal in signals.values())
    is_on, is_first = np.zeros(len(order), bool), np.diff(vehicle, prepend=-1) != 0
    for states in (by_row[order] for by_row in by_name.values()):
        latest = np.where((states != UNKNOWN) | is_first, np.arange(len(order)), 0)
        is_on |= states[np.maximum.accumulate(latest)] == ON
    state = np.where(is_told[order], np.where(is_on, ON, OFF), UNKNOWN).astype(np.int8)
    return state, (lasts & is_told)[order]


def _signals(
    parts: Sequence[Rows], serving: Sequence[Condition], notes: list[str]
) -> list[Mapping[str, Signal]]:
    """Files with the same columns are read as one, since a truck's own may lack some values."""
    groups: dict[tuple[str, ...], list[int]] = {}
    for index, part in enumerate(parts):
        groups.setdefault(tuple(part.states), []).append(index)
    found: dict[int, Mapping[str, Signal]] = {}
    for headers, indexes in groups.items():
        columns = {name: stacked([parts[i].states[name] for i in indexes]) for name in headers}
        signals, start = signals_in(columns, serving, notes), 0
        for index in indexes:
            rows = slice(start, start := start + len(parts[index].time))
            found[index] = {n: s._replace(states=s.states[rows]) for n, s in signals.items()}
    return [found[index] for index in range(len(parts))]


def _require_single_vehicles(log: Log) -> None:
    """The fixes of several vehicles under one name leap to and fro."""
    east = np.diff(log.lon) * np.cos(np.radians(log.lat[1:]))
    metres = np.hypot(east, np.diff(log.lat)) * _METRES_A_DEGREE
    is_leap = (metres > 300 + FASTEST * np.diff(log.time)) & (np.diff(log.vehicle) == 0)
    leaps = np.bincount(log.vehicle[1:], is_leap, len(log.vehicles))
    is_mixed = (leaps > 10) & (leaps > 0.3 * np.bincount(log.vehicle))
    if 2 * np.bincount(log.vehicle)[is_mixed].sum() > len(log):
        raise InputError(
            f"The fixes of {quoted(log.vehicles[int(np.argmax(is_mixed))])} leap to and fro, as "
            "those of several vehicles would. Name the column that tells them apart "
            "(--log-column vehicle=HEADER on the command line)."
        )
