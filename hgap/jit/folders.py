"""Where compiled kernels are kept, and when those of other versions are cleared away."""

import hashlib
import os
import re
import secrets
import shutil
import tempfile
import time
from collections.abc import Iterator
from contextlib import suppress
from functools import cache
from pathlib import Path

import platformdirs

_DAY = 24 * 3600
_RECENT = 6
"""So many folders are kept for a month after their last use, and the others for a day."""
_FOLDER_NAME = re.compile(r"[0-9a-f]{16}")


class Folders:
    """The folders of one name: in the user's cache, and among the temporary files if need be."""

    def __init__(self, name: str) -> None:
        self._name = name

    def copies(self, file: str) -> Iterator[bytes]:
        """The file's content in each folder that has it. A read-only one will do."""
        for root in _roots(create=False):
            try:
                data = (root / self._name / file).read_bytes()
            except OSError:
                continue
            with suppress(OSError):
                os.utime(root / self._name)
            yield data

    def keep(self, file: str, data: bytes) -> None:
        """Write a file to the first folder that takes it, if any does."""
        for root in _roots(create=True):
            folder = root / self._name
            draft = folder / f"{secrets.token_hex(8)}.tmp"
            try:
                if not folder.is_dir():
                    folder.mkdir(parents=True, exist_ok=True)
                    _remove_stale(root)
                draft.write_bytes(data)
                draft.replace(folder / file)
                return
            except OSError:
                with suppress(OSError):
                    draft.unlink()


@cache
def folders_for(package: Path) -> Folders:
    """They are named for the package's sources, since a kernel takes in those that it calls."""
    digest = hashlib.sha256(Path(__file__).with_name("__init__.py").read_bytes())
    for source in sorted(package.rglob("*.py")):
        digest.update(source.read_bytes())
    return Folders(digest.hexdigest()[:16])


def _roots(*, create: bool) -> Iterator[Path]:
    with suppress(OSError, RuntimeError):
        yield platformdirs.user_cache_path("hgap")
    with suppress(OSError):
        yield _private_temporary_folder(create=create)


def _private_temporary_folder(*, create: bool) -> Path:
    """Cached kernels are code, so a folder that another user could have filled will not do."""
    if not hasattr(os, "getuid"):
        return Path(tempfile.gettempdir()) / "hgap"
    folder = Path(tempfile.gettempdir()) / f"hgap-{os.getuid()}"
    if create:
        folder.mkdir(mode=0o700, exist_ok=True)
    status = folder.lstat()
    if status.st_uid != os.getuid() or status.st_mode & 0o077:
        raise PermissionError(folder)
    return folder


def _remove_stale(root: Path) -> None:
    """A program that still uses a removed folder makes it again."""
    with suppress(OSError):
        ours = [path for path in root.iterdir() if _FOLDER_NAME.fullmatch(path.name)]
        ages = sorted((time.time() - path.stat().st_mtime, path) for path in ours)
        for rank, (age, path) in enumerate(ages):
            if age > (30 if rank < _RECENT else 1) * _DAY:
                shutil.rmtree(path, ignore_errors=True)
