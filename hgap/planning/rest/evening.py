"""Share the work evenly, and still let drivers keep their own.

To shorten the longest route by its last minute, a search would deal all the streets out anew. So
it looks for the least cost, with no route much longer than an even share.
"""

import math
from dataclasses import replace

from hgap.model import Instance
from hgap.model.rules.work import least_duration
from hgap.planning.rest.replan import Replan
from hgap.planning.rest.vehicles import with_types

_FEW_TASKS = 100
"""With no more, an even share cannot be told from the sum, and there is little to learn anew."""
_SLACK = 1.06
_HALVINGS = 40


def evened(replan: Replan) -> Instance | None:
    """The instance to search first, if the longest route is to be shortest."""
    instance, like = replan.searched, replan.like
    own = [instance.tasks_by_item[item][0] for r in like.routes for item in instance.items_on(r)]
    if (
        instance.fleet.objective != "longest"
        or len(own) <= _FEW_TASKS
        or instance.fleet.best_effort
    ):
        return None
    work = (
        like.duration
        * least_duration(instance, instance.tasks)
        / (least_duration(instance, own) or 1)
    )
    low, high = 0.0, _SLACK * work
    for _ in range(_HALVINGS):
        level = (low + high) / 2
        shares = (
            (t.count or 0) * min(level, t.shift or math.inf) for t in instance.available_types
        )
        low, high = (level, high) if sum(shares) < _SLACK * work else (low, level)
    level = math.ceil(high)
    pairs = zip(instance.fleet.types, instance.vehicle_types, strict=True)
    types = (replace(given, shift=min(level, known.shift or math.inf)) for given, known in pairs)
    return with_types(replace(instance, fleet=replace(instance.fleet, objective="total")), types)
