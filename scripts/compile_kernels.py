"""Fill the kernels' cache on every core, so that parallel test workers do not each compile them."""

from concurrent.futures import ProcessPoolExecutor
from typing import Any

from hgap.bounds import rounds
from hgap.solver import cores
from hgap.solver.runtime.compiling import compile_method
from hgap.tracking import matching

# Variants in one list share kernels, so one process takes them in turn. The longest come first.
_VARIANTS: list[list[dict[str, Any]]] = [
    [{"rules": True}, {"rules": True, "large": True}],
    [{}, {"large": True}, {"soft": True}, {"soft": True, "large": True}, {"method": "hgap"}],
    [{"wide": True}, {"method": "hgap", "wide": True}],
]


def compile_in_turn(variants: list[dict[str, Any]]) -> None:
    for variant in variants:
        seconds = compile_method(**{"method": "hgap+", **variant})
        print(f"{seconds:4.0f} s  {variant or 'plain'}", flush=True)


if __name__ == "__main__":
    with ProcessPoolExecutor(min(cores(), 4)) as pool:
        tasks = [pool.submit(compile_in_turn, variants) for variants in _VARIANTS]
        for task in [*tasks, pool.submit(rounds.warm_up), pool.submit(matching.warm_up)]:
            task.result()
