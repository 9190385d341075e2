"""The streets and turns that are shut to some vehicles."""

from typing import NamedTuple

from hgap.model.roads.turning import Approach


class Profile(NamedTuple):
    """Where one build of vehicle may not go."""

    barred: frozenset[int] = frozenset()
    """Arcs that it may not drive."""
    for_access: frozenset[int] = frozenset()
    """Arcs that it may drive only on the way to or from work among them."""
    turns: frozenset[tuple[str, ...]] = frozenset()
    """Paths of junctions that it may not take."""
    points: frozenset[int] = frozenset()
    """The indexes of the points that it may not visit."""

    def bans(self, approach: Approach, end: str) -> bool:
        """Whether going on to this junction completes one of its `turns`."""
        path = (*approach.trail, end)
        return any(path[start:] in self.turns for start in range(len(path) - 2))


OPEN = Profile()
