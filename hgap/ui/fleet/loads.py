"""The capacities for further loads, such as a volume beside the weight."""

from functools import partial

import streamlit as st

from hgap.editing.further_loads import with_capacity, with_new_load
from hgap.model import Instance
from hgap.model.stops import counts_stops
from hgap.text.phrases import titled
from hgap.ui.actions import action
from hgap.ui.text import literal
from hgap.ui.widgets import amount_input, tell
from hgap.workspace.workspace import Workspace

_NAME, _CAPACITY = "new-load-name", "new-load-capacity"


def offers_waste_rules(instance: Instance) -> bool:
    """Whether kerbs, the time at a stop and further loads get fields before they are in use."""
    return instance.fleet.job == "collect" or counts_stops(instance)


def has_load_fields(instance: Instance) -> bool:
    return bool(instance.load_names) or offers_waste_rules(instance)


def capacity_title(instance: Instance, name: str) -> str:
    """Give "Capacity for volume (m3)". It is plain text."""
    return titled(f"Capacity for {name}", instance.load_units.get(name, ""))


def load_fields(workspace: Workspace) -> None:
    instance = workspace.instance

    def limit(name: str, capacity: float | None) -> None:
        workspace.edit(with_capacity(workspace.instance, name, capacity))

    for number, name in enumerate(instance.load_names):
        amount_input(
            literal(capacity_title(instance, name)),
            dict(instance.capacities).get(name),
            partial(limit, name),
            key=f"further-capacity-{number}",
            placeholder="Unlimited",
            help="A vehicle unloads before any of its loads is over its capacity. The first load's "
            "is in the sidebar, and a type's own under Vehicle types.",
        )
    # A new key shuts the menu once the load is there.
    with (
        st.popover("Add a load", key=f"add-load-{len(instance.load_names)}"),
        st.form("new-load", clear_on_submit=True, border=False, width=280),
    ):
        st.caption("Such as a volume beside the weight, or a second compartment.")
        st.text_input("Its name", key=_NAME, placeholder="Such as volume")
        st.number_input("What a vehicle holds of it", 0.0, value=None, format="%g", key=_CAPACITY)
        st.form_submit_button("Add it", on_click=action(_add, workspace))


def _add(workspace: Workspace) -> None:
    name = st.session_state[_NAME].strip()
    workspace.edit(with_new_load(workspace.instance, name, st.session_state[_CAPACITY]))
    tell(
        f"Nothing has any {name} yet. Upload stops or streets with a column demand:{name}, or "
        "choose the streets' column under Import options."
    )
