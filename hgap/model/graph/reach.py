"""What a depot can reach, and return from."""

from collections.abc import Collection

import numpy as np
from numpy.typing import NDArray
from scipy import sparse
from scipy.sparse import csgraph

from hgap.model.base import BaseInstance
from hgap.model.caching import per_instance
from hgap.model.fleet.vehicle_type import ANYWHERE, VehicleType
from hgap.model.graph.turn_graph import Numbers, turn_graph
from hgap.model.roads.profile import Profile
from hgap.model.roads.street import Street, passes_left


def strong_parts(instance: BaseInstance, without: Collection[str] = ()) -> dict[str, int]:
    """Number the sets of junctions that can be driven between both ways, not passing some."""
    number = instance.junctions
    links = [
        (number[start], number[end])
        for street in instance.streets
        for start, end, forward in (
            (street.tail, street.head, True),
            (street.head, street.tail, False),
        )
        if street.allows(forward) and start not in without
    ]
    origins, targets = np.array(links, np.int64).reshape(-1, 2).T
    _, parts = csgraph.connected_components(
        link_matrix(origins, targets, len(number)), True, "strong"
    )
    return dict(zip(number, parts.tolist(), strict=True))


def unreachable(instance: BaseInstance) -> tuple[int, ...]:
    """Indexes of the required streets that no route can serve."""
    work = [(index, s) for index, s in enumerate(instance.streets) if s.needs_service]
    if not instance.depots:
        return tuple(index for index, _ in work)
    if not is_restricted(instance):
        parts = instance.parts
        served = {parts[depot] for depot in instance.depots}
        return tuple(i for i, s in work if not (parts[s.tail] == parts[s.head] in served))
    arcs = turn_graph(instance).arc[servable_states(instance)]
    ways = np.bincount(np.unique(arcs) >> 1, minlength=len(instance.streets)).tolist()
    servable, workloads = set(arcs.tolist()), instance.workloads

    def is_cut_off(index: int, street: Street) -> bool:
        if index in workloads:
            return any(servable.isdisjoint(workload.arcs) for workload in workloads[index])
        if street.done:
            pairs, odd = divmod(instance.passes_of(street), 2)
            both = 2 * index, 2 * index + (not street.one_way)
            each = [(arc,) for arc in both] * pairs + [both] * odd
            return any(servable.isdisjoint(arcs) for _, arcs in passes_left(street, each))
        # However many passes a street has, they need no more than each of its directions.
        return bool(ways[index] < min(instance.passes_of(street), 2 - street.one_way))

    return tuple(index for index, street in work if is_cut_off(index, street))


def unreachable_points(instance: BaseInstance) -> tuple[int, ...]:
    """Indexes of the points to visit that no route can. One on a closed street is not to visit."""
    streets, parts, places = instance.streets, instance.parts, enumerate(instance.placed_points)
    work = {n: (i, p) for n, (i, p) in places if p.required and (p.at or not streets[i].closed)}
    if not (instance.depots and is_restricted(instance)):
        served = {parts[depot] for depot in instance.depots}
        ends = {
            n: (p.at,) * 2 if p.at else (streets[i].tail, streets[i].head)
            for n, (i, p) in work.items()
        }
        return tuple(n for n, (a, b) in ends.items() if not (parts[a] == parts[b] in served))
    graph = turn_graph(instance)
    for profile in dict.fromkeys(instance.profiles.values()):
        servable = servable_by(instance, profile)
        arcs, heads = set(graph.arc[servable].tolist()), set(graph.head[servable].tolist())
        heads |= {depot for depot, _ in trips_of(instance, profile)}
        for number, (_, point) in list(work.items()):
            is_met = (
                instance.junctions[point.at] in heads
                if point.at
                else not arcs.isdisjoint(instance.point_workloads[number].arcs)
            )
            if is_met and number not in profile.points:
                del work[number]
    return tuple(work)


def point_states(instance: BaseInstance, point: int) -> Numbers:
    """The states of the turn graph after which a point may be visited."""
    graph, at = turn_graph(instance), instance.points[point].at
    arcs = instance.point_workloads[point].arcs
    meets = (
        graph.head == instance.junctions[at]
        if at
        else (graph.arc == arcs[0]) | (graph.arc == arcs[-1])
    )
    return np.flatnonzero(meets & graph.is_open)


