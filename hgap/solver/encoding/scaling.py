"""Decimals to integers, so that 0.1 + 0.2 fits in 0.3."""

import math
from collections.abc import Sequence

import numpy as np

from hgap.jit.arrays import UNLIMITED, Flags, Floats, Ints
from hgap.text.numbers import decimal

_NARROW = 2**26
"""A sum of costs below this keeps the matrix in 32 bits."""
_WIDEST = 2**41
_FEW_PLACES = 6
_EXACT = 1e14
"""A float holds every digit of a whole number below this, with one to spare."""


class Scale:
    """A power of ten that makes some amounts whole.

    Amounts with more than `exact_places` decimals may be rounded, to keep the integers small. They
    are rounded up, and limits down, so that what fits in integers also fits in truth.
    """

    def __init__(self, amounts: Sequence[float], *, exact_places: int, most: float = 1e300) -> None:
        """`most` is the largest factor that may be used."""
        places = _most_places(np.unique(np.array(amounts, float)))
        room = _NARROW if places > exact_places else _WIDEST
        size = max(math.fsum(amounts), 1e-200)
        self.places = min(places, math.floor(math.log10(min(room / size, most))))

    def amounts(self, amounts: Sequence[float]) -> Ints:
        """As `amount`, which is slow, and so is asked only where floats leave a doubt."""
        given = np.array(amounts, float)
        scaled, is_whole = _scaled(given, self.places)
        is_sure = (np.abs(scaled - np.rint(scaled)) > scaled / _EXACT) | is_whole
        whole = np.where(is_whole, np.rint(scaled), np.ceil(scaled) * is_sure).astype(np.int64)
        doubtful, where = np.unique(given[~is_sure], return_inverse=True)
        whole[~is_sure] = np.array([*map(self.amount, doubtful.tolist())], np.int64)[where]
        return whole

    def amount(self, amount: float) -> int:
        return math.ceil(decimal(amount).scaleb(self.places))

    def limit(self, limit: float | None) -> int:
        if limit is None:
            return UNLIMITED
        return min(UNLIMITED, math.floor(decimal(limit).scaleb(self.places)))

    def real(self, whole: float) -> float:
        return float(decimal(whole).scaleb(-self.places))


def _scaled(amounts: Floats, places: int) -> tuple[Floats, Flags]:
    """With the point moved, and whether each is then surely whole."""
    scaled = amounts * 10.0**places
    is_whole = (np.rint(scaled) / 10.0**places == amounts) & (scaled < _EXACT)
    return scaled, is_whole & (0 <= places <= _FEW_PLACES)


def _most_places(amounts: Floats) -> int:
    most = 0
    for places in range(_FEW_PLACES + 1):
        is_whole = _scaled(amounts, places)[1]
        most, amounts = places if is_whole.any() else most, amounts[~is_whole]
    return max([most, *(-int(decimal(amount).as_tuple().exponent) for amount in amounts.tolist())])
