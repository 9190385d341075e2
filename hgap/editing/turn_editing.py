"""The turns at one junction as a planner sees them, and changes to turns and barriers."""

from dataclasses import replace
from typing import Literal, NamedTuple

from hgap.editing.drawing import LAID_OUT
from hgap.model.instance import Instance
from hgap.model.roads.geometry import has_coordinates, heading, leftward
from hgap.model.roads.turn import BANNED, Turn
from hgap.text.numbers import total

Side = Literal["", "left", "straight", "right", "u-turn"]
_STRAIGHT_DEGREES = 45
"""As for the costs of left and right turns."""
_COMPASS = (
    *("east", "north-east", "north", "north-west"),
    *("west", "south-west", "south", "south-east"),
)


class Exit(NamedTuple):
    """One way on from an approach."""

    arc: int
    path: tuple[str, ...]
    side: Side
    """Empty where the network has no true positions."""
    cost: float
    """The cost under all the rules together."""
    ban: str
    """Why it is not allowed, or else empty."""


def approaches_to(instance: Instance, junction: str) -> dict[int, list[Exit]]:
    """Each arc that leads to a junction, with its exits from left to right and a U-turn last."""
    arcs = [
        2 * index + (not forward)
        for index, street in enumerate(instance.streets)
        if junction in (street.tail, street.head)
        for forward, end in ((True, street.head), (False, street.tail))
        if end == junction and street.allows(forward)
    ]
    return {arc: _exits(instance, arc) for arc in arcs}


def _exits(instance: Instance, arc_in: int) -> list[Exit]:
    turning = instance.turning
    approach, back = turning.after(None, arc_in), _heading(instance, arc_in ^ 1)
    exits: list[tuple[float, Exit]] = []
    for arc in turning.exits.get(approach.trail[-1], ()):
        ahead, degrees = _heading(instance, arc), 0.0
        side: Side = ""
        if approach.is_reversed_by(arc):
            degrees, side = -360, "u-turn"
        elif back is not None and ahead is not None:
            degrees = round(leftward(back, ahead), 6)
            side = "left" if degrees > 0 else "right"
            side = "straight" if abs(degrees) <= _STRAIGHT_DEGREES else side
        path = (*approach.trail, turning.ends(arc)[1])
        cost, ban = turning.cost(approach, arc), turning.ban_on(approach, arc)
        exits.append((-degrees, Exit(arc, path, side, cost, ban)))
    return [way for _, way in sorted(exits)]


def comes_from(instance: Instance, arc: int) -> str:
    """The point of the compass from which an arc reaches its end, if that is known."""
    back = _heading(instance, arc ^ 1)
    return "" if back is None else _COMPASS[round(back / 45) % len(_COMPASS)]


def _heading(instance: Instance, arc: int) -> float | None:
    is_true = has_coordinates(instance) and LAID_OUT not in instance.notes
    return heading(instance, arc >> 1, not arc & 1) if is_true else None


def manoeuvres_through(instance: Instance, junction: str) -> list[Turn]:
    """The listed turns over more than two streets that pass a junction."""
    longer = (turn for turn in instance.turns if len(turn.path) > 3)
    return list(dict.fromkeys(turn for turn in longer if junction in turn.path[1:-1]))


def listed_cost(instance: Instance, path: tuple[str, ...]) -> float:
    """What a turn costs of its own, beside the fleet's costs, once it is allowed."""
    return total(turn.cost for turn in instance.turns if turn.path == path and turn.cost < BANNED)


def set_banned(instance: Instance, path: tuple[str, ...], banned: bool) -> Instance:
    """Ban or allow a turn. It keeps its cost."""
    if not banned:
        return lift(instance, Turn(path))
    return replace(instance, turns=(*instance.turns, *{Turn(path)}.difference(instance.turns)))


def set_cost(instance: Instance, path: tuple[str, ...], cost: float | None) -> Instance:
    """Give a turn a cost of its own, or none. A ban on it stays."""
    kept = tuple(turn for turn in instance.turns if turn.path != path or turn.cost == BANNED)
    return replace(instance, turns=(*kept, Turn(path, cost)) if cost else kept)


def lift(instance: Instance, turn: Turn) -> Instance:
    """Take a ban or a cost off the list."""
    return replace(instance, turns=tuple(other for other in instance.turns if other != turn))


def set_barrier(instance: Instance, junction: str, is_set: bool) -> Instance:
    others = tuple(other for other in instance.barriers if other != junction)
    return replace(instance, barriers=(*instance.barriers, junction) if is_set else others)
