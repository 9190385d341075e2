"""The units that lengths and times may be in."""

METRES_IN = {"m": 1.0, "km": 1000.0, "mi": 1609.344, "ft": 0.3048, "yd": 0.9144}
SECONDS_PER_HOUR = 3600
