"""The Track page on the grid town, whose 18 streets come to 3,480 m."""

import csv
import json
import subprocess
import sys
import time
from dataclasses import replace

import pytest

from hgap.editing.items import with_item_fields
from hgap.io.export.record import Record, record_csv
from hgap.model import Fleet, Project, Settings, Street
from hgap.planning.rest import replan_of, solve_rest
from hgap.ui import importing
from hgap.ui.page_state import state_of
from hgap.ui.track import logs as panel
from hgap.ui.track.picking import pick_street
from hgap.ui.track.shift import shift_of
from hgap.workspace import links, reports
from hgap.workspace.contents import AS_DRIVEN
from hgap.workspace.filing import delete_runs
from hgap.workspace.runs import REST, adopt, keep_plan, record
from tests.planning.rest.ring import QUICK
from tests.support import ROOT
from tests.trucks import EPOCH, fixes, log_text, plan_of, town
from tests.ui.dashboard import Dashboard

SOUTH = "A0 B0 X ~B0 C0 D0 D1 C1 C0 ~B0 ~A0"
NORTH = "A0 A1 A2 B2 C2 D2 D1 ~C1 C2 ~B2 B1 C1 ~B1 A1 ~B1 B0 ~A0"
THIRDS = SOUTH, "A0 A1 A2 B2 C2 D2 D1 ~C1 C2 ~B2 ~A2 ~A1 ~A0", "A0 ~A1 B1 C1 ~B1 B2 ~B1 B0 ~A0"
NAMES = {"A0 B0": "=Low <b>Road", "B0 C0": "=Low <b>Road", "B0 X": "Oak Close", "A0 A1": "West Way"}
TOWN = town({ends: {"name": name} for ends, name in NAMES.items()}, fleet=Fleet(drive_speed=30))
PLAN = plan_of(TOWN, SOUTH, NORTH)
SKIPPING = log_text(fixes(SOUTH.replace("X ~B0 ", ""), "Truck 7")).encode()
"""Route 1 but for its dead end."""
WHOLE = log_text(fixes(NORTH, "Truck 8")).encode()


class Supervisor(Dashboard):
    def open(self, instance=TOWN, plan=PLAN):
        self.workspace.open(Project(instance, plan=plan))
        return self.go_to("Track")

    def settled(self):
        for job in list(self.workspace.jobs.values()):
            assert job.wait(300)
        return self.run()

    def upload(self, **files):
        panel.add(self.workspace, [(f"{name}.csv", data) for name, data in files.items()])
        return self.settled()

    def tab(self, title):
        state_of(self.workspace).tabs["track-tab"] = title
        return self.run()

    def fill(self, key, value):
        widgets = *self.app.text_input, *self.app.selectbox, *self.app.radio
        next(one for one in widgets if (one.key or "").startswith(f"{key}--")).set_value(value)
        return self.run().settled()

    def report(self, route, lines, now):
        """Of the plan on show, with a minute for each line."""
        workspace = self.workspace
        links.hand_out(workspace.store, workspace.id, workspace.plan, [route], reporting=True)
        link = links.current(links.links_of(workspace.store, workspace.id), workspace.plan)[route]
        marks = [(n, n, now - 60 * (lines - n), now - 60 * (lines - n - 1)) for n in range(lines)]
        batch = {"format": 1, "run": "a", "clock": now, "lines": marks}
        reports.receive(workspace.store, link.id, json.dumps(batch).encode(), now)
        return self.run()

    @property
    def figures(self):
        return {one.label: one.value.replace("\\", "") for one in self.app.metric}

    def record(self, *items):
        shift, files = shift_of(self.workspace), self.workspace.network.tracking.logs
        data = record_csv(
            Record(shift.tally, shift.evidence, [f.name for f in files]), items or None
        )
        return list(csv.DictReader(data.decode("utf-8-sig").splitlines()))


@pytest.fixture
def board(tmp_path, monkeypatch):
    return Supervisor(tmp_path, monkeypatch)


