"""Clearing any rule leaves the pages standing, and what it spoils can be corrected on them."""

from dataclasses import fields, replace

import pytest
import streamlit as st
from streamlit.testing.v1 import AppTest

from hgap.editing import changes, drawing
from hgap.editing.hours import unreadable
from hgap.model import Fleet, InputError, Instance, Move, Plan, Project, Street, drive
from hgap.model.fleet.vehicle_type import VehicleType
from hgap.ui.page_state import state_of
from hgap.workspace.jobs import JobQueue
from hgap.workspace.workspace import Workspace
from tests.ui.test_importing import field

FLEET = Fleet(
    drive_speed=36,
    start_time="05:00",
    deadline={1: "06:00", 2: "7:30 am"},
    week="Mon-Tue",
    day_one="Mon",
    unload_at=("B",),
    shift=3600,
    types=(VehicleType("van", "A", 1), VehicleType("truck", "C", 1, end="B")),
)
STREETS = (
    Street("A", "B", 100, 1, priority=1, latest="0700", days="1", attributes={"class": "avenue"}),
    Street("B", "C", 100, 1, priority=2, only=("van",), attributes={"class": "lane"}),
)
POINTS = {"A": (0, 0), "B": (100, 0), "C": (200, 0)}
TOWN = Instance(STREETS, ("A", "C"), 5, fleet=FLEET, coordinates=POINTS, length_unit="m")


@pytest.fixture(autouse=True)
def no_other_pages_and_no_compiling(monkeypatch):
    monkeypatch.setattr(st, "page_link", lambda *_, **__: None)
    monkeypatch.setattr("hgap.ui.compilation._ready", lambda *_, **__: None)


def script(workspace, page):
    from importlib import import_module

    getattr(import_module(f"hgap.ui.{page}.page"), f"{page}_page")(workspace)


def drawn(workspace, page):
    app = AppTest.from_function(script, args=(workspace, page), default_timeout=120).run()
    assert not app.exception
    return app


def planned():
    moves = [Move("serve", 0), Move("serve", 1), Move("deadhead", 1, False), Move("unload")]
    route = drive(TOWN, "A", [*moves, Move("deadhead", 0, False)], vehicle="van")
    workspace = Workspace(Project(TOWN), JobQueue(1))
    workspace.revise(Plan(TOWN, (replace(route, day="Mon"),)))
    assert not workspace.violations
    return workspace


def cleared(*names):
    return replace(TOWN, fleet=replace(FLEET, **{name: getattr(Fleet(), name) for name in names}))


SPOILT = {
    **{f.name: cleared(f.name) for f in fields(Fleet) if cleared(f.name) != TOWN},
    "monday": replace(TOWN, fleet=replace(FLEET, week="Tue")),
    "depot": changes.toggle_depot(TOWN, "A"),
    "junction": drawing.delete_junctions(TOWN, ["C"]),
}


@pytest.mark.parametrize("name", SPOILT)
def test_the_pages_draw_whatever_was_cleared_under_a_plan(name):
    workspace = planned()
    workspace.edit(SPOILT[name])
    for page in ("plan", "network", "fleet"):
        drawn(workspace, page)


def test_clearing_the_speed_under_clock_times_is_refused_and_keeps_the_plan():
    workspace = planned()
    app = drawn(workspace, "fleet")
    field(app.number_input, "drive-speed").set_value(None).run()
    assert "first clear the start time" in app.error[0].value
    assert (workspace.instance, workspace.plan is None) == (TOWN, False)


def test_times_that_have_lost_their_speed_are_cleared_one_by_one():
    workspace = planned()
    workspace.edit(changes.change_streets(cleared("drive_speed", "start_time"), [0], latest=None))
    state_of(workspace).tabs["fleet-tab"] = "Priorities and hours"
    app = drawn(workspace, "fleet")
    assert isinstance(unreadable(workspace.instance), InputError)
    for priority in (1, 2):
        field(app.text_input, f"deadline-{priority}").input("").run()
    assert (unreadable(workspace.instance), workspace.plan is None) == (None, False)
    field(app.text_input, "deadline-1").input("06:00").run()
    assert (len(app.error), workspace.instance.fleet.deadline) == (1, ())


