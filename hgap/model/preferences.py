"""What a search is asked for beside a low cost."""

from dataclasses import dataclass

from hgap.model.plan import Plan
from hgap.model.route import Route


@dataclass(frozen=True)
class Preferences:
    territories: bool = False
    smooth_turns: bool = False
    """Paths pay for U-turns and hairpins. That is a cost, and takes no time."""
    like: Plan | None = None
    """For the instance at hand, but only its serving steps count, and it may break any rule."""
    locked: tuple[Route, ...] = ()
    """They keep their passes and their vehicles, which the search does not see."""
    firm: frozenset[int] = frozenset()
    """Streets that must stay on their route of `like`, whatever else has to move."""
    alone: bool = False
    """Only put the one route of `like` in order, however long and heavy it is."""
    quickest: bool = False
    """Where cost and duration differ, drive the quickest paths and not the cheapest."""
