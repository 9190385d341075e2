"""Stops, kerbs, further loads and sites' hours on the Fleet, Plan and Routes pages."""

import re
from dataclasses import replace

import pytest

from hgap.io.samples import load_sample
from hgap.model import Fleet, Instance, Move, Plan, Project, Settings, Street, drive
from hgap.model.feasibility import require_plannable
from hgap.model.fleet.sites import Site
from hgap.model.roads.stop import Stop
from hgap.model.roads.street import with_stops
from hgap.planning.advice import remedies
from hgap.ui.fleet import sites
from hgap.ui.plan.totals import totals_table
from hgap.workspace.jobs import JobQueue
from hgap.workspace.workspace import Workspace
from tests.ui.test_fleet_page import PLAIN, drawn, no_other_pages_and_no_compiling  # noqa: F401
from tests.ui.test_importing import field

pytestmark = pytest.mark.usefixtures("any_component")
BINS = [
    Stop(number=n, name=f"No. {n}", side=side, demand=10, demands={"volume": 0.5})
    for n, side in enumerate(("right", "right", "left"), 1)
]
SKIP = Stop(number=1, name="Skip", listed=True, at="B", demand=70, demands={"volume": 1})
# At 36 km/h, 600 m take a minute.
FLEET = Fleet(
    job="collect",
    one_side=True,
    drive_speed=36,
    start_time="06:00",
    stop_time="30 s",
    sites=(Site("A", "10 min", "06:30", "15:00"),),
)
TOWN = Instance(
    (with_stops(Street("A", "B", 600, name="Mill Lane"), BINS),),
    ("A",),
    200,
    fleet=FLEET,
    stops=(SKIP,),
    capacities={"volume": 5},
    coordinates={"A": (0, 0), "B": (600, 0), "C": (0, 900), "D": (600, 900)},
    length_unit="m",
    load_unit="kg",
    load_units={"volume": "m3"},
)
ROUND = [Move("serve", 0), Move.visit(0), Move("serve", 0, False, 1), Move("unload")]
PLAN = Plan(TOWN, (drive(TOWN, "A", ROUND),))


@pytest.fixture
def any_component(monkeypatch):
    from tests.ui.dashboard import _definition

    manager = "streamlit.components.v2.component_manager.BidiComponentManager"
    monkeypatch.setattr(f"{manager}.get", _definition)


def opened(instance, page, plan=None):
    workspace = Workspace(Project(instance), JobQueue(1))
    if plan:
        workspace.revise(plan)
    return workspace, drawn(workspace, page)


def plain(text):
    return text.replace("\\", "").replace("\u2060", "")


def figures(app):
    return {plain(one.label): plain(one.value) for one in app.metric}


def cards(app):
    return [one.value.strip("*") for one in app.markdown if re.fullmatch(r"\*\*.*\*\*", one.value)]


def press(app, label):
    next(one for one in app.button if plain(one.label) == label).click().run()
    assert not app.exception


def test_waste_has_no_card_until_it_can_matter_and_then_comes_first():
    workspace, app = opened(PLAIN, "fleet")
    assert cards(app) == ["Vehicles", "Speeds and shift", "Week", "Unloading", "Turns and sides"]
    uploaders = len(app.get("file_uploader"))
    field(app.selectbox, "job").select("collect").run()
    assert len(app.get("file_uploader")) == uploaders + 1
    assert cards(app)[:3] == ["Stops, kerbs and loads", "Speeds and shift", "Tips"]
    field(app.checkbox, "one-side").check().run()
    field(app.button_group, "drive-on").set_value("left").run()
    field(app.number_input, "drive-speed").set_value(30).run()
    field(app.text_input, "stop-time").input("20").run()
    assert field(app.text_input, "stop-time").value == "20 s"
    fleet = workspace.instance.fleet
    assert (fleet.one_side, fleet.drive_on, fleet.stop_time) == (True, "left", "20")


def test_a_further_load_is_limited_and_another_is_named():
    workspace, app = opened(TOWN, "fleet")
    field(app.number_input, "further-capacity-0").set_value(8).run()
    for name in ("Volume", "glass"):
        app.text_input("new-load-name").input(name)
        app.number_input("new-load-capacity").set_value(300)
        press(app, "Add it")
    assert workspace.instance.capacities == (("glass", 300), ("volume", 8))
    assert {"capacity:glass", "capacity:volume"} <= set(app.dataframe[0].value.columns)


def test_a_sites_time_and_hours_are_typed_or_read_from_a_table():
    workspace, app = opened(TOWN, "fleet")
    field(app.text_input, "site-0-unload_time").input("12").run()
    field(app.text_input, "site-0-latest").input("2 pm").run()
    field(app.text_input, "site-0-earliest").input("soon").run()
    assert "must be a time" in app.error[0].value
    assert workspace.instance.openings == {"A": (720, (1800, 8 * 3600))}
    sites._take_file(workspace, {"tips.csv": b"site,unload_time,latest\nB,5 min,07:00\n"})
    assert workspace.instance.openings == {"B": (300, (0, 3600))}


