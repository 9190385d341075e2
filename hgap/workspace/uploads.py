"""Files that a user has uploaded, kept to be read again with other options."""

import tempfile
import threading
import zipfile
from collections.abc import Mapping
from dataclasses import dataclass, field, replace
from functools import cached_property
from io import BytesIO
from pathlib import Path
from typing import Any

from hgap import io
from hgap.io.options import ReadOptions
from hgap.model import InputError, Project
from hgap.workspace.kept import File, Kept

_TABLES = (".csv", ".tsv", ".xlsx", ".xlsm", ".xls", ".ods")


@dataclass(eq=False)
class Upload:
    """One network's file, and the user's answers on how to read it."""

    name: str
    file: Kept[File]
    junctions: Kept[File] | None = None
    """A second table, which gives the junctions' coordinates."""
    columns: dict[str, str] = field(default_factory=dict)
    layer: str | None = None
    crs: str | None = None
    tolerance: float = 1.0
    one_way_codes: str | None = None
    on_foot: bool = False
    headers: tuple[str, ...] = ()
    layers: tuple[str, ...] = ()
    roles: tuple[str, ...] = ()
    """The columns that have been asked for."""
    asked_in: str | None = None
    """The workspace's view when it came. If it is refused, opening another drops the matter."""
    updates: bool = False
    """Whether its network is open already, so that a reading must keep the user's edits."""
    is_read: bool = False
    """Whether the last reading went well. If not, it is read again after a restart."""
    allow: tuple[str, ...] = ()

    def __post_init__(self) -> None:
        self.wants_reading = not self.is_read
        self.problem: InputError | None = None
        """Why the last reading failed."""
        self.reading = threading.Lock()
        """Another tab can ask for a reading while one is under way."""

    @cached_property
    def folder(self) -> tempfile.TemporaryDirectory[str]:
        """Where the readers find the file. It is deleted when this leaves memory."""
        return tempfile.TemporaryDirectory(prefix="hgap-")

    @cached_property
    def path(self) -> Path:
        return _write(Path(self.folder.name), self.file.value)

    @property
    def is_table(self) -> bool:
        return self.path.suffix.lower() in _TABLES

    def follow(self, earlier: "Upload") -> None:
        """Take over the answers that were given for an earlier version of the same file."""
        self.columns, self.headers, self.roles = earlier.columns, earlier.headers, earlier.roles
        self.layer, self.layers, self.crs = earlier.layer, earlier.layers, earlier.crs
        self.tolerance, self.updates = earlier.tolerance, True
        self.one_way_codes, self.on_foot = earlier.one_way_codes, earlier.on_foot
        self.allow = earlier.allow
        self.junctions = self.junctions or earlier.junctions

    def add_junctions(self, name: str, data: bytes) -> None:
        self.junctions = _kept(name, data)

    def read(self, **changes: Any) -> Project:
        """Read it with the answers given so far, or with some of the options changed."""
        options = ReadOptions(
            columns=self.columns,
            layer=self.layer,
            crs=self.crs,
            tolerance=self.tolerance,
            one_way_codes=self.one_way_codes,
            on_foot=self.on_foot,
            allow=self.allow,
        )
        apart = Path(self.folder.name, "junctions")
        junctions = _write(apart, self.junctions.value) if self.junctions else None
        project = io.read_project(self.path, replace(options, **changes), junctions)
        if project.plan or project.instance.name != self.path.stem:
            return project
        name = self.name.rpartition(".")[0] or self.name
        return replace(project, instance=replace(project.instance, name=name))


def keep_upload(files: Mapping[str, bytes]) -> Upload:
    """Keep one file, the loose parts of a layer, or a street table with its junction table."""
    if main := _layer_in_parts(list(files)):
        packed = BytesIO()
        with zipfile.ZipFile(packed, "w") as archive:
            for name, data in files.items():
                archive.writestr(_file_name(name), data)
        return Upload(main, _kept(f"{main.rpartition('.')[0]}.zip", packed.getvalue()))
    name, *others = sorted(files, key=_names_junctions)
    if others and (len(others) > 1 or _names_junctions(name) or not _names_junctions(others[0])):
        raise InputError(
            "Upload one network at a time. Several files go together only as the parts of a "
            "shapefile, as a GeoPackage and its -wal file, or as a street table and a table with "
            '"junction" or "node" in its name.'
        )
    upload = Upload(name, _kept(name, files[name]))
    for other in others:
        upload.add_junctions(other, files[other])
    return upload


def _layer_in_parts(names: list[str]) -> str | None:
    """The name of the layer, if these are its files."""
    if shapes := [name for name in names if name.lower().endswith(".shp")]:
        return shapes[0]
    if any(name.lower().endswith(".gdbtable") for name in names):
        return "geodatabase.gdb"
    logs = [
        name for name in names if name.lower().endswith((".gpkg-wal", ".gpkg-shm", ".gpkg-journal"))
    ]
    if not logs:
        return None
    packages = {name.rpartition("-")[0] for name in logs}
    if len(packages) > 1 or set(names) - set(logs) != packages:
        raise InputError(
            f"{logs[0]} is part of a GeoPackage. Upload it together with the .gpkg file of the "
            "same name, and nothing else."
        )
    return packages.pop()


def _names_junctions(name: str) -> bool:
    return any(word in name.lower() for word in ("junction", "node", "vert", "coord"))


def _file_name(name: str) -> str:
    """A name that is safe on disk, with the endings that tell its format."""
    stem, *endings = name.rsplit(".", 2)
    return ".".join(io.safe_file_name(part) for part in (stem, *endings))


def _kept(name: str, data: bytes) -> Kept[File]:
    return Kept(File(_file_name(name), data))


def _write(folder: Path, file: File) -> Path:
    path = folder / file.name
    try:
        folder.mkdir(exist_ok=True)
        path.write_bytes(file.data)
    except OSError as error:
        raise InputError(f"The server cannot hold the file to read it: {error.strerror}.") from None
    return path
