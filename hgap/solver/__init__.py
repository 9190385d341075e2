"""From an instance, through arrays and numba kernels, to a plan."""

from hgap.solver.runtime.compiling import is_compiling, warm_up
from hgap.solver.solve import cores, solve, solve_with

__all__ = ["cores", "is_compiling", "solve", "solve_with", "warm_up"]
