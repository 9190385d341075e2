"""The job, passes, a spread rate, cycle times and breaks, as a planner sets them."""

import re
from dataclasses import replace

import pytest

from hgap.editing import changes
from hgap.io.tables.fleet_rows import fleet_rows, with_fleet_rows
from hgap.model import Fleet, Instance, Move, Plan, Project, Street, drive
from hgap.model.resting import with_breaks
from hgap.ui.compare.pair import figures_table
from hgap.ui.network import rows
from hgap.ui.network.editor import Editor
from hgap.ui.plan.totals import totals_table
from hgap.workspace.jobs import JobQueue
from hgap.workspace.runs import as_shown
from hgap.workspace.workspace import Workspace
from tests.ui.test_fleet_page import (
    drawn,
    no_other_pages_and_no_compiling,  # noqa: F401
    opened,
)
from tests.ui.test_importing import field

ROAD = Instance(
    (
        Street("A", "B", 10_000, 10_000, priority=1, attributes={"lanes": "4", "kind": "main"}),
        Street("B", "C", 5_000, 5_000, priority=2, attributes={"lanes": "", "kind": "side"}),
    ),
    ("A",),
    coordinates={"A": (0, 0), "B": (10_000, 0), "C": (15_000, 0)},
    length_unit="m",
)


def road(**rules):
    return replace(ROAD, fleet=Fleet(**rules))


def labels(app):
    kinds = app.number_input, app.text_input, app.selectbox, app.multiselect, app.button
    return {one.label.replace("\\", "") for kind in kinds for one in kind}


def said(elements):
    return " ".join(one.value for one in elements).replace("\\", "").replace("\u2060", "")


def salted():
    """At 30 km/h: out to C in 30 min, a break of 10 min there, and back."""
    rules = {"passes": 2, "rate": 100, "breaks": "10min@30min-30min", "cycle": "1=2h"}
    town = replace(road(job="salt", drive_speed=30, unload_at=("A",), **rules), load_unit="kg")
    moves = [Move("serve", 0), Move("serve", 1), Move("serve", 1, False), Move("serve", 0, False)]
    return Plan(town, (with_breaks(town, drive(town, "A", [*moves, Move("unload")])),))


def test_a_job_brings_its_words_and_its_cards_first_and_hides_no_rule():
    _, app = opened(ROAD, "Vehicles")
    plain = labels(app)
    assert not {"Passes on a street", "Spread rate (kg/km)", "Add a break"} & plain
    field(app.selectbox, "job").select("salt").run()
    assert said(app.main.markdown).startswith("**Passes and spreading** **Refills** **Speeds")
    assert plain - labels(app) == {
        "Unloading sites",
        "Each unloading (as m driven)",
        "Vehicle capacity (m served)",
    }
    assert {"Refill sites", "Passes on a street", "Spread rate (kg/lane-km)"} <= labels(app)
    field(app.selectbox, "job").select("collect").run()
    assert said(app.main.markdown).startswith("**Stops, kerbs and loads** **Speeds and shift**")
    assert "Passes on a street" in labels(app)


def test_another_job_keeps_the_plan_and_its_run_and_can_be_undone():
    plan = salted()
    workspace = Workspace(Project(plan.instance, plan=plan), JobQueue(1))
    run = workspace.run
    field(drawn(workspace, "fleet").selectbox, "job").select("sweep").run()
    assert run is not None
    assert (workspace.run, workspace.plan.routes) == (run, plan.routes)
    assert "Tips" in totals_table(workspace.plan)
    assert as_shown(workspace, run).instance.fleet.job == "sweep"
    workspace.undo()
    assert "Refills" in totals_table(workspace.plan)


def test_passes_come_from_a_street_then_its_priority_then_the_fleet():
    workspace, app = opened(road(job="plough"), "Vehicles")
    field(app.number_input, "passes-0").set_value(2).run()
    assert field(app.selectbox, "passes-column").options == ["lanes"]
    field(app.selectbox, "passes-column").select("lanes").run()
    assert workspace.instance.passes == (4, 2)
    assert "for 1 more" in said(app.toast)
    app.button("clear-passes").click().run()
    field(app.button_group, "fleet-tab").set_value("Priorities and hours").run()
    field(app.number_input, "passes-2").set_value(3).run()
    assert workspace.instance.passes == (2, 3)


def test_a_rate_in_pounds_a_mile_gives_the_capacity_its_unit():
    workspace, app = opened(road(job="salt", passes=2), "Vehicles")
    workspace.show_miles(True)
    field(app.run().number_input, "rate").set_value(300).run()
    field(app.number_input, "capacity").set_value(2000).run()
    assert "For 16,000 lb, type 8." in said(app.sidebar.warning)
    field(app.number_input, "capacity").set_value(1).run()
    assert not app.sidebar.warning
    assert workspace.instance.capacity == pytest.approx(907.18474)
    assert {"Spread rate (lb/lane-mile)", "Vehicle capacity (tons)"} <= labels(app)
    # 30 km are 18.64 miles, which take 5,592 lb.
    assert "That takes 2.8 tons in all: at least 3 loads of 1 ton." in said(app.caption)
    assert field(app.number_input, "rate").value == 300


