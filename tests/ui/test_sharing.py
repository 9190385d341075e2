"""The switches that make drivers' links report."""

import time

from hgap.workspace import links, reports
from tests.io.export.village import village
from tests.ui.dashboard import Dashboard
from tests.workspace.examples import opened
from tests.workspace.test_reports import batch, numbered


def test_links_report_only_once_asked_and_their_reports_can_be_cleared(tmp_path, monkeypatch):
    plan = numbered(village().instance, {1: "s0 s1 s2 u d2' d1' d0' u", 2: "d0 s3 d3' d0' u"})
    workspace = opened(tmp_path, plan.instance)
    workspace.revise(plan)
    board, store = Dashboard(tmp_path, monkeypatch, workspace.id).go_to("Routes"), workspace.store

    def click(label):
        next(button for button in board.app.button if button.label == label).click()
        board.run()

    def switch(label, is_on):
        next(toggle for toggle in board.app.toggle if toggle.label == label).set_value(is_on)
        board.run()
        return [link.reports for link in links.links_of(store, workspace.id)]

    click("Send to a phone")
    click("Make links to every route")
    assert switch("This link reports progress", True) == [True, False]
    assert switch("Every link of this plan does", True) == [True, True]
    assert switch("This link reports progress", False) == [False, True]
    now = time.time()
    reports.receive(
        store, links.links_of(store, workspace.id)[1].id, batch([1, 1, now, now], clock=now)
    )
    board.run()
    click("Clear for good")
    assert not reports.has_reports(store, workspace.id)
