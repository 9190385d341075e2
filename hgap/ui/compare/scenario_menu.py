"""The common questions, each of which adds its scenarios in one click."""

from collections.abc import Callable, Iterable
from dataclasses import replace
from functools import partial
from typing import Any

import streamlit as st

from hgap.editing.fleet import with_settings
from hgap.experiments.scenarios import Role, capacities_of, counts_of, scenario_of, stamped
from hgap.model import Instance
from hgap.model.formatting import formats_of
from hgap.model.roads.stop import Stop
from hgap.model.rules.stop_times import stop_duration
from hgap.model.scenario import Count, Scenario
from hgap.model.stops import counts_stops
from hgap.plotting.labels import capacity_unit
from hgap.text.numbers import plain, tidy
from hgap.text.units import SECONDS_PER_HOUR
from hgap.ui.actions import action
from hgap.ui.compare.scenario_editor import DEPOTS, RULES, UNNAMED, own_name, with_candidates
from hgap.ui.page_state import state_of
from hgap.ui.text import literal
from hgap.workspace import scenarios
from hgap.workspace.comparisons import todays_network
from hgap.workspace.workspace import Workspace

Question = Callable[[], Iterable[Scenario]]
_SHARES = 0.75, 1.25


def scenario_menu(workspace: Workspace, today: Instance, is_first: bool) -> None:
    # Another scenario gives a new key, which shuts the menu.
    key = f"add-scenario-{len(workspace.network.scenarios)}"
    kind: Any = "primary" if is_first else "secondary"
    with st.popover(
        "Add a scenario", icon=":material/add:", type=kind, key=key, disabled=not today.depots
    ):
        item = partial(st.button, type="tertiary")
        with st.container(gap=None):
            for label, question in _questions(today).items():
                item(literal(label), on_click=action(_add, workspace, question))
            item("A yard at a place that I pick…", on_click=action(_begin, workspace, DEPOTS))
            item("Other trucks, or any rule…", on_click=action(_begin, workspace, RULES))


def _add(workspace: Workspace, question: Question) -> None:
    today = todays_network(workspace)
    named = [
        replace(one, name=own_name(today, one)) if one.name == UNNAMED else one
        for one in question()
    ]
    scenarios.add_new(workspace, named)


def _begin(workspace: Workspace, tab: str) -> None:
    state = state_of(workspace)
    state.editing = scenarios.add_scenario(workspace, Scenario(UNNAMED)).name
    state.tabs["scenario-tab"] = tab


def _questions(today: Instance) -> dict[str, Question]:
    """Each is put only where it can matter."""
    fleet, site, sites = today.fleet, formats_of(today).words.site, today.fleet.unload_at
    questions: dict[str, Question] = {}

    def one_more(noun: str, role: Role) -> list[Scenario]:
        return [scenario_of(f"One more {noun}", today, with_candidates(today, role), open=1)]

    def each(field: str, values: Iterable[Any], **rest: Any) -> Question:
        made = [Scenario(UNNAMED, **{field: value}, **rest) for value in values]
        return lambda: [stamped(scenario, today) for scenario in made]

    def rule(name: str, values: Iterable[Any], title: str = UNNAMED) -> Question:
        changed = [partial(with_settings, today, **{name: value}) for value in values]
        return lambda: [scenario_of(title, today, make().instance) for make in changed]

    questions["One more yard, at the best place"] = partial(one_more, "yard", "depot")
    if today.sites:
        questions[f"One more {site}, at the best place"] = partial(one_more, site, "site")
    if today.depots[1:]:
        closing = each("close_depots", today.depots, share_vehicles=True)
        questions["Close each depot in turn"] = closing
    if sites[1:]:
        questions[f"Close each {site} in turn"] = each("close_sites", sites)
    if fleet.vehicles:
        counts = [_with_more(today, more) for more in (-1, 1) if max(fleet.vehicles) + more]
        questions["A vehicle fewer, and one more, at each depot"] = each("vehicles", counts)
    for load, most in capacities_of(today).items():
        if most and not fleet.types:
            size = 1 if load else capacity_unit(today).size
            near = ({load: tidy(float(f"{most * share / size:.3g}") * size)} for share in _SHARES)
            label = f"A smaller and a larger capacity{f' for {load}' if load else ''}"
            questions[label] = each("capacities", near)
    if today.timed and (fleet.shift or 0) > SECONDS_PER_HOUR:
        shifts = [(fleet.shift or 0) + more * SECONDS_PER_HOUR for more in (-1, 1)]
        questions["A shift an hour shorter, and one longer"] = rule("shift", shifts)
    if today.timed and counts_stops(today):
        now = stop_duration(today, Stop())
        seconds = [round(now * share, 1) for share in _SHARES] if now else [10, 20]
        questions["Other times at a stop"] = rule("stop_time", [f"{plain(s)} s" for s in seconds])
    if today.has_stops or any(s.demand_left or s.demand_right for s in today.streets):
        label = "Both sides in one pass" if fleet.one_side else "One side at a time"
        questions[label] = rule("one_side", [not fleet.one_side], label)
    return questions


def _with_more(today: Instance, more: int) -> tuple[Count, ...]:
    return tuple(Count(max((n or 0) + more, 0), *at) for at, n in counts_of(today).items())
