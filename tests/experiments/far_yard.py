"""One street at the depot A, and two that are 12 km away, at C. A truck takes one street.

Today that is 4 + 26 + 26 = 56 km, of which 4 are served at 10 km/h and 52 driven at 30: 2 h 08 min.
With a depot at C as well it is 4 + 2 + 2 = 8 km, and 32 min.
"""

from hgap.io import read
from hgap.model import Params, Settings
from tests.support import CASES

STREETS = CASES / "far-yard.csv"
QUICK = Settings(params=Params(ps=4, ni=5, nr=0))
RATES = {
    "drive_speed": 30,
    "serve_speed": 10,
    "cost_per_km": 2,
    "cost_per_hour": 30,
    "cost_per_day": 10,
    "fuel_per_km": 0.5,
    "co2_per_km": 1.25,
    "currency": "£",
}


def far_yard(depots="A", capacity=1, columns=None, **fleet):
    return read(STREETS, depots=depots, capacity=capacity, columns=columns, fleet=fleet)
