"""Plan the same network with a place closed, or under other rules, and see what that costs."""

import math
from collections.abc import Callable
from dataclasses import replace
from typing import Any

import streamlit as st

from hgap.editing.changes import set_sites
from hgap.editing.further_loads import with_capacity
from hgap.experiments.scenarios import with_vehicles, without_depot
from hgap.experiments.study import Study, Trial
from hgap.experiments.trials import Outcome
from hgap.model import InputError, Instance
from hgap.model.formatting import formats_of
from hgap.model.instance import total_demand
from hgap.model.place_titles import place_title
from hgap.model.roads.stop import Stop
from hgap.model.rules.priorities import priorities
from hgap.model.rules.stop_times import stop_duration
from hgap.model.skipping import percent_text
from hgap.model.stop_totals import counts_of, missed_stops
from hgap.model.stops import counts_stops
from hgap.plotting.comparison import bars_figure
from hgap.plotting.labels import capacity_unit
from hgap.plotting.measures import beside_the_cost, cost_measure
from hgap.text.numbers import plain, readable, rounded, tidy, total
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
SITES, STOP_TIMES, SIDES = "Close each site in turn", "Other times at a stop", "One side or both"

Scenarios = Callable[[], dict[str, Instance]]


def what_if(workspace: Workspace) -> None:
    st.caption(
        "Today's network is planned afresh beside each change, with the same effort. "
        f"It is planned {_TODAYS} times, to measure the luck of the search."
    )
    instance = workspace.instance
    questions = _questions(instance)
    question = studies.choice(
        workspace,
        st.radio,
        "What if we try",
        DEPOTS if len(instance.depots) > 1 else CAPACITIES,
        "what-if-question",
        scope=(workspace.view, *questions),
        options=list(questions),
        horizontal=True,
        label_visibility="collapsed",
    )
    with st.container(horizontal=True, vertical_alignment="bottom"):
        scenarios = questions[question](workspace)
        time_limit = studies.seconds_each(workspace, "what-if-seconds")

    def trials() -> list[Trial]:
        changed = scenarios()
        if not 0 < len(changed) <= MOST_SCENARIOS:
            raise InputError(f"Pick from 1 to {MOST_SCENARIOS} changes to try.")
        settings = replace(workspace.settings, time_limit=time_limit)
        if question in (VEHICLES, SIDES):  # The paper's method knows neither.
            settings = replace(settings, params=replace(settings.params, method="hgap+"))
        settings = with_style(settings, instance)
        cases = [Trial(*scenario, settings) for scenario in {TODAY: instance, **changed}.items()]
        seeds = ((settings.seed + more) % 2**63 for more in range(1, _TODAYS))
        return cases + [Trial(TODAY, instance, replace(settings, seed=seed)) for seed in seeds]

    chosen = studies.controls(workspace, "what-if", "Plan each case", trials, keep_every_plan=True)
    if not studies.results(workspace, "what-if", _draw, {"table": _table}, chosen):
        st.info("The cost and the routes of each case will show here, against today's.")


def _questions(instance: Instance) -> dict[str, Callable[[Workspace], Scenarios]]:
    """Those about sites, stops and kerbs are put only where there are any."""
    questions: dict[str, Callable[[Workspace], Scenarios]]
    questions = {DEPOTS: _closures, CAPACITIES: _capacities, VEHICLES: _vehicle_counts}
    if len(instance.fleet.unload_at) > 1:
        questions[SITES] = _site_closures
    if instance.timed and counts_stops(instance):
        questions[STOP_TIMES] = _stop_times
    if instance.has_stops or any(s.demand_left or s.demand_right for s in instance.streets):
        questions[SIDES] = _sides
    return questions


def _site_closures(workspace: Workspace) -> Scenarios:
    instance = workspace.instance
    sites, noun = instance.fleet.unload_at, formats_of(instance).words.site
    return lambda: {
        f"Without {place_title(instance, site, noun)}": set_sites(
            instance, [other for other in sites if other != site]
        )
        for site in sites
    }


