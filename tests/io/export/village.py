"""A plan small enough to follow by eye.

        C'--T
        |
A---B---C
    |
    D
"""

from dataclasses import replace

from hgap.model import Fleet, Instance, Move, Plan, Street, drive
from tests.maps import at

PLACES = {"A": at(0, 0), "B": at(100, 0), "C": at(200, 0), "T": at(250, 100), "D": at(100, -50)}
BEND = at(200, 100)


def plan_of(instance, moves):
    """A route from words such as s0 (serve street 0), d1' (drive street 1 back), u and b."""
    actions = {"s": "serve", "d": "deadhead", "u": "unload", "b": "break"}
    steps = [
        Move(actions[word])
        if len(word) == 1
        else Move(actions[word[0]], int(word[1]), word[-1] != "'")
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


def winter(moves, *, capacity=50, miles=False, **fleet):
    """The village at 22:00, salted at 100 kg a km in two passes, with a break of 30 min."""
    plain = village().instance
    settings = {"job": "salt", "passes": 2, "rate": 100, "start_time": "22:00"} | fleet
    settings.setdefault("breaks", "30min@22:00-23:00")
    instance = replace(
        plain,
        fleet=replace(plain.fleet, **settings),
        capacity=capacity,
        load_unit="kg",
        shown_in_miles=miles,
    )
    return plan_of(instance, moves)
