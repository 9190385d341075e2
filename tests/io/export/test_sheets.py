import re
from dataclasses import replace

import pytest

from hgap.editing.drawing import LAID_OUT
from hgap.io import read
from hgap.io.export import run_sheet
from hgap.io.export.run_sheets.panels import panels
from hgap.model import Instance, Move, Params, Plan, Street, VehicleType, drive
from hgap.solver import solve
from tests.io.export.replaying import Driver
from tests.io.export.village import plan_of, village
from tests.maps import at
from tests.support import DATA, ROOT, needs_data

GEORGETOWN = "georgetown_snow_priority.geojson", "@38.19288,-84.56527 @38.23533,-84.54598"


def rows(sheet):
    """The words of each row."""
    found = re.findall(r'<li class="\w+">(.*?)</li>', sheet)
    bare = (re.sub("<[^>]*>", " ", re.sub("</?(em|b|mark)>", "", row)) for row in found)
    return [" ".join(row.split()) for row in bare]


def planned(name, depots):
    if depots:
        path = DATA / "streets" / name
        instance = read(path, depots=depots.split(), capacity=40000, skip_unreachable=True)
    else:
        instance = read(ROOT / "sample_instances" / name)
    return solve(instance, Params(ni=5, nr=0), threads=1).plan


@pytest.mark.parametrize(
    ("name", "depots"),
    [
        ("helsinki-fleet.json", ""),
        pytest.param(*GEORGETOWN, marks=needs_data),
        pytest.param("krems.osm.gz", "@48.409077,15.6106277", marks=needs_data),
    ],
)
@pytest.mark.slow
def test_the_printed_lines_give_the_route_back_in_few_pages(name, depots):
    plan = planned(name, depots)
    pages = re.findall(r"<section><header><h1>Route (\d+)<(.*?)</section>", run_sheet(plan), re.S)
    for number, route in enumerate(plan.routes, 1):
        its_pages = [page for title, page in pages if title == str(number)]
        true = tuple((step.action, step.end) for step in route.steps)
        found = Driver(plan.instance, route.depot).follow("".join(its_pages))
        assert true in found
        # Distances are rounded, so only on a piece of a few metres may the work be in doubt.
        for way in found:
            for step, (action, end) in zip(route.steps, way, strict=True):
                assert end == step.end
                assert action == step.action or plan.instance.streets[step.street].cost < 10
        lines = len(re.findall(r"<i>\d+</i>", "".join(its_pages)))
        assert len(its_pages) <= max(8, lines / 30)
        for page in filter(lambda page: "<ol>" in page, its_pages):
            on_the_maps = re.findall(r'class="badge.*?>(\d+)</text>', page)
            assert on_the_maps == re.findall(r"<i>(\d+)</i>", page)


def test_the_village_has_a_line_for_each_street_and_one_for_its_dead_end():
    assert rows(run_sheet(village(), [0])) == [
        "1 High Street (head east) serve 200 m 0:00",
        "2 ← Mill Lane serve to the unloading site 150 m 0:01",
        "3 Unload or refill at T (Mill Lane) 0:01",
        "4 Mill Lane (head west) drive 150 m 0:03",
        "5 → High Street drive 100 m 0:03",
        "6 ← Oak Close serve in, drive out ⇅ 50 m 0:04",
        "7 ← High Street drive to the unloading site 100 m 0:04",
        "8 Unload or refill at A (High Street) 0:04",
    ]


def test_a_street_is_one_line_however_its_work_changes_and_a_fork_is_told_apart():
    places = {"A": (0, 0), "B": (100, 0), "C": (200, 0), "D": (300, 20), "E": (300, -20)}
    streets = [Street(a, b, 100, name="Long Road") for a, b in ("AB", "BC", "CD", "CE")]
    coordinates = {name: at(*place) for name, place in places.items()}
    instance = Instance(streets, ("A",), coordinates=coordinates, geographic=True)
    assert rows(run_sheet(plan_of(instance, "s0 d1 s3 d3'"), [0])) == [
        "1 Long Road (head east) serve 100 m; drive 100 m",
        "2 ↑ Long Road (the 2nd from the left) serve in, drive out ⇅ 100 m",
    ]


