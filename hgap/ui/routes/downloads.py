"""A plan on paper and in files. Nothing is built until it is asked for."""

from collections.abc import Callable, Iterator, Sequence
from contextlib import contextmanager
from functools import partial
from itertools import count
from pathlib import Path
from typing import Any

import streamlit as st

from hgap.io import safe_file_name, to_bytes
from hgap.io.export import bundle, gpx, is_on_earth, phone_page, run_sheet, stops_csv
from hgap.io.export.briefing import file_stems
from hgap.io.export.street_days import street_days_csv
from hgap.io.export.undone_list import undone_csv
from hgap.model import Plan
from hgap.model.stops import counts_stops
from hgap.model.undone import undone
from hgap.text.phrases import count_text
from hgap.ui.download import download_button
from hgap.ui.plan.looks import shown_day, shown_routes
from hgap.ui.routes.dialogs import close_dialog, open_dialog, opened
from hgap.ui.routes.sharing import home_address, printable_links
from hgap.ui.text import literal
from hgap.workspace.workspace import Workspace

_FORMATS = {
    ".gpx": "Tracks for a satnav (GPX)",
    ".gpkg": "Layers for a GIS (GeoPackage)",
    ".geojson": "Lines for a GIS (GeoJSON)",
    ".xlsx": "Workbook (xlsx)",
    ".csv": "Solution table (CSV)",
}
_NEED_A_MAP = (".gpx", ".gpkg", ".geojson")
_MANY_ROUTES = 30
"""The sheets of more take long to draw, so they wait to be asked for."""

_preview = st.components.v2.component(
    "hgap_sheet",
    js=Path(__file__).with_name("sheet.js").read_text("utf-8"),
    isolate_styles=False,
)


def download_menu(workspace: Workspace, plan: Plan, index: int) -> None:
    """Every format for the whole plan, and a driver's for the route on show."""
    stem, on_earth = safe_file_name(plan.instance.name or "hgap"), is_on_earth(plan.instance)
    home = home_address()

    def offer(label: str, make: Callable[[], bytes | str], part: str, suffix: str) -> None:
        disabled = suffix in _NEED_A_MAP and not on_earth
        download_button(label, make, f"{stem}-{part}{suffix}", disabled=disabled, width=260)

    def everything() -> bytes:
        with _progress("Making the zip") as show:
            return bundle(plan, show, printable_links(workspace, plan, home))

    def plain(suffix: str) -> bytes:
        with _progress("Making the file") as show:
            return to_bytes(plan, suffix, show)

    def sheets(indexes: Sequence[int] | None) -> str:
        return _sheets(plan, indexes, printable_links(workspace, plan, home))

    with st.popover("Download", icon=":material/download:"), st.container(horizontal=True):
        with st.container(gap="xsmall", width=260):
            st.markdown("**The whole plan**")
            offer("Everything (zip)", everything, "plan", ".zip")
            offer("Run sheets (HTML)", partial(sheets, None), "plan", ".html")
            for suffix, label in _FORMATS.items():
                offer(label, partial(plain, suffix), "plan", suffix)
            if counts_stops(plan.instance):
                offer("Stops and their routes (CSV)", partial(stops_csv, plan), "stops", ".csv")
            if undone(plan):
                offer("What is left undone (CSV)", partial(undone_csv, plan), "undone", ".csv")
            if plan.instance.fleet.week:
                offer(
                    "Streets and their days (CSV)", partial(street_days_csv, plan), "days", ".csv"
                )
        with st.container(gap="xsmall", width=260):
            st.markdown(f"**{literal(plan.title(index))} alone**")
            part, legs = file_stems(plan)[index], partial(gpx, plan, [index], in_legs=True)
            offer("Its run sheet (HTML)", partial(sheets, [index]), part, ".html")
            offer(
                "Its phone page (HTML)", partial(phone_page, plan, index), f"{part}-phone", ".html"
            )
            offer("Its track (GPX)", partial(gpx, plan, [index]), part, ".gpx")
            offer("Its track in legs (GPX)", legs, f"{part}-legs", ".gpx")
            st.caption(
                "A satnav may skip ahead where a track meets itself. No leg does."
                if on_earth
                else "Tracks and GIS files need longitudes and latitudes, which this network lacks."
            )


def sheets_button(workspace: Workspace, plan: Plan, index: int) -> None:
    icon = ":material/print:"
    st.button("Print run sheets", icon=icon, type="primary", on_click=open_dialog, args=["sheets"])
    if kept := opened("sheets"):
        _dialog(workspace, plan, index, kept)


@st.dialog("Run sheets", width="large", on_dismiss=close_dialog)
def _dialog(workspace: Workspace, plan: Plan, index: int, kept: dict[str, Any]) -> None:
    choices: dict[str, list[int] | None] = {"Every route, after a page for the supervisor": None}
    if (day := shown_day(workspace)) and (days_routes := shown_routes(workspace, plan)):
        choices[f"The routes of {day}"] = days_routes
    choices[f"{literal(plan.title(index))} alone"] = [index]
    first = len(choices) - 1 if len(plan.routes) > _MANY_ROUTES else 0
    choice = st.radio("Print", list(choices), first, horizontal=True, label_visibility="collapsed")
    indexes = choices[choice]
    with st.container():
        if kept.get("plan") is not plan or kept["indexes"] != indexes:
            html = _sheets(plan, indexes, printable_links(workspace, plan, home_address()))
            kept.update(plan=plan, indexes=indexes, html=html)
    label = f"Print {count_text(len(indexes or plan.routes), 'route')}"
    _preview(key="sheet", data={"html": kept["html"], "label": label})


def _sheets(plan: Plan, indexes: Sequence[int] | None, links: dict[int, str]) -> str:
    done, routes = count(1), len(indexes or plan.routes)
    with _progress("Drawing the sheets") as show:
        return run_sheet(plan, indexes, links=links, on_route=lambda: show(next(done) / routes))


@contextmanager
def _progress(text: str) -> Iterator[Callable[[float], object]]:
    bar = st.progress(0, text)
    yield lambda share: bar.progress(min(share, 1.0), text)
    bar.empty()
