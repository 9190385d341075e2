"""Today beside named scenarios: their list, the one button that runs them, and the answer."""

from collections.abc import Callable, Sequence
from dataclasses import replace
from functools import partial
from typing import Any

import streamlit as st

from hgap.experiments.comparing import MOST_SEEDS, TODAY, Comparing
from hgap.experiments.comparison import Case
from hgap.model import InputError, Instance, Settings
from hgap.model.scenario import Scenario
from hgap.solver import is_compiling
from hgap.text.phrases import count_text
from hgap.ui.actions import action
from hgap.ui.compare import driven
from hgap.ui.compare.answer import answer, shown_comparison
from hgap.ui.compare.scenario_editor import changes_of, laid_over, scenario_editor
from hgap.ui.compare.scenario_menu import scenario_menu
from hgap.ui.compare.today import likely_source, today_form, today_text
from hgap.ui.compare.what_if import earlier_what_if
from hgap.ui.compilation import NOTICE
from hgap.ui.fleet.rules import money_card, speed_fields
from hgap.ui.live import live, queue_text
from hgap.ui.page_state import state_of
from hgap.ui.plan.solving import with_style
from hgap.ui.plan.workload import awaits_skipping
from hgap.ui.text import literal, refusal
from hgap.ui.widgets import amount_input, synced
from hgap.workspace import comparisons
from hgap.workspace import scenarios as kept
from hgap.workspace.compared import Compared, KeptCase
from hgap.workspace.comparisons import Asked, asked_cases, kept_case
from hgap.workspace.jobs import Job
from hgap.workspace.workspace import Workspace

_HOW = """**Is it better than today, and what should we buy or build?**

1. If your file says which route serves each street, press **Use today's routes**.
2. **Add a scenario**, such as one more yard, or other trucks.
3. For a year's money, fuel and CO₂, give the **Rates** and the **Runs a year**.
4. Press **Run**. The saving shows here, with a report to print."""


def scenarios(workspace: Workspace) -> None:
    editing, unread = state_of(workspace).editing, ""
    try:
        today = comparisons.todays_network(workspace)
    except InputError as error:
        today, unread = workspace.instance, str(error)
    if editing == TODAY:
        today_form(workspace)
    elif editing and not unread and (scenario := kept.scenario_named(workspace, editing)):
        scenario_editor(workspace, scenario)
    else:
        state_of(workspace).editing = None
        _overview(workspace, today, unread)


def _overview(workspace: Workspace, today: Instance, unread: str) -> None:
    """`unread` is why today's routes cannot be read, if they cannot."""
    network, job = workspace.network, comparisons.comparing_job(workspace)
    asked, cases = _as_asked(workspace), asked_cases(network.terms.today, network.scenarios)
    waiting = [case for case in cases if not kept_case(asked, case)]
    is_running = bool(job and job.active)
    opened = None if is_running else _opened(workspace)
    with st.container(horizontal=True, vertical_alignment="center", key="scenario-tools"):
        scenario_menu(workspace, today, is_first=len(cases) == 1)
        if job and is_running:
            st.button("Stop", key="scenarios-stop", icon=":material/stop:", on_click=job.cancel)
        else:
            st.button(
                "Run",
                key="scenarios-run",
                type="primary" if cases[1:] and not opened else "secondary",
                icon=":material/play_arrow:",
                disabled=bool(unread) or not (waiting and today.depots),
                on_click=action(_start, workspace),
            )
        tools = st.container(width="content")
        st.space("stretch")
        _terms(workspace)
    with st.container(horizontal=True, gap="medium", key="scenario-body"):
        listed, found = st.container(key="scenario-list"), st.container(key="scenario-answer")
    compared = network.compared
    with listed:
        for case in cases:
            is_due = bool(compared) and case in waiting and not (is_running or opened)
            _card(workspace, today, case, kept_case(compared if opened else asked, case), is_due)
    with found:
        with st.container(key="scenario-notices"):
            if opened and compared:
                _offer(
                    f"The network is now that of **{literal(opened.name)}**, so **Run** would take "
                    "that for today.",
                    "Back to today",
                    lambda: compared.instance.value,
                    workspace,
                )
            elif unread:
                st.warning(f"Today's routes cannot be read. {refusal(unread)} Edit **Today**.")
            else:
                _hindrances(workspace, today, job)
                _staleness(compared, asked, waiting, is_running)
        live(
            partial(_progress, job),
            job,
            key="scenarios",
            outdated=lambda: workspace.network.compared is not compared,
        )
        with st.container():
            is_stale = not opened and any(kept_case(compared, case) for case in waiting)
            if not (answer(workspace, tools, not is_running, is_stale) or is_running):
                st.markdown(_HOW)
        earlier_what_if(workspace)


