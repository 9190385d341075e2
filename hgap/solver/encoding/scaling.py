"""Decimals to integers, so that 0.1 + 0.2 fits in 0.3."""

import math
from collections.abc import Sequence

import numpy as np

from hgap.jit.arrays import UNLIMITED, Ints
from hgap.text.numbers import decimal

_NARROW = 2**26
"""A sum of costs below this keeps the matrix in 32 bits."""
_WIDEST = 2**41


class Scale:
    """A power of ten that makes some amounts whole.

    Amounts with more than `exact_places` decimals may be rounded, to keep the integers small. They
    are rounded up, and limits down, so that what fits in integers also fits in truth.
    """

    def __init__(self, amounts: Sequence[float], *, exact_places: int, most: float = 1e300) -> None:
        """`most` is the largest factor that may be used."""
        places = max((_places(amount) for amount in set(amounts)), default=0)
        room = _NARROW if places > exact_places else _WIDEST
        size = max(math.fsum(amounts), 1e-200)
        self.places = min(places, math.floor(math.log10(min(room / size, most))))

    def amounts(self, amounts: Sequence[float]) -> Ints:
        whole = {amount: self.amount(amount) for amount in set(amounts)}
        return np.array([whole[amount] for amount in amounts], np.int64)

    def amount(self, amount: float) -> int:
        return math.ceil(decimal(amount).scaleb(self.places))

    def limit(self, limit: float | None) -> int:
        if limit is None:
            return UNLIMITED
        return min(UNLIMITED, math.floor(decimal(limit).scaleb(self.places)))

    def real(self, whole: float) -> float:
        return float(decimal(whole).scaleb(-self.places))


def _places(amount: float) -> int:
    return max(0, -int(decimal(amount).as_tuple().exponent))
