"""A lane whose every figure can be worked out by hand.

    A --10 km-- B --2 km-- C --3 km-- D      The work is B to D, and today's depot is A.

At 30 km/h, 1.234 a km, 40 an hour and 50 a route:
today's two routes drive 54 km in 1.8 h, for 66.636 + 72 + 100 = 238.64;
one new route drives 30 km in 1 h, for 37.02 + 40 + 50 = 127.02;
one from a yard at B drives 10 km in 20 min, for 12.34 + 13.333 + 50 = 75.67.
"""

import html
import re
from dataclasses import replace

from hgap import Fleet, Instance, Street
from hgap.experiments.comparison import Case, Comparison
from hgap.experiments.figures import figures_of
from hgap.model import Move, Plan, drive
from hgap.model.fleet.candidates import Candidate
from hgap.model.scenario import Year

RATES = {"cost_per_km": 1.234, "cost_per_hour": 40, "cost_per_day": 50, "currency": "£"}
RATES |= {"drive_speed": 30, "fuel_per_km": 0.45, "co2_per_km": 1.2}


def lane(yard_cost=20, yard="Mill Yard", rates=RATES, **fields):
    streets = Street("A", "B", 10, required=False), Street("B", "C", 2, 2), Street("C", "D", 3, 3)
    fleet = Fleet(**rates, job="sweep", candidates=[Candidate("B", yard, yard_cost)])
    names = {"A": "Town Hall", "B": yard}
    fields = {"length_unit": "km", "name": "Lane", "place_names": names, **fields}
    return Instance(streets, ("A",), fleet=fleet, **fields)


def plan(instance, *routes):
    """Each route is the streets that it serves, on its way out from the last depot."""
    depot = instance.depots[-1]

    def moves(served):
        way = range("ABC".index(depot), max(served) + 1)
        out = [Move("serve" if street in served else "deadhead", street) for street in way]
        return out + [Move("deadhead", street, False) for street in reversed(way)]

    return Plan(instance, tuple(drive(instance, depot, moves(served)) for served in routes))


def case(name, role, *plans, **fields):
    """The first plan is the one kept."""
    return Case(name, role, plan=plans[0], seed=1, seeds=tuple(map(figures_of, plans)), **fields)


def comparison(instance=None, runs=250, name="A yard"):
    instance = instance or lane()
    yard = plan(replace(instance, depots=("A", "B")), (1, 2))
    cases = (
        case("Today", "baseline", *[plan(instance, (1,), (2,))] * 3, source="Run 4"),
        case("New routes", "afresh", *[plan(instance, (1, 2))] * 3),
        case(name, "scenario", *[yard] * 3, changes=("Open a depot.",)),
    )
    return Comparison(cases, Year(runs))


def text_of(page):
    """What a reader sees, with a bar after each cell."""
    body = re.sub("</t[dh]>", "|", page.partition("<body>")[2])
    return html.unescape(re.sub("<[^>]*>", "", body))
