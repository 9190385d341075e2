"""The panel of the Turns tool: one junction's turns, its barrier, and a table of turns."""

from collections.abc import Callable, Mapping
from dataclasses import replace
from functools import partial
from itertools import groupby, pairwise
from typing import Any

import streamlit as st

from hgap.editing import turn_editing
from hgap.editing.turn_editing import Exit, approaches_to
from hgap.io.tables.turn_table import with_turn_table
from hgap.model import InputError, Instance
from hgap.model.formatting import formats_of
from hgap.model.roads.turn import BANNED, Turn
from hgap.plotting.labels import short_span_unit, span_text
from hgap.text.phrases import count_text
from hgap.ui.actions import action
from hgap.ui.file_menu import file_menu
from hgap.ui.network.editor import Editor
from hgap.ui.text import literal
from hgap.ui.widgets import amount_input, synced
from hgap.workspace.uploads import keep_upload

_SIDES = {"": "On", "left": "Left", "straight": "Straight on", "right": "Right"}


def turns_on_show(editor: Editor) -> tuple[int | None, list[Exit]]:
    """The chosen approach and its exits. At first, that is the one with the most bans."""
    approaches = approaches_to(editor.instance, editor.junction or "")
    if editor.approach not in approaches:
        editor.approach = max(approaches, key=lambda arc: _bans(approaches[arc]), default=None)
    return editor.approach, [] if editor.approach is None else approaches[editor.approach]


def turns_panel(editor: Editor) -> None:
    if not editor.instance.streets:
        return
    with st.container(border=True, gap="xsmall", key="turns"):
        if editor.junction is None:
            st.markdown("**Turns**  \n:small[:gray[Click a junction on the map.]]")
        else:
            _junction(editor, editor.junction)
    with file_menu("Upload a table of turns", partial(take_table, editor)) as uploader:
        unit = formats_of(editor.instance).stored_duration_unit
        st.caption(
            "The columns are from, via, to and cost. The first three hold junction ids, and the "
            f"cost is a number{f' in {unit}' if unit else ''}, or the word “banned”.",
            width=300,
        )
        uploader()


def take_table(editor: Editor, files: Mapping[str, bytes]) -> None:
    """Add a table's turns, as one step to undo."""
    name, before = next(iter(files)), editor.instance
    streets_file = editor.workspace.network.upload
    on_foot = streets_file is not None and streets_file.on_foot
    try:
        if len(files) > 1:
            raise InputError("Upload one table of turns at a time.")
        upload = keep_upload(files)
        with upload.folder:
            edited = with_turn_table(replace(before, notes=()), upload.path, on_foot=on_foot)
    except InputError as error:
        editor.tell(name, [str(error)], is_refusal=True)
        return
    editor.workspace.edit(replace(edited, notes=before.notes))
    changed = count_text(len(set(edited.turns) - set(before.turns)), "turn")
    lines = [f"{changed} set.", *(note.removeprefix("Turn table: ") for note in edited.notes)]
    editor.tell(name, lines)


def _junction(editor: Editor, junction: str) -> None:
    instance = editor.instance
    with st.container(horizontal=True, vertical_alignment="center", wrap=False):
        st.markdown(f"**Junction {literal(junction)}**", width="stretch")
        synced(
            st.checkbox,
            "Barrier",
            junction in instance.barriers,
            partial(_edit, editor, turn_editing.set_barrier, junction),
            key=f"barrier-{hash(junction)}",
            help="A bollard or a locked gate. Vehicles may drive up to it, but not past it.",
        )
    approach, exits = turns_on_show(editor)
    if approach is None:
        st.caption("No open street leads to it.")
        return
    titles = {
        arc: _approach_title(instance, arc, ways)
        for arc, ways in approaches_to(instance, junction).items()
    }
    synced(
        st.radio,
        "Coming from",
        approach,
        partial(setattr, editor, "approach"),
        # Streamlit knows an option by its words.
        key=f"approach-{hash((junction, *titles.items()))}",
        options=list(titles),
        format_func=_distinct(titles).get,
    )
    for number, way in enumerate(exits, 1):
        is_shared = sum(other.path == way.path for other in exits) > 1
        _exit(editor, number, way, is_shared)
    if not exits:
        st.caption("No open street leads on from it.")
    for number, turn in enumerate(turn_editing.manoeuvres_through(instance, junction)):
        with st.container(horizontal=True, wrap=False, key=f"manoeuvre-{number}"):
            st.markdown(_manoeuvre_text(instance, turn), width="stretch")
            st.button(
                "Lift",
                key=f"lift-{hash(turn)}",
                on_click=action(_edit, editor, turn_editing.lift, turn),
            )


