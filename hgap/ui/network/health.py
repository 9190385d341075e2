"""Whether the network is ready to plan: what was repaired, and what is cut off."""

from dataclasses import replace

import streamlit as st

from hgap.model import Instance
from hgap.model.skipping import BY_BANS, BY_BARRIERS, length_of, shortfall, shortfall_text
from hgap.model.stops import counts_stops
from hgap.plotting.labels import distance_text, job_text
from hgap.text.phrases import count_text
from hgap.ui.actions import action
from hgap.ui.network.editor import Editor
from hgap.ui.network.stop_panel import served_text, unserved_panel
from hgap.ui.text import literal, refusal


def health_panel(editor: Editor) -> None:
    """The network's totals, the next thing to do, and the notes from reading it."""
    instance = editor.instance
    if not instance.streets:
        st.info(
            "Click on the canvas to draw your first street, or upload a network in the sidebar.",
            icon=":material/edit:",
        )
        return
    skipped = set(instance.skipped)
    required = [i for i, s in enumerate(instance.streets) if s.needs_service and i not in skipped]
    stops = f"With {literal(served_text(instance))}  \n" if counts_stops(instance) else ""
    st.markdown(
        f"**{_amount(instance, required)} {job_text(instance, 'to serve')}**  \n{stops}"
        f":small[:gray[{count_text(len(instance.streets), 'street')}, "
        f"{count_text(len(instance.junctions), 'junction')} and "
        f"{count_text(len(instance.depots), 'depot')} in all]]"
    )
    if not instance.depots:
        st.info("Vehicles need a depot to start from.", icon=":material/warehouse:")
        if editor.tool != "Depot":
            st.button("Place a depot", type="primary", on_click=editor.use, args=("Depot",))
    elif instance.unreachable:
        _unreachable(editor)
    unserved_panel(editor)
    if instance.depots and instance.unreachable_points and not instance.unreachable:
        _skip_button(editor, "the points out of reach")
    is_stuck = instance.unreachable_points and not instance.leaves_unreachable
    if instance.depots and len(instance.unreachable) == len(instance.skipped) and not is_stuck:
        st.page_link("pages/plan.py", label="Go on to plan routes", icon=":material/route:")
    if instance.notes:
        with st.expander(f"Notes on this network ({len(instance.notes)})"):
            for note in instance.notes:
                st.caption(refusal(note))


def _unreachable(editor: Editor) -> None:
    instance = editor.instance
    amount = literal(shortfall_text(instance))
    skipping = instance.leaves_unreachable
    is_for_goods = not skipping and instance.unreachable == instance.skipped
    if is_for_goods:
        st.info(
            f"Left out, and marked red on the map: {_amount(instance, list(instance.skipped))} "
            "open only to goods vehicles. To serve those, give a vehicle type its weight on the "
            "Fleet page."
        )
    elif skipping:
        st.warning(f"Skipped, and marked red on the map: {amount}.")
    else:
        is_banned = shortfall(instance).causes.keys() & {BY_BANS, BY_BARRIERS}
        way_out = "Open a way with the Turns tool" if is_banned else "Connect them"
        st.warning(
            f"No depot can reach and return from {amount}. They are marked red on the map. "
            f"{way_out}, add a depot there, or skip them."
        )
    with st.container(horizontal=True, gap="xsmall"):
        if not is_for_goods:
            _skip_button(editor, "them")
        st.button("Select", on_click=_select_unreachable, args=(editor,), key="cut-off")
        with st.popover("List"):
            causes = shortfall(instance).causes.items()
            rows = [
                (instance.streets[index].label, why) for why, streets in causes for index in streets
            ]
            st.dataframe([{"Unreachable street": a, "Cause": b} for a, b in rows], width=560)


def _skip_button(editor: Editor, what: str) -> None:
    skipping = editor.instance.skip_unreachable
    if editor.instance.fleet.best_effort:
        return
    st.button(
        "Stop skipping" if skipping else f"Skip {what}",
        type="secondary" if skipping else "primary",
        on_click=action(
            lambda: editor.workspace.edit(replace(editor.instance, skip_unreachable=not skipping))
        ),
    )


def _select_unreachable(editor: Editor) -> None:
    editor.select(editor.instance.unreachable)
    if editor.tool in ("Turns", "Stops"):
        editor.use("Select")


def _amount(instance: Instance, indexes: list[int]) -> str:
    streets = count_text(len(indexes), "street")
    if not instance.length_unit:
        return streets
    return f"{streets} ({distance_text(instance, length_of(instance, indexes))})"