def is_restricted(instance: BaseInstance) -> bool:
    """Whether it takes more than the network's strong parts to say what can be served."""
    is_barred = any(profile.barred for profile in instance.profiles.values())
    return instance.turning.has_bans or bool(instance.fleet.types) or is_barred


@per_instance
def servable_states(instance: BaseInstance) -> NDArray[np.bool_]:
    """Whether some vehicle can drive each state of the turn graph and get to its route's end."""
    servable = np.zeros(len(turn_graph(instance).arc), bool)
    for profile in dict.fromkeys(instance.profiles.values()):
        servable |= servable_by(instance, profile)
    return servable


def trips_of(instance: BaseInstance, profile: Profile) -> set[tuple[int, int | None]]:
    """The junctions, by number, where the vehicles of a profile start and end."""
    trips = set()
    for vehicle, theirs in instance.profiles.items():
        has_end = vehicle.end == ANYWHERE or vehicle.end in instance.junctions
        has_ends = has_end and vehicle.origin in instance.junctions
        is_there = not vehicle.name or (
            vehicle.count != 0 and vehicle.depot in instance.depots and has_ends
        )
        if is_there and theirs == profile:
            trips.add((instance.junctions[vehicle.origin], end_of(instance, vehicle)))
    return trips


def servable_by(instance: BaseInstance, profile: Profile) -> NDArray[np.bool_]:
    """`servable_states`, for the vehicles of one profile."""
    graph, trips = turn_graph(instance).under(instance, profile), trips_of(instance, profile)
    sites = [instance.junctions[site] for site in instance.sites]
    hubs = [junction for trip in trips for junction in trip if junction is not None]
    origins, targets, _ = graph.edges(np.array([*hubs, *sites], np.int64))
    onward = link_matrix(origins, targets, graph.nodes)
    backward = onward.T.tocsr()
    is_loaded = np.array(instance.pass_demands)[graph.arc >> 1] > 0
    if sites and instance.load_names:
        is_loaded = np.array(
            [instance.workload(i).is_loaded for i in range(len(instance.streets))]
        )[graph.arc >> 1]
    is_required = np.array([street.needs_service for street in instance.streets], bool)
    is_work = is_loaded & graph.is_open & is_required[graph.arc >> 1]
    for point, workload in enumerate(instance.point_workloads if sites else ()):
        if workload.is_loaded and instance.points[point].required:
            states = point_states(instance, point)
            is_loaded[states] = is_work[states] = True
    to_sites = {site: reached_from(backward, graph.home[site]) for site in sites}
    servable = np.zeros(len(graph.arc), bool)
    for depot, end in trips:
        homeward = (
            np.ones(graph.nodes, bool) if end is None else reached_from(backward, graph.home[end])
        )
        returns = homeward[graph.after]
        # A vehicle that has unloaded sets off afresh, in any direction.
        for site, to_site in to_sites.items():
            returns = returns | (homeward[site] & is_loaded & to_site[graph.after])
        reached = reached_from(onward, depot)
        for site, to_site in to_sites.items():
            if homeward[site] and (is_work & reached[graph.before] & to_site[graph.after]).any():
                reached = reached | reached_from(onward, site)
        servable |= graph.is_open & reached[graph.before] & returns
    return servable


def end_of(instance: BaseInstance, vehicle: VehicleType) -> int | None:
    """The number of the junction where a type's routes end. None is anywhere."""
    return None if vehicle.name and vehicle.end == ANYWHERE else instance.junctions[vehicle.end]


def link_matrix(origins: Numbers, targets: Numbers, size: int) -> sparse.csr_array:
    return sparse.csr_array((np.ones(len(origins)), (origins, targets)), (size, size))


def reached_from(links: sparse.csr_array, start: int) -> NDArray[np.bool_]:
    reached = np.zeros(links.shape[0], bool)
    reached[csgraph.breadth_first_order(links, start, return_predecessors=False)] = True
    return reached
