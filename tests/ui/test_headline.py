from dataclasses import replace

import pytest
from streamlit.testing.v1 import AppTest

from hgap.model import Project, Sample, Settings
from hgap.workspace.runs import offer, record
from hgap.workspace.workspace import Workspace
from tests.workspace.examples import LANE, QUEUE, result_for


def script(workspace):
    from hgap.ui.plan import headline, scene

    headline.status(scene.scene_of(workspace), workspace)


@pytest.mark.parametrize(("is_finished", "word"), [(True, "Finished in"), (False, "Cut short")])
def test_a_run_that_did_not_get_to_its_end_says_so(is_finished, word):
    workspace = Workspace(Project(LANE), QUEUE)
    result = replace(result_for(LANE), history=(Sample(1, 4, 4, 0),))
    run = record(workspace, result, Settings(), network=workspace.network, is_finished=is_finished)
    offer(workspace, run)
    app = AppTest.from_function(script, args=(workspace,), default_timeout=60).run()
    assert word in app.caption[0].value
