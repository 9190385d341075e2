"""A plan small enough to follow by eye.

        C'--T
        |
A---B---C
    |
    D
"""

from hgap.model import Fleet, Instance, Move, Plan, Street, drive
from tests.maps import at

PLACES = {"A": at(0, 0), "B": at(100, 0), "C": at(200, 0), "T": at(250, 100), "D": at(100, -50)}
BEND = at(200, 100)


def plan_of(instance, moves):
    """A route from words such as s0 (serve street 0), d1' (drive street 1 back) and u."""
    actions = {"s": "serve", "d": "deadhead"}
    steps = [
        Move("unload") if word == "u" else Move(actions[word[0]], int(word[1]), word[-1] != "'")
        for word in moves.split()
    ]
    return Plan(instance, (drive(instance, instance.depots[0], steps),))


def village(names=("High Street", "Mill Lane", "Oak Close"), **options):
    streets = (
        Street("A", "B", 100, 100, name=names[0]),
        Street("B", "C", 100, 100, name=names[0]),
        Street("C", "T", 150, 150, name=names[1], shape=(BEND,)),
        Street("B", "D", 50, 50, name=names[2]),
    )
    fleet = Fleet(
        unload_at=("T", "A"), unload_cost=120, u_turn_cost=30, drive_speed=36, serve_speed=18
    )
    instance = Instance(
        streets, ("A",), 400, fleet=fleet, coordinates=PLACES, geographic=True, **options
    )
    return plan_of(instance, "s0 s1 s2 u d2' d1' s3 d3' d0' u")
