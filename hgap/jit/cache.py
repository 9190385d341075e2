"""Compiled kernels on disk: one file for each signature, which carries its own checksum.

numba's own cache fails at every start once a file is cut off, fails on a full disk, and cannot read
a read-only folder. Its index has no lock either, so two processes that compile one kernel for
different types can take the same file. This stands in for it. It rests on private parts of numba,
and where one of them fails, the kernel is compiled.
"""

import hashlib
import pickle
import sys
from collections.abc import Callable
from contextlib import suppress
from typing import Any

import llvmlite
import numba

from hgap.jit.folders import Folders

_CHECKSUM_BYTES = 32


class KernelCache:
    """What a numba dispatcher asks of its cache."""

    cache_path = None

    def __init__(self, function: Callable[..., Any], folders: Folders) -> None:
        self._function, self._folders = function, folders

    def load_overload(self, signature: Any, context: Any) -> Any:
        """The kernel as compiled for these types, or None if there is no whole copy of it."""
        from_disk = None
        with suppress(Exception):
            context.refresh()
            for data in self._folders.copies(self._name(signature, context.codegen())):
                checksum, content = data[:_CHECKSUM_BYTES], data[_CHECKSUM_BYTES:]
                if hashlib.sha256(content).digest() == checksum:
                    from_disk = _rebuilt(content, signature, context)
                    break
        return from_disk

    def save_overload(self, signature: Any, compiled: Any) -> None:
        with suppress(Exception):
            # Such code holds addresses, which are good in this process only.
            if not compiled.library.has_dynamic_globals:
                content = _dumps((signature, compiled._reduce()))
                name = self._name(signature, compiled.codegen)
                self._folders.keep(name, hashlib.sha256(content).digest() + content)

    def flush(self) -> None:
        """A changed source has a folder of its own, so there is nothing to forget."""

    def _name(self, signature: Any, codegen: Any) -> str:
        function = self._function
        versions = sys.implementation.cache_tag, numba.__version__, llvmlite.__version__
        place = function.__module__, function.__qualname__, function.__code__.co_firstlineno
        captured = [_dumps(cell.cell_contents) for cell in function.__closure__ or ()]
        key = repr((versions, codegen.magic_tuple(), place, captured, list(map(str, signature))))
        return f"{function.__name__}-{hashlib.sha256(key.encode()).hexdigest()[:16]}.kernel"


def _dumps(thing: object) -> bytes:
    from numba.core.serialize import dumps

    return dumps(thing)


def _rebuilt(content: bytes, signature: Any, context: Any) -> Any:
    from numba.core.compiler import CompileResult

    stored, parts = pickle.loads(content)
    return CompileResult._rebuild(context, *parts) if stored == signature else None
