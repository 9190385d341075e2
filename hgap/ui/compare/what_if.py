"""Plan the same network with a depot closed, or with other vehicles, and see what that costs."""

import math
from collections.abc import Callable
from dataclasses import replace

import streamlit as st

from hgap.experiments.scenarios import with_vehicles, without_depot
from hgap.experiments.study import Study, Trial
from hgap.experiments.trials import Outcome
from hgap.model import InputError, Instance
from hgap.model.instance import total_demand
from hgap.model.numbers import plain, readable, tidy
from hgap.model.wording import count_text
from hgap.plotting.comparison import bars_figure
from hgap.plotting.labels import capacity_unit, cost_name, number, place_title
from hgap.ui.chart import chart
from hgap.ui.compare import studies, tables
from hgap.ui.plan.solving import with_style
from hgap.ui.text import literal, refusal
from hgap.workspace.workspace import Workspace

TODAY = "Today"
MOST_SCENARIOS = 20
DEPOTS, CAPACITIES, VEHICLES = (
    "Close each depot in turn",
    "Other capacities",
    "Other vehicle counts",
)

Scenarios = Callable[[], dict[str, Instance]]


def what_if(workspace: Workspace) -> None:
    st.caption(
        "Today's network is planned afresh beside each change, with the same effort. "
        "A difference of less than about 1% can be the luck of the search."
    )
    instance = workspace.instance
    question = studies.choice(
        workspace,
        st.radio,
        "What if we try",
        DEPOTS if len(instance.depots) > 1 else CAPACITIES,
        "what-if-question",
        scope=workspace.view,
        options=(DEPOTS, CAPACITIES, VEHICLES),
        horizontal=True,
        label_visibility="collapsed",
    )
    with st.container(horizontal=True, vertical_alignment="bottom"):
        ask = {DEPOTS: _closures, CAPACITIES: _capacities, VEHICLES: _vehicle_counts}[question]
        scenarios = ask(workspace)
        time_limit = studies.seconds_each(workspace, "what-if-seconds")

    def trials() -> list[Trial]:
        changed = scenarios()
        if not 0 < len(changed) <= MOST_SCENARIOS:
            raise InputError(f"Pick from 1 to {MOST_SCENARIOS} changes to try.")
        settings = replace(workspace.settings, time_limit=time_limit)
        if question == VEHICLES:  # The paper's method knows no vehicle counts.
            settings = replace(settings, params=replace(settings.params, method="hgap+"))
        settings = with_style(settings, instance)
        return [Trial(*scenario, settings) for scenario in {TODAY: instance, **changed}.items()]

    chosen = studies.controls(workspace, "what-if", "Plan each case", trials, keep_every_plan=True)
    if not studies.results(workspace, "what-if", _draw, {"table": _table}, chosen):
        st.info("The cost and the routes of each case will show here, against today's.")


def _closures(workspace: Workspace) -> Scenarios:
    instance = workspace.instance
    move = instance.fleet.vehicles is not None and studies.choice(
        workspace, st.checkbox, "Share its vehicles among the other depots", True, "what-if-move"
    )

    def scenarios() -> dict[str, Instance]:
        if len(instance.depots) < 2:
            raise InputError("There is only one depot. Add another, or try another question.")
        return {
            f"Without {place_title(instance, depot)}": without_depot(
                instance, depot, move_vehicles=move
            )
            for depot in instance.depots
        }

    return scenarios


def _capacities(workspace: Workspace) -> Scenarios:
    instance = workspace.instance
    size, unit = capacity_unit(instance)
    now = (instance.capacity or total_demand(instance) / 4) / size
    near = list(dict.fromkeys(str(plain(float(f"{now * x:.3g}"))) for x in (0.75, 1.25, 1.5, 2)))
    today = "unlimited" if instance.capacity is None else number(now)
    label = f"Capacities{f' in {unit}' * bool(unit)} (today {today})"
    typed = _values(workspace, label, near, "what-if-capacities")
    return lambda: {
        f"Capacity {readable(capacity)}": replace(instance, capacity=tidy(capacity * size))
        for capacity in studies.typed_numbers(typed, "Capacities")
    }


def _vehicle_counts(workspace: Workspace) -> Scenarios:
    instance = workspace.instance
    counts = instance.fleet.vehicles
    now = (
        max(counts)
        if counts
        else math.ceil(_routes_needed(workspace) / (len(instance.depots) or 1))
    )
    near = [str(count) for count in range(max(now - bool(counts), 1), now + 5)]
    today = ", ".join(map(str, counts)) if counts else "unlimited"
    typed = _values(workspace, f"Vehicles at each depot (today {today})", near, "what-if-vehicles")
    return lambda: {
        f"{count_text(count, 'vehicle')} at each depot": with_vehicles(instance, count)
        for count in studies.typed_numbers(typed, "Vehicles")
    }


def _routes_needed(workspace: Workspace) -> float:
    if workspace.plan:
        return len(workspace.plan.routes)
    instance = workspace.instance
    return (
        total_demand(instance) / instance.capacity
        if instance.capacity and not instance.sites
        else 1
    )


def _values(workspace: Workspace, label: str, near: list[str], key: str) -> list[str]:
    scope = workspace.view, workspace.instance.shown_in_miles
    options = {"scope": scope, "width": 2 * studies.FIELD_WIDTH}
    return studies.values(workspace, label, near, near[:3], key, **options)


def _draw(study: Study) -> None:
    instance = study.trials[0].instance
    costs = {t.label: outcome.cost for t, outcome in study.finished if outcome.cost is not None}
    if costs:
        figure = bars_figure(instance, costs, TODAY)
        chart(figure, key="what-if-bars", height=80 + 36 * len(costs))
    tables.show(_table(study), hidden=["Note"])
    with st.container():
        for trial, outcome in study.finished:
            if note := _note(instance, trial, outcome):
                st.warning(f"**{literal(trial.label)}.** {refusal(note)}")
    if costs:
        st.caption("Each plan is also under Runs, to see on the map, open or download.")


def _table(study: Study) -> tables.Table:
    instance, today = study.trials[0].instance, study.outcomes[0] or Outcome()
    return [
        {"Case": trial.label}
        | tables.cost_cells(instance, {cost_name(instance): outcome.cost})
        | {
            "Change (%)": _change(today.cost, outcome.cost),
            "Routes": outcome.routes,
            "Change in routes": None
            if outcome.routes is None or today.routes is None
            else outcome.routes - today.routes,
        }
        | tables.cost_cells(instance, {"Longest route": outcome.longest})
        | {"Note": _note(instance, trial, outcome)}
        for trial, outcome in study.finished
    ]


def _change(before: float | None, after: float | None) -> float | None:
    return round(100 * (after / before - 1), 1) if before and after is not None else None


def _note(today: Instance, trial: Trial, outcome: Outcome) -> str:
    if outcome.error:
        return f"No plan. {outcome.error}"
    if lost := len(trial.instance.skipped) - len(today.skipped):
        return f"Its cost leaves out {count_text(lost, 'street')} that no other depot can reach."
    return ""
