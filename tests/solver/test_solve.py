import threading
from dataclasses import replace
from itertools import groupby

import pytest

from hgap.io import read, write
from hgap.model import Fleet, InputError, Instance, NoPlanError, Params, Street, check
from hgap.model.settings import METHODS
from hgap.solver import solve
from tests.oracle import optimum, random_instance
from tests.solver.making import town
from tests.support import DATA, needs_data, outside_cost

BRIEF = {method: Params(method=method, ni=60) for method in METHODS}


@pytest.mark.parametrize("method", METHODS)
def test_tiny_instances_get_their_optimum(method):
    for seed in range(60):
        instance = random_instance(seed, rules=False)
        if best := optimum(instance):
            plan = solve(instance, Params(method=method, ni=300), threads=1).plan
            assert plan.cost == best[0], seed


@pytest.mark.parametrize("block", range(3))
@pytest.mark.slow
def test_rules_in_random_combination_match_brute_force(block):
    impossible = 0
    for seed in range(60 * block, 60 * block + 60):
        instance = random_instance(seed, rules=True)
        best = optimum(instance)
        if best is None:
            impossible += 1
            with pytest.raises(NoPlanError):
                solve(instance, Params(ni=300), threads=1)
            continue
        plan = solve(instance, Params(ni=300), threads=1).plan
        assert plan.cost == best[0], seed
        assert instance.fleet.objective == "total" or plan.longest == best[1], seed
    assert 0 < impossible < 30


@pytest.mark.parametrize(
    ("method", "side", "threads"),
    [("hgap", 6, 1), ("hgap+", 6, 1), ("hgap+", 6, 3), ("hgap+", 20, 2)],
)
def test_a_seed_and_a_thread_count_give_one_plan(method, side, threads):
    instance = town(1, side=side, capacity=60)
    plans = [solve(instance, BRIEF[method], seed=seed, threads=threads).plan for seed in (5, 5, 6)]
    assert plans[0] == plans[1] != plans[2]


@pytest.mark.parametrize(
    "fleet",
    [
        Fleet(shift=900, u_turn_cost=10),
        Fleet(vehicles=(11, 11)),
        Fleet(unload_at=("3.3",), unload_cost=20, shift=4000),
        Fleet(vehicles=(3, 2), objective="longest", unload_cost=5),
    ],
)
@pytest.mark.slow
def test_rules_hold_on_a_network_that_is_searched_by_regions(fleet):
    instance = town(3, side=20, capacity=90, one_way=0.2, fleet=fleet)
    result = solve(instance, Params(ni=60), threads=2)
    assert check(result.plan) < result.history[0].best
    if fleet.objective == "longest":
        assert result.plan.longest < 1.05 * result.plan.cost / 5


@pytest.mark.parametrize("method", METHODS)
def test_progress_leads_to_the_result_and_stop_ends_an_endless_run(method, own_costs):
    stop, seen = threading.Event(), []

    def watch(progress):
        seen.append((progress.cost, check(progress.plan)))
        if len(seen) == 2:
            stop.set()

    params = Params(method=method, ni=10**9)
    result = solve(town(1, side=8), params, on_progress=watch, stop=stop)
    assert all(cost == checked for cost, checked in seen)
    costs = [sample.best for sample in result.history]
    assert costs == sorted(costs, reverse=True)
    assert own_costs == [check(result.plan)]
    assert all(sample.mean >= sample.best for sample in result.history)


@pytest.mark.parametrize("method", METHODS)
def test_no_time_at_all_still_gives_a_valid_plan(method):
    instance = town(1, side=12, one_way=0.3)
    assert check(solve(instance, Params(method=method, ni=10**9), time_limit=0).plan) > 0


@pytest.mark.parametrize("method", METHODS)
def test_restarts_are_marked(method):
    history = solve(town(1), replace(BRIEF[method], nr=3), threads=1).history
    assert [restart for restart, _ in groupby(s.restart for s in history)] == [0, 1, 2, 3]


@pytest.mark.parametrize("method", METHODS)
@pytest.mark.parametrize("time_limit", [0, None])
@pytest.mark.slow
def test_a_start_plan_is_never_made_worse(method, time_limit):
    instance = town(4, side=8, one_way=0.3, fleet=Fleet(both_sides=True, u_turn_cost=4))
    start = solve(instance, Params(ni=200)).plan
    again = solve(instance, Params(method=method, ni=1), start=start, time_limit=time_limit)
    assert again.plan.cost <= start.cost


