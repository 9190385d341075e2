"""The flags of `hgap solve` and `hgap check`."""

import json
import os
import signal
import subprocess
import sys
import time
from pathlib import Path

import pytest

from hgap.io import maps, read, read_project
from tests.io.dialects import LPR
from tests.support import CASES, ROOT

QUICK = "--ni 50 --threads 1 --json"
TIP = (CASES / "tip.csv", "--depots A --capacity 1")
SOUTH = "from,to,length,from_lat,from_lon,to_lat,to_lon\nA,B,1000,-33.9,18.4,-33.909,18.4\n"


def test_the_result_is_on_stdout_and_progress_on_stderr(hgap):
    outcome = hgap("solve", CASES / "islands.csv", "--depots A --skip-unreachable --ni 50")
    assert "Cost 4 in 1 route," in outcome.out
    assert "Skipped: Harbour Road (row 3)" in outcome.out
    assert "100%" in outcome.err


def test_flags_go_over_the_files_rules_and_ids_may_be_negative(hgap):
    Path("loop.txt").write_text(LPR)
    assert hgap("solve loop.txt", QUICK).json["cost"] == 14 + 41 + 300 + 6
    assert hgap("solve loop.txt --unload-cost 7", QUICK).json["cost"] == 14 + 41 + 7 + 6
    hgap("solve loop.txt --depots -1,2 --unload-at -1 --out p.json", QUICK)
    instance = read("p.json")
    assert (instance.depots, instance.sites, instance.fleet.shift) == (("-1", "2"), ("-1",), 28800)


def test_with_speeds_the_shift_is_in_hours(hgap):
    Path("south.csv").write_text(SOUTH)
    flags = "solve south.csv --depots @-33.9,18.4 --drive-speed 2 --serve-speed 1", QUICK
    assert hgap(*flags, "--shift 1.5 --out p.json").json["cost"] == 5400
    assert "shift" in hgap(*flags, "--shift 1.4").refusal
    assert hgap("solve p.json --shift 2 --json").json["cost"] == 5400


def test_a_projects_settings_apply_unless_overridden(hgap):
    hgap("solve", *TIP, "--method hgap --seed 9 --ps 5 --ni 20 --out p.json --out p.csv")
    assert hgap("check p.json p.csv").out == "44\n"
    result = hgap("solve p.json --ps 6 --capacity 2 --json --out p.json").json
    assert (result["method"], result["seed"], result["cost"]) == ("hgap", 9, 24)
    params = read_project("p.json").settings.params
    assert (params.ps, params.ni) == (6, 20)


def test_a_start_is_improved_on_under_new_rules(hgap):
    hgap("solve", *TIP, QUICK, "--out first.csv")
    again = "solve", CASES / "tip.csv", QUICK, "--start first.csv"
    # One route, which turns round at C and at D.
    assert hgap(*again, "--depots A --capacity 2 --u-turn-cost 1").json["cost"] == 26
    assert "plan to start from" in hgap(*again, "--depots B").refusal


def test_check_names_the_broken_rule(hgap):
    hgap("solve", CASES / "tip.csv", "--depots A --out plan.csv", QUICK)
    outcome = hgap("check", TIP[0], TIP[1], "plan.csv")
    assert (outcome.code, outcome.out) == (1, "")
    assert "the load 2 is over the capacity 1" in outcome.err


def test_a_box_or_a_place_is_fetched(hgap, monkeypatch):
    asked = []
    for name in ("fetch_box", "fetch_place"):
        monkeypatch.setattr(maps, name, lambda *where, options: asked.append(where) or read(TIP[0]))
    for source in ("--box -0.2,51.5,-0.1,51.6", "--place Millbrook"):
        assert hgap("solve", source, TIP[1], QUICK).json["cost"] == 44
    assert asked == [(-0.2, 51.5, -0.1, 51.6), ("Millbrook",)]


