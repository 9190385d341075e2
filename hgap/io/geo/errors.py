"""Refusals that the page can answer with a question."""

from collections.abc import Sequence

from hgap.model import InputError


class LayerNeeded(InputError):
    """The file has several layers of lines, or not the one that was named."""

    def __init__(self, layers: Sequence[str], asked: str | None = None) -> None:
        self.layers, self._asked = tuple(layers), asked
        problem = (
            "several layers of lines" if asked is None else f"no layer of lines called {asked}"
        )
        super().__init__(
            f"The file has {problem}. Choose one of: {', '.join(layers)} "
            "(--layer on the command line)."
        )

    def __reduce__(self) -> tuple[type, tuple[object, ...]]:
        return type(self), (self.layers, self._asked)


class CrsNeeded(InputError):
    """The coordinate system is not known, or does not fit the coordinates."""
