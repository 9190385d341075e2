"""The Network section of the sidebar, which every page has."""

from dataclasses import replace

import streamlit as st

from hgap.io.samples import SAMPLES, load_sample
from hgap.model import Project
from hgap.model.editing import set_depots
from hgap.plotting.labels import loads_are_lengths
from hgap.ui.import_options import upload_questions
from hgap.ui.importing import other_sources, read_upload, take_upload, uploader
from hgap.ui.widgets import amount_input, junction_picker, synced
from hgap.ui.workspace import Workspace

_UNNAMED = "Your network"


def network_sidebar(workspace: Workspace) -> None:
    """Choose or upload a network, and set its depots and capacity."""
    with st.sidebar:
        st.subheader("Network", anchor=False)
        with st.container(key="source"):
            sample, files, rest = st.container(), st.container(), st.container()
        with rest:
            take_upload(workspace)
            read_upload(workspace)
            upload_questions(workspace)
        with sample:
            _sample_picker(workspace)
        with files:
            uploader()
            other_sources(workspace)
        _depots_and_capacity(workspace)


def _sample_picker(workspace: Workspace) -> None:
    """Lists the user's own network too, so that a look at a sample does not lose it."""
    titles = [sample.title for sample in SAMPLES]
    name = workspace.instance.name or _UNNAMED
    own: Project | None = workspace.extras.get("own") if name in titles else workspace.project

    def open_network(title: str) -> None:
        if own and title not in titles:
            workspace.open(own)
        else:
            if name not in titles:
                workspace.extras["own"] = workspace.project
            workspace.open(Project(load_sample(title), workspace.settings))

    synced(
        st.selectbox,
        "Sample",
        name,
        open_network,
        key="sample",
        options=[own.instance.name or _UNNAMED, *titles] if own else titles,
        label_visibility="collapsed",
    )


def _depots_and_capacity(workspace: Workspace) -> None:
    instance = workspace.instance
    junction_picker(
        "Depots",
        instance,
        instance.depots,
        lambda depots: workspace.edit(set_depots(workspace.instance, depots)),
        key="depots",
        help="The junctions where routes start and end. Pick them here, type @latitude,longitude, "
        "or click on the map after choosing Set depots.",
    )
    amount_input(
        "Vehicle capacity (m served)" if loads_are_lengths(instance) else "Vehicle capacity",
        instance.capacity,
        lambda capacity: workspace.edit(replace(workspace.instance, capacity=capacity)),
        key="capacity",
        placeholder="Unlimited",
        help="How much one vehicle serves before it must empty or refill, in the unit of the "
        "streets' demand. Where a file gives no demand, that is the length of street served.",
    )
    if instance.skip_unreachable:
        synced(
            st.checkbox,
            "Skip unreachable streets",
            True,
            lambda skip: workspace.edit(replace(workspace.instance, skip_unreachable=skip)),
            key="skip",
            help="Plan without the streets that no depot can reach and get back from.",
        )
