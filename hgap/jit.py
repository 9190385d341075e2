"""Decorators for numba kernels, with a cache that notices a change in any of their files."""

import hashlib
import os
import tempfile
from collections.abc import Callable
from functools import cache
from pathlib import Path
from typing import Any, TypeVar

import numba
import platformdirs

Function = TypeVar("Function", bound=Callable[..., Any])

_COMMON = {"nogil": True, "error_model": "numpy", "no_cfunc_wrapper": True}


def kernel(function: Function) -> Function:
    """A kernel that Python calls. It releases the GIL, may allocate, and is cached on disk."""
    package = Path(__file__).parent / function.__module__.split(".")[1]
    folder = _cache_folder(package)
    # numba reads its cache folder once, as a function is decorated.
    config: Any = numba.config
    theirs, config.CACHE_DIR = config.CACHE_DIR, folder
    try:
        return _jit(function, cache=bool(folder), _nrt=True, forceinline=False)
    finally:
        config.CACHE_DIR = theirs


def step(function: Function) -> Function:
    """A part of a kernel, which only kernels call. It may not allocate.

    That spares it numba's reference counting, which would cost an atomic operation for every
    array of every tuple at every call.
    """
    return _jit(function, _nrt=False, no_cpython_wrapper=True, forceinline=False)


def inline(function: Function) -> Function:
    """A `step` that is always inlined, since passing it its arrays costs more than its work."""
    return _jit(function, _nrt=False, no_cpython_wrapper=True, forceinline=True)


def _jit(function: Function, **options: bool) -> Function:
    njit: Any = numba.njit
    compiled: Function = njit(**_COMMON, **options)(function)
    return compiled


@cache
def _cache_folder(package: Path) -> str:
    """A folder of this user's, named for the package's sources. Empty if none is writable."""
    digest = hashlib.sha256(Path(__file__).read_bytes())
    for source in sorted(package.rglob("*.py")):
        digest.update(source.read_bytes())
    for root in (platformdirs.user_cache_path("hgap"), _private_temporary_folder):
        try:
            folder = (root() if callable(root) else root) / digest.hexdigest()[:16]
            folder.mkdir(parents=True, exist_ok=True)
            tempfile.TemporaryFile(dir=folder).close()
        except OSError:
            continue
        return str(folder)
    return ""


def _private_temporary_folder() -> Path:
    """Cached kernels are code, so a folder that another user could have filled will not do."""
    if not hasattr(os, "getuid"):
        return Path(tempfile.gettempdir()) / "hgap"
    folder = Path(tempfile.gettempdir()) / f"hgap-{os.getuid()}"
    folder.mkdir(mode=0o700, exist_ok=True)
    status = folder.lstat()
    if status.st_uid != os.getuid() or status.st_mode & 0o077:
        raise PermissionError(folder)
    return folder
