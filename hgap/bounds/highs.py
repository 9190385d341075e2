"""HiGHS, set up for programs that change a little between many runs."""

import highspy
import numpy as np
from numpy.typing import ArrayLike
from scipy import sparse

SLICE_SECONDS = 0.25
"""How long the simplex method runs between two looks at the stop signal."""
_DEVEX = 1


class Highs(highspy.Highs):
    def __init__(self) -> None:
        super().__init__()
        self.set(output_flag=False, threads=1, presolve="off")
        self.set(simplex_dual_edge_weight_strategy=_DEVEX)

    def add_columns(self, low: ArrayLike, high: ArrayLike, cost: ArrayLike = 0) -> None:
        low, high, cost = np.array(np.broadcast_arrays(low, high, cost), dtype=float)
        self.addCols(len(cost), cost, low, high, 0, [], [], [])

    def add_rows(self, rows: sparse.csr_array, low: np.ndarray, high: ArrayLike) -> None:
        high = np.full(len(low), high, dtype=float)
        self.addRows(len(low), low, high, rows.nnz, rows.indptr, rows.indices, rows.data)

    def set(self, **options: bool | float | str) -> None:
        for name, value in options.items():
            self.setOptionValue(name, value)