@pytest.mark.parametrize(("miles", "kilograms"), [(False, 10_000), (True, 9071.8474)])
def test_a_salt_truck_in_the_table_of_types_is_in_tons_or_tonnes(miles, kilograms):
    town = replace(salted().instance, shown_in_miles=miles)
    typed = with_fleet_rows(town, [{"type": "tandem", "capacity": "10"}]).instance
    assert typed.fleet.types[0].capacity == pytest.approx(kilograms)
    assert fleet_rows(typed)[0]["capacity"] == "10"


def test_no_help_of_a_salt_job_speaks_of_unloading():
    _, app = opened(salted().instance, "Vehicles")
    fields = *app.number_input, *app.multiselect, *app.button_group
    helps = " ".join(one.proto.help for one in fields)
    assert "vehicles refill at the depots" in helps
    assert "unload" not in helps.casefold()


def test_the_rules_notes_show_before_a_search():
    town = road(drive_speed=30, rate=100, cycle="1=2h,7=3h", passes="8=4")
    workspace, app = opened(town, "Vehicles")
    assert "Priority 7 has a cycle, but no street" in said(app.warning)
    assert "Priority 8 has a number of passes, but no street" in said(app.warning)
    assert "each pass loads the spread rate of 100" in said(drawn(workspace, "plan").markdown)


def test_a_break_is_added_moved_and_removed():
    workspace, app = opened(road(drive_speed=30, start_time="06:00"), "Vehicles")
    app.button("add-break").click().run()
    field(app.text_input, "break-0-length").input("45").run()
    field(app.text_input, "break-0-earliest").input("11:30").run()
    assert workspace.instance.fleet.breaks == (("45 min", "11:30", "12:30"),)
    field(app.text_input, "break-0-latest").input("lunch").run()
    assert "must be a time" in said(app.error)
    field(app.text_input, "break-0-earliest").input("1:00").run()
    assert "begins before the routes leave" in said(app.caption)
    app.button("add-break").click().run()
    app.button("remove-break-0").click().run()
    assert workspace.instance.fleet.breaks == (("15 min", "12:45", "13:45"),)


def test_what_cannot_be_kept_is_named_before_the_search():
    workspace, app = opened(road(drive_speed=30), "Priorities and hours")
    field(app.text_input, "cycle-1").input("15 min").run()
    for page in (app, drawn(workspace, "plan")):
        assert "No vehicle can keep the cycle of priority 1" in said(page.warning)
        assert "Lengthen that cycle" in said(page.warning)
    workspace.edit(road(drive_speed=30, shift=7200, breaks="1h@90min-100min"))
    assert "A break fits no shift" in said(app.run().warning)


def test_a_priority_that_goes_takes_its_cycle_and_its_passes_along():
    town = road(drive_speed=30, cycle="1=2h,2=4h", passes="2,2=3")
    workspace, app = opened(town, "Priorities and hours")
    Editor.of(workspace).select([1])
    field(app.run().number_input, f"rule-priority-{hash((1,))}").set_value(1).run()
    fleet = workspace.instance.fleet
    assert (fleet.cycle, fleet.passes) == (((1, "2h"),), ((0, 2),))
    assert "its cycle time was removed" in said(app.toast)


def test_a_streets_passes_are_typed_and_cleared_and_its_salt_is_shown():
    town = salted().instance
    workspace = Workspace(Project(changes.change_streets(town, [1], passes=3)), JobQueue(1))
    Editor.of(workspace).select([1])
    app = drawn(workspace, "network")
    assert "Salt in all passes: 1.5 t." in said(app.caption)
    field(app.number_input, f"street-passes-{hash((1,))}").set_value(None).run()
    assert workspace.instance.passes == (2, 2)
    first, second = rows.street_rows(town)
    assert (first["spread"], second["spread"]) == (1000, 500)
    edited, errors = rows.with_street_rows(
        town, [first | {"passes": 4.0}, second | {"passes": 1.5}]
    )
    assert (edited.passes, edited.pass_demands) == ((4, 2), (1000, 500))
    assert "Street 2: the number of passes" in errors[0]


def test_the_plan_page_gives_lanes_salt_and_cycles_and_the_time_with_breaks():
    plan = salted()
    town = replace(plan.instance, fleet=replace(plan.instance.fleet, shift=7200))
    app = drawn(Workspace(Project(town, plan=replace(plan, instance=town)), JobQueue(1)), "plan")
    figures = {one.label: one.value for one in app.metric}
    assert [figures[title] for title in ("Working time", "Time", "Longest route")] == [
        "1 h 00 min",
        "1 h 10 min",
        "1 h 10 min",
    ]
    for words in ("30.0 lane-km", "Salt 3 t", "1 h 10 min for priority 1"):
        assert words in said(app.caption)


def test_two_plans_are_compared_in_salt_and_in_cycles():
    plan = salted()
    town = replace(plan.instance, fleet=replace(plan.instance.fleet, rate=50, breaks=()))
    moves = [step.move for step in plan.routes[0].steps if step.action != "break"]
    table = figures_table(["Before", "After"], [plan, Plan(town, (drive(town, "A", moves),))])
    text = " ".join(re.sub("<[^>]*>", " ", table).split())
    assert "Of which salted 30.0 lane-km 30.0 lane-km same" in text
    assert "Salt 3 t 1.5 t −1.5 t" in text
    assert "Longest cycle of priority 1 1 h 10 min 1 h 00 min −10 min" in text
