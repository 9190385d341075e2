"""Passes, refills, breaks and the job's words, in all that is handed out."""

import io
import json
import re
import sqlite3
import zipfile
from contextlib import closing
from dataclasses import replace
from html import escape

import pytest

from hgap.io.export import bundle, directions, phone_page, run_sheet
from hgap.io.export.halts import load_to_take
from hgap.io.export.phone.page import pages_of
from hgap.io.project import BROKEN_PLAN
from hgap.model import Fleet, Instance, Move, Plan, Street, VehicleType, drive
from tests.io.export.test_sheets import rows
from tests.io.export.village import plan_of, village, winter
from tests.maps import at

ROUND = "s0 s1 b s2 u s2' s1' s3 s3' s0' u"


def texts(plan):
    return [direction.text for direction in directions(plan, 0)]


def words(html):
    return " ".join(re.sub("<[^>]*>", " ", html.partition("<body>")[2]).split())


def phone_data(plan, index=0):
    return json.loads(re.search('id="route">(.*?)</script>', phone_page(plan, index))[1])


def with_streets(plan, *changes):
    pairs = zip(plan.instance.streets, changes, strict=True)
    streets = tuple(replace(street, **change) for street, change in pairs)
    return replace(plan, instance=replace(plan.instance, streets=streets))


def test_a_sheet_says_the_pass_the_refill_and_the_break():
    sheet = run_sheet(winter(ROUND, capacity=60), [0])
    assert rows(sheet) == [
        "1 High Street (head east) salt to Mill Lane pass 1 of 2 200 m 22:00",
        "2 Break for 30 min at C (High Street / Mill Lane), from 22:01 to 22:31 "
        "(start it between 22:00 and 23:00) 22:01",
        "3 ← Mill Lane salt to the refill site pass 1 of 2 150 m 22:31",
        "4 Refill at T (Mill Lane), and leave with at least 45 kg 22:31",
        "5 Mill Lane (head west) salt pass 2 of 2 150 m 22:33",
        "6 → High Street salt pass 2 of 2 100 m 22:34",
        "7 ← Oak Close salt in and out passes 1 and 2 of 2 ⇅ 50 m 22:34",
        "8 ← High Street salt to the refill site pass 2 of 2 100 m 22:35",
        "9 Refill at A (High Street), ready for the next run 22:35",
    ]
    figures = "Leave with at least 35 kg Salt in all 80 kg Refills 2 Breaks at 22:01"
    assert figures in words(sheet)
    assert "Salted 0.80 lane-km" in words(sheet)


@pytest.mark.parametrize(
    ("moves", "after"),
    [
        ("s0 b s1", "Stay on High Street and"),
        ("s0 b s3", "Turn right onto Oak Close and"),
        ("s0 s3 b s3'", "Make a U-turn on Oak Close and"),
        ("b s0", "Head east on High Street and"),
        ("s0 s1 s2 u b s2'", "Head west on Mill Lane and"),
    ],
)
def test_the_turn_after_a_break_is_told_on_a_line_of_its_own(moves, after):
    plan = winter(moves)
    assert texts(plan)[-1].startswith(after)
    assert "Break for 30 min" in rows(run_sheet(plan, [0]))[-2]


def test_a_break_in_an_unnamed_dead_end_is_not_lost_in_its_line():
    plan = with_streets(winter("s0 s3 b s3'"), *[{"name": ""}] * 4)
    assert [row.split()[1] for row in rows(run_sheet(plan, [0]))] == ["an", "→", "Break", "↶"]
    assert texts(plan)[2].startswith("Break for 30 min here, from")


@pytest.mark.parametrize(
    ("rate", "capacity", "miles", "said"),
    [
        (37_474.2, 6000, False, "at least 3.8 t"),
        (37_474.2, 6000, True, "at least 4.2 tons"),
        (37_474.2, None, False, "at least 3.8 t"),
        (37_474.2, 3750, False, "a full load (3,750 kg)"),
        (59_500, 6000, False, "a full load (6 t)"),
    ],
)
def test_a_load_is_never_too_little_nor_more_than_fits(rate, capacity, miles, said):
    plan = winter("s0", rate=rate, capacity=capacity, miles=miles)
    assert load_to_take(plan.instance, plan.routes[0]) == said


