"""Cut routes beside two neighbouring tasks and join them the other way (2-opt and 2-opt*)."""

import numpy as np

from hgap.model.jit import inline, step
from hgap.solver.plus.routes import Changes, Routes, add_up, touch
from hgap.solver.problem import Problem, Stops, link
from hgap.solver.rng import Rng, below, uniform


@inline
def _flip(problem, stop):
    return np.uint32(stop ^ 1 if stop < problem.first_site else stop)


@inline
def _reverse(problem, stops, i, j):
    while i <= j:
        stops[i], stops[j] = _flip(problem, stops[j]), _flip(problem, stops[i])
        i, j = i + 1, j - 1


@inline
def _find(problem, stops, task):
    p, load = 1, 0
    while stops[p] >> 1 != task:
        load += problem.demand[stops[p]]
        p += 1
    return p, load


@step
def swap_tails(
    problem: Problem,
    routes: Routes,
    changes: Changes,
    near: Stops,
    route_of: Stops,
    prices,
    rng: Rng,
    K,
) -> bool:
    a = route_of[near[0]]
    sa = routes.stops[a]
    i, la = _find(problem, sa, near[0])
    if below(rng, 2):
        la += problem.demand[sa[i]]
    else:
        i -= 1
    least, bb, bj, brev = np.inf, -1, 0, False
    for k in range(1, min(len(near), int(K[15]))):
        b = route_of[near[k]]
        sb = routes.stops[b]
        q, lb = _find(problem, sb, near[k])
        for j in (q - 1, q):
            if j == q:
                lb += problem.demand[sb[q]]
            old = link(problem, sa[i], sa[i + 1]) + link(problem, sb[j], sb[j + 1])
            for rev in (False, True):
                if a == b and (not rev or abs(i - j) < 2):
                    continue
                if rev:
                    cost = link(problem, sa[i], _flip(problem, sb[j])) + link(
                        problem, _flip(problem, sa[i + 1]), sb[j + 1]
                    )
                    load = la + lb
                else:
                    cost = link(problem, sa[i], sb[j + 1]) + link(problem, sb[j], sa[i + 1])
                    load = la + routes.load[b] - lb
                price = float(cost - old)
                if a != b:
                    moved = routes.size[a] - i + (j if rev else routes.size[b] - j)
                    if moved == 0 or moved == routes.size[a] + routes.size[b]:
                        continue
                    if problem.first_site == problem.first_depot:
                        over = max(0, load - problem.capacity) + max(
                            0, routes.load[a] + routes.load[b] - load - problem.capacity
                        )
                        price += (
                            K[16]
                            * prices.overload
                            * (over - routes.overload[a] - routes.overload[b])
                        )
                if price < least and uniform(rng) > K[17]:
                    least, bb, bj, brev = price, np.int64(b), j, rev
    if bb < 0:
        return False
    b, j = bb, bj
    touch(changes, a)
    touch(changes, b)
    if a == b:
        _reverse(problem, sa, min(i, j) + 1, max(i, j))
        add_up(problem, routes, a)
        return True
    sb, na, nb = routes.stops[b], routes.size[a], routes.size[b]
    if brev:
        _reverse(problem, sb, 1, nb)
        j = nb - j
    for k in range(1, max(na - i, nb - j) + 1):
        if k > na - i:
            sa[i + k] = sb[j + k]
        elif k > nb - j:
            sb[j + k] = sa[i + k]
        else:
            sa[i + k], sb[j + k] = sb[j + k], sa[i + k]
    routes.size[a], routes.size[b] = i + nb - j, j + na - i
    for r in (np.int64(a), b):
        routes.stops[r, routes.size[r] + 1] = routes.stops[r, 0]
        add_up(problem, routes, r)
        if routes.size[r] == 0:
            routes.used[routes.stops[r, 0] - problem.first_depot] -= 1
    return True
