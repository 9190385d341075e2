"""Refusals that the page can answer with a question."""

from collections.abc import Sequence

from hgap.model import InputError


class LayerNeeded(InputError):
    """The file has several layers or sheets of streets, or not the one that was named."""

    def __init__(self, layers: Sequence[str], asked: str | None, sheets: bool) -> None:
        self.layers, self._asked, self._sheets = tuple(layers), asked, sheets
        part, content = ("sheet", "streets") if sheets else ("layer", "lines")
        problem = (
            f"no {part} of {content} called {asked}" if asked else f"several {part}s of {content}"
        )
        super().__init__(
            f"The file has {problem}. Choose one of: {', '.join(layers)} "
            "(--layer on the command line)."
        )

    def __reduce__(self) -> tuple[type, tuple[object, ...]]:
        return type(self), (self.layers, self._asked, self._sheets)


class CrsNeeded(InputError):
    """The coordinate system is not known, or does not fit the coordinates."""
