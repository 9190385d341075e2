"""Compiled kernels on disk: one file for each signature, which carries its own checksum.

numba's own cache fails at every start once a file is cut off, fails on a full disk, and cannot read
a read-only folder. Its index has no lock either, so two processes that compile one kernel for
different types can take the same file. This stands in for it. It rests on private parts of numba,
and where one of them fails, the kernel is compiled.
"""

import hashlib
import pickle
import sys
from contextlib import suppress
from typing import Any

import llvmlite
import numba

from hgap.jit import folders
from hgap.jit.fingerprint import fingerprint, layout

_CHECKSUM_BYTES = 32


class KernelCache:
    """What a numba dispatcher asks of its cache."""

    cache_path = None

    def __init__(self, kernel: Any) -> None:
        self._kernel = kernel

    def load_overload(self, signature: Any, context: Any) -> Any:
        """The kernel as compiled for these types, or None if there is no whole copy of it."""
        from_disk = None
        with suppress(Exception):
            context.refresh()
            for data in folders.copies(self._name(signature, context.codegen())):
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
                folders.keep(name, hashlib.sha256(content).digest() + content)

    def flush(self) -> None:
        """A changed kernel has a file of its own, so there is nothing to forget."""

    def _name(self, signature: Any, codegen: Any) -> str:
        function = self._kernel.py_func
        versions = sys.implementation.cache_tag, numba.__version__, llvmlite.__version__
        code = function.__module__, fingerprint(self._kernel)
        key = repr((versions, codegen.magic_tuple(), code, list(map(layout, signature))))
        return f"{function.__name__}-{hashlib.sha256(key.encode()).hexdigest()[:16]}.kernel"


def _dumps(thing: object) -> bytes:
    from numba.core.serialize import dumps

    return dumps(thing)


def _rebuilt(content: bytes, signature: Any, context: Any) -> Any:
    from numba.core.compiler import CompileResult

    stored, parts = pickle.loads(content)
    return CompileResult._rebuild(context, *parts) if stored == signature else None
