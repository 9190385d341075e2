"""Today's routes, read from a column of the street file, as the plan to measure others against."""

from collections.abc import Callable
from dataclasses import replace
from functools import partial
from typing import NamedTuple

import streamlit as st

from hgap.editing import todays_work
from hgap.editing.changes import column_values, set_each, streets_by_attribute
from hgap.editing.marking import without_pins
from hgap.io.tables.cells import NO_VALUE
from hgap.model import InputError, Instance, Result
from hgap.model.check import violations
from hgap.planning.baseline import MEANING, baseline
from hgap.plotting.labels import load_text
from hgap.solver import solve_with
from hgap.ui.actions import action, go_to
from hgap.ui.compare import studies
from hgap.ui.live import live
from hgap.ui.page_state import state_of
from hgap.ui.plan.solving import (
    BASELINE,
    DAYS_MEANING,
    start_baseline,
    start_day_baseline,
    with_style,
)
from hgap.ui.text import literal, refusal
from hgap.ui.widgets import tab_row
from hgap.workspace.jobs import Job
from hgap.workspace.runs import keep_plan, record
from hgap.workspace.workspace import Workspace

_PINS = "The routes that streets are pinned to"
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


def today(workspace: Workspace) -> None:
    instance = workspace.instance
    st.markdown(
        "**What would we save?** If your file says which route serves each street today, choose "
        "that column and make the baseline. Then Solve, and compare the two under Runs."
    )
    kinds = ["Routes", "Days"] if instance.fleet.week else ["Routes"]
    is_of_days = len(kinds) > 1 and tab_row(workspace, "today-kind", kinds) == "Days"
    st.caption(DAYS_MEANING if is_of_days else MEANING)
    groups = streets_by_attribute(instance)
    columns = [name for name, values in groups.items() if 1 < len(values) <= _MOST_ROUTES]
    words = ("day",) if is_of_days else ("route", "round", "beat", "tour")
    columns.sort(key=lambda column: not any(word in column.casefold() for word in words))
    if instance.pins and not is_of_days:
        columns.insert(0, _PINS)
    if not columns:
        st.info("This network's file has no column that could name routes.")
        return
    column = studies.choice(
        workspace,
        st.selectbox,
        f"Column of today's {'days' if is_of_days else 'routes'}",
        columns[0],
        "today-column",
        scope=(workspace.view, tuple(columns)),
        options=columns,
        format_func=lambda c: c if c == _PINS else f"{c} · {len(groups[c]):,} values",
        width=360,
    )
    with st.container():
        asked = _questions(workspace, Answers(column, is_of_days))

    def start() -> None:
        # A choice may come in the same request as the click, before its questions were seen.
        if state_of(workspace).choices["today-column"].value == column:
            make_baseline(workspace, _answered(workspace, asked))
            if "baseline" not in workspace.jobs:
                go_to("Plan")

    job = workspace.jobs.get("baseline")
    if job and job.active:
        st.button("Stop", key="baseline-stop", icon=":material/stop:", on_click=job.cancel)
    else:
        st.button("Make the baseline", type="primary", on_click=action(start))
    live(partial(_status, job), job, key="baseline")


def _questions(workspace: Workspace, asked: Answers) -> Answers:
    """Each is put only where its answer matters."""
    instance, noun = workspace.instance, "day" if asked.is_of_days else "route"
    ask = partial(studies.choice, workspace, scope=(workspace.view, asked.column))
    without = _unassigned(instance, asked)
    if without and (others := todays_work.unassigned(instance, set(without))):
        answers = {
            False: f"Serve only the {todays_work.extent_text(instance, others)} with a {noun}",
            True: f"Serve the others too, adding them to today's {noun}s",
        }
        question = f"No {noun} is given for {todays_work.extent_text(instance, without)} to serve."
        options = {"options": list(answers), "format_func": answers.get}
        options["help"] = "Those left out are no longer required, until you Undo it under Network."
        asked = asked._replace(serves_all=ask(st.radio, question, False, "today-all", **options))
    pinned = _pinned(_todays_streets(instance, asked), asked)
    if not asked.is_of_days and (capacity := todays_work.todays_capacity(pinned)):
        label = f"Set the capacity to today's fullest route, {load_text(pinned, capacity)}"
        about = "Nothing limits a route now, so a new plan would give one vehicle all the work."
        holds = ask(st.checkbox, literal(label), True, "today-load", help=about)
        asked = asked._replace(holds_load=holds)
    if asked.column == _PINS:
        label = "Unpin the streets, so that Solve may draw other routes"
        asked = asked._replace(unpins=ask(st.checkbox, label, False, "today-unpin"))
    if _has_marks(workspace, asked):
        st.caption("Your plan, pins and locks stay as they are. The baseline goes under Runs.")
    return asked


