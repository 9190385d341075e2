"""Programs, commands and files that worked in the first release, which must go on working.

It uses only what that release's docs promised, and no helper of these tests, so the same file
passes there too: copy it into `tests/` of commit 2d668f6. Add to it only what passes in both.
"""

import csv
import io
import json
import pickle
import shutil
import socket
import threading
import zipfile
from contextlib import redirect_stdout
from dataclasses import replace
from pathlib import Path

import networkx as nx
import openpyxl
import pytest

import hgap
from hgap.cli import main

FIXTURES = Path(__file__).resolve().with_name("fixtures")
COLUMNS = "route,depot,step,street,from,to,action,cost,demand,load,name"
QUICK = hgap.Params(ni=50)


def layer(*lines):
    shapes = ({"type": "LineString", "coordinates": line} for line in lines)
    features = [{"type": "Feature", "properties": {}, "geometry": shape} for shape in shapes]
    return json.dumps({"type": "FeatureCollection", "features": features})


FILES = {
    # Once round costs 18, and High Street there and back 8.
    "streets.csv": "from,to,cost,demand,name,one_way\nA,B,4,30,High Street,no\n"
    "B,C,3,40,Mill Lane,no\nC,D,5,50,Church Road,yes\nD,A,6,0,Bypass,no\n",
    "plan.csv": f"{COLUMNS}\n1,A,1,1,A,B,serve,4,30,30,High Street\n"
    "1,A,2,1,B,A,deadhead,4,0,30,High Street\n2,A,1,1,A,B,deadhead,4,0,0,High Street\n"
    "2,A,2,2,B,C,serve,3,40,40,Mill Lane\n2,A,3,3,C,D,serve,5,50,90,Church Road\n"
    "2,A,4,4,D,A,deadhead,6,0,90,Bypass\n",
    "star.csv": "from,to,cost\n-7,B,5\n-7,C,5\n",
    "islands.csv": "from,to,cost\nA,B,2\nX,Y,3\n",
    "km.csv": "from,to,length (km)\nA,B,10\n",
    "german.csv": "a;b;Weg;Salz\nA;B;1,5;2\n",
    "bare.csv": "from,to\nA,B\n",
    "junctions.csv": "id,x,y\nA,0,0\nB,3,4\n",
    "path.dat": "NOMBRE : path\nVERTICES : 4\nARISTAS_REQ : 2\nARISTAS_NOREQ : 1\nCAPACIDAD : 5\n"
    "LISTA_ARISTAS_REQ :\n( 1, 2) coste 13 demanda 4\n( 3, 4) coste 17 demanda 5\n"
    "LISTA_ARISTAS_NOREQ :\n( 2, 3) coste 19\nDEPOSITOES : 1, 4\n",
    # A thousandth of a degree along the equator is 111.32 m.
    "map.geojson": layer([[0, 0], [0.001, 0]]),
    "map.osm": '<osm version="0.6"><node id="5" lat="0" lon="0"/><node id="6" lat="0" lon="0.001"/>'
    '<way id="7"><nd ref="5"/><nd ref="6"/><tag k="highway" v="residential"/></way></osm>',
    "mercator.geojson": layer([[0, 0], [200, 0]]),
    "gap.geojson": layer([[0, 0], [0.001, 0]], [[0.00102, 0], [0.002, 0]]),
}


