"""The Network section of the sidebar, which every page has."""

from dataclasses import replace
from itertools import chain, count
from typing import Any

import streamlit as st

from hgap.editing.changes import place_depots
from hgap.editing.fleet import Converted, with_edited_types
from hgap.editing.vehicle_types import (
    moved_to,
    with_names_followed,
    without_a_depot,
    without_waiting_types,
)
from hgap.io.attributes.directions import DirectionsNeeded
from hgap.io.samples import SAMPLES, load_sample, time_limit_of
from hgap.model import Instance, Project
from hgap.model.formatting import formats_of
from hgap.model.place_titles import place_title
from hgap.model.stops import counts_stops
from hgap.plotting.labels import capacity_unit
from hgap.text.phrases import list_some, titled
from hgap.ui.actions import action, mark_drawn
from hgap.ui.import_options import upload_questions
from hgap.ui.importing import (
    current_upload,
    fetch_place,
    other_sources,
    read_upload,
    take_upload,
    uploader,
)
from hgap.ui.notices import notices
from hgap.ui.one_way_question import one_way_question
from hgap.ui.places import junction_picker
from hgap.ui.text import literal
from hgap.ui.widgets import amount_input, synced, take
from hgap.workspace.contents import Network
from hgap.workspace.workspace import Workspace

UNNAMED = "Your network"
_MOST_LIKELY_TONS = 100


def network_sidebar(workspace: Workspace) -> None:
    """Choose or upload a network, and set its depots and capacity."""
    with st.sidebar:
        with st.container(key="source"):
            sample, files, rest = st.container(), st.container(), st.container()
        with rest:
            take_upload(workspace)
            read_upload(workspace)
            fetch_place(workspace)
            mark_drawn(workspace)
            upload_questions(workspace)
        with sample:
            _network_picker(workspace)
        with files:
            uploader()
            other_sources(workspace)
        upload = current_upload(workspace)
        problem = upload and upload.problem
        if not isinstance(problem, DirectionsNeeded):
            _depots_and_capacity(workspace)
    with st.container(key="notices"):
        notices(workspace)
        _waiting_types(workspace)
    if upload and isinstance(problem, DirectionsNeeded):
        # The question needs a map, so it takes the page until it is answered.
        one_way_question(workspace, upload, problem)
        st.stop()


def _network_picker(workspace: Workspace) -> None:
    """Lists the user's own networks too, so that opening another loses none."""
    samples, shown = [sample.title for sample in SAMPLES], workspace.instance.name
    by_title: dict[str, Network] = {}
    for network in sorted([workspace.network, *workspace.shelf], key=lambda one: one.opened):
        if network.is_sample and not network.holds_work and shown in samples:
            continue
        name = (network.name or UNNAMED) + (" (edited)" if network.is_sample else "")
        titles = chain([name], (f"{name} ({number})" for number in count(2)))
        title = next(title for title in titles if title not in by_title and title not in samples)
        by_title[title] = network
        shown = title if network is workspace.network else shown

    def open_network(title: str) -> None:
        if title in by_title:
            workspace.turn_to(by_title[title])
        else:
            settings = workspace.next_settings
            settings = replace(settings, time_limit=settings.time_limit or time_limit_of(title))
            workspace.open(Project(load_sample(title), settings), is_sample=True)

    synced(
        st.selectbox,
        "Network",
        shown,
        open_network,
        key="sample",
        options=[*by_title, *samples],
        label_visibility="collapsed",
    )


def _waiting_types(workspace: Workspace) -> None:
    """Ask what becomes of the vehicle types of a depot that was removed."""
    instance = workspace.instance
    if not instance.depots or not (waiting := without_a_depot(instance)):
        return

    def move(depot: str | None) -> None:
        if depot:
            workspace.edit(moved_to(workspace.instance, depot))

    def remove() -> None:
        now = workspace.instance
        edited, notes = with_edited_types(now, without_waiting_types(now).fleet.types)
        take(workspace, Converted(with_names_followed(now, edited), notes))

    names = literal(list_some([*dict.fromkeys(vehicle.name for vehicle in waiting)]))
    with st.container(horizontal=True, vertical_alignment="center", key="notice-types"):
        st.warning(
            f"**These vehicle types have lost their depot:** {names}. The next depot that you set "
            "takes them.",
            icon=":material/local_shipping:",
        )
        synced(
            st.selectbox,
            "Move them to",
            None,
            move,
            key="types-to",
            options=instance.depots,
            format_func=lambda depot: place_title(instance, depot, "Depot"),
            index=None,
            placeholder="Move them to",
            label_visibility="collapsed",
            width=170,
        )
        st.button("Remove them", on_click=action(remove))


def _depots_and_capacity(workspace: Workspace) -> None:
    instance = workspace.instance
    junction_picker(
        "Depots",
        instance,
        instance.depots,
        lambda depots: workspace.edit(place_depots(workspace.instance, depots)),
        key="depots",
        help="The junctions where routes start and end. Type a street's name, two that cross as "
        "Main St & Elm St, or latitude,longitude. Or click on the map after choosing Set depots.",
    )
    capacity_field(workspace, key="capacity")
    if instance.skip_unreachable:
        synced(
            st.checkbox,
            f"Skip unreachable streets{' and points' if instance.points else ''}",
            True,
            lambda skip: workspace.edit(replace(workspace.instance, skip_unreachable=skip)),
            key="skip",
            help="Plan without the streets that no depot can reach and get back from.",
        )


def capacity_field(workspace: Workspace, **options: Any) -> None:
    instance = workspace.instance
    size, unit = capacity_unit(instance)
    amount_input(
        titled("Vehicle capacity", unit),
        instance.capacity,
        lambda capacity: workspace.edit(replace(workspace.instance, capacity=capacity)),
        size,
        placeholder="Unlimited",
        help=_capacity_help(instance),
        **options,
    )
    if _is_in_tons(instance) and (instance.capacity or 0) / size > _MOST_LIKELY_TONS:
        small = "16,000 lb" if instance.shown_in_miles else "8,000 kg"
        st.warning(f"No truck holds that much. For {small}, type 8.")


def _is_in_tons(instance: Instance) -> bool:
    formats = formats_of(instance)
    return formats.words.is_spread and formats.capacity_unit.symbol == formats.weight_unit.symbol


def _capacity_help(instance: Instance) -> str:
    if formats_of(instance).words.is_spread:
        return (
            "What one load of salt holds. With no spread rate and no demands in the file, it is "
            "the length that one load covers."
        )
    if counts_stops(instance) or instance.load_names:
        return (
            "How much one vehicle holds before it must empty, in the unit of the demands. Where "
            "stops have none, each counts as 1. Further loads, such as a volume, have their "
            "capacities on the Fleet page."
        )
    return (
        "How much one vehicle serves before it must empty or refill, in the unit of the streets' "
        "demand. Where a file gives no demand, that is the length of street served."
    )