def _opened(workspace: Workspace) -> Case | None:
    """The case whose changes the network has taken, as it does when that one's plan is opened."""
    compared, now = workspace.network.compared, workspace.instance
    if compared is None or compared.instance.value == now:
        return None
    comparison = shown_comparison(workspace)
    cases = comparison.cases if comparison else ()
    return next((case for case in cases if case.plan and case.plan.instance == now), None)


def _as_asked(workspace: Workspace) -> Compared:
    """The Plan page's seed and threads play no part, since opening a run sets those."""
    given, terms = workspace.settings, workspace.network.terms
    settings = Settings(
        params=replace(given.params, method="hgap+"),
        time_limit=terms.seconds or given.time_limit,
        style=given.style,
    )
    logs = driven.fingerprint(workspace) if terms.today and terms.today.kind == "logs" else ""
    return comparisons.as_asked(workspace, with_style(settings, workspace.instance), logs)


def _start(workspace: Workspace) -> None:
    asked = _as_asked(workspace)
    logged = driven.baseline(workspace, asked.settings) if asked.logs else None
    comparisons.start_comparing(workspace, asked, logged)


def _terms(workspace: Workspace) -> None:
    """The year, the rates and the effort."""
    instance, year, terms = workspace.instance, workspace.network.year, workspace.network.terms

    def setter(part: str, field: str) -> Any:
        def change(value: Any) -> None:
            now = getattr(workspace.network, part)
            kept.change(workspace, **{part: replace(now, **{field: value})})

        return change

    label = "Weeks a year" if instance.fleet.week else "Runs a year"
    st.markdown(f":small[{label}]", width="content", help="How often the whole plan is driven.")
    options = {"width": 120, "label_visibility": "collapsed", "placeholder": "Such as 26"}
    amount_input(label, year.runs, setter("year", "runs"), 1, key="runs-a-year", **options)
    with st.popover("Rates", key="scenario-rates"), st.container(width=760):
        with st.container(horizontal=True):
            speed_fields(workspace)
            synced(
                st.number_input,
                "Days a year that a yard is paid for",
                round(year.yard_days),
                setter("year", "yard_days"),
                key="yard-days",
                min_value=0,
                max_value=366,
            )
        money_card(workspace)
        st.caption("The speeds and the rates are the network's own, as on the Fleet page.")
    with st.popover("Effort", key="scenario-effort"):
        synced(
            st.number_input,
            "Searches of each case",
            terms.seeds,
            setter("terms", "seeds"),
            key="scenario-seeds",
            min_value=1,
            max_value=MOST_SEEDS,
            help="Each has another seed. Together they show how much of a difference is luck.",
        )
        usual = workspace.settings.time_limit
        amount_input(
            "Time limit for each (s)",
            terms.seconds,
            setter("terms", "seconds"),
            key="scenario-seconds",
            placeholder=f"{usual:g}, as on the Plan page" if usual else "Automatic",
        )


