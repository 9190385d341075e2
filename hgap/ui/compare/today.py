"""Say where today's routes come from: a column of the streets or stops, or GPS logs."""

from collections.abc import Callable
from dataclasses import replace
from functools import partial
from typing import Any

import streamlit as st

from hgap.editing import todays_columns, todays_work
from hgap.editing.todays_columns import Column
from hgap.model import InputError, Instance
from hgap.model.caching import per_instance
from hgap.planning.baseline import DAYS_MEANING, MEANING
from hgap.plotting.labels import load_text
from hgap.ui.actions import action
from hgap.ui.compare import driven, studies
from hgap.ui.page_state import state_of
from hgap.ui.text import literal, refusal
from hgap.ui.widgets import tab_row
from hgap.workspace import scenarios
from hgap.workspace.compared import Today
from hgap.workspace.today import as_today, todays_capacity, with_days_from, with_todays_work
from hgap.workspace.workspace import Workspace

_OWN = {"routes": "The routes that streets are pinned to", "days": "The days that streets have now"}
_WORDS = {"routes": ("route", "round", "beat", "tour"), "days": ("day",)}
_NO_DAYS = "No column"
_MOST_ROUTES = 500
_KEYS = {
    "serves_all": "today-all",
    "holds_load": "today-load",
    "unpins": "today-unpin",
    "frees_days": "today-free",
}
Answered = Callable[[], tuple[Instance, Today] | None]
"""Gives the network that is fair to today's routes, and what was chosen."""


def today_form(workspace: Workspace) -> None:
    st.markdown("**Which routes are driven today?** New routes and scenarios are set against them.")
    kinds = ["Routes", "Days"] if workspace.instance.fleet.week else ["Routes"]
    kinds += [driven.KIND] if workspace.network.tracking.logs else []
    kind = tab_row(workspace, "today-kind", kinds) if kinds[1:] else kinds[0]
    answered: Answered | None = None
    with st.container():
        try:
            answered = driven.questions(workspace) if kind == driven.KIND else _ask(workspace, kind)
        except InputError as error:
            st.warning(refusal(error), icon=":material/warning:")

    def use() -> None:
        if answered and (given := answered()):
            with workspace.changing():
                workspace.edit(given[0])
                _set(workspace, given[1])

    with st.container(horizontal=True):
        st.button("Compare with these", type="primary", disabled=not answered, on_click=action(use))
        if workspace.network.terms.today:
            st.button("Do without today's routes", on_click=action(_set, workspace, None))
        st.button("Cancel", on_click=partial(setattr, state_of(workspace), "editing", None))


def _set(workspace: Workspace, today: Today | None) -> None:
    scenarios.change(workspace, terms=replace(workspace.network.terms, today=today))
    state_of(workspace).editing = None


def today_text(today: Today) -> str:
    if today.kind == "logs":
        return "As driven, by the GPS logs."
    if today.column is None:
        return f"{_OWN[today.kind]}."
    days = f", on the days in {_title(today.day_column)}" if today.day_column else ""
    return f"The {today.kind} in {_title(today.column)}{days}."


def likely_source(workspace: Workspace) -> str:
    """What seems to hold today's routes, if anything does."""
    instance = workspace.instance
    named = (title for title in _columns(instance) if _sounds_like(title, "routes"))
    return next(named, "the GPS logs" if workspace.network.tracking.logs else "")


def _ask(workspace: Workspace, tab: str) -> Answered:
    instance, today = workspace.instance, Today("days" if tab == "Days" else "routes")
    kind, columns = today.kind, _columns(instance)
    titles = sorted(columns, key=lambda title: not _sounds_like(title, kind))
    has_days = todays_work.has_todays_days(instance)
    if has_days if kind == "days" else instance.pins:
        titles.insert(0, _OWN[kind])
    if not titles:
        raise InputError(
            f"This network's files have no column that could name {kind}. GPS logs can show them "
            "too: upload those on the Track page."
        )
    with st.container(horizontal=True):
        title = _column(workspace, f"Column of today's {kind}", titles, "today-column")
        seen = {"today-column": title}
        dated = [other for other in titles if _sounds_like(other, "days") and other != title]
        if dated and instance.fleet.week and not (kind == "days" or has_days):
            offered = _day_titles(instance, dated)
            seen["today-days"] = _column(workspace, "Column of today's days", offered, "today-days")
    st.caption(DAYS_MEANING if kind == "days" else MEANING)
    days = columns.get(seen.get("today-days", ""))
    today = _questions(workspace, replace(today, column=columns.get(title), day_column=days))

    def answered() -> tuple[Instance, Today] | None:
        # A choice may come in the same request as the click, before its questions were seen.
        choices, scope = state_of(workspace).choices, _scope(workspace, today)
        if any(choices[key].value != value for key, value in seen.items()):
            return None
        given = {field: choices[key] for field, key in _KEYS.items() if key in choices}
        now = replace(today, **{field: c.value for field, c in given.items() if c.scope == scope})
        return with_todays_work(workspace.instance, now), now

    return answered


