"""Plan routes along streets from several depots. The names here are the whole public API."""

from importlib import import_module
from typing import TYPE_CHECKING

from hgap.model import Fleet, InputError, Instance, Params, Plan, Result, Street, VehicleType, check

if TYPE_CHECKING:
    from hgap.bounds import bound
    from hgap.io import read, write
    from hgap.io.maps import to_networkx
    from hgap.planning.calling import solve

__all__ = [
    "Fleet",
    "InputError",
    "Instance",
    "Params",
    "Plan",
    "Result",
    "Street",
    "VehicleType",
    "bound",
    "check",
    "read",
    "solve",
    "to_networkx",
    "write",
]

_LOADED_ON_USE = {
    "bound": "hgap.bounds",
    "read": "hgap.io",
    "solve": "hgap.planning.calling",
    "to_networkx": "hgap.io.maps",
    "write": "hgap.io",
}

if not TYPE_CHECKING:

    def __getattr__(name: str) -> object:
        if name not in _LOADED_ON_USE:
            raise AttributeError(f"module 'hgap' has no attribute {name!r}")
        return getattr(import_module(_LOADED_ON_USE[name]), name)


def __dir__() -> list[str]:
    return __all__
