"""Keep what is slow to work out from a network, while only its depots and rules change."""

from collections.abc import Callable
from functools import lru_cache, wraps
from typing import Any, TypeVar, cast

from hgap.model.base import BaseInstance

T = TypeVar("T")
AnyInstance = TypeVar("AnyInstance", bound=BaseInstance)
F = TypeVar("F", bound=Callable[..., Any])
NETWORKS_KEPT = 16


class _Network:
    """A cache key that compares streets and coordinates by identity, which costs nothing."""

    def __init__(self, instance: BaseInstance) -> None:
        self.instance = instance
        units: tuple[object, ...] = instance.geographic, instance.length_unit, instance.load_unit
        units += (instance.shown_in_miles,)
        self.identity = (id(instance.streets), id(instance.coordinates), *units)

    def __hash__(self) -> int:
        return hash(self.identity)

    def __eq__(self, other: object) -> bool:
        return isinstance(other, _Network) and self.identity == other.identity


def per_network(function: Callable[[AnyInstance], T]) -> Callable[[AnyInstance], T]:
    """Cache a function that reads only an instance's streets, coordinates and units."""

    @lru_cache(NETWORKS_KEPT)
    def cached(network: _Network) -> T:
        return function(cast(AnyInstance, network.instance))

    @wraps(function)
    def lookup(instance: BaseInstance) -> T:
        return cached(_Network(instance))

    return lookup


def per_instance(function: F) -> F:
    """Keep a function's results on the instance that is its first argument.

    Any other arguments must be hashable and positional.
    """
    name = f"{function.__module__}.{function.__qualname__}"

    @wraps(function)
    def lookup(instance: BaseInstance, *arguments: object) -> object:
        results = vars(instance).setdefault(name, {})
        if arguments not in results:
            results[arguments] = function(instance, *arguments)
        return results[arguments]

    return cast(F, lookup)
