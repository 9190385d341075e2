"""Plan the same network with a depot closed, or with other vehicles, and see what that costs."""

import math
from collections.abc import Callable
from dataclasses import replace

import streamlit as st

from hgap.experiments.scenarios import with_vehicles, without_depot
from hgap.experiments.study import Study, Trial
from hgap.experiments.trials import Outcome
from hgap.model import InputError, Instance
from hgap.model.formatting import formats_of
from hgap.model.instance import total_demand
from hgap.model.place_titles import place_title
from hgap.model.rules.priorities import priorities
from hgap.model.skipping import percent_text
from hgap.plotting.comparison import bars_figure
from hgap.plotting.labels import capacity_unit
from hgap.plotting.measures import beside_the_cost, cost_measure
from hgap.text.numbers import plain, readable, rounded, tidy
from hgap.text.phrases import count_text
from hgap.ui.chart import chart
from hgap.ui.compare import studies, tables
from hgap.ui.compare.objective import (
    objective_title,
    objective_unit,
    priority_title,
    say_if_figures_are_lost,
)
from hgap.ui.plan.solving import with_style
from hgap.ui.text import literal, refusal
from hgap.workspace.workspace import Workspace

TODAY = "Today"
MOST_SCENARIOS = 20
_TODAYS = 3
DEPOTS, CAPACITIES, VEHICLES = (
    "Close each depot in turn",
    "Other capacities",
    "Other vehicle counts",
)

Scenarios = Callable[[], dict[str, Instance]]


def what_if(workspace: Workspace) -> None:
    st.caption(
        "Today's network is planned afresh beside each change, with the same effort. "
        f"It is planned {_TODAYS} times, to measure the luck of the search."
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
        cases = [Trial(*scenario, settings) for scenario in {TODAY: instance, **changed}.items()]
        seeds = ((settings.seed + more) % 2**63 for more in range(1, _TODAYS))
        return cases + [Trial(TODAY, instance, replace(settings, seed=seed)) for seed in seeds]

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
    today = "unlimited" if instance.capacity is None else rounded(now)
    label = f"Capacities{f' in {unit}' if unit else ''} (today {today})"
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


def _cases(study: Study) -> list[tuple[int, Trial, Outcome]]:
    """The finished trials, but for today's repeats."""
    runs = enumerate(zip(study.trials, study.outcomes, strict=True))
    return [
        (i, trial, done) for i, (trial, done) in runs if done and (trial.label != TODAY or not i)
    ]


def _draw(study: Study) -> None:
    instance, cases = study.trials[0].instance, _cases(study)
    values = {t.label: value for i, t, _ in cases if (value := study.value(i)) is not None}
    with st.container():
        if luck := _luck(study):
            st.markdown(luck)
    if values:
        figure = bars_figure(objective_unit(instance), values, objective_title(instance), TODAY)
        chart(figure, key="what-if-bars", height=80 + 36 * len(values))
    tables.show(_table(study), hidden=["Note"])
    with st.container():
        say_if_figures_are_lost(study)
        for _, trial, outcome in cases:
            if note := _note(instance, trial, outcome):
                st.warning(f"**{literal(trial.label)}.** {refusal(note)}")
    if values:
        st.caption("Each plan is also under Runs, to see on the map, open or download.")


def _luck(study: Study) -> str:
    if (spread := study.spread(TODAY)) is None:
        return ""
    runs = sum(trial.label == TODAY and not outcome.error for trial, outcome in study.finished)
    opening = (
        f'**Luck.** In {runs} searches of today, "{objective_title(study.trials[0].instance)}"'
    )
    if not spread:
        return f"{opening} came out the same. Another case may still vary."
    return f"{opening} differed by {percent_text(spread)}. A change of that size may be luck."


def _table(study: Study) -> tables.Table:
    """What the objective puts first leads, and the change is in that."""
    instance, today = study.trials[0].instance, study.outcomes[0] or Outcome()
    objective, rows = instance.fleet.objective, []
    formats, cost = formats_of(instance), cost_measure(instance)
    for index, trial, outcome in _cases(study):
        figures, value = study.figures[index], study.value(index)
        row: dict[str, object] = {"Case": trial.label}
        row |= tables.cells(objective_unit(instance), {objective_title(instance): value})
        row["Change (%)"] = _change(study.value(0), value)
        for priority in priorities(instance)[1:] if objective == "priority" else []:
            done = figures.finished.get(priority) if figures else None
            row |= tables.cells(formats.duration_unit, {priority_title(priority): done})
        if objective != "total":
            row |= tables.cells(cost.unit, {f"Total {cost.title.lower()}": outcome.cost})
        for measure in beside_the_cost(instance):
            row |= tables.cells(
                measure.unit, {measure.title: figures and measure.of(figures.totals)}
            )
        row["Routes"] = outcome.routes
        row["Change in routes"] = (
            None
            if outcome.routes is None or today.routes is None
            else outcome.routes - today.routes
        )
        row |= tables.cells(formats.duration_unit, {"Longest route": outcome.longest})
        rows.append(row | {"Note": _note(instance, trial, outcome)})
    return rows


def _change(before: float | None, after: float | None) -> float | None:
    return round(100 * (after / before - 1), 1) if before and after is not None else None


def _note(today: Instance, trial: Trial, outcome: Outcome) -> str:
    if outcome.error:
        return f"No plan. {outcome.error}"
    if lost := len(trial.instance.skipped) - len(today.skipped):
        return f"Its cost leaves out {count_text(lost, 'street')} that no other depot can reach."
    return ""
