"""Under every rule, what a move predicts and keeps up equals a full recomputation."""

import itertools
from dataclasses import replace

import numpy as np
import pytest

from hgap.jit import kernel
from hgap.model.check import violations
from hgap.solver.encoding.plans import above_cost, plan_of
from hgap.solver.kernels.anneal import LENGTH, LOSS, Makespan, anneal, begin, new_state
from hgap.solver.kernels.crossover import crossover, difference
from hgap.solver.kernels.cuts import cut_at
from hgap.solver.kernels.insertion import NOWHERE, Request, best_insertion, insert
from hgap.solver.kernels.penalties import Penalties
from hgap.solver.kernels.rng import new_rng
from hgap.solver.kernels.routes import add_up, penalised_cost
from hgap.solver.kernels.rules import ANY_DAY, COST_OF_WAITING, PACE
from hgap.solver.kernels.segments import move_segment
from hgap.solver.kernels.timetables import LATE
from hgap.solver.kernels.two_opt import changes_something, estimate, exchange
from hgap.solver.search.annealer import Stakes
from hgap.solver.search.construction import first_solution
from hgap.solver.search.goals import Goal
from hgap.solver.search.regions import whole_space
from tests.solver.every_rule import NAMES, goal_under
from tests.solver.making import encoded, route_cost, routes_of, town


def begun(space, solution, unit=1.0, pace=1.0):
    prize = space.stakes.prize if space.stakes else 0
    penalties = np.array([2 * unit, 3 / pace] * 2 + [1e6 * unit, 1e6 / pace, prize, 0])
    arrays = space.problem, space.rules, space.soft, space.calendar
    state = new_state(*arrays, penalties, space.neighbours.is_directed)
    begin(space.problem, state, solution)
    anneal(space.problem, space.rules, space.neighbours, state, 0, 0.0, Makespan(), new_rng(1))
    return state


def accepted(state):
    kept = state.kept
    return np.concatenate([kept.visits[r, : kept.size[r] + 1] for r in np.flatnonzero(kept.size)])


def walk(goal, moves):
    """The state after each few moves, so hot that it often breaks rules."""
    space, rng = whole_space(goal), new_rng(1)
    heat = float(goal.encoding.arcs.cost.mean())
    state = begun(space, first_solution(goal).solution, heat, goal.rules.rates[0, PACE])
    while True:
        state.record[0] = 2**61
        anneal(
            space.problem, space.rules, space.neighbours, state, 0, 0.0, Makespan(space.floor), rng
        )
        yield state
        anneal(space.problem, space.rules, space.neighbours, state, moves, heat, Makespan(), rng)


@pytest.mark.parametrize("name", NAMES)
def test_the_score_that_moves_keep_up_is_that_of_the_plan(name):
    goal, verdicts, costs = goal_under(name), [], set()
    encoding, weights = goal.encoding, goal.encoding.weights
    for state in itertools.islice(walk(goal, 25), 300):
        if len(verdicts) >= 100 and sum(verdicts) > 5:
            break
        violation, makespan, cost = state.record[:3].tolist()
        solution = accepted(state)
        assert solution.tolist() == state.best[: state.record[LENGTH]].tolist()
        score = goal.scored(solution).score
        assert (violation, makespan, cost) == (score.violation, score.makespan, score.cost)
        plan = plan_of(encoding, solution)
        # A plan may break off a deadhead where the kernels allowed for a wait.
        is_exact = not len(goal.rules.breaks)
        assert bool(violations(plan)) == bool(violation) or (violation and not is_exact)
        verdicts.append(not violation)
        costs.add(cost)
        if not violation:
            said = weights.costs.real(cost - above_cost(encoding, solution))
            assert said == pytest.approx(plan.cost) or (said > plan.cost and not is_exact)
            longest = max(totals.busy for totals in plan.route_totals)
            spans = {"total": 0, "longest": longest, "priority": plan.finished.get(1)}
            assert weights.durations.real(makespan) == spans[encoding.instance.fleet.objective]
    assert len(costs) > 20
    assert sum(verdicts) > 5


