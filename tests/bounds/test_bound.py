"""The bound never passes the optimum, and reaches it where each kind of cut says it should."""

import itertools
import math
import random
import subprocess
import sys
from dataclasses import replace
from threading import Event

import numpy as np
import pytest
from scipy import sparse

from benchmarks.data import sources
from hgap.bounds import bound
from hgap.bounds.relaxing import relax
from hgap.io import read
from hgap.model import Fleet, InputError, Instance, Params, Street, VehicleType
from hgap.model.costing import least_costing
from hgap.solver import solve
from tests.oracle import optimum, random_instance, with_turns
from tests.random_rules import with_rich_rules
from tests.rich_oracle import best_objective_value
from tests.support import CASES, DATA, ROOT, needs_data
from tests.test_oracle import BASIC_CASES, case
from tests.test_winter import tiny

AMPLE = 600


@pytest.mark.slow
@pytest.mark.parametrize("rules", [False, True])
def test_no_bound_passes_the_optimum(rules, method):
    bounded = reached = 0
    for seed in range(60):
        instance = random_instance(seed, rules=rules)
        best = optimum(replace(instance, fleet=replace(instance.fleet, objective="total")))
        if best is not None:
            rises = []
            value = bound(instance, time_limit=AMPLE, on_progress=rises.append)
            assert value <= best[0], seed
            assert rises == sorted(set(rises))
            assert value == max(rises, default=0)
            bounded, reached = bounded + 1, reached + (value == best[0])
    assert reached > 0.6 * bounded > 20


@pytest.mark.parametrize("method", ["first order"], indirect=True)
@pytest.mark.slow
def test_no_rough_bound_passes_the_optimum_with_turns_windows_or_mixed_fleets(method):
    bounded = 0
    for seed in range(80):
        instance = random_instance(seed, rules=True)
        instance = with_turns(instance, seed) if seed % 3 else instance
        instance = with_rich_rules(instance, seed) if seed % 2 else instance
        if best := best_objective_value(instance):
            assert bound(instance, time_limit=AMPLE) <= best[-1], seed
            bounded += 1
    assert bounded > 30


def test_no_multipliers_prove_more_than_the_optimum():
    """Those of an unfinished or failed solve can be anything."""
    rng, raised = np.random.default_rng(1), 0
    for seed in range(150):
        instance = random_instance(seed, rules=True)
        best = optimum(replace(instance, fleet=replace(instance.fleet, objective="total")))
        if best is None or not any(instance.passes):
            continue
        relaxation = relax(instance, least_costing(instance))
        sets = np.array(list(itertools.product((0.0, 1.0), repeat=relaxation.size)))
        cuts = relaxation.cuts_round(sparse.csr_array(sets))
        proved = []
        for scale in 10 ** rng.uniform(-2, 1, 30):
            potentials = rng.normal(0, scale, relaxation.flows.sink.shape)
            prices = rng.normal(0, scale, len(sets)) * (rng.random(len(sets)) < 0.3)
            proved.append(relaxation.proved_by(potentials, cuts, prices))
        assert relaxation.total_cost(max(proved)) <= best[0], seed
        raised += max(proved) > 0
    assert raised > 10


def test_an_instance_without_a_plan_is_bounded_or_refused():
    assert bound(read(CASES / "shift.csv", depots="A", fleet=Fleet(shift=0.5))) >= 2
    with pytest.raises(InputError, match="Market Street"):
        bound(read(CASES / "too-heavy.csv", depots="A", capacity=100))


@pytest.mark.parametrize(
    ("name", "depots", "capacity", "rules", "cost"),
    [
        *BASIC_CASES,
        ("shift", "A", 9, {"shift": 1.5}, 24),
        ("two-yards", "A Z", 1, {"vehicles": (0, 2)}, 44),
        ("two-yards", "A", 4, {"both_sides": True, "u_turn_cost": 0.5}, 5),
        ("tip", "A", 1, {"unload_at": "T", "unload_cost": 3}, 38),
    ],
)
def test_small_cases(name, depots, capacity, rules, cost, method):
    assert bound(case(name, depots, capacity, **rules), time_limit=AMPLE) == cost


