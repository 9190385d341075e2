"""Every run of this user: their table, and two of their plans side by side."""

from collections.abc import Callable
from dataclasses import asdict
from functools import partial
from itertools import takewhile
from typing import Any, NamedTuple

import streamlit as st

from hgap.editing.todays_work import DAYS_CHOSEN
from hgap.experiments.comparing import TODAY
from hgap.io import safe_file_name, to_bytes
from hgap.io.export.kerbside import ordinal
from hgap.model import Plan
from hgap.model.skipping import percent_text
from hgap.model.stop_totals import calls_by_route
from hgap.text.formats import Formats, ShownUnit
from hgap.text.phrases import titled
from hgap.ui.actions import action, go_to
from hgap.ui.chart import chart
from hgap.ui.compare import studies, tables
from hgap.ui.compare.pair import caveats, figures_table, stops_table, what_moved
from hgap.ui.download import download_button
from hgap.ui.live import live
from hgap.ui.plan.looks import colouring, overview
from hgap.ui.plan.settings import STYLE_TITLES
from hgap.ui.text import refusal
from hgap.workspace.contents import AS_DRIVEN, BASELINE, RunFigures, SavedRun, violations
from hgap.workspace.runs import REST, as_shown, keep_plans, reopen
from hgap.workspace.workspace import Workspace

_BASELINES = BASELINE, AS_DRIVEN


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
    for caveat in caveats(picked, plans):
        st.info(caveat, icon=":material/info:")
    st.html(figures_table([run.title for run in picked], plans))
    for side, run, plan, column in zip(sides, picked, plans, st.columns(2), strict=False):
        with column:
            _plan(workspace, run, plan, side)
    if len(set(picked)) == 2 and len({run.figures.network for run in picked}) == 1:
        view = "-".join(f"{run.number}-{run.figures.cost}" for run in picked)
        are_chosen = any(r.label == BASELINE and DAYS_CHOSEN in r.result.notes for r in picked)
        what_moved(plans[0], plans[1], f"{view}-{workspace.edition}", with_days=not are_chosen)

    st.subheader("Every run, and how it was searched", anchor=False)
    _table(workspace, list(newest_first.values()))


def open_run(workspace: Workspace, run: SavedRun) -> None:
    reopen(workspace, run)
    go_to("Plan")


def _first_pair(newest_first: list[SavedRun]) -> list[int]:
    """The last two runs, but a scenario or any other plan is set against its own today."""
    newest, *earlier = newest_first
    if newest.label in _BASELINES and earlier:
        plans = [run for run in earlier if not run.label.startswith((*_BASELINES, REST))]
        return [newest.number, (plans or earlier)[0].number]
    cases = takewhile(lambda run: run.label, earlier if newest.label not in ("", TODAY) else ())
    todays = [run for run in cases if run.label == TODAY]
    todays += [run for run in earlier if run.label in _BASELINES and run.network == newest.network]
    return [run.number for run in (*(todays or earlier)[:1], newest)]


def run_title(workspace: Workspace, run: SavedRun) -> str:
    parts = run.name or _label(workspace, run), run_cost(workspace, run), run.figures.network
    return f"Run {run.number}: " + ", ".join(filter(None, parts))


def _label(workspace: Workspace, run: SavedRun) -> str:
    """A network's later baselines are numbered."""
    if run.label not in _BASELINES:
        return run.label
    alike = (one for one in workspace.runs if (one.label, one.network) == (run.label, run.network))
    place = sum(one.number <= run.number for one in alike)
    return f"{run.label} ({ordinal(place)} baseline)" if place > 1 else run.label


def run_cost(workspace: Workspace, run: SavedRun) -> str:
    """With fixed costs, it is named, since it is no true distance or time."""
    text = _formats(workspace, run).cost(run.figures.cost, fine=True)
    text = f"cost {text}" if run.figures.has_fixed_costs else text
    share = run.figures.undone
    return text if share is None else f"{text} with {percent_text(share)} left undone"


def _formats(workspace: Workspace, run: SavedRun) -> Formats:
    return run.figures.formats(workspace.contents.in_miles)


def _table(workspace: Workspace, runs: list[SavedRun]) -> None:
    columns = _amount_columns(workspace, runs)
    has_undone = any(run.figures.undone is not None for run in runs)
    table = [
        _row(run, {title: cells[i] for title, cells in columns.items()}, has_undone)
        for i, run in enumerate(runs)
    ]
    tables.show(table, [title for title in table[0] if all(r[title] in (None, "") for r in table)])
    tables.download("Download table", table, "runs")


class _Amount(NamedTuple):
    value: float | None
    unit: ShownUnit
    format: Callable[[float], str]


def _amounts(figures: RunFigures, formats: Formats) -> dict[str, _Amount]:
    duration = formats.duration_unit, partial(formats.duration, fine=True)
    distance = formats.distance_unit, partial(formats.distance, fine=True)
    return {
        "Cost": _Amount(figures.cost, formats.cost_unit, partial(formats.cost, fine=True)),
        "Longest route": _Amount(figures.longest, *duration),
        "Distance": _Amount(figures.distance, *distance),
        "Time": _Amount(figures.duration, *duration),
        "Money": _Amount(figures.money, ShownUnit(1, formats.currency), formats.money),
        "CO₂": _Amount(figures.co2, formats.co2_unit, formats.co2),
    }


def _amount_columns(workspace: Workspace, runs: list[SavedRun]) -> dict[str, list[Any]]:
    """A column has numbers where all its runs have one unit, and otherwise text."""
    by_run = [_amounts(run.figures, _formats(workspace, run)) for run in runs]
    columns: dict[str, list[Any]] = {}
    for title in by_run[0]:
        amounts = [found[title] for found in by_run]
        units = {one.unit for one in amounts if one.value is not None}
        if len(units) > 1:
            columns[title] = [None if a.value is None else a.format(a.value) for a in amounts]
        elif units and (title in ("Cost", "Longest route") or _adds(amounts, by_run)):
            unit = units.pop()
            columns[titled(title, unit.symbol)] = [tables.shown(unit, a.value) for a in amounts]
    return columns


def _adds(amounts: list[_Amount], by_run: list[dict[str, _Amount]]) -> bool:
    """Whether a column says more than that of the costs."""
    return any(one.value != run["Cost"].value for one, run in zip(amounts, by_run, strict=True))


def _row(run: SavedRun, amounts: dict[str, Any], has_undone: bool) -> dict[str, Any]:
    figures, settings = run.figures, run.settings
    params = asdict(settings.params)
    return {
        "Run": run.number,
        "Network": figures.network,
        "Name": run.name,
        "Case": " ".join([run.label, *(f"({remark})" for remark in run.remarks)]).strip(),
        **({"Left undone (%)": round(100 * (figures.undone or 0), 1)} if has_undone else {}),
        **amounts,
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
        format_func=lambda number: run_title(workspace, known[number]),
        label_visibility="collapsed",
    )
    return known[number]


def _plan(workspace: Workspace, run: SavedRun, plan: Plan, side: str) -> None:
    instance = plan.instance
    view = f"{instance.name}-{len(instance.streets)}"
    figure = overview(plan, view, colouring(workspace))
    chart(figure, key=f"compare-{side}-map", height=400)
    broken = () if run.is_valid else violations(plan)
    notes = run.result.notes if run.label in _BASELINES else broken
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
    if table := stops_table(plan):
        with st.expander(f"{' and '.join(calls_by_route(plan)).capitalize()} on each route"):
            st.html(table)
