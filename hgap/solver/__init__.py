"""From an instance, through arrays and numba kernels, to a plan."""

from hgap.solver.solve import cores, is_warm, solve, warm_up

__all__ = ["cores", "is_warm", "solve", "warm_up"]
