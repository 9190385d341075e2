"""The bound from routes never passes the optimum, and proves what the cuts cannot."""

import itertools
import pickle
import random
import subprocess
import sys
from dataclasses import replace
from threading import Event

import numpy as np
import pytest

from hgap.bounds import bound, bound_in_steps
from hgap.bounds.pricing import Pricing
from hgap.bounds.route_model import route_model, whole_loads
from hgap.io import read
from hgap.model import Fleet, Instance, Street
from hgap.model.costing import least_costing
from tests import test_waste, test_winter
from tests.oracle import optimum, random_instance, with_turns
from tests.random_rules import with_rich_rules
from tests.rich_oracle import best_objective_value
from tests.support import DATA, ROOT, needs_data

AMPLE = 600


def packed(seed, tasks=7):
    """Two or three tasks fill a vehicle, so it matters which of them fit together."""
    rng = random.Random(seed)
    size, one_way_share = rng.randint(4, 6), rng.choice([0, 0, 0.4])
    ends = [(at, (at + 1) % size) for at in range(size)]
    ends += [(rng.randrange(size), rng.randrange(size)) for _ in range(tasks + 1 - size)]
    demands = rng.choice([range(2, 8), [0, 3, 4, 6], [2.503, 3.331, 3.337, 4.999, 5.001, 6.67]])
    idle = rng.randrange(len(ends))
    streets = [
        Street(
            str(tail),
            str(head),
            rng.randint(1, 20),
            0 if index == idle else rng.choice(demands),
            required=index != idle,
            one_way=rng.random() < one_way_share,
        )
        for index, (tail, head) in enumerate(ends)
    ]
    fleet = Fleet(unload_at=rng.choice([(), (), (), ("2",)]))
    return Instance(streets, ["0", "3"][: rng.randint(1, 2)], 10, fleet=fleet)


def by_cuts_alone(instance):
    with pytest.MonkeyPatch.context() as patch:
        patch.setattr("hgap.bounds.rounds.route_model", lambda *_: None)
        return bound(instance, time_limit=AMPLE)


@pytest.fixture
def from_nothing(monkeypatch):
    """The routes do all their work, even where the cuts have proved as much."""
    monkeypatch.setattr("hgap.bounds.relaxation.Relaxation.deadhead_cost", lambda *_: 0.0)


def test_two_streets_that_no_vehicle_holds_together_need_a_route_each():
    """The cuts see 18 of load, and so two routes. Each of the three drives 10 out and 10 back."""
    streets = [Street("A", "B", 10, required=False)] + [Street("B", "B", 1, 6)] * 3
    instance = Instance(streets, ["A"], 10)
    assert (by_cuts_alone(instance), bound(instance)) == (43, 63)


def test_a_shift_is_priced_like_a_load():
    streets = [Street("A", "B", 1, required=False)] + [Street("B", "B", 60)] * 3
    instance = Instance(streets, ["A"], fleet=Fleet(shift=100))
    assert (by_cuts_alone(instance), bound(instance)) == (184, 186)


@pytest.mark.slow
def test_routes_raise_the_bound_and_never_pass_the_optimum():
    raised = reached = 0
    for seed in range(40):
        instance = packed(seed)
        best, before = optimum(instance)[0], by_cuts_alone(instance)
        value = bound(instance, time_limit=AMPLE)
        assert before <= value <= best, seed
        raised, reached = raised + (value > before), reached + (value == best)
    assert raised >= 8
    assert reached >= 24


@pytest.mark.slow
def test_branching_raises_the_bound_of_the_root(monkeypatch):
    instances = [packed(seed, tasks=8) for seed in range(100, 116)]
    values = [bound(instance, time_limit=AMPLE) for instance in instances]
    monkeypatch.setattr("hgap.bounds.branching.MOST_NODES", 0)
    raised = [
        (value, optimum(instance)[0])
        for instance, value in zip(instances, values, strict=True)
        if value > bound(instance, time_limit=AMPLE)
    ]
    assert raised
    assert all(value <= best for value, best in raised)


def with_every_fleet_rule(seed):
    instance = random_instance(seed, rules=True)
    instance = with_turns(instance, seed) if seed % 3 == 0 else instance
    return with_rich_rules(instance, seed) if seed % 2 else instance


@pytest.mark.slow
@pytest.mark.usefixtures("from_nothing")
@pytest.mark.parametrize("make", [with_every_fleet_rule, test_winter.tiny, test_waste.tiny])
def test_routes_never_pass_the_optimum_under_any_rule(make):
    priced = []
    for seed in range(200, 260):
        instance = make(seed)
        instance = replace(instance, fleet=replace(instance.fleet, objective="total"))
        if sum(instance.item_passes) > 4 or not (best := best_objective_value(instance)):
            continue
        value = bound_in_steps(instance, AMPLE, None, Event(), lambda: priced.append(True))
        assert value <= best[-1] + 1e-4, seed
    assert len(priced) >= 4


