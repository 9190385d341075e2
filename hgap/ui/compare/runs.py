"""Every run of this user: their table, their curves, and two of their plans side by side."""

from dataclasses import asdict
from functools import partial
from itertools import takewhile
from typing import Any

import streamlit as st

from hgap.io import safe_file_name, to_bytes
from hgap.model import Instance, Plan
from hgap.plotting.comparison import curves_figure
from hgap.plotting.labels import cost_axis, cost_text
from hgap.ui.actions import action, go_to
from hgap.ui.chart import chart
from hgap.ui.compare import studies, tables
from hgap.ui.compare.pair import figures_table, what_moved
from hgap.ui.compare.what_if import TODAY
from hgap.ui.download import download_button
from hgap.ui.live import live
from hgap.ui.plan.looks import colouring, overview
from hgap.ui.plan.settings import STYLE_TITLES
from hgap.ui.plan.solving import BASELINE
from hgap.ui.text import refusal
from hgap.workspace.contents import SavedRun, violations
from hgap.workspace.runs import as_shown, keep_plans, reopen
from hgap.workspace.workspace import Workspace

MOST_CURVES = 8


def runs(workspace: Workspace) -> None:
    # Nothing is drawn live, but a run that ends now must join the table.
    live(lambda: None, *workspace.jobs.values(), key="runs")
    keep_plans(workspace)
    newest_first = {run.number: run for run in reversed(workspace.runs)}
    if not newest_first:
        st.info("No runs yet. Each time you solve, the run is kept here, to compare and reopen.")
        st.page_link("pages/plan.py", label="Go to the Plan page", icon=":material/route:")
        return
    here = [run for run in newest_first.values() if run.network == workspace.network.id]
    pair = _first_pair(here if len(here) > 1 else list(newest_first.values()))
    sides = dict(zip(("left", "right"), pair, strict=False))
    picked = []
    for (side, first), column in zip(sides.items(), st.columns(2), strict=False):
        with column:
            picked.append(_pick(workspace, newest_first, side, first))
    for run in picked:
        run.verify()
    plans = [as_shown(workspace, run) for run in picked]
    st.html(figures_table([run.title for run in picked], plans))
    for side, run, plan, column in zip(sides, picked, plans, st.columns(2), strict=False):
        with column:
            _plan(workspace, run, plan, side)
    if len(set(picked)) == 2 and len({run.figures.network for run in picked}) == 1:
        view = "-".join(f"{run.number}-{run.figures.cost}" for run in picked)
        what_moved(plans[0], plans[1], f"{view}-{workspace.edition}")

    st.subheader("Every run, and how it was searched", anchor=False)
    _table(workspace, list(newest_first.values()))
    st.markdown("**How fast each run improved**")
    _curves(workspace, newest_first)


def open_run(workspace: Workspace, run: SavedRun) -> None:
    reopen(workspace, run)
    go_to("Plan")


def _first_pair(newest_first: list[SavedRun]) -> list[int]:
    """The last two runs, but a what-if's case or any other plan is set against its own today."""
    newest, *earlier = newest_first
    if newest.label == BASELINE and earlier:
        return [newest.number, earlier[0].number]
    cases = takewhile(lambda run: run.label, earlier if newest.label not in ("", TODAY) else ())
    todays = [run for run in cases if run.label == TODAY]
    todays += [run for run in earlier if run.label == BASELINE and run.network == newest.network]
    return [run.number for run in (*(todays or earlier)[:1], newest)]


def _title(workspace: Workspace, run: SavedRun) -> str:
    parts = run.name or run.label, run_cost(workspace, run), run.figures.network
    return f"Run {run.number}: " + ", ".join(filter(None, parts))


def run_cost(workspace: Workspace, run: SavedRun) -> str:
    return cost_text(_units(workspace, run), run.figures.cost)


def _units(workspace: Workspace, run: SavedRun) -> Instance:
    return run.figures.units(workspace.contents.in_miles)


