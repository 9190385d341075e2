"""Choices that outlive a refresh, and a sweep's Start and Stop, progress and downloads."""

import math
from collections.abc import Callable, Mapping, Sequence
from typing import Any

import streamlit as st

from hgap.experiments.study import Study, Trial
from hgap.io.quoting import quoted
from hgap.model import InputError
from hgap.model.feasibility import require_plannable
from hgap.solver import is_compiling
from hgap.text.phrases import count_text
from hgap.ui.actions import action
from hgap.ui.compare import tables
from hgap.ui.compilation import NOTICE
from hgap.ui.live import live, queue_text
from hgap.ui.page_state import Choice, state_of
from hgap.ui.text import literal, refusal
from hgap.ui.widgets import synced
from hgap.workspace.jobs import Job
from hgap.workspace.runs import record
from hgap.workspace.studies import last_study, study_keeper
from hgap.workspace.workspace import Workspace

FIELD_WIDTH = 228


def choice(
    workspace: Workspace,
    widget: Callable[..., Any],
    label: str,
    first: Any,
    key: str,
    scope: object = None,
    **options: Any,
) -> Any:
    """Draw a widget whose value outlives a refresh, and give it. A new `scope` resets it."""
    choices = state_of(workspace).choices
    if key not in choices or choices[key].scope != scope:
        choices[key] = Choice(scope, first)

    def keep(value: Any) -> None:
        choices[key] = Choice(scope, value)

    value = choices[key].value
    synced(widget, label, value, keep, key=key, **options)
    return value


def values(
    workspace: Workspace,
    label: str,
    offered: Sequence[str],
    first: Sequence[str],
    key: str,
    **options: Any,
) -> list[str]:
    """Let the user pick several values, or type others."""
    options = {"width": FIELD_WIDTH, **options, "options": offered, "accept_new_options": True}
    options["select_all"] = False
    return choice(workspace, st.multiselect, label, list(first), key, **options)


def typed_numbers(texts: Sequence[str], what: str) -> list[Any]:
    """Read typed numbers, each once and in rising order. Whole ones become integers."""
    numbers = set()
    for text in texts:
        try:
            number = float(text)
        except ValueError:
            number = math.nan
        if not math.isfinite(number):
            raise InputError(
                f"{what}: {quoted(text)} is not a number. Type one value at a time, with a point "
                "for decimals and no separators."
            )
        numbers.add(int(number) if number.is_integer() else number)
    return sorted(numbers)


def seconds_each(workspace: Workspace, key: str) -> float | None:
    usual = workspace.settings.time_limit
    return choice(
        workspace,
        st.number_input,
        "Time limit for each run (s)",
        None if usual is None else float(usual),
        key,
        value=None,
        min_value=0.0,
        step=1.0,
        format="%g",
        placeholder="Automatic",
        width=FIELD_WIDTH,
        help="Left empty, each run ends by itself, after its iterations.",
    )


def controls(
    workspace: Workspace,
    name: str,
    label: str,
    trials: Callable[[], list[Trial]],
) -> set[str]:
    """Draw Start and Stop. `trials` may refuse what was chosen, and then nothing can start.

    The best plan of all joins the user's runs. Gives the labels chosen.
    """
    planned: list[Trial] = []
    try:
        require_plannable(workspace.instance)
        planned = trials()
    except InputError as error:
        st.warning(refusal(error), icon=":material/warning:")

    def start() -> None:
        network, study = workspace.network, Study(planned)

        def work(job: Job[None]) -> None:
            best = study.conduct(job.threads, job.stop, lambda *_: keep())
            with workspace.changing():
                keep()
                if best:
                    title = f"Best of the {name}: {best[0].label}"
                    record(workspace, best[1], best[0].settings, title, network=network)

        keep = study_keeper(workspace, name, study)
        workspace.submit(name, work, sum(trial.settings.time_limit or 0 for trial in planned))

    job = workspace.jobs.get(name)
    with st.container(horizontal=True, vertical_alignment="center"):
        if job is not None and job.active:
            st.button("Stop", key=f"{name}-stop", icon=":material/stop:", on_click=job.cancel)
        else:
            st.button(label, type="primary", disabled=not planned, on_click=action(start))
            if planned:
                st.caption(count_text(len(planned), "run"))
    return {trial.label for trial in planned}


def results(
    workspace: Workspace,
    name: str,
    draw: Callable[[Study], object],
    downloads: Mapping[str, Callable[[Study], tables.Table]],
    chosen: set[str],
) -> bool:
    """Show the latest study of that name as it fills, then its downloads. False if none."""
    job, found = workspace.jobs.get(name), last_study(workspace, name)
    if found is None:
        return False
    study, instance = found
    if instance != workspace.instance:
        st.info(
            f"These results are for {literal(instance.name) or 'the network'} as it was when "
            "they were started. The network or its rules have changed since."
        )
    elif chosen != {trial.label for trial in study.trials}:
        st.info("These results are for your earlier choices, not for those above.")

    def redraw() -> None:
        with st.container():
            _status(job, study)
        if study.finished:
            draw(study)

    live(redraw, job, key=name)
    if study.finished and not (job and job.active):
        with st.container(horizontal=True):
            for noun, table in downloads.items():
                tables.download(f"Download {noun}", table(study), f"{instance.name} {name} {noun}")
    return True


def _status(job: Job[None] | None, study: Study) -> None:
    done = f"{len(study.finished):,} of {count_text(len(study.trials), 'run')}"
    if job and job.state == "queued":
        st.progress(0.0, queue_text(job))
    elif job and job.active and is_compiling() and not study.fraction:
        st.progress(0.0, NOTICE)
    elif job and job.active:
        st.progress(study.fraction, f"Finished {done}")
    elif job and job.error:
        st.error(refusal(job.error))
    elif len(study.finished) < len(study.trials):
        st.caption(f"Stopped after {done}. Runs that were cut short are left out.")
    else:
        st.caption(f"Done: {done}.")