def _answered(workspace: Workspace, asked: Answers) -> Answers:
    """With the answers as they are now, since one may come in the same request as the click."""
    keys = {"serves_all": "today-all", "holds_load": "today-load", "unpins": "today-unpin"}
    scope = workspace.view, asked.column
    choices = state_of(workspace).choices
    given = {field: choices[key] for field, key in keys.items() if key in choices}
    return asked._replace(**{field: c.value for field, c in given.items() if c.scope == scope})


def make_baseline(workspace: Workspace, asked: Answers) -> None:
    """Edit the network as was asked, in one step to undo, and start the search."""
    if not workspace.instance.depots:
        raise InputError("Set the depots first.")
    instance = _todays_streets(workspace.instance, asked)
    if not any(street.needs_service for street in instance.streets):
        raise InputError("No street to serve has a value in that column. Choose another.")
    if asked.holds_load and not asked.is_of_days:
        capacity = todays_work.todays_capacity(_pinned(instance, asked))
        instance = todays_work.with_capacity(instance, capacity)
    held = with_days_from(instance, asked.column) if asked.is_of_days else _pinned(instance, asked)
    has_marks = _has_marks(workspace, asked)
    workspace.edit(without_pins(instance) if asked.unpins else instance)
    workspace.jobs.pop("baseline", None)
    if not has_marks:
        (start_day_baseline if asked.is_of_days else start_baseline)(workspace, held)
    elif asked.is_of_days:
        _start_aside(workspace, partial(solve_with, held), instance, (DAYS_MEANING,))
    else:
        _start_aside(workspace, partial(baseline, held), without_pins(instance))


def _has_marks(workspace: Workspace, asked: Answers) -> bool:
    """Whether putting the baseline on show would cost the user a lock or a pin."""
    plan = workspace.last_plan
    has_pins = any(street.route for street in workspace.instance.streets)
    is_locked = plan is not None and any(route.locked for route in plan.routes)
    return is_locked or (has_pins and not (asked.unpins or asked.is_of_days))


def _start_aside(
    workspace: Workspace, solver: Callable[..., Result], free: Instance, notes: tuple[str, ...] = ()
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
                run = record(workspace, result, settings, BASELINE, network=current)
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


def _unassigned(instance: Instance, asked: Answers) -> list[int]:
    if asked.column == _PINS:
        values = {index: street.route for index, street in enumerate(instance.streets)}
    else:
        values = column_values(instance, asked.column, _named)
    return todays_work.unassigned(instance, {index for index, value in values.items() if value})


def _todays_streets(instance: Instance, asked: Answers) -> Instance:
    left_out = [] if asked.serves_all else _unassigned(instance, asked)
    return todays_work.without_work(instance, left_out)


def _pinned(instance: Instance, asked: Answers) -> Instance:
    is_as_it_is = asked.column == _PINS or asked.is_of_days
    return instance if is_as_it_is else with_routes_from(instance, asked.column)


def with_routes_from(instance: Instance, column: str) -> Instance:
    """Pin each street to the route that a column names. Those with no value are free."""
    return set_each(instance, "route", column_values(instance, column, _named))


def with_days_from(instance: Instance, column: str) -> Instance:
    """Hold each street to the days that a column names. Those with no value are free."""
    days = column_values(instance, column, _named)
    dated = set_each(instance, "days", {index: text for index, text in days.items() if text})
    _ = dated.patterns  # It refuses days that cannot be read.
    return dated


def _named(cell: str) -> str:
    name = " ".join(cell.split())
    return "" if name.casefold() in NO_VALUE else name
