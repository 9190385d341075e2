"""First prizes and routes for column generation, found without a linear program."""

import math

import numpy as np

from hgap.bounds.pricing import Pricing
from hgap.bounds.route_model import Route, RouteModel

STEPS = 100
FIRST_STEP, LAST_STEP = 0.5, 0.015
"""Where a mean link costs 1."""
HARVESTED = 10
"""The routes of so many last steps are kept."""


def ascend(
    model: RouteModel, pricing: Pricing, charges: np.ndarray
) -> tuple[np.ndarray, list[Route]]:
    """Give a prize for each task, under these charges for the links, and routes that suit them.

    Each task takes its share, by load, of the best route through it. Subgradient steps then lower
    the prizes of tasks that those routes cover more than once, and raise the others'.
    """
    load, share = model.load, model.load / model.capacity
    far = model.distances(charges, np.concatenate(model.homes)).min(axis=0)
    tail, head = far[model.tail], far[model.head]
    # These are the prizes if vehicles could be split.
    prizes = share * (tail + head) - (1 - share) * np.abs(tail - head)
    steps = min(STEPS, 2 * len(load))
    harvest: dict[bytes, Route] = {}
    for done, size in enumerate(np.geomspace(FIRST_STEP, LAST_STEP, steps)):
        costs = np.r_[-prizes, charges]
        if not (routes := pricing.price(costs, exact=False, below=math.inf).routes):
            break
        times = np.array([np.bincount(route.items, minlength=len(costs)) for route in routes])
        serves = times[:, : len(load)]
        loads = serves @ load
        per_load = np.where(serves, ((times * costs).sum(axis=1) / loads)[:, None], math.inf)
        reached = np.flatnonzero(serves.any(axis=0))
        best = per_load.argmin(axis=0)[reached]
        cover = (serves[best] * (load[reached] / loads[best])[:, None]).sum(axis=0)
        prizes[reached] += per_load[best, reached] * load[reached] / 2
        prizes += size * np.sqrt(share) * np.maximum(1 - cover, -2)
        if done >= steps - HARVESTED:
            harvest |= {routes[index].items.tobytes(): routes[index] for index in best}
    return prizes, [*harvest.values()]
