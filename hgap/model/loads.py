"""What a network's demands stand for."""

from hgap.model.caching import per_network
from hgap.model.instance import Instance


def demand_is_cost(instance: Instance) -> bool:
    """Whether the capacity means "length served", as it does where no demands were given."""
    return all(s.demand in (s.cost, s.reverse_cost) for s in instance.streets if s.required)


@per_network
def loads_are_lengths(instance: Instance) -> bool:
    """Whether a capacity means the length of street served."""
    return bool(instance.length_unit) and not instance.load_unit and demand_is_cost(instance)
