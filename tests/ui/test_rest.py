"""The panel that plans the rest, without a browser."""

import pytest

from hgap.model import Project
from hgap.ui.page_state import state_of
from hgap.ui.track import rest_work
from hgap.ui.track.picking import pick_street
from hgap.workspace import links
from tests.planning.rest.ring import drives, night, ring
from tests.trucks import EPOCH
from tests.ui.dashboard import Dashboard
from tests.ui.test_track import SKIPPING, TOWN, Supervisor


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
