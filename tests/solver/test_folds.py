"""Dead ends and chains become single tasks, as far as the rules let them."""

import random
from dataclasses import replace
from itertools import pairwise

import numpy as np
import pytest

from hgap.model import Fleet, Instance, Params, Stop, Street, VehicleType, check
from hgap.model.roads.turn import Turn
from hgap.solver import solve
from hgap.solver.encoding.encoding import Encoding
from hgap.solver.encoding.folds import LARGEST_SHARE, folds_of
from hgap.solver.search.construction import first_solution
from hgap.solver.search.goals import Goal
from hgap.solver.search.regions import Patch, Region

# Every junction of this complete graph has three streets or more, so none of it is folded.
CORE = [Street(a, b, 1000, 0) for a, b in ("AB", "AC", "AD", "BC", "BD", "CD")]


def folded(*streets, capacity=1000, depots="A", **more):
    """The streets of each fold that has some of these, in their order or its reverse."""
    instance = Instance([*streets, *CORE], list(depots), capacity, **more)
    encoding = Encoding(instance, whole_matrix=False)
    (first, visits), items = folds_of(encoding).visits, encoding.tasks.items
    folds = (items[visits[start:end] >> 1].tolist() for start, end in pairwise(first))
    own = ([item for item in fold if item < len(streets)] for fold in folds)
    return sorted(min(fold, fold[::-1]) for fold in own if fold)


def chain(**middle):
    return Street("B", "x", 5, 1), Street("y", "x", 5, 1, **middle), Street("y", "C", 5, 1)


def test_a_chain_is_one_fold():
    assert folded(*chain()) == [[0, 1, 2]]


def test_a_chain_takes_in_a_dead_end_where_it_passes_it():
    assert folded(*chain(), Street("x", "p", 5, 1), Street("q", "p", 5, 1)) == [[0, 3, 4, 1, 2]]


def test_a_dead_end_at_a_crossing_joins_the_lightest_street_there():
    streets = Street("B", "x", 9, 9), Street("x", "C", 5, 1), Street("x", "D", 9, 9)
    assert folded(*streets, Street("x", "tip", 5, 1)) == [[0], [1, 3], [2]]


def test_both_passes_of_a_dead_end_stay_together_and_a_chain_has_a_fold_each_way():
    streets = *chain(), Street("x", "tip", 5, 1)
    folds = folded(*(replace(street, passes=2) for street in streets))
    assert folds == [[0, 1, 2], [0, 3, 3, 1, 2]]


def test_one_way_streets_fold_in_their_direction():
    streets = (Street(a, b, 5, 1, one_way=True) for a, b in ("yC", "Bx", "xy"))
    assert folded(*streets) == [[0, 2, 1]]


@pytest.mark.parametrize(
    "middle",
    [{"latest": 5000}, {"route": "North"}, {"one_way": True}, {"passes": 2}, {"required": False}],
)
def test_a_street_with_a_rule_of_its_own_parts_a_chain(middle):
    assert all(len(fold) == 1 for fold in folded(*chain(**middle)))


def test_a_street_for_some_vehicles_only_parts_a_chain():
    fleet = Fleet(types=(VehicleType("van", "A", 1), VehicleType("truck", "A", 1)))
    assert folded(*chain(only=("van",)), fleet=fleet) == [[0], [1], [2]]


def test_priorities_part_a_chain_only_where_they_come_first():
    assert folded(*chain(priority=1)) == [[0, 1, 2]]
    fleet = Fleet(objective="priority", vehicles=(1,))
    assert folded(*chain(priority=1), fleet=fleet) == [[0], [1], [2]]


@pytest.mark.parametrize(
    "there",
    [{"depots": "Ax"}, {"fleet": Fleet(unload_at=("x",))}, {"turns": [Turn(("B", "x", "y"))]}],
)
def test_a_depot_a_site_or_a_banned_turn_keeps_its_junction(there):
    assert folded(*chain(), **there) == [[0], [1, 2]]


def test_no_fold_takes_more_than_its_share_of_a_vehicle():
    folds = folded(*chain(), capacity=2.5 / LARGEST_SHARE)
    assert sorted(map(len, folds)) == [1, 2]


def suburb(seed, *marks, **fleet):
    """A grid whose streets are chains, with dead ends along them."""
    rng, streets = random.Random(seed), []
    for x, y, across in np.ndindex(4, 4, 2):
        if max(x + across, y + 1 - across) < 4:
            ends = f"{x}.{y}", f"{x + across}.{y + 1 - across}"
            way = [ends[0], *(f"{ends}{n}" for n in range(rng.randint(0, 3))), ends[1]]
            pairs = [*pairwise(way), *((j, f"{j} tip") for j in way[1:-1] if rng.random() < 0.6)]
            mark = rng.choice([{}, *marks])
            streets += (Street(*pair, rng.randint(1, 9), 1, **mark) for pair in pairs)
    return Instance(streets, ["0.0"], 40, fleet=Fleet(**fleet))


SUBURBS = {
    "plain": suburb(1),
    "turns": suburb(2, no_u_turns=True),
    "passes": suburb(3, {"passes": 2}, {"passes": 3}, u_turn_cost=4),
    "kerbs": suburb(4, {"demand_left": 1, "demand_right": 1}, one_side=True),
    "windows": suburb(5, {"latest": 250}, {"earliest": 100}, shift=700),
    "week": suburb(6, {"visits": 2}, week="Mon-Thu"),
    "pins": suburb(7, {"route": "x"}, {}, {}, {}, {}, {}),
    "points": suburb(8, {"stops": (Stop(listed=True, demand=1),)}, {}, {}, unload_at=("3.3",)),
}


@pytest.mark.parametrize("name", SUBURBS)
def test_a_folded_region_is_smaller_and_gives_its_solution_back(name):
    encoding = Encoding(SUBURBS[name], whole_matrix=False)
    goal, problem = Goal.total(encoding), encoding.problem
    assert sorted(goal.folds.visits.items >> 1) == list(range(problem.tasks))
    solution = (first := first_solution(goal)).solution
    encoding.prepare(1, np.zeros(1, bool))
    every, sizes = np.ones(len(solution), bool), []
    for largest in (0, LARGEST_SHARE / 2, LARGEST_SHARE):
        region = Region(goal, solution, Patch(every, every, problem.available, goal.fleet, largest))
        same = region.expanded(first._replace(solution=region.solution))
        assert same.solution.tolist() == solution.tolist()
        sizes.append(len(region.solution))
    assert len(solution) == sizes[0] > sizes[1] >= sizes[2]
    assert sizes[2] < 0.75 * sizes[0]


@pytest.mark.parametrize("name", SUBURBS)
def test_a_folded_search_is_about_as_good_as_one_of_the_whole(name, monkeypatch):
    instance, brief = SUBURBS[name], Params(ni=400, nr=0)
    whole = solve(instance, brief, threads=1).plan.cost
    monkeypatch.setattr("hgap.solver.encoding.encoding.MOST_TASKS_WHOLE", 0)
    assert check(solve(instance, brief, threads=1).plan) < 1.06 * whole
