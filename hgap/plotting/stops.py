"""Stops on their kerbs, and points, as marks on a map."""

from collections.abc import Callable, Iterable, Sequence
from typing import Any

import numpy as np

from hgap.editing.kerb_places import RIGHTWARD
from hgap.editing.typed_times import service_time_as_typed, time_as_typed
from hgap.model import Instance
from hgap.model.caching import per_instance
from hgap.model.formatting import formats_of, further_load_text
from hgap.model.roads.stop import Side, Stop
from hgap.model.stops import NO_STREET, OUT_OF_REACH, Unserved, unserved
from hgap.plotting.canvas import Trace, canvas_of, points_trace
from hgap.plotting.colours import ALERT
from hgap.plotting.labels import hover_text

MOST_HOVERED = 2000
"""More marks of one kind are painted as plain dots, and bring no hover texts to the browser."""
POINT = "#8f4bd0"
POINT_LOOK = {"symbol": "pentagon", "size": 13, "line": {"color": "white", "width": 1.2}}
_COMPASS = ("north", "east", "south", "west")


def spots_of(instance: Instance, placed: Sequence[tuple[int, Stop]]) -> np.ndarray:
    """Where stops are drawn: on their kerbs, or else where they lie, which may be NaN."""
    canvas = canvas_of(instance)
    streets = np.array([street for street, _ in placed], int)
    along = np.array([stop.along for _, stop in placed], float)
    sides = np.array([RIGHTWARD[stop.side] for _, stop in placed], float)
    spots, held = np.full((len(placed), 2), np.nan), streets != NO_STREET
    spots[held] = canvas.kerbs(streets[held], along[held], sides[held])
    for row in np.flatnonzero(~held).tolist():
        stop = placed[row][1]
        spots[row] = canvas.positions[stop.at] if stop.at else stop.position or np.nan
    return spots


@per_instance
def item_spots(instance: Instance) -> np.ndarray:
    """The middle of each street, and then the place of each point."""
    middles = canvas_of(instance).middles
    if not instance.points:
        return middles
    return np.vstack([middles, spots_of(instance, instance.placed_points)])


def left_out(instance: Instance) -> Sequence[Unserved]:
    """The stops that no plan serves. Until there is a depot, none counts as out of reach."""
    found = unserved(instance)
    return found if instance.depots else [one for one in found if one.cause != OUT_OF_REACH]


def marks(spots: np.ndarray, texts: Callable[[], list[str]] | None, **look: Any) -> Trace:
    """A few have their shape and hover texts. Many are dots, which the page paints."""
    if len(spots) > MOST_HOVERED:
        return painted(spots, look["color"], min(look["size"], 6))
    trace = points_trace(spots, **look)
    return trace | {"hoverinfo": "text", "hovertext": texts()} if texts else trace


def painted(spots: np.ndarray, colour: str, size: float) -> Trace:
    """Dots that the page paints itself, however crowded the map is."""
    return points_trace(spots, color=colour, size=size) | {"type": "scattergl", "meta": "work"}


def point_marks(instance: Instance, items: Iterable[int], colour: str) -> Trace:
    """The points among these items. Their hover texts come with the streets'."""
    points = [item for item in items if item >= len(instance.streets)]
    return marks(item_spots(instance)[points], None, color=colour, **POINT_LOOK)


def unserved_point_marks(instance: Instance) -> Trace:
    """The points that are on the network, and that no plan visits."""
    lost = {id(one.stop) for one in left_out(instance)} if instance.points else ()
    items = [i for i, p in enumerate(instance.points, len(instance.streets)) if id(p) in lost]
    return point_marks(instance, items, ALERT) | {"name": "Point not served", "showlegend": True}


def item_hover(instance: Instance, labels: list[str]) -> Trace:
    """Hover texts for the streets and the points, by item."""
    count = len(instance.streets if len(instance.points) > MOST_HOVERED else labels)
    trace = points_trace(item_spots(instance)[:count])
    return trace | {"mode": "none", "hoverinfo": "text", "hovertext": labels[:count]}


def in_parts(instance: Instance, hover: Trace) -> list[Trace]:
    """A city's hover texts count its stops, so moving one should send only a part of them again."""
    if not (instance.has_stops and canvas_of(instance).is_vast):
        return [hover]
    size = streets_a_trace(instance)
    return [
        hover | {name: hover[name][first : first + size] for name in ("x", "y", "hovertext")}
        for first in range(0, len(hover["x"]), size)
    ]


def streets_a_trace(instance: Instance) -> int:
    """A browser is sent only the traces that have changed, but is slowed by very many."""
    return 1024 * (1 + len(instance.streets) // 16_384)


@per_instance
def point_labels(instance: Instance) -> list[str]:
    """What hovering over each point says."""
    if len(instance.points) > MOST_HOVERED:
        return [""] * len(instance.points)
    causes = {id(one.stop): one.cause for one in left_out(instance)} if instance.points else {}
    return [stop_label(instance, i, p, causes.get(id(p), "")) for i, p in instance.placed_points]


def stop_label(instance: Instance, street: int, stop: Stop, cause: str = "") -> str:
    """What hovering over a stop says. `cause` is why it is not served."""
    times = {
        "Takes": service_time_as_typed(instance, stop.service_time),
        "Not before": time_as_typed(instance, stop.earliest),
        "Done by": time_as_typed(instance, stop.latest),
        "On": stop.days,
    }
    loads = loads_text(instance, stop.demand, stop.demands)
    lines = [
        place_text(instance, street, stop),
        loads[0].upper() + loads[1:],
        *(f"{words} {text}" for words, text in times.items() if text),
        stop.note if len(stop.note) <= 60 else f"{stop.note[:59]}…",
        f"Not served, as {cause}" if cause else "",
    ]
    said = "".join(f"<br>{hover_text(line)}" for line in lines if line)
    return f"<b>{hover_text(stop_title(stop))}</b>{said}"


def stop_title(stop: Stop) -> str:
    """Give "Hill School" or "Stop 1042"."""
    return stop.name or stop.title[0].upper() + stop.title[1:]


def place_text(instance: Instance, street: int, stop: Stop) -> str:
    """Give "On Mill Lane, left kerb (north)" or "At junction 12". It is empty for no place."""
    if street == NO_STREET:
        return f"At junction {stop.at}" if stop.at else ""
    held = instance.streets[street]
    kerb = kerb_text(instance, street, stop.side, stop.along) if stop.side else "kerb not known"
    return f"On {held.name or f'{held.tail} – {held.head}'}, {kerb}"


def kerb_text(instance: Instance, street: int, side: Side, along: float | None = None) -> str:
    """Give "left kerb (north)". A map does not show which way its streets were drawn."""
    if not instance.geographic:
        return f"{side} kerb"
    facing = canvas_of(instance).heading(street, along) + 90 * RIGHTWARD[side]
    return f"{side} kerb ({_COMPASS[round(facing / 90) % 4]})"


def loads_text(instance: Instance, demand: float, further: Iterable[tuple[str, float]]) -> str:
    """Give "demand 20 kg, volume 0.24 m3"."""
    formats = formats_of(instance)
    noun = formats.words.load if formats.job else "demand"
    others = (f"{name} {further_load_text(instance, name, amount)}" for name, amount in further)
    return ", ".join([f"{noun} {formats.load(demand, fine=True)}", *others])
