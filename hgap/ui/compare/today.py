"""Today's routes, from a column of the streets or stops, as the plan to measure others against."""

from collections.abc import Callable
from dataclasses import replace
from functools import partial
from typing import NamedTuple

import streamlit as st

from hgap.editing import todays_columns, todays_work
from hgap.editing.marking import without_pins
from hgap.editing.todays_columns import Column
from hgap.io.tables.cells import NO_VALUE
from hgap.model import InputError, Instance, Result
from hgap.model.caching import per_instance
from hgap.model.check import violations
from hgap.planning.baseline import DAYS_MEANING, MEANING, baseline
from hgap.plotting.labels import load_text
from hgap.solver import solve_with
from hgap.ui.actions import action, go_to
from hgap.ui.compare import driven, studies
from hgap.ui.live import live
from hgap.ui.page_state import state_of
from hgap.ui.plan.solving import (
    BASELINE,
    start_baseline,
    start_day_baseline,
    with_style,
)
from hgap.ui.text import literal, refusal
from hgap.ui.widgets import tab_row
from hgap.workspace.contents import AS_DRIVEN
from hgap.workspace.jobs import Job
from hgap.workspace.runs import keep_plan, record
from hgap.workspace.workspace import Workspace

_PINS = "The routes that streets are pinned to"
_DAYS = "The days that streets have now"
_NO_DAYS = "No column"
_MOST_ROUTES = 500


class Answers(NamedTuple):
    """What the user chose."""

    column: str
    is_of_days: bool = False
    serves_all: bool = False
    """Also the streets with no value in the column."""
    holds_load: bool = True
    """Where nothing limits a route, the capacity becomes today's fullest load."""
    unpins: bool = False
    day_column: str = _NO_DAYS
    """Beside a column of routes."""
    frees_days: bool = False
    """Also the days that the network has of its own."""


def today(workspace: Workspace) -> None:
    instance = workspace.instance
    st.markdown(
        "**What would we save?** If your file says which route serves each street or stop today, "
        "or you have GPS logs on the Track page, make the baseline from that. Then Solve, and "
        "compare the two under Runs."
    )
    kinds = ["Routes", "Days"] if instance.fleet.week else ["Routes"]
    kinds += [driven.KIND] if workspace.network.tracking.logs else []
    kind = tab_row(workspace, "today-kind", kinds) if kinds[1:] else kinds[0]
    if kind == driven.KIND:
        _as_driven(workspace)
        return
    is_of_days = kind == "Days"
    st.caption(DAYS_MEANING if is_of_days else MEANING)
    words = ("day",) if is_of_days else ("route", "round", "beat", "tour")
    columns = sorted(_columns(instance), key=lambda c: not any(w in _plain(c) for w in words))
    has_days = todays_work.has_todays_days(instance)
    if has_days if is_of_days else instance.pins:
        columns.insert(0, _DAYS if is_of_days else _PINS)
    if not columns:
        st.info(f"This network's files have no column that could name {kind.lower()}.")
        return
    with st.container(horizontal=True):
        label = f"Column of today's {'days' if is_of_days else 'routes'}"
        asked = Answers(_column(workspace, label, columns, "today-column"), is_of_days)
        seen = {"today-column": asked.column}
        dated = [name for name in columns if _is_of_days(name) and name != asked.column]
        if dated and instance.fleet.week and not (is_of_days or has_days):
            label = "Column of today's days"
            seen["today-days"] = _column(
                workspace, label, _day_titles(instance, dated), "today-days"
            )
            asked = asked._replace(day_column=seen["today-days"])
    with st.container():
        try:
            asked = _questions(workspace, asked)
        except InputError as error:
            st.warning(refusal(error), icon=":material/warning:")
            return

    def start() -> None:
        # A choice may come in the same request as the click, before its questions were seen.
        choices = state_of(workspace).choices
        if all(choices[key].value == value for key, value in seen.items()):
            make_baseline(workspace, _answered(workspace, asked))
            if "baseline" not in workspace.jobs:
                go_to("Plan")

    _controls(workspace, start)


def _as_driven(workspace: Workspace) -> None:
    try:
        answered = driven.questions(workspace)
    except InputError as error:
        st.warning(refusal(error), icon=":material/warning:")
        return

    def start() -> None:
        if not workspace.instance.depots:
            raise InputError("Set the depots first.")
        instance, make = answered()
        workspace.edit(instance)
        _start_aside(workspace, make, instance, label=AS_DRIVEN)

    _controls(workspace, start)


