"""Programs, commands and files that worked in the second release, which must go on working.

It uses no helper of these tests, so the same file passes there too: copy it and `fixtures/` into
`tests/` of commit 3a238c5. Add to it only what passes in both. That release wrote every file in
`fixtures/second-release/`, from plans that were made by hand. A seed may now give another plan, so
a search is held only to an optimum.
"""

import csv
import gzip
import http.client
import inspect
import io
import json
import os
import pickle
import shutil
import socket
import sqlite3
import subprocess
import sys
import time
import zipfile
from contextlib import closing, redirect_stdout
from dataclasses import replace
from pathlib import Path

import openpyxl
import pytest

import hgap
from hgap.cli import main

FIXTURES = Path(__file__).resolve().with_name("fixtures") / "second-release"
COSTS = {
    "turns": 2084.35,
    "speeds": 663.26,
    "speed-limits": 172.91,
    "unloading": 841.95,
    "windows": 518.29,
    "windows-untimed": 2021.9,
    "fleet": 8375.41,
    "fleet-untimed": 10103,
    "week": 666,
    "both-sides": 850.94,
    "map": 185.16,
}
"""Each has a project, in which every route is locked, and a solution CSV."""
QUICK = hgap.Params(ni=50)
FILES = {
    # Once round costs 18. East and West each cost 18 too, since each has two opposite sides.
    "town.csv": "from,to,length (km),demand,name,Round\nA,B,4,30,High Street,East\n"
    "B,C,3,40,Mill Lane,West\nC,D,5,50,Church Road,East\nD,A,6,20,Bypass,West\n",
    "bans.csv": "from,via,to,cost\nA,B,C,banned\nC,B,A,2\n",
    "list.csv": "name\nHigh Street\n",
    "lane.csv": "from,to,length (km),priority,earliest\nA,B,10,1,\nB,C,5,2,\n",
    "vans.csv": "type,depot,count,capacity,shift,fixed_cost,end\nvan,A,1,,2,600,anywhere\n",
}


