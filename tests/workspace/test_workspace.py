from dataclasses import replace

from hgap.model import Instance, Move, Params, Plan, Project, Result, Settings, Street, drive
from hgap.workspace import workspace as module
from hgap.workspace.jobs import JobQueue
from hgap.workspace.workspace import Workspace, Workspaces

LANE = Instance((Street("A", "B", 2, 1),), ("A",), name="Lane")
ROAD = Instance((Street("A", "B", 3, 1),), ("A",), name="Road")


def result_for(instance):
    route = drive(instance, "A", [Move("serve", 0), Move("deadhead", 0, False)])
    return Result(Plan(instance, (route,)), (), 1, Params(), 1, ())


def solved(workspace, instance):
    run = workspace.record(result_for(instance), Settings(seed=9))
    workspace.offer(run.plan)
    return run


def test_a_plan_shows_only_with_its_own_instance_and_comes_back_on_undo():
    workspace = Workspace(Project(LANE), JobQueue(1))
    run = solved(workspace, LANE)
    workspace.edit(replace(LANE, capacity=5))
    assert (workspace.plan, workspace.run, workspace.project.plan) == (None, None, None)
    workspace.undo()
    assert workspace.run is run


def test_a_late_plan_for_another_network_does_not_push_out_the_one_on_show():
    workspace = Workspace(Project(ROAD), JobQueue(1))
    solved(workspace, ROAD)
    late = solved(workspace, LANE)
    assert workspace.plan.cost == 6
    view = workspace.view
    workspace.reopen(late)
    assert (workspace.instance, workspace.plan.cost, workspace.settings.seed) == (LANE, 4, 9)
    assert workspace.view != view


def test_old_runs_are_forgotten_by_count_and_by_size(monkeypatch):
    workspace = Workspace(Project(LANE), JobQueue(1))
    for _ in range(200):
        solved(workspace, LANE)
    assert [run.number for run in workspace.runs] == list(range(151, 201))
    monkeypatch.setattr(module, "MOST_STEPS", 6)
    solved(workspace, LANE)
    assert [run.number for run in workspace.runs] == [199, 200, 201]


def test_the_stalest_workspaces_are_forgotten_unless_a_browser_has_them_open(monkeypatch):
    monkeypatch.setattr(module, "MOST_WORKSPACES", 3)
    workspaces = Workspaces(JobQueue(1))
    made = [workspaces.create(Project(LANE)) for _ in range(3)]
    made[0].browsers["tab"] = lambda: True
    made.append(workspaces.create(Project(LANE)))
    assert [workspaces.find(each.id) for each in made] == [made[0], None, made[2], made[3]]
    assert min(len(each.id) for each in made) >= 22
