"""A store that is full, read-only, damaged, older or newer."""

import sqlite3
from contextlib import closing
from dataclasses import replace
from datetime import UTC
from pathlib import Path

import pytest

from hgap import io
from hgap.model import InputError, Project
from hgap.model.check import violations
from hgap.model.fleet.candidates import Candidate
from hgap.model.scenario import Year
from hgap.workspace import comparisons, filing, links, logs, reports, schema, store
from hgap.workspace.fleet_curves import last_curve
from hgap.workspace.matched import unpacked
from hgap.workspace.store import FILE_NAME, StoreError
from tests.support import ROOT
from tests.trucks import way_of
from tests.workspace.examples import LANE, chain, opened, restarted, server, solved
from tests.workspace.test_jobs import until

FIXTURE = Path(__file__).with_name("store-1.sql")
MONEY = ROOT / "tests" / "fixtures" / "format-4.json"
WINTER = MONEY.with_name("format-5.json")
WASTE = MONEY.with_name("format-6.json")


def sql(folder, script):
    with closing(sqlite3.connect(folder / FILE_NAME)) as connection:
        connection.executescript(script)


def assert_is_the_fixtures(workspace):
    assert [network.name for network in workspace.contents.networks] == ["Lane", "Elm"]
    assert (workspace.instance.capacity, workspace.settings.seed) == (9, 4)
    assert [(run.name, run.plan.cost) for run in workspace.runs] == [("", 4), ("Winter", 10)]
    assert io.to_bytes(workspace.plan, ".csv").decode().count("Elm Street") == 2
    assert workspace.network.upload.read().instance.streets == workspace.instance.streets
    workspace.undo()
    assert workspace.instance.capacity is None


def test_a_store_of_version_1_opens_whole(tmp_path):
    sql(tmp_path, FIXTURE.read_text())
    assert_is_the_fixtures(server(tmp_path).find("fixture"))


def test_a_store_with_service_times_speeds_and_rates_opens_whole(tmp_path):
    sql(tmp_path, FIXTURE.with_name("store-3.sql").read_text("utf-8"))
    workspace = server(tmp_path).find("fixture")
    assert workspace.plan == io.read_project(MONEY).plan
    assert workspace.plan.cost == 19


def test_a_store_with_passes_a_rate_cycles_and_breaks_opens_whole(tmp_path):
    sql(tmp_path, FIXTURE.with_name("store-4.sql").read_text("utf-8"))
    workspace = server(tmp_path).find("fixture")
    assert workspace.plan == io.read_project(WINTER).plan
    assert (workspace.plan.duration, workspace.instance.fleet.job) == (600, "salt")


def test_a_store_with_stops_points_parts_and_further_loads_opens_whole(tmp_path):
    sql(tmp_path, FIXTURE.with_name("store-5.sql").read_text("utf-8"))
    workspace = server(tmp_path).find("fixture")
    assert workspace.plan == io.read_project(WASTE).plan
    assert (workspace.plan.cost, workspace.instance.load_units) == (340, {"volume": "m3"})


def test_a_store_with_logs_reports_starts_and_values_opens_whole(tmp_path):
    """The grid town at 04:02. Truck 7 is out after three blocks, and a phone has done a line."""
    sql(tmp_path, FIXTURE.with_name("store-6.sql").read_text("utf-8"))
    workspace = server(tmp_path).find("fixture")
    plan, tracking = workspace.plan, workspace.network.tracking
    assert (plan.instance.streets[17].value, plan.instance.fleet.best_effort) == (500, True)
    assert (tracking.plan.value, tracking.serving) == (plan, "spreader=on")
    assert [(log.name, log.file.value.data[:4]) for log in tracking.logs] == [
        ("south.csv", b"time")
    ]
    found = unpacked(tracking.matched.value).match
    assert (way_of(found.driven, "Truck 7"), len(found.gaps)) == ("A0 B0 C0 D0", 1)
    assert (found.driven.routes, found.driven.zone) == ({"Truck 7": 1}, UTC)
    reported = reports.reported(workspace.store, "fixture", plan)
    assert way_of(reported, "Route 2") == "A0 A1 A2 B2 C2 D2 D1"
    assert [link.reports for link in links.links_of(workspace.store, "fixture")] == [True] * 3
    [rest] = [run.plan for run in logs.rests_in(workspace, tracking)]
    assert rest.instance.departure_of(rest.routes[0])[:3] == ("B2", 120, 3)
    assert (sum(bool(street.done) for street in rest.instance.streets), violations(rest)) == (6, [])


