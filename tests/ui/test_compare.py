"""Today's routes and What if, on networks whose answers are known."""

from dataclasses import replace

import pytest
from streamlit.testing.v1 import AppTest

from hgap.editing import marking
from hgap.editing.comparing import change_text
from hgap.editing.stop_changes import stops_by_route
from hgap.model import Fleet, Instance, Params, Project, Settings, Street
from hgap.model.roads.stop import Stop
from hgap.model.roads.street import with_stops
from hgap.solver import solve
from hgap.ui.compare import runs
from hgap.ui.compare.pair import figures_table
from hgap.ui.plan.solving import BASELINE
from hgap.workspace.jobs import JobQueue
from hgap.workspace.runs import record
from hgap.workspace.workspace import Workspace
from tests.workspace.test_jobs import until

BRIEF = Settings(params=Params(ps=4, ni=20, nr=0), threads=1)
ROWS = ("O", "A", 1, 2, "North"), ("A", "B", 1, 2, "South"), ("B", "O", 1, 1, "South")
ROUNDS = Instance(
    [Street(*row, attributes={"Round": name}) for *row, name in (*ROWS, ("O", "Z", 50, 1, ""))],
    ["O"],
    length_unit="km",
)


def script(workspace, tab):
    from hgap.ui.compare.today import today
    from hgap.ui.compare.what_if import what_if

    {"today": today, "what if": what_if}[tab](workspace)


def opened(instance, tab):
    workspace = Workspace(Project(instance, BRIEF), JobQueue(1))
    return workspace, AppTest.from_function(script, args=(workspace, tab), default_timeout=120)


def press(app, workspace, label):
    next(button for button in app.button if button.label == label).click().run()
    until(lambda: not any(job.active for job in workspace.jobs.values()))
    assert not app.run().exception


def test_the_baseline_asks_first_and_by_default_serves_the_streets_with_a_route():
    workspace, app = opened(ROUNDS, "today")
    assert app.run().radio[0].label == "No route is given for 1 street (50 km) to serve."
    press(app, workspace, "Make the baseline")
    assert (workspace.plan.cost, workspace.plan.vehicles, workspace.instance.capacity) == (5, 2, 3)
    today = workspace.plan
    workspace.undo()
    assert workspace.instance == ROUNDS
    assert "the first serves 3 km, and the second 53 km" in change_text(today, solve(ROUNDS).plan)


def test_the_baseline_leaves_pins_and_locks_as_they_are():
    workspace, app = opened(ROUNDS, "today")
    plan = marking.with_lock(marking.pinned(solve(ROUNDS).plan, [0]), 0, True)
    workspace.revise(plan)
    app.run().selectbox[0].set_value("Round").run()
    app.radio[0].set_value(True).run()
    app.checkbox[0].uncheck().run()
    press(app, workspace, "Make the baseline")
    assert workspace.plan == plan
    assert (workspace.runs[-1].label, workspace.runs[-1].plan.cost) == (BASELINE, 105)


def test_what_if_shows_what_the_objective_puts_first_and_measures_its_luck():
    """At 60 km/h, one vehicle needs 30 + 30 + 60 minutes for both streets, and two need 60."""
    streets = [Street("O", "A", 30, priority=1), Street("O", "B", 60, priority=1)]
    fleet = Fleet(drive_speed=60, vehicles=[1], objective="priority")
    workspace, app = opened(replace(ROUNDS, streets=streets, fleet=fleet), "what if")
    app.run().radio[0].set_value("Other vehicle counts").run()
    app.multiselect[0].set_value(["2"]).run()
    press(app, workspace, "Plan each case")
    table = app.dataframe[0].value
    assert list(table["Priority 1 done after (h)"]) == [2, 1]
    assert (list(table["Change (%)"]), list(table["Total time (h)"])) == ([0, -50], [3, 3])
    assert any("In 3 searches of today" in text.value for text in app.markdown)
    assert len(workspace.runs) == 2


