"""Work by kerb and by stop, which makes the passes of one street differ.

A vehicle that collects on one side makes a pass for each kerb with work. Stops that no vehicle
carries together are served in parts, a pass each.
"""

from collections.abc import Iterator, Sequence
from contextlib import suppress
from functools import lru_cache
from itertools import pairwise
from operator import attrgetter

from hgap.errors import InputError
from hgap.model.base import BaseInstance, BasePlan
from hgap.model.costing import km_per_unit
from hgap.model.fleet.vehicle_type import VehicleType
from hgap.model.formatting import name_streets
from hgap.model.roads.stop import OTHER_SIDE, Side, Stop
from hgap.model.roads.street import Street, kerbside, passes_left
from hgap.model.rules.access import admitted_types
from hgap.model.rules.rule import Rule
from hgap.model.rules.week import days_carried
from hgap.model.tasks import Task, Workload
from hgap.text.numbers import tidy, total
from hgap.text.phrases import count_text


class Kerbs(Rule):
    beyond_the_paper = "collecting on one side"

    def summary(self, instance: BaseInstance) -> str:
        fleet = instance.fleet
        words = ["one side"] if fleet.one_side else []
        return ", ".join(words + (["driving on the left"] if fleet.drive_on == "left" else []))

    def is_beyond_the_paper(self, instance: BaseInstance) -> bool:
        return instance.fleet.one_side

    def notes(self, instance: BaseInstance) -> Iterator[str]:
        served = {i: loads for i, loads in instance.workloads.items() if instance.passes[i]}
        if split := [i for i, loads in served.items() if _is_in_parts(instance, i, loads)]:
            yield (
                "More stops than a vehicle carries, and so served in parts: "
                f"{count_text(len(split), 'street')}, on {name_streets(instance, split)}."
            )
        if instance.fleet.one_side:
            yield from _one_side_notes(instance, served)
        yield from _sum_notes(instance)

    def expand(self, instance: BaseInstance, tasks: list[Task]) -> list[Task]:
        if not (workloads := instance.workloads):
            return tasks
        expanded = []
        for task in tasks:
            if task.item not in workloads:
                expanded.append(task)
            for part, (arcs, demand, demands, *_) in enumerate(workloads.get(task.item, ())):
                expanded.append(task._replace(arcs=arcs, demand=demand, demands=demands, part=part))
        return expanded

    def step_violations(self, plan: BasePlan) -> Iterator[str]:
        instance = plan.instance
        for index, route in enumerate(plan.routes if instance.workloads else ()):
            for number, step in enumerate(route.steps, 1):
                if step.action != "serve" or step.start == step.end or step.street is None:
                    continue
                workload = instance.workload(step.street, step.part)
                if workload.side and step.move.arc not in workload.arcs:
                    yield (
                        f"{plan.title(index)}, step {number}: it serves the {workload.side} kerb "
                        f"of {instance.streets[step.street].label} from across the street."
                    )


def _is_in_parts(instance: BaseInstance, index: int, workloads: Sequence[Workload]) -> bool:
    if instance.fleet.one_side:
        return len(workloads) > len({workload.side for workload in workloads})
    return len(workloads) > instance.passes_of(instance.streets[index])


def _sum_notes(instance: BaseInstance) -> Iterator[str]:
    """Where the kerbs' demands add up in a way that may not be meant."""
    streets = enumerate(instance.streets)
    by_kerb = {i: s for i, s in streets if (s.demand_left or s.demand_right) and instance.passes[i]}
    if sums := [i for i, s in by_kerb.items() if s.demand == tidy(s.demand_left + s.demand_right)]:
        yield (
            f"On {count_text(len(sums), 'street')}, such as {name_streets(instance, sums[:1])}, "
            "the demand equals the two kerbs' together, and they are added to it. If it is their "
            "total, leave it out (--column demand= on the command line)."
        )
    if lanes := [i for i in by_kerb if instance.passes[i] > 1 and i not in instance.workloads]:
        yield (
            f"Each pass loads both kerbs' demands on {count_text(len(lanes), 'street')} with "
            f"several passes, such as {name_streets(instance, lanes[:1])}. For one kerb a pass, "
            "collect on one side only (--one-side on the command line)."
        )


def _one_side_notes(
    instance: BaseInstance, served: dict[int, tuple[Workload, ...]]
) -> Iterator[str]:
    far, streets = OTHER_SIDE[instance.fleet.drive_on], instance.streets
    across = [i for i in served if streets[i].one_way and any(w.side == far for w in served[i])]
    across += [
        i for i, p in instance.placed_points if i >= 0 and streets[i].one_way and p.side == far
    ]
    if across := sorted(set(across)):
        yield (
            f"Work lies on the far kerb of {count_text(len(across), 'one-way street')}: "
            f"{name_streets(instance, across)}. That kerb has a pass of its own, the same way, on "
            f"which the vehicle's {instance.fleet.drive_on} side faces away from it."
        )
    if unknown := sum(not stop.side for i in served for stop in kerbside(streets[i])):
        yield (
            f"The kerb of {count_text(unknown, 'stop')} is not known, so each is served with its "
            "street's first pass. Give their positions, or set their kerbs on the Network page."
        )
    whole = [i for i, count in enumerate(instance.passes) if count and i not in served]
    if whole:
        yield (
            f"With no work by kerb, {count_text(len(whole), 'street')} will be served as if "
            "vehicles collected on both sides. Give demand_left and demand_right, or the stops "
            "(--stops on the command line)."
        )


def kerb_arcs(instance: BaseInstance, index: int, side: Side) -> tuple[int, ...]:
    """The directions from which a kerb is served. A one-way street has just the one."""
    if instance.streets[index].one_way or side == instance.fleet.drive_on:
        return (2 * index,)
    return (2 * index + 1,) if side else (2 * index, 2 * index + 1)


