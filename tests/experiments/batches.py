"""Run `hgap bench` as a user would, and read what it wrote."""

import csv
import random
import subprocess
import sys
import time
from contextlib import contextmanager

from tests.support import ROOT

QUICK = ["--depots=0", "--capacity=12", "--method=hgap", "--ps=4", "--ni=3", "--nr=0"]


def write_town(path):
    """A network on which so short a search gives each seed its own cost."""
    rng = random.Random(1)
    ends = [(i, rng.randrange(i)) for i in range(1, 30) for _ in range(2)]
    lines = [f"{a},{b},{rng.randint(1, 99)},{rng.randint(1, 5)}" for a, b in ends]
    path.write_text("\n".join(["from,to,cost,demand", *lines]))
    return path


def rows(path):
    text = path.read_text("utf-8") if path.exists() else ""
    return list(csv.DictReader(text.splitlines()))


@contextmanager
def running_bench(out, *arguments):
    """Give the process of a batch once its first row is written."""
    command = [sys.executable, "-m", "hgap", "bench", f"--out={out}", *map(str, arguments)]
    with subprocess.Popen(command, cwd=ROOT, stderr=subprocess.PIPE, text=True) as process:
        try:
            while not rows(out):
                assert process.poll() is None, process.stderr.read()
                time.sleep(0.02)
            yield process
        finally:
            process.kill()