def _exit(editor: Editor, number: int, way: Exit, is_shared: bool) -> None:
    instance, path = editor.instance, way.path
    is_listed = Turn(path) in instance.turns
    listed_cost = turn_editing.listed_cost(instance, path)
    title = "**U-turn**"
    if way.side != "u-turn":
        title = f"**{number}\\. {_SIDES[way.side]}** into {literal(_name(instance, way.arc))}"
    if way.ban and not is_listed:
        title += f"  \n:small[:red[Banned: it {way.ban}.]]"
    elif not way.ban and way.cost != listed_cost:
        title += f"  \n:small[:gray[{span_text(instance, way.cost)}, with the fleet's costs.]]"
    if is_shared:
        title += "  \n:small[:gray[A change holds for each street to that junction.]]"
    # Each turn has fields of its own, so half-typed text never lands on the next one.
    turn_key, (size, unit) = hash((way.arc, path)), short_span_unit(instance)
    with st.container(gap="xxsmall", key=f"exit-{number}"):
        st.markdown(title)
        if way.ban and not is_listed:
            return
        with st.container(horizontal=True, vertical_alignment="center", wrap=False):
            ban = partial(_edit, editor, turn_editing.set_banned, path)
            label = ":red[Banned]" if is_listed else "Banned"
            synced(st.checkbox, label, is_listed, ban, key=f"ban-{turn_key}")
            amount_input(
                f"Cost of turn {number}",
                listed_cost or None,
                partial(_edit, editor, turn_editing.set_cost, path),
                size,
                key=f"turn-cost-{turn_key}",
                placeholder=f"Cost ({unit})" if unit else "Cost",
                label_visibility="collapsed",
                disabled=is_listed,
            )


def _edit(editor: Editor, edit: Callable[..., Instance], *arguments: Any) -> None:
    editor.workspace.edit(edit(editor.instance, *arguments))


def _bans(exits: list[Exit]) -> int:
    return sum(bool(way.ban) for way in exits)


def _name(instance: Instance, arc: int) -> str:
    return instance.streets[arc >> 1].name or "–".join(instance.turning.ends(arc))


def _approach_title(instance: Instance, arc: int, exits: list[Exit]) -> str:
    compass, bans = turn_editing.comes_from(instance, arc), _bans(exits)
    remark = ", ".join(filter(None, [compass, f"{bans} banned" if bans else ""]))
    return literal(_name(instance, arc)) + (f" :gray[{remark}]" if remark else "")


def _distinct(titles: dict[int, str]) -> dict[int, str]:
    """Two approaches can have one name and one direction."""
    words = list(titles.values())
    return {
        arc: f"{title} :gray[({words[: place + 1].count(title)})]"
        if words.count(title) > 1
        else title
        for place, (arc, title) in enumerate(titles.items())
    }


def _manoeuvre_text(instance: Instance, turn: Turn) -> str:
    turning, names = instance.turning, []
    for leg in pairwise(turn.path):
        arcs = [arc for arc in turning.exits.get(leg[0], ()) if turning.ends(arc) == leg]
        names.append(_name(instance, arcs[0]) if arcs else "–".join(leg))
    what = "Banned" if turn.cost == BANNED else f"Costs {span_text(instance, turn.cost)}"
    streets = " → ".join(literal(name) for name, _ in groupby(names))
    junctions = literal(", ".join(turn.path))
    return f"**{what}**: {streets}  \n:small[:gray[By the junctions {junctions}.]]"
