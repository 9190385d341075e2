"""What counts as a run that is already done."""

import os
import shutil
from concurrent.futures import Future
from contextlib import closing

import pytest

from hgap.experiments.batch import Batch
from hgap.experiments.ledger import Ledger
from hgap.experiments.trials import attempt, grid
from hgap.experiments.workers import Processes, outcomes
from hgap.io import read
from hgap.model import Fleet, InputError, Params, Settings, VehicleType
from tests.experiments.batches import rows
from tests.support import CASES, ROOT

SETTINGS = Settings(params=Params(ps=2, ni=1, nr=0), threads=1)


class ThisThread:
    def slots(self):
        return 1

    def start(self, instance, settings):
        future = Future()
        future.set_result(attempt(instance, settings))
        return future

    def finish(self, future):
        return future.result()


def batch(paths, out, settings=SETTINGS, seeds=2, **options):
    def reader(path):
        return read(path, **{"depots": ["A"], "capacity": 1} | options)

    return Batch(paths, reader, grid(settings, {}, seeds), Ledger(out))


def run(*arguments, **options):
    return len(list(batch(*arguments, **options).run(ThisThread())))


@pytest.fixture
def ring(tmp_path):
    return shutil.copy(CASES / "ring.csv", tmp_path / "=rüng, 1.csv")


def test_a_file_cut_at_any_byte_loses_only_its_torn_row(ring, tmp_path):
    out = tmp_path / "runs.csv"
    run([ring], out)
    data, ids = out.read_bytes(), [row["run"] for row in rows(out)]
    for size in range(len(data) + 1):
        out.write_bytes(data[:size])
        ledger = Ledger(out)
        whole = [run for run in ids if run.encode() in data[:size]]
        assert list(ledger.errors) == whole
        ledger.add({"instance": "next", "error": "", "run": "r" * 16})
        assert [row["run"] for row in rows(out)] == [*whole, "r" * 16]


def test_only_what_is_missing_is_run(ring, tmp_path, monkeypatch):
    out = tmp_path / "runs.csv"
    assert run([ring, ring], out) == 2
    monkeypatch.chdir(tmp_path)
    assert run([ring.relative_to(tmp_path)], out, capacity=1.0) == 0
    assert run([ring], out, seeds=3) == 1
    assert {(row["instance"], row["cost"]) for row in rows(out)} == {("'=rüng, 1", "9")}


@pytest.mark.parametrize(
    "change",
    [
        {"capacity": 2},
        {"depots": ["B"]},
        {"fleet": Fleet(u_turn_cost=1)},
        {"settings": Settings(params=Params(ps=3, ni=1, nr=0), threads=1)},
        {"settings": Settings(params=SETTINGS.params, threads=1, time_limit=0.01)},
    ],
)
def test_changed_settings_make_new_runs(ring, tmp_path, change):
    run([ring], tmp_path / "runs.csv")
    assert len(batch([ring], tmp_path / "runs.csv", **change).pending) == 2


def test_a_changed_file_makes_new_runs(ring, tmp_path):
    run([ring], tmp_path / "runs.csv")
    shutil.copy(CASES / "parallel.csv", ring)
    assert run([ring], tmp_path / "runs.csv") == 2


