"""Drivers' links. Each holds the finished page of one route, so later changes never reach it."""

import gzip
import secrets
from collections.abc import Iterable
from typing import NamedTuple

from hgap.model import Plan
from hgap.workspace.store import Store, StoreError

FOLDER = "drive"
"""A link's address is this and its id."""


class Link(NamedTuple):
    id: str
    fingerprint: str
    title: str
    made: str
    """The day and the minute, in UTC."""


def hand_out(store: Store, workspace: str, plan: Plan, indexes: Iterable[int]) -> None:
    """Make a link to each of these routes that has none as it now stands."""
    from hgap.io.export.phone.page import pages_of

    pages, rows = pages_of(plan), []
    for index in indexes:
        title = " · ".join(filter(None, (plan.title(index), plan.instance.name)))
        page = gzip.compress(pages.page(index).encode(), 6)
        rows.append((secrets.token_urlsafe(16), workspace, pages.fingerprint(index), title, page))
    with store.transaction() as connection:
        if not connection.execute("SELECT 1 FROM workspaces WHERE id = ?", [workspace]).fetchone():
            raise StoreError("this workspace is not saved, so its links could not be withdrawn")
        connection.executemany("INSERT OR IGNORE INTO links VALUES (?,?,?,?, datetime(), ?)", rows)


def links_of(store: Store, workspace: str) -> list[Link]:
    """The oldest first."""
    query = "SELECT id, fingerprint, title, substr(made, 1, 16) FROM links WHERE workspace = ?"
    return [Link(*row) for row in store.select(f"{query} ORDER BY rowid", workspace)]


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
