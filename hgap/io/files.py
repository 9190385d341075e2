"""Files on disk: read within the size limit, and written whole or not at all."""

import os
import secrets
from pathlib import Path

from hgap.io import archives
from hgap.io.tables.sheets import Sheet, csv_sheets
from hgap.io.tables.workbook import is_workbook, workbook_sheets
from hgap.io.text import decode
from hgap.model import InputError, limits


def read_bytes(path: Path) -> bytes:
    """A file's content, which is neither empty nor over the limit."""
    try:
        with path.open("rb") as file:
            size = os.fstat(file.fileno()).st_size
            # A pipe has no size until it is read.
            data = file.read(size or limits.FILE_BYTES + 1) if size <= limits.FILE_BYTES else b""
    except (OSError, ValueError) as error:
        raise InputError(f"{path} cannot be read: {_reason(error)}. Check the name.") from None
    if max(size, len(data)) > limits.FILE_BYTES:
        raise InputError(
            f"{path.name} is larger than the limit of {limits.FILE_BYTES / 1e6:g} MB. "
            "Cut out the district that you plan."
        )
    if not data:
        raise InputError(f"{path.name} is empty. Save or download it again.")
    return data


def read_sheets(path: Path, most_rows: int, notes: list[str]) -> list[Sheet]:
    """The grids of a workbook or a CSV file."""
    data = read_bytes(path)
    data = archives.decompress(data) if archives.is_compressed(data) else data
    return (
        workbook_sheets(data, most_rows) if is_workbook(data) else csv_sheets(decode(data, notes))
    )


def require_writable(path: Path) -> None:
    """Refuse a place that cannot be written to, before any work is spent."""
    try:
        _draft(path, b"").unlink()
    except (OSError, ValueError) as error:
        raise _unwritable(path, error) from None


def write_bytes(path: Path, data: bytes) -> None:
    """Replace a file in one step, so that a failure leaves what was there."""
    try:
        draft = _draft(path, data)
        try:
            draft.replace(path.resolve())
        finally:
            draft.unlink(missing_ok=True)
    except (OSError, ValueError) as error:
        raise _unwritable(path, error) from None


def _draft(path: Path, data: bytes) -> Path:
    """Write a hidden file beside the target, with the target's permissions if it exists."""
    if path.exists() and not path.is_file():
        raise OSError("it is a folder or a device")
    draft = path.resolve().with_name(f".hgap-{secrets.token_hex(8)}.tmp")
    try:
        with draft.open("xb") as file:
            if path.exists():
                draft.chmod(path.stat().st_mode)
            file.write(data)
            file.flush()
            os.fsync(file.fileno())
    except BaseException:
        draft.unlink(missing_ok=True)
        raise
    return draft


def _unwritable(path: Path, error: Exception) -> InputError:
    return InputError(f"{path} cannot be written: {_reason(error)}. Choose another name or folder.")


def _reason(error: Exception) -> str:
    return str(getattr(error, "strerror", None) or error).lower()
