"""Where compiled kernels are kept, and when those of other versions are cleared away."""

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
_FOLDER = "kernels"
_RECENT = 600
"""So many files are kept for a month after their last use, and the others for a day."""
_OLD_FOLDER = re.compile(r"[0-9a-f]{16}")
"""Earlier versions kept their kernels in these."""


def copies(file: str) -> Iterator[bytes]:
    """The file's content in the user's cache and among the temporary files. Read-only will do."""
    for root in _roots(create=False):
        try:
            data = (root / _FOLDER / file).read_bytes()
        except OSError:
            continue
        with suppress(OSError):
            os.utime(root / _FOLDER / file)
        yield data


def keep(file: str, data: bytes) -> None:
    """Write a file to the first folder that takes it, if any does."""
    for root in _roots(create=True):
        folder = root / _FOLDER
        draft = folder / f"{secrets.token_hex(8)}.tmp"
        try:
            folder.mkdir(parents=True, exist_ok=True)
            _remove_stale(root)
            draft.write_bytes(data)
            draft.replace(folder / file)
            return
        except OSError:
            with suppress(OSError):
                draft.unlink()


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


@cache
def _remove_stale(root: Path) -> None:
    """Once in a process. A program that still needs a removed kernel compiles it again."""
    with suppress(OSError):
        ours = [path for path in root.iterdir() if _OLD_FOLDER.fullmatch(path.name)]
        ours += (root / _FOLDER).iterdir()
        ages = sorted((time.time() - path.stat().st_mtime, path) for path in ours)
        for rank, (age, path) in enumerate(ages):
            if age <= (30 if rank < _RECENT else 1) * _DAY:
                continue
            if path.is_dir():
                shutil.rmtree(path, ignore_errors=True)
            else:
                path.unlink()
