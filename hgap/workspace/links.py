"""Drivers' links. Each holds the finished page of one route, so later changes never reach it."""

import gzip
import secrets
import sqlite3
import time
from collections.abc import Iterable
from typing import NamedTuple

from hgap.model import Plan
from hgap.model.fleet.own_vehicles import trip_before
from hgap.workspace import reports
from hgap.workspace.store import Store, StoreError

FOLDER = "drive"
"""A link's address is this and its id."""
OFFER_SECONDS = 12 * 3600
"""An offer lapses, so that the first plan's links serve again on another night."""
_OFFERS = """
    SELECT link, shift, number FROM offers JOIN links ON link = id
    WHERE workspace = ? AND offers.made > ?"""
_STATUS = """
    SELECT reports, link IS NOT NULL, successor, summary FROM links
    LEFT JOIN offers ON link = id AND offers.made > ?
        AND (successor IS NULL OR successor != id AND successor IN (SELECT id FROM links))
    WHERE id = ?"""


class Link(NamedTuple):
    id: str
    fingerprint: str
    title: str
    made: str
    """The day and the minute, in UTC."""
    reports: bool = False


class Status(NamedTuple):
    """What a phone asks from time to time."""

    reports: bool
    is_replaced: bool
    """Whether a new plan has come since."""
    successor: str | None
    """The link to its truck's route in that plan, if it has one."""
    summary: str
    """Of that route."""


def hand_out(
    store: Store, workspace: str, plan: Plan, indexes: Iterable[int], *, reporting: bool = False
) -> None:
    """Make a link to each of these routes that has none as it now stands.

    A link that is there gets this release's page, and with `reporting` begins to report.
    """
    pages = [_page(plan, index) for index in indexes]
    with store.transaction() as connection:
        for page in pages:
            _keep(connection, workspace, page, reporting)


def stop_reporting(store: Store, workspace: str, ids: Iterable[str]) -> None:
    """What these links have reported stays."""
    with store.transaction() as connection:
        rows = ((workspace, link) for link in ids)
        connection.executemany("UPDATE links SET reports = 0 WHERE workspace = ? AND id = ?", rows)


def offer(store: Store, workspace: str, earlier: Plan, plan: Plan) -> int:
    """Have each phone on a route of `earlier` offer the route of that number in `plan`.

    Without one, it offers that truck's second trip, or says that it has no more work. Phones on the
    plans that led to `earlier`, or that were offered in its place, do the same. Gives the number of
    trucks that have a link.
    """
    from hgap.io.export.phone.page import summary_of

    made, now = links_of(store, workspace), time.time()
    numbers = {link.id: earlier.numbers[index] for index, link in current(made, earlier).items()}
    offers = store.select(_OFFERS, workspace, now - OFFER_SECONDS)
    shifts = {shift for link, shift, _ in offers if link in numbers}
    numbers |= {link: number for link, shift, number in offers if shift in shifts}
    if not numbers:
        return 0
    reporting = {numbers[link.id] for link in made if link.reports and link.id in numbers}
    indexes = {n: index for n, index in _next_routes(plan).items() if n in numbers.values()}
    pages = {number: _page(plan, index) for number, index in indexes.items()}
    summaries = {number: summary_of(plan, index) for number, index in indexes.items()}
    shift = secrets.token_hex(8)
    with store.transaction() as connection:
        successors = {n: _keep(connection, workspace, p, n in reporting) for n, p in pages.items()}
        numbers |= {link: number for number, link in successors.items()}
        connection.executemany(
            "INSERT OR REPLACE INTO offers SELECT id, ?, ?, ?, ?, ? FROM links WHERE id = ?",
            (
                (shift, number, successors.get(number), summaries.get(number, ""), now, link)
                for link, number in numbers.items()
            ),
        )
    return len(set(numbers.values()))


def _next_routes(plan: Plan) -> dict[int, int]:
    """The index of the route that each truck drives first, by the number that it is known by."""
    driving = [index for index, route in enumerate(plan.routes) if route.steps]
    later = {trip_before(plan.instance.vehicle_of(plan.routes[index])): index for index in driving}
    return later | {plan.numbers[index]: index for index in driving}


def status_of(store: Store, link: str) -> Status | None:
    """None for a link that is withdrawn. An offer of a withdrawn link is no offer."""
    rows = store.select(_STATUS, time.time() - OFFER_SECONDS, link)
    if not rows:
        return None
    reports, is_replaced, successor, summary = rows[0]
    return Status(bool(reports), bool(is_replaced), successor, summary or "")


def links_of(store: Store, workspace: str) -> list[Link]:
    """The oldest first."""
    query = "SELECT id, fingerprint, title, substr(made, 1, 16), reports FROM links"
    rows = store.select(f"{query} WHERE workspace = ? ORDER BY rowid", workspace)
    return [Link._make((*row, bool(reports))) for *row, reports in rows]


def current(links: Iterable[Link], plan: Plan) -> dict[int, Link]:
    """The links that show a route of this plan just as it now stands, by route index."""
    from hgap.io.export.phone.page import pages_of

    known = {link.fingerprint: link for link in links}
    marks = map(pages_of(plan).fingerprint, range(len(plan.routes))) if known else ()
    return {index: known[mark] for index, mark in enumerate(marks) if mark in known}


def withdraw(store: Store, workspace: str, ids: Iterable[str]) -> None:
    with store.transaction() as connection:
        rows = ((workspace, link) for link in ids)
        connection.executemany("DELETE FROM links WHERE workspace = ? AND id = ?", rows)


def page_of(store: Store, link: str) -> bytes | None:
    """The page, in gzip."""
    rows = store.select("SELECT page FROM links WHERE id = ?", link)
    return bytes(rows[0][0]) if rows else None


class _Page(NamedTuple):
    """It is made before the transaction, which holds every other writer up."""

    title: str
    packed: bytes
    route: reports.ReportedRoute


def _page(plan: Plan, index: int) -> _Page:
    from hgap.io.export.phone.page import pages_of

    title = " · ".join(filter(None, (plan.title(index), plan.instance.name)))
    packed = gzip.compress(pages_of(plan).page(index, for_link=True).encode(), 6)
    return _Page(title, packed, reports.route_of(plan, index))


def _keep(connection: sqlite3.Connection, workspace: str, page: _Page, reporting: bool) -> str:
    """Store a page, and give its link's id."""
    if not connection.execute("SELECT 1 FROM workspaces WHERE id = ?", [workspace]).fetchone():
        raise StoreError("this workspace is not saved, so its links could not be withdrawn")
    key = workspace, page.route.fingerprint
    connection.execute(
        "INSERT INTO links VALUES (?, ?, ?, ?, datetime(), ?, ?) "
        "ON CONFLICT (workspace, fingerprint) "
        "DO UPDATE SET page = excluded.page, reports = max(reports, excluded.reports)",
        (secrets.token_urlsafe(16), *key, page.title, page.packed, reporting),
    )
    if reporting:
        reports.expect(connection, workspace, page.route)
    found = connection.execute("SELECT id FROM links WHERE workspace = ? AND fingerprint = ?", key)
    return str(found.fetchone()[0])