def _card(
    workspace: Workspace, today: Instance, case: Asked, found: KeptCase | None, is_due: bool
) -> None:
    """What was `found` names the places that were chosen."""
    source, scenario = workspace.network.terms.today, case.scenario
    edit = partial(setattr, state_of(workspace), "editing", case.name)
    with st.container(border=True, gap="xsmall", key=f"case-{case.name.encode().hex()}"):
        with st.container(horizontal=True, gap="xsmall", wrap=False):
            badge = " :orange-badge[To run]" if is_due else ""
            st.markdown(f"**{literal(case.name)}**{badge}", width="stretch")
            if scenario or case.role == "baseline":
                _icon("Edit", "edit", case.name, edit)
            if scenario:
                _icon("Copy", "content_copy", case.name, action(_copy, workspace, scenario))
                delete = action(kept.replace_scenario, workspace, case.name, None)
                _icon("Delete", "delete", case.name, delete)
        if scenario and found and found.run:
            _lines(found.changes)
        elif scenario and isinstance(why := laid_over(today, scenario), str):
            st.markdown(f":red[:small[{refusal(why)}]]")
        elif scenario:
            _lines(changes_of(today, scenario))
        elif source:
            afresh = "Today's depots and fleet, planned afresh."
            _lines([today_text(source) if case.role == "baseline" else afresh])
        else:
            likely = likely_source(workspace)
            _lines(["Planned afresh.", f"There seem to be routes in {likely}." if likely else ""])
            st.button("Use today's routes", on_click=edit)


def _icon(label: str, icon: str, name: str, on_click: Any) -> None:
    """Its label is for screen readers, and the style sheet hides it."""
    key = f"scenario-{label.lower()}-{name.encode().hex()}"
    st.button(label, icon=f":material/{icon}:", type="tertiary", key=key, on_click=on_click)


def _lines(lines: Sequence[str]) -> None:
    st.markdown("  \n".join(f":small[{literal(line)}]" for line in lines if line))


def _copy(workspace: Workspace, scenario: Scenario) -> None:
    state_of(workspace).editing = kept.add_scenario(workspace, scenario).name


def _hindrances(workspace: Workspace, today: Instance, job: Job[None] | None) -> None:
    if not today.depots:
        st.info("First set today's **Depots**, in the sidebar or on the Plan page's map.")
    elif awaits_skipping(today):
        _offer(
            f"No depot can reach {count_text(len(today.unreachable), 'street')} to serve.",
            "Skip them",
            lambda: replace(workspace.instance, skip_unreachable=True),
            workspace,
        )
    if job and job.error:
        st.error(refusal(job.error))


def _staleness(
    compared: Compared | None, asked: Compared, waiting: Sequence[Asked], is_running: bool
) -> None:
    """Say why figures that are on show no longer hold."""
    if not (compared and compared.cases):
        return
    stale = [old for case in waiting if (old := kept_case(compared, case))]
    if why := comparisons.changed_since(compared, asked):
        then = "" if is_running else " Press Run."
        st.warning(f"**Out of date.** {why} since these were run.{then}")
    elif is_running:
        return
    elif not all(case.is_whole for case in stale):
        st.warning("**Stopped early**, so some cases have had fewer searches. Press Run.")
    elif stale:
        st.warning("**Out of date**, where a case is marked. Press Run.")


def _offer(text: str, label: str, make: Callable[[], Instance], workspace: Workspace) -> None:
    with st.container(horizontal=True, vertical_alignment="center", key=f"notice-{label[:4]}"):
        st.warning(text)
        st.button(label, on_click=action(lambda: workspace.edit(make())))


def _progress(job: Job[None] | None) -> None:
    with st.container(key="scenario-progress"):
        comparing: Comparing | None = job.progress if job else None
        if job and job.state == "queued":
            st.progress(0.0, queue_text(job))
        elif comparing and is_compiling() and not comparing.fraction:
            st.progress(0.0, NOTICE)
        elif comparing:
            done = int(comparing.fraction * comparing.searches)
            st.progress(comparing.fraction, f"Finished {done} of {comparing.searches} searches")
