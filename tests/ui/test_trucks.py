"""A curve of fleet sizes outlasts a restart, and says when it no longer fits the network."""

from dataclasses import replace

from hgap.model import Fleet, Instance, Params, Project, Settings, Street
from hgap.workspace.filing import delete_runs
from hgap.workspace.fleet_curves import curve_runs, last_curve
from tests.ui.dashboard import Dashboard


def test_a_curve_outlasts_a_restart_an_edit_and_a_deleted_run(tmp_path, monkeypatch):
    """Each dead end takes 2, and a shift holds two of the four."""
    streets = [Street("O", end, 1, 1) for end in "ABCD"]
    star = Instance(streets, ["O"], fleet=Fleet(vehicles=(2,), shift=4))
    dashboard = Dashboard(tmp_path, monkeypatch)
    dashboard.workspace.open(Project(star, Settings(params=Params(ni=50, nr=0))))
    dashboard.compare("Trucks").press("Plan each size")
    assert dashboard.workspace.jobs["trucks"].wait(120)

    dashboard.restart()
    assert "No plan was found with 1." in dashboard.compare("Trucks").text
    workspace = dashboard.workspace
    longest = {size: plan.makespan for size, plan in last_curve(workspace).plans.items()}
    assert longest == {2: 4, 3: 4, 4: 2, 5: 2, 6: 2, 7: 2}
    assert "changed since" not in dashboard.text

    workspace.edit(replace(star, capacity=3))
    delete_runs(workspace, [curve_runs(workspace)[3]])
    assert "changed since" in dashboard.run().text
    assert "Only 6 of 7 sizes" in dashboard.text
