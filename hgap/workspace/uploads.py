"""Files that a user has uploaded, kept on disk to be read again with other options."""

import tempfile
import threading
import zipfile
from collections.abc import Mapping
from dataclasses import dataclass, field, replace
from pathlib import Path
from typing import Any

from hgap import io
from hgap.io.options import ReadOptions
from hgap.model import InputError, Project

_TABLES = (".csv", ".tsv", ".xlsx", ".xlsm", ".xls", ".ods")


@dataclass
class Upload:
    """One network's file, and the user's answers on how to read it."""

    name: str
    path: Path
    folder: tempfile.TemporaryDirectory[str]
    """Deleted when the upload is forgotten."""
    junctions: Path | None = None
    columns: dict[str, str] = field(default_factory=dict)
    layer: str | None = None
    crs: str | None = None
    tolerance: float = 1.0
    one_way_codes: str | None = None
    on_foot: bool = False
    problem: InputError | None = None
    """Why the last reading failed."""
    headers: tuple[str, ...] = ()
    layers: tuple[str, ...] = ()
    roles: tuple[str, ...] = ()
    """The columns that have been asked for."""
    wants_reading: bool = True
    asked_in: str | None = None
    """The workspace's view when it came. If it is refused, opening another drops the matter."""
    updates: bool = False
    """Whether its network is open already, so that a reading must keep the user's edits."""
    reading: threading.Lock = field(default_factory=threading.Lock)
    """Another tab can ask for a reading while one is under way."""

    @property
    def is_table(self) -> bool:
        return self.path.suffix.lower() in _TABLES

    def follow(self, earlier: "Upload") -> None:
        """Take over the answers that were given for an earlier version of the same file."""
        self.columns, self.headers, self.roles = earlier.columns, earlier.headers, earlier.roles
        self.layer, self.layers, self.crs = earlier.layer, earlier.layers, earlier.crs
        self.tolerance, self.updates = earlier.tolerance, True
        self.one_way_codes, self.on_foot = earlier.one_way_codes, earlier.on_foot
        if earlier.junctions and not self.junctions:
            self.add_junctions(earlier.junctions.name, earlier.junctions.read_bytes())

    def add_junctions(self, name: str, data: bytes) -> None:
        """Keep a second table, which gives the junctions' coordinates."""
        self.junctions = _save(Path(self.folder.name, "junctions"), name, data)

    def read(self, **changes: Any) -> Project:
        """Read it with the answers given so far, or with some of the options changed."""
        options = ReadOptions(
            columns=self.columns,
            layer=self.layer,
            crs=self.crs,
            tolerance=self.tolerance,
            one_way_codes=self.one_way_codes,
            on_foot=self.on_foot,
        )
        project = io.read_project(self.path, replace(options, **changes), self.junctions)
        if project.plan or project.instance.name != self.path.stem:
            return project
        name = self.name.rpartition(".")[0] or self.name
        return replace(project, instance=replace(project.instance, name=name))


def keep_upload(files: Mapping[str, bytes]) -> Upload:
    """Keep one file, the loose parts of a layer, or a street table with its junction table."""
    folder = tempfile.TemporaryDirectory(prefix="hgap-")
    home = Path(folder.name)
    if main := _layer_in_parts(list(files)):
        path = home / _file_name(f"{main.rpartition('.')[0]}.zip")
        with zipfile.ZipFile(path, "w") as archive:
            for name, data in files.items():
                archive.writestr(_file_name(name), data)
        return Upload(main, path, folder)
    name, *others = sorted(files, key=_names_junctions)
    if others and (len(others) > 1 or _names_junctions(name) or not _names_junctions(others[0])):
        raise InputError(
            "Upload one network at a time. Several files go together only as the parts of a "
            "shapefile, as a GeoPackage and its -wal file, or as a street table and a table with "
            '"junction" or "node" in its name.'
        )
    upload = Upload(name, _save(home, name, files[name]), folder)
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


def _save(folder: Path, name: str, data: bytes) -> Path:
    folder.mkdir(exist_ok=True)
    path = folder / _file_name(name)
    path.write_bytes(data)
    return path
