"""The penalties that stand for a planner's `Preferences`."""

import numpy as np

from hgap.editing.awkwardness import HAIRPIN_DEGREES, headings
from hgap.jit.arrays import Ints
from hgap.model import Instance
from hgap.model.graph.turn_graph import TurnGraph
from hgap.model.preferences import Preferences
from hgap.model.roads.geometry import has_coordinates
from hgap.model.roads.street import ends_of
from hgap.solver.encoding.tasks import FreeTasks
from hgap.solver.kernels.soft_constraints import NONE, SoftConstraints, new_soft_constraints

# In units of the mean cost of driving a task.
JUNCTION_PENALTIES = 0.4, 1.4
ISLAND_PENALTY = 3.0
U_TURN_PENALTY = 5.0
HAIRPIN_PENALTY = 2.0
STRAY_PENALTY = 1.0
"""For a task that leaves its earlier route, as a multiple of its own cost."""
_BLOCKS_WORTH = 0.18
"""All blocks together, as a share of the tasks."""
_FEW_PASSES = 0.25
"""The share of the tasks that may be on streets with several, for islands still to count."""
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
    penalties = 0, 0
    if preferences.territories:
        penalties = _territory_penalties(streets, places[1], costs.mean())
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
        (*places, places[0]),
        penalties,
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


def _territory_penalties(streets: Ints, places: Ints, unit: float) -> tuple[int, int]:
    """For a junction and for an island.

    A route saves a junction with each block that it serves all round, so one pays less in a dense
    grid. Where streets have several passes, a penalty on islands would part those, to join them.
    """
    ends, middles = np.split(places, [2 * len(streets)])
    blocks = max(1, len(np.unique(streets)) - len(np.unique(ends)))
    junction = np.clip(_BLOCKS_WORTH * len(streets) / blocks, *JUNCTION_PENALTIES)
    has_passes = len(middles) > _FEW_PASSES * len(streets)
    return max(1, round(junction * unit)), 0 if has_passes else round(ISLAND_PENALTY * unit)