def test_skipped_streets_cost_nothing():
    assert bound(read(CASES / "islands.csv", depots="A", skip_unreachable=True)) == 4


def grid(side, cost=1, **rules):
    ends = [((x, y), (x + 1, y)) for x in range(side - 1) for y in range(side)]
    ends += [(a[::-1], b[::-1]) for a, b in ends]
    return Instance([Street(str(a), str(b), cost, 1) for a, b in ends], ["(0, 0)"], **rules)


@pytest.mark.parametrize("cost", [1, 0.1, 1e-7, 1e12])
def test_odd_cuts_solve_the_postman_problem_at_any_scale(cost, method):
    # 60 streets, and the four odd junctions of each side pair up along two streets.
    assert bound(grid(6, cost), time_limit=AMPLE) == pytest.approx(68 * cost, rel=1e-12)


def test_costs_without_a_grain_stay_below_the_plan():
    value = bound(grid(4, math.pi), time_limit=AMPLE)
    assert 28 * math.pi * (1 - 1e-5) < value < 28 * math.pi


def test_without_time_it_gives_the_cost_of_serving():
    stopped = Event()
    stopped.set()
    assert bound(grid(6), time_limit=0) == bound(grid(6), stop=stopped) == 60


def test_stop_ends_it_at_the_bound_so_far(method):
    stop, rises = Event(), []

    def stop_at_first_rise(value):
        rises.append(value)
        if value > 180:
            stop.set()

    instance = grid(10, capacity=7)
    value = bound(instance, time_limit=AMPLE, on_progress=stop_at_first_rise, stop=stop)
    assert rises == [180, value]


def test_the_caller_can_run_highs_on_more_threads_before_and_after():
    script = f"""
import threading, highspy, hgap
def theirs():
    highs = highspy.Highs()
    highs.silent(); highs.setOptionValue("threads", 2); highs.addVar(0, 1)
    assert highs.run() == highspy.HighsStatus.kOk
def listen(_):
    assert threading.current_thread() is threading.main_thread()
ring = hgap.read({str(CASES / "ring.csv")!r}, depots=["A"])
for _ in range(2):
    assert hgap.bound(ring, time_limit={AMPLE}, on_progress=listen) == 9
    theirs()
assert threading.active_count() == 1
"""
    subprocess.run([sys.executable, "-c", script], cwd=ROOT, check=True)


@needs_data
@pytest.mark.parametrize(
    ("file", "gap"),
    [
        ("carp/gdb1.dat", 0),
        ("carp/kshs1.dat", 0),
        ("carp/egl-e1-A.dat", 1),
        ("mixed/Lpr-b-01.txt", 1),
    ],
)
def test_public_instances(file, gap, few_nodes):
    best = next(int(source.best_known) for source in sources() if source.file == file)
    assert best * (1 - gap / 100) <= bound(read(DATA / file), time_limit=AMPLE) <= best


def test_each_method_counts_the_routes_round_a_ring(method):
    ring = [Street(str(i), str((i + 1) % 9), 1, 1) for i in range(9)]
    # Each street takes a route of its own, to its far end and back, or round the ring.
    assert bound(Instance(ring, ["0"], 1), time_limit=AMPLE) == 2 * (2 + 4 + 6 + 8) + 9


def test_each_method_keeps_to_one_way_streets(method):
    ring = [Street(str(i), str((i + 1) % 9), 1, 1, one_way=True) for i in range(9)]
    # Three routes, and each must go all the way round.
    assert bound(Instance(ring, ["0"], 4), time_limit=AMPLE) == 3 * 9


def test_streets_without_a_cost_give_no_bound(method):
    assert bound(grid(3, cost=0, capacity=2), time_limit=AMPLE) == 0


