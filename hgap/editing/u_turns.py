"""Take out the U-turns that cost nothing to avoid.

Where a route passes a junction twice, the loop between can be driven either way round.
"""

from collections.abc import Iterator

from hgap.model import Instance, Route, Step
from hgap.model.plan import redriven

_LONGEST_LOOP = 300
"""In steps. Keeps the work linear in the length of a route."""


def with_fewer_u_turns(instance: Instance, route: Route) -> Route:
    """The same streets, served and driven as often, between the same unloadings."""
    steps, is_changed = list(route.steps), False
    for turn in range(1, len(steps)):
        if not _turns_round(steps, turn - 1, turn):
            continue
        for start, end in _loops(instance, steps, turn):
            before = _turns_round(steps, start - 1, start) + _turns_round(steps, end - 1, end)
            joints = (start - 1, end - 1), (start, end)
            after = sum(_turns_round(steps, *joint, reversed_=True) for joint in joints)
            if after < before:
                steps[start:end] = [
                    step._replace(forward=not step.forward, start=step.end, end=step.start)
                    for step in reversed(steps[start:end])
                ]
                is_changed = True
                break
    return redriven(instance, route, (step.move for step in steps)) if is_changed else route


def _turns_round(steps: list[Step], one: int, other: int, reversed_: bool = False) -> bool:
    """Whether it is a U-turn to drive these two in turn, as they are or with one `reversed_`."""
    if one < 0 or other == len(steps):
        return False
    is_alike = steps[one].forward == steps[other].forward
    return steps[one].street == steps[other].street is not None and is_alike == reversed_


def _loops(instance: Instance, steps: list[Step], turn: int) -> Iterator[tuple[int, int]]:
    """The spans of steps that start or end at a turn, come back to it, and may be reversed."""
    junction = steps[turn].start
    for place in range(turn, min(len(steps), turn + _LONGEST_LOOP)):
        if not _is_reversible(instance, steps[place]):
            break
        if steps[place].end == junction:
            yield turn, place + 1
    for place in range(turn - 1, max(-1, turn - _LONGEST_LOOP), -1):
        if not _is_reversible(instance, steps[place]):
            break
        if steps[place].start == junction:
            yield place, turn


def _is_reversible(instance: Instance, step: Step) -> bool:
    if step.street is None:
        return False
    street = instance.streets[step.street]
    if street.one_way or street.cost_of(False) != street.cost:
        return False
    if not instance.turning.junctions.isdisjoint((step.start, step.end)):
        return False
    return step.action != "serve" or instance.passes[step.street] == 1