@pytest.mark.parametrize(
    ("column", "before", "after", "fleet", "again"),
    [
        ("latest", "50", "60", {}, 2),
        ("priority", "1", "2", {"objective": "priority", "vehicles": (1,)}, 2),
        ("priority", "1", "2", {}, 0),
        ("speed", "10", "20", {"drive_speed": 30}, 2),
        ("maxspeed", "10", "20", {"drive_speed": 30, "speed_limits": True}, 2),
        ("speed", "10", "20", {"drive_speed": 30, "minimise": "distance"}, 2),
        ("service_time", "10 s", "20 s", {"drive_speed": 30}, 2),
        ("passes", "3", "4", {}, 2),
        ("priority", "1\nB,C,1,2", "2\nB,C,1,1", {"cycle": "1=50"}, 2),
        ("days", "Mon", "Tue", {"week": "Mon-Fri"}, 2),
        ("only", "van", "van|bus", {"types": [VehicleType(n, "A") for n in ("van", "bus")]}, 2),
    ],
)
def test_a_changed_rule_of_a_street_makes_new_runs_if_it_is_in_force(
    tmp_path, column, before, after, fleet, again
):
    lane, out = tmp_path / "lane.csv", tmp_path / "runs.csv"
    lane.write_text(f"from,to,length (km),{column}\nA,B,1,{before}\n")
    for row, *_ in batch([lane], out, fleet=fleet).pending:
        Ledger(out).add(row | {"error": ""})
    assert batch([lane], out, fleet=fleet).pending == []
    lane.write_text(f"from,to,length (km),{column}\nA,B,1,{after}\n")
    assert len(batch([lane], out, fleet=fleet).pending) == again


def test_a_changed_speed_or_rate_of_a_type_makes_new_runs(tmp_path):
    lane, out = tmp_path / "lane.csv", tmp_path / "runs.csv"
    lane.write_text("from,to,length (km)\nA,B,1\n")
    changes = {}, {"drive_speed": 20}, {"cost_per_km": 0}, {"cost_per_km": 2}
    fleets = ({"types": [VehicleType("van", "A", **change)]} for change in changes)
    assert len({batch([lane], out, fleet=fleet).ids[0] for fleet in fleets}) == 4


def test_two_files_of_one_name_stay_apart(tmp_path):
    paths = [tmp_path / folder / "town.csv" for folder in "ab"]
    for path, case in zip(paths, ("ring.csv", "parallel.csv"), strict=True):
        path.parent.mkdir()
        shutil.copy(CASES / case, path)
    run(paths, tmp_path / "runs.csv", seeds=1)
    written = [(row["instance"], row["cost"]) for row in rows(tmp_path / "runs.csv")]
    assert written == [(str(paths[0]), "9"), (str(paths[1]), "13")]


def test_a_failing_file_is_one_row_and_runs_once_mended(tmp_path):
    path, out = tmp_path / "late.csv", tmp_path / "runs.csv"
    assert run([path], out) == run([path], out) == 0
    assert len(rows(out)) == 1
    shutil.copy(CASES / "ring.csv", path)
    assert run([path], out) == 2


def test_a_run_that_is_refused_is_a_row(ring, tmp_path):
    run(
        [ring], tmp_path / "runs.csv", Settings(params=Params(method="hgap")), fleet=Fleet(shift=99)
    )
    assert ["hgap+" in row["error"] for row in rows(tmp_path / "runs.csv")] == [True, True]


def test_another_file_is_never_appended_to(ring, tmp_path):
    with pytest.raises(InputError, match="left as it is"):
        Ledger(ring)
    assert ring.read_bytes() == (CASES / "ring.csv").read_bytes()
    with pytest.raises(InputError, match="cannot be written"):
        Ledger(tmp_path / "no" / "runs.csv")


class Fatal:
    """Ends the process that unpickles it."""

    def __reduce__(self):
        return os._exit, (1,)


@pytest.mark.slow
def test_a_process_that_dies_costs_only_its_own_run(ring):
    trials = [(1, Fatal(), SETTINGS), (2, read(ring, depots=["A"]), SETTINGS)]
    with closing(Processes(1)) as workers:
        ended = dict(outcomes(workers, trials))
    assert "killed" in ended[1].error
    assert ended[2].cost == 9


def test_a_stored_table_of_runs_resumes(tmp_path):
    """The fixture must never be edited: a change in how runs are identified would repeat them."""
    shutil.copy(ROOT / "tests" / "fixtures" / "runs-1.csv", tmp_path)
    (tmp_path / "lane.csv").write_text("from,to,cost,demand\nA,B,2.5,1\n")
    resumed = batch([tmp_path / "lane.csv"], tmp_path / "runs-1.csv", seeds=3)
    assert [settings.seed for *_, settings in resumed.pending] == [3]
