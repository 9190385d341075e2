"""Zip, gzip and bzip2 files, unpacked in memory: no name inside one ever becomes a path."""

import bz2
import gzip
import io
import re
import zipfile
import zlib
from collections.abc import Iterator
from contextlib import contextmanager
from pathlib import PurePosixPath

from hgap.model import InputError, limits

MOST_MEMBERS = 10_000
ZIP_MAGIC = b"PK\x03\x04"
COMPRESSED = (".gz", ".bz2")
_GZIP_MAGIC = b"\x1f\x8b"
_BZIP2_MAGIC = re.compile(rb"BZh[1-9](1AY&SY|\x17rE8P\x90)")
_KEPT_BYTES = 100_000_000


class Archive:
    """The files of a zip, without a Mac's extras."""

    def __init__(self, data: bytes) -> None:
        with _refusing_damage("zip"):
            self._zip = opened = zipfile.ZipFile(io.BytesIO(data))
        if len(opened.infolist()) > MOST_MEMBERS:
            raise InputError(f"The zip holds over {MOST_MEMBERS:,} files. Zip just the streets.")
        paths = {PurePosixPath(m.filename.replace("\\", "/")): m for m in opened.infolist()}
        self._members = {
            path: member
            for path, member in paths.items()
            if path.name[:1] not in ("", ".")
            and "__MACOSX" not in path.parts
            and not member.filename.endswith(("/", "\\"))
        }
        self.paths = list(self._members)
        self._unpacked = 0
        self._counted: set[PurePosixPath] = set()

    def read(self, path: PurePosixPath, most: int = -1) -> bytes:
        """The content of a file, or its first bytes."""
        member = self._members[path]
        if member.flag_bits & 1:
            raise InputError("The zip has a password. Zip the files again without one.")
        if member.compress_type not in (zipfile.ZIP_STORED, zipfile.ZIP_DEFLATED):
            # Python unpacks the other methods with no bound on the size.
            raise InputError("The zip uses a rare compression. Zip the files again with Deflate.")
        if most < 0 and path not in self._counted:
            self._counted.add(path)
            self._unpacked += member.file_size
            require_unpacked_size(self._unpacked)
        with _refusing_damage("zip"), self._zip.open(member) as stream:
            return stream.read(member.file_size + 1 if most < 0 else most)


def is_compressed(data: bytes) -> bool:
    """Whether these are the bytes of a .gz or a .bz2 file."""
    return data.startswith(_GZIP_MAGIC) or _BZIP2_MAGIC.match(data) is not None


def decompress(data: bytes) -> bytes:
    """The content of a .gz or a .bz2 file."""
    module, kind = (gzip, ".gz file") if data.startswith(_GZIP_MAGIC) else (bz2, ".bz2 file")
    with _refusing_damage(kind), module.open(io.BytesIO(data)) as packed:
        start = packed.read(min(_KEPT_BYTES, limits.UNPACKED_BYTES))
        # The rest is measured first, so that a refusal takes little memory.
        size = len(start)
        while block := packed.read(1 << 20):
            size += len(block)
            require_unpacked_size(size)
        if size == len(start):
            return start
        packed.seek(0)
        return packed.read(size)


def require_unpacked_size(size: int) -> None:
    """Refuse what unpacks to more than the limit."""
    if size > limits.UNPACKED_BYTES:
        raise InputError(
            f"The file unpacks to more than the limit of {limits.UNPACKED_BYTES / 1e6:g} MB. "
            "Cut out the district that you plan."
        )


@contextmanager
def _refusing_damage(kind: str) -> Iterator[None]:
    try:
        yield
    except InputError:
        raise
    except (
        zipfile.BadZipFile,
        zlib.error,
        EOFError,
        OSError,
        ValueError,
        NotImplementedError,
    ) as error:
        raise InputError(f"The {kind} is damaged ({error}). Make or download it again.") from None
