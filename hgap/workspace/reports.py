"""The lines that drivers' phones report as done, and the passes that those come to.

Reports belong to a route as it was handed out, so they outlast its link and its plan. A *line* here
is one direction of the page, and a *run* is one drive of the route by one phone.
"""

import json
import re
import sqlite3
import time
from collections import defaultdict
from collections.abc import Iterator, Sequence
from datetime import UTC
from itertools import pairwise
from typing import Literal, NamedTuple

from hgap.model import Instance, Plan
from hgap.text.days import DAYS
from hgap.tracking.driven import Driven, Pass
from hgap.workspace.store import Store

FORMAT = 1
"""Of a batch. Pages that were handed out go on sending the one that they were made with."""
MOST_STORED = 50_000
"""Lines of one route, over all its runs."""
SILENCE = 8 * 3600
"""So many seconds in which no phone finishes a line end a shift."""
_WEEK = 7 * 24 * 3600
_LATENCY = 60
"""A clock that seems to have moved by fewer seconds has not: the batch was slow."""
_MOSTLY = 0.9
"""The share of a route's streets that a network has, if it is that route's but for edits."""
_ROUTE = """
    SELECT reported_routes.id, json_array_length(lines) FROM links
    JOIN reported_routes USING (workspace, fingerprint) WHERE links.id = ? AND reports"""
_KEEP = """
    INSERT INTO reports VALUES (?, ?, ?, ?, ?, ?, ?) ON CONFLICT (route, run, line) DO UPDATE
    SET (serial, skew, started, ended)
        = (excluded.serial, excluded.skew, excluded.started, excluded.ended)
    WHERE excluded.serial > serial"""
_DONE = """
    WITH done AS (SELECT * FROM reports WHERE route IN (SELECT value FROM json_each(?)))
    SELECT ended, line, started, route FROM done
    WHERE ended > (SELECT max(ended) FROM done) - ? ORDER BY ended, serial"""
_latest: dict[tuple[object, str], tuple[Plan, object, Driven]] = {}
_MOST_CACHED = 4


class RefusedError(Exception):
    """A batch of which nothing was kept. Its text is for the driver."""


class NotReportingError(RefusedError):
    """The link is withdrawn, or is not one that reports."""


class FullError(RefusedError):
    """The route has as many reports as it may."""


class ReportedRoute(NamedTuple):
    fingerprint: str
    number: int
    title: str
    day: str
    lines: str
    """JSON. For each line, its `_Street`s."""


class _Street(NamedTuple):
    number: int
    """Its index. The ends find it again once an edit has changed that."""
    tail: str
    head: str
    forward: bool
    serves: bool
    duration: float
    """As planned, to share the line's time out."""


class _Done(NamedTuple):
    ended: float
    line: int
    started: float
    route: int


class _Mark(NamedTuple):
    """What a phone says of one line. Without times, it takes the line back."""

    line: int
    serial: int
    """It grows with each mark of a run, so that the last word holds in any order of arrival."""
    started: float | None
    ended: float | None


def reported(store: Store, workspace: str, plan: Plan) -> Driven:
    """What phones have reported on the plan's network in the latest shift, or in a week's shifts.

    That is the whole shift: with the plans that this one replaced, and those that replaced it. A
    vehicle has its route's title. The answer is the same object until a report comes.
    """
    query = "SELECT id, changes FROM reported_routes WHERE workspace = ? AND changes"
    key, state = (store.path, workspace), store.select(query, workspace)
    known = _latest.pop(key, None)
    if not known or known[0] is not plan or known[1] != state:
        known = plan, state, _driven(store, workspace, plan) if state else Driven()
    _latest[key] = known
    for old in list(_latest)[:-_MOST_CACHED]:
        _latest.pop(old, None)
    return known[2]


def has_reports(store: Store, workspace: str) -> bool:
    query = "SELECT 1 FROM reported_routes JOIN reports ON route = id WHERE workspace = ? LIMIT 1"
    return bool(store.select(query, workspace))