def _sounds_like(title: str, kind: str) -> bool:
    """The "day" in "Round today" says nothing of days."""
    return any(word in title.casefold().replace("today", "") for word in _WORDS[kind])


def _day_titles(instance: Instance, titles: list[str]) -> list[str]:
    """The first is preselected, so it must be one whose days can be read."""
    readable = [title for title in titles if _has_days(instance, title)]
    return [*readable, _NO_DAYS, *(title for title in titles if title not in readable)]


@per_instance
def _has_days(instance: Instance, title: str) -> bool:
    try:
        with_days_from(instance, _columns(instance)[title])
    except InputError:
        return False
    return True


def _columns(instance: Instance) -> dict[str, Column]:
    """Those that could name routes or days, by their titles."""
    counts = todays_columns.value_counts(instance).items()
    return {_title(column): column for column, count in counts if 1 < count <= _MOST_ROUTES}


def _title(column: Column) -> str:
    return f"{column.header} of the stops" if column.of_stops else column.header


def _column(workspace: Workspace, label: str, titles: list[str], key: str) -> str:
    columns, counts = _columns(workspace.instance), todays_columns.value_counts(workspace.instance)
    now = workspace.network.terms.today or Today()
    used = now.column if key == "today-column" else now.day_column
    return studies.choice(
        workspace,
        st.selectbox,
        label,
        _title(used) if used and _title(used) in titles else titles[0],
        key,
        scope=(workspace.view, tuple(titles)),
        options=titles,
        guise=[counts[columns[title]] for title in titles if title in columns],
        format_func=lambda c: f"{c} · {counts[columns[c]]:,} values" if c in columns else c,
        width=360,
    )


def _scope(workspace: Workspace, today: Today) -> object:
    return workspace.view, today.kind, today.column, today.day_column


def _questions(workspace: Workspace, today: Today) -> Today:
    """Each is put only where its answer matters."""
    instance, noun, scope = workspace.instance, today.kind[:-1], _scope(workspace, today)

    used = workspace.network.terms.today

    def ask(widget: Callable[..., Any], label: str, field: str, first: bool, **more: Any) -> Today:
        first = getattr(used, field) if used and _scope(workspace, used) == scope else first
        answer = studies.choice(workspace, widget, label, first, _KEYS[field], scope, **more)
        return replace(today, **{field: answer})

    _, held, without = as_today(instance, today.kind, today.column, today.day_column)
    if without and (others := todays_work.unassigned(held, set(without))):
        answers = {
            False: f"Serve only the {todays_work.extent_text(held, others)} with a {noun}",
            True: f"Serve the others too, adding them to today's {noun}s",
        }
        question = f"No {noun} is given for {todays_work.extent_text(held, without)} to serve."
        options = {"options": list(answers), "format_func": answers.get, "guise": answers}
        options["help"] = "Those left out are no longer required, until you Undo it under Network."
        today = ask(st.radio, question, "serves_all", False, **options)
    if capacity := todays_capacity(instance, today):
        label = f"Set the capacity to today's fullest route, {load_text(held, capacity)}"
        about = "Nothing limits a route now, so a new plan would give one vehicle all the work."
        today = ask(st.checkbox, literal(label), "holds_load", True, help=about)
    is_own = today.column is None
    # No search can keep pins that go out on several days.
    if (is_own and today.kind == "routes") or todays_work.spans_days(instance):
        today = ask(st.checkbox, "New routes need not keep the streets' pins", "unpins", True)
    if todays_work.has_todays_days(instance):
        label, about = "New routes may change the days", "The days of the table of points stay."
        today = ask(st.checkbox, label, "frees_days", is_own and today.kind == "days", help=about)
    return today
