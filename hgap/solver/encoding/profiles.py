"""The vehicles that a search may use, and the roads as each kind of them sees them."""

from collections import Counter
from collections.abc import Sequence
from typing import NamedTuple

import numpy as np

from hgap.jit.arrays import UNLIMITED, Ints
from hgap.model import Instance, VehicleType
from hgap.model.costing import Costing, costing, route_cost
from hgap.model.graph.access_zones import zones
from hgap.model.graph.reach import end_of
from hgap.model.graph.turn_graph import TurnGraph, turn_graph, whole_turn_graph
from hgap.model.preferences import Preferences
from hgap.model.roads.profile import OPEN
from hgap.model.roads.profile import Profile as Access
from hgap.network.graph import AFTER, AccessZones, Arcs, Graph, Spots, road_graph
from hgap.solver.encoding.preferences import turn_penalties
from hgap.solver.encoding.spots import AT_ITS_END
from hgap.solver.encoding.tasks import FreeTasks
from hgap.solver.encoding.weights import Weights
from hgap.solver.kernels.evaluation import Legs
from hgap.solver.kernels.problem import Visits

_TIE_BREAK = 0.01
"""Of a day's cost: what the search takes all the streets to cost, for a type paid by the day."""


class Profile(NamedTuple):
    """Where some vehicles may drive, and at what cost."""

    access: Access
    costing: Costing
    is_free: bool
    """Its driving costs nothing, and the costing only breaks ties."""


class Roads(NamedTuple):
    """A profile in integers. All profiles have the same locations."""

    graph: Graph
    entry: Visits
    exit: Visits
    arcs: Arcs
    visits: Legs
    """The cost and the duration of each visit."""
    dearest: int
    """The most that a visit and a turn can cost or take."""
    turn_penalties: dict[tuple[int, int], int]
    """By the arcs before and after."""


def free_vehicles(
    instance: Instance, preferences: Preferences
) -> dict[tuple[str, VehicleType], int]:
    """The count of each type on each day. Every day has the same types, least restricted first."""
    if preferences.alone and preferences.like:
        return {(route.day, instance.vehicle_of(route)): 1 for route in preferences.like.routes}
    used = Counter((route.day, instance.vehicle_of(route)) for route in preferences.locked)
    days = instance.fleet.week or ("",)
    counts = {t: UNLIMITED if t.count is None else t.count for t in instance.vehicle_types}
    types = [t for t in counts if any(counts[t] > used[day, t] for day in days)]
    profiles = dict(zip(types, profiles_of(instance, types)[1], strict=True))
    types.sort(key=lambda t: (tuple(map(len, instance.profiles[t])), profiles[t]))
    return {(day, t): counts[t] - used[day, t] for day in days for t in types}


def profiles_of(
    instance: Instance, types: Sequence[VehicleType]
) -> tuple[list[Profile], list[int]]:
    """The distinct profiles, and which of them each type has."""
    keys = [(instance.profiles.get(t, OPEN), id(costing(instance, t))) for t in types]
    distinct = dict(zip(keys, types, strict=True))
    profiles = [_profile(instance, key[0], t) for key, t in distinct.items()]
    return profiles, list(map([*distinct].index, keys))


def _profile(instance: Instance, access: Access, vehicle: VehicleType) -> Profile:
    """If driving cost nothing, any order of the streets would do."""
    given = costing(instance, vehicle)
    if any(given.drive_costs) or not any(given.drive_durations):
        return Profile(access, given, False)
    rate = _TIE_BREAK * (route_cost(instance, vehicle) or 1) / sum(given.drive_durations)
    costs = tuple(rate * duration for duration in given.drive_durations)
    return Profile(
        access, given._replace(drive_costs=costs, serve_costs=costs, cost_per_duration=rate), True
    )


def roads_of(
    instance: Instance,
    preferences: Preferences,
    profile: Profile,
    weights: Weights,
    tasks: FreeTasks,
    types: Sequence[VehicleType],
) -> Roads:
    access, by = profile.access, profile.costing
    turns = whole_turn_graph(instance) if preferences.smooth_turns else turn_graph(instance)
    turns = turns.under(instance, access)
    driving = weights.whole(by.drive_costs, by.drive_durations)
    pauses = turns.turn_cost
    turning = weights.whole((pauses * by.cost_per_duration).tolist(), pauses.tolist())
    paid = {}
    if preferences.smooth_turns:
        penalties = turn_penalties(instance, turns, driving.cost[tasks.arcs].mean())
        turning, sharp = turning._replace(cost=turning.cost + penalties), np.flatnonzero(penalties)
        came, goes = (turns.arc[end[sharp]].tolist() for end in (turns.turn_from, turns.turn_to))
        paid = dict(zip(zip(came, goes, strict=True), penalties[sharp].tolist(), strict=True))
    hubs, ends = _hubs(instance, types)
    came, headings = _headings(instance, turns, types)
    graph, entry, exit_ = road_graph(
        turns,
        weights.pack(driving),
        weights.pack(turning),
        Spots(*map(np.append, tasks.spots, headings)),
        np.append(hubs, ends),
        _zones(instance, access),
    )
    # A vehicle's visit is entered where its routes end, and left where they start.
    after = np.arange(len(came)) + len(tasks.arcs)
    exit_[came - 2 * len(ends)] = exit_[after]
    entry, exit_ = np.delete(entry, after), np.delete(exit_, after)
    entry = np.delete(entry, slice(-2 * len(ends), -len(ends)))
    unloading = [site.duration for site in instance.openings.values()]
    costs = tasks.served(by.serve_costs, by.dwell_cost) + [
        u * by.cost_per_duration for u in unloading
    ]
    durations = tasks.served(by.serve_durations, float) + unloading + [0] * len(types)
    visits = weights.whole(costs + [route_cost(instance, t) for t in types], durations)
    dearest = int(np.max(visits) + np.max(turning, initial=0))
    arcs_of = Arcs(turns.tail, turns.head, driving.cost)
    return Roads(graph, entry, exit_[: len(entry)], arcs_of, visits, dearest, paid)


def _zones(instance: Instance, access: Access) -> AccessZones:
    for_any = {arc for other in instance.profiles.values() for arc in other.for_access}
    gateways, hubs = zones(instance, access)
    return AccessZones(for_any, access.for_access, gateways, [instance.junctions[j] for j in hubs])


def _hubs(instance: Instance, types: Sequence[VehicleType]) -> tuple[Ints, Ints]:
    """The junctions of the sites and of each type's start, and those of the types' ends.

    A route that ends anywhere has its depot here, and does not drive there.
    """
    hubs = [instance.junctions[j] for j in (*instance.sites, *(t.start or t.depot for t in types))]
    ends = ((instance.junctions[t.depot], end_of(instance, t)) for t in types)
    return np.array(hubs, np.int64), np.array([d if e is None else e for d, e in ends], np.int64)


def _headings(
    instance: Instance, turns: TurnGraph, types: Sequence[VehicleType]
) -> tuple[Ints, Spots]:
    """The types for which setting off is a turn that matters, and where each then stands."""
    arcs = ((number, instance.departure(vehicle).arc) for number, vehicle in enumerate(types))
    pairs = [(n, arc) for n, arc in arcs if arc is not None and turns.after[arc] != turns.head[arc]]
    numbers, states = np.array(pairs, np.int64).reshape(-1, 2).T
    return numbers, Spots(np.full_like(states, AFTER), states, np.full_like(states, AT_ITS_END))
