"""The choice of job, and the fields for passes and for a spread rate."""

import math
from functools import partial
from typing import Any

import streamlit as st

from hgap.editing import changes
from hgap.editing.fleet import with_settings
from hgap.editing.hours import require_readable
from hgap.editing.typed_times import time_as_typed
from hgap.io.attributes.passes import passes_in
from hgap.model import InputError, Instance
from hgap.model.caching import per_instance, per_network
from hgap.model.fleet.catalogue import SETTINGS
from hgap.model.fleet.setting import Setting
from hgap.model.formatting import formats_of
from hgap.model.limits import MOST_PASSES
from hgap.model.loads import demand_is_cost
from hgap.text.formats import Formats, ShownUnit
from hgap.text.jobs import JOBS, words_of
from hgap.text.numbers import tidy, total
from hgap.text.phrases import count_text, either, titled
from hgap.text.times import Time, is_bare_number
from hgap.ui.actions import action
from hgap.ui.text import literal
from hgap.ui.widgets import amount_input, synced, take, tell
from hgap.workspace.workspace import Workspace

_MOST_VALUES = 200
"""A column with more distinct values holds no lanes."""
_LAST_CARDS = "Job", "Stops and kerbs"
_FIRST_CARDS = {
    "plough": ("Job", "Speeds and shift", "Unloading"),
    "salt": ("Job", "Unloading", "Speeds and shift"),
    "sweep": ("Turns and sides", "Speeds and shift", "Unloading"),
    "collect": ("Stops and kerbs", "Speeds and shift", "Unloading", "Week", "Vehicles"),
    "inspect": ("Speeds and shift", "Week", "Vehicles"),
}


def job_picker(workspace: Workspace) -> None:
    instance = workspace.instance
    synced(
        st.selectbox,
        "Job",
        instance.fleet.job or "",
        lambda job: change_setting(workspace, "job", job or None),
        key="job",
        guise=instance.shown_in_miles,
        options=["", *JOBS],
        format_func=partial(_job_title, instance),
        label_visibility="collapsed",
        help=next(setting.explanation for setting in SETTINGS if setting.kind == "job"),
        width=140,
    )


def _job_title(instance: Instance, job: str) -> str:
    words = words_of(job, american=instance.shown_in_miles)
    return words.serving.capitalize() if job else "Any job"


def card_rank(instance: Instance, heading: str) -> int:
    """The job's own cards come first, and kerbs and passes last unless they are among them."""
    first = _FIRST_CARDS.get(instance.fleet.job or "", ())
    return first.index(heading) if heading in first else len(first) + (heading in _LAST_CARDS)


def offers_job_rules(instance: Instance) -> bool:
    """Whether passes, a spread rate and cycle times get fields before they are in use."""
    return bool(instance.fleet.job or instance.timed)


def change_setting(workspace: Workspace, name: str, value: Any) -> None:
    """Set a field of the fleet, unless that makes a time unreadable."""
    converted = with_settings(workspace.instance, **{name: value})
    require_readable(workspace.instance, converted.instance)
    take(workspace, converted)


def with_its_unit(instance: Instance, time: Time | None) -> str:
    """The text for a cycle or a break, which says that a bare number was read as hours."""
    shown = time_as_typed(instance, time)
    return f"{shown} h" if instance.timed and is_bare_number(time) else shown


def passes_input(workspace: Workspace, priority: int, label: str, **options: Any) -> None:
    """The passes of one priority, or under 0 those of all other streets."""

    def choose(count: int | None) -> None:
        counts = dict(workspace.instance.fleet.passes) | {priority: count}
        change_setting(workspace, "passes", tuple(pair for pair in counts.items() if pair[1]))

    synced(
        st.number_input,
        label,
        dict(workspace.instance.fleet.passes).get(priority),
        choose,
        key=f"passes-{priority}",
        value=None,
        min_value=0,
        max_value=MOST_PASSES,
        **options,
    )