def test_a_sample_of_searches_and_short_slices_reach_the_same_bound(monkeypatch, method):
    monkeypatch.setattr("hgap.bounds.separation.MOST_FOR_ALL_ORDERS", 10)
    monkeypatch.setattr("hgap.bounds.separation.MOST_MEMBERS", 10)
    monkeypatch.setattr("hgap.bounds.first_order.SLICE", 1000)
    assert bound(grid(6), time_limit=AMPLE) == 68


@pytest.mark.slow
@pytest.mark.parametrize("seed", range(6))
def test_no_bound_passes_a_plan_on_a_larger_network(seed, method, few_nodes):
    rng = random.Random(seed)
    streets = [
        replace(
            street,
            cost=rng.randint(0, 999) / 10,
            demand=rng.randint(0, 5),
            required=rng.random() < 0.7,
            one_way=rng.random() < 0.1,
            both_sides=rng.random() < 0.1,
        )
        for street in grid(5).streets
    ]
    fleet = Fleet(
        unload_at=rng.choice([(), ("(2, 2)", "(1, 1)", "(3, 4)")]),
        unload_cost=rng.choice([0, 7.5]),
        u_turn_cost=rng.choice([0, 20]),
        shift=rng.choice([None, 1500]),
    )
    depots = ["(1, 1)", "(3, 4)"][: rng.randint(1, 2)]
    instance = Instance(streets, depots, 15, fleet=fleet, skip_unreachable=True)
    cost = solve(instance, Params(ni=50, nr=0), threads=1).plan.cost
    assert 0.6 * cost < bound(instance, time_limit=AMPLE) <= cost


@pytest.mark.parametrize(("passes", "cost"), [(2, 2), (3, 4), (4, 4), (5, 6)])
def test_a_dead_end_with_many_passes_needs_a_deadhead_only_after_an_odd_one(passes, cost):
    spur = Instance([Street("A", "B", 1, 1, passes=passes)], ["A"], fleet=Fleet(u_turn_cost=10))
    assert bound(spur) == cost + 10 * cost / 2


def test_each_method_drives_round_again_for_each_pass_of_a_one_way_street(method):
    ring = [Street(str(i), str((i + 1) % 9), 1, 1, one_way=True) for i in range(9)]
    ring[4] = replace(ring[4], passes=3)
    assert bound(Instance(ring, ["0"]), time_limit=AMPLE) == 3 * 9


@pytest.mark.parametrize(
    ("rules", "routes"),
    [
        ({"shift": 3600}, 1),
        ({"cycle": "1=30min"}, 2),
        ({"shift": 3600, "breaks": "30min@0-10min"}, 2),
        ({"shift": 3600, "breaks": "30min@30min-45min"}, 1),
    ],
)
@pytest.mark.parametrize("typed", [False, True])
def test_cycles_and_breaks_count_towards_the_routes_that_are_needed(rules, routes, typed):
    """Four passes of ten minutes lie a minute from the depot."""
    streets = [Street("A", "B", 1, required=False), Street("B", "C", 10, priority=1, passes=4)]
    van = VehicleType("van", "A", drive_speed=60, fixed_cost=100)
    fleet = Fleet(**rules, **{"types": [van]} if typed else {"drive_speed": 60})
    instance = Instance(streets, ["A"], fleet=fleet, length_unit="km")
    assert bound(instance) == 2400 + routes * (120 + 100 * typed)
    salting = replace(instance, fleet=replace(fleet, rate=1, unload_cost=7))
    assert bound(salting) == 2400 + routes * (127 + 100 * typed)


@pytest.mark.parametrize("method", ["simplex", "first order"], indirect=True)
@pytest.mark.slow
def test_no_bound_passes_the_optimum_in_winter(method):
    bounded = reached = 0
    for seed in range(50):
        instance = tiny(seed)
        instance = replace(instance, fleet=replace(instance.fleet, objective="total"))
        if sum(instance.passes) <= 4 and (best := best_objective_value(instance)):
            value = bound(instance, time_limit=AMPLE)
            assert value <= best[-1] + 1e-4, seed
            bounded, reached = bounded + 1, reached + (value > best[-1] - 1e-4)
    assert reached > 0.5 * bounded > 10