def test_the_work_is_told_in_stops_and_in_each_load():
    shown = figures(opened(TOWN, "plan")[1])
    wanted = {"Stops": "3", "Points": "1", "In all passes": "1.20 km", "Waste": "100 kg"}
    assert shown.items() >= (wanted | {"Volume": "2.5 m3"}).items()
    assert figures(opened(replace(TOWN, depots=()), "plan")[1]) == shown | {"Depots": "0"}
    assert figures(opened(TOWN, "plan", PLAN)[1])["Stops + points"] == "3 + 1"
    table = totals_table(PLAN)
    headers = re.findall(r'scope="col"[^>]*>([^<]+)', table)
    assert headers == ["Distance", "Time", "Stops + points", "Waste", "Volume", "Tips"]
    assert re.findall("<td>(.*?)</td>", table)[2:6] == ["3 + 1", "100 kg", "2.5 m3", "1"]


def test_a_route_has_its_stops_its_fullest_loads_and_its_wait_at_the_tip():
    # It is back after 2 min of driving and four stops of 30 s, at 06:04.
    shown = figures(opened(TOWN, "routes", PLAN)[1])
    assert (shown["Stops + points"], shown["Tips"]) == ("3 + 1", "1, waits 26 min")
    assert (shown["Fullest load"], shown["Fullest volume"]) == ("100 kg (50%)", "2.5 m3 (50%)")


def test_points_alone_have_no_deadhead():
    town = replace(TOWN, streets=(Street("A", "B", 600, required=False),))
    moves = [Move("deadhead", 0), Move.visit(0), Move("deadhead", 0, False), Move("unload")]
    plan = Plan(town, (drive(town, "A", moves),))
    assert "Streets to collect" not in figures(opened(town, "plan")[1])
    shown = figures(opened(town, "plan", plan)[1])
    assert (shown["Points"], "Deadhead" in shown) == ("1", False)
    assert figures(opened(town, "routes", plan)[1])["Points"] == "1"


def test_a_point_out_of_reach_is_named_and_then_counted_as_skipped():
    island = Street("C", "D", 600, required=False)
    town = replace(TOWN, streets=(*TOWN.streets, island), stops=(replace(SKIP, at="C"),))
    workspace, app = opened(town, "plan")
    assert "may visit Skip can get there" in plain(app.warning[0].value)
    press(app, "Skip unreachable points")
    require_plannable(workspace.instance)
    assert figures(app)["Skipped, 25%"] == "1 point"
    assert "1 point (70 kg and 1 m3 of volume) out of reach" in plain(app.error[0].value)


def test_skipped_streets_are_counted_in_stops_too():
    island = with_stops(Street("C", "D", 200), BINS[:2])
    lost = Stop(number=9, name="Far Farm", demand=5)
    town = replace(TOWN, streets=(*TOWN.streets, island), stops=(lost,), skip_unreachable=True)
    _, app = opened(town, "plan")
    assert figures(app)["Skipped, 25%"] == "200 m, 3 stops"
    said = plain(app.error[0].value)
    assert "2 stops (20 kg and 1 m3 of volume)" in said
    assert "1 stop (5 kg) on no street" in said


SMALL = replace(TOWN, capacity=50, capacities={"volume": 0.8})
BRIEF = replace(TOWN, fleet=replace(FLEET, sites=(Site("A", "10 min", "06:30", "06:35"),)))


@pytest.mark.parametrize(
    ("town", "label", "tasks"),
    [
        (SMALL, "Raise the capacity to 70 kg and 1 m3 of volume", 3),
        (SMALL, "Plan without Skip", 3),
        (replace(TOWN, capacity=5), "Plan without 4 such stops", 0),
        (BRIEF, "Clear the closing time of tipping site A", 3),
    ],
)
def test_a_refusal_is_lifted_by_one_click(town, label, tasks):
    workspace, app = opened(town, "plan")
    press(app, label)
    require_plannable(workspace.instance)
    assert len(workspace.instance.tasks) == tasks


@pytest.mark.slow
def test_a_tip_that_closes_too_soon_has_a_remedy_with_any_number_of_vehicles():
    town = replace(TOWN, fleet=replace(FLEET, sites=(Site("A", "10 min", None, "06:11"),)))
    (remedy,) = remedies(town, Settings(threads=1))
    # Two routes each drive for 2 min, make two stops of 30 s, and tip for 10 min.
    assert "open until 06:13 at most" in remedy.text


def test_the_papers_method_says_beforehand_what_it_cannot_plan():
    _, app = opened(TOWN, "plan")
    field(app.button_group, "method").set_value("hgap").run()
    assert any("cannot plan with" in one.value for one in app.caption)


def test_a_samples_time_limit_stays_with_the_sample():
    workspace, app = opened(PLAIN, "fleet")
    field(app.selectbox, "sample").select("Waste in Three Bridges").run()
    assert workspace.instance == load_sample("Waste in Three Bridges")
    assert (workspace.settings.time_limit, workspace.next_settings.time_limit) == (10, None)