@pytest.fixture(autouse=True)
def folder(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    shutil.copytree(FIXTURES, tmp_path, dirs_exist_ok=True)
    for name, text in FILES.items():
        Path(name).write_text(text, "utf-8")


def command(line):
    """Run it, and give the exit code and what it printed."""
    with redirect_stdout(io.StringIO()) as out:
        return main(line.split()), out.getvalue()


def answer(line):
    code, out = command(f"{line} --json")
    assert code == 0
    return json.loads(out)


def rows(name):
    return list(csv.DictReader(Path(name).read_text("utf-8-sig").splitlines()))


class TestPrograms:
    SIGNATURES = (
        "read(source, *, depots=None, capacity=None, skip_unreachable=None, fleet=None, "
        "columns=None, junctions=None, layer=None, crs=None, tolerance=1.0, one_way_codes=None, "
        "on_foot=False, serve=None, within=None, list=None, stops=None, close=None, turns=None)",
        "solve(instance, params=None, *, seed=1, time_limit=None, threads=None, start=None, "
        "on_progress=None, stop=None, style='cheapest', like=None)",
        "write(thing, path)",
        "check(plan)",
        "bound(instance, *, time_limit=10, on_progress=None, stop=None)",
        "to_networkx(instance)",
        "Street(tail, head, cost, demand=0, *, required=True, one_way=False, both_sides=False, "
        "service_cost=None, name='', shape=(), attributes=<factory>, source='', closed=False, "
        "reverse_cost=None, route='', earliest=None, latest=None, priority=None, speed=None, "
        "only=(), visits=None, days='')",
        "VehicleType(name, depot, count=None, *, capacity=None, shift=None, fixed_cost=0, end='', "
        "weight=None, height=None, width=None)",
        "Instance(streets, depots=(), capacity=None, *, fleet=<factory>, skip_unreachable=False, "
        "coordinates=<factory>, geographic=False, name='', credit='', notes=(), joins=(), "
        "length_unit='', load_unit='', turns=(), barriers=(), place_names=<factory>, "
        "shown_in_miles=False)",
        "Fleet(*, shift=None, vehicles=None, unload_at=(), unload_cost=0, u_turn_cost=0, "
        "objective='total', both_sides=False, drive_speed=None, serve_speed=None, "
        "left_turn_cost=0, right_turn_cost=0, no_u_turns=False, types=(), deadline=(), "
        "start_time=None, speed_limits=False, week=(), demand_per_day=False, day_one=None)",
        "Params(*, method='hgap+', ps=30, pm=0.2, pr=0.4, ni=2000, nr=2)",
        "Plan(instance, routes)",
        "Result(plan, history, seconds, params, seed, notes)",
    )

    @pytest.mark.parametrize("released", SIGNATURES, ids=lambda text: text.partition("(")[0])
    def test_a_signature_gains_only_keywords_with_defaults(self, released):
        name, _, wanted = released.rstrip(")").partition("(")
        wanted = [word for word in wanted.split(", ") if word != "*"]
        parameters = [*inspect.signature(getattr(hgap, name)).parameters.values()]
        kept, added = parameters[: len(wanted)], parameters[len(wanted) :]
        bare = [parameter.replace(annotation=parameter.empty) for parameter in kept]
        assert f"{name}{inspect.Signature(bare)}" == released
        assert [p for p in added if p.kind != p.KEYWORD_ONLY or p.default is p.empty] == []

    def test_an_instance_keeps_its_attributes_and_methods(self):
        instance = hgap.read("fleet.json")
        van, bypass = instance.fleet.types[0], instance.streets[3]
        assert (instance.timed, instance.cost_is_distance, instance.start) == (True, False, None)
        assert (instance.passes, instance.passes_of(bypass)) == ((1, 1, 1, 0, 1), 1)
        assert (instance.sites, instance.skipped, instance.unreachable) == ((), (), ())
        assert (sorted(instance.junctions), instance.place("A")) == (list("ABCDE"), "A")
        assert (dict(instance.pins), dict(instance.patterns)) == ({}, {})
        assert instance.windows[2].earliest == 300
        # 400.3 m at 37 and at 11 km/h, and the 310.9 m from A to D.
        assert (instance.drive_costs[0], instance.serve_costs[0]) == (38.95, 131.01)
        assert (instance.arc_drive_costs[7], instance.arc_serve_costs[1]) == (30.25, 131.01)
        assert (instance.shown_unit, instance.spell_length(1500)) == ((1000, "km"), "1.5 km")
        assert [kind.end for kind in instance.vehicle_types] == ["A", "anywhere"]
        assert instance.available_types == instance.vehicle_types
        assert [sorted(instance.barred[kind]) for kind in instance.vehicle_types] == [[], [8, 9]]
        assert [name for name in ("parts", "turning") if not hasattr(instance, name)] == []
        assert (bypass.cost_of(False), bypass.allows(False)) == (310.9, True)
        assert (bypass.needs_service, bypass.label, "van" in van.label) == (False, "Bypass", True)
        assert pickle.loads(pickle.dumps(instance)) == instance

    def test_a_plan_keeps_its_attributes_and_methods(self):
        seen = []
        town = hgap.read(
            "town.csv", depots=["A"], serve="name=High Street", close={"name": "Bypass"}
        )
        town = replace(town, fleet=hgap.Fleet(drive_speed=40, serve_speed=20, u_turn_cost=30))
        result = hgap.solve(town, QUICK, threads=1, style="cheapest", on_progress=seen.append)
        plan, (route,) = result.plan, result.plan.routes
        # 4 km out at 20 km/h, a U-turn, and 4 km back at 40 km/h, or the other way about.
        assert (plan.cost, plan.longest, plan.distance, plan.served) == (1110, 1110, 8, 4)
        assert plan.deadhead_cost == route.deadhead_cost in (360, 360 + 30)
        assert (plan.numbers, plan.title(0), plan.vehicles, plan.finished) == (
            (1,),
            "Route 1",
            1,
            {},
        )
        assert (route.name, route.number, route.locked, route.vehicle, route.day) == (
            "",
            0,
            False,
            "",
            "",
        )
        assert (route.streets, route.demand, route.u_turns, route.unloads) == ([0], 30, 1, 0)
        assert town.vehicle_of(route).depot == "A"
        wait, _, end = plan.timetables[0][-1]
        assert (wait, end, result.skipped_length) == (0, 1110, 0)
        assert (
            " ".join(route.steps[0]._fields)
            == "action street forward start end cost demand load u_turn"
        )
        assert result.history[-1]._fields == ("seconds", "best", "mean", "restart")
        assert (seen[-1].cost, seen[-1].plan.cost, seen[-1].fraction) == (1110, 1110, 1)

        locked = hgap.Plan(town, (replace(route, name="Riverside", locked=True),))
        assert hgap.solve(town, like=locked).plan.routes == locked.routes
        assert hgap.bound(town, time_limit=1) <= hgap.check(locked) == 1110

    def test_a_fleet_comes_from_a_table_a_dict_or_objects(self):
        van = hgap.VehicleType("van", "A", 1, shift=7200, fixed_cost=600, end="anywhere")
        rules = {"drive_speed": 40, "week": "Mon-Wed", "deadline": {1: 900}}
        read = hgap.read("lane.csv", fleet={"types": "vans.csv", **rules})
        assert (read.fleet, read.depots) == (hgap.Fleet(types=[van], **rules), ("A",))
        assert (read.fleet.week, read.fleet.deadline) == (("Mon", "Tue", "Wed"), ((1, 900),))
        assert hgap.read("lane.csv", fleet="vans.csv").fleet.types == (replace(van, shift=2),)
        banned, dear = hgap.read("town.csv", turns="bans.csv").turns
        assert (banned.path, banned.cost, dear.cost) == (("A", "B", "C"), float("inf"), 2)


class TestCommands:
    NETWORK = (
        "--depots --capacity --skip-unreachable --no-skip-unreachable --shift --vehicles "
        "--unload-at --unload-cost --u-turn-cost --objective --both-sides --no-both-sides "
        "--drive-speed --serve-speed --left-turn-cost --right-turn-cost --no-u-turns --u-turns "
        "--column --junctions --layer --crs --tolerance --one-way-codes --on-foot --serve --within "
        "--list --stops --close --turns --miles --no-miles --fleet --deadline --start-time "
        "--speed-limits --no-speed-limits --week --demand-per-day --no-demand-per-day --day-one"
    )
    SEARCH = "--method --ps --pm --pr --ni --nr --time-limit --seed --threads --style"

    @pytest.mark.parametrize(
        ("name", "flags"),
        [
            ("app", "--port --host --data"),
            (
                "solve",
                f"{NETWORK} {SEARCH} --place --box --out --json --start --scheduler --like "
                "--baseline --ignore-locks",
            ),
            ("check", NETWORK),
            ("bound", f"{NETWORK} --place --box --time-limit --json"),
            ("bench", f"{NETWORK} {SEARCH} --out --seeds --jobs --scheduler"),
        ],
        ids=lambda text: text[:5],
    )
    def test_a_command_keeps_its_flags(self, capsys, name, flags):
        with pytest.raises(SystemExit):
            main([name, "--help"])
        lines = (line for line in capsys.readouterr().out.splitlines() if line.startswith("  -"))
        listed = {word.rstrip(",") for line in lines for word in line.split("  ")[1].split()}
        assert set(flags.split()) - listed == set()

    @pytest.mark.parametrize(
        ("flags", "cost"),
        [
            ("--list list.csv", 8),
            ("--close name=Bypass", 2 * (4 + 3 + 5)),
            ("--serve Round=West --miles --no-u-turns", 18),
            ("--turns bans.csv", 18 + 2),
            ("--column route=Round", 18 + 18),
            ("--week Mon,Tue --vehicles 1 --capacity 70", 2 * (4 + 3) + 18),
            ("--fleet vans.csv --drive-speed 40", 600 + 1620),
            # Bare numbers are km/h, hours and seconds, even where miles are shown.
            ("--miles --drive-speed 40 --serve-speed 20 --shift 0.9", 3240),
            ("--miles --drive-speed 40 --list list.csv --shift 0:13 --u-turn-cost 60", 720 + 60),
        ],
    )
    def test_a_command_finds_the_optimum_and_check_agrees(self, flags, cost):
        network = f"town.csv --depots A {flags}"
        assert answer(f"solve {network} --ni 50 --threads 1 --out out.csv")["cost"] == cost
        assert command(f"check {network} out.csv") == (0, f"{cost}\n")

    @pytest.mark.parametrize(
        ("flags", "code"),
        [
            # Priority 1 is done after 10 km, in 15 minutes, and the route after 22.5.
            ("--deadline 1=0.25", 0),
            ("--deadline 1=0.24", 1),
            ("--deadline 1=15min,2=0:23", 0),
            ("--deadline 1=15min,2=0:22", 1),
            ("--start-time 05:00 --deadline 1=05:15 --objective priority", 0),
            ("--start-time 05:00 --deadline 1=05:14", 1),
            ("--serve-speed 39", 1),
        ],
    )
    def test_times_and_a_fleet_table_keep_their_units(self, flags, code):
        Path("plan.csv").write_text(
            "route,depot,step,street,from,to,action,cost,demand,load,name,vehicle\n"
            "1,A,1,1,A,B,serve,1500,10,10,,van\n1,A,2,2,B,C,serve,450,5,15,,van\n"
        )
        line = f"check lane.csv plan.csv --fleet vans.csv --drive-speed 40 {flags}"
        assert command(line) == (code, "" if code else f"{600 + 900 + 450}\n")

    def test_the_json_keys(self):
        found = answer("solve windows.json")
        wanted = {"cost": 518.29, "longest": 518.29, "routes": 1, "vehicles": 1}
        wanted |= {"distance": 1.903, "served": 1.3518, "skipped": [], "skipped_length": 0}
        wanted |= {"finished": {"1": 212.99, "2": 698.15}, "method": "hgap+", "seed": 1}
        assert {key: found[key] for key in wanted} == wanted
        assert ("locked" in found["notes"][0], found["seconds"]) == (True, 0)
        assert [answer("solve week.json")[key] for key in ("routes", "vehicles")] == [2, 1]

    def test_the_json_keys_of_a_comparison(self):
        network = "town.csv --depots A --capacity 150 --ni 50 --threads 1"
        found = answer(f"solve {network} --column route=Round --baseline compare --out out.csv")
        wanted = {"cost": 36, "longest": 18, "distance": 36, "vehicles": 2, "breaks": []}
        assert {key: found["baseline"][key] for key in wanted} == wanted
        assert (found["cost"], 0 < found["moved"] < 1) == (18, True)
        assert answer(f"solve {network} --like out.csv")["moved"] == 0

    def test_a_batch_finds_its_stored_runs(self):
        projects = " ".join(f"{name}.json" for name in COSTS)
        assert command(f"bench {projects} --threads 1 --jobs 1 --out runs.csv")[0] == 0
        assert rows("runs.csv") == rows(FIXTURES / "runs.csv")


class TestFiles:
    @pytest.mark.parametrize("name", COSTS)
    def test_a_stored_plan_is_checked_at_its_cost(self, name):
        for plan in (f"{name}.json", f"{name}.csv"):
            assert command(f"check {name}.json {plan}") == (0, f"{COSTS[name]}\n")

    @pytest.mark.parametrize("name", COSTS)
    def test_a_stored_plan_is_written_again_as_it_was(self, name):
        assert answer(f"solve {name}.json --out out.csv --out out.json")["cost"] == COSTS[name]
        assert Path("out.csv").read_bytes() == Path(f"{name}.csv").read_bytes()
        before, after = (json.loads(Path(f"{stem}.json").read_bytes()) for stem in (name, "out"))
        for key in ("format", "network", "plan"):
            assert after[key] == before[key]
        assert before["settings"].items() <= after["settings"].items()

    def test_a_workbook_keeps_its_columns(self):
        assert command("solve fleet.json --out out.xlsx")[0] == 0
        assert command("check fleet.json out.xlsx") == (0, "8375.41\n")
        book = openpyxl.load_workbook("out.xlsx")
        routes, directions, steps = (
            next(book[n].values) for n in ("Routes", "Directions", "Steps")
        )
        assert routes[:9] == (
            *("Route", "Depot", "Distance (m)", "Served (m)", "Time (s)", "Demand", "Unloads"),
            *("U-turns", "Vehicle"),
        )
        assert directions[:9] == (
            *("Route", "Line", "Direction", "Street", "Work", "Distance (m)", "Time (s)", "Load"),
            "Remarks",
        )
        assert list(steps) == list(rows("fleet.csv")[0])

    def test_a_weeks_zip_keeps_its_files(self):
        assert command("solve week.json --out out.zip")[0] == 0
        with zipfile.ZipFile("out.zip") as archive:
            names = {"README.txt", "plan.csv", "plan.xlsx", "run-sheets.html", "days/Thu.csv"}
            assert names | {"phone/Mon-route-1.html"} <= {*archive.namelist()}
            days = archive.read("street-days.csv").decode("utf-8-sig").splitlines()
        assert {"Street,Stretch,Days", 'High Street,all,"Mon, Thu"'} <= {*days}

    @pytest.mark.parametrize(
        ("layer", "columns"),
        [
            ("routes", "depot u_turns unloads length_m served_m duration_s cost demand"),
            (
                "streets",
                "status step street name priority length_m start_s end_s end_time source_no",
            ),
        ],
        ids=["routes", "streets"],
    )
    def test_a_geopackage_keeps_its_columns(self, layer, columns):
        assert command("solve map.json --out out.gpkg")[0] == 0
        with closing(sqlite3.connect("out.gpkg")) as package:
            found = {row[1] for row in package.execute(f"PRAGMA table_info({layer})")}
            figures = package.execute("SELECT length_m, duration_s, cost FROM routes").fetchall()
        assert {"route", "route_name", "day", "vehicle", *columns.split()} <= found
        assert figures == [(1903, 185.16, 185.16)]


class TestStore:
    @pytest.fixture
    def data(self, tmp_path):
        (folder := tmp_path / "data").mkdir()
        with closing(sqlite3.connect(folder / "workspaces.sqlite")) as store:
            store.executescript(Path("store.sql").read_text("utf-8"))
        return folder

    @pytest.fixture
    def workspace(self, data):
        """Only the dashboard opens a store, so this one step is not by the public interface."""
        from hgap.workspace.jobs import JobQueue
        from hgap.workspace.store import Store
        from hgap.workspace.workspaces import Workspaces

        return Workspaces(JobQueue(1), Store(data)).find("fixture")

    def test_every_plan_keeps_its_costs_and_its_timetable(self, workspace):
        timetables = json.loads(Path("timetables.txt").read_bytes())
        assert [run.plan.instance.name for run in workspace.runs] == list(COSTS)
        for run, (name, cost) in zip(workspace.runs, COSTS.items(), strict=True):
            assert run.plan.instance == hgap.read(f"{name}.json")
            assert (hgap.check(run.plan), run.plan.cost, run.figures.cost) == (cost, cost, cost)
            assert [[*map(list, spans)] for spans in run.plan.timetables] == timetables[name]
            hgap.write(run.plan, "out.csv")
            assert rows("out.csv") == rows(f"{name}.csv")

    def test_the_rest_of_a_workspace_is_there(self, workspace):
        assert sorted(network.name for network in workspace.contents.networks) == sorted(COSTS)
        assert (workspace.runs[0].name, workspace.runs[0].bound) == ("Winter", 2000)
        assert workspace.contents.studies["what-if"].outcomes[0][:4] == (8375.41, 2, 7496.31, 0.5)
        assert (workspace.instance.capacity, workspace.plan.cost) == (99, 8375.41)
        workspace.undo()
        assert workspace.instance.capacity is None

    def test_a_drivers_link_gives_the_page_that_was_handed_out(self, data):
        with closing(sqlite3.connect(data / "workspaces.sqlite")) as store:
            [(page,)] = store.execute("SELECT page FROM links WHERE id = 'link'")
        with socket.create_server(("127.0.0.1", 0)) as probe:
            port = probe.getsockname()[1]
        line = [sys.executable, "-m", "hgap", "app", "--port", str(port), "--data", data]
        environment = os.environ | {"STREAMLIT_SERVER_HEADLESS": "true"}
        environment["PYTHONPATH"] = str(Path(hgap.__file__).parents[1])

        def fetch(path):
            while True:
                with closing(http.client.HTTPConnection("127.0.0.1", port, timeout=60)) as client:
                    try:
                        client.request("GET", path)
                        return (response := client.getresponse()).status, response.read()
                    except ConnectionRefusedError:
                        assert server.poll() is None, "The dashboard did not start."
                        time.sleep(0.1)

        with subprocess.Popen(line, env=environment, stdout=subprocess.DEVNULL) as server:
            try:
                assert fetch("/drive/link") == (200, gzip.decompress(page))
                assert [fetch(f"/drive/{name}")[0] for name in ("offline.js", "other")] == [
                    200,
                    404,
                ]
            finally:
                server.kill()