def workloads_of(instance: BaseInstance) -> dict[int, tuple[Workload, ...]]:
    """The passes of each street to serve that has stops, or work by kerb where that matters."""
    workloads, is_one_sided = {}, instance.fleet.one_side
    if not (is_one_sided or instance.has_stops):
        return {}
    units = instance.load_names, instance.length_unit, instance.shown_in_miles
    known = _known_passes(instance.fleet, instance.vehicle_types, *units)
    for index, street in enumerate(instance.streets):
        if not street.needs_service:
            continue
        if (earlier := known.get(index)) and earlier[0] is street:
            workloads[index] = earlier[1]
        elif street.stops and (stops := kerbside(street)):
            workloads[index] = tuple(
                _by_stops(instance, index, sorted(stops, key=attrgetter("along")))
            )
            known[index] = street, workloads[index]
        elif is_one_sided and (street.demand_left or street.demand_right):
            kerbs = passes_left(street, [*_by_amounts(instance, index)])
            workloads[index] = tuple(workload for _, workload in kerbs)
    return workloads


@lru_cache(2)
def _known_passes(*_settings: object) -> dict[int, tuple[Street, tuple[Workload, ...]]]:
    """The last street at each index, with its passes. An edit leaves most of a city's alone."""
    return {}


def _spread(instance: BaseInstance, street: Street) -> float:
    return (instance.fleet.rate or 0) * km_per_unit(instance) * street.cost


def _by_amounts(instance: BaseInstance, index: int) -> Iterator[Workload]:
    """What the street loads as a whole is shared between its kerbs, as their demands are."""
    street, own = instance.streets[index], instance.fleet.drive_on
    kerbs = {"left": street.demand_left, "right": street.demand_right}
    for side in (own, OTHER_SIDE[own]):
        if amount := kerbs[side]:
            share = amount / sum(kerbs.values())
            demand = tidy(round(amount + share * street.demand + _spread(instance, street), 9))
            demands = (tidy(round(share * d, 9)) for d in instance.in_order(street.demands))
            yield Workload(kerb_arcs(instance, index, side), demand, tuple(demands), side)


def _by_stops(instance: BaseInstance, index: int, stops: list[Stop]) -> Iterator[Workload]:
    street, fleet = instance.streets[index], instance.fleet
    passes = passes_left(street, [*_passes(instance, index, stops)])
    # What the street has of its own goes with its first pass.
    own = street.demand_left + street.demand_right, *instance.in_order(street.demands)
    if passes[0][0]:
        own = (0,) * len(own)
    for _, (side, some) in passes:
        arcs, shown = kerb_arcs(instance, index, side), side if fleet.one_side else ""
        for part in _parts(instance, street, some):
            demand, *demands = map(total, zip(own, *_amounts(instance, part), strict=True))
            if fleet.rate:
                demand = tidy(round(demand + _spread(instance, street), 9))
            yield Workload(arcs, demand, tuple(demands), shown, tuple(part))
            own = (0,) * len(own)


def _passes(
    instance: BaseInstance, index: int, stops: list[Stop]
) -> Iterator[tuple[Side, list[Stop]]]:
    """Each pass's kerb and its stops. Where there are lanes, those of a kerb share its stops."""
    own = instance.fleet.drive_on
    sides: tuple[Side, Side] = own, OTHER_SIDE[own]
    pairs, odd = divmod(instance.passes_of(instance.streets[index]), 2)
    if not (instance.fleet.one_side or pairs):
        yield "", stops
        return
    if instance.fleet.one_side:
        known = [side for side in sides if any(stop.side == side for stop in stops)]
        for side in known:
            yield side, [stop for stop in stops if (stop.side or known[0]) == side]
        if not known:
            yield "", stops
        return
    # Stops with no kerb go to each in turn.
    kerbs = [stop.side or sides[place % 2] for place, stop in enumerate(stops)]
    for side in sides:
        some = [stop for stop, kerb in zip(stops, kerbs, strict=True) if kerb == side]
        cuts = (-(-len(some) * lane // pairs) for lane in range(pairs + 1))
        yield from ((side, some[start:end]) for start, end in pairwise(cuts))
    if odd:
        yield "", []


def _amounts(instance: BaseInstance, stops: Sequence[Stop]) -> Iterator[tuple[float, ...]]:
    return ((stop.demand, *instance.in_order(stop.demands)) for stop in stops)


def _parts(instance: BaseInstance, street: Street, stops: list[Stop]) -> Iterator[list[Stop]]:
    """As few runs of the stops as some vehicle carries. A stop that none does stands alone."""
    days = 1
    if instance.fleet.demand_per_day:
        with suppress(InputError):
            days = days_carried(instance, street)
    amounts = [[days * amount for amount in row] for row in _amounts(instance, stops)]
    empty = [_spread(instance, street) * days] + [0.0] * len(instance.load_names)

    def carries(vehicle: VehicleType, loads: Sequence[float]) -> bool:
        limits = zip(loads, instance.limits_of(vehicle), strict=True)
        return all(tidy(round(load, 9)) <= limit for load, limit in limits)

    whole = [*map(sum, zip(empty, *amounts, strict=True))]
    if all(carries(vehicle, whole) for vehicle in instance.available_types):
        yield stops
        return
    types, start, held = admitted_types(instance, street), 0, empty
    for place, row in enumerate(amounts):
        held = [*map(sum, zip(held, row, strict=True))]
        if place > start and types and not any(carries(vehicle, held) for vehicle in types):
            yield stops[start:place]
            start, held = place, [*map(sum, zip(empty, row, strict=True))]
    yield stops[start:]
