"""Depots and unloading sites: picking their junctions, and naming them."""

import re
from collections.abc import Callable
from dataclasses import replace
from typing import Any

import streamlit as st

from hgap.editing.marking import with_place_name
from hgap.editing.scales import usual_speed
from hgap.io.overrides import override
from hgap.io.selection.finding import find_places
from hgap.model import InputError, Instance
from hgap.model.place_titles import street_and_id
from hgap.plotting.labels import job_text
from hgap.ui.text import literal
from hgap.ui.widgets import synced
from hgap.workspace.workspace import Workspace

_MOST_LISTED = 5000
_MOST_WITH_STREETS = 2
"""With its street, each junction takes a line, and more would push the capacity out of view."""
_BARE_POSITION = re.compile(r"\s*[-+]?\d+\.\d+\s*,\s*[-+]?\d+\.\d+\s*")
"""As a web map copies it, with no @ before it."""


def junction_picker(
    label: str,
    instance: Instance,
    chosen: tuple[str, ...],
    on_change: Callable[[list[str]], object],
    are_sites: bool = False,
    **options: Any,
) -> None:
    """Pick junctions from a list, or type an id, a street's name or "@latitude,longitude"."""
    listed = len(instance.junctions) <= _MOST_LISTED
    has_names = any(street.name for street in instance.streets)
    hint = "Pick junctions" if listed else "Type a junction's id"
    named = chosen if len(chosen) <= _MOST_WITH_STREETS else ()
    titles = {junction: street_and_id(instance, junction) for junction in named}
    titles |= instance.place_names
    synced(
        st.multiselect,
        label,
        list(chosen),
        lambda typed: on_change(_placed(instance, typed, are_sites)),
        options=list(instance.junctions) if listed else list(chosen),
        format_func=lambda junction: titles.get(junction) or junction,
        accept_new_options=True,
        select_all=False,
        placeholder="Type a street's name" if has_names else hint,
        guise=[pair for pair in titles.items() if pair[0] != pair[1]],
        **options,
    )


def place_names(workspace: Workspace) -> None:
    """A field for the name of each depot and site."""
    instance = workspace.instance

    def namer(junction: str) -> Callable[[str], None]:
        return lambda name: workspace.edit(with_place_name(workspace.instance, junction, name))

    for number, junction in enumerate(dict.fromkeys([*instance.depots, *instance.fleet.unload_at])):
        is_depot = junction in instance.depots
        role = "Depot" if is_depot else job_text(instance, "Unloading site")
        synced(
            st.text_input,
            f"{role} at {literal(street_and_id(instance, junction))}",
            instance.place_names.get(junction, ""),
            namer(junction),
            key=f"place-{number}",
            placeholder="Such as North Yard" if is_depot else "Such as Salt barn",
        )


def _placed(instance: Instance, typed: list[str], are_sites: bool) -> list[str]:
    """Turn streets' names and positions into junctions, and say which."""
    typed = [_junction_at(instance, text) for text in typed]
    if not any(text.startswith("@") for text in typed):
        return typed
    if are_sites:
        placed = override(instance, fleet={"unload_at": typed})
    else:
        # Counts and types belong to the old depots, but the rules may need the types' speed.
        fleet = replace(instance.fleet, vehicles=None, types=(), drive_speed=usual_speed(instance))
        placed = override(replace(instance, fleet=fleet), depots=typed)
    for note in placed.notes[len(instance.notes) :]:
        _tell(note)
    return list(placed.fleet.unload_at if are_sites else placed.depots)


def _junction_at(instance: Instance, text: str) -> str:
    if text in instance.junctions or text.startswith("@"):
        return text
    if instance.geographic and _BARE_POSITION.fullmatch(text):
        return f"@{text.strip()}"
    places = find_places(instance, text)
    if not places:
        raise InputError(f"No junction or street is called {text}.")
    elsewhere = " For another spot, name a cross street too: Main St & Elm St."
    _tell(f"Placed at {places[0].label}.{elsewhere if len(places) > 1 else ''}")
    return places[0].junction


def _tell(text: str) -> None:
    st.toast(literal(text), icon=":material/info:", duration="long")
