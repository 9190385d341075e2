"""Cases that are feasible by construction: solve, then tighten each limit round that plan."""

import math
import random
from collections import Counter, defaultdict
from dataclasses import replace
from functools import cache
from pathlib import Path
from typing import Any, NamedTuple

from benchmarks.common import public
from hgap.editing.items import with_item_fields
from hgap.io import read, read_plan, read_project, write
from hgap.model import InputError, Instance, Params, Plan, Project, check
from hgap.model.fleet.sites import Site
from hgap.model.fleet.vehicle_type import VehicleType
from hgap.model.plan import fullest_load, recost
from hgap.model.rules.cycles import longest_cycles
from hgap.model.rules.further_loads import fullest_loads
from hgap.model.rules.work import least_duration
from hgap.solver import solve

SLACK = 1.02
_BRIEF = Params(ni=1500, nr=0)
_ROOMS = 1.04, 1.12, 1.3, 1.6, 2, 3, 5
"""The first limits, over what an even share of the work needs. The least with a plan is taken."""
_TOWNS = {
    "oakland": ("West-Oakland.osm", "@37.8077097,-122.300488"),
    "outremont": ("Outremont.graphml", "@45.5161351,-73.5968218"),
    "moscow": ("moscow.osm.gz", "@55.8131059,37.593678"),
    "krems": ("krems.osm.gz", "@48.409077,15.6106277"),
    "georgetown": ("georgetown_snow_priority.geojson", "@38.19288,-84.56527"),
    "cambridge": ("cambridge.geojson", "@42.37047,-71.09884"),
}
_FILES = {
    "e1": "mdcarp/mdegl-e1-A.dat",
    "e4": "mdcarp/mdegl-e4-A.dat",
    "val10": "mdcarp/mdval10A.dat",
    "s4": "mdcarp/mdegl-s4-A.dat",
    "g1": "mdcarp/mdEGL-G1-A.dat",
    "lpr": "mixed/Lpr-b-03.txt",
    "hefei": "large/Hefei-10.txt",
    "beijing": "large/Beijing-5.txt",
}
# A network, about how many vehicles it has, and its rules.
_RECIPES = """
e1 5 capacity
e1 4 shift
e1 4 windows
e1 3 tips-hours
e1 3 week-capacity
oakland 3 sides-turns-shift
oakland 2 sides-deadlines-windows
e4 14 capacity-loads
e4 6 deadlines
e4 7 cycles
e4 6 mixed-capacity-shift
e4 5 breaks-shift-windows
val10 9 capacity-shift
val10 4 week-shift-windows
val10 5 mixed-tips-shift
s4 24 capacity
s4 10 capacity-windows-shift
s4 9 mixed-narrow-capacity
s4 8 deadlines-capacity
s4 5 week-capacity-shift
s4 6 tips-hours-loads-shift
g1 18 capacity-loads-shift
g1 10 cycles-capacity
g1 8 mixed-deadlines-windows
g1 8 breaks-shift
lpr 6 tips-shift
lpr 8 windows
outremont 5 turns-shift
outremont 6 sides-deadlines
outremont 4 tips-hours-breaks-shift
outremont 3 week-turns-capacity
outremont 7 cycles-breaks
outremont 1 windows-tips-shift
moscow 12 turns-deadlines-capacity-shift
moscow 2 mixed-tips-windows-deadlines
moscow 8 sides-cycles-turns
moscow 8 mixed-capacity-shift
moscow 6 windows-capacity
krems 10 shift
krems 8 deadlines-breaks-shift
krems 4 week-tips-shift
krems 12 capacity-loads-turns
hefei 20 capacity-shift
hefei 12 mixed-narrow-capacity-deadlines
beijing 15 windows-shift
georgetown 12 cycles
georgetown 10 tips-hours-shift
georgetown 14 deadlines-capacity
cambridge 16 turns-capacity-shift
cambridge 10 mixed-deadlines-tips-shift
"""


class Recipe(NamedTuple):
    network: str
    vehicles: int
    rules: tuple[str, ...]

    @property
    def name(self) -> str:
        return "-".join((self.network, *self.rules))


