"""Stops' notes, and the times beside a point, in all that tells them."""

import io
from dataclasses import replace

import pytest

from hgap.io.export import directions, gpx, run_sheet
from hgap.io.export.workbook import Sheet, workbook
from hgap.model.stops import calls
from hgap.model.told_times import told_times
from hgap.plotting.playback import route_figure, with_vehicle
from tests.io.export.bins import BINS, SCHOOL, SKIP, bin_at, collection
from tests.io.export.test_waste import RISKY, on, rows
from tests.io.export.test_winter import phone_data

SCHOOL_FIRST = (bin_at(1, 0.2, "right"), replace(SCHOOL, position=None), bin_at(2, 0.9, "right"))


def times(plan):
    return [(call.stop.name, call.time) for call in calls(plan)]


def noted(*notes):
    stops = (
        bin_at(n, n / 1000, "right", note=note, demands={}, demand=0)
        for n, note in enumerate(notes, 1)
    )
    return collection("s0 d0'", stops=on(0, *stops), loose=())


def test_the_rest_of_a_street_is_served_after_the_wait_for_its_point():
    """The street takes 20 s to drive, a stop 20 s, and the school 120 s from 1,800 s."""
    plan = collection("s0 v0 v1 d0'", stops=on(0, *SCHOOL_FIRST))
    assert times(plan) == [
        ("No. 1", 4),
        ("Hill School", 1800),
        ("No. 2", 1930),
        ("Market skip", 1952),
    ]
    assert [row[-5:] for row in rows(plan)] == ["06:00", "06:30", "06:33", "06:34"]


def test_a_point_with_no_wait_has_the_time_at_which_it_is_met_everywhere():
    school = replace(SCHOOL, earliest=None, position=None)
    stops = on(0, school, bin_at(2, 0.9, "right", service_time="10 min"))
    plan = collection("s0 v0 d0'", stops=stops, loose=())
    assert times(plan) == [("Hill School", 8), ("No. 2", 138)]
    assert rows(plan)[1].endswith("06:00")
    assert phone_data(plan)["instructions"][0]["visits"][0]["details"].endswith("planned 06:00")
    assert b"Route 1, 06:00" in gpx(plan)
    assert told_times(plan)[0][-1] == plan.timetables[0][-1]


def test_lateness_is_made_up_where_it_would_break_a_later_points_hours():
    skip = replace(SKIP, latest="06:33")
    plan = collection("s0 v0 v1 d0'", stops=on(0, *SCHOOL_FIRST), loose=(skip,))
    assert times(plan)[1:] == [("Hill School", 1800), ("No. 2", 1920), ("Market skip", 1920)]


def test_a_break_before_a_point_is_taken_at_it():
    stops = on(0, *SCHOOL_FIRST)
    plan = collection("s0 b v0 d0'", stops=stops, loose=(), breaks=["15min@06:20-06:40"])
    assert times(plan) == [("No. 1", 4), ("Hill School", 2100), ("No. 2", 2230)]


def test_a_break_on_a_half_minute_reads_as_long_as_it_is():
    stops = on(0, bin_at(1, 0.5, "right", service_time="10 s"))
    plan = collection("s0 b d0'", stops=stops, loose=(), breaks=["15min@06:00-06:40"])
    assert plan.timetables[0][1].start == 30
    assert "from 06:01 to 06:16" in rows(plan)[1]


def test_a_stops_note_is_on_its_line_with_its_name():
    plan = noted("", RISKY)
    assert f"No. 2: {RISKY}" in rows(plan)[0]
    assert "<img src=x" not in run_sheet(plan)
    assert phone_data(plan)["instructions"][0]["notes"] == [f"No. 2: {RISKY}"]


@pytest.mark.parametrize(
    ("notes", "said"),
    [
        (["Lift"] * 900, ["every stop: Lift"]),
        (["Lift", "Dog", "Lift"], ["No. 1 and No. 3: Lift", "No. 2: Dog"]),
        (["Lift"] * 5 + ["", "Lift"], ["No. 1 to No. 5 (5 stops) and No. 7: Lift"]),
    ],
)
def test_stops_with_one_note_are_told_together(notes, said):
    assert [note.text for note in directions(noted(*notes), 0)[0].notes] == said


def test_many_notes_stand_under_their_line_and_none_is_lost():
    sheet = " ".join(rows(noted(*(f"Key {n}." for n in range(1, 61)))))
    assert all(f"No. {n}: Key {n}." in sheet for n in range(1, 61))


def test_a_side_loaders_map_opens_on_its_work_and_follows_it_beyond():
    plan = collection("s0 d1 d2 u d2' d1' d0'", stops=on(0, *BINS[0]), loose=())
    figure = route_figure(plan, 0, "")

    def width(shown):
        low, high = shown["layout"]["xaxis"]["range"]
        return high - low

    assert width(with_vehicle(figure, plan, 0, 0, 0)) == width(figure)
    assert width(with_vehicle(figure, plan, 0, 2, 2)) > 2 * width(figure)


def test_a_workbooks_cells_are_read_back_as_they_were():
    openpyxl = pytest.importorskip("openpyxl")
    row = (" a & <b> ", "=1+1", "<r>x</r>", "two\r\nlines", "007", None, 0, -1.5e-9, 12345678901)
    header = tuple(f"c{n}" for n in range(len(row)))
    data = workbook([Sheet("One", header, [row, row])], {})
    sheet = openpyxl.load_workbook(io.BytesIO(data), read_only=True)["One"]
    assert list(sheet.values) == [header, row, row]