def test_hours_priorities_sides_vehicles_and_names_appear_where_they_apply():
    plain = village()
    high, more, mill, oak = plain.instance.streets
    streets = (
        replace(high, priority=1, latest="05:30"),
        replace(more, priority=2),
        replace(mill, earliest="06:00"),
        replace(oak, both_sides=True),
    )
    fleet = replace(plain.instance.fleet, start_time="05:00", types=(VehicleType("van", "A"),))
    instance = replace(plain.instance, streets=streets, fleet=fleet, place_names={"T": "Tip"})
    moves = [
        step.move for step in plan_of(instance, "s0 s1 s2 u d2' d1' s3 s3' d0'").routes[0].steps
    ]
    route = replace(drive(instance, "A", moves, "van"), name="Riverside", number=4)
    sheet = run_sheet(Plan(instance, (route,)), [0])
    assert "<h1>Riverside</h1><p>van</p><b>page 1 of 1</b>" in sheet
    said = rows(sheet)
    assert (
        said[0] == "1 High Street (head east) serve 100 m to Oak Close P1, by 05:30; "
        "serve 100 m P2, any time 05:00"
    )
    assert said[1].endswith("site no priority, wait until 06:00 150 m 06:00")
    assert said[2].startswith("3 Unload or refill at Tip (Mill Lane)")
    assert "Oak Close serve in and out your side" in said[5]
    assert (
        "656 ft"
        in rows(run_sheet(replace(plain, instance=replace(plain.instance, shown_in_miles=True))))[0]
    )


def test_the_first_page_tells_the_supervisor_what_is_missing():
    plan = village()
    island = Street("X", "Y", 300, 1, name="Island Way")
    places = plan.instance.coordinates | {"X": at(0, 500), "Y": at(300, 500)}
    streets = (*plan.instance.streets, island)
    instance = replace(plan.instance, streets=streets, coordinates=places, skip_unreachable=True)
    first, second = run_sheet(replace(plan, instance=instance)).split("<section>")[1:]
    for words in ("Route 1 · depot A", "Island Way (300 m)", "One-way streets. None is marked"):
        assert words in first
    assert "The plan skips 1 street" in second


def test_a_dense_part_gets_a_closer_map():
    estate = [[(5000 + 40 * n, 0), (5000 + 40 * n, 60)] for n in range(8)]
    assert [panel[:2] for panel in panels([[(0, 0), (5000, 0)], *estate], 400)] == [(0, 1), (1, 9)]
    assert len(panels(estate, 400)) == 1


def test_a_sketch_goes_by_junction_ids_on_numbered_pages():
    streets = tuple(Street(f"J{i}", f"J{(i + 1) % 90}", 10, name=f"Road {i}") for i in range(90))
    places = {f"J{i}": (min(i, 90 - i), 9 * (i // 46)) for i in range(90)}
    ring = Instance(streets, ("J0",), coordinates=places, notes=(LAID_OUT,))
    plan = Plan(ring, (drive(ring, "J0", (Move("serve", i) for i in range(90))),))
    cover, *stages = run_sheet(plan, [0]).split("<section>")[1:]
    assert f"page 1 of {len(stages) + 1}" in cover
    assert rows(stages[0])[0] == "1 Road 0 serve to junction J1 (Road 1) 10"
    assert ">J5</text>" in stages[0]
    assert len(rows("".join(stages))) == 90


def test_the_supervisor_is_told_of_closed_streets():
    plan = village()
    shut = Street("A", "D", 120, name="Ford Lane", closed=True)
    bypass = replace(shut, name="Bypass", required=False)
    instance = replace(plan.instance, streets=(*plan.instance.streets, shut, bypass))
    first = run_sheet(replace(plan, instance=instance)).split("<section>")[1]
    assert "Closed, and so not served: Ford Lane (120 m)" in first
    assert "Closed to driving: Bypass (120 m)" in first
    assert "Every required street that is open" in first
