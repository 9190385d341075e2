"""From an instance, through arrays and numba kernels, to a plan."""

from hgap.solver.compiling import is_warm, warm_up
from hgap.solver.solve import cores, solve

__all__ = ["cores", "is_warm", "solve", "warm_up"]
