"""The network as editable tables."""

import secrets
from collections.abc import Callable, Mapping, Sequence
from dataclasses import dataclass, field
from typing import Any

import streamlit as st
from streamlit import column_config as column

from hgap.model import InputError, Instance
from hgap.model.formatting import formats_of
from hgap.model.loads import demand_is_cost
from hgap.plotting.labels import demand_title, demand_unit, job_text, load_title, street_cost_title
from hgap.text.phrases import titled
from hgap.ui.actions import action
from hgap.ui.network import rows, street_work
from hgap.ui.network.editor import Editor
from hgap.ui.network.rows import Row, Taken
from hgap.ui.text import refusal

_DTYPES = {"number": "float64", "text": "string", "checkbox": "bool"}


@dataclass
class _Draft:
    """A table as typed. Its bad rows are in no instance, so they are kept here until corrected."""

    base: Instance
    """The network that the rows' numbers refer to."""
    result: Instance
    typed: Sequence[Row]
    given: Sequence[Row] = ()
    """What the widget started from. To give it other rows would scroll it back to the top."""
    errors: Sequence[str] = ()
    key: str = field(default_factory=lambda: f"table-{secrets.token_hex(4)}")


def street_table(editor: Editor) -> None:
    cost, demand = street_cost_title(editor.instance), demand_title(editor.instance)
    columns = {
        "number": column.NumberColumn("Street", disabled=True, format="%d", width=60),
        "name": column.TextColumn("Name", width="medium"),
        "from": column.TextColumn("From", help="A junction's id. A new id makes a new junction."),
        "to": column.TextColumn("To", help="A junction's id. A new id makes a new junction."),
        "cost": _amount(cost, "What it costs to drive along the street."),
        "reverse_cost": _amount(f"{cost}, back", "From To to From. Empty is the same both ways."),
        "demand": _amount(demand, rows.demand_help(editor.instance)),
        "spread": column.NumberColumn(
            titled(f"{load_title(editor.instance)} a pass", demand_unit(editor.instance).symbol),
            help="With the spread rate, which is on the Fleet page.",
            format="localized",
            disabled=True,
        ),
        "passes": column.NumberColumn("Passes", help=rows.PASSES_HELP, format="%d", step=1),
        "value": _amount("Value", rows.VALUE_HELP),
        "service_time": column.TextColumn(
            "Service time", help=rows.service_time_help(editor.instance)
        ),
        "required": column.CheckboxColumn("Required", help="It must be served.", default=True),
        "one_way": column.CheckboxColumn("One-way", help="It runs only from From to To."),
        "both_sides": column.CheckboxColumn("Both sides", help="It needs a pass each way."),
        "closed": column.CheckboxColumn("Closed", help="It is neither served nor driven."),
        "service_cost": _amount(
            titled("Serving cost", formats_of(editor.instance).short_distance_unit.symbol),
            "Leave it empty if serving costs no more.",
        ),
    }
    # A change of columns would make the table forget what has been typed into it.
    draft = editor.drafts.get("streets")
    shown = draft.base if draft and draft.result is editor.instance else editor.instance
    if all(street.reverse_cost is None for street in shown.streets):
        del columns["reverse_cost"]
    if not rows.has_service_times(shown):
        del columns["service_time"]
    if not rows.offers_passes(shown):
        del columns["passes"]
    if not shown.fleet.best_effort:
        del columns["value"]
    del columns["demand" if rows.demand_is_replaced(shown) else "spread"]
    columns = _with_work(columns, shown)
    is_following = demand_is_cost(shown) and not shown.fleet.rate
    length = "length" if shown.length_unit else "cost"
    if any(street.source for street in editor.instance.streets):
        columns["source"] = column.TextColumn("In your file", disabled=True)
    st.caption(
        "Double-click a cell to change it, or paste from a spreadsheet. The empty last row adds a "
        "street. To delete rows, tick them on the left and press Delete."
        + (f" An empty demand is the street's {length}." if is_following else "")
        + (
            " The spread rate adds to each demand."
            if shown.fleet.rate and "demand" in columns
            else ""
        )
    )
    _table(editor, "streets", columns, rows.street_rows, rows.with_street_rows, "dynamic")


