from dataclasses import replace
from threading import Event

import pytest

from hgap.editing.changes import change_streets
from hgap.model import Fleet, InputError, Project, Street
from hgap.workspace import filing
from hgap.workspace.runs import as_shown, record, reopen
from hgap.workspace.workspace import Workspace
from tests.workspace.examples import (
    LANE,
    QUEUE,
    ROAD,
    opened,
    restarted,
    result_for,
    solved,
    stored_by_the_release,
)


def test_a_plan_goes_with_an_edit_that_spoils_it_and_comes_back_on_undo():
    workspace = Workspace(Project(LANE), QUEUE)
    run = solved(workspace)
    workspace.edit(replace(LANE, fleet=Fleet(shift=3)))
    assert (workspace.plan, workspace.run, workspace.project.plan) == (None, None, None)
    assert workspace.last_plan is run.plan
    workspace.undo()
    assert workspace.run is run


@pytest.mark.parametrize(
    ("edited", "cost"),
    [
        (change_streets(LANE, [0], name="Elm Street"), 4),
        (change_streets(LANE, [0], cost=5), 10),
        (replace(LANE, capacity=1), 4),
        (replace(LANE, streets=(Street("B", "C", 1, required=False), *LANE.streets)), 4),
    ],
)
def test_an_edit_that_leaves_the_plan_valid_keeps_it(tmp_path, edited, cost):
    workspace = opened(tmp_path)
    solved(workspace)
    workspace.edit(edited)
    for project in (workspace.project, restarted(workspace).project):
        assert (project.plan.instance, project.plan.cost) == (edited, cost)


def test_an_edit_that_changes_nothing_is_no_step():
    workspace = Workspace(Project(LANE), QUEUE)
    workspace.edit(replace(LANE))
    assert not workspace.history.past


def test_a_late_plan_goes_to_its_own_network(tmp_path):
    workspace = opened(tmp_path, LANE)
    lane = workspace.network
    workspace.open(Project(ROAD))
    solved(workspace)
    late = solved(workspace, lane)
    assert workspace.plan.cost == 6
    view = workspace.view
    reopen(workspace, late)
    assert (workspace.instance, workspace.plan.cost, workspace.settings.seed) == (LANE, 4, 9)
    assert (workspace.network, len(workspace.shelf)) == (lane, 1)
    assert workspace.view != view


def test_a_solved_sample_comes_back_with_its_plan(tmp_path):
    workspace = opened(tmp_path)
    workspace.open(Project(ROAD), is_sample=True)
    solved(workspace)
    workspace.open(Project(LANE), is_sample=True)
    again = restarted(workspace)
    again.open(Project(ROAD), is_sample=True)
    assert (again.run.plan.cost, len(again.contents.networks)) == (6, 2)
    filing.delete_network(again, again.shelf[0], Project(ROAD))
    filing.delete_network(again, again.network, Project(ROAD))
    assert (again.instance, again.plan, again.runs) == (ROAD, None, [])


@pytest.mark.parametrize("is_deleted", [False, True])
def test_a_search_on_a_sample_that_was_left_ends_there_unless_it_is_deleted(is_deleted):
    workspace, may_end = Workspace(Project(LANE), QUEUE), Event()
    lane = workspace.network
    job = workspace.submit("search", lambda _: may_end.wait() and solved(workspace, lane))
    workspace.open(Project(ROAD))
    filing.delete_network(workspace, lane if is_deleted else workspace.network, Project(ROAD))
    may_end.set()
    assert job.wait(60)
    workspace.open(Project(LANE), is_sample=True)
    assert job.stop.is_set() == is_deleted == (workspace.plan is None) == (workspace.runs == [])


def test_a_copy_and_its_original_each_have_a_plan_of_their_own(tmp_path):
    workspace = stored_by_the_release(tmp_path)
    loop, copy = (next(n for n in workspace.shelf if n.name == t) for t in ("Loop", "Loop (copy)"))
    filing.copy_network(workspace, loop)
    filing.delete_runs(workspace, [run for run in workspace.runs if run.network == loop.id])
    loops = [n for n in restarted(workspace).shelf if n.name.startswith("Loop")]
    assert [bool(n.history.present.plan) for n in loops] == [n.id != loop.id for n in loops]
    workspace.turn_to(copy)
    assert (len(loops), workspace.run.network, workspace.violations) == (3, copy.id, [])
    assert workspace.plan.routes[0].u_turns == 1


