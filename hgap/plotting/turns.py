"""Bans and barriers on a map, and the turns of one junction."""

from collections import Counter
from collections.abc import Sequence

from hgap.editing.turn_editing import Exit
from hgap.model import Instance
from hgap.model.caching import per_instance
from hgap.model.roads.turn import BANNED
from hgap.plotting.canvas import MOST_MARKS, Figure, Trace, canvas_of, points_trace
from hgap.plotting.colours import ALERT, HUES
from hgap.plotting.labels import hover_text
from hgap.text.phrases import count_text

_APPROACH, _ALLOWED = HUES[1], HUES[2]


@per_instance
def ban_traces(instance: Instance) -> list[Trace]:
    """A sign at each junction that has a ban, and at each barrier. Empty if there is none."""
    banned = {turn.path for turn in instance.turns if turn.cost == BANNED}
    counts = Counter(junction for path in banned for junction in set(path[1:-1]))
    bans = {junction: count_text(count, "banned turn") for junction, count in counts.items()}
    barriers = dict.fromkeys(instance.barriers, "Barrier")
    signs = (
        ("Has a ban", bans, "circle", "white", ALERT),
        ("Barrier", barriers, "square", "#1c2330", "#efbb4a"),
    )
    canvas, traces = canvas_of(instance), []
    for name, texts, symbol, fill, rim in signs:
        # A turn may name a junction that the network does not have.
        if junctions := sorted(texts.keys() & canvas.positions.keys()):
            look = {"symbol": symbol, "color": fill, "line": {"color": rim, "width": 2.5}}
            trace = canvas.markers(junctions, **look, size=9, maxdisplayed=4 * MOST_MARKS)
            labels = [f"<b>Junction {hover_text(j)}</b><br>{texts[j]}" for j in junctions]
            traces.append(trace | {"hovertext": labels, "name": name, "showlegend": True})
    return traces


def with_turns(
    figure: Figure, instance: Instance, junction: str, approach: int | None, exits: Sequence[Exit]
) -> Figure:
    """Ring a junction, and colour one approach to it and the exits, which are numbered."""
    canvas = canvas_of(instance)
    # A U-turn would hide its own approach.
    onward = {number: way for number, way in enumerate(exits, 1) if way.side != "u-turn"}
    coming = [] if approach is None else [approach >> 1]
    groups = (
        ("Approach", _APPROACH, coming),
        ("Allowed", _ALLOWED, [way.arc >> 1 for way in onward.values() if not way.ban]),
        ("Banned", ALERT, [way.arc >> 1 for way in onward.values() if way.ban]),
    )
    lines = [
        canvas.lines(streets, colour, canvas.width + 3, name=name) | {"type": "scatter"}
        for name, colour, streets in groups
    ]
    discs = points_trace(
        canvas.middles[[way.arc >> 1 for way in onward.values()]],
        size=18,
        color=[ALERT if way.ban else _ALLOWED for way in onward.values()],
        line={"color": "white", "width": 1},
    )
    font = {"size": 13, "weight": 700, "color": "white"}
    discs |= {"mode": "markers+text", "text": list(map(str, onward)), "textfont": font}
    ring = {"symbol": "circle-open", "size": 20, "color": _APPROACH, "line": {"width": 3}}
    arrow = canvas.arrows(coming, [not (approach or 0) & 1] * len(coming), _APPROACH, 20)
    traces = [*lines, canvas.markers([junction], **ring), arrow, discs]
    return figure | {"data": [*figure["data"], *(trace for trace in traces if len(trace["x"]))]}