def _stop_times(workspace: Workspace) -> Scenarios:
    """A stop with a time of its own keeps it."""
    instance = workspace.instance
    now = stop_duration(instance, Stop())
    near = [now * x for x in (0.5, 0.75, 1.25, 1.5)] if now else [10, 20, 30, 60]
    label = f"Seconds at each stop (today {readable(now)})"
    offered = list(dict.fromkeys(str(plain(round(seconds, 1))) for seconds in near))
    typed = _values(workspace, label, offered, "what-if-stop-times")
    return lambda: {
        f"{readable(seconds)} s at each stop": _with(instance, stop_time=f"{seconds} s")
        for seconds in studies.typed_numbers(typed, "Seconds")
    }


def _sides(workspace: Workspace) -> Scenarios:
    instance = workspace.instance
    label = "Both sides in one pass" if instance.fleet.one_side else "One side at a time"
    return lambda: {label: _with(instance, one_side=not instance.fleet.one_side)}


def _with(instance: Instance, **rules: Any) -> Instance:
    return replace(instance, fleet=replace(instance.fleet, **rules))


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
    if name := _load(workspace):
        return _further_capacities(workspace, name)
    size, unit = capacity_unit(instance)
    now = (instance.capacity or total_demand(instance) / 4) / size
    today = "unlimited" if instance.capacity is None else rounded(now)
    label = f"Capacities{f' in {unit}' if unit else ''} (today {today})"
    typed = _values(workspace, label, _near(now), "what-if-capacities")
    return lambda: {
        f"Capacity {readable(capacity)}": _with_capacity(instance, "", tidy(capacity * size))
        for capacity in studies.typed_numbers(typed, "Capacities")
    }


def _load(workspace: Workspace) -> str:
    """The name of the further load that was chosen, if any."""
    names = workspace.instance.demand_names
    options = {"options": ["", *names], "format_func": lambda name: name or "The first load"}
    if not names:
        return ""
    scope = workspace.view, names
    return studies.choice(
        workspace, st.selectbox, "Load", "", "what-if-load", scope, width=160, **options
    )


def _further_capacities(workspace: Workspace, name: str) -> Scenarios:
    instance = workspace.instance
    now, unit = dict(instance.capacities).get(name), instance.load_units.get(name, "")
    place, count = instance.load_names.index(name), instance.item_passes
    whole = total(
        instance.workload(item, part).demands[place]
        for item, passes in enumerate(() if now else count)
        for part in range(passes)
    )
    today = "unlimited" if now is None else rounded(now)
    label = literal(f"Capacities for {name}{f' in {unit}' if unit else ''} (today {today})")
    typed = _values(workspace, label, _near(now or whole / 4), f"what-if-capacities-{place}")
    return lambda: {
        f"Capacity {readable(capacity)} for {name}": _with_capacity(instance, name, capacity)
        for capacity in studies.typed_numbers(typed, "Capacities")
    }


def _with_capacity(instance: Instance, name: str, capacity: float) -> Instance:
    """`name` is that of a further load, or empty for the first."""
    changed = (
        with_capacity(instance, name, capacity) if name else replace(instance, capacity=capacity)
    )
    types = instance.fleet.types
    if types and all(name in dict(t.capacities) if name else t.capacity for t in types):
        raise InputError(
            "Each vehicle type has its own capacity, so this would change nothing. Change those on "
            "the Fleet page."
        )
    return changed


def _near(capacity: float) -> list[str]:
    near = (float(f"{capacity * x:.3g}") for x in (0.75, 1.25, 1.5, 2))
    return list(dict.fromkeys(str(plain(one)) for one in near))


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
        if objective != "total" or instance.fleet.best_effort:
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
    streets = len(trial.instance.skipped) - len(today.skipped)
    stops = sum(counts_of(missed_stops(trial.instance))) - sum(counts_of(missed_stops(today)))
    counts = {"street": streets, "stop" if today.workloads else "point": stops}
    if lost := [count_text(abs(count), noun) for noun, count in counts.items() if count]:
        if min(counts.values()) < 0:
            return f"Its cost includes {' and '.join(lost)} that are out of reach today."
        return f"Its cost leaves out {' and '.join(lost)} that no depot can then reach."
    return ""
