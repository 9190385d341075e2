"""Routes on which a driver can go wrong. Places are metres east and north."""

from itertools import pairwise, product

from hgap.model import Instance, Move, Plan, Street, drive
from tests.io.export.village import plan_of
from tests.maps import at


def estate() -> Plan:
    """High Street, with Oak Close off it, and then Mill Lane. Straight on is a one-way block."""
    places = {"A": (0, 0), "B": (200, 0), "C": (400, 0), "D": (200, -60), "M": (400, 150)}
    places |= {"R": (600, -100)}
    streets = (
        Street("A", "B", 200, name="High Street"),
        Street("B", "D", 60, name="Oak Close"),
        Street("B", "C", 200, name="High Street"),
        Street("C", "M", 150, name="Mill Lane"),
        Street("C", "R", 300, name="Ring Road", shape=(at(600, 0),), one_way=True, required=False),
        Street("R", "C", 300, name="Back Lane", shape=(at(400, -100),), required=False),
    )
    coordinates = {name: at(*place) for name, place in places.items()}
    instance = Instance(streets, ("A",), coordinates=coordinates, geographic=True)
    return plan_of(instance, "s0 s1 d1' s2 s3 d3' d2' d0'")


def suburb() -> Plan:
    """Five roads, served to and fro, with a dead end of 50 to 92 m at each of their crossings."""
    places, streets, moves = {}, [], []
    order = [(7 - x if y % 2 else x, y) for y, x in product(range(5), range(8))]
    for (x, y), onward in pairwise([*order, None]):
        depth, here = 36 + 10 * ((x + y) % 4), str((x, y))
        places |= {here: at(150 * x, 150 * y), f"{here} end": at(150 * x + depth, 150 * y + depth)}
        moves += Move("serve", len(streets)), Move("deadhead", len(streets), False)
        streets.append(Street(here, f"{here} end", depth * 2**0.5, name=f"Close {x}{y}"))
        if onward:
            moves.append(Move("serve", len(streets)))
            streets.append(Street(here, str(onward), 150, name=f"Road {y + onward[1]}"))
    crossing = (((x, y), (x, y + 1)) for x, y in product(range(1, 7), range(4)))
    streets += (Street(str(a), str(b), 150, required=False) for a, b in crossing)
    instance = Instance(tuple(streets), ("(0, 0)",), coordinates=places, geographic=True)
    return Plan(instance, (drive(instance, "(0, 0)", moves),))
