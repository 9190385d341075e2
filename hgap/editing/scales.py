"""How durations, costs and loads are converted when an edit changes their unit."""

from collections import Counter
from typing import NamedTuple

from hgap.model import Instance
from hgap.model.costing import km_per_unit
from hgap.model.fleet.vehicle_type import VehicleType
from hgap.model.loads import loads_are_lengths, rate_is_the_load
from hgap.text.numbers import tidy
from hgap.text.units import METRES_IN, SECONDS_PER_HOUR, UNITS, Unit, size_of

_SECOND_PLACES = 2
_PLACES = {"time": _SECOND_PLACES, "money": 4}


class Scale(NamedTuple):
    """Takes an amount from an old unit to a new one. The default changes nothing."""

    factor: float = 1
    old_places: int | None = None
    """The decimals that amounts in the old unit are rounded to, if they are rounded."""
    new_places: int | None = None

    def __call__(self, amount: float) -> float:
        exact = tidy(amount * self.factor)
        if self.old_places is not None:
            # The shortest number that was rounded to this amount is the one that was typed.
            slack = 0.5 * 10**-self.old_places * self.factor
            shorter = (float(f"{exact:.{digits}g}") for digits in range(1, 15))
            exact = next((one for one in shorter if abs(one - exact) <= slack), exact)
        if self.new_places is None:
            return exact
        return round(exact, self.new_places) or exact


SAME = Scale()


def usual_speed(instance: Instance, vehicle: VehicleType | None = None) -> float | None:
    """The speed in km/h at which lengths and times are exchanged. None without speeds."""
    return instance.fleet.speeds_of(vehicle or VehicleType("", "")).drive_speed


def duration_scale(before: Instance, after: Instance, vehicle: VehicleType | None = None) -> Scale:
    """For shifts, deadlines and turn costs. A length is worth the time that it takes to drive."""
    if before.timed and after.timed:
        return SAME
    old, new = _metres_in_units(before, after)
    was = next((one for one in before.fleet.types if vehicle and _is_same_type(one, vehicle)), None)
    if speed := usual_speed(before, was):
        return Scale(speed * 1000 / SECONDS_PER_HOUR / new, old_places=_SECOND_PLACES)
    if speed := usual_speed(after, vehicle):
        return Scale(old * SECONDS_PER_HOUR / 1000 / speed, new_places=_SECOND_PLACES)
    return Scale(old / new)


def cost_scale(before: Instance, after: Instance, vehicle: VehicleType) -> Scale | None:
    """For a type's fixed cost, which is worth as much driving as it was.

    None where driving costs nothing, in the old unit or in the new.
    """
    if before.minimised == after.minimised != "distance":
        return SAME
    was = next((old for old in before.fleet.types if _is_same_type(old, vehicle)), vehicle)
    old_metres, new_metres = _metres_in_units(before, after)
    old, new = (
        _cost_of_a_metre(before, was, old_metres),
        _cost_of_a_metre(after, vehicle, new_metres),
    )
    if not (old and new):
        return None
    return Scale(new / old, _PLACES.get(before.minimised), _PLACES.get(after.minimised))


def load_scale(before: Instance, after: Instance) -> Scale | None:
    """For capacities. None where the old unit has no worth in the new, as metres in kilograms.

    A length that is served is worth what a rate spreads on it.
    """
    if loads_are_lengths(before) and rate_is_the_load(after):
        return Scale((after.fleet.rate or 0) * km_per_unit(before))
    if rate_is_the_load(before) and loads_are_lengths(after):
        return Scale(1 / ((before.fleet.rate or 1) * km_per_unit(after)))
    old, new = _load_unit(before), _load_unit(after)
    if old is None or new is None:
        is_lost = loads_are_lengths(before) and has_other_demands(before, after)
        return None if is_lost else SAME
    if old.quantity != new.quantity:
        return None
    miles = after.shown_in_miles or UNITS["lb"] in (old, new)
    return Scale(size_of(old, miles=miles) / size_of(new, miles=miles))


def has_other_demands(before: Instance, after: Instance) -> bool:
    """Whether most of the demands are new, as after choosing another column of the file."""
    if before.streets is after.streets:
        return False
    old = Counter(street.demand for street in before.streets)
    new = Counter(street.demand for street in after.streets if street.required)
    return 2 * (old & new).total() < new.total()


def _is_same_type(one: VehicleType, other: VehicleType) -> bool:
    return (one.name, one.depot) == (other.name, other.depot)


def _cost_of_a_metre(instance: Instance, vehicle: VehicleType, metres_in_unit: float) -> float:
    speed, rates = usual_speed(instance, vehicle), instance.fleet.rates_of(vehicle)
    hours = 1 / (1000 * speed) if speed else 0
    if instance.minimised == "money":
        return rates.cost_per_km / 1000 + rates.cost_per_hour * hours
    return hours * SECONDS_PER_HOUR if instance.minimised == "time" else 1 / metres_in_unit


def _load_unit(instance: Instance) -> Unit | None:
    symbol = instance.length_unit if loads_are_lengths(instance) else instance.load_unit
    return UNITS.get(symbol.casefold(), Unit(symbol, symbol.casefold(), 1) if symbol else None)


def _metres_in_units(before: Instance, after: Instance) -> tuple[float, float]:
    """A unit that is not known is taken to be the other one."""
    old, new = before.length_unit, after.length_unit
    return METRES_IN[old or new or "m"], METRES_IN[new or old or "m"]
