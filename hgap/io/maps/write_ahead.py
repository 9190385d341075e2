"""The files in which SQLite keeps edits that have not yet reached a GeoPackage."""

import sqlite3
import struct
from collections.abc import Mapping
from contextlib import closing
from pathlib import Path

from hgap.io.archives import require_unpacked_size
from hgap.model import InputError

_LOG_MAGIC = (b"\x37\x7f\x06\x82", b"\x37\x7f\x06\x83")
_LOG_HEADER, _FRAME_HEADER = 32, 24
_JOURNAL_MAGIC = b"\xd9\xd5\x05\xf9\x20\xa1\x63\xd7"
_CLOSE = "Close the layer in the GIS, which saves all into the .gpkg, and use that file."


def write_whole(copy: Path, data: bytes, sidecars: Mapping[str, bytes]) -> list[str]:
    """Write a private copy of the database with the edits of its -wal file. Gives notes."""
    if sidecars.get(".gpkg-journal", b"").startswith(_JOURNAL_MAGIC):
        # It is not played back, since it may name other files for SQLite to open.
        raise InputError(
            "The GeoPackage is half saved, as the -journal file beside it shows. Leave the two "
            "together, open the layer in a GIS and close it again, and use the .gpkg then."
        )
    copy.write_bytes(data)
    log, uses_log = sidecars.get(".gpkg-wal"), data[18:19] == b"\2"
    if log is None and uses_log:
        return [
            "The GeoPackage keeps its latest edits in a -wal file while it is open, and none came "
            "with it. If it was copied while open in a GIS, those edits are missing."
        ]
    if not log:
        return []
    if not uses_log:
        return [
            "The -wal file is left from an earlier version of the GeoPackage, and was not read."
        ]
    frames = _count_frames(log, page_size=int.from_bytes(data[16:18]))
    copy.with_name(f"{copy.name}-wal").write_bytes(log)
    try:
        with closing(sqlite3.connect(copy, isolation_level=None)) as database:
            _, valid, _ = database.execute("PRAGMA wal_checkpoint").fetchone()
            database.execute("PRAGMA journal_mode = DELETE")
    except sqlite3.Error:
        raise _damaged() from None
    # SQLite stops without a word at the first frame that fails its checksum.
    if valid < frames:
        raise _damaged()
    return ["Read the GeoPackage together with the latest edits in its -wal file."]


def _count_frames(log: bytes, page_size: int) -> int:
    """The frames up to the last commit. Those with another salt are left from earlier use."""
    page_size = 65536 if page_size == 1 else page_size
    frame = _FRAME_HEADER + page_size
    if (
        not log.startswith(_LOG_MAGIC)
        or int.from_bytes(log[8:12]) != page_size
        or (len(log) - _LOG_HEADER) % frame
    ):
        raise _damaged()
    committed = 0
    for number, start in enumerate(range(_LOG_HEADER, len(log), frame), 1):
        page, pages_at_commit, salt = struct.unpack_from(">II8s", log, start)
        if salt != log[16:24]:
            break
        require_unpacked_size(max(page, pages_at_commit) * page_size)
        committed = number if pages_at_commit else committed
    return committed


def _damaged() -> InputError:
    return InputError(f"The GeoPackage's -wal file is damaged, cut short or another's. {_CLOSE}")