def _controls(workspace: Workspace, start: Callable[[], None]) -> None:
    job = workspace.jobs.get("baseline")
    if job and job.active:
        st.button("Stop", key="baseline-stop", icon=":material/stop:", on_click=job.cancel)
    else:
        st.button("Make the baseline", type="primary", on_click=action(start))
    live(partial(_status, job), job, key="baseline")


def _plain(title: str) -> str:
    """The "day" in "Round today" says nothing of days."""
    return title.casefold().replace("today", "")


def _is_of_days(title: str) -> bool:
    return "day" in _plain(title)


def _day_titles(instance: Instance, titles: list[str]) -> list[str]:
    """The first is preselected, so it must be one whose days can be read."""
    readable = [title for title in titles if _has_days(instance, title)]
    return [*readable, _NO_DAYS, *(title for title in titles if title not in readable)]


@per_instance
def _has_days(instance: Instance, title: str) -> bool:
    try:
        todays_columns.with_days_from(instance, _columns(instance)[title], _named)
    except InputError:
        return False
    return True


def _columns(instance: Instance) -> dict[str, Column]:
    """Those that could name routes or days, by their titles."""
    return {
        f"{column.header} of the stops" if column.of_stops else column.header: column
        for column, count in todays_columns.value_counts(instance).items()
        if 1 < count <= _MOST_ROUTES
    }


def _column(workspace: Workspace, label: str, titles: list[str], key: str) -> str:
    columns, counts = _columns(workspace.instance), todays_columns.value_counts(workspace.instance)
    return studies.choice(
        workspace,
        st.selectbox,
        label,
        titles[0],
        key,
        scope=(workspace.view, tuple(titles)),
        options=titles,
        guise=[counts[columns[title]] for title in titles if title in columns],
        format_func=lambda c: f"{c} · {counts[columns[c]]:,} values" if c in columns else c,
        width=360,
    )


def _questions(workspace: Workspace, asked: Answers) -> Answers:
    """Each is put only where its answer matters."""
    instance, noun = workspace.instance, "day" if asked.is_of_days else "route"
    ask = partial(studies.choice, workspace, scope=(workspace.view, asked.column))
    held, without = _as_today(instance, asked.column, asked.is_of_days, asked.day_column)[1:]
    if without and (others := todays_work.unassigned(held, set(without))):
        answers = {
            False: f"Serve only the {todays_work.extent_text(held, others)} with a {noun}",
            True: f"Serve the others too, adding them to today's {noun}s",
        }
        question = f"No {noun} is given for {todays_work.extent_text(held, without)} to serve."
        options = {"options": list(answers), "format_func": answers.get, "guise": answers}
        options["help"] = "Those left out are no longer required, until you Undo it under Network."
        asked = asked._replace(serves_all=ask(st.radio, question, False, "today-all", **options))
    if not asked.is_of_days and (capacity := _todays_capacity(instance, asked)):
        label = f"Set the capacity to today's fullest route, {load_text(held, capacity)}"
        about = "Nothing limits a route now, so a new plan would give one vehicle all the work."
        holds = ask(st.checkbox, literal(label), True, "today-load", help=about)
        asked = asked._replace(holds_load=holds)
    spans_days = todays_work.spans_days(instance)
    if asked.column == _PINS or (asked.is_of_days and spans_days):
        label = "Unpin the streets, so that Solve may draw other routes"
        # No search can keep pins that go out on several days.
        asked = asked._replace(unpins=ask(st.checkbox, label, spans_days, "today-unpin"))
    if todays_work.has_todays_days(instance):
        label, first = "Free the days, so that Solve may choose others", asked.column == _DAYS
        about = "The days of the table of points stay."
        frees = ask(st.checkbox, label, first, "today-free", help=about)
        asked = asked._replace(frees_days=frees)
    if _has_marks(workspace, asked):
        st.caption("Your plan, pins and locks stay as they are. The baseline goes under Runs.")
    return asked


def _answered(workspace: Workspace, asked: Answers) -> Answers:
    """With the answers as they are now, since one may come in the same request as the click."""
    keys = {"serves_all": "today-all", "holds_load": "today-load", "unpins": "today-unpin"}
    keys["frees_days"] = "today-free"
    scope = workspace.view, asked.column
    choices = state_of(workspace).choices
    given = {field: choices[key] for field, key in keys.items() if key in choices}
    return asked._replace(**{field: c.value for field, c in given.items() if c.scope == scope})


