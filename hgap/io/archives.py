"""Zip and gzip files, unpacked in memory: no name inside one ever becomes a path."""

import gzip
import io
import zipfile
import zlib
from collections.abc import Iterator
from contextlib import contextmanager
from pathlib import Path, PurePosixPath

from hgap.io.files import read_bytes
from hgap.model import InputError, limits

MOST_MEMBERS = 10_000


class Archive:
    """The files of a zip, without a Mac's extras."""

    def __init__(self, opened: zipfile.ZipFile) -> None:
        self._zip = opened
        if len(opened.infolist()) > MOST_MEMBERS:
            raise InputError(f"The zip holds over {MOST_MEMBERS:,} files. Zip just the streets.")
        paths = {PurePosixPath(m.filename.replace("\\", "/")): m for m in opened.infolist()}
        self._members = {
            path: member
            for path, member in paths.items()
            if path.suffix and "__MACOSX" not in path.parts and not path.name.startswith(".")
        }
        self.paths = list(self._members)
        self._unpacked = 0

    def read(self, path: PurePosixPath, most: int = -1) -> bytes:
        """The content of a file, or its first bytes."""
        member = self._members[path]
        if member.flag_bits & 1:
            raise InputError("The zip has a password. Zip the files again without one.")
        if member.compress_type not in (zipfile.ZIP_STORED, zipfile.ZIP_DEFLATED):
            # Python unpacks the other methods with no bound on the size.
            raise InputError("The zip uses a rare compression. Zip the files again with Deflate.")
        if most < 0:
            self._unpacked += member.file_size
            require_unpacked_size(self._unpacked)
        with _refusing_damage("zip"), self._zip.open(member) as stream:
            return stream.read(member.file_size + 1 if most < 0 else most)


@contextmanager
def open_zip(path: Path) -> Iterator[Archive]:
    """Open a zip for reading."""
    with _refusing_damage("zip"):
        opened = zipfile.ZipFile(path)
    with opened:
        yield Archive(opened)


def gunzip(path: Path) -> bytes:
    """The content of a .gz file. Browsers sometimes unpack one and keep its name."""
    data = read_bytes(path)
    if not data.startswith(b"\x1f\x8b"):
        return data
    with _refusing_damage(".gz file"), gzip.GzipFile(fileobj=io.BytesIO(data)) as packed:
        size = 0
        while block := packed.read(1 << 20):
            size += len(block)
            require_unpacked_size(size)
        packed.rewind()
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