def test_logs_are_added_and_removed_and_outlast_a_restart(board):
    board.open().upload(south=SKIPPING)
    assert (board.figures["Missed"], board.figures["To come"]) == ("80 m", "2.2 km")
    board.upload(north=WHOLE, again=SKIPPING).restart()
    assert board.go_to("Track").figures["Served"] == "98%"
    assert not board.workspace.jobs
    board.tab("Logs").press("Remove").settled()
    assert (board.figures["Missed"], board.figures["To come"]) == ("none", "1.3 km")
    board.press("Remove")
    assert (board.figures, board.workspace.network.tracking.plan) == ({}, None)


def test_the_record_says_who_served_when_and_how_that_is_known(board):
    board.open().upload(south=SKIPPING).tab("Logs").fill("log-zone", "America/New_York")
    served, back, never = board.record(0, 17)
    assert [served[name] for name in ("name", "state", "action", "vehicle", "route")] == [
        *("'=Low <b>Road", "served", "serve", "Truck 7", "Route 1")
    ]
    assert (served["start"][:16], served["start"][-6:]) == ("2026-01-15T04:00", "-05:00")
    assert (served["direction"], back["direction"], back["action"]) == ("east", "west", "deadhead")
    assert (served["time_zone"], served["source"]) == ("America/New_York", "GPS log: south.csv")
    assert (never["name"], never["state"], never["action"]) == ("Oak Close", "missed", "none")
    pick_street(board.workspace, 0)
    assert "Last served by Truck 7 at 04:00." in board.tab("Progress").text


def test_with_no_plan_and_no_depot_serving_may_be_assumed_or_named(board):
    log = SKIPPING.replace(b"spreader", b"job").replace(b",on", b",grit").replace(b",off", b",go")
    board.open(replace(TOWN, depots=()), None).upload(south=log)
    assert board.figures == {"Served": "34%", "Not served": "2.3 km", "Driven": "1.6 km"}
    assert "assumed" in board.record(0)[0]["basis"]
    assert "no column" in board.tab("Logs").fill("log-serving", "work=go").text
    assert board.fill("log-serving", "job=go").figures["Served"] == "11%"


def test_a_refusal_is_answered_on_the_page(board):
    log = SKIPPING.replace(b"2026-01-15T", b"03/01/2026 ").replace(b",lat,", b",up,")
    board.open().upload(south=log)
    assert not board.figures
    board.fill("log-column-lat", "up").press("The month comes first").settled()
    assert "As of 1 Mar 04:05" in board.text


def test_logs_stay_with_the_plan_that_was_driven_until_the_user_says_otherwise(board):
    board.open().upload(south=SKIPPING)
    adopt(board.workspace, plan_of(TOWN, NORTH, SOUTH), "Another")
    assert "set against an earlier plan" in board.run().text
    assert board.record(0)[0]["route"] == "Route 1"
    assert "set the logs against the plan on show" in board.tab("Plan the rest").text
    board.press("The vehicles drove the plan on show").settled()
    assert board.record(0)[0]["route"] == "Route 2"


def test_a_later_export_that_repeats_an_earlier_one_counts_no_pass_twice(board):
    board.open().upload(log=b"\n".join(SKIPPING.splitlines()[:15])).upload(log=SKIPPING)
    assert [row["action"] for row in board.record(0)] == ["serve", "deadhead"]


def test_a_file_that_is_no_log_is_named_and_can_be_removed(board):
    board.open().upload(streets=b"from,to,cost\nA,B,1\n", south=SKIPPING)
    assert ("streets.csv: " in board.text, board.figures) == (True, {})
    assert board.press("Remove").settled().figures["Missed"] == "80 m"


def test_after_a_replan_a_log_with_no_states_serves_where_the_new_routes_do(board):
    workspace, settings = board.open().workspace, Settings(params=QUICK, threads=1)
    result = solve_rest(replan_of(TOWN, PLAN, 0, without=1), settings)
    keep_plan(workspace, workspace.network)
    record(workspace, result, settings, f"{REST}the start").follows = workspace.run.number
    way = " ".join(["A0", *(step.end for step in result.plan.routes[0].steps)])
    board.upload(north=log_text(fixes(way), header="time,vehicle,lat,lon").encode())
    assert (board.figures["Served"], board.record(17)[0]["route"]) == ("100%", "Route 2")


def test_last_nights_log_does_not_serve_tonights_streets(board):
    board.open().upload(south=SKIPPING.replace(b"01-15", b"01-14"), north=WHOLE)
    assert board.figures["Served"] == "63%"
    assert board.fill("track-span", "All the shifts in the logs").figures["Served"] == "98%"