@pytest.mark.parametrize("name", ["shift", "week, soft", "points and turns", "under way with tips"])
def test_the_worth_that_moves_keep_up_is_that_of_the_tasks_served(name):
    whole, sizes = goal_under(name, best_effort=True), set()
    encoding, problem = whole.encoding, whole.encoding.problem
    worth = np.zeros(len(problem.entry), np.int64)
    worth[: problem.first_site] = np.repeat(encoding.values.worth, 2)
    goal = replace(whole, stakes=Stakes(worth, 6.0, is_strict=True))
    for state in itertools.islice(walk(goal, 25), 60):
        score = goal.scored(solution := accepted(state)).score
        assert state.record[[0, LOSS, 2]].tolist() == [score.violation, *score.losses, score.cost]
        plan = plan_of(encoding, solution)
        assert bool(violations(plan)) == bool(score.violation)
        assert plan.value == -score.losses[0]
        sizes.add(len(plan.unserved))
    assert len(sizes) > 2


@pytest.mark.parametrize("name", ["cycles", "cycles and windows"])
def test_a_routes_share_of_its_cycle_is_kept_up_too(name):
    plain = goal_under(name)
    goal = replace(plain, per_cycle=500.0)
    for state in itertools.islice(walk(goal, 25), 20):
        solution = accepted(state)
        assert state.record[2] == goal.scored(solution).score.cost
        assert state.record[2] > plain.scored(solution).score.cost


@kernel
def _recomputed_change(problem, rules, state, penalties):
    change = 0.0
    for route in range(state.routes.rows[0]):
        if state.routes.size[route]:
            add_up(problem, rules, state.routes, route)
        change += penalised_cost(problem, rules, state.routes, route, penalties)
        change -= penalised_cost(problem, rules, state.kept, route, penalties)
    return change


@kernel
def _insert_at_best(problem, rules, neighbours, state, request, opens_route, rng):
    routes, changes = state.routes, state.changes
    best = best_insertion(
        problem, rules, neighbours, routes, changes, request, 1e18, opens_route, rng
    )
    if best.after != NOWHERE:
        insert(problem, rules, routes, changes, best)
    return best.change


@kernel
def _swap_tails(problem, rules, state, task, other, inverts, penalties):
    one, two = (
        cut_at(problem, state.routes, state.places, task, 0),
        cut_at(problem, state.routes, state.places, other, 1),
    )
    if not changes_something(state.routes, one, two, inverts):
        return np.nan
    change = estimate(problem, rules, state.routes, one, two, inverts, penalties)
    exchange(problem, state.routes, one, two, inverts)
    return change


def some_penalties(space, rng):
    weight, by_finish = rng.choice([0.0, 0.01]), bool(space.rules and space.rules.has_targets)
    return Penalties(
        rng.random() * 9, rng.random() * 2, 90, weight * (not by_finish), weight * by_finish
    )


def is_late(space, state):
    return bool(space.rules and state.routes.times.totals[state.routes.size > 0, LATE].any())


@pytest.mark.slow
@pytest.mark.parametrize("name", [n for n in NAMES if "soft" not in n and "timed" not in n])
def test_an_insertion_changes_the_penalised_cost_as_predicted(name):
    """Once a route is late, only its lateness is exact, and not when it finishes or ends."""
    goal, rng, compared = goal_under(name), np.random.default_rng(1), 0
    space, problem = whole_space(goal), goal.encoding.problem
    minds_ends = goal.rules.has_targets or goal.rules.rates[:, COST_OF_WAITING].any()
    minds_ends |= goal.rules.has_cycles and goal.rules.is_timetabled
    for solution in map(accepted, itertools.islice(walk(goal, 25), 150)):
        visit = int(rng.choice(solution[solution < problem.first_site]))
        routes = (
            [depot, *(v for v in visits if v != visit)]
            for depot, visits in routes_of(problem, solution)
        )
        left = [route for route in routes if min(route) < problem.first_site]
        state, penalties = (
            begun(space, np.concatenate(left).astype("u4")),
            some_penalties(space, rng),
        )
        arrays, request = (space.problem, space.rules), Request(visit, ANY_DAY, penalties)
        opens_route = rng.random() < 0.2
        predicted = _insert_at_best(
            *arrays, space.neighbours, state, request, opens_route, new_rng(1)
        )
        recomputed = _recomputed_change(*arrays, state, penalties)
        if not (minds_ends and is_late(space, state)):
            assert predicted == pytest.approx(recomputed)
            compared += 1
    assert compared > 30


