"""Breaks are placed as well as by trying every place."""

import itertools
import math
import random

from hgap.model import Fleet, Instance, Move, Plan, Street, drive
from hgap.model.check import violations
from hgap.model.resting import with_breaks, with_fitting_breaks


def ring(seed):
    """A route round a ring, with windows, a shift, turn costs and up to three breaks."""
    rng, size = random.Random(seed), 6

    def street(i):
        opens = rng.randint(0, 12 * i) if rng.random() < 0.3 else None
        due = (opens or 0) + rng.randint(15, 80) if rng.random() < 0.25 else None
        return Street(str(i), str((i + 1) % size), rng.randint(0, 12), earliest=opens, latest=due)

    opening = [rng.randint(0, 45) for _ in range(rng.choice([1, 2, 2, 3]))]
    breaks = [(rng.randint(1, 9), at, at + rng.choice([0, 4, 10, 30])) for at in opening]
    fleet = Fleet(breaks=breaks, shift=rng.choice([None, 70]))
    turns = [
        ((str(i - 1), str(i), str(i + 1)), rng.randint(1, 4)) for i in rng.sample([1, 2, 3], 2)
    ]
    instance = Instance([*map(street, range(size))], ["0"], fleet=fleet, turns=turns)
    return instance, [Move("serve", i) for i in range(size)]


def home(instance, route):
    plan = Plan(instance, (route,))
    return math.inf if violations(plan) else plan.duration


def every_placing(instance, moves):
    for count in range(len(instance.rests) + 1):
        for places in itertools.combinations_with_replacement(range(len(moves) + 1), count):
            placed = list(moves)
            for place in reversed(places):
                placed.insert(place, Move("break"))
            yield drive(instance, "0", placed)


def test_no_other_places_bring_a_route_home_sooner():
    possible = 0
    for seed in range(80):
        instance, moves = ring(seed)
        best = min(home(instance, route) for route in every_placing(instance, moves))
        assert home(instance, with_breaks(instance, drive(instance, "0", moves))) == best, seed
        possible += best < math.inf
    assert possible > 20


def test_an_earlier_drive_keeps_its_breaks_while_they_are_as_good_as_any():
    def places(breaks):
        streets = [Street(*ends, 10) for ends in ("AB", "BC", "CD", "DA")]
        instance = Instance(streets, ["A"], fleet=Fleet(breaks=breaks))
        moves = [Move("serve", 0), Move("break"), *(Move("serve", i) for i in (1, 2, 3))]
        steps = with_fitting_breaks(instance, drive(instance, "A", moves)).steps
        return [place for place, step in enumerate(steps) if step.action == "break"]

    assert places("5@10-30") == [1]
    assert places("5@25-35") == [3]
    assert places("5@0-5") == [0]
    assert places("5@10-10,5@25-25") == [1, 3]
    assert places("5@30-40") == places(()) == []
