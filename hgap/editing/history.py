"""Steps that can be undone and redone."""

from dataclasses import dataclass
from typing import Generic, TypeVar

T = TypeVar("T")
UNDO_STEPS = 50


@dataclass(frozen=True)
class History(Generic[T]):
    """A state, with those that Undo and Redo lead to."""

    present: T
    past: tuple[T, ...] = ()
    future: tuple[T, ...] = ()

    def do(self, edited: T) -> "History[T]":
        return History(edited, (*self.past, self.present)[-UNDO_STEPS:])

    def amend(self, present: T) -> "History[T]":
        """Change the present state, with no step to undo."""
        return History(present, self.past, self.future)

    def undo(self) -> "History[T]":
        if not self.past:
            return self
        return History(self.past[-1], self.past[:-1], (self.present, *self.future))

    def redo(self) -> "History[T]":
        if not self.future:
            return self
        return History(self.future[0], (*self.past, self.present), self.future[1:])
