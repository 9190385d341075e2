"""Try several values of the search's parameters, each with several seeds."""

import math
from collections import Counter
from dataclasses import asdict, replace
from statistics import fmean

import streamlit as st

from hgap.experiments.study import Study, Trial
from hgap.experiments.trials import grid
from hgap.model import InputError
from hgap.model.settings import METHODS
from hgap.plotting.comparison import boxes_figure
from hgap.plotting.measures import beside_the_cost
from hgap.text.phrases import count_text
from hgap.ui.chart import chart
from hgap.ui.compare import studies, tables
from hgap.ui.compare.objective import objective_title, objective_unit, say_if_figures_are_lost
from hgap.ui.plan.settings import SLIDERS
from hgap.ui.text import refusal
from hgap.workspace.workspace import Workspace

MOST_SETTINGS = 36
MOST_SEEDS = 30
_WORDS = {symbol: (f"{words} ({symbol})", hint) for symbol, words, *_, hint in SLIDERS}
_OFFERED = {
    "ps": ("10", "20", "30", "50", "100"),
    "pm": ("0.05", "0.1", "0.2", "0.4", "0.8"),
    "pr": ("0.1", "0.2", "0.4", "0.8"),
    "ni": ("200", "500", "2000", "5000", "20000"),
    "nr": ("0", "1", "2", "5", "10"),
}


def sweep(workspace: Workspace) -> None:
    st.caption(
        "Pick or type values to compare. Every combination is run with each seed, on one thread. "
        "A field left empty keeps its value from the Plan page."
    )
    now = asdict(workspace.settings.params)
    with st.container(horizontal=True):
        methods = studies.choice(
            workspace,
            st.multiselect,
            "Method",
            [],
            "sweep-method",
            options=METHODS,
            select_all=False,
            placeholder=now["method"],
            width=studies.FIELD_WIDTH,
        )
        typed = {
            name: studies.values(
                workspace,
                label,
                _OFFERED[name],
                ["10", "30"] if name == "ps" else [],
                f"sweep-{name}",
                placeholder=str(now[name]),
                help=hint,
            )
            for name, (label, hint) in _WORDS.items()
        }
        seeds = studies.choice(
            workspace,
            st.number_input,
            "Seeds",
            3,
            "sweep-seeds",
            min_value=1,
            max_value=MOST_SEEDS,
            help="How often each combination is run, each time with other random numbers.",
            width=studies.FIELD_WIDTH,
        )
        time_limit = studies.seconds_each(workspace, "sweep-seconds")

    def trials() -> list[Trial]:
        values = {"method": methods} | {
            name: studies.typed_numbers(texts, _WORDS[name][0]) for name, texts in typed.items()
        }
        varied = [name for name, chosen in values.items() if len(chosen) > 1] or ["method"]
        combinations = math.prod(len(chosen) or 1 for chosen in values.values())
        if combinations > MOST_SETTINGS:
            raise InputError(
                f"That makes {combinations:,} combinations, and the page shows {MOST_SETTINGS} at "
                "most. Pick fewer values, or use hgap bench on the command line."
            )
        return [
            Trial(_label(asdict(settings.params), varied), workspace.instance, settings)
            for settings in grid(
                replace(workspace.next_settings, time_limit=time_limit), values, seeds
            )
        ]

    chosen = studies.controls(workspace, "sweep", "Run the sweep", trials)
    downloads = {"table": _summary, "every run": _runs}
    if not studies.results(workspace, "sweep", _draw, downloads, chosen):
        st.info("Box plots, and the best, mean and spread of each combination, will show here.")


def _label(params: dict[str, object], varied: list[str]) -> str:
    return ", ".join(
        f"{'' if name == 'method' else name} {params[name]}".strip() for name in varied
    )


def _draw(study: Study) -> None:
    instance = study.trials[0].instance
    failures = Counter((t.label, outcome.error) for t, outcome in study.finished if outcome.error)
    for error in dict.fromkeys(error for _, error in failures):
        labels = "; ".join(label for label, other in failures if other == error)
        count = sum(count for (_, other), count in failures.items() if other == error)
        st.warning(refusal(f"{count_text(count, 'run')} gave no plan ({labels}). {error}"))
    say_if_figures_are_lost(study)
    if groups := {summary.label: summary.values for summary in study.summaries()}:
        figure = boxes_figure(objective_unit(instance), groups, objective_title(instance))
        chart(figure, key="sweep-boxes", height=100 + 40 * len(groups))
        tables.show(_summary(study), decimals=3)


def _summary(study: Study) -> tables.Table:
    instance = study.trials[0].instance
    return [
        {"Settings": summary.label, "Runs": len(summary.values)}
        | tables.cells(
            objective_unit(instance),
            {
                "Best": summary.best,
                "Mean": summary.mean,
                "Worst": summary.worst,
                "Spread": summary.spread,
            },
        )
        | _means(study, summary.label)
        | {"Mean time (s)": round(summary.seconds, 2)}
        for summary in study.summaries()
    ]


def _means(study: Study, label: str) -> dict[str, float | None]:
    """The other totals of a combination's plans. They are not kept over a restart."""
    pairs = zip(study.trials, study.figures, strict=True)
    totals = [found.totals for trial, found in pairs if found and trial.label == label]
    cells: dict[str, float | None] = {}
    for measure in beside_the_cost(study.trials[0].instance):
        mean = fmean(map(measure.of, totals)) if totals else None
        cells |= tables.cells(measure.unit, {f"{measure.title}, mean": mean})
    return cells


def _runs(study: Study) -> tables.Table:
    """Every run, in the columns and units of `hgap bench`."""
    return [
        {"instance": trial.instance.name, "seed": trial.settings.seed}
        | outcome._asdict()
        | asdict(trial.settings.params)
        | {"time_limit": trial.settings.time_limit}
        for trial, outcome in study.finished
    ]