def clear(store: Store, workspace: str) -> None:
    """Forget all that was reported. Links go on reporting."""
    ours = "SELECT id FROM reported_routes WHERE workspace = ?"
    with store.transaction() as connection:
        connection.execute(f"DELETE FROM reports WHERE route IN ({ours})", [workspace])
        connection.execute(
            "UPDATE reported_routes SET changes = changes + 1 WHERE workspace = ?", [workspace]
        )


def route_of(plan: Plan, index: int) -> ReportedRoute:
    from hgap.io.export.phone.page import pages_of

    pages, route, streets = pages_of(plan), plan.routes[index], plan.instance.streets
    steps = list(zip(route.steps, plan.evals[index], strict=True))
    lines = [
        [
            _Street(n, streets[n].tail, streets[n].head, s.forward, s.action == "serve", e.duration)
            for s, e in steps[direction.first : direction.last + 1]
            if (n := s.street) is not None
        ]
        for direction in pages.directions(index)
    ]
    text = json.dumps(lines, separators=(",", ":"))
    number, title = plan.numbers[index], plan.title(index)
    return ReportedRoute(pages.fingerprint(index), number, title, route.day, text)


def expect(connection: sqlite3.Connection, workspace: str, route: ReportedRoute) -> None:
    """Make room for a route's reports."""
    connection.execute(
        "INSERT INTO reported_routes (workspace, fingerprint, number, title, day, lines, changes) "
        "VALUES (?, ?, ?, ?, ?, ?, 0) ON CONFLICT (workspace, fingerprint) "
        "DO UPDATE SET number = excluded.number, lines = excluded.lines",
        (workspace, *route),
    )


def receive(store: Store, link: str, batch: bytes, now: float | None = None) -> None:
    """Keep a phone's batch, whole or not at all. It may come twice, or after a later one.

    Its times are by the phone's clock, which it also gives, so that they can be put right.
    """
    now = time.time() if now is None else now
    run, clock, marks = _read(batch)
    with store.transaction() as connection:
        if not (found := connection.execute(_ROUTE, [link]).fetchone()):
            raise NotReportingError
        route, lines = found
        if any(mark.line >= lines for mark in marks):
            raise RefusedError("The route has no such line.")
        query = "SELECT skew FROM reports WHERE route = ? AND run = ? ORDER BY serial DESC LIMIT 1"
        (skew,) = connection.execute(query, (route, run)).fetchone() or (0,)
        skew = skew if abs(now - clock - skew) < _LATENCY else now - clock
        rows = ((route, run, m.line, m.serial, skew, *_times(m, skew, now)) for m in marks)
        if connection.executemany(_KEEP, rows).rowcount:
            query = "UPDATE reported_routes SET changes = changes + 1 WHERE id = ?"
            connection.execute(query, [route])
        stored = connection.execute("SELECT count(*) FROM reports WHERE route = ?", [route])
        if stored.fetchone()[0] > MOST_STORED:
            raise FullError(
                "This link holds all the reports that it may. Ask to have them cleared."
            )


def _read(batch: bytes) -> tuple[str, float, list[_Mark]]:
    try:
        data = json.loads(batch)
        run, clock, marks = data["run"], data["clock"], [_Mark(*mark) for mark in data["lines"]]
        is_sound = (
            data.keys() == {"format", "run", "clock", "lines"}
            and data["format"] == FORMAT
            and re.fullmatch("[0-9a-z]{1,16}", run)
            and _is_time(clock)
            and all(map(_is_sound, marks))
        )
    except (ValueError, TypeError, KeyError, RecursionError):
        is_sound = False
    if not is_sound:
        raise RefusedError("That is not a report of lines.")
    return run, clock, marks


