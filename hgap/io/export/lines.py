"""The numbered lines of a route, which the sheet, the phone and the workbook share."""

from collections.abc import Iterator, Sequence
from typing import get_args

from hgap.io.export.direction import Direction, TurnKind
from hgap.io.export.turn_by_turn import TO_THE_END
from hgap.io.export.visits import Visit
from hgap.model import Instance, Plan, Route
from hgap.model.route import Action
from hgap.text.jobs import Words

Line = Sequence[Direction]
"""All that is done on one street, from turning into it to leaving it, with one U-turn at most."""

WORK = {action: action.capitalize() for action in get_args(Action)}
"""As tables have it, whatever the job."""
_ARROWS = {
    "": "",
    "straight": "↑",
    "bear left": "↖",
    "bear right": "↗",
    "left": "←",
    "right": "→",
    "sharp left": "↙",
    "sharp right": "↘",
    "u-turn": "↶",
}


def arrow_of(instance: Instance, turn: TurnKind) -> str:
    """Traffic that keeps left turns round clockwise."""
    return "↷" if turn == "u-turn" and instance.fleet.drive_on == "left" else _ARROWS[turn]


def work_titles(words: Words) -> dict[str, str]:
    """What to call each action, in the job's words."""
    return WORK | {"serve": words.serve.capitalize(), "unload": words.unload.capitalize()}


def lines_of(directions: Sequence[Direction]) -> list[Line]:
    lines: list[list[Direction]] = []
    for direction in directions:
        line = lines[-1] if lines else []
        turns_back = (
            direction.turn == "u-turn"
            and bool(line)
            and line[-1].action not in ("break", "visit")
            and direction.street == line[-1].street
            and all(earlier.turn != "u-turn" for earlier in line)
        )
        if direction.follows or turns_back:
            line.append(direction)
        else:
            lines.append([direction])
    return list(lines)


def numbered(directions: Sequence[Direction]) -> Iterator[tuple[int, Direction]]:
    """Give each direction with the number of its line."""
    for number, line in enumerate(lines_of(directions), 1):
        yield from ((number, direction) for direction in line)


def distance_to(plan: Plan, index: int, first: int, visit: Visit) -> float:
    """How far a route drives from the start of a step to a point that it meets on the way."""
    if visit.street_step is None:
        return 0
    *before, along = plan.evals[index][first : visit.street_step + 1]
    return sum(step.distance for step in before) + visit.share * along.distance


def serves(line: Line) -> bool:
    return any(direction.action == "serve" for direction in line)


def is_dead_end(line: Line, route: Route) -> bool:
    """Whether the line runs to the end of its street and straight back to where it began."""
    if len(line) != 2 or line[1].turn != "u-turn" or line[0].goal not in TO_THE_END:
        return False
    inward, outward = (
        [s.street for s in route.steps[d.first : d.last + 1] if s.street is not None] for d in line
    )
    return inward == outward[::-1]
