"""Decorators for numba kernels, with a cache that notices a change in any code that they run."""

from collections.abc import Callable
from typing import Any, TypeVar, cast

import numba
from numba.core.types import unliteral

from hgap.jit.cache import KernelCache

Function = TypeVar("Function", bound=Callable[..., Any])

_COMMON = {"nogil": True, "error_model": "numpy", "no_cfunc_wrapper": True}


def kernel(function: Function) -> Function:
    """A kernel that Python calls. It releases the GIL, may allocate, and is cached on disk."""
    compiled = _jit(function, _nrt=True, forceinline=False)
    vars(compiled)["_cache"] = KernelCache(compiled)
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
    compiled = njit(**_COMMON, **options)(function)
    # numba would compile a step again for each constant that it is called with, or that a loop's
    # variable starts at. If it stops calling this method, that costs only time.
    template = compiled.get_call_template
    compiled.get_call_template = lambda args, kws: template(tuple(map(unliteral, args)), kws)
    return cast(Function, compiled)
