"""A large value that stays in memory only until the store has it."""

from collections.abc import Callable
from dataclasses import dataclass
from typing import Generic, TypeVar

T = TypeVar("T")


class Kept(Generic[T]):
    """An instance, a plan, a result or a file, read back from the store when it is wanted."""

    def __init__(self, value: T) -> None:
        self.key: str | None = None
        self._get: Callable[[], T] = lambda: value

    @classmethod
    def stored(cls, key: str, load: Callable[[], T]) -> "Kept[T]":
        kept: Kept[T] = cls.__new__(cls)
        kept.release(key, load)
        return kept

    @property
    def value(self) -> T:
        return self._get()

    def release(self, key: str, load: Callable[[], T]) -> None:
        """Let go of the value, which the store now has under this key."""
        self.key, self._get = key, load


@dataclass(frozen=True, eq=False)
class File:
    """The bytes of an upload, under a name that is safe on disk."""

    name: str
    data: bytes
