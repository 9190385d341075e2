"""The penalties that stand for a planner's `Preferences`."""

import numpy as np

from hgap.editing.awkwardness import HAIRPIN_DEGREES, headings
from hgap.jit.arrays import Ints
from hgap.model import Instance
from hgap.model.costing import least_costing
from hgap.model.graph.turn_graph import TurnGraph
from hgap.model.instance import total_demand
from hgap.model.preferences import Preferences
from hgap.model.roads.geometry import has_coordinates
from hgap.model.roads.street import ends_of
from hgap.solver.encoding.tasks import FreeTasks
from hgap.solver.kernels.soft_constraints import NONE, SoftConstraints, new_soft_constraints

# In units of the mean cost of driving a task.
JUNCTION_PENALTIES = 1.0, 2.0
U_TURN_PENALTY = 5.0
HAIRPIN_PENALTY = 2.0
STRAY_PENALTY = 1.0
"""For a task that leaves its earlier route, as a multiple of its own cost."""
_PENALTY_BY_SIZE = 0.15
_DRIVING_ON_TOP = 1.4
_FIRMNESS = 4


def turn_penalties(instance: Instance, turns: TurnGraph, unit: float) -> Ints:
    """What each turn pays as a hairpin, or as a U-turn where there is another way on."""
    came, goes = turns.arc[turns.turn_from], turns.arc[turns.turn_to]
    is_u_turn = came ^ 1 == goes
    has_choice = np.bincount(turns.turn_from, ~is_u_turn)[turns.turn_from] > 0
    penalties = U_TURN_PENALTY * (is_u_turn & has_choice)
    if has_coordinates(instance):
        degrees = np.array(headings(instance))
        bend = np.abs((degrees[goes] - degrees[came ^ 1]) % 360 - 180)
        penalties += HAIRPIN_PENALTY * ((bend > HAIRPIN_DEGREES) & (came >> 1 != goes >> 1))
    return np.ceil(penalties * unit).astype(np.int64)


def soft_constraints_of(
    instance: Instance,
    preferences: Preferences,
    tasks: FreeTasks,
    costs: Ints,
    homes: Ints,
    home_vehicles: Ints,
    vehicles: int,
) -> SoftConstraints | None:
    """`costs` and `homes` are by task. None if there are no soft constraints."""
    if not (preferences.territories or instance.pins or len(home_vehicles)):
        return None
    items, streets = tasks.items, tasks.arcs[::2] >> 1
    numbers = {} if preferences.alone else {name: n for n, name in enumerate(instance.pins)}
    pin = np.array([numbers.get(task.pin, NONE) for task in tasks.each], np.int64)
    places = _places(instance, streets if preferences.territories else streets[:0])
    # A task pays as much for all its places as for two junctions.
    share = 2 * len(streets) / len(places[0]) if len(places[0]) else 1
    known = np.flatnonzero(homes != NONE)
    weights = np.maximum(1, np.round(costs[known] * STRAY_PENALTY / 2)).astype(np.int64)
    if (is_firm := np.isin(items[known], list(preferences.firm))).any():
        # Each outweighs all the other work of its route.
        weights[is_firm] = _FIRMNESS * np.bincount(homes[known], weights)[homes[known]][is_firm]
        # In a week, only a street with one visit can be pinned.
        is_single = np.bincount(items)[items] <= np.array(instance.item_passes)[items]
        pin = _pinned_at_home(pin, known[is_firm & is_single[known]], homes, vehicles)
    return new_soft_constraints(
        pin,
        places,
        max(1, round(_junction_penalty(instance) * share * costs.mean())),
        (known, homes[known], weights),
        home_vehicles,
    )


def _places(instance: Instance, streets: Ints) -> tuple[Ints, Ints]:
    """Pair the tasks of these streets with the junctions that a route pays to serve at.

    The passes of a street share one more, in its middle, so each route that takes some pays again.
    """
    served = (instance.streets[street] for street in streets.tolist())
    ends = np.array([instance.junctions[end] for end in ends_of(served)], np.int64)
    several = np.flatnonzero(np.array(instance.passes, np.int64)[streets] > 1)
    middles = len(instance.junctions) + streets[several]
    return np.append(np.arange(len(ends)) // 2, several), np.append(ends, middles)


def _pinned_at_home(pin: Ints, tasks: Ints, homes: Ints, vehicles: int) -> Ints:
    """These tasks join the pin of their earlier route, or a new one while there are vehicles."""
    pin, tasks = pin.copy(), tasks[pin[tasks] == NONE]
    for home in np.unique(homes[tasks]):
        held = pin[homes == home].max()
        if held != NONE or pin.max() + 1 < vehicles:
            pin[tasks[homes[tasks] == home]] = pin.max() + 1 if held == NONE else held
    return pin


def _junction_penalty(instance: Instance) -> float:
    """A border grows as the root of a route's size, so this keeps its share of the cost level."""
    types, routes = instance.vehicle_types, [1.0, len(instance.pins)]
    if all(vehicle.capacity for vehicle in types) and not instance.sites:
        routes.append(total_demand(instance) / max(vehicle.capacity or 0 for vehicle in types))
    if all(vehicle.shift for vehicle in types):
        durations = least_costing(instance).serve_durations
        work = sum(task.least_duration(durations) for task in instance.tasks)
        routes.append(_DRIVING_ON_TOP * work / max(vehicle.shift or 0 for vehicle in types))
    if instance.fleet.objective in ("longest", "priority"):
        routes.append(sum(vehicle.count or 0 for vehicle in types))
    size = sum(instance.item_passes) / max(routes)
    return float(np.clip(_PENALTY_BY_SIZE * size**0.5, *JUNCTION_PENALTIES))
