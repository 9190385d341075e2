"""Stops and points on the Network page, without a browser."""

from dataclasses import replace

import numpy as np
import pytest

from hgap.editing import changes
from hgap.editing.finding_stops import find_stops
from hgap.editing.stops import StopIndex
from hgap.model import Project
from hgap.model.roads.stop import Stop
from hgap.model.roads.street import with_stops
from hgap.plotting.colours import ALERT
from hgap.plotting.editing import figure_with_stops
from hgap.plotting.network import network_figure
from hgap.plotting.stop_map import with_stop
from hgap.ui.network import rows
from hgap.ui.network.by_file import read_again, take_file
from hgap.ui.network.editor import Editor
from hgap.ui.network.stop_columns import chosen_columns
from tests.editing.test_stops import AS_READ, FIRST, TOWN, places, work
from tests.ui.dashboard import Dashboard
from tests.ui.network.test_tools import click, editor_of

# A kerb is drawn 3.6 from its street: one and a half lanes of 0.6% of the town's width.
ON_ITS_KERB = (20, 3.6)
STRAY = Stop(number=9, id="X9", position=(900, 900), demand=4)


def named(figure, name):
    return next(trace for trace in figure["data"] if trace.get("name") == name)


def spots(trace):
    return np.column_stack([trace["x"], trace["y"]]).round(6).tolist()


def test_stops_lie_on_their_kerbs_and_those_not_served_are_red():
    town = changes.change_streets(replace(TOWN, stops=(STRAY,)), [3], required=False)
    figure = figure_with_stops(town)
    assert spots(named(figure, "Stop")) == [[20, 3.6], [60, -3.6]]
    assert named(figure, "Stop")["hovertext"][0] == (
        "<b>Stop 1</b><br>On Main, left kerb<br>Demand 10, volume 1 m3"
    )
    for name, spot in (("Stop not served", [370, 3.6]), ("On no street", [900, 900])):
        trace = named(figure, name)
        assert (spots(trace), trace["marker"]["color"]) == ([spot], ALERT)


def test_thousands_of_stops_bring_no_hover_texts_but_round_the_one_in_hand():
    many = [Stop(number=n, along=n / 3000, side="left") for n in range(3000)]
    town = replace(TOWN, streets=(with_stops(TOWN.streets[0], many), *TOWN.streets[1:]))

    def texts(figure):
        return sum(len(trace.get("hovertext", ())) for trace in figure["data"])

    figure = figure_with_stops(town)
    assert figure["layout"]["meta"]["painted"]
    assert texts(figure) == texts(network_figure(town)) < 20
    assert texts(with_stop(figure, town, FIRST)) == texts(figure) + 200
    assert max(len(trace["x"]) for trace in network_figure(town)["data"]) < 20


def test_a_stop_is_picked_moved_to_the_kerb_that_is_clicked_and_found_again_after_undo():
    editor = editor_of(TOWN)
    click(editor, "Select", ON_ITS_KERB)
    assert (editor.tool, editor.stop) == ("Stops", FIRST)
    editor.placing = "move"
    click(editor, "Stops", (30, 48))
    assert places(editor.instance)["stop 1"] == ("Back", 0.7, "right")
    assert (editor.stop, editor.placing) == (StopIndex(2, 0), None)
    editor.workspace.undo()
    assert editor.stop == FIRST


def test_a_click_on_the_line_takes_the_kerb_that_faces_the_house():
    editor = editor_of(TOWN)
    click(editor, "Stops", ON_ITS_KERB)
    editor.placing = "move"
    click(editor, "Stops", (300, 300))
    assert (editor.remark[:24], editor.placing) == ("There is no street there", "move")
    click(editor, "Stops", (30, 41))
    assert places(editor.instance)["stop 1"] == ("Back", 0.7, "left")


def test_the_select_tool_still_takes_a_street_beside_a_stop():
    editor = editor_of(TOWN)
    click(editor, "Select", (20, 1))
    assert (editor.tool, editor.selection) == ("Select", (0,))


@pytest.mark.parametrize(
    ("spot", "place"), [((250, -8), ("Long", 0.5, "right")), ((101, 41), ("C", 0.5, ""))]
)
def test_a_point_is_added_beside_a_street_or_at_a_junction(spot, place):
    editor = editor_of(AS_READ)
    editor.use("Stops")
    editor.placing = "add"
    click(editor, "Stops", spot)
    assert places(editor.instance) == {"point 1": place}
    assert editor.stop is not None


def test_the_search_puts_an_exact_id_first_and_then_whole_words():
    given = [("112 Mill Lane", "7"), ("12 Mill Lane", "70"), ("7 Oak Road", "71")]
    held = [Stop(number=n, name=name, id=id) for n, (name, id) in enumerate(given, 1)]
    town = replace(TOWN, stops=tuple(held))

    def found(text):
        return [stop.name for _, stop in find_stops(town, text, 2).best]

    assert found("mill 12") == ["12 Mill Lane", "112 Mill Lane"]
    assert found(" 7 ") == ["112 Mill Lane", "7 Oak Road"]
    assert (find_stops(town, "7", 2).in_all, found("(")) == (3, [])


