"""No stored state locks a user out of a page, and no page hides what became of their work."""

import sqlite3
from contextlib import closing
from dataclasses import replace
from pathlib import Path
from threading import Event

import pytest

from hgap.editing import marking
from hgap.model import InputError, Project
from hgap.ui.importing import receive
from hgap.ui.navigation import PAGES
from hgap.workspace import links
from hgap.workspace.store import FILE_NAME
from tests.ui.dashboard import Dashboard
from tests.workspace import examples
from tests.workspace.examples import LANE, ROAD, opened, solved, stored_by_the_release

FAILED = "cannot be shown"


@pytest.fixture
def board(tmp_path, monkeypatch):
    """On a solved lane, with a road on the shelf."""
    workspace = opened(tmp_path, ROAD)
    workspace.open(Project(LANE))
    solved(workspace)
    return Dashboard(tmp_path, monkeypatch, workspace.id)


@pytest.fixture
def released(tmp_path, monkeypatch):
    stored_by_the_release(tmp_path)
    return Dashboard(tmp_path, monkeypatch, "fixture")


def test_hours_that_lost_their_clock_leave_every_page_open(released):
    assert released.workspace.instance.start is None
    for page in PAGES:
        assert FAILED not in released.go_to(page).text
    assert released.go_to("Fleet").press("Undo").workspace.plan.cost == 24


def test_a_run_that_was_killed_is_never_said_to_have_finished(released):
    released.press("Open that plan").restart()
    assert ", run 1 (" in released.text
    assert "Finished" not in released.text
    assert "cut short" in released.go_to("Saved").text


@pytest.mark.parametrize("source", ["store", "file"])
def test_a_plan_that_breaks_a_sign_that_was_not_read_then_asks_for_repair(released, source):
    workspace = released.workspace
    if source == "store":
        workspace.turn_to(next(one for one in workspace.shelf if one.name == "Signs"))
    else:
        project = Path(examples.__file__).with_name("format-2-outgrown.json")
        receive(workspace, {"signs.json": project.read_bytes()})
    assert "Truck may not enter Quiet Lane" in released.run().text
    assert "Repair the plan" in released.text
    assert "Download solution CSV" not in released.text
    assert "Send to a phone" not in released.go_to("Routes").text
    assert "breaks rules" in released.go_to("Saved").text


@pytest.mark.parametrize(
    ("error", "cause"),
    [(InputError("Nine is odd."), "Nine is odd."), (KeyError(9), "a fault in HGAP (KeyError)")],
)
def test_a_page_that_fails_names_the_cause_and_offers_ways_out(board, monkeypatch, error, cause):
    def sidebar_part(workspace):
        if workspace.instance.capacity == 9:
            raise error

    monkeypatch.setattr("hgap.ui.sidebar.notices", sidebar_part)
    board.workspace.edit(replace(LANE, capacity=9))
    board.restart()
    (message,) = board.app.error
    assert FAILED in message.value
    assert cause in board.text
    board.press("Download the project")
    assert board.app.session_state["download-orders"][0].parcel["name"] == "Lane.json"
    assert "Delete for good" in board.press("All saved work").text
    assert board.go_to("Fleet").press("Undo").workspace.plan.cost == 4
    assert FAILED not in board.text
    assert board.press("Redo").press("Open Road").workspace.instance == ROAD
    assert FAILED not in board.text


def test_a_part_that_is_redrawn_during_a_search_fails_in_the_same_way(board, monkeypatch):
    monkeypatch.setattr("hgap.ui.plan.page.scene_of", None)
    ended = Event()
    board.workspace.submit("search", lambda _: ended.wait())
    try:
        assert FAILED in board.run().text
    finally:
        ended.set()


def test_a_damaged_plan_costs_neither_its_network_nor_the_workspace(board):
    key = board.workspace.history.present.plan.key
    with closing(sqlite3.connect(board.folder / FILE_NAME)) as connection, connection:
        connection.execute("UPDATE parts SET data = x'0102' WHERE key = ?", [key])
    board.restart()
    assert "damaged in the store" in board.text
    assert board.press("Set the plan aside").workspace.instance == LANE
    assert FAILED not in board.text


def test_an_address_that_leads_nowhere_is_named_once(board):
    assert "not on this server" not in board.text
    board.address = "A" * 22
    board.restart()
    assert "not on this server" in board.run().text
    assert "not on this server" not in board.press("Got it").text


def test_a_plan_changed_by_hand_is_compared_with_the_one_that_it_came_from(board):
    board.workspace.revise(marking.named(board.workspace.plan, 0, "East"))
    board.compare("Runs").run()
    picked = [box.value for box in board.app.selectbox if box.label.startswith("Run on")]
    assert picked == [1, 2]
    assert [run.plan.routes[0].name for run in board.workspace.runs] == ["", "East"]


@pytest.mark.parametrize("page", ["Routes", "Saved"])
def test_links_are_withdrawn_while_there_is_no_plan_to_hand_out(board, page):
    workspace = board.workspace
    links.hand_out(workspace.store, workspace.id, workspace.plan, [0])
    workspace.edit(replace(LANE, capacity=0.5))
    if page == "Saved":
        workspace.revise(replace(workspace.last_plan, instance=workspace.instance))
    next(b for b in board.go_to(page).app.button if b.label == "Withdraw").click()
    assert links.links_of(board.run().workspace.store, workspace.id) == []
