"""The panel that plans the rest, without a browser."""

import pytest

from hgap.model import Project, Settings, VehicleType
from hgap.plotting.routes import plan_figure
from hgap.ui.page_state import state_of
from hgap.ui.track import rest_work
from hgap.ui.track.picking import pick_street
from hgap.workspace import links
from hgap.workspace.filing import copy_run
from hgap.workspace.runs import adopt, reopen
from tests.planning.rest.ring import QUICK, drives, night, ring, ruled
from tests.trucks import EPOCH, plan_of
from tests.ui.dashboard import Dashboard
from tests.ui.test_track import SKIPPING, THIRDS, TOWN, Supervisor


@pytest.fixture
def opened(tmp_path, monkeypatch):
    def open_night(plan):
        dashboard = Dashboard(tmp_path, monkeypatch)
        dashboard.workspace.open(Project(plan.instance, plan=plan))
        return to_the_panel(dashboard)

    return open_night


def to_the_panel(dashboard):
    state_of(dashboard.workspace).tabs["track-tab"] = "Plan the rest"
    return dashboard.go_to("Track")


def fill(dashboard, **values):
    for name, value in values.items():
        app, key = dashboard.app, f"rest-{name}--"
        widgets = *app.text_input, *app.multiselect, *app.selectbox, *app.number_input
        next(one for one in widgets if (one.key or "").startswith(key)).set_value(value)
        dashboard.run()
    return dashboard


def planned(dashboard, label="Plan the rest"):
    dashboard.press(label)
    assert dashboard.workspace.jobs["rest"].wait(300)
    return dashboard.run()


def new_routes(dashboard):
    return rest_work.rests_of(dashboard.workspace)[-1].plan


def test_the_night_stays_as_it_was_and_the_new_routes_outlast_a_restart(opened):
    earlier = night(ring(start_time="22:00"))
    dashboard = fill(opened(earlier), at="22:02", out=[2])
    pick_street(dashboard.workspace, 2)
    planned(dashboard.run().press("Close CD"))
    assert "Closed, and so left undone: 1.0 km, at CD." in dashboard.text
    dashboard.restart()
    assert "The rest from 22:02, by the plan:" in to_the_panel(dashboard).text
    assert sorted(new_routes(dashboard).routes[0].streets) == [1, 3, 4]
    assert (dashboard.workspace.instance, dashboard.workspace.plan) == (earlier.instance, earlier)
    assert "Closed: CD" in dashboard.press("Something else").text


def test_phones_are_offered_the_new_routes_and_then_their_old_ones(opened):
    dashboard = opened(earlier := night(ring(start_time="22:00")))
    store, workspace = dashboard.workspace.store, dashboard.workspace.id
    links.hand_out(store, workspace, earlier, [0, 1])
    first, second = (link.id for link in links.links_of(store, workspace))
    planned(fill(dashboard, at="22:02", out=[2]))
    assert not links.status_of(store, first).is_replaced
    assert "Send again" in dashboard.press("Send to the phones").text
    successor = links.status_of(store, first).successor
    assert links.status_of(store, second)[1:3] == (True, None)
    dashboard.press("Go back")
    assert links.status_of(store, successor).successor == first
    assert not any(links.status_of(store, link).is_replaced for link in (first, second))
    assert (rest_work.rests_of(dashboard.workspace), state_of(dashboard.workspace).rest.out) == (
        [],
        [2],
    )


def test_new_routes_belong_to_one_plan_and_a_copy_is_no_second_replan(opened):
    dashboard = opened(night(ring()))
    workspace = dashboard.workspace
    adopt(workspace, night(ring(), ["s0 s1 d1' d0'", "s5' s4' s3' s2' d1' d0'"]), "Another")
    planned(fill(dashboard.run(), at="2 min", out=[2]))
    first, second, rest = workspace.runs
    copy_run(workspace, rest)
    reopen(workspace, first)
    assert rest_work.rests_of(workspace) == []
    reopen(workspace, second)
    assert rest_work.rests_of(workspace) == [rest]


def test_the_rest_says_what_it_is_elsewhere_and_keeps_its_numbers_when_solved(opened):
    dashboard = planned(fill(opened(earlier := night(ring())), at="2 min", out=[1]))
    workspace, rest = dashboard.workspace, new_routes(dashboard)
    assert " Route 2" in [
        text for trace in plan_figure(rest)["data"] for text in trace.get("text", ())
    ]
    assert "Run 2 is only the rest of a shift" in dashboard.compare("Runs").text
    reopen(workspace, workspace.runs[-1])
    workspace.settings = Settings(params=QUICK, threads=1)
    dashboard.go_to("Plan").press("Solve")
    assert workspace.jobs["search"].wait(300)
    assert "Only the rest of a shift" in dashboard.run().text
    assert (workspace.run.number, workspace.plan.numbers) == (3, (2,))
    assert "Only the rest" not in dashboard.press("Back to the whole shift").text
    assert (workspace.plan, new_routes(dashboard)) == (earlier, rest)


