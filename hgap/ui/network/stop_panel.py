"""The panel of the Stops tool: find a stop, add a point, and go through those not served."""

from collections import defaultdict
from functools import partial

import streamlit as st

from hgap.editing.finding_stops import find_stops
from hgap.editing.stops import StopIndex, held_by
from hgap.model import Instance
from hgap.model.caching import per_instance
from hgap.model.roads.stop import Stop
from hgap.model.skipping import stops_text
from hgap.model.stops import NO_STREET, NOT_CHOSEN, OUT_OF_REACH, Unserved, all_stops, count_of
from hgap.plotting.stops import left_out, stop_title
from hgap.text.phrases import count_text, either
from hgap.ui.network.editor import Editor
from hgap.ui.network.stop_card import stop_card
from hgap.ui.text import literal
from hgap.ui.widgets import synced

_MOST_FOUND = 5
_MOST_LISTED = 500
_found = per_instance(find_stops)


def stop_panel(editor: Editor) -> None:
    with st.container(gap="xsmall", key="stop-finder"):
        with st.container(horizontal=True, wrap=False, gap="xsmall"):
            synced(
                st.text_input,
                "Find a stop",
                editor.stop_search,
                partial(_search, editor),
                key="stop-search",
                placeholder="Name, address or id",
                icon=":material/search:",
                label_visibility="collapsed",
            )
            is_adding = editor.placing == "add"
            st.button(
                "Cancel" if is_adding else "Add a point",
                on_click=setattr,
                args=(editor, "placing", None if is_adding else "add"),
            )
        if editor.stop_search.strip() and not editor.stop:
            _matches(editor)
    with st.container():
        if index := editor.stop:
            stop_card(editor, index)


def _search(editor: Editor, text: str) -> None:
    editor.stop_search = text
    best, in_all = _found(editor.instance, text, _MOST_FOUND)
    editor.show_stop(best[0][0] if in_all == 1 else None)


def _matches(editor: Editor) -> None:
    best, in_all = _found(editor.instance, editor.stop_search, _MOST_FOUND)
    for rank, (index, stop) in enumerate(best):
        where = stop.id if stop.name else _street_name(editor.instance, index.street)
        st.button(
            literal(stop_title(stop)) + (f" :gray[{literal(where)}]" if where else ""),
            type="tertiary",
            key=f"stop-match-{rank}",
            on_click=_show,
            args=(editor, index.street, stop),
        )
    if in_all > len(best):
        st.caption(f"And {in_all - len(best):,} more. Type more words to narrow them.")
    elif not in_all:
        st.caption("No stop has all these words in its name, its id or its other columns.")


def _street_name(instance: Instance, street: int) -> str:
    return "" if street == NO_STREET else instance.streets[street].name


def _show(editor: Editor, street: int, stop: Stop) -> None:
    """Another tab may have edited the network since the stop was listed."""
    held = held_by(editor.instance, street) if street < len(editor.instance.streets) else ()
    if stop in held:
        editor.use("Stops")
        editor.show_stop(StopIndex(street, held.index(stop)))


@per_instance
def served_text(instance: Instance) -> str:
    """Give "950 stops (19,000 kg) and 3 points (2,400 kg)", of those that plans serve."""
    lost = {id(one.stop) for one in left_out(instance)}
    served = [stop for _, stop in all_stops(instance) if id(stop) not in lost]
    kinds = [s for s in served if not s.listed], [s for s in served if s.listed]
    return either([stops_text(instance, some) for some in kinds if some] or ["no stop"], "and")


@per_instance
def _shortfall(instance: Instance) -> dict[str, str]:
    """How many stops, and what load, go unserved for each cause."""
    by_cause = defaultdict(list)
    for stop, _, cause in left_out(instance):
        by_cause[cause].append(stop)
    return {cause: stops_text(instance, stops) for cause, stops in by_cause.items()}


def unserved_panel(editor: Editor) -> None:
    """The stops that no plan serves, counted by cause, and a list that leads to each."""
    instance = editor.instance
    if not (causes := _shortfall(instance)):
        return
    amounts = "; ".join(f"{amount} {cause}" for cause, amount in causes.items())
    say = st.info if causes.keys() == {NOT_CHOSEN} else st.warning
    # The message on streets that are out of reach has counted their stops already.
    if causes.keys() != {OUT_OF_REACH} or instance.unreachable_points:
        say(f"Not served, and marked red on the map: {literal(amounts)}.")
    lost = [one for one in left_out(instance) if not one.stop.continued] or left_out(instance)
    # Those that were left out on purpose may be thousands, and would bury the others.
    listed = sorted(lost, key=lambda one: one.cause == NOT_CHOSEN)[:_MOST_LISTED]
    count = count_text(count_of(one.stop for one in lost), "stop")
    synced(
        st.selectbox,
        "Not served",
        None,
        lambda row: None if row is None else _show(editor, listed[row].street, listed[row].stop),
        key="unserved-stop",
        guise=id(instance),
        options=range(len(listed)),
        index=None,
        format_func=lambda row: _entry(listed[row]),
        placeholder=f"List {len(listed)} of the {count} not served"
        if len(lost) > len(listed)
        else f"List the {count} not served",
        label_visibility="collapsed",
    )


def _entry(lost: Unserved) -> str:
    return f"{lost.stop.label}: {lost.cause}"
