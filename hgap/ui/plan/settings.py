"""The Search section of the sidebar."""

from collections.abc import Callable
from dataclasses import replace
from functools import partial
from typing import Any

import streamlit as st

from hgap.model import InputError, Instance
from hgap.model.caching import per_instance
from hgap.model.settings import METHODS, STYLES, Params
from hgap.solver import cores
from hgap.solver.encoding.encoding import MOST_TASKS_WHOLE
from hgap.solver.paper.algorithm import require_basic_problem
from hgap.solver.search.decomposition import ANNEAL_SHARE
from hgap.ui.plan.solving import with_style
from hgap.ui.text import refusal
from hgap.ui.widgets import synced
from hgap.workspace.workspace import Workspace

STYLE_TITLES = {"tidy": "Compact", "cheapest": "Cheapest"}
_PAPERS = "For researchers: the paper's algorithm, unchanged."
# Symbol, plain words, least, most, step, help.
SLIDERS = (
    ("ps", "Population size", 2, 200, 1,
     "How many plans the search keeps and crosses. More gives variety, but takes longer."),
    ("pm", "Improvement rate", 0.0, 1.0, 0.05,
     "The share of new plans that are polished by local search, before the first restart."),
    ("pr", "Rate after a restart", 0.0, 1.0, 0.05,
     "The share of new plans that are polished by local search, after a restart."),
    ("ni", "Iterations", 0, 20_000, 100,
     "How many new plans are bred before each restart. More is slower, and usually cheaper."),
    ("nr", "Restarts", 0, 20, 1,
     "How often half of the plans are swapped for fresh ones, to get the search out of a rut."),
)  # fmt: skip


def search_section(workspace: Workspace) -> None:
    """The five parameters, method, style, time limit and seed."""
    settings = workspace.settings

    def set_setting(name: str, value: Any) -> None:
        workspace.settings = replace(workspace.settings, **{name: value})

    def set_param(name: str, value: Any) -> None:
        set_setting("params", replace(workspace.settings.params, **{name: value}))

    method, style = settings.params.method, with_style(settings, workspace.instance).style
    with st.container(key="sliders"):
        st.subheader("Search", anchor=False)
        _sliders(settings.params, set_param)
    row = st.container(horizontal=True, wrap=False, gap="xsmall", key="method-and-style")
    synced(
        row.segmented_control,
        "Method",
        method,
        partial(set_param, "method"),
        key="method",
        options=METHODS,
        required=True,
        width="stretch",
        label_visibility="collapsed",
    )
    if style:
        synced(
            row.segmented_control,
            "Style",
            style,
            partial(set_setting, "style"),
            key="style",
            options=sorted(STYLES, reverse=True),
            format_func=STYLE_TITLES.get,
            required=True,
            width="stretch",
            label_visibility="collapsed",
        )
    else:
        st.caption(_papers_caption(workspace.instance))
    with st.container(horizontal=True, wrap=False):
        synced(
            st.number_input,
            "Time limit (s)",
            None if settings.time_limit is None else float(settings.time_limit),
            partial(set_setting, "time_limit"),
            key="time-limit",
            value=None,
            min_value=0.0,
            step=10.0,
            format="%g",
            placeholder="Automatic",
            help="Left empty, the search ends by itself, in a time that suits the network's size.",
        )
        synced(
            st.number_input,
            "Seed",
            min(settings.seed, 2**53 - 1),
            partial(set_setting, "seed"),
            key="seed",
            min_value=0,
            help="Picks the random choices. With no time limit, the same seed on the same number "
            "of cores gives the same plan; another seed may give a better one.",
        )
    if method == "hgap+" and sum(workspace.instance.item_passes) > MOST_TASKS_WHOLE:
        length = "The time limit sets" if settings.time_limit else "ni and nr set"
        st.caption(
            f"{length} how long this search takes. Above {MOST_TASKS_WHOLE} passes, hgap+ uses "
            f"these sliders only in its last {1 - ANNEAL_SHARE:.0%}; hgap does throughout."
        )
    synced(
        st.selectbox,
        "Cores",
        settings.threads or 0,
        lambda threads: set_setting("threads", threads or None),
        key="threads",
        options=sorted({*range(cores() + 1), settings.threads or 0}),
        format_func=lambda threads: str(threads or "A fair share of the server's"),
        help="More cores search faster. Fix the number to repeat a run exactly on a busy server.",
    )


@per_instance
def _papers_caption(instance: Instance) -> str:
    """Say before Solve is pressed what the paper's method will refuse."""
    try:
        require_basic_problem(instance)
    except InputError as error:
        return f":red[{refusal(error)}]"
    return _PAPERS


def _sliders(params: Params, set_param: Callable[[str, Any], None]) -> None:
    for symbol, words, least, most, step, explanation in SLIDERS:
        value = type(least)(getattr(params, symbol))
        synced(
            st.slider,
            f"{words} ({symbol})",
            value,
            partial(set_param, symbol),
            key=symbol,
            min_value=least,
            max_value=max(most, value),
            step=step,
            format="localized",
            help=explanation,
        )
