"""A route has one label, which no other has, wherever it is shown."""

import io
import sqlite3
import zipfile
from contextlib import closing
from dataclasses import replace

from openpyxl import load_workbook

from hgap.editing.succession import labelled
from hgap.io.export import bundle
from hgap.io.export.briefing import file_stems
from hgap.model import Plan
from hgap.model.summary import of_day
from tests.io.export.village import village


def named(*names):
    plan = village()
    return Plan(plan.instance, tuple(replace(plan.routes[0], name=name) for name in names))


def titles(plan):
    return [plan.title(index) for index in range(len(plan.routes))]


def test_no_two_routes_have_one_title_even_on_a_day_of_their_own():
    plan = named("", "1", "Route 1", "East", "EAST")
    assert titles(plan) == ["Route 1 (3)", "Route 1", "Route 1 (2)", "East", "EAST (2)"]
    week = replace(plan, routes=(replace(plan.routes[0], day="Tue"), *plan.routes[1:]))
    assert titles(of_day(week, "Tue")) == ["Route 1 (3)"]


def test_a_search_gives_no_route_the_number_that_another_is_called():
    plan = labelled(named("3", "1A", ""))
    assert (titles(plan), plan.numbers) == (["Route 1A", "Route 2", "Route 3"], (1, 2, 3))


def test_file_names_are_the_titles_made_safe_and_distinct():
    stems = file_stems(named("", "12", "1A", "North/South", "North South", "???", "route-01-legs"))
    assert stems[:6] == [
        "route-01",
        "route-12",
        "route-1A",
        "North-South",
        "North-South-2",
        "route",
    ]
    assert stems[6] == "route-01-legs-2"


def test_every_file_has_the_label(tmp_path):
    archive = zipfile.ZipFile(io.BytesIO(bundle(named("1A", ""))))
    for name in ("run-sheets.html", "phone/route-1A.html", "gpx/route-1A.gpx"):
        assert b">Route 1A<" in archive.read(name)
    assert b">Route 1A leg 1 of" in archive.read("gpx/route-1A-legs.gpx")
    book = load_workbook(io.BytesIO(archive.read("plan.xlsx")))
    for sheet in ("Routes", "Directions"):
        assert {row[0] for row in book[sheet].values} == {"Route", "1A", 2}
    with closing(sqlite3.connect(archive.extract("plan.gpkg", tmp_path))) as layers:
        found = layers.execute("SELECT route, route_label FROM routes").fetchall()
    assert found == [(1, "Route 1A"), (2, "Route 2")]
