"""The CSV file of a batch: a row is added as each run ends, and read back to resume."""

import codecs
import csv
import io
import os
from collections.abc import Iterator, Mapping
from contextlib import contextmanager
from pathlib import Path
from typing import Any

from hgap.io import files
from hgap.io.tables.csv_text import csv_bytes
from hgap.model import InputError

COLUMNS = (
    *("instance", "seed", "cost", "seconds", "routes", "longest"),
    *("method", "ps", "pm", "pr", "ni", "nr", "time_limit", "threads"),
    *("depots", "capacity", "rules", "error", "file", "run"),
)
_WITH_VALUE = (*COLUMNS[:-1], "value", "run")
"""Once it has a run under best effort, whose cost says little by itself."""
ID_LENGTH = 16
"""Of the `run` column. It stands last, so a row is whole if its id is."""


class Ledger:
    """Knows the runs that the file holds. A row that a kill cut short is taken out."""

    def __init__(self, path: Path) -> None:
        self.path = path
        self._columns: tuple[str, ...] = COLUMNS
        self.errors: dict[str, str] = {}
        """For the id of each run in the file, its error, which is empty if it gave a plan."""
        with self._open() as file:
            file.seek(0)
            data = file.read()
            header = csv_bytes([COLUMNS])
            if header.startswith(data):
                file.write(header[len(data) :])
                return
            whole, newline, rest = data.rpartition(b"\n")
            rows = self._rows(data)
            if rest and whole and not self._is_run(_cells(rest)):
                file.truncate(len(whole + newline))
            elif rest:
                file.write(b"\n")
        error = COLUMNS.index("error")
        self.errors = {row[-1]: row[error] for row in rows if self._is_run(row)}

    def add(self, row: Mapping[str, Any]) -> None:
        """Append a row, and see it onto the disk. It takes one line, whatever its text."""
        cells = [row.get(name) for name in self._columns]
        cells = [_one_line(cell) if isinstance(cell, str) else cell for cell in cells]
        with self._open() as file:
            file.write(csv_bytes([cells]).removeprefix(codecs.BOM_UTF8))
            file.flush()
            os.fsync(file.fileno())
        self.errors[row["run"]] = row["error"]

    def add_value_column(self) -> None:
        """Rewrite the file with that column, unless it has it."""
        if self._columns != _WITH_VALUE:
            runs = filter(self._is_run, self._rows(self.path.read_bytes()))
            rows = [(*row[:-1], "", row[-1]) for row in runs]
            files.write_bytes(self.path, csv_bytes([_WITH_VALUE, *rows]))
            self._columns = _WITH_VALUE

    def _is_run(self, cells: list[str]) -> bool:
        return len(cells) == len(self._columns) and len(cells[-1]) == ID_LENGTH

    def _rows(self, data: bytes) -> list[list[str]]:
        header, *rows = map(_cells, data.removeprefix(codecs.BOM_UTF8).split(b"\n"))
        if tuple(header) not in (COLUMNS, _WITH_VALUE):
            raise InputError(
                f"{self.path} is not a table of runs as hgap bench writes it, so it was left as "
                "it is. Give another --out."
            )
        self._columns = tuple(header)
        return rows

    @contextmanager
    def _open(self) -> Iterator[io.BufferedRandom]:
        try:
            with self.path.open("a+b") as file:
                yield file
        except OSError as error:
            raise InputError(f"{self.path} cannot be written: {error.strerror}.") from None


@contextmanager
def sole_use(path: Path) -> Iterator[None]:
    """Keep other batches from this file. The system lets go of the lock if we are killed."""
    from filelock import FileLock, Timeout

    real = path.resolve()
    lock = FileLock(real.parent / f".{real.name}.lock", blocking=False)
    try:
        # The lock would make a missing folder, where a misspelt name should be refused.
        real.parent.stat()
        lock.acquire()
    except Timeout:
        raise InputError(
            f"Another batch is writing to {path}. Wait until it ends, or give another --out."
        ) from None
    except OSError as error:
        raise InputError(f"{path} cannot be written: {error.strerror}.") from None
    try:
        yield
    finally:
        lock.release()


def _cells(line: bytes) -> list[str]:
    try:
        return next(csv.reader([line.decode(errors="replace").rstrip("\r")]))
    except csv.Error:
        return []


def _one_line(text: str) -> str:
    return " ".join(text.encode(errors="replace").decode().splitlines())