def _is_sound(mark: _Mark) -> bool:
    counts, times = mark[:2], mark[2:]
    are_counts = all(type(count) is int and 0 <= count < 2**31 for count in counts)
    return are_counts and (times == (None, None) or all(map(_is_time, times)))


def _is_time(value: object) -> bool:
    return isinstance(value, int | float) and abs(value) < 1e12


def _times(mark: _Mark, skew: float, now: float) -> tuple[float | None, float | None]:
    """A clock that was set while a line waited can put it anywhere. It was done by now at least."""
    if mark.started is None or mark.ended is None:
        return None, None
    ended, taken = mark.ended + skew, mark.ended - mark.started
    ended = ended if now - 4 * _WEEK < ended <= now + _LATENCY else now
    return ended - (taken if 0 <= taken < SILENCE else 0), ended


def _driven(store: Store, workspace: str, plan: Plan) -> Driven:
    query = "SELECT id, fingerprint, number, title, day, lines FROM reported_routes"
    rows = store.select(f"{query} WHERE workspace = ? AND changes ORDER BY id", workspace)
    routes = {key: ReportedRoute(*row) for key, *row in rows}
    found = {key: _lines_on(plan.instance, route) for key, route in routes.items()}
    lines = {key: own for key, own in found.items() if own}
    done = [_Done(*row) for row in store.select(_DONE, json.dumps(list(lines)), _WEEK)]
    titles = {routes[key].number: routes[key].title for key in lines}
    titles |= {number: plan.title(index) for index, number in enumerate(plan.numbers)}
    passes: dict[int, list[Pass]] = defaultdict(list)
    for ended, line, started, key in _latest_shift(done, routes):
        own = passes[number := routes[key].number]
        started = min(max(started, own[-1].end), ended) if own else started
        own += _passes(titles[number], lines[key][line], started, ended)
    numbers = sorted(number for number, own in passes.items() if own)
    return Driven(
        tuple(one for number in numbers for one in passes[number]),
        {titles[number]: number for number in numbers if number in plan.numbers},
        UTC,
    )


def _lines_on(instance: Instance, route: ReportedRoute) -> list[list[_Street]]:
    """A route's lines by this network's indexes. It has none on another network."""
    streets = instance.streets
    by_ends: dict[tuple[str, str], int] = {}

    def found(one: _Street) -> Iterator[_Street]:
        ends = one.tail, one.head
        if (
            one.number < len(streets)
            and (streets[one.number].tail, streets[one.number].head) == ends
        ):
            yield one
            return
        if not by_ends:
            by_ends.update(((s.tail, s.head), index) for index, s in enumerate(streets))
        if ends in by_ends:
            yield one._replace(number=by_ends[ends])
        elif ends[::-1] in by_ends:
            yield one._replace(number=by_ends[one.head, one.tail], forward=not one.forward)

    stored = json.loads(route.lines)
    lines = [[street for one in line for street in found(_Street(*one))] for line in stored]
    return lines if sum(map(len, lines)) >= _MOSTLY * sum(map(len, stored)) else []


def _latest_shift(done: list[_Done], routes: dict[int, ReportedRoute]) -> list[_Done]:
    """In a week, a silence before a later day's route ends nothing."""
    first = 0
    for place, (before, after) in enumerate(pairwise(done), 1):
        if after.ended - before.ended > SILENCE:
            earlier, later = routes[before.route].day, routes[after.route].day
            if not (earlier and later and DAYS.index(earlier) < DAYS.index(later)):
                first = place
    return done[first:]


def _passes(vehicle: str, line: Sequence[_Street], start: float, end: float) -> Iterator[Pass]:
    whole, gone, began = sum(street.duration for street in line) or 1, 0.0, start
    for street in line:
        gone += street.duration
        ended = min(start + (end - start) * gone / whole, end)
        action: Literal["serve", "deadhead"] = "serve" if street.serves else "deadhead"
        yield Pass(vehicle, street.number, street.forward, action, began, ended)
        began = ended
