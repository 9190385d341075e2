import signal

import psutil
import pytest

from hgap.cli import main
from hgap.io import read
from hgap.model import Params
from hgap.solver import solve
from tests.experiments.batches import QUICK, rows, running_bench, write_town
from tests.support import CASES

SLOW = ["--depots=0", "--capacity=12", "--time-limit=0.3", "--seeds=4", "--jobs=1"]


@pytest.mark.slow
def test_files_by_seeds_by_grid_with_a_failing_file(tmp_path, capsys):
    town, out = write_town(tmp_path / "town.csv"), tmp_path / "runs.csv"
    files = [str(tmp_path / "missing.csv"), str(town)]
    assert main(["bench", *files, *QUICK, "--ps=6,4", "--seeds=2", "--seed=5", f"--out={out}"]) == 0
    assert "in 5 rows. 1 of them failed" in capsys.readouterr().out
    failed, *done = rows(out)
    assert (failed["instance"], failed["cost"]) == ("missing", "")
    assert "missing.csv" in failed["error"]
    instance = read(town, depots=["0"], capacity=12)
    assert {(row["ps"], row["seed"]): float(row["cost"]) for row in done} == {
        (str(ps), str(seed)): solve(
            instance, Params(method="hgap", ps=ps, ni=3, nr=0), seed=seed, threads=1
        ).plan.cost
        for ps in (4, 6)
        for seed in (5, 6)
    }


@pytest.mark.slow
@pytest.mark.parametrize("how", [signal.SIGKILL, signal.SIGINT])
def test_a_killed_batch_leaves_no_process_and_resumes(tmp_path, how):
    town, out = write_town(tmp_path / "town.csv"), tmp_path / "runs.csv"
    with running_bench(out, town, *SLOW) as process:
        children = psutil.Process(process.pid).children()
        process.send_signal(how)
        # Its children share this pipe, so it closes only when all of them have gone.
        assert "Traceback" not in process.communicate(timeout=60)[1]
    assert children
    before = rows(out)
    assert main(["bench", str(town), *SLOW[:-1], f"--out={out}"]) == 0
    assert rows(out)[: len(before)] == before
    assert sorted(row["seed"] for row in rows(out)) == list("1234")


@pytest.mark.parametrize(
    ("flag", "message"),
    [
        ("--ps=10,1", "population size"),
        ("--pm=0.1,lots", "'lots' is not a number"),
        ("--method=fast", "hgap or hgap+"),
        ("--seeds=0", "number of seeds"),
        ("--jobs=0", "number of jobs"),
    ],
)
def test_bad_flags_are_refused_before_anything_is_written(tmp_path, capsys, flag, message):
    assert main(["bench", str(CASES / "ring.csv"), flag, f"--out={tmp_path / 'runs.csv'}"]) == 2
    assert message in capsys.readouterr().err
    assert not list(tmp_path.iterdir())


def test_a_batch_without_any_plan_is_refused(tmp_path, capsys):
    assert main(["bench", str(CASES / "ring.csv"), f"--out={tmp_path / 'runs.csv'}"]) == 2
    assert "No depot is set" in capsys.readouterr().err


@pytest.mark.slow
def test_a_second_batch_is_refused_while_the_first_runs(tmp_path, capsys):
    town, out = write_town(tmp_path / "town.csv"), tmp_path / "runs.csv"
    with running_bench(out, town, *SLOW, "--seeds=999"):
        (tmp_path / "link.csv").symlink_to(out)
        assert main(["bench", str(town), *QUICK, f"--out={tmp_path / 'link.csv'}"]) == 2
    assert "Another batch is writing" in capsys.readouterr().err
    assert {row["method"] for row in rows(out)} == {"hgap+"}