RECIPES = [
    Recipe(network, int(vehicles), tuple(rules.split("-")))
    for network, vehicles, rules in map(str.split, _RECIPES.strip().splitlines())
]


def witness(recipe: Recipe, seed: int, folder: Path) -> Plan:
    """A valid plan, whose instance is the case. It is built once, and then read from the folder."""
    project, steps = (folder / f"{seed}-{recipe.name}{end}" for end in (".json", "-valid.csv"))
    if not steps.exists():
        plan = _built(recipe, seed)
        folder.mkdir(parents=True, exist_ok=True)
        write(Project(plan.instance), project)
        write(plan, steps)
    return read_witness(project, steps)


def read_witness(project: Path, steps: Path) -> Plan:
    check(plan := read_plan(read_project(project).instance, steps))
    return plan


def _built(recipe: Recipe, seed: int) -> Plan:
    rng = random.Random(f"{seed} {recipe.name}")
    for room in _ROOMS:
        try:
            plan = solve(_loose(recipe, room, rng), _BRIEF, seed=seed, threads=1).plan
        except InputError:
            continue
        return recost(plan, tightened(plan, recipe.rules, rng))
    raise SystemExit(f"No first plan was found for {recipe.name}. Try another seed.")


@cache
def _network(name: str) -> Instance:
    if name in _FILES:
        return read(public(_FILES[name]))
    file, depot = _TOWNS[name]
    speeds = {"drive_speed": 30, "serve_speed": 15}
    path = public(f"streets/{file}")
    return read(path, depots=depot, capacity=1e9, skip_unreachable=True, fleet=speeds)


