"""Temporary files, and the one message for a folder that has no room for them."""

import re
import tempfile
from collections.abc import Iterator
from contextlib import contextmanager

from hgap.model import InputError

# GDAL, SQLite and lxml each put the system's error in words of their own.
_NO_ROOM = re.compile(
    r"no space left|quota exceeded|file too large|disk is full|disk i/o error|not enough space"
    r"|no usable temporary|IO_(ENOSPC|EFBIG|WRITE)",
    re.I,
)


@contextmanager
def needing_room(purpose: str, *, is_writing: bool = False) -> Iterator[None]:
    """Refuse work that fails for want of temporary space, whatever a library makes of that.

    GDAL gives no reason when it fails in writing, and it has no other reason to.
    """
    try:
        yield
    except Exception as error:
        is_gdal = is_writing and type(error).__module__.startswith("pyogrio")
        if not (is_gdal or _lacks_room(error)):
            raise
        where = f" in {tempfile.tempdir}" if tempfile.tempdir else ""
        raise InputError(
            f"There is no room for temporary files{where}, which are needed to {purpose}. Free "
            "some space, or set TMPDIR to another folder."
        ) from None


def _lacks_room(error: BaseException | None) -> bool:
    while error and (isinstance(error, InputError) or not _NO_ROOM.search(str(error))):
        error = error.__context__
    return error is not None
