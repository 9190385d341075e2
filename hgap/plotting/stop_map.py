"""Every stop of a network, for the Network page. Other maps show only the points."""

from functools import cached_property, partial

import numpy as np

from hgap.editing.stops import StopIndex, held_by
from hgap.model import Instance, Point
from hgap.model.caching import per_instance
from hgap.model.stops import NO_STREET, all_stops
from hgap.plotting.canvas import Figure, Trace, canvas_of, points_trace
from hgap.plotting.colours import ALERT, HUES
from hgap.plotting.stops import (
    MOST_HOVERED,
    left_out,
    marks,
    painted,
    spots_of,
    stop_label,
    streets_a_trace,
)

_STOP = HUES[2]
_CHOSEN = HUES[1]
_NEIGHBOURS = 200
"""Where stops are too many for hover texts, those nearest to the selection still have them."""


class StopMap:
    """Arrays with a row for each stop, in the order of `all_stops`."""

    def __init__(self, instance: Instance) -> None:
        self._instance = instance
        placed = list(all_stops(instance))
        self.spots = spots_of(instance, placed)
        self._streets = np.array([street for street, _ in placed], int)
        self._firsts = np.cumsum([0, *(len(street.stops) for street in instance.streets)])
        self._causes = {id(one.stop): one.cause for one in left_out(instance)}
        self._is_lost = np.array([id(stop) in self._causes for _, stop in placed], bool)
        self._is_point = np.zeros(len(placed), bool)
        if points := set(map(id, instance.points)):
            self._is_point[:] = [id(stop) in points for _, stop in placed]

    def index(self, row: int) -> StopIndex:
        street = int(self._streets[row])
        return StopIndex(street, int(row - self._firsts[street]))

    def spot(self, index: StopIndex) -> Point | None:
        """Where a stop is drawn, if anywhere."""
        x, y = self.spots[self._firsts[index.street] + index.rank].tolist()
        return None if np.isnan(x) else (x, y)

    def cause(self, index: StopIndex) -> str:
        """Why a stop is not served, or nothing."""
        return self._causes.get(id(held_by(self._instance, index.street)[index.rank]), "")

    def stop_at(self, point: Point, pixel: Point, reach: float) -> StopIndex | None:
        """The stop nearest to a click, if one is in reach. A point's mark covers those round it."""
        gaps = np.nan_to_num(np.hypot(*((self.spots - point) / pixel).T), nan=np.inf)
        gaps[self._is_point & (gaps < 6)] -= 6
        return self.index(int(gaps.argmin())) if (gaps <= reach).any() else None

    @cached_property
    def traces(self) -> list[Trace]:
        """The stops that are served, those that are not, and those on no street."""
        is_loose = self._streets == NO_STREET
        served = np.flatnonzero(~(self._is_point | self._is_lost))
        lost = np.flatnonzero(self._is_lost & ~(self._is_point | is_loose))
        unplaced = np.flatnonzero(is_loose & ~self._is_point & np.isfinite(self.spots[:, 0]))
        rim = {"color": "white", "width": 0.6}
        size = 7 if len(served) < 200 else 5
        first, more = self._marks(served, color=_STOP, size=size, line=rim), list[Trace]()
        if len(served) > MOST_HOVERED:
            cuts = (
                np.flatnonzero(np.diff(self._streets[served] // streets_a_trace(self._instance)))
                + 1
            )
            first, *more = (painted(self.spots[part], _STOP, 5) for part in np.split(served, cuts))
        ring = {"symbol": "circle-open", "size": 10, "line": {"width": 2}}
        named = {
            "Stop": first,
            "Stop not served": self._marks(lost, color=ALERT, size=8, line=rim),
            "On no street": self._marks(unplaced, color=ALERT, **ring),
        }
        return [*more, *(one | {"name": name, "showlegend": True} for name, one in named.items())]

    def hover_near(self, point: Point) -> list[Trace]:
        """Hover texts round a place, if the stops' own traces have none."""
        if len(self.spots) <= MOST_HOVERED:
            return []
        rows = np.argpartition(np.abs(self.spots - point).sum(1), _NEIGHBOURS)[:_NEIGHBOURS]
        texts = {"mode": "none", "hoverinfo": "text", "hovertext": self._labels(rows)}
        return [points_trace(self.spots[rows]) | texts]

    def _marks(self, rows: np.ndarray, **look: object) -> Trace:
        return marks(self.spots[rows], partial(self._labels, rows), **look)

    def _labels(self, rows: np.ndarray) -> list[str]:
        instance = self._instance
        return [
            stop_label(instance, i.street, held_by(instance, i.street)[i.rank], self.cause(i))
            for i in map(self.index, rows.tolist())
        ]


@per_instance
def stop_map(instance: Instance) -> StopMap:
    return StopMap(instance)


def with_stop(figure: Figure, instance: Instance, index: StopIndex) -> Figure:
    """Ring a stop, and tie it to where its file says that it lies."""
    stops = stop_map(instance)
    if (spot := stops.spot(index)) is None:
        return figure
    position = held_by(instance, index.street)[index.rank].position or spot
    tie = points_trace([position, spot], size=[7, 0], color=_CHOSEN, opacity=1)
    tie |= {"mode": "lines+markers", "line": {"color": _CHOSEN, "width": 2, "dash": "dot"}}
    ring = points_trace([spot], symbol="circle-open", size=20, color=_CHOSEN, line={"width": 3})
    return figure | {"data": [*figure["data"], tie, ring, *stops.hover_near(spot)]}


def view_of_stop(instance: Instance, index: StopIndex) -> list[list[float]] | None:
    """The ranges of x and y that show a stop among a few streets, and the way to them."""
    if (spot := stop_map(instance).spot(index)) is None:
        return None
    canvas = canvas_of(instance)
    if not len(canvas.middles):
        return None
    gaps = np.sort(np.abs(canvas.middles - spot).max(1))
    reach = 1.5 * float(gaps[min(8, len(gaps) - 1)]) or 1e-3
    return [[centre - reach, centre + reach] for centre in spot]
