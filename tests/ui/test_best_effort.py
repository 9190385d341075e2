from dataclasses import replace

from hgap import io
from hgap.model import Fleet, Instance, Params, Plan, Project, Settings, Street
from hgap.ui.network.editor import Editor
from hgap.ui.text import literal
from tests.support import ROOT
from tests.ui.dashboard import Dashboard

LOOPS = Instance(
    [Street("A", "A", 3, 1, name="Long Lane"), Street("A", "A", 1, 1, name="Short Cut")],
    "A",
    1,
    fleet=Fleet(vehicles=[1]),
)


def solved(dashboard, label):
    dashboard.press(label)
    for name in ("search", "advice"):
        assert name not in dashboard.workspace.jobs or dashboard.workspace.jobs[name].wait(300)
    return dashboard.run()


def test_too_small_a_fleet_does_what_it_can_in_one_click_and_that_can_be_undone(
    tmp_path, monkeypatch
):
    dashboard = Dashboard(tmp_path, monkeypatch)
    dashboard.workspace.open(Project(LOOPS, Settings(params=Params(ni=20))))
    solved(solved(dashboard.run(), "Solve"), "Do what the fleet can")
    assert ("Left undone, 25%", "1") in [(one.label, one.value) for one in dashboard.app.metric]
    assert "too much for the fleet: a cost of 1 in 1 street: Short Cut" in dashboard.text
    dashboard.restart()
    assert dashboard.workspace.runs[-1].figures.undone == 0.25
    dashboard.press("Require all the work again")
    assert (dashboard.workspace.instance, dashboard.workspace.plan) == (LOOPS, None)


def test_a_plan_with_no_route_is_shown_and_a_value_can_be_set(tmp_path, monkeypatch):
    dashboard = Dashboard(tmp_path, monkeypatch)
    tiny = replace(LOOPS, capacity=0.5, fleet=replace(LOOPS.fleet, best_effort=True))
    dashboard.workspace.open(Project(tiny, plan=Plan(tiny, ())))
    assert "too heavy for any vehicle" in dashboard.run().text
    assert "can do none of the work" in dashboard.go_to("Routes").text
    dashboard.go_to("Compare").go_to("Network")
    Editor.of(dashboard.workspace).select([1])
    (field,) = (one for one in dashboard.run().app.number_input if one.label == "Value")
    field.set_value(7.5)
    assert [street.value for street in dashboard.run().workspace.instance.streets] == [None, 7.5]


def test_a_night_under_way_is_stored_whole_and_shown_on_every_page(tmp_path, monkeypatch):
    dashboard = Dashboard(tmp_path, monkeypatch)
    project = io.read_project(ROOT / "tests" / "fixtures" / "format-7.json")
    dashboard.workspace.open(project)
    dashboard.run().restart()
    assert dashboard.workspace.plan == project.plan
    assert {"start", "available", "load", "load:volume"} <= {
        *dashboard.go_to("Fleet").app.dataframe[0].value
    }
    assert literal("07:30 to 07:35") in [one.value for one in dashboard.go_to("Routes").app.metric]
    assert "Left undone" in dashboard.compare("Runs").text + dashboard.go_to("Plan").text
