import itertools
import math
from dataclasses import replace

import numpy as np
import plotly.graph_objects as go
import pytest

from hgap.editing.marking import named
from hgap.model import Fleet, Instance, Move, Plan, Sample, Street, drive
from hgap.plotting.canvas import canvas_of
from hgap.plotting.changes import changes_figure
from hgap.plotting.colours import HUES, route_colours
from hgap.plotting.curve import curve_figure
from hgap.plotting.measures import cost_measure
from hgap.plotting.network import network_figure
from hgap.plotting.routes import plan_figure
from hgap.text.numbers import rounded
from hgap.text.times import exact_duration_text

SQUARE = Instance(
    (
        Street("A", "B", 10, 1, name="<b>High</b> %{x}", shape=((5, 5),)),
        Street("B", "C", 10, 1, one_way=True),
        Street("C", "D", 10, required=False),
        Street("D", "A", 10, 1),
    ),
    ("A", "D"),
    coordinates={"A": (0, 0), "B": (10, 0), "C": (10, -10), "D": (0, -10)},
    credit="© The town",
)
ROUND = [Move("serve", 0), Move("serve", 1), Move("deadhead", 2), Move("deadhead", 3)]
SPUR = [Move("deadhead", 3), Move("serve", 3, False)]
PLAN = Plan(SQUARE, (drive(SQUARE, "A", ROUND), drive(SQUARE, "D", SPUR)))


def traces(figure, **wanted):
    return [t for t in figure["data"] if all(t.get(key) == value for key, value in wanted.items())]


def points(trace):
    return [(x, y) for x, y in zip(trace["x"], trace["y"], strict=True) if x == x]


def arrows(figure):
    (found,) = [t for t in figure["data"] if "angle" in t.get("marker", ())]
    return dict(zip(points(found), found["marker"]["angle"], strict=True))


def test_every_figure_keeps_to_plotlys_schema():
    history = [Sample(0, 9, 9, 0), Sample(1, 8, 9, 1)]
    figures = network_figure(SQUARE), plan_figure(PLAN), plan_figure(PLAN, route=0)
    for figure in (*figures, curve_figure(SQUARE, history, 7)):
        assert len(go.Figure(figure).data) == len(figure["data"]) > 0


def test_the_network_shows_true_shapes_one_ways_depots_and_credit():
    figure = network_figure(SQUARE)
    assert points(traces(figure, name="To serve")[0])[:3] == [(0, 0), (5, 5), (10, 0)]
    assert points(traces(figure, name="Drive only")[0]) == [(10, -10), (0, -10)]
    assert {spot: angle % 360 for spot, angle in arrows(figure).items()} == {(10, -5): 180}
    assert "angle" not in traces(figure, name="One-way")[0]["marker"]
    (depots,) = traces(figure, text=["Depot A", "Depot D"])
    assert len(set(depots["marker"]["symbol"])) == len(set(depots["marker"]["color"])) == 2
    assert traces(figure, text=["B", "C"])
    assert figure["layout"]["meta"]["credit"] == "© The town"


def test_a_name_stays_text_in_a_hover_label():
    label = traces(network_figure(SQUARE), mode="none")[0]["hovertext"][0]
    assert label.startswith("<b>&lt;b&gt;High&lt;/b&gt; &#37;{x}</b>")


def test_unreachable_streets_are_marked():
    streets = (Street("A", "B", 1), Street("C", "D", 1))
    spots = {"A": (0, 0), "B": (1, 0), "C": (4, 0), "D": (6, 0)}
    islands = Instance(streets, ("A",), coordinates=spots)
    assert points(traces(network_figure(islands), name="Unreachable")[0]) == [(5, 0)]
    assert traces(network_figure(replace(islands, skip_unreachable=True)), name="Skipped")


def test_served_streets_are_solid_and_deadhead_is_dashed_in_the_depots_hue():
    lines = [t for t in traces(plan_figure(PLAN), mode="lines") if t["line"]["color"] == HUES[0]]
    dashed, solid = sorted(lines, key=lambda trace: trace["line"]["dash"] == "solid")
    assert points(solid) == [(0, 0), (5, 5), (10, 0), (10, 0), (10, -10)]
    assert points(dashed)[:2] == [(10, -10), (0, -10)]
    # D-A is served by the other route, whose line would hide the dashes.
    assert all(0 < x < 1 for x, _ in points(dashed)[2:])


def test_a_picked_route_stands_alone_with_its_direction():
    figure = plan_figure(PLAN, route=1)
    assert HUES[0] not in [trace["line"]["color"] for trace in traces(figure, mode="lines")]
    assert {spot: angle % 360 for spot, angle in arrows(figure).items()} == {(0, -5): 180}


def test_a_large_plan_has_few_traces_and_uses_webgl():
    streets = tuple(Street("hub", str(i), 1, 1) for i in range(7000))
    spots = {"hub": (0, 0)} | {str(i): (math.cos(i), math.sin(i)) for i in range(7000)}
    star = Instance(streets, ("hub",), coordinates=spots)
    there_and_back = ([Move("serve", i), Move("deadhead", i, False)] for i in range(7000))
    plan = Plan(star, tuple(drive(star, "hub", moves) for moves in there_and_back))
    figure = plan_figure(plan)
    assert len(figure["data"]) < 15
    assert {t["type"] for t in traces(figure, mode="lines") if len(t["x"]) > 1} == {"scattergl"}
    assert len(set(route_colours(plan)[:6])) == 6


