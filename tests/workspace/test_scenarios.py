"""Scenarios and what they came to, through edits, restarts, project files and merges."""

from dataclasses import replace

import pytest

from hgap import io
from hgap.model import InputError, Instance, Params, Project, Settings, Street, VehicleType
from hgap.model.fleet.candidates import Candidate
from hgap.model.scenario import Scenario, Year
from hgap.workspace import comparisons, filing, scenarios
from hgap.workspace.compared import Terms
from tests.workspace.examples import opened, restarted, solved

BRIEF = Settings(params=Params(ps=4, ni=20, nr=0))
FAR = Instance((Street("A", "B", 10, required=False), Street("B", "C", 1)), ("A",), name="Far")
"""From A, the one street to serve costs 22. From B or C it costs 2."""
NEAR = Scenario("Near", add_depots=(Candidate("B", "Mill Yard"),))
RULES = Scenario(
    "Rules",
    capacities={"": 7.5},
    fleet={
        "types": [VehicleType("van", "A", 2, capacities={"glass": 3})],
        "breaks": ["1@4-5"],
        "deadline": {1: 30},
        "candidates": [Candidate("C", cost_per_day=2.5)],
        "shift": 40,
    },
)


def compared(workspace):
    comparisons.start_comparing(workspace, comparisons.as_asked(workspace, BRIEF))
    job = comparisons.comparing_job(workspace)
    assert job.wait(120)
    assert job.error is None
    return costs(workspace)


def costs(workspace):
    cases = comparisons.comparison_of(workspace).cases
    return {case.name: case.plan and case.plan.cost for case in cases}


@pytest.fixture
def workspace(tmp_path):
    workspace = opened(tmp_path, FAR)
    scenarios.add_scenario(workspace, NEAR)
    return workspace


def test_scenarios_outlive_undo_a_restart_a_copy_and_a_project_file(workspace, tmp_path):
    workspace.edit(replace(FAR, capacity=5))
    scenarios.add_scenario(workspace, RULES)
    scenarios.change(workspace, year=Year(26))
    workspace.undo()
    again = restarted(workspace)
    filing.copy_network(again, again.network)
    (tmp_path / "far.json").write_bytes(io.to_bytes(again.project, ".json"))
    again.open(io.read_project(tmp_path / "far.json"))
    kept = [(network.scenarios, network.year) for network in restarted(again).contents.networks]
    assert kept == [((NEAR, RULES), Year(26))] * 3


def test_names_are_told_apart(workspace):
    added = [scenarios.add_scenario(workspace, Scenario(name)).name for name in ("near", "Today")]
    assert added == ["near (2)", "Today (2)"]
    with pytest.raises(InputError, match="already a case"):
        scenarios.replace_scenario(workspace, "near (2)", Scenario("NEAR"))


def test_each_case_keeps_one_run_and_is_not_run_again(workspace):
    assert compared(workspace) == {"Today": 22, "Near": 2}
    again = restarted(workspace)
    assert [len(case.seeds) for case in comparisons.comparison_of(again).cases] == [3, 3]
    scenarios.replace_scenario(again, "Near", replace(NEAR, name="Nearer"))
    scenarios.add_scenario(again, Scenario("End", add_depots=["C"]))
    assert compared(again) == {"Today": 22, "Nearer": 2, "End": 2}
    assert [run.label for run in again.runs] == ["Today", "Near", "End"]


def test_what_makes_a_case_out_of_date(workspace):
    def good(settings=BRIEF):
        return len(comparisons.as_asked(workspace, settings).cases)

    compared(workspace)
    assert (good(), good(replace(BRIEF, time_limit=1))) == (2, 0)
    workspace.edit(replace(FAR, capacity=5))
    assert (good(), costs(workspace)) == (0, {"Today": 22, "Near": 2})
    workspace.undo()
    for site, left in (("C", 2), ("B", 1)):
        rows = [Candidate(site, vehicles=9)]
        workspace.edit(replace(FAR, fleet=replace(FAR.fleet, candidates=rows)))
        assert good() == left
    workspace.edit(FAR)
    filing.delete_runs(workspace, workspace.runs[1:])
    assert good() == 1
    assert "run 2, was deleted" in comparisons.comparison_of(workspace).cases[1].error
    scenarios.change(workspace, terms=Terms(seeds=2))
    assert good() == 0


def test_a_name_and_a_yards_cost_change_the_figures_with_no_new_search(workspace):
    compared(workspace)
    rented = replace(NEAR, add_depots=(Candidate("B", "Mill Yard", 7),))
    scenarios.replace_scenario(workspace, "Near", rented)
    rows = [Candidate("A", cost_per_day=3)]
    workspace.edit(replace(FAR, fleet=replace(FAR.fleet, candidates=rows)))
    filing.rename_network(workspace, workspace.network, "Town")
    assert len(comparisons.as_asked(workspace, BRIEF).cases) == 2
    found = comparisons.comparison_of(workspace)
    assert [found.figure(case, "yard_money") for case in found.cases] == [3, 10]
    assert found.instance.name == "Town"


def test_a_choice_by_money_is_out_of_date_once_the_year_changes(workspace):
    rules = {"candidates": [Candidate("B", cost_per_day=1), "C"], "minimise": "money"}
    workspace.edit(replace(FAR, length_unit="km", fleet=replace(FAR.fleet, cost_per_km=1, **rules)))
    scenarios.add_scenario(workspace, Scenario("Best", open=1))
    compared(workspace)
    scenarios.change(workspace, year=Year(26))
    good = comparisons.as_asked(workspace, BRIEF).cases
    assert [case.scenario for case in good] == [None, NEAR]


def test_the_last_results_outlast_a_run_that_is_stopped_before_it_has_any(workspace):
    compared(workspace)
    workspace.edit(replace(FAR, capacity=5))
    with pytest.MonkeyPatch.context() as patch:
        patch.setattr(comparisons.Comparing, "conduct", lambda _, threads, stop, save: stop.set())
        assert compared(workspace) == {"Today": 22, "Near": 2}
    assert not comparisons.as_asked(workspace, BRIEF).cases
    compared(workspace)
    assert len(comparisons.as_asked(workspace, BRIEF).cases) == 2


def test_a_scenario_that_no_longer_fits_says_why_and_the_others_are_run(workspace):
    scenarios.add_scenario(workspace, Scenario("Shut", close_depots=["C"]))
    assert compared(workspace) == {"Today": 22, "Near": 2, "Shut": None}
    assert "no depot now" in comparisons.comparison_of(workspace).cases[2].error


@pytest.mark.parametrize("is_one_network", [True, False])
def test_a_merge_keeps_the_scenarios_and_their_plans(workspace, monkeypatch, is_one_network):
    other = restarted(workspace)
    with monkeypatch.context() as patch:
        patch.setattr(workspace, "saver", None)
        compared(workspace)
    if not is_one_network:
        other.open(Project(replace(FAR, name="Other")))
    lane = replace(FAR, streets=(Street("A", "B", 4),))
    other.edit(lane)
    solved(other)
    workspace.contents = workspace.saver.save(workspace.contents)
    again = restarted(workspace)
    assert (again.network.scenarios, costs(again)) == ((NEAR,), {"Today": 22, "Near": 2})
    assert [run.plan.cost for run in again.runs] == [8, 22, 2]
