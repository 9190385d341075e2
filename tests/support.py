"""Where test inputs lie, and the outside checker."""

import subprocess
import sys
from pathlib import Path

import pytest

ROOT = Path(__file__).resolve().parents[1]
CASES = ROOT / "tests" / "cases"
SHARED = ROOT.parent / "shared"
DATA = SHARED / "data"

needs_data = pytest.mark.skipif(
    not DATA.is_dir(), reason="the public data is not beside the project"
)


def outside_cost(instance_path, plan_path):
    """The cost that the independent checker finds. Fails if it rejects the plan."""
    command = [sys.executable, SHARED / "check_plan.py", instance_path, plan_path]
    done = subprocess.run(command, capture_output=True, text=True, check=False)
    assert done.returncode == 0, done.stderr
    return int(done.stdout)
