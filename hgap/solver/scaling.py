"""Decimals to integers, so that 0.1 + 0.2 fits in 0.3."""

import math
from collections.abc import Sequence
from decimal import Decimal

import numpy as np

from hgap.solver.problem import UNLIMITED, Ints

_NARROW = 2**28
"""A sum of costs below this keeps the deadhead table in 32 bits."""
_WIDEST = 2**41
"""A path's cost must leave room for a node's number in one heap key."""
_TYPED_PLACES = 6
"""More decimal places than this come from arithmetic, not from a person."""


class Scale:
    """A power of ten that makes some amounts whole.

    Where no such power is small enough, amounts are rounded up and limits down, so that what fits
    in integers also fits in truth.
    """

    def __init__(self, amounts: Sequence[float], *, keep_narrow: bool) -> None:
        places = max((_places(amount) for amount in set(amounts)), default=0)
        room = _NARROW if keep_narrow and places > _TYPED_PLACES else _WIDEST
        size = max(math.fsum(amounts), 1e-200)
        self.places = min(places, math.floor(math.log10(room / size)))

    def amounts(self, amounts: Sequence[float]) -> Ints:
        whole = {amount: self.amount(amount) for amount in set(amounts)}
        return np.array([whole[amount] for amount in amounts], np.int64)

    def amount(self, amount: float) -> int:
        return math.ceil(_decimal(amount).scaleb(self.places))

    def limit(self, limit: float | None) -> int:
        if limit is None:
            return UNLIMITED
        return min(UNLIMITED, math.floor(_decimal(limit).scaleb(self.places)))

    def real(self, whole: float) -> float:
        return float(_decimal(whole).scaleb(-self.places))


def _decimal(amount: float) -> Decimal:
    return Decimal(f"{float(amount):.15g}")


def _places(amount: float) -> int:
    return max(0, -int(_decimal(amount).as_tuple().exponent))
