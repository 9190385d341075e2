"""A turn that has a cost or is banned, and how turns follow edits."""

from collections.abc import Iterable, Iterator, Sequence
from itertools import chain, pairwise, product
from math import prod
from typing import Any, NamedTuple, TypeVar, cast

from hgap.errors import InputError
from hgap.model.roads.signs import Signs
from hgap.model.roads.street import Street
from hgap.text.numbers import require_amount

BANNED = float("inf")
_LONGEST = 1000


class Turn(NamedTuple):
    """Driving through these junctions in order, by any of the streets that join them.

    Three junctions are from, via and to. More are a manoeuvre, such as a U-turn across a divided
    road. Junction ids outlast edits, which street numbers do not.
    """

    path: tuple[str, ...]
    cost: float = BANNED


class RestrictedTurn(NamedTuple):
    """A turn that only some vehicles may make, or a way through a junction with a low bar."""

    path: tuple[str, ...]
    signs: Signs
    """As on a street: (("hgv", "no"),) or (("maxheight", "2.1"),)."""


AnyTurn = TypeVar("AnyTurn", bound=Turn | RestrictedTurn)


def checked_restriction(turn: Sequence[Any]) -> RestrictedTurn:
    """From a pair of a path and its signs, which may be a mapping."""
    try:
        path, signs = turn
        pairs = tuple((str(key), str(value)) for key, value in dict(signs).items())
    except (TypeError, ValueError):
        raise InputError("A restricted turn is three or more junction ids, and tags.") from None
    return RestrictedTurn(checked_turn((path, BANNED)).path, pairs)


def checked_turn(turn: Sequence[object]) -> Turn:
    """A turn from a pair of a path and a cost, which may be the word "banned"."""
    match turn:
        case (tuple() | list() as path, cost) if 3 <= len(path) <= _LONGEST:
            if cost in ("banned", BANNED):
                return Turn(tuple(map(str, path)))
            require_amount(cost, f"The cost of the turn {'-'.join(map(str, path))}")
            return Turn(tuple(map(str, path)), cost)  # type: ignore[arg-type]
    raise InputError('A turn is three or more junction ids, and a cost or "banned".')


def along(turn: AnyTurn, path: Iterable[str]) -> AnyTurn:
    """The same rule on another path."""
    return cast(AnyTurn, turn._replace(path=tuple(path)))


def on_streets(turns: Iterable[AnyTurn], streets: Iterable[Street]) -> tuple[AnyTurn, ...]:
    """The turns that have a street for each of their legs."""
    turns = tuple(turns)
    legs = {leg for s in (streets if turns else ()) for leg in ((s.tail, s.head), (s.head, s.tail))}
    return tuple(turn for turn in turns if legs.issuperset(pairwise(turn.path)))


def through(turns: Iterable[AnyTurn], ends: tuple[str, str], middle: str) -> Iterator[AnyTurn]:
    """The turns over a street between these ends, once it is cut at a new junction.

    Each leg between the ends may also be driven on a parallel street, which is not cut.
    """
    for turn in turns:
        if ends[0] not in turn.path:
            continue
        choices = [
            [(leg[1],), (middle, leg[1])] if leg in (ends, ends[::-1]) else [(leg[1],)]
            for leg in pairwise(turn.path)
        ]
        if prod(map(len, choices)) > _LONGEST:
            raise InputError("A listed turn runs over this street too often to split it.")
        for legs in product(*choices):
            path = (turn.path[0], *chain.from_iterable(legs))
            if len(path) > len(turn.path):
                start, end = int(path[1] == middle), len(path) - (path[-2] == middle)
                yield along(turn, path[start:end])
