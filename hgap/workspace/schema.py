"""The store's tables, and the steps that bring an older store up to date."""

import sqlite3

APPLICATION_ID = 0x48474150
"""Spells HGAP, in the place where SQLite lets a program sign its files."""

MIGRATIONS: tuple[tuple[str, ...], ...] = (
    (
        """CREATE TABLE workspaces (
            id TEXT PRIMARY KEY,
            revision INTEGER NOT NULL,
            saved TEXT NOT NULL,
            document TEXT NOT NULL
        )""",
        """CREATE TABLE parts (
            workspace TEXT NOT NULL,
            key TEXT NOT NULL,
            needs TEXT NOT NULL,
            data BLOB NOT NULL,
            PRIMARY KEY (workspace, key)
        )""",
        # A foreign key would do nothing in the sqlite3 shell, where an operator prunes.
        """CREATE TRIGGER delete_parts AFTER DELETE ON workspaces BEGIN
            DELETE FROM parts WHERE workspace = old.id;
        END""",
    ),
    (
        """CREATE TABLE links (
            id TEXT PRIMARY KEY,
            workspace TEXT NOT NULL,
            fingerprint TEXT NOT NULL,
            title TEXT NOT NULL,
            made TEXT NOT NULL,
            page BLOB NOT NULL,
            UNIQUE (workspace, fingerprint)
        )""",
        """CREATE TRIGGER delete_links AFTER DELETE ON workspaces BEGIN
            DELETE FROM links WHERE workspace = old.id;
        END""",
    ),
    # The tables stay. Values gain service times, speeds and rates, which version 2 would lose.
    (),
    # Values gain passes, a spread rate, cycles, breaks and the job, which version 3 would lose.
    (),
    # Values gain stops, kerbs, further loads and sites' hours, and steps gain their parts.
    (),
    # Links report, and offer a new route. Values gain starts, values and GPS logs.
    (
        "ALTER TABLE links ADD COLUMN reports INTEGER NOT NULL DEFAULT 0",
        """CREATE TABLE reported_routes (
            id INTEGER PRIMARY KEY AUTOINCREMENT,
            workspace TEXT NOT NULL,
            fingerprint TEXT NOT NULL,
            number INTEGER NOT NULL,
            title TEXT NOT NULL,
            day TEXT NOT NULL,
            changes INTEGER NOT NULL,
            lines TEXT NOT NULL,
            UNIQUE (workspace, fingerprint)
        )""",
        """CREATE TABLE reports (
            route INTEGER NOT NULL,
            run TEXT NOT NULL,
            line INTEGER NOT NULL,
            serial INTEGER NOT NULL,
            skew REAL NOT NULL,
            started REAL,
            ended REAL,
            PRIMARY KEY (route, run, line)
        ) WITHOUT ROWID""",
        """CREATE TABLE offers (
            link TEXT PRIMARY KEY,
            shift TEXT NOT NULL,
            number INTEGER NOT NULL,
            successor TEXT,
            summary TEXT NOT NULL,
            made REAL NOT NULL
        )""",
        """CREATE TRIGGER delete_reported_routes AFTER DELETE ON workspaces BEGIN
            DELETE FROM reported_routes WHERE workspace = old.id;
        END""",
        """CREATE TRIGGER delete_reports AFTER DELETE ON reported_routes BEGIN
            DELETE FROM reports WHERE route = old.id;
        END""",
        """CREATE TRIGGER delete_offers AFTER DELETE ON links BEGIN
            DELETE FROM offers WHERE link = old.id;
        END""",
    ),
    # Values gain candidates and fuel, and networks their scenarios and what those came to.
    (),
)
"""The statements that lead from each version to the next. A released step never changes."""


def version_of(connection: sqlite3.Connection) -> int:
    return int(connection.execute("PRAGMA user_version").fetchone()[0])


def migrate(connection: sqlite3.Connection) -> None:
    """Take the steps that are missing, all or none. Call it inside a transaction."""
    for step in MIGRATIONS[version_of(connection) :]:
        for statement in step:
            connection.execute(statement)
    connection.execute(f"PRAGMA application_id = {APPLICATION_ID}")
    connection.execute(f"PRAGMA user_version = {len(MIGRATIONS)}")
