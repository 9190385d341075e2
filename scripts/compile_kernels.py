"""Fill numba's cache, so that parallel test workers do not each compile the same kernels."""

from concurrent.futures import ProcessPoolExecutor

from hgap.bounds import bound
from hgap.io.samples import load_sample
from hgap.solver import warm_up


def compile_bound() -> None:
    bound(load_sample("Millbrook village"), time_limit=30)


if __name__ == "__main__":
    with ProcessPoolExecutor(2) as pool:
        for task in [pool.submit(warm_up), pool.submit(compile_bound)]:
            task.result()
