"""Servers' answers, kept on disk for a while. A folder that cannot be written keeps nothing."""

import gzip
import hashlib
import os
import time
import zlib
from contextlib import suppress
from pathlib import Path

import platformdirs

from hgap.io.files import write_bytes
from hgap.model import InputError

MOST_BYTES = 200_000_000
_HOURS = 24
_SUFFIX = ".answer.gz"


def path_for(key: str, suffix: str) -> Path:
    """A file in the cache's folder, which is made if it can be."""
    root = os.getenv("HGAP_CACHE_DIR") or platformdirs.user_cache_path("hgap")
    folder = Path(root) / "openstreetmap"
    with suppress(OSError):
        folder.mkdir(mode=0o700, parents=True, exist_ok=True)
    return folder / (hashlib.sha256(key.encode()).hexdigest()[:32] + suffix)


def load(key: str) -> bytes | None:
    """The answer, if it is there, fresh and undamaged."""
    path, lifetime = path_for(key, _SUFFIX), _lifetime()
    with suppress(OSError, EOFError, zlib.error):
        if abs(time.time() - path.stat().st_mtime) < lifetime:
            return gzip.decompress(path.read_bytes())
    return None


def store(key: str, answer: bytes) -> None:
    """Keep an answer, and drop those that have expired or no longer fit, the oldest first."""
    if not (lifetime := _lifetime()):
        return
    path = path_for(key, _SUFFIX)
    with suppress(OSError, InputError):
        write_bytes(path, gzip.compress(answer, compresslevel=1))
        files = {file: file.stat() for file in path.parent.glob(f"*{_SUFFIX}")}
        size = 0
        for file, status in sorted(files.items(), key=lambda item: -item[1].st_mtime):
            size += status.st_size
            if size > MOST_BYTES or time.time() - status.st_mtime > lifetime:
                file.unlink(missing_ok=True)


def _lifetime() -> float:
    text = os.getenv("HGAP_CACHE_HOURS") or _HOURS
    with suppress(ValueError):
        if (hours := float(text)) >= 0:
            return hours * 3600
    raise InputError(f"HGAP_CACHE_HOURS is {text}. Set it to a number, or to 0 for no cache.")
