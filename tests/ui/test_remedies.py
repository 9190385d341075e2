from dataclasses import replace

from streamlit.testing.v1 import AppTest

from hgap.model import InputError, Project
from hgap.ui.page_state import state_of
from hgap.ui.plan.solving import Search
from hgap.workspace.jobs import JobQueue
from hgap.workspace.workspace import Workspace
from tests.workspace.examples import LANE, result_for


def panel():
    import streamlit as st

    from hgap.ui.plan.remedies import search_or_violations

    search_or_violations(st.session_state["workspace"])


def test_a_mend_is_shown_while_it_runs_and_so_is_its_failure():
    def repair(job):
        job.stop.wait()
        raise InputError("No plan was found")

    too_small = replace(LANE, capacity=0.5)
    workspace = Workspace(Project(too_small), JobQueue(1))
    workspace.revise(result_for(too_small).plan, [0])
    job = workspace.submit("search", repair)
    search = Search(workspace.network.id, too_small, workspace.settings, job, None)
    state_of(workspace).search = search
    page = AppTest.from_function(panel, default_timeout=60)
    page.session_state["workspace"] = workspace
    page.run()
    assert ("at work" in page.info[0].value, len(page.error)) == (True, 0)
    page.button[0].click().run()
    assert job.wait(60)
    page.run()
    assert page.warning[0].value == "No plan was found"
    assert [button.label for button in page.button] == ["Repair the rest around my change"]