def homes(*rows):
    """Each row has a street of `ROUNDS`, a round and a day."""
    streets = [replace(street, attributes={}, required=False) for street in ROUNDS.streets]
    for number, (index, *cells) in enumerate(rows, 1):
        attributes = dict(zip(("Round", "Day"), cells, strict=True))
        stop = Stop(
            number=number, demand=1, side="right" if index % 2 else "left", attributes=attributes
        )
        stops = *streets[index].stops, replace(stop, demands={"glass": 2})
        streets[index] = replace(with_stops(streets[index], stops), required=True)
    return replace(ROUNDS, streets=streets, capacity=9, fleet=Fleet(week="Mon-Fri"))


def test_the_stops_columns_give_todays_rounds_and_days_and_the_visits_stay():
    town = homes((0, "N", "Mon+Thu"), (0, "N", "Mon+Thu"), (2, "N", "Tue"), (3, "S", "Tue"))
    workspace, app = opened(town, "today")
    assert app.run().selectbox[0].value == "Round of the stops"
    assert app.selectbox[1].value == "Day of the stops"
    press(app, workspace, "Make the baseline")
    assert stops_by_route(workspace.plan) == {
        "N Mon": (2, 0),
        "N Tue": (1, 0),
        "Route S": (1, 0),
        "N Thu": (2, 0),
    }
    assert (workspace.plan.cost, list(workspace.violations)) == (106, [])
    assert [(s.days, s.visits) for s in workspace.instance.streets[::2]] == [("", 2), ("", None)]


def test_a_baseline_with_a_stop_of_another_day_goes_under_runs():
    town = homes((0, "N", "Mon"), (0, "N", "Monday"), (0, "S", "Tue"))
    workspace, app = opened(town, "today")
    app.run().selectbox[1].set_value("Day of the stops").run()
    press(app, workspace, "Make the baseline")
    today, new = workspace.runs[-1].plan, solve(workspace.instance).plan
    assert (today.cost, len(today.instance.points), new.cost) == (4, 1, 2)
    table = figures_table(["Today", "New"], [today, new])
    assert "Most stops on a route</th><td>2</td><td>3</td>" in table
    assert "Glass</th><td>6</td><td>6</td><td>same" in table


@pytest.mark.parametrize(
    ("question", "value", "seconds"),
    [
        ("Other times at a stop", "15", 180 + 3 * 15),
        ("One side or both", None, 300 + 3 * 10),
        ("Other capacities", "3", 120 + 180 + 120 + 3 * 10),
        ("Close each site in turn", None, 6180 + 3 * 10),
    ],
)
def test_what_if_tries_stop_times_sides_further_loads_and_sites(question, value, seconds):
    """Three stops lie round a ring of three minutes, not all on one kerb. A site is far away."""
    town = homes((0, "", ""), (1, "", ""), (2, "", ""))
    fleet = Fleet(drive_speed=60, stop_time="10 s", unload_at=("O", "Z"))
    workspace, app = opened(replace(town, fleet=fleet), "what if")
    app.run().radio[0].set_value(question).run()
    if app.selectbox:
        app.selectbox[0].set_value("glass").run()
    if value:
        app.multiselect[0].set_value([value])
    press(app.run(), workspace, "Plan each case")
    costs = {run.label: run.plan.cost for run in workspace.runs}
    assert costs.pop("Today") == 180 + 3 * 10
    assert max(costs.values()) == seconds


def test_a_second_baseline_has_its_own_name_and_is_set_against_the_planners_plan():
    town = homes((0, "N", "Mon"), (0, "N", "Mon"), (0, "S", "Tue"))
    workspace, _ = opened(town, "today")
    result = solve(town)
    plan, first, second = (
        record(workspace, result, workspace.settings, label) for label in ("", BASELINE, BASELINE)
    )
    assert runs._first_pair([second, first, plan]) == [second.number, plan.number]
    labels = [runs._label(workspace, run) for run in (first, second)]
    assert labels == [BASELINE, "Today's routes (2nd baseline)"]
