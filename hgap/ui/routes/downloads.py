"""A plan on paper and in files. Nothing is built until it is asked for."""

from collections.abc import Callable
from functools import partial
from pathlib import Path

import streamlit as st

from hgap.io import safe_file_name, to_bytes
from hgap.io.export import gpx, is_on_earth, run_sheet
from hgap.model import Plan
from hgap.model.wording import count_text
from hgap.plotting.canvas import canvas_of
from hgap.ui.download import download_button

_FORMATS = {
    ".zip": "Everything (zip)",
    ".html": "Run sheets (HTML)",
    ".gpx": "Tracks for a satnav (GPX)",
    ".geojson": "Lines for a GIS (GeoJSON)",
    ".xlsx": "Workbook (xlsx)",
    ".csv": "Solution table (CSV)",
}
_NEED_A_MAP = (".gpx", ".geojson")

_preview = st.components.v2.component(
    "hgap_sheet",
    js=Path(__file__).with_name("sheet.js").read_text("utf-8"),
    isolate_styles=False,
)


def download_menu(plan: Plan, index: int) -> None:
    """Every format for the whole plan, and a driver's two for the route on show."""
    stem, on_earth = safe_file_name(plan.instance.name or "hgap"), is_on_earth(plan.instance)

    def offer(label: str, make: Callable[[], bytes | str], part: str, suffix: str) -> None:
        download_button(
            label,
            make,
            f"{stem}-{part}{suffix}",
            disabled=suffix in _NEED_A_MAP and not on_earth,
            width=260,
        )

    with st.popover("Download", icon=":material/download:"), st.container(gap="xsmall"):
        st.markdown("**The whole plan**")
        for suffix, label in _FORMATS.items():
            offer(label, partial(to_bytes, plan, suffix), "plan", suffix)
        st.markdown(f"**Route {index + 1} alone**")
        part = f"route-{index + 1}"
        offer("Its run sheet (HTML)", partial(run_sheet, plan, [index]), part, ".html")
        offer("Its track (GPX)", partial(gpx, plan, [index]), part, ".gpx")
        if not on_earth:
            st.caption(
                "GPX and GeoJSON need longitudes and latitudes, which this network does not have.",
                width=260,
            )


def sheets_button(plan: Plan, index: int) -> None:
    if st.button("Print run sheets", icon=":material/print:", type="primary"):
        _sheets(plan, index)


@st.dialog("Run sheets", width="large")
def _sheets(plan: Plan, index: int) -> None:
    alone = False
    if len(plan.routes) > 1:
        choices = ["Every route, each on its own pages", f"Route {index + 1} alone"]
        # All the sheets of a metropolis take long to draw, so they wait to be asked for.
        first = int(canvas_of(plan.instance).is_vast)
        choice = st.radio("Print", choices, first, horizontal=True, label_visibility="collapsed")
        alone = choice == choices[1]
    indexes = [index] if alone else range(len(plan.routes))
    with st.spinner("Drawing the sheets"):
        html = run_sheet(plan, indexes)
    _preview(
        key="sheet", data={"html": html, "label": f"Print {count_text(len(indexes), 'route')}"}
    )
