"""An OpenStreetMap extract as its file has it, before it is read as streets."""

from dataclasses import dataclass, field

from hgap.io.meaning import osm_tags
from hgap.model import Point, limits


@dataclass
class Extract:
    """The drivable ways of a map, and the nodes that they may refer to."""

    nodes: dict[int, Point] = field(default_factory=dict)
    ways: dict[int, tuple[dict[str, str], list[int]]] = field(default_factory=dict)
    closed_ways: int = 0

    def admits(self, tags: dict[str, str]) -> bool:
        """Whether a way belongs here. Counts the highways that do not."""
        if osm_tags.is_drivable(tags):
            limits.require_within(len(self.ways) + 1, limits.STREETS, "streets or more")
            return True
        self.closed_ways += "highway" in tags
        return False
