"""A real scheduler and workers on loopback."""

import json
import sys
import time
from threading import Event

import pytest
from distributed import Client

from benchmarks.local_cluster import free_port, local_cluster
from hgap.cli import main
from hgap.experiments import cluster as cluster_module
from hgap.experiments import cluster_solve, solve_on_cluster
from hgap.io import read
from hgap.model import Fleet, InputError, NoPlanError, Params, Settings, check
from hgap.solver import solve, warm_up
from tests.experiments.batches import QUICK, rows, running_bench, write_town
from tests.support import CASES, ROOT

SLOW = ["--depots=0", "--capacity=12", "--time-limit=0.3", "--seeds=8"]


@pytest.fixture(scope="module")
def cluster():
    warm_up()
    with local_cluster(2) as running:
        yield running


@pytest.fixture
def town(tmp_path):
    return write_town(tmp_path / "town.csv")


def local_costs(town, seeds):
    instance, params = (
        read(town, depots=["0"], capacity=12),
        Params(method="hgap", ps=4, ni=3, nr=0),
    )
    return {seed: solve(instance, params, seed=seed, threads=1).plan.cost for seed in seeds}


@pytest.mark.slow
def test_costs_equal_the_local_ones(cluster, town, tmp_path):
    out = tmp_path / "runs.csv"
    flags = [*QUICK, "--seeds=6", f"--out={out}", f"--scheduler={cluster.address}"]
    assert main(["bench", str(town), *flags]) == 0
    costs = {int(row["seed"]): float(row["cost"]) for row in rows(out)}
    assert costs == local_costs(town, range(1, 7))
    assert len(set(costs.values())) > 1


def test_solve_keeps_the_best_seed(cluster, town, capsys):
    costs = local_costs(town, range(1, 20))
    first = next(seed for seed in costs if costs[seed + 1] < costs[seed])
    flags = [*QUICK, f"--seed={first}", "--json", f"--scheduler={cluster.address}"]
    assert main(["solve", str(town), *flags]) == 0
    summary = json.loads(capsys.readouterr().out)
    assert (summary["seed"], summary["cost"]) == (first + 1, costs[first + 1])


def test_a_comparison_equals_the_local_one(cluster, town, tmp_path, capsys):
    (sites := tmp_path / "sites.csv").write_text("site\n7\n9\n")
    flags = [*QUICK, "--json", "--seeds=2", "--scenario=None: --vehicles 0"]
    flags += [f"--scenario=Best: --candidates '{sites}'", "--fleet-sizes=1"]
    found = []
    for where in ([], [f"--scheduler={cluster.address}"]):
        assert main(["compare", str(town), *flags, *where]) == 0
        found.append(json.loads(capsys.readouterr().out))
    assert "The fleet sizes were planned on this machine" in found[1]["notes"].pop()
    assert found[0] == found[1]
    assert ["error" in case for case in found[1]["cases"]] == [False, True, False]


def test_stop_reaches_the_workers(cluster, town):
    stop, instance = Event(), read(town, depots=["0"], capacity=12)
    stop.set()
    result = solve_on_cluster(instance, Settings(time_limit=3600), cluster.address, stop=stop)
    assert result.plan.instance is instance


def test_a_projects_locked_route_reaches_the_workers(cluster, capsys):
    project = ROOT / "tests" / "fixtures" / "format-2-planner.json"
    flags = ["--style=cheapest", "--ni=1", "--json", f"--scheduler={cluster.address}"]
    assert main(["solve", str(project), *flags, "--vehicles=1"]) == 2
    assert "locked routes leave too few" in capsys.readouterr().err


def test_a_refusal_comes_back_as_it_is(cluster):
    instance = read(CASES / "shift.csv", depots=["A"], fleet=Fleet(shift=11))
    with pytest.raises(NoPlanError, match="B-C"):
        solve_on_cluster(instance, Settings(), cluster.address)


@pytest.mark.slow
def test_losing_a_worker_loses_no_row_and_losing_the_scheduler_is_said(town, tmp_path):
    with local_cluster(2) as cluster:
        out, flags = tmp_path / "runs.csv", [*SLOW, f"--scheduler={cluster.address}"]
        with running_bench(out, town, *flags) as bench:
            cluster.workers[0].kill()
            assert bench.wait(120) == 0
        assert sorted(row["seed"] for row in rows(out) if row["cost"]) == list("12345678")
        assert len(rows(out)) == 8

        with running_bench(tmp_path / "more.csv", town, *flags, "--seeds=999") as bench:
            cluster.scheduler.kill()
            message = bench.communicate(timeout=120)[1]
        assert bench.returncode == 2
        assert "was lost" in message
        assert "Traceback" not in message
        assert not any(row["error"] for row in rows(tmp_path / "more.csv"))


@pytest.mark.parametrize("address", ["tcp://127.0.0.1:{port}", "smoke://127.0.0.1:{port}"])
def test_an_absent_scheduler(address, town, tmp_path, capsys, monkeypatch):
    monkeypatch.setattr(cluster_module, "CONNECT_SECONDS", 0.3)
    address = address.format(port=free_port())
    assert main(["bench", str(town), f"--out={tmp_path / 'r.csv'}", f"--scheduler={address}"]) == 2
    assert f"No Dask scheduler answers at {address}" in capsys.readouterr().err


@pytest.mark.slow
def test_a_scheduler_without_workers(town, capsys, monkeypatch):
    monkeypatch.setattr(cluster_module, "WORKER_SECONDS", 0.1)
    with local_cluster(0) as cluster:
        assert main(["solve", str(town), *QUICK, f"--scheduler={cluster.address}"]) == 2
    assert "has no workers" in capsys.readouterr().err


def test_without_the_extra(town, capsys, monkeypatch):
    monkeypatch.setitem(sys.modules, "distributed", None)
    assert main(["solve", str(town), *QUICK, f"--scheduler=127.0.0.1:{free_port()}"]) == 2
    assert "cluster extra" in capsys.readouterr().err


@pytest.mark.slow
def test_solve_outlives_its_workers_or_says_why_not(town, monkeypatch):
    instance, stop, plans = read(town, depots=["0"], capacity=12), Event(), []
    endless = Settings(params=Params(ni=10**7), time_limit=3600)
    with local_cluster(2) as cluster, Client(cluster.address, set_as_default=False) as client:
        client.run(exec, "import hgap.model.checkpoints as c; c.FIRST_SECONDS = 0")

        def kill_one(plan):
            plans.append(plan)
            cluster.workers[0].kill()
            cluster.workers[0].wait()
            stop.set()

        result = solve_on_cluster(instance, endless, cluster.address, stop=stop, on_plan=kill_one)
        assert "best of 1 run" in result.notes[-1]
        assert "cut 1 other run short" in result.notes[-1]
        assert result.plan.cost <= check(plans[0])

        def replace_the_last(_):
            if not stop.is_set():
                cluster.workers.pop().kill()
                del cluster.workers[:]
                cluster.add_workers(1)
                stop.set()

        stop.clear()
        monkeypatch.setattr(stop, "wait", time.sleep)
        again = solve_on_cluster(
            instance, endless, cluster.address, stop=stop, on_plan=replace_the_last
        )
        assert "cut 1 other run short" in again.notes[-1]

        monkeypatch.setattr(cluster_solve, "RESTART_SECONDS", 0)
        fatal = "lambda *_, **__: __import__('os')._exit(1)"
        client.run(exec, f"import hgap.experiments.cluster_solve as r; r.solve_with = {fatal}")
        with pytest.raises(InputError, match="was lost before its run ended"):
            solve_on_cluster(instance, endless, cluster.address)