def _table(workspace: Workspace, runs: list[SavedRun]) -> None:
    units = [_units(workspace, run) for run in runs]
    one_unit = len(set(map(cost_axis, units))) == 1
    table = [_row(run, own, one_unit) for run, own in zip(runs, units, strict=True)]
    tables.show(table, [title for title in table[0] if all(r[title] in (None, "") for r in table)])
    tables.download("Download table", table, "runs")


def _row(run: SavedRun, units: Instance, one_unit: bool) -> dict[str, Any]:
    figures, settings = run.figures, run.settings
    params = asdict(settings.params)
    costs = {"Cost": figures.cost, "Longest route": figures.longest}
    spelled = {title: cost_text(units, cost) for title, cost in costs.items()}
    return {
        "Run": run.number,
        "Network": figures.network,
        "Name": run.name,
        "Case": " ".join([run.label, *(f"({remark})" for remark in run.remarks)]).strip(),
        **(tables.cost_cells(units, costs) if one_unit else spelled),
        "Routes": figures.routes,
        "Search (s)": round(figures.seconds, 1),
        "Method": params.pop("method"),
        "Style": STYLE_TITLES.get(settings.style or ""),
        **params,
        "Seed": settings.seed,
        "Limit (s)": settings.time_limit,
        **{name.title(): value for name, value in figures.rules.items()},
    }


def _pick(workspace: Workspace, known: dict[int, SavedRun], side: str, first: int) -> SavedRun:
    """A choice lasts until a newer run or another network gives the user more to see."""
    number = studies.choice(
        workspace,
        st.selectbox,
        f"Run on the {side}",
        first,
        f"compare-{side}",
        scope=(workspace.network.id, *known),
        options=list(known),
        format_func=lambda number: _title(workspace, known[number]),
        label_visibility="collapsed",
    )
    return known[number]


def _plan(workspace: Workspace, run: SavedRun, plan: Plan, side: str) -> None:
    instance = plan.instance
    view = f"{instance.name}-{len(instance.streets)}"
    figure = overview(plan, view, colouring(workspace))
    chart(figure, key=f"compare-{side}-map", height=400)
    notes = run.result.notes if run.label == BASELINE else () if run.is_valid else violations(plan)
    if notes:
        st.caption(" ".join(map(refusal, notes)))
    with st.container(horizontal=True):
        open_it = action(open_run, workspace, run)
        st.button("Open on the Plan page", key=f"compare-{side}-open", on_click=open_it)
        download_button(
            "Download solution CSV",
            partial(to_bytes, plan, ".csv"),
            f"{safe_file_name(instance.name)}-run-{run.number}.csv",
            key=f"compare-{side}-download",
            disabled=not run.is_valid,
            icon=":material/download:",
        )


def _curves(workspace: Workspace, known: dict[int, SavedRun]) -> None:
    newest = known[max(known)]
    numbers = studies.choice(
        workspace,
        st.multiselect,
        "Runs to overlay",
        [number for number, run in known.items() if _comparable(run, newest)][:3],
        "compare-overlay",
        scope=tuple(known),
        options=list(known),
        format_func=lambda number: _title(workspace, known[number]),
        max_selections=MOST_CURVES,
        select_all=False,
        label_visibility="collapsed",
        placeholder="Pick the runs to overlay",
    )
    chosen = [known[number] for number in sorted(numbers)]
    if len({cost_axis(_units(workspace, run)) for run in chosen}) > 1:
        st.warning("These runs measure cost in different units. Pick runs of one kind.")
    elif chosen:
        histories = {f"Run {run.number}": run.result.history for run in chosen}
        histories = {title: history for title, history in histories.items() if history}
        chart(
            curves_figure(as_shown(workspace, chosen[0]).instance, histories),
            key="compare-curves",
            height=320,
        )


def _comparable(run: SavedRun, other: SavedRun) -> bool:
    one, two = run.figures, other.figures
    return (one.network, one.length_unit, one.timed) == (two.network, two.length_unit, two.timed)
