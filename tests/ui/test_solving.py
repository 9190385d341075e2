import subprocess
import sys
from dataclasses import replace

import pytest

from hgap.editing import marking
from hgap.io import read
from hgap.model import Fleet, Instance, Project, Settings, Street
from hgap.ui.page_state import state_of
from hgap.ui.plan.bounding import lower_bound, proves_optimal
from hgap.ui.plan.headline import gap_text
from hgap.ui.plan.remedies import repair_with
from hgap.ui.plan.scene import scene_of
from hgap.ui.plan.solving import start_repair, start_search, stop_search
from hgap.workspace.jobs import JobQueue
from hgap.workspace.runs import adopt
from hgap.workspace.workspace import Workspace
from tests.support import CASES, ROOT
from tests.workspace.test_jobs import until

AN_HOUR = Settings(time_limit=3600, threads=1)


def searching(instance):
    workspace = Workspace(Project(instance, AN_HOUR), JobQueue(1))
    start_search(workspace)
    return workspace, workspace.jobs["search"]


@pytest.mark.slow
def test_a_proof_of_optimality_ends_the_run():
    workspace, job = searching(read(CASES / "ring.csv", depots="A", capacity=1))
    until(lambda: not job.active)
    assert workspace.plan.cost == lower_bound(workspace, workspace.instance) == 9
    assert not workspace.run.is_cut_short


@pytest.mark.slow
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


@pytest.mark.slow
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
    assert workspace.run.is_cut_short


SPOKES = Instance(tuple(Street("A", end, 2, 1) for end in "BC"), ("A",), capacity=1)


def finished(workspace, start, *arguments):
    start(workspace, *arguments)
    until(lambda: not any(job.active for job in list(workspace.jobs.values())))


def with_a_named_route():
    workspace = Workspace(Project(SPOKES, Settings(time_limit=0.1, threads=1)), JobQueue(1))
    finished(workspace, start_search)
    workspace.revise(marking.with_lock(marking.named(workspace.plan, 0, "East"), 0, True))
    return workspace


def test_runs_are_numbered_in_the_order_that_they_came_about():
    workspace = with_a_named_route()
    finished(workspace, start_repair)
    labels = [(run.number, run.label) for run in workspace.runs]
    assert labels == [(1, ""), (2, "Changed by hand"), (3, "Repaired")]


@pytest.mark.slow
def test_a_fleet_that_will_do_is_taken_with_its_own_plan_or_with_the_planners():
    workspace = with_a_named_route()
    workspace.edit(replace(SPOKES, fleet=Fleet(vehicles=(1,))))
    finished(workspace, start_search)
    (remedy,) = workspace.jobs["advice"].result
    adopt(workspace, remedy.plan, "Advised")
    assert (workspace.instance.fleet.vehicles, workspace.run.label) == ((2,), "Advised")
    assert workspace.runs[1].plan.routes[0].name == "East"
    workspace.undo()
    finished(workspace, repair_with, remedy)
    assert (workspace.instance.fleet.vehicles, workspace.plan.cost) == ((2,), 8)
    assert [route.name for route in workspace.plan.routes if route.locked] == ["East"]


@pytest.mark.slow
def test_a_plan_that_the_advice_finds_takes_the_place_of_the_refusal():
    """With no time, the nearest streets go together. Only 3 + 3 and 2 + 2 + 2 fit."""
    streets = [Street("O", str(n), n, demand) for n, demand in enumerate((3, 2, 3, 2, 2), 1)]
    instance = Instance(streets, ["O"], 6, fleet=Fleet(vehicles=(2,)))
    workspace = Workspace(Project(instance, Settings(time_limit=0, threads=1)), JobQueue(1))
    finished(workspace, start_search)
    assert "found no plan" in workspace.jobs["search"].error
    assert (workspace.plan.cost, state_of(workspace).search) == (30, None)


def test_solve_without_depots_leaves_the_tool_that_places_them_in_hand():
    workspace = Workspace(Project(replace(SPOKES, depots=())), JobQueue(1))
    state_of(workspace).tool = "Set depots"
    finished(workspace, start_search)
    assert (workspace.jobs["search"].state, state_of(workspace).tool) == ("failed", "Set depots")