@pytest.mark.parametrize(
    ("job", "miles", "serve", "site"),
    [
        (None, False, "serve it to the unloading site", "Unload or refill at T (Mill Lane)."),
        (
            "inspect",
            False,
            "inspect it to the unloading site",
            "Unload or refill at T (Mill Lane).",
        ),
        ("sweep", False, "sweep it to the tipping site", "Tip at T (Mill Lane)."),
        ("collect", True, "collect to the dump site", "Dump at T (Mill Lane)."),
        ("plough", True, "plow it to the refill site", "leave with enough for 0.1 lane-miles."),
    ],
)
def test_the_job_gives_the_words(job, miles, serve, site):
    plan = village(shown_in_miles=miles)
    fleet = replace(plan.instance.fleet, job=job)
    plan = replace(plan, instance=replace(plan.instance, fleet=fleet))
    assert texts(plan)[1].endswith(f"{serve}.")
    assert texts(plan)[2].endswith(site)
    assert phone_data(plan)["work"]["serve"] == serve.split()[0].capitalize()
    assert not job or not re.search(r"\bserv(e|ed|ing)\b", words(run_sheet(plan)))


def test_trucks_that_share_a_street_count_its_passes_together_and_each_day_anew():
    early, late = (winter(moves, passes=4) for moves in ("s0 s0'", "d0 d1 d1' s0' s0 d0'"))
    plan = Plan(early.instance, (*late.routes, *early.routes))
    first, second = (phone_data(plan, index)["instructions"] for index in (0, 1))
    assert [one["pass"] for one in second] == ["pass 1 of 4", "pass 2 of 4"]
    assert [one["pass"] for one in first if "pass" in one] == ["pass 3 of 4", "pass 4 of 4"]
    assert "shared with Route 1" in second[0]["remarks"]
    sheet = words(run_sheet(plan, [1]))
    assert "pass 1 of 4*" in sheet
    assert "* another route makes some of the passes" in sheet

    days = (replace(early.routes[0], day=day) for day in ("Mon", "Thu"))
    week = winter("s0", week="Mon-Fri").instance
    assert rows(run_sheet(Plan(week, tuple(days)), [1])) == [
        "1 High Street (head east) salt 100 m to Oak Close pass 1 of 2 ; "
        "↶ turn round, salt 100 m to the depot pass 2 of 2 22:00"
    ]


@pytest.mark.parametrize(
    ("side_street", "place"), [("Oak <b>", "from Oak <b>"), ("", "after 100\N{NO-BREAK SPACE}m")]
)
def test_a_run_stays_one_direction_and_says_where_its_pass_changes(side_street, place):
    plan = with_streets(winter("s0 s0' s0 s1", passes=3), {}, {}, {}, {"name": side_street})
    said = phone_data(plan)["instructions"]
    assert [one["pass"] for one in said] == ["pass 1 of 3", "pass 2 of 3", "pass 3 of 3 at first"]
    assert f"pass 1 {place}" in said[-1]["remarks"]
    assert f"pass 3 of 3,</small> <small>pass 1 {escape(place)}<" in run_sheet(plan, [0])


def test_each_time_round_a_loop_is_a_pass():
    loop = Street(
        "A", "A", 400, name="Ring", one_way=True, shape=(at(100, 0), at(0, 100)), passes=3
    )
    instance = Instance((loop,), ("A",), coordinates={"A": at(0, 0)}, geographic=True)
    said = phone_data(plan_of(instance, "s0 s0 s0"))["instructions"]
    assert [one["pass"] for one in said] == ["pass 1 of 3", "pass 2 of 3", "pass 3 of 3"]


