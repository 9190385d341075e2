"""A demand for each km of each pass, as salt is spread."""

from collections.abc import Iterator

from hgap.errors import InputError
from hgap.model.base import BaseInstance
from hgap.model.costing import km_per_unit
from hgap.model.formatting import formats_of
from hgap.model.loads import demand_is_cost
from hgap.model.rules.rule import Rule
from hgap.text.numbers import tidy, total


class Spreading(Rule):
    def summary(self, instance: BaseInstance) -> str:
        return "spread rate" if instance.fleet.rate else ""

    def notes(self, instance: BaseInstance) -> Iterator[str]:
        if not instance.fleet.rate:
            return
        rate = formats_of(instance).rate_unit.text(instance.fleet.rate)
        if demand_is_cost(instance):
            unit = instance.load_unit
            bare = f"On the command line, a capacity with no unit is in {unit}." if unit else ""
            yield (
                f"The streets have no demands, so each pass loads the spread rate of {rate}, in "
                f"place of its length. {bare or 'A capacity is in the same unit.'}"
            )
        elif any(street.demand for street in instance.streets if street.required):
            yield f"The spread rate of {rate} adds to the streets' own demands, on each pass."

    def require_costable(self, instance: BaseInstance) -> None:
        if instance.fleet.rate and not instance.length_unit:
            raise InputError(
                "A spread rate is for each km, but the streets' lengths have no unit. Name it in "
                'their header, as in "length (m)".'
            )


def pass_demands_of(instance: BaseInstance) -> tuple[float, ...]:
    """What one serving pass of each street loads.

    Where lengths only stood in for demands, a rate takes their place.
    """
    streets, rate = instance.streets, (instance.fleet.rate or 0) * km_per_unit(instance)
    demands = [
        total([s.demand, s.demand_left, s.demand_right])
        if s.demand_left or s.demand_right
        else s.demand
        for s in streets
    ]
    if instance.passes_share_demand:
        demands = [tidy(d / instance.passes_of(s)) for s, d in zip(streets, demands, strict=True)]
    if rate:
        demands = [0] * len(streets) if demand_is_cost(instance) else demands
        pairs = zip(streets, demands, strict=True)
        demands = [tidy(round(demand + rate * street.cost, 9)) for street, demand in pairs]
    for index, workloads in instance.workloads.items():
        demands[index] = tidy(total(workload.demand for workload in workloads) / len(workloads))
    return tuple(demands)
