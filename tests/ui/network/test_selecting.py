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
from tests.io.selection.towns import geojson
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
        "Matched 1 of 1 row, to 1 street (111 m).",
        'Not used in planning: "Round".',
    ]
    assert len(editor.workspace.history.past) == 1


def test_stops_are_served_in_one_step_and_a_refusal_changes_nothing(editor):
    upload(editor, "Stops", MAPS / "stops.csv")
    upload(editor, "Area", MAPS / "stops.csv")
    assert editor.report.is_refusal
    assert [(s.name, s.demand) for s in editor.instance.streets if s.required] == [("Ash St", 5)]
    assert (editor.selection, len(editor.workspace.history.past)) == ((), 1)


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


def test_an_empty_selection_is_not_every_street(editor):
    editor.set_mode("Keep only")
    editor.pick([ASH])
    use_tool(editor, Gesture("click", ((0.0005, 0),), (1e-5, 1e-5), False))
    assert editor.selection == ()
    editor.set_mode("Remove")
    editor.pick_values("Street name", ["Yard"])
    assert editor.selection == ()


def test_a_load_that_is_the_length_follows_it_in_the_table():
    lanes = Instance([Street("A", "B", 4, 4), Street("B", "C", 2, required=False)] * 2)
    first, second, third, fourth = rows.street_rows(lanes)
    typed = [{**first, "cost": 9}, {**second, "required": True}, {**third, "cost": 5, "demand": 1}]
    edited, _ = rows.with_street_rows(lanes, [*typed, {**fourth, "cost": 3}])
    assert [street.demand for street in edited.streets] == [9, 2, 1, 0]
    assert rows.with_street_rows(lanes, rows.street_rows(lanes)) == (lanes, [])
    salted = Instance([Street("A", "B", 4, 70)])
    edited, _ = rows.with_street_rows(salted, [{**rows.street_rows(salted)[0], "cost": 9}])
    assert edited.streets[0].demand == 70


def test_signs_turn_with_a_street_however_its_ends_are_swapped():
    lane = Instance([Street("A", "B", 4, attributes={"maxweight:forward": "7.5"})])
    swapped, _ = rows.with_street_rows(
        lane, [{**rows.street_rows(lane)[0], "from": "B", "to": "A"}]
    )
    for edited in (swapped, changes.reverse_streets(lane, [0])):
        assert edited.streets[0].attributes == {"maxweight:backward": "7.5"}


def test_a_files_rows_and_columns_can_be_chosen(editor, tmp_path, monkeypatch):
    typed = {"choice-rows": "stream=refuse", "choice-columns": "demand=litres"}
    monkeypatch.setattr("streamlit.session_state", typed)
    (path := tmp_path / "bins.csv").write_text(
        "address,stream,litres\n1 Ash St,refuse,240\n1 Birch St,glass,120"
    )
    upload(editor, "Stops", path)
    assert [(s.name, s.demand) for s in editor.instance.streets if s.required] == [("Ash St", 240)]
    typed["choice-rows"] = "round=1"
    upload(editor, "Stops", path)
    assert 'no column "round"' in editor.report.lines[0]