def test_priorities_and_hours_are_marked_where_they_change_and_at_the_top_of_a_page():
    streets = tuple(
        Street(f"J{i}", f"J{(i + 1) % 60}", 10, name=f"Road {i}", priority=1 + (i >= 50))
        for i in range(60)
    )
    places = {f"J{i}": (min(i, 60 - i), 9 * (i // 31)) for i in range(60)}
    ring = Instance(streets, ("J0",), coordinates=places, fleet=Fleet(deadline={1: 900}))
    plan = Plan(ring, (drive(ring, "J0", (Move("serve", i) for i in range(60))),))
    sheet = run_sheet(plan, [0])
    _, *stages = sheet.split("<section>")[1:]
    marks = re.findall("<mark>(.*?)</mark>", sheet)
    assert [mark for mark in marks if not mark.startswith("still")] == [
        "P1, by 900",
        "P2, any time",
    ]
    assert ["still P1, by 900" in stage for stage in stages[:2]] == [False, True]
    said = phone_data(plan)["instructions"]
    assert [one["line"] for one in said if "P" in one["remarks"]] == [1, 51]


def test_the_heading_gives_the_tightest_cycle():
    plan = winter(ROUND, cycle={1: "2h", 2: "4h"})
    plan = with_streets(plan, {"priority": 2}, {"priority": 1}, {}, {})
    supervisor, own = run_sheet(plan).split("<section>")[1:]
    assert "<h1>Route 1</h1><p>Cycle 2 h 00 min (P1)</p>" in own
    assert phone_data(plan)["cycle"] == "Cycle 2 h 00 min (P1)"
    assert "0.80 0% 37 min 2 h 00 min 80 kg 2 1" in words(f"<body>{supervisor}")


def test_a_changed_break_outdates_a_link():
    plans = winter(ROUND), winter(ROUND, breaks="30min@22:00-23:30")
    assert len({pages_of(plan).fingerprint(0) for plan in plans}) == 2


def test_reading_notes_are_in_the_workbook_and_not_on_the_supervisors_page():
    plan = village(notes=("Joined a line end to feature 494.",))
    island = Street("X", "Y", 300, 1, source="feature 495")
    places = plan.instance.coordinates | {"X": (24.5, 60.25), "Y": (24.6, 60.25)}
    streets = (*plan.instance.streets, island)
    instance = replace(plan.instance, streets=streets, coordinates=places, skip_unreachable=True)
    files = zipfile.ZipFile(io.BytesIO(bundle(replace(plan, instance=instance))))
    sheets = words(files.read("run-sheets.html").decode())
    assert "feature" not in sheets
    assert "an unnamed road at 60.2500,24.5000 (300 m)" in sheets
    notes = zipfile.ZipFile(files.open("plan.xlsx")).read("xl/worksheets/sheet4.xml")
    assert b"feature 494" in notes
    assert b"feature 495" in notes


def test_every_file_of_a_mixed_fleet_has_the_break_and_the_same_columns_with_any_job(tmp_path):
    def files(job):
        plan = winter(ROUND, job=job, types=(VehicleType("gritter", "A", capacity=45),))
        route = drive(plan.instance, "A", (step.move for step in plan.routes[0].steps), "gritter")
        return zipfile.ZipFile(io.BytesIO(bundle(Plan(plan.instance, (route,)))))

    salt, plain = files("salt"), files(None)
    assert salt.read("plan.csv") == plain.read("plan.csv")
    steps, same = (json.loads(one.read("plan.geojson"))["features"] for one in (salt, plain))
    assert steps == same
    assert (steps[2]["properties"]["action"], steps[2]["geometry"]["type"]) == ("break", "Point")
    assert b"Unload or refill at T (Mill Lane), and leave with a full load (45 kg)" in plain.read(
        "plan.gpx"
    )
    assert re.findall("<name>([^<]*)</name><type>(.*?)<", salt.read("plan.gpx").decode()) == [
        ("Refill site T (Mill Lane)", "Unloading site"),
        ("Depot A (High Street)", "Depot"),
        ("Route 1 break", "Break"),
    ]
    book = zipfile.ZipFile(salt.open("plan.xlsx"))
    assert b"Breaks (s)" in book.read("xl/worksheets/sheet1.xml")
    for cell in (b">Serve<", b">Unload<", b">Break<", b">pass 2 of 2<"):
        assert cell in book.read("xl/worksheets/sheet2.xml")
    with closing(sqlite3.connect(salt.extract("plan.gpkg", tmp_path))) as layers:
        halts = layers.execute("SELECT unloads, breaks, rest_s FROM routes").fetchall()
        passes = layers.execute(
            "SELECT pass_no, pass_count FROM streets WHERE street = 1"
        ).fetchall()
    assert (halts, passes) == ([(2, 1, 1800)], [(1, 2), (2, 2)])


def test_the_supervisor_is_still_warned_of_a_saved_plan_that_breaks_a_rule():
    plan = village(notes=(BROKEN_PLAN,))
    assert "repair it before use" in run_sheet(plan).split("<section>")[1]
