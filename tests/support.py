"""Where test inputs lie, and the outside checkers."""

import subprocess
import sys
from pathlib import Path

import pytest

from benchmarks.data import DATA, checker, sources

ROOT = Path(__file__).resolve().parents[1]
CASES = ROOT / "tests" / "cases"

needs_data = pytest.mark.skipif(
    not all((DATA / source.file).exists() for source in sources()),
    reason="the public data is not all there: python -m benchmarks.data brings it",
)


def public(name):
    """A file of the public data. The test skips without it."""
    if not (DATA / name).exists():
        pytest.skip(f"the public data has no {name}")
    return DATA / name


def outside(name):
    """An outside checker. The test skips without it."""
    return checker(name) or pytest.skip(f"the outside checker {name} is not beside the data")


def outside_cost(instance_path, plan_path):
    """The cost that the independent checker finds. Fails if it rejects the plan."""
    command = [sys.executable, outside("check_plan.py"), instance_path, plan_path]
    done = subprocess.run(command, capture_output=True, text=True, check=False)
    assert done.returncode == 0, done.stderr
    return int(done.stdout)
