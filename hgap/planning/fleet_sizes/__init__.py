"""How many vehicles: the best plan for each size of the fleet."""

from hgap.planning.fleet_sizes.counts import variable_types
from hgap.planning.fleet_sizes.curve import LARGEST, empty_curve, fleet_sizes, size_measures

__all__ = ["LARGEST", "empty_curve", "fleet_sizes", "size_measures", "variable_types"]
