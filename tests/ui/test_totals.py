"""Distance, time and money on every page, for a plan whose figures are known by hand.

The van serves 2 km at 60 km/h and drives back: 4 km in 4 minutes. At 1.50 a km, 30 an hour and 10
a day, that is 6 + 2 + 10 = 18 in money, and at 0.5 kg a km it is 2 kg of CO2.
"""

import re
from dataclasses import replace

import pytest
from streamlit.testing.v1 import AppTest

from hgap.model import Fleet, Instance, Move, Plan, Project, Result, Sample, Settings, Street, drive
from hgap.model.fleet.vehicle_type import VehicleType
from hgap.model.place_titles import place_title, street_and_id
from hgap.plotting.curve import curve_figure
from hgap.plotting.measures import cost_measure
from hgap.plotting.routes import plan_figure
from hgap.ui.compare.pair import figures_table
from hgap.ui.plan.totals import totals_table
from hgap.ui.routes.differences import difference_table
from hgap.workspace.jobs import JobQueue
from hgap.workspace.runs import offer, record
from hgap.workspace.workspace import Workspace

RATES = {"cost_per_km": 1.5, "cost_per_hour": 30, "cost_per_day": 10, "co2_per_km": 0.5}
TRUE_FIGURES = {"Distance": "4.00 km", "Time": "4 min 00 s", "Money": "£18.00", "CO₂": "2 kg"}


def planned(fixed_cost=0, earliest=None, **settings):
    van = VehicleType("van", "A", fixed_cost=fixed_cost)
    fleet = Fleet(**{"drive_speed": 60, "types": (van,), "currency": "£"} | RATES | settings)
    street = Street("A", "B", 2000, 7, earliest=earliest)
    instance = Instance((street,), ("A",), fleet=fleet, length_unit="m")
    moves = [Move("serve", 0), Move("deadhead", 0, False)]
    return Plan(instance, (drive(instance, "A", moves, vehicle="van"),))


def script(workspace, part):
    from hgap.ui.compare.runs import _table
    from hgap.ui.plan import headline, scene
    from hgap.ui.routes.page import _figures

    if part == "plan":
        headline.figures(scene.scene_of(workspace))
    elif part == "route":
        _figures(workspace.plan, 0)
    else:
        _table(workspace, workspace.runs)


def drawn(part, *plans):
    workspace, settings = Workspace(Project(plans[0].instance), JobQueue(1)), Settings()
    for plan in plans:
        offer(workspace, record(workspace, Result(plan, (), 0, settings.params, 1, ()), settings))
    app = AppTest.from_function(script, args=(workspace, part), default_timeout=60).run()
    assert not app.exception
    return app


def metrics(part, plan):
    return {one.label: one.value.replace("\\", "") for one in drawn(part, plan).metric}


def cells(table):
    return [re.sub("<[^>]*>", "", cell) for cell in re.findall("<td>(.*?)</td>", table)]


@pytest.mark.parametrize(
    ("settings", "first"),
    [
        ({}, ("Time", "4 min 00 s")),
        ({"minimise": "distance"}, ("Distance", "4.00 km")),
        ({"minimise": "money"}, ("Money", "£18.00")),
        ({"fixed_cost": 7200}, ("Cost", "2 h 04 min")),
        ({"fixed_cost": 100, "minimise": "money"}, ("Cost", "£118.00")),
    ],
)
def test_the_totals_are_the_same_whatever_is_minimised_or_added(settings, first):
    plan = planned(shift=600, **settings)
    headline = metrics("plan", plan)
    assert next(iter(headline.items())) == first
    assert TRUE_FIGURES.items() <= headline.items()
    assert (headline["Longest route"], headline["Deadhead"]) == ("4 min 00 s", "50%")
    assert TRUE_FIGURES.items() <= metrics("route", plan).items()
    assert cells(totals_table(plan))[-5:] == ["4.00 km", "4 min 00 s", "£18.00", "50%", "7"]
    assert {*TRUE_FIGURES.values()} <= {*cells(figures_table(["Run 1"], [plan]))}
    (hover,) = [t["hovertext"] for t in plan_figure(plan)["data"] if t.get("mode") == "none"]
    assert hover[0].endswith("4.00 km · 4 min 00 s · £18.00")


def test_waiting_is_time_and_money_but_no_working_time():
    headline = metrics("plan", planned(earliest=360, shift=900))
    assert headline["Longest, less waits"] == "4 min 00 s"
    assert [headline[title] for title in ("Working time", "Time", "Money")] == [
        "4 min 00 s",
        "10 min 00 s",
        "£21.00",
    ]
    change = cells(difference_table(planned(), planned(earliest=360)))
    assert change[:3] == ["4.00 kmsame", "10 min 00 s+6 min 00 s", "£21.00+£3.00"]


def test_runs_with_costs_in_different_units_share_their_true_figures():
    table = drawn("runs", planned(fixed_cost=7200), planned(minimise="money")).dataframe[0].value
    assert list(table["Cost"]) == ["2 h 04 min", "£18.00"]
    assert (list(table["Distance (km)"]), list(table["Money (£)"])) == ([4, 4], [18, 18])
    assert list(table["Longest route (h)"]) == pytest.approx([4 / 60, 4 / 60])


def test_the_currency_stays_text_in_tables_and_charts():
    plan = planned(minimise="money", currency="<b>%{x}")
    assert cost_measure(plan.instance).text(plan.totals) == "18.00 <b>%{x}"
    assert "<b>" not in totals_table(plan) + figures_table(["Run 1"], [plan])
    curve = curve_figure(plan.instance, [Sample(1, 18, 18, 0)])
    assert curve["layout"]["yaxis"]["title"]["text"] == "Money (&lt;b&gt;&#37;{x})"
    assert list(curve["data"][1]["y"]) == [18]


def test_a_depot_goes_by_its_name_or_else_by_its_street():
    ends = {"Mill Lane": ("1", "2"), "High Street": ("3", "Yard"), "": ("4", "5")}
    streets = [Street(*pair, 1, name=name) for name, pair in ends.items()]
    town = Instance(streets, ("1", "2", "3", "Yard", "4"))
    assert [place_title(town, depot) for depot in town.depots] == [
        "Mill Lane depot (1)",
        "Mill Lane depot (2)",
        "High Street depot",
        "depot Yard",
        "depot 4",
    ]
    assert street_and_id(town, "3") == "High Street (3)"
    assert place_title(replace(town, place_names={"3": "North Yard"}), "3") == "North Yard"
