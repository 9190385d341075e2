"""A road network with its depots, vehicles and rules."""

from collections.abc import Mapping
from dataclasses import dataclass
from functools import cached_property

from hgap.model.base import BaseInstance
from hgap.model.costing import Costing, costings, least_by_street, least_costing
from hgap.model.fleet.breaks import Rest
from hgap.model.fleet.departure import Departure
from hgap.model.fleet.vehicle_type import VehicleType
from hgap.model.formatting import formats_of
from hgap.model.roads.profile import Profile
from hgap.model.roads.turning import Turning
from hgap.model.rules import RULES
from hgap.model.rules.access import for_other_traffic, profiles_of
from hgap.model.rules.breaks import rests_of
from hgap.model.rules.departures import departure_of
from hgap.model.rules.kerbs import workloads_of
from hgap.model.rules.points import point_workloads_of
from hgap.model.rules.service_times import service_times_of
from hgap.model.rules.spreading import pass_demands_of
from hgap.model.rules.stop_times import dwells_of
from hgap.model.rules.unloading import openings_of
from hgap.model.rules.week import patterns_of
from hgap.model.rules.windows import windows_of
from hgap.model.tasks import Opening, Task, Window, Workload
from hgap.text.days import Pattern
from hgap.text.numbers import total


@dataclass(frozen=True, repr=False)
class Instance(BaseInstance):
    """What a plan is made for. Change one with `dataclasses.replace`.

    A network that is still being drawn is an instance too, so whether it can be planned (it has a
    depot, its streets can be reached) is asked only when it is solved.
    """

    def __post_init__(self) -> None:
        super().__post_init__()
        for rule in RULES:
            rule.require_fit(self)

    def require_costable(self) -> None:
        for rule in RULES:
            rule.require_costable(self)

    def departure(self, vehicle: VehicleType) -> Departure:
        return departure_of(self, vehicle)

    def spell_length(self, length: float) -> str:
        """A length in the streets' own unit, as this planner reads it: "1.6 km" or "1.0 mi"."""
        return formats_of(self).distance(length)

    @property
    def shown_unit(self) -> tuple[float, str]:
        """What to divide lengths by for a table or an axis, and the unit that results."""
        return formats_of(self).distance_unit

    @cached_property
    def tasks(self) -> tuple[Task, ...]:
        demands = self.pass_demands
        tasks = [
            Task(i, (2 * i,) if street.one_way else (2 * i, 2 * i + 1), demands[i])
            for i, (street, passes) in enumerate(zip(self.streets, self.passes, strict=True))
            if passes
        ]
        if self.load_names:
            tasks = [t._replace(demands=self.workload(t.item).demands) for t in tasks]
        for item, visit in enumerate(self.point_workloads, len(self.streets)):
            tasks += [Task(item, (), visit.demand, demands=visit.demands)] * self.item_passes[item]
        for rule in RULES:
            tasks = rule.expand(self, tasks)
        return tuple(tasks)

    @cached_property
    def pass_demands(self) -> tuple[float, ...]:
        return pass_demands_of(self)

    @cached_property
    def workloads(self) -> Mapping[int, tuple[Workload, ...]]:
        return workloads_of(self)

    @cached_property
    def point_workloads(self) -> tuple[Workload, ...]:
        return point_workloads_of(self)

    @cached_property
    def dwells(self) -> Mapping[tuple[int, int], float]:
        return dwells_of(self)

    @cached_property
    def openings(self) -> Mapping[str, Opening]:
        return openings_of(self)

    @cached_property
    def rests(self) -> tuple[Rest, ...]:
        return rests_of(self)

    @cached_property
    def service_times(self) -> Mapping[int, float]:
        return service_times_of(self)

    @cached_property
    def windows(self) -> Mapping[int, Window]:
        return windows_of(self)

    @cached_property
    def patterns(self) -> Mapping[int, tuple[Pattern, ...]]:
        return patterns_of(self)

    @cached_property
    def turning(self) -> Turning:
        return Turning(
            self.streets,
            self.junctions,
            lambda road: (rule.turn_cost(self, road) for rule in RULES),
        )

    @cached_property
    def profiles(self) -> Mapping[VehicleType, Profile]:
        return profiles_of(self)

    @property
    def barred(self) -> Mapping[VehicleType, frozenset[int]]:
        """For each of `vehicle_types`, the arcs that it may not drive."""
        return {vehicle: profile.barred for vehicle, profile in self.profiles.items()}

    @cached_property
    def unreachable(self) -> tuple[int, ...]:
        from hgap.model.graph.reach import unreachable

        return unreachable(self)

    @cached_property
    def unreachable_points(self) -> tuple[int, ...]:
        if not self.points:
            return ()
        from hgap.model.graph.reach import unreachable_points

        return unreachable_points(self)

    @cached_property
    def skipped(self) -> tuple[int, ...]:
        return self.unreachable if self.leaves_unreachable else for_other_traffic(self)

    @cached_property
    def parts(self) -> Mapping[str, int]:
        from hgap.model.graph.reach import strong_parts

        return strong_parts(self)

    @cached_property
    def costings(self) -> tuple[Costing, ...]:
        """The distinct costings of the available types, or that of a plain vehicle."""
        return costings(self)

    @cached_property
    def arc_drive_costs(self) -> tuple[float, ...]:
        """The least that any vehicle's deadhead pass costs, by arc."""
        return least_costing(self).drive_costs

    @cached_property
    def arc_serve_costs(self) -> tuple[float, ...]:
        """The least that any vehicle's serving pass costs, by arc."""
        return least_costing(self).serve_costs

    @cached_property
    def drive_costs(self) -> tuple[float, ...]:
        """The least that a deadhead pass of each street costs."""
        return least_by_street(self, self.arc_drive_costs)

    @cached_property
    def serve_costs(self) -> tuple[float, ...]:
        """The least that a serving pass of each street costs."""
        return least_by_street(self, self.arc_serve_costs)


def total_demand(instance: Instance) -> float:
    """What all the serving passes and the visits of a plan load."""
    demands = *instance.pass_demands, *(point.demand for point in instance.points)
    pairs = zip(demands, instance.item_passes, strict=True)
    return total(demand * passes for demand, passes in pairs)


def has_fleet_rules(instance: Instance) -> bool:
    """Whether it matters which vehicle serves a task, or when."""
    fleet = instance.fleet
    is_staged = fleet.objective in ("priority", "vehicles")
    is_staged = is_staged or fleet.best_effort
    return bool(instance.has_windows or fleet.cycle or fleet.types or fleet.week or is_staged)
