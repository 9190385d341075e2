"""What a choice found, and how its notes write streets and rows."""

from collections.abc import Collection, Iterable, Iterator, Set
from contextlib import contextmanager
from itertools import groupby
from pathlib import Path
from typing import NamedTuple

from hgap.model import InputError, Instance
from hgap.model.formatting import formats_of
from hgap.model.skipping import length_of
from hgap.text.numbers import readable
from hgap.text.phrases import count_text


class Found(NamedTuple):
    """The streets that a file points at."""

    streets: Set[int]
    instance: Instance
    """The network, with the columns and demands that the file gives them."""
    notes: list[str]
    junctions: Set[str] = frozenset()
    """Those with a point that lie in an area."""


def amount_text(instance: Instance, indexes: Collection[int]) -> str:
    """Give "12 streets (3.40 km)", or the bare count where costs are no lengths."""
    streets, unit = count_text(len(indexes), "street"), instance.length_unit
    length = length_of(instance, indexes)
    return f"{streets} ({formats_of(instance).distance(length, fine=True)})" if unit else streets


def demand_text(instance: Instance, demand: float) -> str:
    """Give "30,828 kg". A count of stops needs no unit."""
    return f"{readable(demand)} {instance.load_unit.removesuffix('stops')}".rstrip()


def numbers_text(noun: str, numbers: Iterable[int]) -> str:
    """Give "row 2" or "rows 2, 5", with three or more in a row as a range."""
    ordered = sorted(set(numbers))
    runs = [[n for _, n in run] for _, run in groupby(enumerate(ordered), lambda p: p[1] - p[0])]
    texts = (f"{run[0]}–{run[-1]}" if len(run) > 2 else ", ".join(map(str, run)) for run in runs)
    return f"{noun}{'s' if len(ordered) > 1 else ''} {', '.join(texts)}"


@contextmanager
def naming(path: Path) -> Iterator[list[str]]:
    """Give a list for notes. They, and any refusal, will say that they are about this file."""
    notes: list[str] = []
    try:
        yield notes
    except InputError as error:
        if path.name in str(error):
            raise
        raise InputError(f"{path.name}: {error}") from None
    notes[:] = [f"{path.name}: {note}" for note in dict.fromkeys(notes)]