def test_a_store_with_candidates_fuel_scenarios_and_a_curve_opens_whole(tmp_path):
    """Two dead ends of 1 km leave B, which is 10 km from the depot. Today each is a route."""
    sql(tmp_path, FIXTURE.with_name("store-7.sql").read_text("utf-8"))
    workspace = server(tmp_path).find("fixture")
    network, fleet = workspace.network, workspace.instance.fleet
    assert (fleet.candidates, fleet.fuel_per_km) == ((Candidate("B", "Mill Yard", 5),), 0.5)
    assert (network.year, network.terms.today.column.header) == (Year(26, 200), "Round")
    assert [(one.open, one.fleet) for one in network.scenarios] == [(1, {}), (None, {"shift": 600})]
    found = comparisons.comparison_of(workspace)
    fuel = [found.figure(case, "fuel", yearly=True) for case in found.cases]
    assert fuel == [26 * 44 / 2, 26 * 24 / 2, 26 * 4 / 2, None]
    assert found.figure(found.cases[2], "money", yearly=True) == 26 * 4 * 2 + 200 * 5
    assert [len(case.seeds) for case in found.cases] == [2, 2, 2, 0]
    assert "shift" in found.cases[3].error
    assert len(comparisons.as_asked(workspace, network.compared.settings).cases) == 4
    curve = last_curve(workspace)
    assert {size: plan.makespan for size, plan in curve.plans.items()} == {1: 1440, 2: 1320}


@pytest.mark.parametrize(
    ("earlier", "project", "version"),
    [
        ("", MONEY, 2),
        ("store-2.sql", MONEY, 2),
        ("store-3.sql", WINTER, 3),
        ("store-4.sql", WASTE, 4),
        ("store-5.sql", MONEY.with_name("format-7.json"), 5),
        ("store-6.sql", MONEY.with_name("format-8.json"), 6),
    ],
)
def test_a_version_that_would_lose_a_rule_leaves_the_store_alone(
    tmp_path, monkeypatch, earlier, project, version
):
    if earlier:
        sql(tmp_path, FIXTURE.with_name(earlier).read_text("utf-8"))
    workspace = opened(tmp_path, instance := io.read(project))
    assert restarted(workspace).instance == instance
    monkeypatch.setattr(schema, "MIGRATIONS", schema.MIGRATIONS[:version])
    with pytest.raises(StoreError, match="newer HGAP"):
        server(tmp_path).find(workspace.id)


@pytest.mark.parametrize("is_sound", [True, False])
def test_a_migration_runs_whole_or_not_at_all(tmp_path, monkeypatch, is_sound):
    sql(tmp_path, FIXTURE.read_text())
    before = (tmp_path / FILE_NAME).read_bytes()
    step = ("CREATE TABLE later (a)", "INSERT INTO later VALUES (1)" if is_sound else "NONSENSE")
    monkeypatch.setattr(schema, "MIGRATIONS", (*schema.MIGRATIONS, step))
    running = server(tmp_path)
    if is_sound:
        assert_is_the_fixtures(running.find("fixture"))
        assert running.store.select("SELECT a FROM later") == [(1,)]
    else:
        with pytest.raises(StoreError):
            running.find("fixture")
        assert (tmp_path / FILE_NAME).read_bytes() == before


def test_a_newer_store_is_left_alone(tmp_path):
    sql(tmp_path, f"{FIXTURE.read_text()} PRAGMA user_version = 99;")
    before = (tmp_path / FILE_NAME).read_bytes()
    workspace = opened(tmp_path)
    assert "newer HGAP" in workspace.saver.fault
    assert (workspace.instance, (tmp_path / FILE_NAME).read_bytes()) == (LANE, before)


@pytest.mark.parametrize(
    "damage", [lambda b: b"junk" + b[4:], lambda b: b[:9000], lambda b: b[:8192] + b"\7" * len(b)]
)
def test_a_damaged_store_is_set_aside_as_it_is(tmp_path, damage):
    earlier, path = opened(tmp_path, chain(500)), tmp_path / FILE_NAME
    path.write_bytes(damaged := damage(path.read_bytes()))
    running = server(tmp_path)
    assert running.find(earlier.id) is None
    assert restarted(opened(tmp_path)).instance == LANE
    assert running.store.set_aside.read_bytes() == damaged


def test_what_is_on_show_survives_damage_under_a_running_server(tmp_path):
    workspace = opened(tmp_path)
    solved(workspace)
    (tmp_path / FILE_NAME).write_bytes(b"junk" * 1000)
    workspace.edit(replace(LANE, capacity=3))
    again = restarted(workspace)
    assert (again.instance.capacity, again.plan.cost) == (3, 4)
    assert workspace.store.set_aside.read_bytes() == b"junk" * 1000


