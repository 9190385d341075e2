"""What other programs rely on. Things may be added here, but never changed or taken away."""

import inspect
import json
import re
import subprocess
import sys

import pytest

import hgap
from hgap.cli import build_parser, main
from tests.support import CASES, ROOT

SIGNATURES = {
    "read": "(source, *, depots=None, capacity=None, skip_unreachable=None, fleet=None, "
    "columns=None, junctions=None, layer=None, crs=None, tolerance=1.0, one_way_codes=None, "
    "on_foot=False, serve=None, within=None, list=None, stops=None, close=None, turns=None, "
    "priority_order=None, capacities=None, points=None, sites=None, allow=None, "
    "candidates=None, open_as=None)",
    "solve": "(instance, params=None, *, seed=1, time_limit=None, threads=None, start=None, "
    "on_progress=None, stop=None, style='cheapest', like=None, at=None, without=(), done=None, "
    "open=None)",
    "write": "(thing, path)",
    "check": "(plan)",
    "bound": "(instance, *, time_limit=10, on_progress=None, stop=None)",
    "to_networkx": "(instance)",
    "Street": "(tail, head, cost, demand=0, *, required=True, one_way=False, both_sides=False, "
    "service_cost=None, name='', shape=(), attributes=<factory>, source='', closed=False, "
    "reverse_cost=None, route='', earliest=None, latest=None, priority=None, speed=None, "
    "only=(), visits=None, days='', service_time=None, passes=None, "
    "demand_left=0, demand_right=0, demands=(), stops=(), value=None, done=())",
    "VehicleType": "(name, depot, count=None, *, capacity=None, shift=None, fixed_cost=0, end='', "
    "weight=None, height=None, width=None, drive_speed=None, serve_speed=None, "
    "cost_per_km=None, cost_per_hour=None, cost_per_day=None, co2_per_km=None, capacities=(), "
    "start='', available=None, load=0, loads=(), came_by=None, breaks_taken=0, kind='', "
    "fuel_per_km=None)",
    "Instance": "(streets, depots=(), capacity=None, *, fleet=<factory>, skip_unreachable=False, "
    "coordinates=<factory>, geographic=False, name='', credit='', notes=(), joins=(), "
    "length_unit='', load_unit='', turns=(), barriers=(), place_names=<factory>, "
    "shown_in_miles=False, restricted_turns=(), passes_share_demand=False, "
    "capacities=(), load_units=<factory>, stops=())",
    "Fleet": "(*, shift=None, vehicles=None, unload_at=(), unload_cost=0, u_turn_cost=0, "
    "objective='total', both_sides=False, drive_speed=None, serve_speed=None, "
    "left_turn_cost=0, right_turn_cost=0, no_u_turns=False, types=(), deadline=(), "
    "start_time=None, speed_limits=False, week=(), demand_per_day=False, day_one=None, "
    "minimise=None, cost_per_km=None, cost_per_hour=None, cost_per_day=None, co2_per_km=None, "
    "currency='', passes=(), rate=None, cycle=(), breaks=(), job=None, "
    "one_side=False, drive_on='right', stop_time=None, sites=(), best_effort=False, "
    "fuel_per_km=None, candidates=(), open_as='depot')",
    "Params": "(*, method='hgap+', ps=30, pm=0.2, pr=0.4, ni=2000, nr=2)",
    "Plan": "(instance, routes)",
    "Result": "(plan, history, seconds, params, seed, notes, *, opened=(), closed=())",
}
NETWORK = (
    "--depots --capacity --skip-unreachable --no-skip-unreachable --shift --vehicles --unload-at "
    "--unload-cost --u-turn-cost --objective --both-sides --no-both-sides --drive-speed "
    "--left-turn-cost --right-turn-cost --no-u-turns --u-turns "
    "--serve-speed --column --junctions --layer --crs --tolerance --one-way-codes --on-foot "
    "--priority-order "
    "--serve --within --list --stops --close --turns --miles --no-miles "
    "--fleet --deadline --start-time --speed-limits --no-speed-limits "
    "--week --demand-per-day --no-demand-per-day --day-one "
    "--minimise --minimize --cost-per-km --cost-per-hour --cost-per-day --co2-per-km --currency "
    "--job --passes --rate --cycle --break "
    "--one-side --no-one-side --drive-on --stop-time --points --sites --allow "
    "--best-effort --no-best-effort --fuel-per-km --candidates --open-as"
)
SEARCH = "--method --ps --pm --pr --ni --nr --time-limit --seed --threads --style"
FLAGS = {
    "app": "--port --host --data",
    "solve": f"{NETWORK} {SEARCH} --place --box --out --json --start --scheduler --like --baseline "
    "--ignore-locks --include-unrouted --out-stops --free-days --open --at --without --done",
    "check": f"{NETWORK} --like --at --without --done --open",
    "compare": f"{NETWORK} {SEARCH} --place --box --scenario --baseline --include-unrouted --open "
    "--free-days --seeds --runs-a-year --yard-days --scheduler --json --report --question "
    "--proposal --plans --fleet-sizes --fleet-measure --fleet-type",
    "match": f"{NETWORK} --plan --out --json --serving --log-column --dates --time-zone",
    "bound": f"{NETWORK} --place --box --time-limit --json",
    "bench": f"{NETWORK} {SEARCH} --out --seeds --jobs --scheduler",
}
RING = [str(CASES / "ring.csv"), "--depots", "A"]


def parser_of(command):
    (commands,) = build_parser()._subparsers._group_actions
    return commands.choices[command]


def flags_of(command):
    return set(parser_of(command)._option_string_actions) - {"-h", "--help"}


