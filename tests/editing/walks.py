"""Routes written as the junctions that they come to, each of which is one capital letter.

A small letter is reached by deadhead. "+" is an unloading, and "." a break.
"""

from hgap.model import Move, drive

_STOPS = {"+": "unload", ".": "break"}


def walk(instance, path):
    moves, at = [], path[0]
    for letter in path[1:]:
        if letter in _STOPS:
            moves.append(Move(_STOPS[letter]))
            continue
        to = letter.upper()
        index = next(i for i, s in enumerate(instance.streets) if {s.tail, s.head} == {at, to})
        action = "serve" if letter == to else "deadhead"
        moves.append(Move(action, index, instance.streets[index].tail == at))
        at = to
    return drive(instance, path[0], moves)


def path_of(route):
    def letter(step):
        marks = {"serve": step.end, "deadhead": step.end.lower(), "unload": "+", "break": "."}
        return marks[step.action]

    return route.depot + "".join(map(letter, route.steps))
