"""The Network page's tools, given gestures without a browser."""

import pytest

from hgap.model import Instance, Project, Street
from hgap.ui.chart import Gesture
from hgap.ui.network.editor import Editor
from hgap.ui.network.tools import use_tool
from hgap.workspace.jobs import JobQueue
from hgap.workspace.workspace import Workspace


def editor_of(instance):
    return Editor.of(Workspace(Project(instance), JobQueue(1)))


def do(editor, tool, kind, *points, shift=False):
    if tool != editor.tool:
        editor.use(tool)
    use_tool(editor, Gesture(kind, points, (1, 1), shift))


def click(editor, tool, *points, shift=False):
    for point in points:
        do(editor, tool, "click", point, shift=shift)


def streets(editor):
    return [(street.tail, street.head, street.cost) for street in editor.instance.streets]


@pytest.fixture
def triangle():
    editor = editor_of(Instance(()))
    click(editor, "Draw", (0, 0), (300, 0), (300, 400), (2, 2), (0, 0))
    return editor


def test_clicks_draw_a_chain_that_snaps_shut(triangle):
    assert streets(triangle) == [("1", "2", 300), ("2", "3", 400), ("3", "1", 500)]
    assert triangle.pen is None


def test_drawing_onto_a_street_makes_a_junction_there_in_one_undo_step(triangle):
    click(triangle, "Draw", (100, -200))
    before = triangle.instance
    click(triangle, "Draw", (100, 4))
    assert streets(triangle) == [
        ("1", "5", 100),
        ("2", "3", 400),
        ("3", "1", 500),
        ("5", "2", 200),
        ("4", "5", 200),
    ]
    triangle.workspace.undo()
    assert triangle.instance == before


def test_going_over_a_street_again_adds_no_twin(triangle):
    click(triangle, "Draw", (300, 0), (0, 0))
    assert len(triangle.instance.streets) == 3


def test_dragging_moves_a_junction_or_joins_two(triangle):
    do(triangle, "Move", "drag", (300, 400), (0, 400))
    assert streets(triangle) == [("1", "2", 300), ("2", "3", 500), ("3", "1", 400)]
    do(triangle, "Move", "drag", (0, 400), (3, 3))
    assert streets(triangle) == [("1", "2", 300), ("2", "1", 300)]


def test_delete_takes_a_street_or_a_junction(triangle):
    click(triangle, "Delete", (150, 0))
    assert streets(triangle) == [("2", "3", 400), ("3", "1", 500)]
    click(triangle, "Delete", (0, 0))
    assert streets(triangle) == [("2", "3", 400)]


def test_clicks_toggle(triangle):
    click(triangle, "Depot", (20, 10), (300, 0), (0, 0))
    click(triangle, "Unloading site", (300, 400))
    click(triangle, "Required", (300, 200))
    click(triangle, "One-way", (150, 0), (150, 0))
    first, second, _ = triangle.instance.streets
    assert (triangle.instance.depots, triangle.instance.sites) == (("2",), ("3",))
    assert (first.tail, first.one_way, second.required) == ("2", True, False)


def test_shift_adds_to_a_selection_and_a_deletion_ends_it(triangle):
    do(triangle, "Box", "region", (100, -50), (400, -50), (400, 50), (100, 50))
    click(triangle, "Select", (300, 100), shift=True)
    assert triangle.selection == (0, 1)
    click(triangle, "Delete", (150, 0))
    assert triangle.selection == ()


@pytest.mark.parametrize("tool", ["Move", "Delete", "Depot", "Required", "One-way"])
def test_a_miss_says_so_and_changes_nothing(triangle, tool):
    before = triangle.workspace.history
    click(triangle, tool, (900, 900))
    assert triangle.remark
    assert triangle.workspace.history is before


def test_a_laid_out_network_holds_still_while_it_is_edited():
    editor = editor_of(Instance((Street("A", "B", 300), Street("B", "C", 400))))
    layout = editor.positioned.coordinates
    click(editor, "Depot", layout["A"])
    assert not editor.instance.coordinates
    click(editor, "Draw", layout["C"], (5000, 5000))
    assert editor.instance.coordinates == {**layout, "1": (5000, 5000)}
