"""Any mix of rules gives a refusal, or a plan that survives all that can be done with one.

`HGAP_TOWNS=2000` tries that many towns.
"""

import io
import json
import os
import random
import zipfile
from contextlib import suppress
from dataclasses import replace
from xml.etree import ElementTree

import pytest

from hgap.editing.marking import with_lock
from hgap.io import read_plan, read_project, write
from hgap.io.earlier_plan import read_earlier
from hgap.model import InputError, Params, check
from hgap.model.feasibility import require_plannable
from hgap.model.plan import objective_value
from hgap.solver import solve
from tests.mixed_towns import mixed_town

TOWNS = int(os.environ.get("HGAP_TOWNS", "24"))
BRIEF = Params(ps=4, ni=6, nr=0)


@pytest.mark.parametrize("seed", range(TOWNS))
def test_a_plan_under_any_rules_is_exported_saved_and_followed(seed, tmp_path):
    rng = random.Random(f"use {seed}")
    options = {"seed": seed, "threads": 1, "style": rng.choice(["cheapest", "tidy"])}
    try:
        plan = solve(mixed_town(seed), BRIEF, **options).plan
    except InputError as refusal:
        pytest.skip(f"refused: {refusal}")
    assert check(plan) == plan.cost == plan.totals.cost
    for suffix in ("zip", "json", "csv"):
        write(plan, tmp_path / f"plan.{suffix}")
    exports_agree(plan, zipfile.ZipFile(tmp_path / "plan.zip"))
    files_give_it_back(plan, tmp_path)
    if plan.routes:
        earlier = read_earlier(plan.instance, tmp_path / rng.choice(["plan.csv", "plan.json"]))
        searches_go_on_from(plan, earlier, rng, options)


def test_most_towns_have_a_plan_to_make():
    towns = [mixed_town(seed) for seed in range(24)]
    for town in towns[:]:
        try:
            require_plannable(town)
        except InputError:
            towns.remove(town)
    assert sum(any(town.passes) for town in towns) >= 20


def titles(plan):
    return [plan.title(index) for index in range(len(plan.routes))]


def work(plan):
    return [(route.day, route.vehicle, route.streets) for route in plan.routes]


def exports_agree(plan, archive):
    names = archive.namelist()
    assert len({name.casefold() for name in names}) == len(names)
    assert len(set(titles(plan))) == len(plan.routes)
    tracks = ElementTree.parse(io.BytesIO(archive.read("plan.gpx"))).findall("{*}trk/{*}name")
    assert [track.text for track in tracks] == titles(plan)
    sheets = archive.read("run-sheets.html").decode()
    phones = [archive.read(name).decode() for name in names if name.startswith("phone/")]
    for title, phone in zip(titles(plan), phones, strict=True):
        assert f"<h1>{title}</h1>" in sheets
        assert f"<h1>{title}</h1>" in phone
    steps = json.loads(archive.read("plan.geojson"))["features"]
    assert sum(step["properties"]["cost"] for step in steps) == pytest.approx(plan.cost)
    if plan.instance.fleet.week:
        published = archive.read("street-days.csv").decode()
        assert not any(junction in published for junction in plan.instance.junctions)


def files_give_it_back(plan, folder):
    assert read_project(folder / "plan.json").plan == plan
    if plan.routes:
        table = read_plan(plan.instance, folder / "plan.csv")
        assert check(table) == plan.cost
        assert (work(table), titles(table)) == (work(plan), titles(plan))


def searches_go_on_from(plan, earlier, rng, options):
    instance = plan.instance
    assert work(earlier) == work(plan)
    assert check(solve(instance, BRIEF, like=earlier, **options).plan) >= 0

    locked = with_lock(plan, index := rng.randrange(len(plan.routes)), True)
    better = solve(instance, BRIEF, start=locked, **options).plan
    assert objective_value(better) <= objective_value(plan)
    assert better.routes[titles(better).index(plan.title(index))].steps == plan.routes[index].steps

    streets, shut = list(instance.streets), rng.randrange(len(instance.streets))
    streets[shut] = replace(streets[shut], closed=True)
    with suppress(InputError):
        repaired = solve(replace(instance, streets=streets), BRIEF, like=locked, **options).plan
        assert all(step.street != shut for route in repaired.routes for step in route.steps)