@pytest.fixture(autouse=True)
def folder(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    for name, text in FILES.items():
        Path(name).write_text(text, "utf-8")
    for name in ("format-1.json", "format-1-units.json", "runs-1.csv"):
        shutil.copy(FIXTURES / name, name)


def command(line):
    """The exit code, and what it printed."""
    with redirect_stdout(io.StringIO()) as out:
        return main(line.split()), out.getvalue()


def answer(line):
    code, out = command(f"{line} --json")
    assert code == 0
    return json.loads(out)


def rows(name):
    return list(csv.DictReader(Path(name).read_text("utf-8-sig").splitlines()))


def test_a_program_reads_solves_checks_bounds_and_writes():
    instance, seen = hgap.read(Path("streets.csv"), depots=["A"], capacity=100), []
    result = hgap.solve(
        instance, QUICK, seed=3, time_limit=None, threads=1, on_progress=seen.append
    )
    plan, last = result.plan, seen[-1]
    assert (hgap.check(plan), plan.cost, plan.longest, plan.deadhead_cost) == (26, 26, 18, 14)
    assert (result.params, result.seed, result.skipped, result.notes) == (QUICK, 3, (), ())
    assert (last.cost, last.plan.cost, last.fraction, last.history[-1].best) == (26, 26, 1, 26)
    seconds, best, mean, restart = result.history[-1]
    assert (seconds <= result.seconds, best <= mean, restart) == (True, True, last.restart)
    assert 18 <= hgap.bound(instance, time_limit=1, on_progress=id, stop=threading.Event()) <= 26
    assert pickle.loads(pickle.dumps(result)).plan == plan

    hgap.write(plan, "out.csv")
    assert sum(int(row["cost"]) for row in rows("out.csv")) == 26
    (stop := threading.Event()).set()
    assert hgap.solve(instance, start=plan, stop=stop, threads=1).plan.cost == 26


def test_a_program_builds_its_own_objects():
    streets = hgap.Street("A", "B", 5, 1, name="Lane"), hgap.Street("B", "C", 1, 1, service_cost=2)
    lane = hgap.Instance(streets, ("A",), 2, fleet=hgap.Fleet(u_turn_cost=3), name="Two")
    (route,) = hgap.solve(lane, QUICK, threads=1).plan.routes
    assert (route.depot, route.cost, route.demand, route.u_turns, route.unloads) == (
        "A",
        16,
        2,
        1,
        0,
    )
    _, street, forward, start, end, cost, _, load, u_turn = route.steps[-1]
    assert (street, forward, start, end, cost, load, u_turn) == (0, False, "B", "A", 5, 2, False)
    result = hgap.Result(hgap.Plan(lane, (route,)), (), 0.5, QUICK, 1, ())
    assert hgap.check(result.plan) == 16
    with pytest.raises(ValueError, match="capacity"):
        hgap.check(hgap.Plan(replace(lane, capacity=1), (route,)))
    with pytest.raises(hgap.InputError, match="Lane needs 1"):
        hgap.solve(replace(lane, capacity=0.5))


def test_a_program_lays_its_rules_over_a_files():
    own = hgap.read("format-1.json").fleet
    dearer = hgap.read("format-1.json", fleet=hgap.Fleet(u_turn_cost=9), skip_unreachable=False)
    assert (dearer.fleet, dearer.skip_unreachable) == (replace(own, u_turn_cost=9), False)
    assert hgap.read("format-1.json", fleet={"shift": None}).fleet == replace(own, shift=None)


def test_a_program_says_how_to_read_a_file():
    book = openpyxl.Workbook()
    for title, cost in (("North", 1), ("South", 2)):
        sheet = book.create_sheet(title)
        sheet.append(["from", "to", "cost"])
        sheet.append(["A", "B", cost])
    book.save("two.xlsx")
    for instance, cost in [
        (hgap.read("german.csv", columns={"from": "a", "to": "b", "cost": "Weg"}), 1.5),
        (hgap.read("bare.csv", junctions="junctions.csv"), 5),
        (hgap.read("two.xlsx", layer="South"), 2),
        (hgap.read("mercator.geojson", crs="EPSG:3857"), 200),
    ]:
        assert [street.cost for street in instance.streets] == [cost]
    assert [len(hgap.read("gap.geojson", tolerance=m).joins) for m in (1, 3)] == [0, 1]
    assert answer("bound two.xlsx --layer South --depots A")["lower_bound"] == 4


def test_a_network_comes_back_from_a_graph_and_from_each_file():
    instance = hgap.read("streets.csv", depots=["A"], capacity=100)
    graph = hgap.to_networkx(instance)
    assert (type(graph), graph.number_of_edges()) == (nx.MultiDiGraph, 7)
    hgap.write(instance, "out.json")
    for name in ("out.csv", "out.dat"):
        with pytest.warns(UserWarning, match="does not hold"):
            hgap.write(instance, name)
    assert hgap.read("out.json") == hgap.read("out.csv", depots=["A"], capacity=100) == instance
    for source in (graph, "out.dat"):
        assert hgap.solve(hgap.read(source), QUICK, threads=1).plan.cost == 26


@pytest.mark.parametrize(
    ("network", "cost", "longest"),
    [
        ("streets.csv --depots A", 18, 18),
        ("streets.csv --depots A --capacity inf", 18, 18),
        ("streets.csv --depots A,C --capacity 100", 18 + 6, None),
        ("streets.csv --depots A --depots C --capacity 100 --vehicles 2,0", 26, 18),
        ("streets.csv --depots A --capacity 100 --shift 20 --u-turn-cost 2", 26 + 2, 18),
        ("streets.csv --depots A --capacity 60 --unload-at D --unload-cost 3", 3 * (18 + 3), None),
        ("streets.csv --depots A --both-sides", 18 + 8 + 6, None),
        ("star.csv --depots -7 --vehicles 2 --objective longest", 20, 10),
        ("islands.csv --depots A --skip-unreachable", 4, 4),
        ("km.csv --depots A --drive-speed 40 --serve-speed 20 --shift 0.75", 900 + 1800, 2700),
        ("german.csv --column from=a --column to=b --column cost=Weg --depots A", 3, 3),
        ("bare.csv --junctions junctions.csv --depots A", 10, 10),
        ("path.dat", 2 * (13 + 17), 34),
        ("map.geojson --depots @0,0", 2 * 111.32, 2 * 111.32),
        ("map.osm --depots 5", 2 * 111.32, 2 * 111.32),
        ("mercator.geojson --crs EPSG:3857 --depots @0,0", 400, 400),
        ("gap.geojson --tolerance 3 --depots @0,0", 4 * 111.32, 4 * 111.32),
        # 1.5 miles at 5 m/s, there and back.
        ("format-1-units.json", 2 * 482.8, 2 * 482.8),
    ],
)
def test_a_command_finds_the_optimum_and_check_agrees(network, cost, longest):
    found = answer(f"solve {network} --method hgap+ --ni 50 --threads 1 --out out.csv")
    assert found["cost"] == pytest.approx(cost, abs=0.015)
    assert longest is None or found["longest"] == pytest.approx(longest, abs=0.015)
    assert command(f"check {network} out.csv") == (0, f"{found['cost']}\n")
    assert ",".join(rows("out.csv")[0]) == COLUMNS


def test_the_search_flags_and_the_json_keys():
    network = "streets.csv --depots A --capacity 100"
    search = "--method hgap --ps 4 --pm 0.5 --pr 1 --ni 20 --nr 1 --seed 9 --threads 2"
    found = answer(f"solve {network} {search} --time-limit 0.5 --start plan.csv")
    wanted = {"cost": 26, "routes": 2, "longest": 18, "method": "hgap", "seed": 9, "skipped": []}
    assert {key: found[key] for key in wanted} == wanted
    assert (found["notes"], found["seconds"] >= 0) == ([], True)
    found = answer("bound islands.csv --depots A --skip-unreachable --time-limit 1")
    assert (found["lower_bound"], found["skipped"], found["seconds"] >= 0) == (
        4,
        ["X-Y (row 3)"],
        True,
    )
    assert "no demand column" in found["notes"][0]


@pytest.mark.parametrize(
    ("line", "code"),
    [
        ("check streets.csv plan.csv --depots A --capacity 100", 0),
        ("check streets.csv plan.csv --depots A --capacity 80", 1),
        ("check streets.csv plan.csv --depots A --shift 17", 1),
        ("check streets.csv plan.csv --depots A --both-sides --no-both-sides", 0),
        ("solve streets.csv", 2),
        ("solve missing.csv --depots A", 2),
        ("solve streets.csv --depots A --capacity 45", 2),
        ("solve streets.csv --depots A --out out.gpx", 2),
        ("solve format-1.json --no-skip-unreachable", 2),
        ("solve km.csv --depots A --drive-speed 40 --serve-speed 20 --shift 0.7", 2),
        ("bound --box 2,0,1,1", 2),
    ],
)
def test_the_exit_codes(line, code):
    assert command(line)[0] == code


def test_the_dashboard_refuses_a_port_that_is_taken():
    with socket.create_server(("127.0.0.1", 0)) as taken:
        assert command(f"app --host 127.0.0.1 --port {taken.getsockname()[1]}")[0] == 2


def test_each_file_of_a_plan_keeps_its_parts():
    names = [f"out.{kind}" for kind in ("csv", "xlsx", "gpx", "geojson", "html", "zip", "json")]
    network = "map.geojson --depots @0,0"
    assert command(f"solve {network} --ni 5 --threads 1 --out {' --out '.join(names)}")[0] == 0
    for name in ("out.csv", "out.xlsx", "out.json"):
        assert command(f"check {network} {name}") == (0, "222.64\n")
    assert openpyxl.load_workbook("out.xlsx").sheetnames == [
        "Routes",
        "Directions",
        "Steps",
        "Notes",
    ]
    features = json.loads(Path("out.geojson").read_bytes())["features"]
    assert [",".join(feature["properties"]) for feature in features] == [COLUMNS] * 2
    assert Path("out.gpx").read_text("utf-8").count("<trkpt") == 3
    assert "Route 1" in Path("out.html").read_text("utf-8")
    inside = {f"plan.{kind}" for kind in ("csv", "xlsx", "gpx", "geojson")}
    assert {*inside, "run-sheets.html", "gpx/route-1.gpx"} <= {
        *zipfile.ZipFile("out.zip").namelist()
    }


def test_a_project_is_saved_over_itself_as_it_was():
    before = json.loads(Path("format-1.json").read_bytes())
    assert command("check format-1.json format-1.json") == (0, "170\n")
    found = answer("solve format-1.json --method hgap+ --time-limit 0.5 --out format-1.json")
    # Each vehicle serves a side in 24 s, and takes 72 s to unload and come home. One of them also
    # drives the street twice in 10 s, with two U-turns of 20 s.
    assert (found["cost"], found["longest"], found["seed"]) == (96 + 156, 156, 7)
    after = json.loads(Path("format-1.json").read_bytes())
    assert (after["format"], after["network"]) == (1, before["network"])
    assert after["settings"] == before["settings"] | {"method": "hgap+", "time_limit": 0.5}
    assert [sorted(route) for route in after["plan"]["routes"]] == [["depot", "steps"]] * 2


def test_a_batch_goes_on_from_its_stored_runs():
    Path("lane.csv").write_text("from,to,cost,demand\nA,B,2.5,1\n")
    grid = "--method hgap+ --ps 2 --pm 0.2 --pr 0.4 --ni 1 --nr 0 --threads 1 --seed 1 --seeds 3"
    line = f"bench lane.csv --depots A --capacity 1 {grid} --jobs 1 --out runs-1.csv"
    assert command(line)[0] == 0
    assert [(row["seed"], row["cost"]) for row in rows("runs-1.csv")] == [(s, "5") for s in "123"]