def _with_work(columns: Mapping[str, Any], instance: Instance) -> dict[str, Any]:
    """Stops, kerbs and further loads come after the demand, where they are in use."""
    work = {one.column: _amount(one.title, one.help) for one in street_work.amounts(instance)}
    if instance.has_stops:
        work = {"stops": column.NumberColumn("Stops", disabled=True, format="%d", width=60)} | work
    items = list(columns.items())
    place = 1 + next(i for i, (name, _) in enumerate(items) if name in ("demand", "spread"))
    return dict([*items[:place], *work.items(), *items[place:]])


def junction_table(editor: Editor) -> None:
    x, y = ("Longitude", "Latitude") if editor.instance.geographic else ("x", "y")
    site = job_text(editor.instance, "Unloading site")
    digits = "%.6f" if editor.instance.geographic else "%.6g"
    columns = {
        "id": column.TextColumn("Junction", disabled=True),
        "x": column.NumberColumn(x, format=digits),
        "y": column.NumberColumn(y, format=digits),
        "depot": column.CheckboxColumn("Depot", help="Vehicles start and end here."),
        "site": column.CheckboxColumn(
            site, help=job_text(editor.instance, "Vehicles may unload or refill here.")
        ),
    }
    st.caption(f"Tick depots and {site.lower()}s, or double-click a position to change it.")
    _table(editor, "junctions", columns, rows.junction_rows, rows.with_junction_rows, "fixed")


def _amount(label: str, meaning: str) -> Any:
    return column.NumberColumn(label, help=meaning, format="localized")


def _table(
    editor: Editor,
    name: str,
    columns: Mapping[str, Any],
    rows_of: Callable[[Instance], list[Row]],
    with_rows: Callable[[Instance, Sequence[Row]], Taken],
    num_rows: Any,
) -> None:
    import pandas as pd

    draft: _Draft | None = editor.drafts.get(name)
    if draft is None or draft.result is not editor.instance:
        draft = editor.drafts[name] = _Draft(
            editor.positioned, editor.instance, rows_of(editor.positioned)
        )
    if draft.key not in st.session_state:
        draft.given = draft.typed

    def changed() -> None:
        draft.typed = rows.edited_rows(draft.given, st.session_state[draft.key])
        try:
            edited, draft.errors = with_rows(draft.base, draft.typed)
        except InputError as error:
            draft.errors = [str(error)]
        else:
            # A typed junction may lie anywhere.
            editor.framing += len(edited.junctions) > len(editor.instance.junctions)
            editor.take(edited)
            if (editor.instance.capacity, editor.instance.fleet) != (edited.capacity, edited.fleet):
                return  # New demands have changed the capacities, so the draft's base is outdated.
            if (
                name == "streets"
                and not draft.errors
                and street_work.is_outdated(draft.typed, edited)
            ):
                return  # Stops have gone to another street, or the kerbs of one were swapped.
            is_spread = rows.demand_is_replaced(edited) and not draft.errors
            if is_spread and edited.pass_demands != draft.base.pass_demands:
                return  # The column of what is spread is outdated.
        draft.result = editor.instance

    # The message has a place even when there is none, or its coming would move the table.
    with st.container():
        if draft.errors:
            more = f" ({len(draft.errors) - 1:,} more to correct.)" if len(draft.errors) > 1 else ""
            st.error(refusal(draft.errors[0] + more), icon=":material/error:")
    frame = pd.DataFrame(draft.given, columns=list(columns))
    for title, config in columns.items():
        kind = config["type_config"]["type"]
        values = frame[title].fillna(False) if kind == "checkbox" else frame[title]
        frame[title] = values.astype(_DTYPES[kind])
    st.data_editor(
        frame,
        key=draft.key,
        on_change=action(changed),
        column_config=columns,
        num_rows=num_rows,
        hide_index=True,
        height=665,
        placeholder="",
    )