def test_parallel_streets_and_loops_can_be_told_apart():
    streets = (Street("A", "B", 1), Street("A", "B", 2), Street("B", "A", 3), Street("A", "A", 1))
    canvas = canvas_of(Instance(streets, coordinates={"A": (0, 0), "B": (10, 0)}))
    assert [canvas.street_at(middle, (0.02, 0.02)) for middle in canvas.middles] == [0, 1, 2, 3]


def test_a_geographic_map_keeps_ground_proportions():
    spots = {"A": (25, 59.99), "B": (25.01, 60.01)}
    figure = network_figure(Instance((Street("A", "B", 1),), coordinates=spots, geographic=True))
    assert figure["layout"]["yaxis"]["scaleratio"] == pytest.approx(2)


def test_an_empty_network_is_a_blank_canvas():
    figure = network_figure(Instance(()))
    assert (figure["data"], figure["layout"]["xaxis"]["range"]) == ([], [-70, 1070])


def test_the_curve_marks_restarts_and_ends_on_the_last_sample():
    history = [Sample(i / 100, 5000 - i, 6000 - i, i // 1000) for i in range(2501)]
    figure = curve_figure(SQUARE, history, bound=2400)
    (best,) = traces(figure, name="Best")
    assert len(best["x"]) < 500
    assert points(best)[-1] == (25, 2500)
    assert [shape["x0"] for shape in figure["layout"]["shapes"]] == [10, 20]
    assert np.all(traces(figure, name="Lower bound")[0]["y"] == 2400)


def test_the_curve_of_a_search_in_stages_stays_in_view_and_counts_its_restarts_on():
    stages = [(100, 0), (100, 1), (150, 0), (150, 1), (110, 1)]
    history = [
        Sample(second, cost, 90, restart) for second, (cost, restart) in enumerate(stages, 1)
    ]
    layout = curve_figure(SQUARE, history)["layout"]
    assert layout["yaxis"]["autorangeoptions"]["clipmax"] > 150
    assert [(a["x"], a["text"]) for a in layout["annotations"]] == [
        (2, "restart 1"),
        (4, "restart 2"),
    ]


def test_numbers_have_units_and_separators():
    metres = replace(SQUARE, geographic=True)
    timed = replace(metres, fleet=Fleet(drive_speed=30))
    assert [cost_measure(i).format(11203) for i in (SQUARE, metres, timed)] == [
        "11,203",
        "11.20 km",
        "3 h 07 min",
    ]
    assert [exact_duration_text(s) for s in (4.24, 59.7, 3599.8)] == [
        "4.2 s",
        "1 min 00 s",
        "1 h 00 min",
    ]
    assert [rounded(x) for x in (0.1 + 0.2, 32.1249, 0.00123)] == ["0.3", "32.12", "0.00123"]


def fan(count):
    """Routes in a row, each serving one street, and a long street that needs no service."""
    streets = [Street(str(n), str(n + 1), 1) for n in range(count)]
    coordinates = {str(n): (n, n % 2) for n in range(count + 1)} | {"far": (500, 0)}
    far = Street("0", "far", 500, required=False)
    instance = Instance([*streets, far], "0", coordinates=coordinates)
    routes = (drive(instance, "0", [Move("serve", n)]) for n in range(count))
    return Plan(instance, tuple(routes))


def test_by_route_neighbours_differ_however_many_routes_there_are():
    plan = fan(30)
    # The first and the eleventh would share a colour by turn, so make them neighbours.
    routes = list(plan.routes)
    routes[1], routes[10] = routes[10], routes[1]
    colours = route_colours(replace(plan, routes=tuple(routes)), by_route=True)
    along = [colours[routes.index(route)] for route in plan.routes]
    assert all(one != other for one, other in itertools.pairwise(along))
    assert len(set(colours[:10])) == 10


def test_a_plans_map_opens_on_the_work():
    low, high = plan_figure(fan(10))["layout"]["xaxis"]["range"]
    assert -2 < low < 0
    assert 10 < high < 12


def test_the_map_of_changes_shows_the_street_that_moved_and_its_routes():
    plan = fan(4)
    first, second = ([Move("serve", n) for n in own] for own in ((0, 1, 2), (3,)))
    routes = (drive(plan.instance, "0", moves) for moves in (first, second))
    before = replace(plan, routes=tuple(routes))
    routes = (drive(plan.instance, "0", moves) for moves in (first[:2], first[2:] + second))
    after = named(replace(plan, routes=tuple(routes)), 1, "<b>Hill")
    traces = changes_figure(before, after)["data"]
    (moved,) = (trace for trace in traces if trace.get("name") == "Changes route")
    assert moved["x"][:2].tolist() == [2, 3]
    assert len(moved["x"]) == 3
    labels = next(trace["hovertext"] for trace in traces if trace["mode"] == "none")
    assert labels[2].endswith("Was on Route 1, now on &lt;b&gt;Hill")