def test_other_rules_are_followed_at_once_and_other_streets_need_a_new_match(board):
    workspace = board.open().upload(south=SKIPPING).workspace
    workspace.edit(with_item_fields(TOWN, {0: {"priority": 1}}))
    assert board.run().record(0)[0]["priority"] == "1"
    workspace.edit(replace(TOWN, streets=(Street("X", "C0", 215), *TOWN.streets)))
    assert "The streets have changed" in board.run().text
    assert not board.figures
    board.press("Match them again").settled()
    assert [row["action"] for row in board.record(0, 1)] == ["none", "serve", "deadhead"]


def test_phones_and_logs_make_one_shift_or_else_are_shown_apart(board):
    board.open().report(1, 1, EPOCH + 60)
    assert {row["source"] for row in board.record(9)} == {"driver's phone"}
    board.upload(south=SKIPPING)
    assert {row["vehicle"] for row in board.record()} == {"Truck 7", "Route 2", ""}
    board.tab("Logs").press("Clear for good").report(1, 1, time.time())
    assert {row["vehicle"] for row in board.record()} == {"Truck 7", ""}
    board.fill("track-source", "Phones")
    assert {row["vehicle"] for row in board.record()} == {"Route 2", ""}


def test_reports_are_not_set_against_a_later_plan(board):
    board.open().report(1, 3, EPOCH)
    adopt(board.workspace, plan_of(TOWN, NORTH, SOUTH), "Another")
    assert "reported on an earlier plan" in board.run().text
    assert "Missed" not in board.figures


def test_the_example_is_marked_as_one_and_gives_way_to_a_log(board):
    board.open().press("Show an example")
    assert {row["source"] for row in board.record()} == {"made-up example"}
    assert "With no log or report" in board.tab("Plan the rest").text
    assert {row["source"] for row in board.upload(south=SKIPPING).record()} == {
        "GPS log: south.csv"
    }


def test_the_logs_give_speeds_to_undo_and_a_baseline(board):
    workspace = board.open().upload(south=SKIPPING, north=WHOLE).workspace
    board.tab("Next plan").press("Use these speeds")
    assert workspace.instance.fleet.serve_speed == pytest.approx(18, abs=0.5)
    board.press("Undo")
    assert workspace.instance == TOWN
    board.press("Compare with this driving").go_to("Compare").press("Compare with these")
    board.press("Run").settled()
    logged = next(run for run in workspace.runs if run.label == AS_DRIVEN)
    baseline = logged.plan
    assert (baseline.distance, baseline.served, workspace.plan) == (4800, 3400, PLAN)
    assert "They left 80 m of the work undone." in board.text
    assert (logged.is_valid, logged.remarks) == (False, [])
    assert "This is what the logs show" in board.press("Open on the Plan page").go_to("Plan").text
    for page in ("Routes", "Saved", "Track"):
        assert "fault" not in board.go_to(page).text


@pytest.mark.slow
def test_the_plan_page_loads_nothing_of_this_one():
    code = "import sys, hgap.ui.navigation, hgap.ui.plan.page; print(*sys.modules)"
    loaded = subprocess.check_output([sys.executable, "-c", code], cwd=ROOT, text=True).split()
    assert not {"hgap.ui.track", "hgap.io.logs", "hgap.tracking.progress"} & set(loaded)


def test_half_a_nights_logs_cut_no_plan_unasked_and_show_no_saving(board):
    workspace = board.open().upload(north=WHOLE).workspace
    board.tab("Next plan").press("Use these speeds").press("Compare with this driving")
    board.go_to("Compare").press("Compare with these").press("Run").settled()
    assert workspace.instance.streets == TOWN.streets
    assert "It does not do the same work: today serves 2.2 km, and this 3.5 km" in board.text
    delete_runs(workspace, workspace.runs[-1:])
    assert "The two do not do the same work" in board.compare("Runs").text
    assert "Their times are by different speeds" in board.text


def test_a_log_that_is_dropped_on_the_sidebar_is_shown_the_way(board):
    importing.receive(board.workspace, {"south.csv": SKIPPING})
    assert "If it is a GPS log, upload it on the Track page" in board.run().text
