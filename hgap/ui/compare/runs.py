"""Every run of this user: their table, their curves, and two of their plans side by side."""

from dataclasses import asdict
from functools import partial
from itertools import takewhile
from typing import Any

import streamlit as st

from hgap.io import safe_file_name, to_bytes
from hgap.model.wording import count_text
from hgap.plotting.comparison import curves_figure
from hgap.plotting.labels import cost_text
from hgap.plotting.routes import plan_figure
from hgap.ui.actions import action, go_to
from hgap.ui.chart import chart
from hgap.ui.compare import studies, tables
from hgap.ui.compare.what_if import TODAY
from hgap.ui.download import download_button
from hgap.ui.live import live
from hgap.workspace.contents import Run
from hgap.workspace.workspace import Workspace

MOST_CURVES = 8


def runs(workspace: Workspace) -> None:
    # Nothing is drawn live, but a run that ends now must join the table.
    live(lambda: None, *workspace.jobs.values(), key="runs")
    newest_first = {run.number: run for run in reversed(workspace.runs)}
    if not newest_first:
        st.info("No runs yet. Each time you solve, the run is kept here, to compare and reopen.")
        st.page_link("pages/plan.py", label="Go to the Plan page", icon=":material/route:")
        return
    _table(list(newest_first.values()))

    st.markdown("**Plans side by side**" if len(newest_first) > 1 else "**The plan**")
    latest = _first_pair(list(newest_first.values()))
    picked: list[Run] = []
    for side, column, first in zip(("left", "right"), st.columns(2), latest, strict=False):
        with column:
            picked.append(_pick(workspace, newest_first, side, first))
            _plan(workspace, picked[-1], side, against=picked[0])

    st.markdown("**How fast each run improved**")
    _curves(workspace, newest_first)


def open_run(workspace: Workspace, run: Run) -> None:
    workspace.reopen(run)
    go_to("Plan")


def _first_pair(newest_first: list[Run]) -> list[int]:
    """The last two runs, but a what-if's case is set against that what-if's today."""
    newest, *earlier = newest_first
    if newest.label not in ("", TODAY):
        cases = takewhile(lambda run: run.label, earlier)
        earlier = [run for run in cases if run.label == TODAY] or earlier
    return [run.number for run in (*earlier[:1], newest)]


def _title(run: Run) -> str:
    parts = run.name or run.label, run.figures.cost_text, run.figures.network
    return f"Run {run.number}: " + ", ".join(filter(None, parts))


def _table(runs: list[Run]) -> None:
    one_unit = len({run.figures.axis for run in runs}) == 1
    table = [_row(run, one_unit) for run in runs]
    tables.show(table, [title for title in table[0] if all(r[title] in (None, "") for r in table)])
    tables.download("Download table", table, "runs")


def _row(run: Run, one_unit: bool) -> dict[str, Any]:
    figures, settings = run.figures, run.settings
    params = asdict(settings.params)
    costs = {"Cost": figures.cost, "Longest route": figures.longest}
    spelled = {"Cost": figures.cost_text, "Longest route": figures.longest_text}
    return {
        "Run": run.number,
        "Network": figures.network,
        "Name": run.name,
        "Case": run.label,
        **(tables.cells_on_axis(figures.axis, costs) if one_unit else spelled),
        "Routes": figures.routes,
        "Search (s)": round(figures.seconds, 1),
        "Method": params.pop("method"),
        **params,
        "Seed": settings.seed,
        "Limit (s)": settings.time_limit,
        **{name.title(): value for name, value in figures.rules.items()},
    }


def _pick(workspace: Workspace, known: dict[int, Run], side: str, first: int) -> Run:
    """A choice lasts until there is a newer run, which the user will want to see."""
    number = studies.choice(
        workspace,
        st.selectbox,
        f"Run on the {side}",
        first,
        f"compare-{side}",
        scope=tuple(known),
        options=list(known),
        format_func=lambda number: _title(known[number]),
        label_visibility="collapsed",
    )
    return known[number]


def _plan(workspace: Workspace, run: Run, side: str, against: Run) -> None:
    plan, instance = run.plan, run.plan.instance
    change = ""
    if run is not against and _comparable(run, against) and against.plan.cost:
        change = f" ({plan.cost / against.plan.cost - 1:+z.1%} against run {against.number})"
    st.markdown(
        f"**{cost_text(instance, plan.cost)}**{change}  \n"
        f"{count_text(len(plan.routes), 'route')}, longest {cost_text(instance, plan.longest)}"
    )
    view = f"{instance.name}-{len(instance.streets)}"
    chart(plan_figure(plan, view), key=f"compare-{side}-map", height=400)
    with st.container(horizontal=True):
        open_it = action(open_run, workspace, run)
        st.button("Open on the Plan page", key=f"compare-{side}-open", on_click=open_it)
        download_button(
            "Download solution CSV",
            partial(to_bytes, plan, ".csv"),
            f"{safe_file_name(instance.name)}-run-{run.number}.csv",
            key=f"compare-{side}-download",
            icon=":material/download:",
        )


def _curves(workspace: Workspace, known: dict[int, Run]) -> None:
    newest = known[max(known)]
    numbers = studies.choice(
        workspace,
        st.multiselect,
        "Runs to overlay",
        [number for number, run in known.items() if _comparable(run, newest)][:3],
        "compare-overlay",
        scope=tuple(known),
        options=list(known),
        format_func=lambda number: _title(known[number]),
        max_selections=MOST_CURVES,
        select_all=False,
        label_visibility="collapsed",
        placeholder="Pick the runs to overlay",
    )
    chosen = [known[number] for number in sorted(numbers)]
    if len({run.figures.axis for run in chosen}) > 1:
        st.warning("These runs measure cost in different units. Pick runs of one kind.")
    elif chosen:
        histories = {f"Run {run.number}": run.result.history for run in chosen}
        histories = {title: history for title, history in histories.items() if history}
        chart(curves_figure(chosen[0].plan.instance, histories), key="compare-curves", height=320)


def _comparable(run: Run, other: Run) -> bool:
    return run.figures.network == other.figures.network and run.figures.axis == other.figures.axis