def test_the_types_of_a_removed_depot_are_asked_about():
    workspace = planned()
    app = drawn(workspace, "fleet")
    field(app.multiselect, "depots").unselect("C").run()
    assert "lost their depot:** truck" in app.warning[0].value
    field(app.selectbox, "types-to").select("A").run()
    assert [(own.name, own.depot) for own in workspace.instance.fleet.types] == [
        ("van", "A"),
        ("truck", "A"),
    ]


def test_a_column_of_words_is_ranked_by_the_user():
    unranked = changes.change_streets(cleared("deadline"), [0, 1], priority=None)
    workspace = Workspace(Project(unranked), JobQueue(1))
    state_of(workspace).tabs["fleet-tab"] = "Priorities and hours"
    app = drawn(workspace, "fleet")
    field(app.selectbox, "priority-column").select("class").run()
    field(app.multiselect, "rank-1").select("lane").run()
    field(app.multiselect, "rank-2").select("avenue").run()
    assert [street.priority for street in workspace.instance.streets] == [2, 1]
    field(app.multiselect, "rank-1").unselect("lane").run()
    assert [street.priority for street in workspace.instance.streets] == [2, None]


def test_streets_for_goods_vehicles_alone_need_no_skipping():
    signs = {"motorcar": "no", "goods": "yes"}
    streets = (Street("A", "B", 1), Street("B", "C", 1, attributes=signs))
    workspace = Workspace(Project(Instance(streets, ("A",), coordinates=POINTS)), JobQueue(1))
    app = drawn(workspace, "network")
    assert "open only to goods vehicles" in app.info[0].value
    assert "Skip them" not in [button.label for button in app.button]


def opened(instance, tab):
    workspace = Workspace(Project(instance), JobQueue(1))
    state_of(workspace).tabs["fleet-tab"] = tab
    return workspace, drawn(workspace, "fleet")


PLAIN = Instance(STREETS[:1], ("A",), coordinates=POINTS, length_unit="m")
PLAIN = changes.change_streets(PLAIN, [0], latest=None, days="")


def test_rates_and_what_to_minimise_appear_only_once_they_can_matter():
    def labels(app):
        return {one.label for one in (*app.number_input, *app.button_group)}

    workspace, app = opened(PLAIN, "Vehicles")
    assert not {"Minimise", "Cost per km", "Serving speed (km/h)"} & labels(app)
    field(app.button_group, "fleet-tab").set_value("Money").run()
    assert {"Minimise", "Cost per km", "Cost per hour"} & labels(app) == {"Cost per km"}
    field(app.number_input, "cost-per-km").set_value(2).run()
    assert field(app.button_group, "minimise").options == ["Distance", "Money"]
    field(app.button_group, "minimise").set_value("money").run()
    assert workspace.instance.fleet == Fleet(cost_per_km=2, minimise="money")


def test_with_miles_a_rate_is_typed_by_the_mile_and_comes_back_as_typed():
    workspace, app = opened(PLAIN, "Money")
    workspace.show_miles(True)
    field(app.run().number_input, "cost-per-km").set_value(3.218688).run()
    rate = field(app.run().number_input, "cost-per-km")
    assert (rate.label, rate.value) == ("Cost per mile", 3.218688)
    assert workspace.instance.fleet.cost_per_km == 2


def test_a_deadline_typed_as_a_length_is_shown_as_a_time_once_there_is_a_speed():
    workspace, app = opened(PLAIN, "Priorities and hours")
    field(app.text_input, "deadline-1").input("5000").run()
    field(app.button_group, "fleet-tab").set_value("Vehicles").run()
    field(app.number_input, "drive-speed").set_value(30).run()
    assert "is now 10 min" in app.toast[0].value
    field(app.button_group, "fleet-tab").set_value("Priorities and hours").run()
    assert field(app.text_input, "deadline-1").value == "10 min"
    assert workspace.instance.windows[0].latest == 600


def test_a_notice_has_no_hints_for_the_command_line():
    def script():
        from hgap.ui.widgets import tell

        tell("It needs a speed (--drive-speed on the command line)")

    assert AppTest.from_function(script).run().toast[0].value == "It needs a speed"
