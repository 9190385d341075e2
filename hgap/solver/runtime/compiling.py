"""Compile the kernels before the clock starts."""

import subprocess
import sys
import threading
import time
from itertools import product
from pathlib import Path

import numpy as np

from hgap.model import Fleet, Instance, Params, Settings, Street, VehicleType
from hgap.model.preferences import Preferences
from hgap.solver.encoding.encoding import Encoding
from hgap.solver.encoding.plans import plan_of
from hgap.solver.kernels.crossover import difference
from hgap.solver.paper.matching import match_neighbours
from hgap.solver.runtime.methods import search
from hgap.solver.search.run import Run

_LOADING_SECONDS = 3
"""Anything longer is no mere reading of the cache."""
_compiling = {first: threading.Lock() for first in (False, True)}
"""Two locks, so that a search that needs only a first plan is not held up by the rest."""
_compiled: set[tuple[str, bool, bool, bool, bool, bool]] = set()


def warm_up(*, everything: bool = False) -> None:
    """Compile the kernels of both methods, or load them from the cache.

    `everything` adds those for soft constraints and for rules, in a town and in a city.

    numba compiles one thing at a time, so another process fills the cache for the second method.
    """
    program = "from hgap.solver.runtime.compiling import compile_method as c; c('hgap')"
    options = {"cwd": Path(__file__).parents[3], "stderr": subprocess.DEVNULL}
    aside = threading.Timer(
        _LOADING_SECONDS, subprocess.call, [[sys.executable, "-c", program]], options
    )
    aside.start()
    try:
        compile_method("hgap+")
    finally:
        aside.cancel()
    for rules, large in product((False, True), repeat=2) if everything else ():
        compile_method("hgap+", large=large, soft=True, rules=rules)
    aside.join()
    compile_method("hgap")


def is_compiling() -> bool:
    """Whether searches are waiting for kernels, such as the 64-bit ones that huge costs need."""
    return any(lock.locked() for lock in _compiling.values())


def compile_for(encoding: Encoding, method: str, *, first: bool = False) -> float:
    """Compile what a search of this encoding runs. Give the seconds that it took."""
    wide, soft = encoding.matrix_type == np.int64, encoding.soft is not None
    variant = {"wide": wide, "soft": soft, "rules": encoding.needs_rules, "first": first}
    sizes = False, encoding.problem.ahead is not None
    return sum(compile_method(method, large=large, **variant) for large in sizes)


def compile_method(
    method: str,
    *,
    wide: bool = False,
    large: bool = False,
    soft: bool = False,
    rules: bool = False,
    first: bool = False,
) -> float:
    """Put a toy through every kernel of a method, once. Give the seconds that it took.

    `wide` is for costs of 64 bits, `large` for a network with no whole matrix, and `soft` for soft
    constraints. The kernels with `rules` are the same with those and without. Those that make a
    `first` plan come first, and take a quarter of the time.
    """
    started = time.perf_counter()
    for is_first in (True,) if first else (True, False):
        variant = method, wide, large, soft or rules, rules, is_first
        if variant not in _compiled:
            with _compiling[is_first]:
                if variant not in _compiled:
                    _solve_a_toy(*variant)
                    _compiled.add(variant)
    return time.perf_counter() - started


def _solve_a_toy(
    method: str, wide: bool, large: bool, soft: bool, rules: bool, first: bool
) -> None:
    streets = [Street("0", str(end), 2**31 if wide else 1, 1) for end in range(1, 5)]
    fleet = Fleet(types=(VehicleType("toy", "0", shift=2**40),) if rules else ())
    toy = Instance(tuple(streets), ("0",), 2, fleet=fleet)
    params = Params(method="hgap" if method == "hgap" else "hgap+", ps=2, pm=1, ni=20, nr=0)
    settings = Settings(params=params, time_limit=0 if first else None)
    # Smooth turns within a shift pair the weights, which then have 64 bits.
    for is_paired in (False, True) if rules and not wide else (False,):
        encoding = Encoding(toy, not large, Preferences(soft, smooth_turns=is_paired))
        run = Run(settings, 1, encoding.weights.costs, time.perf_counter())
        search(encoding, None, run)
        assert run.best is not None
        plan_of(encoding, solution := run.best.solution)
        if not first:
            encoding.travels[0].separation(0)
    # A toy is too small to need these.
    if not first and method == "hgap":
        match_neighbours(encoding.problem, np.zeros(2, np.int64))
    elif not (first or large or rules):
        difference(encoding.problem, solution, solution)