def cheapest_routes(model, costs):
    """The least reduced cost and the load of each true route, by trying every order and way."""
    relaxation, tasks = model.relaxation, len(model.load)
    far = np.where(np.eye(relaxation.size), 0, np.inf)
    for link, cost in zip(relaxation.links, costs[tasks:], strict=True):
        way = relaxation.tail[link], relaxation.head[link]
        for ends in [way] if relaxation.one_way[link] else [way, way[::-1]]:
            far[ends] = min(far[ends], cost)
    for via in range(relaxation.size):
        far = np.minimum(far, far[:, [via]] + far[[via]])

    def walks(home, reach, served, load):
        if served:
            yield reach[home].min(), load
        for task in set(range(tasks)) - served:
            if load + model.load[task] <= model.capacity:
                tail, head = model.tail[task], model.head[task]
                onward = reach[tail] + far[head]
                if not model.one_way[task]:
                    onward = np.minimum(onward, reach[head] + far[tail])
                yield from walks(
                    home, onward + costs[task], served | {task}, load + model.load[task]
                )

    return [one for home in model.homes for one in walks(home, far[home].min(axis=0), set(), 0)]


@pytest.mark.parametrize(
    "limit", [("memory.BITS", 63), ("memory.BITS", 2), ("pricing.MOST_IN_FRONT", 2)]
)
def test_pricing_misses_no_route_whatever_is_remembered(monkeypatch, limit):
    monkeypatch.setattr(f"hgap.bounds.{limit[0]}", limit[1])
    rng, met = np.random.default_rng(1), 0
    for seed in range(12):
        instance = packed(seed, tasks=6)
        model = route_model(instance, least_costing(instance))
        pricing = Pricing(model, lambda: False)
        for _ in range(4):
            charges = rng.random(len(model.relaxation.links)) * rng.integers(2)
            costs = np.r_[rng.normal(-0.7, 1, len(model.load)), charges]
            priced, routes = pricing.price(costs, exact=True), cheapest_routes(model, costs)
            least = min(0, *(cost for cost, _ in routes))
            found = min((costs[route.items].sum() for route in priced.routes), default=0)
            assert found <= least + 1e-5, seed
            per_load = min(0, *(cost / load for cost, load in routes))
            assert priced.least_total <= per_load * model.load.sum() + 1e-9, seed
            met += least < 0 and found > least - 1e-5
            pricing.memory.forbid_cycles(priced.routes)
    assert met > 3


@pytest.mark.parametrize("limit", [10, 7.3, 1234.567, 1e9])
def test_tasks_that_fit_together_still_do_with_whole_loads(limit):
    rng = np.random.default_rng(1)
    demands = np.r_[0, limit / 1e5, limit * rng.dirichlet([1] * 3), [limit / 3] * 3]
    loads, capacity = whole_loads(demands / limit)
    assert loads.min() >= 1
    for chosen in map(np.array, itertools.product([0, 1], repeat=len(demands))):
        if chosen @ demands <= limit * (1 + 1e-12):
            assert chosen @ loads <= capacity
        elif chosen @ demands > 1.1 * limit:
            assert chosen @ loads > capacity


def test_small_whole_loads_are_kept_exactly():
    loads, capacity = whole_loads(np.array([20, 35, 120, 300]) / 305)
    assert (loads.tolist(), capacity) == ([4, 7, 24, 60], 61)


def test_stop_before_the_routes_keeps_the_bound_of_the_cuts():
    streets = [Street("A", "B", 10, required=False)] + [Street("B", "B", 1, 6)] * 3
    stop = Event()
    assert bound_in_steps(Instance(streets, ["A"], 10), AMPLE, None, stop, stop.set) == 43


def test_pricing_without_room_keeps_the_bound_of_the_cuts(monkeypatch):
    monkeypatch.setattr("hgap.bounds.pricing.MOST_LABELS", 5)
    streets = [Street("A", "B", 10, required=False)] + [Street("B", "B", 1, 6)] * 3
    assert bound(Instance(streets, ["A"], 10)) == 43


def test_an_integer_program_that_loses_its_turn_is_finished_later(monkeypatch):
    monkeypatch.setattr("hgap.bounds.rounds.FIRST_TURN", 0)
    monkeypatch.setattr("hgap.bounds.rounds.TURN", 1e-4)
    for seed in range(3):
        instance = packed(seed)
        assert by_cuts_alone(instance) <= bound(instance, time_limit=AMPLE) <= optimum(instance)[0]


@needs_data
@pytest.mark.parametrize(("file", "cost"), [("mdcarp/mdgdb2.dat", 321), ("carp/gdb12.dat", 458)])
def test_published_costs_that_the_cuts_fall_short_of_are_proved(file, cost):
    instance = read(DATA / file)
    assert by_cuts_alone(instance) < bound(instance, time_limit=AMPLE) == cost


@pytest.mark.skipif(sys.platform != "linux", reason="Only Linux has a priority for each thread.")
def test_beside_a_search_the_routes_run_at_the_lowest_priority():
    script = """
import os, threading, hgap.bounds.branching as branching, hgap.ui.bound_worker as worker
grow = branching.Tree.grow
def watched(*arguments):
    print({os.getpriority(os.PRIO_PROCESS, one.native_id) for one in threading.enumerate()})
    return grow(*arguments)
branching.Tree.grow, worker.EAGER_SECONDS = watched, 600
worker.main()
"""
    parcel = pickle.dumps(packed(0))
    printed = subprocess.check_output([sys.executable, "-c", script], input=parcel, cwd=ROOT)
    assert b"{19}" in printed.splitlines()
