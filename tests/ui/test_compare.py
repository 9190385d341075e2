"""Today's routes and scenarios, on networks whose answers are known."""

import sqlite3
from contextlib import closing
from dataclasses import replace

import pytest

from hgap.editing import marking
from hgap.editing.comparing import change_text
from hgap.editing.further_loads import with_capacity
from hgap.editing.stop_changes import stops_by_route
from hgap.experiments.study import Study, Trial
from hgap.experiments.trials import Outcome
from hgap.model import Fleet, Instance, Params, Project, Settings, Street
from hgap.model.check import violations
from hgap.model.roads.stop import Stop
from hgap.model.roads.street import with_stops
from hgap.solver import solve
from hgap.ui.compare import runs
from hgap.ui.compare.pair import figures_table
from hgap.workspace.comparisons import comparison_of
from hgap.workspace.contents import BASELINE
from hgap.workspace.filing import delete_runs
from hgap.workspace.jobs import JobQueue
from hgap.workspace.runs import record, reopen
from hgap.workspace.store import FILE_NAME
from hgap.workspace.studies import study_keeper
from hgap.workspace.workspace import Workspace
from tests.support import ROOT
from tests.ui.dashboard import Dashboard
from tests.workspace.examples import server

BRIEF = Settings(params=Params(ps=4, ni=20, nr=0), threads=1)
ROWS = ("O", "A", 1, 2, "North"), ("A", "B", 1, 2, "South"), ("B", "O", 1, 1, "South")
ROUNDS = Instance(
    [Street(*row, attributes={"Round": name}) for *row, name in (*ROWS, ("O", "Z", 50, 1, ""))],
    ["O"],
    length_unit="km",
)


class Board(Dashboard):
    def finish(self):
        """Press Run, and give each case's plan once all have ended."""
        self.press("Run")
        assert all(job.wait(120) for job in self.workspace.jobs.values())
        self.run()
        return {case.name: case.plan for case in comparison_of(self.workspace).cases}

    def costs(self):
        return {name: plan and plan.cost for name, plan in self.finish().items()}

    def field(self, label):
        kinds = self.app.number_input, self.app.text_input, self.app.selectbox
        return next(one for kind in kinds for one in kind if one.label.startswith(label))

    def give(self, label, value):
        self.field(label).set_value(value)
        return self.run()

    def icon(self, label, place=-1):
        [button for button in self.app.button if button.label == label][place].click()
        return self.run()


@pytest.fixture
def opened(tmp_path, monkeypatch):
    def open_(instance):
        workspace = server(tmp_path).create(Project(instance, BRIEF))
        workspace.open(Project(instance, BRIEF))
        return Board(tmp_path, monkeypatch, workspace.id).go_to("Compare")

    return open_


def test_todays_routes_ask_first_and_by_default_serve_the_streets_with_a_route(opened):
    board = opened(ROUNDS).press("Use today's routes")
    assert board.app.radio[0].label == "No route is given for 1 street (50 km) to serve."
    today, workspace = board.press("Compare with these").finish()["Today"], board.workspace
    assert (today.cost, today.vehicles, workspace.instance.capacity) == (5, 2, 3)
    workspace.undo()
    assert workspace.instance == ROUNDS
    assert "the first serves 3 km, and the second 53 km" in change_text(today, solve(ROUNDS).plan)


def test_todays_routes_leave_pins_and_locks_as_they_are_and_keep_their_answers(opened):
    board = opened(ROUNDS)
    plan = marking.with_lock(marking.pinned(solve(ROUNDS).plan, [0]), 0, True)
    board.workspace.revise(plan)
    board.run().press("Use today's routes").give("Column of today's routes", "Round")
    board.app.radio[0].set_value(True)
    board.run().app.checkbox[0].uncheck()
    assert board.run().press("Compare with these").costs() == {"Today": 105, "New routes": 103}
    assert board.workspace.plan == plan
    board.restart()
    board.go_to("Compare").icon("Edit")
    assert (board.app.radio[0].value, board.app.checkbox[0].value) == (True, False)


