"""A network laid flat, with x to the east and y to the south, for maps on paper and on a phone."""

from collections.abc import Mapping, Sequence

from hgap.io.export.visits import part_way
from hgap.model import Instance, Point, Step
from hgap.model.roads.geometry import unit_size

_SKETCH_SIZE = 5000


class FlatNetwork:
    """In metres on the earth. Any other network is scaled to the size of a town."""

    def __init__(self, instance: Instance, positions: Mapping[str, Point]) -> None:
        self.instance = instance
        xs, ys = zip(*positions.values(), strict=True)
        self.origin = west, north = min(xs), max(ys)
        east_unit, north_unit = unit_size((min(ys) + north) / 2, instance.geographic)
        self.extent = max((max(xs) - west) * east_unit, (north - min(ys)) * north_unit) or 1
        if not instance.geographic:
            east_unit = north_unit = _SKETCH_SIZE / self.extent
            self.extent = _SKETCH_SIZE
        self.units = east_unit, north_unit

        def flat(point: Point) -> Point:
            return (point[0] - west) * east_unit, (north - point[1]) * north_unit

        self.junctions = {junction: flat(point) for junction, point in positions.items()}
        self.streets = [
            [self.junctions[s.tail], *map(flat, s.shape), self.junctions[s.head]]
            for s in instance.streets
        ]

    def place_of(self, point: int) -> Point:
        """Where the vehicle stands at one of the instance's points."""
        street, stop = self.instance.placed_points[point]
        return self.junctions[stop.at] if stop.at else part_way(self.streets[street], stop.along)

    def points(self, steps: Sequence[Step]) -> list[Point]:
        """The line that consecutive steps follow. A halt is one point."""
        points = [self.junctions[steps[0].start]]
        for step in steps:
            if step.street is not None:
                points += self.streets[step.street][:: 1 if step.forward else -1][1:]
        return points
