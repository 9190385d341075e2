"""The street that was last clicked on the Track page's map, which every panel may use."""

from hgap.editing.picking import REACH
from hgap.plotting.canvas import canvas_of
from hgap.ui.chart import Gesture
from hgap.ui.page_state import Choice, state_of
from hgap.workspace.workspace import Workspace


def clicked_street(workspace: Workspace) -> int | None:
    """An index into `workspace.instance.streets`. The map marks it."""
    clicked = state_of(workspace).clicked
    return clicked.value if clicked and clicked.scope == _scope(workspace) else None


def pick_street(workspace: Workspace, street: int | None) -> None:
    state_of(workspace).clicked = Choice(_scope(workspace), street)


def take_click(workspace: Workspace, gesture: Gesture) -> None:
    """It reaches as far as a hover label does. A click beside every street picks none."""
    canvas = canvas_of(workspace.instance)
    pick_street(workspace, canvas.street_at(gesture.points[0], gesture.pixel, 2 * REACH))


def _scope(workspace: Workspace) -> object:
    """Streets are numbered afresh when one is deleted."""
    return workspace.network.id, len(workspace.instance.streets)