def test_there_is_a_way_back_from_a_plan_that_lacks_the_pins_of_today(opened):
    pinned = [replace(s, route=s.attributes["Round"]) for s in ROUNDS.streets[:3]]
    board = opened(town := replace(ROUNDS, streets=pinned, capacity=5))
    costs = board.press("Use today's routes").press("Compare with these").costs()
    assert costs == {"Today": 5, "New routes": 3}
    reopen(board.workspace, board.workspace.runs[-1])
    assert "save 2.00 km of driving each run (40.0%)" in board.run().text
    assert board.press("Back to today").workspace.instance == town
    assert "Out of date" not in board.text
    board.workspace.edit(replace(marking.without_pins(town), capacity=4))
    assert "Today's routes cannot be read" in board.run().text
    assert "cannot be read" not in board.icon("Edit").press("Do without").text


def test_a_scenario_is_judged_by_what_the_objective_puts_first(opened):
    """At 60 km/h, one vehicle needs 30 + 30 + 60 minutes for both streets, and two need 60."""
    streets = [Street("O", "A", 30, priority=1), Street("O", "B", 60, priority=1)]
    fleet = Fleet(drive_speed=60, vehicles=[1], objective="priority")
    board = opened(replace(ROUNDS, streets=streets, fleet=fleet))
    board.press("A vehicle fewer").press("A vehicle fewer")
    assert "among the scenarios already" in board.text
    assert len(board.finish()) == len(board.workspace.runs) == 2
    assert "finish priority 1 work 1 h 00 min sooner" in board.text
    assert "Each was planned 3 times" in board.text


def test_a_scenario_is_edited_apart_from_today_and_what_is_stale_says_so(opened):
    """The ring is 3 km and Z's street 100 there and back. A load of 3 makes the ring 2 + 3."""
    board = opened(town := replace(ROUNDS, fleet=Fleet(cost_per_km=2)))
    board.press("Other trucks").app.number_input(key=_key(board, "scenario-capacity")).set_value(3)
    board.run().give("Name", "*Small* <vans>").press("Done").give("Runs a year", 10)
    assert (board.costs(), board.workspace.instance) == (
        {"Today": 103, "*Small* <vans>": 105},
        town,
    )
    assert "would cost 40 more a year (1.9%)" in board.text
    assert "*Small* &lt;vans&gt;</th>" in "".join(one.proto.body for one in board.app.get("html"))

    board.give("Cost per km", 3)
    assert "Out of date.** The network or its rules have changed" in board.text
    assert "Out of date" not in board.give("Cost per km", 2).text
    delete_runs(board.workspace, board.workspace.runs[-1:])
    assert "run 2, was deleted" in board.run().text
    assert "Out of date" not in board.icon("Delete").text


def _key(board, start):
    return next(one.key for one in board.app.number_input if one.key.startswith(start))


def test_a_yard_is_chosen_named_and_opened_and_today_comes_back(opened):
    """From any junction of the ring it takes 3, and from Z 100 more."""
    streets = [*ROUNDS.streets[:3], replace(ROUNDS.streets[3], required=False)]
    board = opened(far := replace(ROUNDS, streets=streets, depots=["Z"]))
    assert board.press("One more yard").costs() == {"Today": 103, "One more yard": 3}
    assert "Open a depot at" in board.text.partition("Download")[0]
    reopen(board.workspace, board.workspace.runs[-1])
    assert "The network is now that of **One more yard**" in board.run().text
    assert "To run" not in board.text
    assert board.press("Back to today").workspace.instance == far
    assert "To run" not in board.text


def test_the_what_if_of_the_second_release_is_shown(tmp_path, monkeypatch):
    script = (ROOT / "tests/fixtures/second-release/store.sql").read_text("utf-8")
    with closing(sqlite3.connect(tmp_path / FILE_NAME)) as store:
        store.executescript(script)
    table = Board(tmp_path, monkeypatch, "fixture").go_to("Compare").app.dataframe[0].value
    assert list(table.iloc[0])[:3] == ["Today", 4, pytest.approx(8375.41 / 3600)]


