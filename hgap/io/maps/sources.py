"""A file together with those that belong to it, from a disk or from a zip."""

import re
from collections.abc import Mapping
from dataclasses import dataclass, field, replace
from functools import cached_property
from pathlib import Path, PurePath, PurePosixPath

from hgap.io import archives
from hgap.io.files import read_bytes
from hgap.io.maps.sniffing import BY_SUFFIX, format_of
from hgap.model import InputError

GDB_CATALOGUE = "a00000001.gdbtable"
_GDB_PART = re.compile(r"a[0-9a-f]{8}\.(gdbtable|gdbtablx|(gdbtable\.)?(cdf|sdc))")
_SIDECARS = {".shp": (".shx", ".dbf", ".prj", ".cpg"), ".gpkg": (".gpkg-wal", ".gpkg-journal")}
_VAGUE_SUFFIXES = (".json", ".xml", ".txt", "")
_MOST_WRAPPINGS = 3


@dataclass(frozen=True)
class Source:
    """What a reader is given."""

    path: PurePath
    data: bytes
    parts: Mapping[str, bytes] = field(default_factory=dict)
    """Sidecars by their suffix, or a geodatabase's files by their name."""
    wrappings: int = 0
    """How many archives it was inside."""

    @property
    def suffix(self) -> str:
        return self.path.suffix.lower()

    @cached_property
    def format(self) -> str | None:
        return format_of(self.suffix, self.data)


def from_disk(path: Path) -> Source:
    """Read a file, or a geodatabase's folder. Nothing on the disk is changed."""
    if is_geodatabase(path):
        files = [file for file in path.iterdir() if _GDB_PART.fullmatch(file.name.lower())]
        archives.require_unpacked_size(sum(file.stat().st_size for file in files if file.exists()))
        parts = {file.name.lower(): read_bytes(file) for file in files}
        return Source(PurePath(f"{path.resolve().stem}.gdb"), b"", parts)
    data, parts = read_bytes(path), {}
    for suffix in _SIDECARS.get(path.suffix.lower(), ()):
        # SQLite adds to the whole name, and does so beside the file that a link leads to.
        names = [Path(f"{path.resolve()}{suffix[5:]}")] if "-" in suffix else []
        for sidecar in (path.with_suffix(suffix.upper()), path.with_suffix(suffix), *names):
            if sidecar.is_file():
                parts[suffix] = read_bytes(sidecar) if sidecar.stat().st_size else b""
    return _decompressed(Source(path, data, parts))


def from_zip(archive: archives.Archive, path: PurePosixPath, outer: Source) -> Source:
    """Read one of `maps_in`, or any other file of the zip."""
    wrappings = _one_more(outer)
    if files := [p for p in archive.paths if _geodatabase_of(p) == path]:
        parts = {file.name.lower(): archive.read(file) for file in files}
        return Source(path.with_suffix(".gdb"), b"", parts)
    names = {str(path.with_suffix(s)).lower() for s in _SIDECARS.get(path.suffix.lower(), ())}
    parts = {p.suffix.lower(): archive.read(p) for p in archive.paths if str(p).lower() in names}
    return _decompressed(Source(path, archive.read(path), parts, wrappings))


def maps_in(archive: archives.Archive) -> list[PurePosixPath]:
    """The maps of a zip. Those with a name that says nothing count only if there is no other."""
    catalogues = [path for path in archive.paths if path.name.lower() == GDB_CATALOGUE]
    named = [path for path in archive.paths if inner_suffix(path) in BY_SUFFIX]
    vague = (path for path in archive.paths if inner_suffix(path) in _VAGUE_SUFFIXES)
    return [*filter(None, map(_geodatabase_of, catalogues)), *named] or [
        path for path in vague if _is_vague_map(path, archive.read(path))
    ]


def is_geodatabase(path: Path) -> bool:
    """Whether this is the folder of a file geodatabase."""
    try:
        return path.is_dir() and (path.suffix.lower() == ".gdb" or (path / GDB_CATALOGUE).exists())
    except OSError:
        return False


def inner_suffix(path: PurePath) -> str:
    """The suffix before any .gz or .bz2."""
    return _without_compression(path).suffix.lower()


def _is_vague_map(path: PurePosixPath, data: bytes) -> bool:
    if archives.is_compressed(data):
        return inner_suffix(path) != ".txt"
    return format_of("", data) is not None


def _geodatabase_of(path: PurePosixPath) -> PurePosixPath | None:
    if not _GDB_PART.fullmatch(path.name.lower()):
        return None
    return path.parent if path.parent.name else PurePosixPath("geodatabase.gdb")


def _without_compression(path: PurePath) -> PurePath:
    return path.with_suffix("") if path.suffix.lower() in archives.COMPRESSED else path


def _decompressed(source: Source) -> Source:
    """Browsers sometimes unpack a file and keep its name, and servers pack one twice."""
    while archives.is_compressed(source.data):
        source = replace(source, wrappings=_one_more(source), data=archives.decompress(source.data))
    return replace(source, path=_without_compression(source.path))


def _one_more(source: Source) -> int:
    if source.wrappings >= _MOST_WRAPPINGS:
        raise InputError(
            f"The file is packed more than {_MOST_WRAPPINGS} times over. Unpack it first."
        )
    return source.wrappings + 1