@pytest.mark.slow
@pytest.mark.parametrize("name", ["plain", "turns", "windows", "priorities", "windows, smooth"])
def test_a_swap_of_tails_between_like_vehicles_changes_it_as_estimated(name):
    goal, rng, compared = goal_under(name), np.random.default_rng(1), 0
    space = whole_space(goal)
    for solution in map(accepted, itertools.islice(walk(goal, 25), 300)):
        state = begun(space, solution)
        penalties = some_penalties(space, rng)._replace(per_duration=0.0)
        tasks, arrays = rng.choice(space.problem.tasks, 2).tolist(), (space.problem, space.rules)
        if len({*state.kept.visits[state.places.route[tasks], 0]}) == 1:
            predicted = _swap_tails(*arrays, state, *tasks, False, penalties)
            recomputed = _recomputed_change(*arrays, state, penalties)
            if not (np.isnan(predicted) or (goal.rules.has_targets and is_late(space, state))):
                assert predicted == pytest.approx(recomputed)
                compared += 1
    assert compared > 30


def test_directions_and_depot_are_the_best_for_each_routes_order():
    goal = Goal.total(encoded(town(2, depots=3, one_way=0.5)))
    problem, (_, state) = goal.encoding.problem, itertools.islice(walk(goal, 200), 2)
    for depot, visits in routes_of(problem, accepted(begun(whole_space(goal), accepted(state)))):
        least = min(
            route_cost(problem, other, np.array(visits) ^ turns)
            for other in range(problem.first_depot, len(problem.entry))
            for turns in itertools.product([0, 1], repeat=len(visits))
        )
        assert route_cost(problem, depot, visits) == least


@pytest.mark.parametrize("name", ["plain", "tips"])
def test_a_child_has_each_task_once_and_a_clone_differs_in_nothing(name):
    goal, rng = goal_under(name), new_rng(1)
    problem, (one, other) = (
        goal.encoding.problem,
        map(accepted, itertools.islice(walk(goal, 5000), 2)),
    )
    for _ in range(20):
        assert sorted(crossover(problem, one, other, rng) // 2) == [*range(problem.tasks)]
    reordered = np.concatenate([[d, *visits] for d, visits in routes_of(problem, one)[::-1]])
    assert difference(problem, one, reordered.astype(np.uint32)) == 0
    assert difference(problem, one, other) > 0.1


@kernel
def _move_a_segment(problem, neighbours, state, task, penalties, rng):
    routes, changes, places, near = state.routes, state.changes, state.places, neighbours.near[task]
    bound = 50.0
    return bound - move_segment(
        problem, None, neighbours, routes, changes, places, near, penalties, bound, rng
    )


@pytest.mark.parametrize("one_way", [0, 0.5])
def test_a_segment_changes_the_penalised_cost_as_estimated(one_way):
    goal, kinds = Goal.total(encoded(town(3, side=6, capacity=60, one_way=one_way))), set()
    space, rng, penalties = whole_space(goal), new_rng(2), Penalties(0.7, 0.0, 0, 0.0, 0.0)
    for turn, solution in enumerate(map(accepted, itertools.islice(walk(goal, 10), 400))):
        state, task = begun(space, solution), turn % space.problem.tasks
        predicted = _move_a_segment(space.problem, space.neighbours, state, task, penalties, rng)
        if touched := int(state.changes.touched_count[0]):
            tasks = accepted(state._replace(kept=state.routes))
            assert sorted(tasks[tasks < space.problem.first_site] >> 1) == [
                *range(space.problem.tasks)
            ]
            if state.routes.size[state.changes.touched[:touched]].all():
                recomputed = _recomputed_change(space.problem, None, state, penalties)
                assert predicted == pytest.approx(recomputed)
                kinds.add(touched)
    assert kinds == {1, 2}
