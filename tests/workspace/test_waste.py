"""Stops and their plans in a workspace and its store."""

from dataclasses import asdict, replace

import pytest

from hgap.editing.changes import change_streets
from hgap.model import Instance, Project, Stop, check
from hgap.model.roads.street import with_stops
from tests.waste_town import ELM, PLAN, SKIP, TOWN, household, with_elm, with_fleet
from tests.workspace.examples import chain, opened, restarted, server


def suburb():
    """1,000 streets with two stops each, and 1,000 stops that lie on none."""
    town = chain(1000)
    streets = [
        with_stops(street, [household(2 * index + n, 0.5, "left", 1) for n in (1, 2)])
        for index, street in enumerate(town.streets)
    ]
    return replace(town, streets=streets, stops=[Stop(number=n) for n in range(2001, 3001)])


def test_every_field_of_a_stop_and_every_part_of_a_plan_comes_back(tmp_path):
    workspace = server(tmp_path).create(Project(Instance(())))
    workspace.open(Project(TOWN, plan=PLAN))
    again = restarted(workspace)
    assert repr(asdict(again.instance)) == repr(asdict(TOWN))
    assert (again.plan, again.violations) == (PLAN, [])


@pytest.mark.parametrize("is_restarted", [False, True])
def test_an_edit_stores_only_the_stops_near_it(tmp_path, is_restarted):
    workspace = opened(tmp_path, town := suburb())
    workspace = restarted(workspace) if is_restarted else workspace

    def parts_added(instance):
        before = workspace.store.keys(workspace.id)
        workspace.edit(instance)
        return len(workspace.store.keys(workspace.id) - before)

    # The list of the network's parts, and one chunk of streets without its stops.
    assert parts_added(change_streets(workspace.instance, [5], name="Elm")) == 2
    first, *others, last = workspace.instance.streets
    moved = with_stops(first, first.stops[1:]), with_stops(last, (*last.stops, first.stops[0]))
    edited = replace(workspace.instance, streets=(moved[0], *others, moved[1]))
    assert parts_added(edited) == 1 + 2 * 2
    assert parts_added(edited := replace(edited, stops=edited.stops[1:])) == 2
    again = restarted(workspace)
    assert again.instance == edited
    assert again.history.past[0].instance.value == town


def test_versions_that_are_read_back_share_their_stops(tmp_path):
    workspace = opened(tmp_path, TOWN)
    workspace.edit(change_streets(TOWN, [0], name="Oak Street"))
    again = restarted(workspace)
    stops = again.instance.streets[0].stops
    again.undo()
    assert again.instance.streets[0].stops is stops


@pytest.mark.parametrize(
    "edited",
    [
        with_elm([*ELM.stops, household(7, 0.1, "right", 2)]),
        with_elm([stop for stop in ELM.stops if stop.side == "left"]),
        with_elm([replace(s, side="right") if s.is_point else s for s in ELM.stops]),
        replace(TOWN, stops=()),
        replace(TOWN, stops=(SKIP, replace(SKIP, at="A"))),
        replace(TOWN, stops=(replace(SKIP, at="B"),)),
        replace(TOWN, capacity=12),
        with_fleet(types=[replace(TOWN.fleet.types[0], capacities={"volume": 2})]),
        with_fleet(sites=[{"site": "B", "unload_time": "1 min", "latest": "5 min"}]),
        with_fleet(one_side=False),
        with_fleet(drive_on="right"),
    ],
)
def test_a_plan_that_an_edit_spoils_leaves_the_page_until_that_is_undone(tmp_path, edited):
    workspace = server(tmp_path).create(Project(TOWN, plan=PLAN))
    workspace.edit(edited)
    for one in (workspace, restarted(workspace)):
        assert (one.plan, one.run, one.last_plan) == (None, None, PLAN)
    workspace.undo()
    assert workspace.plan == PLAN


@pytest.mark.parametrize(
    ("edited", "cost"),
    [
        (with_elm([*ELM.stops, household(7, 0.1, "right", 1)]), 340 + 10),
        (with_fleet(sites=[{"site": "B", "unload_time": "2 min"}]), 340 + 2 * 60),
        (replace(TOWN, capacities={"volume": 1}), 340),
    ],
)
def test_a_plan_that_still_fits_is_costed_again_and_is_no_longer_its_runs(tmp_path, edited, cost):
    workspace = server(tmp_path).create(Project(TOWN, plan=PLAN))
    workspace.edit(edited)
    assert (workspace.plan.instance, check(workspace.plan), workspace.run) == (edited, cost, None)
