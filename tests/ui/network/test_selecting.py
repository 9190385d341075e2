"""Selections that go together, and those made by a file, without a browser."""

import pytest

import hgap
from hgap.editing import changes
from hgap.model import Instance, Project, Street
from hgap.plotting.network import network_figure
from hgap.ui.chart import Gesture
from hgap.ui.network import rows
from hgap.ui.network.by_file import take_file
from hgap.ui.network.editor import Editor
from hgap.ui.network.tools import use_tool
from hgap.workspace.jobs import JobQueue
from hgap.workspace.workspace import Workspace
from tests.io.choosing.towns import geojson
from tests.support import CASES

MAPS = CASES / "maps"
ASH, BIRCH, CEDAR, DALE, YARD = range(5)


@pytest.fixture
def editor():
    return Editor.of(Workspace(Project(hgap.read(MAPS / "stray-depot.geojson")), JobQueue(1)))


def upload(editor, kind, path):
    editor.file_kind = kind
    take_file(editor, {path.name: path.read_bytes()})


def test_these_names_inside_this_area_but_not_those(editor, tmp_path):
    editor.pick_values("Street name", ["Ash St", "Birch St", "Cedar St"])
    editor.set_mode("Keep only")
    south = [[-0.001, -0.001], [0.002, -0.001], [0.002, 0.0008], [-0.001, 0.0008], [-0.001, -0.001]]
    upload(editor, "Area", geojson(tmp_path / "south.geojson", ("Polygon", [south], {})))
    assert editor.selection == (ASH, BIRCH)
    editor.set_mode("Remove")
    east = ((0.0009, 0), (0.0011, 0), (0.001, 0.001))
    use_tool(editor, Gesture("region", east, (1e-6, 1e-6), False))
    use_tool(editor, Gesture("click", ((1, 1),), (1e-6, 1e-6), False))
    editor.set_mode("Add")
    editor.pick_values("Street name", ["Yard"])
    assert editor.selection == (ASH, YARD)
    assert not editor.workspace.history.past


def test_a_value_that_is_taken_back_gives_its_streets_back(editor):
    editor.set_mode("Remove")
    editor.pick_values("Street name", ["Ash St", "Yard"])
    assert editor.selection == (BIRCH, CEDAR, DALE)
    editor.pick_values("Street name", ["Yard"])
    assert editor.selection == (ASH, BIRCH, CEDAR, DALE)
    editor.pick_values("Street name", [])
    assert editor.selection == ()


def test_a_list_selects_and_passes_its_columns_in_one_step(editor):
    upload(editor, "List", MAPS / "list.csv")
    assert editor.selection == (ASH,)
    assert editor.instance.streets[ASH].attributes == {"Round": "North"}
    assert editor.report.lines == [
        "Matched 1 of 1 row, to 1 street (0.11 km).",
        'Not used in planning: "Round".',
    ]
    assert len(editor.workspace.history.past) == 1


def test_stops_are_served_in_one_step_and_a_refusal_changes_nothing(editor):
    upload(editor, "Stops", MAPS / "stops.csv")
    upload(editor, "Area", MAPS / "stops.csv")
    assert editor.report.is_refusal
    assert [(s.name, s.demand) for s in editor.instance.streets if s.required] == [("Ash St", 5)]
    assert (editor.selection, len(editor.workspace.history.past)) == ((ASH,), 1)


def test_a_closed_street_is_drawn_as_neither_served_nor_driven(editor):
    closed = changes.change_streets(editor.instance, range(5), closed=True, one_way=True)
    traces = network_figure(closed)["data"]
    assert [trace["name"] for trace in traces if trace["showlegend"]] == ["Closed"]


def test_the_table_edits_closing_and_the_cost_back():
    hill = Instance([Street("A", "B", 4, reverse_cost=9), Street("B", "C", 1, closed=True)])
    first, second = rows.street_rows(hill)
    typed = [{**first, "closed": True}, {**second, "closed": False, "reverse_cost": 2}]
    edited, faults = rows.with_street_rows(hill, typed)
    assert ([(s.closed, s.reverse_cost) for s in edited.streets], faults) == (
        [(True, 9), (False, 2)],
        [],
    )
