"""The Sites tab.

The streets A-B-C-D-E lie in a row, 1 km each, and a vehicle serves two. From A the routes come to
12 km, and with C to 8.
"""

from dataclasses import replace

import pytest

from hgap.editing.candidates import add_candidates, place_rows, set_candidates, with_place_rows
from hgap.io.tables.site_costs import typed_cost
from hgap.model import Fleet, InputError, Instance, Params, Project, Settings, Street
from hgap.model.fleet.candidates import Candidate
from hgap.plotting.sites import Shading
from hgap.ui.compare.sites_search import JOB
from tests.ui.dashboard import Dashboard

STREETS = [Street(a, b, 1, 1) for a, b in ("AB", "BC", "CD", "DE")]
ROW = Instance(STREETS, ["A"], capacity=2, length_unit="km")


@pytest.fixture
def on_sites(tmp_path, monkeypatch):
    def opened(instance):
        dashboard = Dashboard(tmp_path, monkeypatch)
        settings = Settings(params=Params(ni=20, nr=0), style="cheapest")
        dashboard.workspace.open(Project(instance, settings))
        return dashboard.compare("Sites")

    return opened


def choose(dashboard):
    dashboard.press("Choose the best")
    assert dashboard.workspace.jobs[JOB].wait(120)
    return dashboard.run().text


def test_a_dear_depot_closes_and_the_winner_is_named_afterwards(on_sites):
    rows = Candidate("A", cost_per_day=10), Candidate("B", cost_per_day=1), Candidate("C", "", 2)
    fleet = Fleet(cost_per_km=1, minimise="money", candidates=rows)
    dashboard = on_sites(replace(ROW, fleet=fleet))
    assert "Close depot A, which costs more than it saves" in choose(dashboard)

    dashboard.restart()
    workspace = dashboard.workspace
    workspace.edit(set_candidates(workspace.instance, [*rows[:2], Candidate("C", "Mill", 2)]))
    assert "Open Mill: 2 routes" in dashboard.compare("Sites").text
    dashboard.press("Add as a scenario")
    (scenario,) = workspace.network.scenarios
    assert (scenario.name, scenario.close_depots) == ("Open Mill, close depot A", ("A",))
    assert workspace.instance.depots == ("A",)

    dashboard.compare("Sites").press("Open on the Plan page")
    assert (workspace.instance.place_names, workspace.plan.cost) == ({"C": "Mill"}, 8)
    workspace.undo()
    assert workspace.instance.depots == ("A",)


def test_a_refusal_goes_once_it_is_mended(on_sites):
    cut_off = replace(ROW, streets=[*STREETS, Street("X", "Y", 1, 1)])
    dashboard = on_sites(add_candidates(cut_off, "C"))
    assert "No depot can reach" in choose(dashboard)
    assert "No depot can reach" not in dashboard.press("Skip unreachable").text
    assert "Open depot C" in choose(dashboard)


def test_depots_may_refill_beside_a_proposed_site(on_sites):
    dashboard = on_sites(replace(ROW, fleet=Fleet(open_as="site")))
    assert "would use the new ones alone" in dashboard.text
    dashboard.press("Today's depots are").press("Propose some")
    choose(dashboard)
    chosen, today = (run.plan for run in dashboard.workspace.runs)
    assert (chosen.instance.sites[0], chosen.cost, today.cost) == ("A", 8, 12)


def test_one_of_todays_places_keeps_a_row_only_for_its_cost():
    today, new = place_rows(add_candidates(ROW, "C"))
    named = with_place_rows(ROW, [today._replace(name="Old yard"), new])
    assert (named.place_names, named.fleet.candidates) == ({"A": "Old yard"}, (new,))
    assert with_place_rows(ROW, [today._replace(cost_per_day=7), new]).site_cost == 7


def test_a_typed_cost_may_be_a_years():
    notes = []
    assert (typed_cost("73,000 a year", notes), notes) == (200, ["73,000 a year is 200 a day."])
    with pytest.raises(InputError, match='"lots" is no cost'):
        typed_cost("lots", notes)


def test_estimates_are_rough_and_proposals_do_not_cover_each_other():
    places = {"A": (0, 0), "B": (50, 0), "C": (51, 0), "D": (99, 0), "E": (100, 0)}
    shading = Shading(replace(ROW, coordinates=places, length_unit="m"), {"B": 1, "E": 2})
    assert [shading.text(metres) for metres in (123_456, 1_049, 5_640)] == [
        *("120 km", "1 km", "5.6 km")
    ]
    assert shading.apart("CDE", ["B"]) == ["D"]
