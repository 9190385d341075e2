"""Work at a place. A visit is no turn, and excuses none.

A point on a street is visited as the vehicle drives that street, whether it serves it or not. In a
route, the visit stands after that step, with any others in the order met.
"""

from collections.abc import Iterator

from hgap.errors import InputError
from hgap.model.base import BaseInstance, BasePlan
from hgap.model.roads.stop import Stop
from hgap.model.roads.turning import TurnCost, Turning
from hgap.model.rules.access import admits
from hgap.model.rules.kerbs import kerb_arcs
from hgap.model.rules.rule import Rule
from hgap.model.tasks import Workload
from hgap.text.phrases import count_text, list_some


class Points(Rule):
    beyond_the_paper = "points"

    def summary(self, instance: BaseInstance) -> str:
        count = sum(point.required for point in instance.points)
        return count_text(count, "point") if count else ""

    def notes(self, instance: BaseInstance) -> Iterator[str]:
        named = [point.label for point in instance.points if point.only and point.required]
        if named and not instance.fleet.types:
            yield (
                f"Only some vehicle types may visit {list_some(named, 3)}, but there are no types, "
                "so any vehicle may. List them (--fleet on the command line)."
            )

    def require_fit(self, instance: BaseInstance) -> None:
        for stop in instance.stops:
            if stop.at and stop.at not in instance.junctions:
                instance.require_junctions(f"{stop.label} lies at a junction, but", [stop.at])

    def require_plannable(self, instance: BaseInstance) -> None:
        if any(instance.item_passes) and not instance.streets:
            raise InputError("There are points, but no streets between them. Add the streets.")

    def turn_cost(self, instance: BaseInstance, turning: Turning) -> TurnCost | None:
        """Nothing is asked, but it matters by which street a vehicle came to such a point."""
        if not instance.points:
            return None
        ends = (turning.ends(arc)[1] for visit in instance.point_workloads for arc in visit.arcs)
        inside = {arc for profile in instance.profiles.values() for arc in profile.for_access}
        in_zones = {turning.ends(arc)[1] for arc in inside} & {p.at for p in instance.points}
        return TurnCost(lambda *_: 0, [], junctions) if (junctions := {*ends, *in_zones}) else None

    def step_violations(self, plan: BasePlan) -> Iterator[str]:
        instance = plan.instance
        for index, route in enumerate(plan.routes if instance.points else ()):
            met, vehicle = list[Stop](), instance.vehicle_of(route)
            came = instance.departure(vehicle).arc
            for number, step in enumerate(route.steps, 1):
                if step.action not in ("visit", "break"):
                    came, met = step.move.arc, []
                if step.point is None or step.point >= len(instance.points):
                    continue
                fault = _misplaced(instance, step.point, step.start, came)
                met.append(point := instance.points[step.point])
                if not (fault or admits(point, vehicle)):
                    fault = f"{point.label} is only for {list_some(point.only)}"
                if not (fault or came is None or _are_in_turn(instance, met, came)):
                    fault, met = (
                        f"it has passed {point.label} on its way to {met[-2].label}",
                        [point],
                    )
                if fault:
                    yield f"{plan.title(index)}, step {number}: {fault}."


def _are_in_turn(instance: BaseInstance, points: list[Stop], arc: int) -> bool:
    """Whether one drive meets them in this order. A loop may have been driven either way."""
    street = instance.streets[arc >> 1]
    ways = (True, False) if street.tail == street.head else (not arc & 1,)
    shares = ([point.passed_at(forward) for point in points] for forward in ways)
    return any(each == sorted(each) for each in shares)


def _misplaced(instance: BaseInstance, number: int, junction: str, came: int | None) -> str:
    """What is wrong with visiting a point at a junction, having come by an arc."""
    index, point = instance.placed_points[number]
    if point.at:
        return "" if junction == point.at else f"{point.label} is at {point.at}, not at {junction}"
    street = instance.streets[index]
    if came is None or came >> 1 != index:
        return f"{point.label} lies on {street.label}, which it has not just driven"
    # A solution file cannot say which way a loop was driven.
    is_near = came in instance.point_workloads[number].arcs or street.tail == street.head
    return "" if is_near else f"it visits {point.label} from across the street"


def point_workloads_of(instance: BaseInstance) -> tuple[Workload, ...]:
    """What a visit to each point takes on."""
    workloads = []
    for index, point in instance.placed_points:
        side = point.side if instance.fleet.one_side and not point.at else ""
        arcs = () if point.at else kerb_arcs(instance, index, side)
        demands = instance.in_order(point.demands)
        workloads.append(Workload(arcs, point.demand, demands, side, (point,)))
    return tuple(workloads)