def test_a_run_that_was_killed_is_known_as_cut_short_once_it_is_opened(tmp_path):
    workspace = stored_by_the_release(tmp_path)
    reopen(workspace, workspace.runs[0])
    again = restarted(workspace)
    assert [run.is_cut_short for run in again.runs] == [True, False, False, False]
    assert again.run.is_finished


def test_a_run_on_a_sample_that_was_closed_opens_it_again():
    workspace = Workspace(Project(LANE), QUEUE)
    run = solved(workspace)
    workspace.open(Project(ROAD), is_sample=True)
    del workspace.contents.networks[0]
    reopen(workspace, run)
    assert (workspace.instance, workspace.run, workspace.shelf) == (LANE, run, [])


def test_a_projects_plan_is_a_run_and_its_vehicles_stay(tmp_path):
    counted = replace(LANE, fleet=Fleet(vehicles=(3,)))
    workspace = opened(tmp_path)
    workspace.open(Project(counted, plan=result_for(counted).plan))
    (run,) = restarted(workspace).runs
    assert (run.label, run.figures.cost, workspace.run.number) == ("From the project", 4, 1)
    reopen(workspace, workspace.run)
    assert workspace.instance.fleet.vehicles == (3,)


def test_no_run_and_no_network_is_ever_dropped(tmp_path):
    workspace = opened(tmp_path)
    with workspace.changing():
        for number in range(60):
            workspace.open(Project(replace(LANE, name=f"{number}")))
            solved(workspace)
    again = restarted(workspace)
    assert (len(again.shelf), [run.plan.cost for run in again.runs]) == (60, [4] * 60)


def test_a_searchs_later_results_take_the_place_of_its_first(tmp_path):
    workspace = opened(tmp_path)
    settings = workspace.settings
    first = record(workspace, result_for(ROAD), settings, is_finished=False)
    assert [(run.plan.cost, run.is_finished) for run in restarted(workspace).runs] == [(6, False)]
    record(workspace, result_for(LANE), settings, earlier=first)
    assert [(run.plan.cost, run.is_finished) for run in restarted(workspace).runs] == [(4, True)]


def test_a_new_name_outlasts_undo(tmp_path):
    workspace = opened(tmp_path)
    workspace.edit(replace(LANE, capacity=2))
    solved(workspace)
    filing.rename_network(workspace, workspace.network, "  North   side ")
    assert workspace.plan.instance.name == workspace.runs[0].figures.network == "North side"
    workspace.undo()
    assert restarted(workspace).instance.name == "North side"
    with pytest.raises(InputError, match="needs a name"):
        filing.rename_network(workspace, workspace.network, " ")


def test_a_copy_is_whole_once_its_original_is_deleted(tmp_path):
    workspace = opened(tmp_path)
    solved(workspace)
    filing.copy_network(workspace, workspace.network)
    filing.delete_network(workspace, workspace.network, Project(ROAD))
    again = restarted(workspace)
    assert (again.instance.name, again.plan.cost) == ("Lane (copy)", 4)
    assert (again.runs, again.shelf) == ([again.run], [])
    filing.delete_network(again, again.network, Project(ROAD))
    assert (again.instance.name, again.shelf) == ("Road", [])


def test_a_deleted_plan_is_gone_from_every_step_and_its_number_is_not_given_again(tmp_path):
    workspace = opened(tmp_path)
    run = solved(workspace)
    filing.rename_run(workspace, run, "Winter")
    filing.copy_run(workspace, run)
    workspace.edit(replace(LANE, capacity=2))
    filing.delete_runs(workspace, [run])
    workspace.undo()
    assert workspace.plan is None
    assert [(run.name, run.plan.cost) for run in restarted(workspace).runs] == [
        ("Winter (copy)", 4)
    ]
    filing.delete_runs(workspace, workspace.runs)
    assert solved(workspace).number == 3


def test_an_earlier_run_is_shown_with_the_names_and_the_unit_chosen_since():
    workspace = Workspace(Project(LANE), QUEUE)
    run = solved(workspace)
    workspace.edit(replace(LANE, place_names={"A": "North Yard"}))
    workspace.show_miles(True)
    shown = as_shown(workspace, run).instance
    assert (shown.place("A"), shown.shown_in_miles) == ("North Yard", True)
    workspace.open(Project(replace(ROAD, place_names={"A": "Elsewhere"})))
    assert as_shown(workspace, run).instance.place("A") == "A"
