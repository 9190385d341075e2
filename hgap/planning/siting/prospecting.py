"""Where one more depot or site would help, before any candidate is named."""

from collections import Counter

import numpy as np
from scipy.sparse import csgraph

from hgap.editing.opening import with_sites
from hgap.editing.road_kinds import has_no_kerb
from hgap.jit.arrays import Floats
from hgap.model import Instance, Plan
from hgap.planning.siting.estimates import Estimates, roads_of

_PLACES = 300
_ROUNDS = 3
"""Proposals are the best one, two and three places together, and then again without those."""
_NEAR = 0.5
"""No proposal is nearer to another than this share of their usual spacing."""


def savings(instance: Instance, plan: Plan | None = None) -> dict[str, float]:
    """About what one more place would save, in the unit of cost, at junctions all over the town.

    `plan` is today's. With no place today, each is set against the worst of them.
    """
    places, estimate = _survey(instance, plan)
    today = len(instance.open_places)
    least = estimate[:, :today].min(axis=1, initial=np.inf, keepdims=True)
    costs = np.minimum(least, estimate[:, today:]).sum(axis=0)
    saved = (least.sum() if today else costs.max(initial=0)) - costs
    return dict(zip(places, saved.tolist(), strict=True))


def proposed(instance: Instance, count: int, plan: Plan | None = None) -> tuple[str, ...]:
    """At most so many candidates, spread over the town, the most promising first."""
    places, estimate = _survey(instance, plan)
    today, chosen = len(instance.open_places), list[int]()
    numbers = [instance.junctions[place] for place in places]
    is_free, roads = np.ones(len(places), bool), roads_of(instance)
    while len(chosen) < count and is_free.any():
        if len(chosen) % _ROUNDS == 0:
            least = estimate[:, :today].min(axis=1, initial=np.inf, keepdims=True)
        costs = np.minimum(least, estimate[:, today:]).sum(axis=0)
        chosen.append(best := int(np.where(is_free, costs, np.inf).argmin()))
        least = np.minimum(least, estimate[:, today + best, None])
        away = csgraph.dijkstra(roads, False, numbers[best])[numbers]
        is_free[np.argsort(away, kind="stable")[: max(1, int(_NEAR**2 * len(places) / count))]] = (
            False
        )
        is_free[best] = False
    return tuple(places[n] for n in chosen)


def _survey(instance: Instance, plan: Plan | None) -> tuple[list[str], Floats]:
    """The junctions to look at, and an estimate with today's places and then those."""
    places = _spread(instance)
    if not places:
        return [], np.zeros((0, len(instance.open_places)))
    # With no depot, all the work would be out of reach.
    is_bare = not instance.depots and instance.fleet.open_as == "depot"
    work = with_sites(instance, places[:1]) if is_bare else instance
    estimates = Estimates(work, (*instance.open_places, *places))
    return places, estimates.radial(plan if plan and plan.routes else None)


def _spread(instance: Instance) -> list[str]:
    """Junctions that a yard could open onto, each as far as may be from those before it."""
    parts, number = instance.parts, instance.junctions
    streets_at = Counter(
        end
        for street in instance.streets
        if not (street.closed or has_no_kerb(street.attributes))
        for end in (street.tail, street.head)
    )
    served = {parts[depot] for depot in instance.depots}
    served = served or {part for part, _ in Counter(parts.values()).most_common(1)}
    names = [j for j in streets_at if parts[j] in served and j not in instance.open_places]
    if len(names) <= _PLACES:
        return names
    crossings = [name for name in names if streets_at[name] > 2]
    names = crossings if len(crossings) > _PLACES else names
    roads, numbers = roads_of(instance), np.array([number[name] for name in names])
    # Short streets count for more than their length, so a town gets more than open country.
    roads, away, chosen = roads.maximum(roads.T).sqrt(), np.full(len(names), np.inf), list[int]()
    for _ in range(_PLACES):
        chosen.append(farthest := int(away.argmax()))
        ways = csgraph.dijkstra(roads, indices=numbers[farthest], limit=max(0, away[farthest]))
        away = np.minimum(away, ways[numbers])
        away[farthest] = -1
    return [names[n] for n in chosen]
