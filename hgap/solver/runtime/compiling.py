"""Compile the kernels before the clock starts."""

import subprocess
import sys
import threading
import time
from pathlib import Path

import numpy as np

from hgap.model import Fleet, Instance, Params, Settings, Street, VehicleType
from hgap.solver.encoding.encoding import Encoding
from hgap.solver.encoding.preferences import Preferences
from hgap.solver.kernels.crossover import difference
from hgap.solver.paper.matching import match_neighbours
from hgap.solver.rich.encoding import RichEncoding, encode
from hgap.solver.runtime.methods import search
from hgap.solver.search.run import Run

_LOADING_SECONDS = 3
"""Anything longer is no mere reading of the cache."""
_compiling = {first: threading.Lock() for first in (False, True)}
"""Two locks, so that a search that needs only a first plan is not held up by the rest."""
_compiled: set[tuple[str, bool, bool, bool, bool, bool]] = set()


def warm_up(*, steered: bool = False) -> None:
    """Compile the kernels of both methods, or load them from the cache.

    `steered` adds those for tidy routes, pins and staying like a plan, in a town and in a city.

    numba compiles one thing at a time, so another process fills the cache for the second method.
    """
    program = "from hgap.solver.runtime.compiling import compile_method as c; c('hgap', wide=False)"
    options = {"cwd": Path(__file__).parents[3], "stderr": subprocess.DEVNULL}
    aside = threading.Timer(
        _LOADING_SECONDS, subprocess.call, [[sys.executable, "-c", program]], options
    )
    aside.start()
    try:
        compile_method("hgap+", wide=False)
    finally:
        aside.cancel()
    for large in (False, True) * steered:
        compile_method("hgap+", wide=False, large=large, steered=True)
    aside.join()
    compile_method("hgap", wide=False)


def is_compiling() -> bool:
    """Whether searches are waiting for kernels, such as the 64-bit ones that huge costs need."""
    return any(lock.locked() for lock in _compiling.values())


def compile_for(encoding: Encoding, method: str, *, first: bool = False) -> float:
    """Compile what a search of this encoding runs. Give the seconds that it took."""
    problem, rich = encoding.problem, isinstance(encoding, RichEncoding)
    wide = encoding.table_type == np.int64
    variant = {"wide": wide, "steered": problem.soft is not None, "rich": rich}
    sizes = False, problem.ahead is not None
    return sum(compile_method(method, large=large, first=first, **variant) for large in sizes)


def compile_method(
    method: str,
    *,
    wide: bool,
    large: bool = False,
    steered: bool = False,
    rich: bool = False,
    first: bool = False,
) -> float:
    """Put a toy through every kernel of a method, once. Give the seconds that it took.

    `wide` is for costs of 64 bits, `large` for a network with no whole table, and `steered` for a
    problem with `SoftConstraints`. The `rich` kernels are the same with them and without. Those
    that make a `first` plan come first, and take a quarter of the time.
    """
    started = time.perf_counter()
    for is_first in (True,) if first else (True, False):
        variant = method, wide, large, steered or rich, rich, is_first
        if variant not in _compiled:
            with _compiling[is_first]:
                if variant not in _compiled:
                    _solve_a_toy(*variant)
                    _compiled.add(variant)
    return time.perf_counter() - started


def _solve_a_toy(
    method: str, wide: bool, large: bool, steered: bool, rich: bool, first: bool
) -> None:
    streets = [Street("0", str(end), 2**31 if wide else 1, 1) for end in range(1, 5)]
    fleet = Fleet(types=(VehicleType("toy", "0"),) * rich)
    toy = Instance(tuple(streets), ("0",), 2, fleet=fleet)
    encoding = encode(toy, not large, Preferences(territories=steered))
    params = Params(method="hgap" if method == "hgap" else "hgap+", ps=2, pm=1, ni=20, nr=0)
    settings = Settings(params=params, time_limit=0 if first else None)
    run = Run(settings, 1, encoding.costs, time.perf_counter())
    search(encoding, None, run)
    assert run.best is not None
    encoding.plan(run.best.solution)
    # A toy is too small to need these.
    if not first and method == "hgap":
        match_neighbours(encoding.problem, np.zeros(2, np.int64))
    elif not (first or large or rich):
        difference(encoding.problem, run.best.solution, run.best.solution)
