"""Fill numba's cache, so that parallel test workers do not each compile the same kernels."""

from concurrent.futures import ProcessPoolExecutor

from hgap.bounds import separation
from hgap.model import Instance, Params, Street
from hgap.model.settings import METHODS
from hgap.solver import solve, warm_up


def compile_solver() -> None:
    """Huge costs have kernels of their own, with 64-bit distances."""
    warm_up(steered=True)
    huge = Instance((Street("A", "B", 2**32, 1),), ("A",))
    for method in METHODS:
        solve(huge, Params(method=method, ni=1, nr=0), threads=1)


if __name__ == "__main__":
    with ProcessPoolExecutor(2) as pool:
        for task in [pool.submit(compile_solver), pool.submit(separation.warm_up)]:
            task.result()
