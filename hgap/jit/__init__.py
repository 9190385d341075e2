"""Decorators for numba kernels, with a cache that notices a change in any of their files."""

from collections.abc import Callable
from pathlib import Path
from typing import Any, TypeVar

import numba

from hgap.jit.cache import KernelCache
from hgap.jit.folders import folders_for

Function = TypeVar("Function", bound=Callable[..., Any])

_COMMON = {"nogil": True, "error_model": "numpy", "no_cfunc_wrapper": True}


def kernel(function: Function) -> Function:
    """A kernel that Python calls. It releases the GIL, may allocate, and is cached on disk."""
    package = Path(__file__).parents[1] / function.__module__.split(".")[1]
    compiled = _jit(function, _nrt=True, forceinline=False)
    vars(compiled)["_cache"] = KernelCache(function, folders_for(package))
    return compiled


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