@pytest.mark.parametrize(
    ("flags", "cause"),
    [
        ("", "No depot is set"),
        ("--depots Q", "Depot Q is not a junction"),
        ("--depots @50,10", "no longitudes and latitudes"),
        ("--depots A --capacity -1", "capacity is -1"),
        ("--depots A --capacity 1,5", "'1,5' is not a number"),
        ("--depots A --time-limit nan", "time limit"),
        ("--depots A --pm 2", "from 0 to 1"),
        ("--depots A --vehicles 1,1", "one count for each depot"),
        ("--depots A --drive-speed 30", "known length"),
        ("--depots A --column cost=Metres", 'no column "Metres"'),
        ("--depots A --column colour=cost", "no column role"),
        ("--depots A --cap 3", "unrecognized arguments: --cap"),
        ("--depots A --start missing.csv", "missing.csv cannot be read"),
        ("--depots A --out plan.pdf", "cannot be written as .pdf"),
        ("--depots A --out plan.gpx", "GPX"),
        ("--depots A --out nowhere/plan.csv", "cannot be written"),
        ("--depots A --out streets.csv", "would overwrite the network"),
    ],
)
def test_a_refusal_comes_before_the_search(hgap, monkeypatch, flags, cause):
    monkeypatch.setattr("hgap.solver.solve", lambda *_, **__: pytest.fail("It searched."))
    Path("streets.csv").write_bytes(TIP[0].read_bytes())
    assert cause in hgap("solve streets.csv", flags).refusal


def test_a_name_cannot_steer_the_terminal(hgap):
    Path("s.csv").write_text('from,to,cost,name\nA,B,9,"Elm\x1b[2J\nRoad"\n')
    assert "Elm [2J Road" in hgap("solve s.csv --depots A --capacity 1").refusal


def test_compilation_is_announced_once(capsys):
    import numba

    from hgap.cli.terminal import announcing_compilation

    kernel = numba.njit(lambda x: x + 1)
    for said in (1, 0):
        with announcing_compilation():
            assert kernel(1) == 2
        assert capsys.readouterr().err.count("Compiling") == said


@pytest.mark.slow
@pytest.mark.parametrize("ending", [signal.SIGINT, signal.SIGTERM])
def test_ctrl_c_or_sigterm_writes_the_best_plan_so_far(ending, hgap, tmp_path):
    town, plan = ROOT / "sample_instances" / "gridley.json", tmp_path / "plan.csv"
    command = [sys.executable, "-m", "hgap", "solve", town, "--out", plan, "--json"]
    command += ["--time-limit", "600", "--threads", "1"]
    pipe = subprocess.PIPE
    with subprocess.Popen(command, cwd=ROOT, stdout=pipe, stderr=pipe) as process:
        try:
            while process.stderr.read(1) not in (b"%", b""):
                pass
            process.send_signal(ending)
            result = json.loads(process.communicate(timeout=120)[0])
        finally:
            process.kill()
    assert (process.returncode, "interrupted" in result["notes"][-1]) == (0, True)
    assert float(hgap("check", town, plan).out) == result["cost"]


@pytest.mark.slow
def test_a_killed_run_leaves_whole_plans(hgap, tmp_path):
    town = ROOT / "sample_instances" / "gridley.json"
    outs = tmp_path / "plan.csv", tmp_path / "plan.json"
    eager = "import hgap.model.checkpoints as c, hgap.cli; c.FIRST_SECONDS = 0; hgap.cli.main()"
    command = [sys.executable, "-c", eager, "solve", town, "--time-limit=600", "--threads=1"]
    with subprocess.Popen([*command, *(f"--out={out}" for out in outs)], cwd=ROOT) as process:
        while not outs[1].exists():
            assert process.poll() is None
            time.sleep(0.02)
        process.kill()
    assert 0 < float(hgap("check", town, outs[0]).out) <= read_project(outs[1]).plan.cost


@pytest.mark.slow
def test_no_call_that_windows_lacks_is_needed(tmp_path):
    script = f"""
import os, signal, hgap.cli, hgap.solver, hgap.ui.bound_worker as worker
for name in "getuid sched_getaffinity setpriority nice fork killpg".split():
    delattr(os, name)
for name in "pthread_sigmask SIGPIPE SIGKILL SIGHUP SIGALRM".split():
    delattr(signal, name)
worker._give_way()
for command in "solve", "bench":
    flags = [{str(CASES / "ring.csv")!r}, "--depots=A", "--ni=5", f"--out={{command}}.csv"]
    assert hgap.cli.main([command, *flags]) == 0
"""
    environment = os.environ | {"PYTHONPATH": str(ROOT)}
    subprocess.run([sys.executable, "-c", script], cwd=tmp_path, env=environment, check=True)
