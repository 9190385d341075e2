"""The village with bins, a school and a skip, on a collection day that starts at 06:00."""

from dataclasses import replace

from hgap.model import Move, Plan, drive
from hgap.model.roads.stop import Stop
from hgap.model.roads.street import with_stops
from tests.io.export.village import village
from tests.maps import at

SCHOOL = Stop(
    number=1,
    id="S-1",
    name="Hill School",
    note="Gate code 1234",
    listed=True,
    along=0.4,
    side="right",
    position=at(210, 60),
    demand=100,
    service_time="2 min",
    earliest="06:30",
    latest="07:00",
)
SKIP = Stop(number=2, name="Market skip", listed=True, at="B", demand=50, service_time="1 min")
ROUND = "s0 v1 s1 d2 v0 u d2' d1' s3 d3' s0'1 u"
"""Both kerbs of A-B, the right one of B-C and of Oak Close, and both points."""


def bin_at(number, along, side, **fields):
    amounts = {"demand": 10, "demands": {"volume": 0.25}, "attributes": {"account": f"00{number}"}}
    named = {"id": f"H{number}", "name": f"No. {number}"}
    return Stop(number=number, along=along, side=side, **(amounts | named | fields))


BINS = (
    (bin_at(3, 0.2, "right"), bin_at(1, 0.5, "left"), bin_at(2, 0.8, "right")),
    (bin_at(4, 0.5, "right"),),
    (SCHOOL,),
    (bin_at(5, 0.5, "right"),),
)


def bins(stops=BINS, loose=(SKIP,), capacity=400, one_way=(), **fleet):
    """Driving is at 10 m/s and serving at 5 m/s. A stop takes 20 s, and a tip 2 min."""
    plain = village().instance
    streets = tuple(
        with_stops(
            replace(
                street,
                demand=0,
                required=any(not stop.is_point for stop in some),
                one_way=index in one_way,
            ),
            some,
        )
        for index, (street, some) in enumerate(zip(plain.streets, stops, strict=True))
    )
    settings = {"job": "collect", "one_side": True, "stop_time": "20 s", "start_time": "06:00"}
    return replace(
        plain,
        streets=streets,
        stops=loose,
        capacity=capacity,
        capacities={"volume": 2},
        fleet=replace(plain.fleet, **(settings | fleet)),
        load_unit="kg",
        load_units={"volume": "m3"},
    )


def route_of(instance, moves, **marks):
    """As the village's, with v0 for a visit to point 0, and s0'1 for the street's workload 1."""
    actions = {"s": "serve", "d": "deadhead", "u": "unload", "b": "break"}

    def move(word):
        if word[0] == "v":
            return Move.visit(int(word[1:]))
        if len(word) == 1:
            return Move(actions[word])
        return Move(actions[word[0]], int(word[1]), "'" not in word, int(word[2:].strip("':") or 0))

    return replace(drive(instance, "A", map(move, moves.split())), **marks)


def collection(moves=ROUND, **options):
    instance = bins(**options)
    return Plan(instance, (route_of(instance, moves),))
