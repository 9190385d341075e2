"""One town under each rule that the search keeps, for tests of what its kernels work out."""

import itertools
import random
from dataclasses import replace

from hgap.model import Fleet, Stop, VehicleType
from hgap.model.preferences import Preferences
from hgap.solver.encoding.plans import plan_of
from hgap.solver.search.construction import first_solution
from hgap.solver.search.goals import Goal
from tests.solver.making import encoded, town

TOWN = replace(town(7, side=5, capacity=20, one_way=0.4), length_unit="m")
NORTH, SOUTH = TOWN.depots
SPEEDS = {"drive_speed": 3.6, "serve_speed": 1.8}
"""A metre takes one second, or two."""
TIPS = {"unload_at": ("0.0", "3.2"), "unload_cost": 9}
MONEY = {"minimise": "money", "cost_per_km": 2000, "cost_per_hour": 10_800, "cost_per_day": 40}
INTO = next(index for index, street in enumerate(TOWN.streets) if street.head == "2.2")
MIXED = (
    VehicleType("van", NORTH, 4, capacity=12, shift=450, fixed_cost=7, end="anywhere"),
    VehicleType("truck", SOUTH, capacity=30, shift=600, drive_speed=1.8, cost_per_km=1000),
)
WINDOWS = {"earliest": 60}, {"latest": 300}, {"earliest": 150, "latest": 400}, {}, {}
SERVICE = {"service_time": 11}, {}
LIMITS = {"attributes": {"maxspeed": "1.2"}}, {}, {}
PRIORITIES = {"priority": 1}, {"priority": 2}, {}, {}, {}
KERBS = {"demand_left": 2, "demand_right": 1}, {"demand_left": 3}, {"demand_right": 1}
VOLUMES = (
    *({"demands": {"volume": n / 2}} for n in range(9)),
    {"demand": 0, "demands": {"volume": 1}},
)
ON_STREETS = ({"stops": (Stop(listed=True, side="left", demand=2, service_time=7),)}, *[{}] * 5)
OUT = (
    VehicleType("van", NORTH, 4, shift=500, start="2.2", available=70, load=17, came_by=INTO),
    VehicleType("truck", SOUTH, shift=600, available=20, load=6, breaks_taken=1),
)
FULL = (replace(OUT[0], loads={"volume": 13}, load=2), OUT[1])
BREAKS = "30 s@90 s-100 s,20 s@200 s"
HOURS = ("0.0", 9, 120, 400), ("3.2", 20, None, None)
RULES = {
    "plain": ({}, ()),
    "shift": ({"shift": 260, "vehicles": (4, 4)}, ()),
    "tips": ({"shift": 500, **TIPS}, ()),
    "turns": ({"u_turn_cost": 15, "both_sides": True}, ()),
    "longest": ({"vehicles": (2, 1), "objective": "longest", "unload_cost": 3}, ()),
    "service times": ({"shift": 500, **SPEEDS}, SERVICE),
    "windows": ({"shift": 600}, WINDOWS),
    "windows and tips": ({"shift": 900, **TIPS}, WINDOWS),
    "priorities": ({"vehicles": (4, 4), "objective": "priority"}, ({"priority": 1}, {})),
    "mixed fleet": ({"types": MIXED, **SPEEDS}, ({"only": ("truck",)}, *[{}] * 9)),
    "week": ({"week": "Mon-Thu", "shift": 400}, ({"visits": 2}, {})),
    "distance": ({"minimise": "distance", "shift": 500, "speed_limits": True, **SPEEDS}, LIMITS),
    "money": ({"types": MIXED, "u_turn_cost": 5, **SPEEDS, **MONEY}, SERVICE),
    "money and tips": ({"shift": 900, **TIPS, **SPEEDS, **MONEY}, ()),
    "money for waiting": ({"shift": 800, **SPEEDS, **MONEY}, WINDOWS),
    "passes": ({"passes": "3,1=4", "rate": 20}, PRIORITIES),
    "cycles": ({"cycle": {1: 200, 2: 300}, "shift": 600}, PRIORITIES),
    "cycles and tips": ({"cycle": {1: 400}, "shift": 900, **TIPS}, PRIORITIES),
    "cycles and windows": ({"cycle": {1: 400}}, (*WINDOWS, {"priority": 1})),
    "a wide break": ({"cycle": {1: 250}, "shift": 330, "breaks": "40@100-200"}, PRIORITIES),
    "timed breaks": ({"shift": 700, "breaks": "30@90-100,20@200"}, WINDOWS),
    "timed breaks and turns": ({"shift": 500, "u_turn_cost": 6, "breaks": "40@150-155"}, ()),
    "timed breaks and money": ({"shift": 800, "breaks": "60 s@3 min-4 min", **SPEEDS, **MONEY}, ()),
    "kerbs": ({"one_side": True, "shift": 500}, KERBS),
    "loads": ({}, VOLUMES),
    "loads and tips": ({"shift": 700, **TIPS}, VOLUMES),
    "loads and a mixed fleet": ({"types": MIXED, **SPEEDS}, VOLUMES),
    "points": ({"one_side": True, "shift": 500}, ON_STREETS),
    "points and turns": ({"u_turn_cost": 15, "shift": 600}, ON_STREETS),
    "timed tips": ({"shift": 900, "sites": HOURS}, ()),
    "under way": ({"types": OUT, "u_turn_cost": 15}, ()),
    "under way with tips": ({"types": FULL, **TIPS}, VOLUMES),
    "under way with windows": ({"types": OUT, "cycle": {1: 400}}, (*WINDOWS, {"priority": 1})),
    "timed breaks under way": ({"types": OUT, "breaks": BREAKS, **SPEEDS, **MONEY}, ()),
}
SOFT = "plain", "tips", "mixed fleet", "week"
NAMES = [
    *RULES,
    "shift, smooth",
    "windows, smooth",
    "points, smooth",
    *(f"{name}, soft" for name in SOFT),
]


def goal_under(name, **further):
    """The goal of the search's first stage."""
    rule, _, extra = name.partition(", ")
    (settings, marks), rng = RULES[rule], random.Random(1)
    streets = [replace(street, **rng.choice(marks or [{}])) for street in TOWN.streets]
    instance = replace(TOWN, streets=streets, fleet=Fleet(**settings, **further))
    if instance.load_names:
        instance = replace(instance, capacities={"volume": 16})
    if instance.points:
        places = rng.sample(list(TOWN.junctions), 6)
        instance = replace(instance, stops=[Stop(at=at, demand=1, service_time=4) for at in places])
    encoding = encoded(instance, Preferences(smooth_turns=extra == "smooth"))
    if extra == "soft":
        earlier = plan_of(encoding, first_solution(Goal.total(encoding)).solution)
        names = itertools.cycle([""] if rule == "week" else ["x", "", "", "y", *[""] * 9])
        pinned = replace(instance, streets=[replace(s, route=next(names)) for s in streets])
        encoding = encoded(pinned, Preferences(territories=True, like=earlier))
    goal = Goal.total(encoding)
    if instance.fleet.objective == "total":
        return goal
    return replace(goal, is_target=encoding.priority == 1, floor=0)
