"""A demand for each km of each pass, as salt is spread."""

from hgap.errors import InputError
from hgap.model.base import BaseInstance
from hgap.model.costing import km_per_unit
from hgap.model.loads import demand_is_cost
from hgap.model.rules.rule import Rule
from hgap.text.numbers import tidy


class Spreading(Rule):
    def summary(self, instance: BaseInstance) -> str:
        return "spread rate" if instance.fleet.rate else ""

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
    demands = [street.demand for street in streets]
    if instance.passes_share_demand:
        demands = [tidy(street.demand / instance.passes_of(street)) for street in streets]
    if not rate:
        return tuple(demands)
    if demand_is_cost(instance):
        demands = [0] * len(streets)
    pairs = zip(streets, demands, strict=True)
    return tuple(tidy(round(demand + rate * street.cost, 9)) for street, demand in pairs)