def _loose(recipe: Recipe, room: float, rng: random.Random) -> Instance:
    """The network with its rules, and with limits that only share the work out."""
    rules, count, town = recipe.rules, recipe.vehicles, _with_work(recipe, rng)
    places = sorted({town.streets[item].tail for item in town.tasks_by_item} - {*town.depots})
    depots = (*town.depots, *rng.sample(places, 1))[: min(4, 1 + count // 4)]
    visits = 1.3 / 5 if "week" in rules else 1
    day = 1.5 * visits * least_duration(town, town.tasks) / count
    load = room * visits * sum(task.demand for task in town.tasks) / count
    fleet: dict[str, Any] = {"vehicles": _shared(count, len(depots)), "objective": "longest"}
    capacity = load if {"capacity", "mixed"} & {*rules} else None
    if "tips" in rules:
        capacity = load / 3
        fleet |= {"unload_at": tuple(rng.sample(places, 2)), "unload_cost": math.ceil(day / 40)}
    if "mixed" in rules:
        assert capacity is not None
        small, large = _shared(count, 2)
        fleet["vehicles"], fleet["types"] = (
            None,
            [
                VehicleType(name, depot, number, capacity=math.ceil(size * capacity))
                for name, size, total in (("small", 0.75, small), ("large", 1.35, large))
                for depot, number in zip(depots, _shared(total, len(depots)), strict=True)
            ],
        )
    if "breaks" in rules:
        fleet["breaks"] = [[math.ceil(day * share) for share in (0.06, 0.4, 0.6)]]
    if "cycles" in rules:
        cycles = {priority: math.ceil(room * day * (priority + 1) / 3) for priority in (1, 2, 3)}
        fleet |= {"cycle": cycles, "vehicles": None, "objective": "vehicles"}
    elif "deadlines" in rules:
        fleet["objective"] = "priority"
    elif capacity and not {"shift", "tips"} & {*rules}:
        fleet["objective"] = "total"
    capacity = capacity and math.ceil(capacity)
    return replace(
        town,
        depots=depots,
        capacity=capacity,
        capacities={"volume": capacity} if "loads" in rules else {},  # type: ignore[arg-type]
        fleet=replace(town.fleet, **fleet),
    )


def _with_work(recipe: Recipe, rng: random.Random) -> Instance:
    """Streets of one name have one priority."""
    town, rules = _network(recipe.network), recipe.rules
    ranks: dict[object, int] = defaultdict(lambda: rng.choice((1, 2, 2, 3, 3, 3)))
    fields: dict[int, dict[str, Any]] = {}
    for index, street in enumerate(town.streets):
        is_ranked = {"deadlines", "cycles"} & {*rules}
        fields[index] = {"priority": ranks[street.name or index] if is_ranked else None}
        if "loads" in rules:
            fields[index]["demands"] = (("volume", round(street.demand * rng.uniform(0.4, 1.6))),)
        if "week" in rules and rng.random() < 0.3:
            fields[index]["visits"] = 2
        if "narrow" in rules and rng.random() < 0.04:
            fields[index]["only"] = ("small",)
    fleet: dict[str, Any] = {"both_sides": "sides" in rules}
    fleet |= {"week": "Mon-Fri"} if "week" in rules else {}
    if "turns" in rules:
        fleet |= {"no_u_turns": True, "u_turn_cost": 40, "left_turn_cost": 15, "right_turn_cost": 3}
    return replace(with_item_fields(town, fields), fleet=replace(town.fleet, **fleet))


def _shared(count: int, parts: int) -> tuple[int, ...]:
    return tuple((count + part) // parts for part in reversed(range(parts)))


def tightened(plan: Plan, rules: tuple[str, ...], rng: random.Random) -> Instance:
    """The vehicles that the plan uses, and each limit among the rules a little above its need."""
    instance = plan.instance
    types = [_tightened_type(plan, vehicle, rules) for vehicle in instance.vehicle_types]
    fleet: dict[str, Any] = {"objective": rng.choice(("total", "total", instance.fleet.objective))}
    if instance.fleet.types:
        fleet["types"] = types
    else:
        fleet["vehicles"] = tuple(vehicle.count for vehicle in types)
        fleet["shift"] = max(vehicle.shift or 0 for vehicle in types) or None
        instance = replace(instance, **_tightened_loads(plan, list(plan.routes)))
    if "deadlines" in rules:
        fleet["deadline"] = {p: _above(time) for p, time in plan.finished.items()}
    if "cycles" in rules:
        fleet["cycle"] = {p: _above(time) for p, time in longest_cycles(plan).items()}
    served, unloaded = defaultdict(list), dict[str, float]()
    for route, spans in zip(plan.routes, plan.timetables, strict=True):
        for step, span in zip(route.steps, spans, strict=True):
            if step.action == "serve":
                served[step.street].append(span)
            elif step.action == "unload":
                unloaded[step.start] = max(unloaded.get(step.start, 0), span.end)
    if "hours" in rules:
        fleet["unload_at"] = ()
        fleet["sites"] = [Site(site, latest=_above(end)) for site, end in unloaded.items()]
    hours: dict[Any, dict[str, float]] = {}
    for street in rng.sample([*served], len(served) // 5) if "windows" in rules else ():
        hours[street] = {"latest": _above(max(span.end for span in served[street]))}
        opens = min(span.start for span in served[street]) - rng.uniform(0.1, 0.4) * plan.makespan
        hours[street] |= {"earliest": math.floor(opens)} if opens >= 1 else {}
    return replace(with_item_fields(instance, hours), fleet=replace(instance.fleet, **fleet))


def _tightened_type(plan: Plan, vehicle: VehicleType, rules: tuple[str, ...]) -> VehicleType:
    """Namesakes at other depots have the same limits."""
    alike = [n for n, route in enumerate(plan.routes) if route.vehicle == vehicle.name]
    routes = [plan.routes[n] for n in alike]
    days = Counter(route.day for route in routes if route.depot == vehicle.depot)
    vehicle = replace(vehicle, count=max(days.values(), default=0), end="")
    if routes and "shift" in rules:
        vehicle = replace(vehicle, shift=_above(max(plan.route_totals[n].duration for n in alike)))
    return replace(vehicle, **_tightened_loads(plan, routes)) if routes else vehicle


def _tightened_loads(plan: Plan, routes: list[Any]) -> dict[str, Any]:
    instance = plan.instance
    if instance.capacity is None:
        return {}
    further = zip(*(fullest_loads(instance, route) for route in routes), strict=True)
    return {
        "capacity": _above(max(map(fullest_load, routes))),
        "capacities": tuple(zip(instance.load_names, map(_above, map(max, further)), strict=True)),
    }


def _above(reached: float) -> float:
    return math.ceil(100 * SLACK * reached) / 100
