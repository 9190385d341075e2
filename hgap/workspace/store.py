"""The SQLite file that holds every workspace: a small document, and the parts that it names."""

import json
import os
import secrets
import sqlite3
import threading
import time
from collections.abc import Collection, Iterator, Mapping
from contextlib import closing, contextmanager
from pathlib import Path
from typing import Any, NamedTuple

import platformdirs
from filelock import FileLock

from hgap.model import InputError
from hgap.workspace import schema

FILE_NAME = "workspaces.sqlite"
_WAIT_SECONDS = 60
_DAMAGE = (sqlite3.SQLITE_CORRUPT, sqlite3.SQLITE_NOTADB)
_CAUSES = {
    sqlite3.SQLITE_FULL: "the disk is full, or the store has reached its size limit",
    sqlite3.SQLITE_READONLY: "the data folder is read-only",
    sqlite3.SQLITE_CANTOPEN: "the data folder cannot be written",
    sqlite3.SQLITE_BUSY: "another program holds the store locked",
    sqlite3.SQLITE_IOERR: "the disk gave an error, as it may when it is full",
    **dict.fromkeys(_DAMAGE, "the store is damaged"),
}
_DROP_UNUSED = """
    WITH RECURSIVE used(key) AS (
        SELECT value FROM json_each(:roots)
        UNION
        SELECT value FROM used
        CROSS JOIN parts ON parts.workspace = :id AND parts.key = used.key
        CROSS JOIN json_each(parts.needs)
    )
    DELETE FROM parts WHERE workspace = :id AND key NOT IN used"""


class StoreError(Exception):
    """Its text is the cause, as the end of a sentence for the user."""


class OvertakenError(Exception):
    """Another server has saved or deleted the workspace since it was read."""


class Part(NamedTuple):
    """A large value that never changes. Its key is a hash of its content."""

    data: bytes
    needs: tuple[str, ...] = ()
    """The keys of the parts that it is put together from."""


def data_folder() -> Path:
    """Where `HGAP_DATA` says, or else the user's data folder."""
    given = os.environ.get("HGAP_DATA")
    return Path(given).expanduser() if given else platformdirs.user_data_path("hgap", False)


def size_limit() -> int | None:
    """In bytes, from the megabytes in `HGAP_DATA_LIMIT`."""
    text = os.environ.get("HGAP_DATA_LIMIT", "").strip()
    if text and not (text.isdecimal() and int(text)):
        raise InputError(f"HGAP_DATA_LIMIT is {text!r}, but must be a whole number of megabytes.")
    return int(text) * 10**6 if text else None