def table(instance, number, **cells):
    shown = rows.street_rows(instance)
    shown[number - 1] |= cells
    edited, errors = rows.with_street_rows(instance, shown)
    assert not errors
    return edited


def test_the_table_shows_stops_and_kerbs_only_where_there_are_some():
    row = rows.street_rows(TOWN)[0]
    assert [row[c] for c in ("stops", "left", "right", "demand:volume")] == [2, 10, 5, 1]
    assert not {"stops", "left"} & rows.street_rows(AS_READ)[0].keys()
    assert table(TOWN, 1) == TOWN


def test_a_kerbs_stops_share_what_is_typed_for_it():
    main = table(TOWN, 1, left=30, **{"demand:volume": 4}).streets[0]
    assert (main.demand, main.demand_left, main.demands) == (35, 0, ())
    assert [dict(stop.demands)["volume"] for stop in main.stops] == [4, 0]
    assert table(TOWN, 2, right=6).streets[1].demand_right == 6


def test_swapping_a_streets_ends_in_the_table_leaves_its_work_where_it_lies():
    town = table(changes.change_streets(TOWN, [3], demand_right=6), 4, **{"from": "E", "to": "B"})
    assert places(town)["stop 3"] == ("Long", 0.1, "right")
    assert (town.streets[3].demand_left, town.streets[3].demand_right) == (6, 0)


def test_deleting_a_row_keeps_its_stops_and_the_point_at_its_end():
    edited, _ = rows.with_street_rows(TOWN, rows.street_rows(TOWN)[:2])
    assert places(edited).keys() == places(TOWN).keys()
    assert "Left on no street" in edited.notes[-1]


def test_a_file_is_read_again_with_more_of_its_columns():
    editor = editor_of(AS_READ)
    editor.file_kind = "Stops"
    take_file(editor, {"bins.csv": b"x,y,kg,Size (m3),Crew\n20,9,10,0.5,A\n30,9,5,0.25,A\n"})
    read = editor.stops_read
    assert (editor.tool, read.headers) == ("Stops", ["Size (m3)", "Crew"])
    read_again(editor, read._replace(columns=chosen_columns({"route": "Crew"}, ["Size (m3)"])))
    main = editor.instance.streets[0]
    assert [stop.demands for stop in main.stops] == [(("size", 0.5),), (("size", 0.25),)]
    assert (main.route, editor.instance.load_units) == ("A", {"size": "m3"})


def test_points_are_added_to_the_work_that_there_is():
    editor = editor_of(replace(TOWN, stops=()))
    editor.file_kind = "Points"
    take_file(editor, {"points.csv": b"at,name,demand\nC,School,7\n"})
    assert places(editor.instance)["School"] == ("C", 0.5, "")
    assert work(editor.instance) == work(TOWN)


def test_the_page_counts_what_is_not_served_and_edits_a_stop(tmp_path, monkeypatch):
    board = Dashboard(tmp_path, monkeypatch)
    fleet = replace(TOWN.fleet, sites=(), drive_speed=30, week="Mon-Fri")
    board.workspace.open(Project(replace(TOWN, stops=(STRAY,), length_unit="m", fleet=fleet)))
    board.go_to("Network")
    assert "With 3 stops (a load of 17 and 1 m3 of volume)" in board.text
    assert "1 stop (a load of 4) on no street" in board.text
    editor = Editor.of(board.workspace)
    editor.use("Stops")

    def enter(widgets, label, value):
        next(one for one in getattr(board.run().app, widgets) if one.label == label).set_value(
            value
        )
        board.run()

    enter("text_input", "Find a stop", "stop 2")
    enter("number_input", "Demand", 8)
    enter("text_input", "Service time", "45 s")
    enter("text_input", "Note for the driver", "Back gate")
    enter("text_input", "Done by", "soon")
    assert "Stop 2: the latest time is 'soon'" in board.text
    enter("text_input", "Days", "Tue")
    (point,) = board.workspace.instance.points
    assert (point.demand, point.service_time, point.note) == (8, "45 s", "Back gate")
    assert (point.days, point.latest) == ("Tue", None)


def test_a_points_demand_is_not_loaded_beside_the_lengths_of_streets(tmp_path, monkeypatch):
    board = Dashboard(tmp_path, monkeypatch)
    board.workspace.open(Project(replace(AS_READ, length_unit="m", capacity=500)))
    editor = Editor.of(board.workspace)
    editor.use("Stops")
    editor.placing = "add"
    click(editor, "Stops", (250, -8))
    assert work(editor.instance) == work(AS_READ)
    fields = board.go_to("Network").app.number_input
    next(field for field in fields if field.label == "Demand").set_value(40)
    board.run()
    assert (work(editor.instance), editor.instance.points[0].demand) == ([(True, 0)] * 4, 40)
    assert editor.instance.capacity is None