def test_a_start_plan_for_another_network_is_refused():
    with pytest.raises(InputError, match="does not fit this network"):
        solve(town(1), start=solve(town(2), BRIEF["hgap+"]).plan)


def test_the_papers_method_refuses_rules_that_it_cannot_keep():
    with pytest.raises(InputError, match=r"shift limit or unloading\. Use the method hgap\+"):
        solve(town(1, fleet=Fleet(shift=999, unload_cost=1)), Params(method="hgap"))


def test_a_failed_search_does_not_claim_that_no_plan_exists():
    streets = [Street("A", end, 1, 2) for end in "BCD"]
    with pytest.raises(NoPlanError, match=r"found no plan.*one may exist.*more vehicles"):
        solve(Instance(streets, ["A"], 3, fleet=Fleet(vehicles=(2,))), BRIEF["hgap+"])


def test_a_route_may_fill_its_shift_to_the_last_decimal():
    streets = [Street("A", "B", 100.000001), Street("B", "A", 200.000002)]
    plan = solve(Instance(streets, ["A"], fleet=Fleet(shift=300.000003)), BRIEF["hgap+"]).plan
    assert plan.cost == 300.000003


def test_costs_from_arithmetic_keep_all_their_digits():
    streets = [Street("A", "B", 1 / 3, 1 / 3), Street("B", "A", 1 / 7, 1 / 7)]
    plan = solve(Instance(streets, ["A"], 0.5), BRIEF["hgap+"]).plan
    assert plan.cost == pytest.approx(10 / 21, rel=1e-14)


def test_a_dead_end_is_served_on_the_way_in():
    streets = [Street(str(i), str(i + 1), 1, 1) for i in range(6)]
    (route,) = solve(Instance(streets, ["0"]), BRIEF["hgap+"]).plan.routes
    assert [action for action, _ in groupby(s.action for s in route.steps)] == ["serve", "deadhead"]


@needs_data
@pytest.mark.parametrize(
    ("file", "method"),
    [
        ("mdcarp/mdegl-e1-A.dat", "hgap"),
        ("mdcarp/mdHefei-10.txt", "hgap+"),
        ("mixed/Lpr_IF-c-03.txt", "hgap+"),
        ("mixed/Cen-IF-a.dat", "hgap+"),
        ("mixed/Act-IF-a.txt", "hgap+"),
    ],
)
@pytest.mark.slow
def test_the_outside_checker_agrees(file, method, tmp_path):
    plan = solve(read(DATA / file), BRIEF[method]).plan
    write(plan, tmp_path / "plan.csv")
    assert outside_cost(DATA / file, tmp_path / "plan.csv") == plan.cost


@pytest.mark.parametrize(
    ("capacity", "fleet", "routes"),
    [(None, Fleet(), 1), (3, Fleet(), 2), (None, Fleet(shift=4), 3)],
)
def test_no_vehicle_is_used_that_saves_nothing(capacity, fleet, routes):
    star = Instance([Street("A", end, 1, 1) for end in "BCDEFG"], ["A"], capacity, fleet=fleet)
    plan = solve(star, BRIEF["hgap+"]).plan
    assert (plan.cost, len(plan.routes)) == (12, routes)


@pytest.mark.parametrize("is_stopped", [False, True])
def test_a_first_plan_is_shown_while_the_rest_compiles(monkeypatch, is_stopped):
    compiling, compiled, stop, clock = threading.Event(), threading.Event(), threading.Event(), []

    def compile_slowly(*_):
        compiling.set()
        compiled.wait(60)

    def watch(progress):
        if compiling.is_set() and not compiled.is_set() and not stop.is_set():
            assert check(progress.plan) == 6
            clock.append(progress.seconds)
            if len(clock) == 2:
                (stop if is_stopped else compiled).set()

    monkeypatch.setattr("hgap.solver.runtime.watching.compile_for", compile_slowly)
    instance = Instance([Street("A", "B", 1, 1), Street("B", "C", 2, 1)], ["A"])
    try:
        assert solve(instance, on_progress=watch, stop=stop).plan.cost == 6
    finally:
        compiled.set()
    assert clock[0] == clock[1]
