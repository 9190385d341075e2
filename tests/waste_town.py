"""A small town with every rule of waste, and a plan for it that was worked out by hand.

The van drives on the left at 10 m/s, serves at 5 m/s, and stands for 10 s at a stop.
"""

from dataclasses import replace

from hgap.model import Fleet, Instance, Move, Plan, Stop, Street, VehicleType, drive
from hgap.model.roads.street import with_stops


def household(number, along, side, demand, **fields):
    given = {"id": f"H{number}", "demands": {"volume": 1}, "source": f"row {number + 1}"} | fields
    return Stop(number=number, along=along, side=side, demand=demand, **given)


SCHOOL = household(5, 0.9, "left", 1, name="Hill School", note="Gate code 12", latest="10 min")
ELM = with_stops(
    Street("A", "B", 100, name="Elm Street"),
    [
        household(1, 0.2, "left", 4, position=(20, 5), attributes={"Ward": "North", "Bin": "240"}),
        household(2, 0.5, "left", 4, position=(50, 5.5), attributes={"Ward": "South"}),
        household(3, 0.8, "left", 4, service_time="30 s"),
        household(4, 0.5, "right", 2, demands={}, continued=True),
        SCHOOL,
    ],
)
MILL = Street("B", "C", 200, demand_left=1, demand_right=1, demands={"volume": 2}, name="Mill Lane")
SKIP = Stop(number=1, at="C", listed=True, name="=Skip", demand=1, earliest=0, only=["van"])
FARM = household(6, 0.5, "", 3, required=False, days="Tue", visits=1, priority=2, route="North")
TOWN = Instance(
    (ELM, MILL, Street("C", "A", 300, required=False)),
    ("A",),
    10,
    fleet=Fleet(
        drive_speed=36,
        serve_speed=18,
        types=[VehicleType("van", "A", capacities={"volume": 4})],
        one_side=True,
        drive_on="left",
        stop_time="10 s",
        sites=[{"site": "B", "unload_time": "1 min", "earliest": "1 min", "latest": "1 h"}],
    ),
    length_unit="m",
    capacities={"volume": 9},
    load_units={"volume": "m3"},
    stops=(SKIP, FARM),
)
"""Elm Street's left kerb has 12 for a van of 10, so its passes are left, left and right."""

FIRST_TRIP = [Move("serve", 0), Move.visit(1), Move("unload")]
SECOND_TRIP = [Move("serve", 1), Move.visit(0), Move("serve", 1, False, 1)]
SECOND_TRIP += [Move("serve", 0, False, 2), Move("serve", 0, True, 1), Move("unload")]
HOME = [Move("deadhead", 0, False)]
PLAN = Plan(TOWN, (drive(TOWN, "A", FIRST_TRIP + SECOND_TRIP + HOME, "van"),))
COSTS = [20 + 20, 10, 60, 40, 10, 40, 20, 20 + 30, 60, 10]


def with_elm(stops, town=TOWN):
    """The town with other stops on Elm Street."""
    return replace(town, streets=(with_stops(town.streets[0], stops), *town.streets[1:]))


def with_fleet(town=TOWN, **rules):
    return replace(town, fleet=replace(town.fleet, **rules))
