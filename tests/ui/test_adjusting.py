"""Points are picked on the map of routes, as streets are."""

from streamlit.testing.v1 import AppTest

from hgap.model import Instance, Move, Plan, Project, Stop, Street, drive
from hgap.ui.chart import Gesture
from hgap.ui.network.editor import Editor
from hgap.ui.routes.adjusting import _select
from hgap.workspace.jobs import JobQueue
from hgap.workspace.workspace import Workspace

TOWN = Instance(
    [Street("O", "E", 2), Street("O", "W", 3)],
    ["O"],
    coordinates={"O": (0, 0), "E": (2, 0), "W": (-3, 0)},
    stops=[Stop(listed=True, name="Shop", at="W")],
)


def script(workspace):
    from hgap.ui.routes.adjusting import adjusting

    adjusting(workspace, workspace.plan)


def test_a_click_takes_the_point_and_not_its_street_and_a_lasso_takes_both():
    east = [Move("serve", 0), Move("deadhead", 0, False)]
    west = [Move("serve", 1), Move.visit(0), Move("deadhead", 1, False)]
    workspace = Workspace(Project(TOWN), JobQueue(1))
    workspace.revise(Plan(workspace.instance, (drive(TOWN, "O", east), drive(TOWN, "O", west))))
    app = AppTest.from_function(script, args=(workspace,), default_timeout=120)

    def selected(kind, *points):
        _select(Editor.of(workspace), {0, 1, 2}, Gesture(kind, points, (0.01, 0.01), False))
        return app.run().markdown[0].value

    lasso = (-4, -1), (-1, -1), (-1, 1), (-4, 1)
    assert selected("region", *lasso) == r"**1 street \(3\) and Shop** of Route 2"
    assert selected("click", (-3, 0)) == "**Shop** of Route 2"
    app.selectbox[0].set_value("route 1").run()
    next(button for button in app.button if button.label == "Move").click().run()
    assert [route.points for route in workspace.plan.routes] == [[0], []]
    assert workspace.plan.cost == 10 + 6