def test_a_lost_vehicles_reports_do_not_stand_for_a_silent_one(tmp_path, monkeypatch):
    even = ruled(TOWN, vehicles=(3,), objective="longest")
    supervisor = Supervisor(tmp_path, monkeypatch).open(even, plan_of(even, *THIRDS))
    supervisor.report(0, 1, EPOCH).report(1, 1, EPOCH).tab("Plan the rest")
    planned(fill(supervisor, out=[1])).press("Something else")
    assert "The others ran as planned" in [toggle.label for toggle in supervisor.app.toggle]


def test_a_refusal_is_met_by_best_effort_or_another_vehicle(opened):
    dashboard = planned(fill(opened(night(ring(capacity=4))), at="2 min", out=[2]))
    assert "no plan for the rest" in dashboard.text
    assert "Left undone: 1.0 km in 1 street" in planned(dashboard, "Do the most").text
    planned(fill(dashboard.press("Go back"), add=("vehicle", "A")))
    assert (new_routes(dashboard).numbers, new_routes(dashboard).unserved) == ((1, 3), {})


def test_overtime_lengthens_the_shift_and_a_second_replan_follows_the_first(opened):
    routes = ["s0 s1 d1' d0'", "s5' s4' s3' s2' d1' d0'"]
    dashboard = planned(fill(opened(night(ring(shift=600), routes)), at="5 min", out=[2]))
    assert "no plan for the rest" in dashboard.text
    planned(fill(dashboard, overtime=5))
    assert new_routes(dashboard).routes[0].streets == [2]
    planned(fill(dashboard.press("Something else"), at="500 s"))
    assert drives(new_routes(dashboard))[1].endswith("-A")
    assert new_routes(dashboard).routes[0].streets == []


def test_a_time_that_cannot_be_read_is_refused_at_once(opened):
    dashboard = opened(night(ring()))
    assert "Say from what time" in planned(dashboard).text
    assert "which is a time of day" in fill(dashboard, at="3 am").text


def test_it_goes_by_logs_and_reports_and_plans_a_missed_street_again(tmp_path, monkeypatch):
    supervisor = Supervisor(tmp_path, monkeypatch).open().upload(south=SKIPPING)
    supervisor.report(1, 1, EPOCH + 80).tab("Plan the rest")
    assert ", by the logs and the phones:" in planned(supervisor).text
    served = {
        TOWN.streets[s].name for route in new_routes(supervisor).routes for s in route.streets
    }
    assert ("Oak Close" in served, "=Low <b>Road" in served, "West Way" in served) == (
        True,
        False,
        False,
    )


def test_a_time_before_the_logs_end_is_remarked_on(tmp_path, monkeypatch):
    supervisor = (
        Supervisor(tmp_path, monkeypatch).open().upload(south=SKIPPING).tab("Plan the rest")
    )
    assert supervisor.app.multiselect[0].options == ["Route 1 · Truck 7", "Route 2"]
    assert "known to have driven on until 5 m" in planned(fill(supervisor, at="1 min")).text
    assert "driven on" not in planned(fill(supervisor.press("Go back"), at="")).text


def test_a_second_trip_is_told_by_its_vehicle_and_is_on_no_phone_yet(opened):
    dashboard = opened(earlier := night(ring(capacity=3, vehicles=None)))
    links.hand_out(dashboard.workspace.store, dashboard.workspace.id, earlier, [0, 1])
    planned(fill(dashboard, at="2 min", out=[2])).press("Send to the phones")
    assert "No phone was sent Route 3." in dashboard.text
    shown = "".join(html.proto.body for html in dashboard.app.get("html"))
    assert "Route 3 <small>after Route 1" in shown


def test_a_truck_with_only_a_second_trip_is_offered_that(opened):
    workspace = opened(earlier := night(ring())).workspace
    store, again = workspace.store, VehicleType(name="van 3 (after 1)", depot="A", kind="van")
    later = night(ring(types=[again]), ["s0 s1 s2 s3 s4 s5"], [again.name], number=[3])
    links.hand_out(store, workspace.id, earlier, [0])
    links.offer(store, workspace.id, earlier, later)
    first, second = (link.id for link in links.links_of(store, workspace.id))
    assert links.status_of(store, first).successor == second
    links.offer(store, workspace.id, later, earlier)
    assert links.status_of(store, second).successor == first


def test_in_a_week_with_no_speeds_only_that_days_phones_are_told(opened):
    days = {i: {"days": "Mon" if i < 3 else "Tue"} for i in range(6)}
    earlier = night(ring(streets=days, week="Mon-Tue", drive_speed=None), day=("Mon", "Tue"))
    dashboard = opened(earlier)
    store, workspace = dashboard.workspace.store, dashboard.workspace.id
    links.hand_out(store, workspace, earlier, [0, 1])
    monday, tuesday = (link.id for link in links.links_of(store, workspace))
    planned(fill(dashboard, day="Tue", at=1.5, out=[2])).press("Send to the phones")
    assert sorted(new_routes(dashboard).routes[0].streets) == [3, 4]
    assert [links.status_of(store, link).is_replaced for link in (monday, tuesday)] == [False, True]
    dashboard.press("Go back")
    assert not any(links.status_of(store, link).is_replaced for link in (monday, tuesday))
