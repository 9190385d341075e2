"""What a network's demands stand for."""

from hgap.model.base import BaseInstance
from hgap.model.caching import per_network


def demand_is_cost(instance: BaseInstance) -> bool:
    """Whether the capacity means "length served", as it does where no demands were given."""
    stops = (stop for street in instance.streets for stop in street.stops)
    if instance.has_stops and any(stop.demand or not stop.listed for stop in stops):
        return False
    work = [street for street in instance.streets if street.required or street.done]
    if (instance.has_stops or instance.stops) and not work:
        return False
    return all(street.demand in (street.cost, street.reverse_cost) for street in work)


def has_first_load(instance: BaseInstance) -> bool:
    """Whether anything counts against a capacity that names no load."""
    if instance.fleet.rate or any(point.demand for point in instance.points):
        return True
    return any(s.demand or s.demand_left or s.demand_right for s in instance.streets)


def loads_are_lengths(instance: BaseInstance) -> bool:
    """Whether a capacity means the length of street served."""
    has_others = instance.fleet.rate or any(stop.demand for stop in instance.stops)
    return not has_others and _demands_are_lengths(instance)


def rate_is_the_load(instance: BaseInstance) -> bool:
    """Whether a spread rate takes the place of lengths that stood in for demands."""
    return bool(instance.fleet.rate) and demand_is_cost(instance)


@per_network
def _demands_are_lengths(instance: BaseInstance) -> bool:
    return bool(instance.length_unit) and not instance.load_unit and demand_is_cost(instance)
