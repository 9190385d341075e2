"""What a compiled kernel depends on, so that no other edit compiles it again.

numba bakes in the steps that a kernel calls, the constants that they read, and the order of the
fields of each tuple.
"""

import dis
import hashlib
from collections.abc import Iterator
from functools import cache
from types import CodeType, FunctionType, ModuleType
from typing import Any


@cache
def fingerprint(kernel: Any) -> str:
    """Of a numba dispatcher. Comments, docstrings and line numbers are no part of it."""
    function: FunctionType = kernel.py_func
    captured = [cell.cell_contents for cell in function.__closure__ or ()]
    parts = [
        repr(sorted(kernel.targetoptions.items())),
        *map(_described, (*captured, *(function.__defaults__ or ()))),
        *_code_parts(function.__code__, function),
    ]
    return hashlib.sha256(repr(parts).encode()).hexdigest()


def layout(numba_type: Any) -> str:
    """An argument's type, with the names of its fields."""
    parts = [layout(part) for part in getattr(numba_type, "types", ())]
    return f"{numba_type}{getattr(numba_type, 'fields', '')}{parts}"


def _code_parts(code: CodeType, function: FunctionType) -> Iterator[str]:
    yield repr((code.co_code, code.co_names, code.co_varnames))
    for constant in code.co_consts:
        if isinstance(constant, CodeType):
            yield from _code_parts(constant, function)
        else:
            yield "None" if constant == function.__doc__ else repr(constant)
    loads = (each for each in dis.get_instructions(code) if each.opname == "LOAD_GLOBAL")
    for name in dict.fromkeys(each.argval for each in loads):
        value = function.__globals__.get(name)
        if isinstance(value, ModuleType) and value.__name__.startswith("hgap."):
            yield from (_described(vars(value).get(member)) for member in code.co_names)
        else:
            yield _described(value)


def _described(value: Any) -> str:
    if hasattr(value, "py_func"):
        return fingerprint(value)
    if isinstance(value, type | ModuleType | FunctionType):
        fields = getattr(value, "_fields", ""), getattr(value, "_field_defaults", "")
        return f"{getattr(value, '__module__', '')}.{value.__name__}{fields}"
    return repr(value)