def passes_fields(workspace: Workspace, setting: Setting) -> None:
    instance = workspace.instance
    own = sum(bool(street.passes) for street in instance.streets)
    ranked = [f"{count} on priority {p}" for p, count in instance.fleet.passes if p]
    passes_input(
        workspace,
        0,
        "Passes on a street",
        placeholder="One each side" if instance.fleet.both_sides else "1",
        help=f"{setting.explanation} Set a priority's under Priorities and hours.",
    )
    others = [f"But {either(ranked, 'and')}."] if ranked else []
    others += [f"Set one by one for {count_text(own, 'street')}."] if own else []
    if others:
        st.caption(" ".join(others))
    if columns := _columns_of_counts(instance):
        synced(
            st.selectbox,
            "Passes from a column",
            None,
            partial(_take_passes, workspace),
            key="passes-column",
            options=columns,
            index=None,
            placeholder="Such as its lanes",
            help="A street with no number there has the passes of its priority, or of the others.",
        )
    if own:
        st.button(
            "Clear streets' own passes",
            on_click=action(lambda: workspace.edit(_with_passes(workspace.instance, {}))),
            key="clear-passes",
            help="A street's own number of passes comes first. The Network page shows it.",
        )


@per_network
def _columns_of_counts(instance: Instance) -> list[str]:
    """Those in which most of the values that are given could be passes. Lanes come first."""
    columns = []
    for column, groups in changes.streets_by_attribute(instance).items():
        if len(groups) > _MOST_VALUES:
            continue
        given = {text: len(streets) for text, streets in groups.items() if text}
        counted = sum(size for text, size in given.items() if passes_in(text))
        if 2 * counted > sum(given.values()):
            columns.append(column)
    return sorted(columns, key=lambda column: "lane" not in column.casefold())


def _take_passes(workspace: Workspace, column: str | None) -> None:
    if not column:
        return
    instance = workspace.instance
    counts = changes.column_values(instance, column, passes_in)
    served = [counts[i] for i, street in enumerate(instance.streets) if street.needs_service]
    if not any(served):
        raise InputError(f"No street to serve has a number in {column}. Choose another column.")
    workspace.edit(_with_passes(instance, counts))
    without = served.count(None)
    tell(
        f"{column} gave the passes of {count_text(len(served) - without, 'street')}.",
        *([f"It has no number from 1 to {MOST_PASSES} for {without:,} more."] if without else []),
    )


def _with_passes(instance: Instance, counts: dict[int, int | None]) -> Instance:
    every = dict.fromkeys(range(len(instance.streets)))
    return changes.set_each(instance, "passes", every | counts)


def cycles_caption(workspace: Workspace, _: Setting) -> None:
    """They are typed beside the priorities."""
    count = len(workspace.instance.fleet.cycle)
    what = count_text(count, "cycle time") if count else "Cycle times"
    st.caption(f"{what}: see **Priorities and hours**.")


def rate_field(workspace: Workspace, setting: Setting) -> None:
    instance = workspace.instance
    size, unit = _rate_unit(instance)
    amount_input(
        literal(titled(setting.label, unit)),
        instance.fleet.rate,
        partial(change_setting, workspace, "rate"),
        size,
        key="rate",
        placeholder="None",
        help=f"{setting.explanation} Vehicle capacity, in the sidebar, is what one load holds.",
    )
    if instance.fleet.rate and instance.length_unit and instance.depots:
        st.caption(literal(_need_text(instance)))


def _need_text(instance: Instance) -> str:
    """Give "That takes 3.8 t in all: at least 5 loads of 800 kg."."""
    demands, capacities = instance.pass_demands, {t.capacity for t in instance.vehicle_types}
    needed = total(demand * passes for demand, passes in zip(demands, instance.passes, strict=True))
    exceeded = max((most for most in capacities if most and most < needed), default=needed)
    text = formats_of(instance).apart(Formats.rough_load, needed, exceeded).rough_load
    said = f"That takes {text(needed)} {'a round' if instance.fleet.week else 'in all'}"
    said += "" if demand_is_cost(instance) else ", with the streets' own demands"
    if not any(capacities):
        return f"{said}. Give what one load holds as Vehicle capacity."
    if len(capacities) > 1 or not (capacity := capacities.pop()):
        return f"{said}."
    loads = count_text(math.ceil(tidy(needed / capacity)), "load")
    return f"{said}: at least {loads} of {text(capacity)}."


@per_instance
def _rate_unit(instance: Instance) -> ShownUnit:
    """That which holds once there is a rate, which gives loads a unit where they had none."""
    if not instance.fleet.rate and instance.length_unit:
        instance = with_settings(instance, rate=1).instance
    return formats_of(instance).rate_unit