def make_baseline(workspace: Workspace, asked: Answers) -> None:
    """Edit the network as was asked, in one step to undo, and start the search."""
    if not workspace.instance.depots:
        raise InputError("Set the depots first.")
    given = workspace.instance
    *both, without = _as_today(given, asked.column, asked.is_of_days, asked.day_column)
    capacity = _todays_capacity(given, asked) if asked.holds_load and not asked.is_of_days else None
    instance, held = (
        todays_work.with_capacity(_served(one, without, asked), capacity) for one in both
    )
    if not any(item.needs_service for item in held.items):
        raise InputError("No street to serve has a value in that column. Choose another.")
    if asked.frees_days:
        instance = todays_work.without_days(instance)
    elif asked.day_column != _NO_DAYS or (asked.is_of_days and asked.column != _DAYS):
        instance = todays_columns.with_days_of(todays_work.without_days(instance), given)
    # A plan in which some stops are points for their day fits no network in which they are not.
    fits = len(held.points) == len(instance.points)
    is_aside = _has_marks(workspace, asked) or not fits
    workspace.edit(without_pins(instance) if asked.unpins else instance)
    workspace.jobs.pop("baseline", None)
    if not is_aside:
        (start_day_baseline if asked.is_of_days else start_baseline)(workspace, held)
    elif asked.is_of_days:
        onto = instance if fits and held.pins == instance.pins else held
        _start_aside(workspace, partial(solve_with, held), onto, (DAYS_MEANING,))
    else:
        _start_aside(workspace, partial(baseline, held), without_pins(instance if fits else held))


def _has_marks(workspace: Workspace, asked: Answers) -> bool:
    """Whether putting the baseline on show would cost the user a lock or a pin."""
    plan = workspace.last_plan
    has_pins = any(item.route for item in workspace.instance.items)
    is_locked = plan is not None and any(route.locked for route in plan.routes)
    keeps_pins = asked.is_of_days and not todays_work.spans_days(workspace.instance)
    return is_locked or (has_pins and not (asked.unpins or keeps_pins))


def _start_aside(
    workspace: Workspace,
    solver: Callable[..., Result],
    free: Instance,
    notes: tuple[str, ...] = (),
    label: str = BASELINE,
) -> None:
    """The plan joins the runs, on the network `free`, and leaves the plan on show alone."""
    network, settings = workspace.network, workspace.settings
    settings = with_style(replace(settings, params=replace(settings.params, method="hgap+")), free)

    def work(job: Job[None]) -> None:
        result = solver(replace(settings, threads=settings.threads or job.threads), stop=job.stop)
        plan = replace(result.plan, instance=free)
        result = replace(result, plan=plan, notes=notes or result.notes)
        with workspace.changing():
            if (current := workspace.network_with(network.id)) and not job.stop.is_set():
                keep_plan(workspace, current)
                run = record(workspace, result, settings, label, network=current)
                run.is_valid = not violations(plan)

    workspace.submit("baseline", work, settings.time_limit)


def _status(job: Job[None] | None) -> None:
    with st.container():
        if job and job.active:
            st.caption("Making the baseline…")
        elif job and job.error:
            st.error(refusal(job.error))
        elif job and not job.stop.is_set():
            st.success("The baseline is under Runs.")


@per_instance
def _as_today(
    instance: Instance, column: str, is_of_days: bool, day_column: str
) -> tuple[Instance, Instance, list[int]]:
    """The network with today's days, that with today's routes too, and the items with neither."""
    columns = _columns(instance)
    if days := columns.get(column if is_of_days else day_column):
        instance = todays_columns.with_days_from(instance, days, _named)
    if is_of_days:
        # A round that goes out on several days is no pin, and here only the days matter.
        held = without_pins(instance) if todays_work.spans_days(instance) else instance
        return instance, held, todays_work.unassigned(instance, todays_work.dated(instance))
    if column == _PINS:
        held = todays_work.with_streets_routes(instance)
    else:
        held = todays_columns.with_routes_from(instance, columns[column], _named)
    return instance, held, todays_work.unassigned(held, todays_work.routed(held))


def _served(instance: Instance, unassigned: list[int], asked: Answers) -> Instance:
    return instance if asked.serves_all else todays_work.without_work(instance, unassigned)


def _todays_capacity(instance: Instance, asked: Answers) -> float | None:
    _, held, without = _as_today(instance, asked.column, asked.is_of_days, asked.day_column)
    return todays_work.todays_capacity(_served(held, without, asked))


def _named(cell: str) -> str:
    name = " ".join(cell.split())
    return "" if name.casefold() in NO_VALUE else name
