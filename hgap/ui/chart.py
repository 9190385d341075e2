"""A Plotly chart that keeps its zoom through updates and reports what the user does on it.

`st.plotly_chart` is mounted afresh at each tick of a polling fragment. This one stays, and is sent
only the traces that the browser does not hold yet.
"""

import base64
import hashlib
import json
from collections.abc import Callable
from dataclasses import dataclass, field
from pathlib import Path
from typing import Any, Literal, NamedTuple

import numpy as np
import plotly
import streamlit as st
from plotly.io.json import to_json_plotly
from streamlit.components.v1 import declare_component

from hgap.model import Point
from hgap.ui.actions import action
from hgap.ui.base_map import COPYRIGHT_URL, tile_server
from hgap.ui.navigation import PAGES

Mode = Literal["pan", "drag", "box", "lasso"]

_HERE = Path(__file__).parent
_component = st.components.v2.component(
    "hgap_chart",
    js="\n".join(
        (_HERE / f"{name}.js").read_text("utf-8")
        for name in ("tiles", "gestures", "painting", "chart")
    ),
    isolate_styles=False,
)


class Gesture(NamedTuple):
    """A click, a drag from one point to another, or the outline of a region."""

    kind: Literal["click", "drag", "region"]
    points: tuple[Point, ...]
    """In the figure's coordinates."""
    pixel: Point
    """The width and height of a screen pixel, in the same units."""
    shift: bool


@dataclass
class _Link:
    """What one browser's chart is known to hold."""

    held: dict[str, Any] = field(default_factory=dict)
    """The traces last drawn, by name."""
    last_gesture: int = 0
    resent: int = 0


def chart(
    figure: Any,
    *,
    key: str,
    height: int | str = 420,
    mode: Mode = "pan",
    on_gesture: Callable[[Gesture], object] | None = None,
    base_map: bool = False,
    crosshair: bool = True,
) -> None:
    """Draw a `go.Figure` or a figure dictionary. `height` is in pixels, or any CSS length.

    A trace must not be changed once it has been drawn.
    `on_gesture` is called once for each gesture, in order, before the page runs again.
    `crosshair` then shows that a click will change something.
    """
    link: _Link = st.session_state.setdefault(f"{key}-link", _Link())
    spec = figure if isinstance(figure, dict) else figure.to_plotly_json()
    fresh: dict[str, str] = {}
    names = [_name(trace, link, fresh) for trace in spec["data"]]
    layout = {name: value for name, value in spec["layout"].items() if name != "template"}

    def resend() -> None:
        link.held, link.resent = {}, link.resent + 1

    def gestured() -> None:
        for sent in st.session_state[key].get("gestures") or ():
            if sent["serial"] > link.last_gesture and on_gesture is not None:
                link.last_gesture = sent["serial"]
                points = tuple((x, y) for x, y in sent["points"])
                gesture = Gesture(sent["kind"], points, tuple(sent["pixel"]), sent["shift"])
                action(on_gesture)(gesture)

    message = {
        "key": key,
        "library": _library_path(),
        "pages": [title.lower() for title in PAGES],
        "names": names,
        "traces": fresh,
        "layout": to_json_plotly(layout),
        "height": f"{height}px" if isinstance(height, int) else height,
        "mode": mode,
        "listening": on_gesture is not None,
        "crosshair": crosshair and on_gesture is not None,
        "lastGesture": link.last_gesture,
        "resent": link.resent,
        "baseMap": tile_server()._asdict() if base_map else None,
        "copyrightUrl": COPYRIGHT_URL,
    }
    _component(
        key=key,
        data=json.dumps(message).encode(),
        on_resend_change=resend,
        on_gestures_change=gestured,
    )
    link.held = dict(zip(names, spec["data"], strict=True))


def _name(trace: dict[str, Any], link: _Link, fresh: dict[str, str]) -> str:
    """Name a trace by its content, and add its JSON to `fresh` if the browser lacks it."""
    for name, held in link.held.items():
        if held is trace:
            return name
    text = to_json_plotly(_packed(trace))
    name = hashlib.sha1(text.encode(), usedforsecurity=False).hexdigest()
    if name not in link.held:
        fresh[name] = text
    return name


def _packed(trace: dict[str, Any]) -> dict[str, Any]:
    """Send arrays of numbers as bytes, which is far quicker than writing them out."""
    return trace | {
        name: {"dtype": "f8", "bdata": base64.b64encode(value.astype("<f8").tobytes()).decode()}
        for name, value in trace.items()
        if isinstance(value, np.ndarray) and value.ndim == 1 and value.dtype.kind == "f"
    }


@st.cache_resource(show_spinner=False)
def _library_path() -> str:
    """Have Streamlit serve plotly.js from the Python package, so that no network is needed."""
    files = declare_component("plotly", path=Path(plotly.__file__).with_name("package_data"))
    return f"component/{files.name}/plotly.min.js?{plotly.__version__}"