class Store:
    """Each call has a connection and a transaction of its own, so any thread may make it."""

    def __init__(self, folder: Path, limit: int | None = None) -> None:
        self.path = folder.absolute() / FILE_NAME
        self.set_aside: Path | None = None
        """Where this server moved a damaged store."""
        self._limit = limit
        self._is_checked = False
        self._checking = threading.Lock()

    def revision(self, workspace: str) -> int:
        """How often it has been saved. 0 if the store does not have it."""
        rows = self.select("SELECT revision FROM workspaces WHERE id = ?", workspace)
        return int(rows[0][0]) if rows else 0

    def saved_at(self, workspace: str) -> str:
        """The day and the minute of its last change, in UTC."""
        rows = self.select("SELECT substr(saved, 1, 16) FROM workspaces WHERE id = ?", workspace)
        return str(rows[0][0]) if rows else ""

    def load(self, workspace: str) -> tuple[int, str] | None:
        """Its revision and its document."""
        rows = self.select("SELECT revision, document FROM workspaces WHERE id = ?", workspace)
        return rows[0] if rows else None

    def keys(self, workspace: str) -> set[str]:
        return {key for (key,) in self.select("SELECT key FROM parts WHERE workspace=?", workspace)}

    def part(self, workspace: str, key: str) -> bytes:
        rows = self.select("SELECT data FROM parts WHERE workspace=? AND key=?", workspace, key)
        if not rows:
            raise StoreError("a part of it is missing from the store")
        return bytes(rows[0][0])

    def save(
        self,
        workspace: str,
        revision: int,
        document: str,
        parts: Mapping[str, Part],
        roots: Collection[str] | None,
    ) -> None:
        """Replace that revision with the next. Given `roots`, drop what they don't lead to."""
        with self.transaction() as connection:
            row = connection.execute("SELECT revision FROM workspaces WHERE id = ?", [workspace])
            if (row.fetchone() or [0])[0] != revision:
                raise OvertakenError
            # Dropping comes first, so that deleting work makes room in a store that is full.
            if roots is not None:
                wanted = [*roots, *(key for part in parts.values() for key in part.needs)]
                connection.execute(_DROP_UNUSED, {"id": workspace, "roots": json.dumps(wanted)})
            connection.executemany(
                "INSERT OR IGNORE INTO parts VALUES (?, ?, ?, ?)",
                ((workspace, key, json.dumps(p.needs), p.data) for key, p in parts.items()),
            )
            connection.execute(
                "INSERT INTO workspaces VALUES (:id, :revision, datetime(), :document) "
                "ON CONFLICT (id) DO UPDATE "
                "SET revision = :revision, saved = datetime(), document = :document",
                {"id": workspace, "revision": revision + 1, "document": document},
            )

    def delete(self, workspace: str) -> None:
        if self.revision(workspace):
            with self.transaction() as connection:
                connection.execute("DELETE FROM workspaces WHERE id = ?", [workspace])

    def select(self, query: str, *values: object) -> list[Any]:
        """The rows of a query. A store that has not been made yet has none."""
        with self._explained():
            self._check()
            if not self.path.exists():
                return []
            with closing(self._connect()) as connection:
                if not self._version(connection):
                    return []
                return connection.execute(query, values).fetchall()

    @contextmanager
    def transaction(self) -> Iterator[sqlite3.Connection]:
        """All that is written in it is on disk when it ends, or none of it."""
        with self._explained():
            self._check()
            self.path.parent.mkdir(mode=0o700, parents=True, exist_ok=True)
            if not self.path.exists():
                self.path.touch(mode=0o600)
            with closing(self._connect()) as connection, self._writing(connection):
                yield connection

    @contextmanager
    def _writing(self, connection: sqlite3.Connection) -> Iterator[None]:
        if not self._version(connection):
            connection.execute("PRAGMA auto_vacuum = FULL")
        if self._limit:
            (page_size,) = connection.execute("PRAGMA page_size").fetchone()
            connection.execute(f"PRAGMA max_page_count = {max(1, self._limit // page_size)}")
        connection.execute("BEGIN IMMEDIATE")
        if self._version(connection) < len(schema.MIGRATIONS):
            schema.migrate(connection)
        yield
        connection.execute("COMMIT")

    def _connect(self) -> sqlite3.Connection:
        # The rollback journal, unlike a write-ahead log, leaves all that is saved in the one file.
        connection = sqlite3.connect(
            f"{self.path.as_uri()}?mode=rw", _WAIT_SECONDS, isolation_level=None, uri=True
        )
        try:
            # With less, a power cut just after a commit could bring the journal back.
            connection.execute("PRAGMA synchronous = EXTRA")
        except sqlite3.Error:
            connection.close()
            raise
        return connection

    def _version(self, connection: sqlite3.Connection) -> int:
        version = schema.version_of(connection)
        if version > len(schema.MIGRATIONS):
            raise StoreError("the store was written by a newer HGAP, so this one leaves it alone")
        return version

    def _check(self) -> None:
        """Look the file over at the start, and after any sign of damage."""
        with self._checking:
            if not self._is_checked and self.path.exists():
                if not self._is_whole():
                    self._set_aside()
                else:
                    with closing(self._connect()) as connection:
                        if 0 < self._version(connection) < len(schema.MIGRATIONS):
                            with self._writing(connection):
                                pass
            self._is_checked = True

    def _is_whole(self) -> bool:
        try:
            with closing(self._connect()) as connection:
                signed, tables, verdict = connection.execute(
                    "SELECT application_id, (SELECT count(*) FROM sqlite_master), quick_check "
                    "FROM pragma_application_id, pragma_quick_check(1)"
                ).fetchone()
        except sqlite3.DatabaseError as error:
            if _code(error) in _DAMAGE:
                return False
            raise
        return bool(verdict == "ok" and (signed == schema.APPLICATION_ID or not tables))

    def _set_aside(self) -> None:
        with FileLock(self.path.with_suffix(".lock"), timeout=_WAIT_SECONDS):
            # Another server may have got there first.
            if not self.path.exists() or self._is_whole():
                return
            mark = f"damaged-{time.strftime('%Y%m%d-%H%M%S')}-{secrets.token_hex(2)}"
            self.set_aside = self.path.with_name(f"{self.path.stem}-{mark}.sqlite")
            for ending in ("-journal", ""):
                if (file := Path(f"{self.path}{ending}")).exists():
                    file.rename(f"{self.set_aside}{ending}")

    @contextmanager
    def _explained(self) -> Iterator[None]:
        try:
            yield
        except sqlite3.Error as error:
            self._is_checked &= _code(error) not in _DAMAGE
            raise StoreError(_CAUSES.get(_code(error), f"SQLite says: {error}")) from error
        except OSError as error:
            raise StoreError(f"the data folder cannot be used ({error.strerror})") from error


def _code(error: sqlite3.Error) -> int:
    """The primary result code, without the details in its upper bits."""
    return getattr(error, "sqlite_errorcode", 0) & 0xFF