def flags_in(*pages):
    """Whole words, so that `--serve-speed` does not stand in for `--serve`."""
    text = " ".join(page.read_text("utf-8") for page in pages)
    return set(re.findall(r"(?<![\w-])--[a-z][\w-]*", text))


def test_the_names():
    assert sorted(hgap.__all__) == sorted([*SIGNATURES, "InputError"])
    assert issubclass(hgap.InputError, ValueError)


@pytest.mark.parametrize("name", SIGNATURES)
def test_the_signatures(name):
    parameters = inspect.signature(getattr(hgap, name)).parameters.values()
    bare = [parameter.replace(annotation=parameter.empty) for parameter in parameters]
    assert str(inspect.Signature(bare)) == SIGNATURES[name]


def test_the_attributes():
    seen = []
    result = hgap.solve(hgap.read(RING[0], depots="A"), hgap.Params(ni=1), on_progress=seen.append)
    route = result.plan.routes[0]
    for thing, names in [
        (result, "skipped skipped_length"),
        (result.history[0], "seconds best mean restart"),
        (result.plan, "cost longest deadhead_cost distance served"),
        (result.plan, "value unserved"),
        (result.plan, "duration money co2 deadhead_share evals route_totals totals"),
        (result.plan.totals, "distance duration wait cost money co2 rest"),
        (result.plan.instance, "timed minimised has_rates has_co2 tasks"),
        (route, "depot steps cost deadhead_cost demand u_turns unloads breaks"),
        (route.steps[0], "action street forward start end cost demand load u_turn"),
        (seen[-1], "seconds fraction restart history cost plan"),
    ]:
        assert set(names.split()) <= set(dir(thing))


@pytest.mark.parametrize("command", FLAGS)
def test_the_flags_which_are_all_in_the_docs(command):
    assert flags_of(command) == set(FLAGS[command].split())
    assert flags_of(command) - flags_in(*(ROOT / "docs").glob("*.md")) == set()


def test_the_reference_names_no_flag_that_does_not_exist():
    pages = (ROOT / "docs" / f"{name}.md" for name in ("cli", "rules", "columns", "formats"))
    known = {"--help", "--version"}.union(*map(flags_of, FLAGS))
    assert flags_in(*pages) - known == set()


@pytest.mark.parametrize("command", FLAGS)
def test_no_flag_may_be_shortened_so_a_new_one_breaks_no_script(command):
    parser, flags = parser_of(command), flags_of(command)
    operands = {"app": [], "check": ["a", "b"], "match": ["a", "b"], "bench": ["a", "--out", "b"]}
    operands = operands.get(command, ["a"])
    prefixes = sorted({flag[:end] for flag in flags for end in range(3, len(flag))} - flags)
    words = [f"{prefix}=1" for prefix in prefixes]
    assert parser.parse_known_args([*operands, *words])[1] == words


@pytest.mark.parametrize(
    ("command", "keys"),
    [
        (
            "solve",
            "cost routes longest seconds method seed skipped notes "
            "distance served skipped_length vehicles",
        ),
        ("bound", "lower_bound seconds skipped notes"),
    ],
)
def test_the_json_keys(capsys, command, keys):
    assert main([command, *RING, "--json", "--time-limit", "0.1"]) == 0
    assert list(json.loads(capsys.readouterr().out)) == keys.split()


def test_the_json_keys_that_speeds_and_rates_add(capsys, tmp_path):
    (tmp_path / "lane.csv").write_text("from,to,length (km)\nA,B,1\n")
    flags = "--depots A --json --ni 1 --drive-speed 30 --cost-per-km 1 --co2-per-km 1"
    assert main(["solve", str(tmp_path / "lane.csv"), *flags.split()]) == 0
    assert list(json.loads(capsys.readouterr().out))[-5:] == [
        "vehicles",
        "duration",
        "makespan",
        "money",
        "co2",
    ]


def test_the_json_keys_and_the_column_that_the_winter_rules_add(capsys, tmp_path):
    project, plan = ROOT / "tests" / "fixtures" / "format-5.json", tmp_path / "plan.csv"
    assert main(["solve", str(project), "--json", "--ni", "1", "--out", str(plan)]) == 0
    keys = {"lane_distance", "load", "unloads", "cycles", "breaks_taken"}
    assert keys <= json.loads(capsys.readouterr().out).keys()
    assert plan.read_text().splitlines()[0].endswith(",load,name,time")


@pytest.mark.parametrize(
    ("command", "columns"),
    [
        (["solve"], "route,depot,step,street,from,to,action,cost,demand,load,name"),
        (
            ["bench", "--jobs", "1"],
            "instance,seed,cost,seconds,routes,longest,method,ps,pm,pr,ni,nr,time_limit,threads,"
            "depots,capacity,rules,error,file,run",
        ),
    ],
)
def test_the_csv_columns(tmp_path, command, columns):
    assert main([*command, *RING, "--ni", "1", "--out", str(tmp_path / "out.csv")]) == 0
    assert (tmp_path / "out.csv").read_text("utf-8-sig").splitlines()[0] == columns


def test_the_command_line_starts_and_reads_a_table_with_no_heavy_library():
    code = f"import sys, hgap, hgap.cli; hgap.read({RING[0]!r}); print(*sys.modules)"
    loaded = subprocess.check_output([sys.executable, "-c", code], cwd=ROOT, text=True).split()
    heavy = {"numpy", "numba", "pandas", "scipy", "networkx", "openpyxl", "streamlit", "highspy"}
    assert heavy.intersection(loaded) == set()
