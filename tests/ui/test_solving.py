import subprocess
import sys
from dataclasses import replace

import pytest

from hgap.io import read
from hgap.model import Fleet, Project, Settings
from hgap.ui.plan.bounding import lower_bound, proves_optimal
from hgap.ui.plan.headline import gap_text
from hgap.ui.plan.scene import scene_of
from hgap.ui.plan.solving import start_search, stop_search
from hgap.workspace.jobs import JobQueue
from hgap.workspace.workspace import Workspace
from tests.support import CASES, ROOT
from tests.workspace.test_jobs import until

AN_HOUR = Settings(time_limit=3600, threads=1)


def searching(instance):
    workspace = Workspace(Project(instance, AN_HOUR), JobQueue(1))
    start_search(workspace)
    return workspace, workspace.jobs["search"]


def test_a_proof_of_optimality_ends_the_run():
    workspace, job = searching(read(CASES / "ring.csv", depots="A", capacity=1))
    until(lambda: not job.active)
    assert workspace.plan.cost == lower_bound(workspace, workspace.instance) == 9


def test_a_bound_on_the_total_does_not_end_a_balancing_run_but_a_change_of_rules_does():
    fleet = Fleet(vehicles=(2,), objective="longest")
    instance = read(CASES / "balance.csv", depots="A", fleet=fleet)
    workspace, job = searching(instance)
    until(lambda: scene_of(workspace).plan and scene_of(workspace).bound)
    assert not proves_optimal(instance, 12, 12)
    assert job.active
    workspace.edit(replace(instance, capacity=99))
    scene = scene_of(workspace)
    assert (scene.plan, scene.bound, scene.history) == (None, None, ())
    until(lambda: not job.active)
    assert workspace.runs[0].plan.instance == instance
    assert (workspace.run, workspace.plan.instance.capacity) == (None, 99)


@pytest.mark.parametrize(
    ("cost", "bound", "text"),
    [
        (316, 316, "proved optimal"),
        (1021, 1000, "at most 2.1% above optimal"),
        (10_201, 10_000, "at most 2.1% above optimal"),
        (10**14 + 1, 10**14, "at most 0.1% above optimal"),
    ],
)
def test_the_gap_is_never_understated(cost, bound, text):
    assert gap_text(cost, bound) == text


def test_a_server_that_ends_does_not_wait_for_its_searches():
    program = (
        "from tests.ui.test_solving import *\n"
        "workspace, job = searching(read(CASES / 'balance.csv', depots='A', "
        "fleet=Fleet(vehicles=(2,), objective='longest')))\n"
        "until(lambda: job.progress)"
    )
    assert subprocess.run([sys.executable, "-c", program], cwd=ROOT, timeout=100).returncode == 0


def test_stop_returns_with_the_plan_on_show_and_no_job_left_to_poll(monkeypatch):
    monkeypatch.setattr("hgap.ui.plan.solving._STOPPING_SECONDS", 120)
    fleet = Fleet(vehicles=(2,), objective="longest")
    workspace, job = searching(read(CASES / "balance.csv", depots="A", fleet=fleet))
    until(lambda: job.progress)
    stop_search(workspace)
    assert {name: own.state for name, own in workspace.jobs.items()} == {
        "search": "done",
        "bound": "done",
    }
    assert workspace.run is job.result is not None
