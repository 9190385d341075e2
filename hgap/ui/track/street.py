"""Who served a street and when, and the record of that."""

import math
from collections import defaultdict
from collections.abc import Mapping, Sequence
from functools import partial
from html import escape

import streamlit as st

from hgap.io.export.record import SOURCES, Record, between_text, direction_text, record_csv
from hgap.io.quoting import safe_file_name
from hgap.model import Instance
from hgap.model.caching import per_network
from hgap.model.formatting import formats_of
from hgap.plotting.labels import job_text
from hgap.plotting.tracking import standing_title, time_text
from hgap.text.phrases import count_text, either
from hgap.tracking.driven import Pass
from hgap.tracking.progress import Entry
from hgap.tracking.tally import Tally
from hgap.ui.download import download_button
from hgap.ui.html_table import html_row, html_table
from hgap.ui.text import literal
from hgap.ui.track.picking import pick_street
from hgap.ui.track.shift import worked_out
from hgap.ui.widgets import field_row, synced
from hgap.workspace.workspace import Workspace

_MOST_PASSES = 60


@per_network
def _blocks_by_name(instance: Instance) -> dict[str, list[int]]:
    blocks = defaultdict(list)
    for index, street in enumerate(instance.streets):
        if street.name:
            blocks[street.name].append(index)
    return dict(sorted(blocks.items(), key=lambda pair: pair[0].casefold()))


def street_finder(workspace: Workspace, tally: Tally) -> None:
    """A claim names a street, which on a map with no labels is hard to find."""
    names = {name: blocks[0] for name, blocks in _blocks_by_name(tally.account.instance).items()}
    missed = worked_out(workspace, _missed_streets, tally)
    with field_row("track-find"):
        if names:
            _finder(workspace, "track-find", "Find a street", names)
        if missed:
            _finder(workspace, "track-missed", f"{len(missed):,} missed", missed)


def _finder(workspace: Workspace, key: str, label: str, streets: Mapping[str, int]) -> None:
    synced(
        st.selectbox,
        label,
        None,
        lambda title: pick_street(workspace, streets.get(title)),
        key=key,
        options=list(streets),
        index=None,
        placeholder=label,
        label_visibility="collapsed",
    )


def _missed_streets(tally: Tally) -> dict[str, int]:
    """By title: the first priority first, and then the longest."""
    instance, streets = tally.account.instance, tally.account.instance.streets
    items = (item for item in tally.account.by_item if tally.schedule and item < len(streets))
    missed = [item for item in items if "missed" in (tally.standing_of(item) or "")]
    missed.sort(key=lambda index: (streets[index].priority or math.inf, -streets[index].cost))
    length = formats_of(instance).stretch
    return {
        f"{streets[i].name or 'Street'} · {length(streets[i].cost)} · no. {i + 1}": i
        for i in missed
    }


def record_button(
    record: Record,
    label: str,
    items: Sequence[int] | None = None,
    title: str = "",
    **options: object,
) -> None:
    network = record.tally.account.instance.name
    words = "example" if record.evidence.is_example else "", title or network, "record"
    name = safe_file_name(" ".join(filter(None, words)))
    make = partial(record_csv, record, items)
    download_button(label, make, f"{name}.csv", icon=":material/download:", **options)


def street_card(workspace: Workspace, record: Record, index: int) -> None:
    tally = record.tally
    instance, street = tally.account.instance, tally.account.instance.streets[index]
    title = street.name or f"Street {index + 1}"
    blocks = _blocks_by_name(instance).get(street.name, [index])
    with st.container(horizontal=True, vertical_alignment="center", wrap=False):
        st.markdown(f"**{literal(title)}**")
        close = partial(pick_street, workspace, None)
        st.button("Close", icon=":material/close:", type="tertiary", on_click=close)
    if blocks[1:]:
        synced(
            st.selectbox,
            "Block",
            index,
            partial(pick_street, workspace),
            key="track-block",
            options=blocks,
            guise=(blocks, workspace.view),
            format_func=partial(_block_title, instance),
            label_visibility="collapsed",
        )
    else:
        st.caption(literal(_block_title(instance, index)))
    st.markdown(_verdict(tally, index))
    if passes := tally.passes_at(index):
        st.html(_passes_table(record, passes))
        sources = dict.fromkeys(map(record.evidence.source_of, passes))
        st.caption(" ".join(SOURCES[source][1] for source in sources))
    else:
        st.caption("No vehicle is known to have driven it from end to end.")
    for item in _points_on(instance, [index]):
        st.markdown(f"{literal(instance.items[item].label)}: {_verdict(tally, item)}")
    with st.container(horizontal=True, gap="xsmall"):
        label = "This block" if blocks[1:] else "Download its record"
        record_button(
            record, label, [index, *_points_on(instance, [index])], f"{title} {index + 1}"
        )
        if blocks[1:]:
            label = f"All {count_text(len(blocks), 'block')}"
            record_button(record, label, [*blocks, *_points_on(instance, blocks)], title)


def _block_title(instance: Instance, index: int) -> str:
    between = between_text(instance, index)
    length = formats_of(instance).stretch(instance.streets[index].cost)
    return f"{between[0].upper()}{between[1:]} · {length} · no. {index + 1}"


def _points_on(instance: Instance, streets: Sequence[int]) -> list[int]:
    """The items that lie along these streets or at their ends."""
    ends = {end for i in streets for end in (instance.streets[i].tail, instance.streets[i].head)}
    places = enumerate(instance.placed_points, len(instance.streets))
    return [item for item, (on, point) in places if on in streets or point.at in ends]


def _verdict(tally: Tally, item: int) -> str:
    instance, standing = tally.account.instance, tally.standing_of(item)
    entries, servings = tally.account.by_item.get(item, []), tally.account.servings.get(item)
    days = f" on {either(tally.account.days)}" if tally.account.days else " to be done"
    said = [f"**{standing_title(tally, standing)}**." if standing else f"It has no work{days}."]
    if item in instance.skipped:
        said = ["**Skipped**. No route can reach it."]
    if entries[1:]:
        said.append(
            f"{sum(bool(entry.by) for entry in entries)} of {len(entries)} passes are made."
        )
    if servings:
        last = f"{servings[-1].vehicle} at {time_text(tally, servings[-1].end)}"
        said.append(f"{job_text(instance, 'Last served')} by {literal(last)}.")
    if left := next((entry for entry in entries if not entry.by), None):
        said.append(_planned(tally, left))
    return " ".join(said)


def _planned(tally: Tally, entry: Entry) -> str:
    if not tally.schedule:
        return ""
    if entry.route is None:
        return "No route has it."
    due = tally.due_at(entry)
    is_today = tally.schedule.plan.routes[entry.route].day == tally.today
    when = f", for {time_text(tally, due)}" if due is not None and is_today else ""
    return f"It is on {literal(tally.schedule.plan.title(entry.route))}{when}."


def _passes_table(record: Record, passes: Sequence[Pass]) -> str:
    """The latest first."""
    tally, instance = record.tally, record.tally.account.instance
    actions = {"serve": formats_of(instance).words.served, "deadhead": "only drove"}
    rows = [
        html_row(
            escape(one.vehicle),
            map(
                escape,
                (time_text(tally, one.end), actions[one.action], direction_text(instance, one)),
            ),
        )
        for one in reversed(passes[-_MOST_PASSES:])
    ]
    if earlier := len(passes) - len(rows):
        rows.append(html_row(f"And {earlier:,} more", ["", "", ""]))
    return html_table(["Vehicle", "Time", "What", "Heading"], rows, "hgap-passes")
