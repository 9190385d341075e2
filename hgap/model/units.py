"""The units that lengths, masses and times may be in."""

METRES_IN = {"m": 1.0, "km": 1000.0, "mi": 1609.344, "ft": 0.3048, "yd": 0.9144}
TONNES_IN = {"t": 1, "tonnes": 1, "kg": 0.001, "lb": 0.00045359237, "lbs": 0.00045359237}
SECONDS_PER_HOUR = 3600
