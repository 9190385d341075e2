"""Stops, kerbs and points on the maps and charts of a plan."""

from dataclasses import replace

import numpy as np
import plotly.graph_objects as go
import pytest

from hgap.model import Fleet, Instance, Move, Plan, Street, drive
from hgap.model.fleet.sites import Site
from hgap.model.roads.stop import Stop
from hgap.model.roads.street import with_stops
from hgap.plotting.changes import changes_figure
from hgap.plotting.colours import ALERT, route_colours
from hgap.plotting.coverage import cycle_limit_map, cycle_map, passes_map
from hgap.plotting.editing import with_route_titles
from hgap.plotting.network import network_figure
from hgap.plotting.playback import route_figure, with_vehicle
from hgap.plotting.routes import plan_figure
from hgap.plotting.schedule import priority_map, progress_figure, time_map, timeline_figure
from hgap.plotting.week import day_colour, day_map

STOPS = (
    Stop(number=1, along=0.2, side="left", demand=10, demands={"volume": 0.25}),
    Stop(number=2, along=0.4, side="left", demand=10, demands={"volume": 0.25}),
    Stop(number=3, along=0.6, side="right", demand=5),
)
SCHOOL = Stop(number=1, name="<b>School", listed=True, at="C", demand=7, service_time=60)
# At 36 km/h, each street takes 10 s.
TOWN = Instance(
    (with_stops(Street("A", "B", 100), STOPS), Street("B", "C", 100, required=False)),
    ("A",),
    coordinates={"A": (0, 0), "B": (100, 0), "C": (100, 100)},
    length_unit="m",
    load_unit="kg",
    fleet=Fleet(one_side=True, drive_speed=36, sites=(Site("B", 30, earliest=200),)),
    stops=(SCHOOL,),
)
KERBS = [Move("serve", 0, True, 0), Move("serve", 0, False, 1)]
VISIT = [
    *(Move("deadhead", 0), Move("deadhead", 1), Move.visit(0)),
    *(Move("deadhead", 1, False), Move("unload"), Move("deadhead", 0, False)),
]


def plan_of(instance=TOWN, routes=(KERBS, VISIT)):
    return Plan(instance, tuple(drive(instance, "A", moves) for moves in routes))


def marked(figure, symbol):
    """The colour of each mark of a shape, by its place."""
    return {
        (x, y): trace["marker"]["color"]
        for trace in figure["data"]
        if trace.get("marker", {}).get("symbol") == symbol
        for x, y in zip(trace["x"], trace["y"], strict=True)
        if not np.isnan(x)
    }


def hovers(figure):
    return next(trace["hovertext"] for trace in figure["data"] if trace["mode"] == "none")


def test_every_view_of_a_plan_with_points_keeps_to_plotlys_schema():
    plan = plan_of()
    views = plan_figure, time_map, progress_figure, timeline_figure, cycle_map
    figures = [view(plan) for view in views] + [changes_figure(plan, plan)]
    figures += [view(TOWN) for view in (network_figure, priority_map, passes_map, cycle_limit_map)]
    for figure in figures:
        assert go.Figure(figure).data


def test_a_point_has_its_routes_colour_and_its_time():
    plan = plan_of()
    figure = plan_figure(plan)
    assert marked(figure, "pentagon") == {(100, 100): route_colours(plan)[1]}
    assert hovers(figure)[2].startswith("<b>&lt;b&gt;School</b><br>At junction C<br>Demand 7 kg")
    assert "Served by Route 2, at " in hovers(figure)[2]
    assert not marked(plan_figure(plan, route=0), "pentagon")


def test_a_point_that_is_switched_off_has_the_warning_colour():
    town = replace(TOWN, stops=(replace(SCHOOL, required=False),))
    assert marked(plan_figure(plan_of(town, [KERBS])), "pentagon") == {(100, 100): ALERT}


def test_hovering_counts_each_passes_stops_and_names_its_kerb():
    label = hovers(plan_figure(plan_of()))[0]
    assert "3 stops, demand 25 kg, volume 0.5" in label
    assert "Route 1, 1 stop on the right kerb, 2 stops on the left kerb" in label


@pytest.mark.parametrize(
    ("fleet", "northward"),
    [
        (Fleet(both_sides=True), -1),
        (Fleet(both_sides=True, drive_on="left"), 1),
        (Fleet(one_side=True), -1),
        (Fleet(one_side=True, drive_on="left"), 1),
    ],
)
def test_an_eastward_pass_is_drawn_on_the_side_that_is_driven_on(fleet, northward):
    plan = plan_of(replace(TOWN, fleet=fleet), [KERBS[:1], KERBS[1:]])
    colour = route_colours(plan)[0]
    line = next(
        t
        for t in plan_figure(plan)["data"]
        if t.get("line", {}).get("color") == colour and t["line"]["dash"] == "solid"
    )
    assert np.sign(line["y"][0]) == northward
    # Alone, a route that serves both ways has the arrow of its last pass, which runs west.
    both = plan_of(plan.instance, [KERBS])
    ((_, y),) = marked(plan_figure(both, route=0), "arrow")
    assert np.sign(y) == -northward


def test_a_route_of_visits_alone_is_drawn_titled_and_played():
    plan = plan_of()
    titles = with_route_titles(plan_figure(plan), plan)["data"][-1]
    assert (titles["text"], titles["x"][1], titles["y"][1]) == (["1", "2"], 100, 100)
    vehicle = with_vehicle(route_figure(plan, 1, ""), plan, 1, 2, 2)["data"][-1]
    assert (vehicle["x"][0], vehicle["y"][0]) == (100, 100)


def test_the_timeline_shows_a_visit_and_the_wait_for_the_tip():
    bars = {t["name"]: (t["base"], list(t["x"])) for t in timeline_figure(plan_of())["data"]}
    assert bars["At a point"] == ([20], [60])
    assert bars["Waiting"] == ([90], [110])
    assert bars["Unloading"] == ([200], [30])


def test_progress_goes_by_stops():
    (line,) = progress_figure(plan_of())["data"]
    assert (list(line["x"]), list(line["y"])) == ([0, 10, 20, 80], [0, 25, 75, 100])


def test_a_point_has_the_colour_of_its_day():
    town = replace(TOWN, fleet=replace(TOWN.fleet, week="Mon-Tue"))
    routes = zip(plan_of(town).routes, ("Mon", "Tue"), strict=True)
    figure = day_map(Plan(town, tuple(replace(route, day=day) for route, day in routes)))
    assert marked(figure, "pentagon") == {(100, 100): day_colour("Tue")}
    assert [t["name"] for t in figure["data"] if t["showlegend"]] == ["Mon", "Tue"]
