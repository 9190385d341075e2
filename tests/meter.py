"""What driving takes and costs one vehicle, for the brute force. It shares no code with the model.

Amounts are whole millionths, and lengths must be metres where there are speeds or rates.
"""

from functools import cache

from tests.oracle import _whole

SECONDS_IN = {"": 1, "s": 1, "min": 60}


class Meter:
    """A route costs `once`, its streets, its turns and unloadings, and `clock` of its end."""

    def __init__(self, instance, vehicle):
        def setting(name):
            value = getattr(vehicle, name)
            return getattr(instance.fleet, name) if value is None else value

        self._streets, self._minimise = instance.streets, instance.fleet.minimise
        self._drive_speed = setting("drive_speed")
        self._serve_speed = setting("serve_speed") or self._drive_speed
        self._per_km, self._per_hour, per_day = (
            (setting(f"cost_per_{unit}") or 0) if self._minimise == "money" else 0
            for unit in ("km", "hour", "day")
        )
        self.once = _whole(vehicle.fixed_cost + per_day)
        self.along = cache(self._along)

    def _along(self, arc, serves):
        """The duration and the cost of one pass."""
        street = self._streets[arc >> 1]
        is_back = arc & 1 and street.tail != street.head and street.reverse_cost is not None
        metres = street.reverse_cost if is_back else street.cost
        effort = street.service_cost if serves and street.service_cost is not None else metres
        speed = self._serve_speed if serves else self._drive_speed
        taken = round(effort / 1000 / speed * 3600, 2) if speed else effort
        if serves:
            number, _, unit = str(street.service_time or 0).partition(" ")
            taken += float(number) * SECONDS_IN[unit]
        costs = {"distance": metres if speed else effort, "money": metres / 1000 * self._per_km}
        return _whole(taken), _whole(costs.get(self._minimise, taken))

    def at_junction(self, duration):
        """The cost of a turn or an unloading, apart from the clock's."""
        is_free = self._minimise == "money" or (self._minimise == "distance" and self._drive_speed)
        return 0 if is_free else duration

    def at_stops(self, duration):
        """The cost of the time at stops, apart from the clock's."""
        return 0 if self._minimise in ("money", "distance") else duration

    def clock(self, end):
        """The wages of a route that comes home at this time."""
        return round(end * self._per_hour / 3600)