def test_an_earlier_what_if_becomes_scenarios(opened):
    board = opened(ROUNDS)
    cases = {"Today": ROUNDS, "Capacity 3": replace(ROUNDS, capacity=3)}
    study = Study([Trial(*case, BRIEF) for case in cases.items()])
    study.outcomes = [Outcome(103), Outcome(105)]
    study_keeper(board.workspace, "what-if", study)()
    board.restart()
    assert list(board.go_to("Compare").app.dataframe[0].value["Change (%)"]) == [0, 1.9]
    assert board.press("Make scenarios").costs() == {"Today": 103, "Capacity 3": 105}
    assert not board.press("Delete it").app.dataframe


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


def test_the_stops_columns_give_todays_rounds_and_days_and_the_visits_stay(opened):
    town = homes((0, "N", "Mon+Thu"), (0, "N", "Mon+Thu"), (2, "N", "Tue"), (3, "S", "Tue"))
    board = opened(town).press("Use today's routes")
    assert board.field("Column of today's routes").value == "Round of the stops"
    assert board.field("Column of today's days").value == "Day of the stops"
    today = board.press("Compare with these").finish()["Today"]
    assert stops_by_route(today) == {
        "N Mon": (2, 0),
        "N Tue": (1, 0),
        "Route S": (1, 0),
        "N Thu": (2, 0),
    }
    assert (today.cost, violations(today)) == (106, [])
    streets = board.press("Open on the Plan page").workspace.instance.streets[::2]
    assert [(s.days, s.visits) for s in streets] == [("", 2), ("", None)]


def test_a_stop_of_another_day_is_a_point_only_in_todays_routes(opened):
    town = homes((0, "N", "Mon"), (0, "N", "Monday"), (0, "S", "Tue"))
    board = opened(town).press("Use today's routes")
    board.give("Column of today's days", "Day of the stops").press("Compare with these")
    today, new = board.finish()["Today"], solve(board.workspace.instance).plan
    assert (today.cost, len(today.instance.points), new.cost) == (4, 1, 2)
    table = figures_table(["Today", "New"], [today, new])
    assert "Most stops on a route</th><td>2</td><td>3</td>" in table
    assert "Glass</th><td>6</td><td>6</td><td>same" in table


def test_the_menu_tries_stop_times_sides_further_loads_and_sites(opened):
    """Three stops lie round a ring of three minutes, not all on one kerb. A site is far away."""
    town = homes((0, "", ""), (1, "", ""), (2, "", ""))
    fleet = Fleet(drive_speed=60, stop_time="10 s", unload_at=("O", "Z"))
    board = opened(with_capacity(replace(town, fleet=fleet), "glass", 6))
    board.give("Searches of each case", 1)
    for question in ("Other times at a stop", "One side at a time", "Close each"):
        board.press(question)
    board.press("A smaller and a larger capacity for glass")
    assert board.costs() == {
        "Today": 180 + 3 * 10,
        "Time at each stop: 7.5 s": 180 + 3 * 7.5,
        "Time at each stop: 12.5 s": 180 + 3 * 12.5,
        "One side at a time": 300 + 3 * 10,
        "Close unloading site O": 6180 + 3 * 10,
        "Close unloading site Z": 180 + 3 * 10,
        "Capacity for glass: 4.5": 120 + 180 + 3 * 10,
        "Capacity for glass: 7.5": 180 + 3 * 10,
    }


def test_a_second_baseline_has_its_own_name_and_is_set_against_the_planners_plan():
    town = homes((0, "N", "Mon"), (0, "N", "Mon"), (0, "S", "Tue"))
    workspace = Workspace(Project(town, BRIEF), JobQueue(1))
    result = solve(town)
    plan, first, second = (
        record(workspace, result, workspace.settings, label) for label in ("", BASELINE, BASELINE)
    )
    assert runs._first_pair([second, first, plan]) == [second.number, plan.number]
    labels = [runs._label(workspace, run) for run in (first, second)]
    assert labels == [BASELINE, "Today's routes (2nd baseline)"]