def test_a_damaged_part_is_named_as_such(tmp_path):
    workspace = opened(tmp_path)
    sql(tmp_path, "UPDATE parts SET data = x'0102'")
    with pytest.raises(StoreError, match="damaged"):
        _ = restarted(workspace).instance


def test_a_full_store_loses_nothing_and_saves_again_once_there_is_room(tmp_path):
    workspace = opened(tmp_path, chain(3000), limit=300_000)
    large = workspace.network
    assert workspace.saver.fault is None
    for cost in range(1, 99):
        streets = (replace(s, cost=s.cost / (cost + 6)) for s in workspace.instance.streets)
        workspace.edit(replace(workspace.instance, streets=tuple(streets)))
        if workspace.saver.fault:
            break
    assert "size limit" in workspace.saver.fault
    assert restarted(workspace).instance == workspace.history.past[-1].instance.value
    workspace.open(Project(LANE))
    filing.delete_network(workspace, large, Project(LANE))
    assert (workspace.saver.fault, restarted(workspace).instance) == (None, LANE)
    assert workspace.store.path.stat().st_size < 100_000


def test_work_goes_on_without_a_folder_and_is_saved_once_there_is_one(tmp_path):
    (tmp_path / "data").write_text("A file is in the way.")
    workspace = opened(tmp_path / "data")
    assert "data folder" in workspace.saver.fault
    solved(workspace)
    (tmp_path / "data").unlink()
    workspace.refresh()
    assert (workspace.saver.fault, restarted(workspace).plan.cost) == (None, 4)


@pytest.mark.parametrize("moment", ["timer", "shutdown"])
def test_unsaved_work_is_tried_again_with_no_browser_on_it(tmp_path, monkeypatch, moment):
    monkeypatch.setattr("hgap.workspace.workspaces.RETRY_SECONDS", 0.01)
    (tmp_path / "data").write_text("A file is in the way.")
    running = server(tmp_path / "data")
    workspace = running.create(Project(LANE))
    workspace.edit(replace(LANE, capacity=3))
    (tmp_path / "data").unlink()
    if moment == "timer":
        running.keep_saving()
        until(lambda: not workspace.saver.fault)
    running.close()
    assert restarted(workspace).instance.capacity == 3


def test_the_servers_end_waits_for_a_search_to_hand_in_its_plan(tmp_path):
    running = server(tmp_path)
    workspace = running.create(Project(LANE))
    job = workspace.submit("search", lambda job: job.stop.wait() and solved(workspace))
    until(lambda: job.state == "running")
    running.close()
    assert restarted(workspace).plan.cost == 4


def test_a_read_only_store_still_opens(tmp_path, monkeypatch):
    earlier, connect = opened(tmp_path), sqlite3.connect

    def read_only(address, *arguments, **options):
        return connect(address.replace("mode=rw", "mode=ro"), *arguments, **options)

    monkeypatch.setattr(sqlite3, "connect", read_only)
    workspace = restarted(earlier)
    workspace.edit(replace(workspace.instance, capacity=2))
    assert (workspace.saver.fault, workspace.instance.capacity) == (
        "the data folder is read-only",
        2,
    )


def test_deleting_a_workspaces_row_deletes_its_parts_and_no_others(tmp_path):
    gone, other = opened(tmp_path), opened(tmp_path)
    sql(tmp_path, f"DELETE FROM workspaces WHERE id = '{gone.id}'")
    assert (restarted(gone), gone.store.keys(gone.id)) == (None, set())
    assert restarted(other).instance == LANE


def test_a_deleted_workspace_is_not_brought_back_by_its_tabs(tmp_path):
    running = server(tmp_path)
    workspace = running.create(Project(LANE))
    solved(workspace)
    running.delete(workspace)
    workspace.edit(replace(LANE, capacity=1))
    assert running.find(workspace.id) is None


def test_the_environment_says_where_and_how_large(monkeypatch, tmp_path):
    monkeypatch.setenv("HGAP_DATA", str(tmp_path))
    monkeypatch.setenv("HGAP_DATA_LIMIT", "20")
    assert (store.data_folder(), store.size_limit()) == (tmp_path, 20_000_000)
    monkeypatch.setenv("HGAP_DATA_LIMIT", "2 GB")
    with pytest.raises(InputError, match="megabytes"):
        store.size_limit()
