"""Edit a scenario with the fields of the Fleet page, which take it for a network."""

import re
from collections.abc import Sequence
from dataclasses import replace
from functools import partial

import streamlit as st

from hgap.editing.candidates import add_candidates
from hgap.editing.fleet import Converted
from hgap.editing.layout import positions
from hgap.editing.opening import openable
from hgap.editing.picking import place_at
from hgap.experiments.change_words import NO_CHANGE, changes_text
from hgap.experiments.scenarios import Role, applied, scenario_of
from hgap.model import InputError, Instance
from hgap.model.caching import per_instance
from hgap.model.fleet.candidates import Candidate
from hgap.model.formatting import formats_of
from hgap.model.rules.priorities import priorities
from hgap.model.scenario import LONGEST_NAME, Scenario
from hgap.planning.siting import proposed
from hgap.plotting.network import network_figure
from hgap.text.phrases import titled
from hgap.ui.chart import Gesture, chart
from hgap.ui.fleet.priorities import priority_rules
from hgap.ui.fleet.rules import money_card, rule_cards
from hgap.ui.fleet.types import rates_table, types_table
from hgap.ui.page_state import state_of
from hgap.ui.places import junction_picker
from hgap.ui.sidebar import capacity_field
from hgap.ui.text import literal, refusal
from hgap.ui.widgets import amount_input, map_and_panel, synced, tab_row
from hgap.workspace import scenarios
from hgap.workspace.comparisons import todays_network
from hgap.workspace.workspace import Workspace

DEPOTS, RULES = "Depots", "Vehicles and rules"
UNNAMED = "New scenario"
_PROPOSALS = 10


class Draft(Workspace):
    """A workspace as one of its scenarios would have it. An edit changes only the scenario."""

    def __init__(self, workspace: Workspace, scenario: Scenario) -> None:
        super().__init__(workspace.contents, workspace.queue)
        self.page_state, self._real, self._name = state_of(workspace), workspace, scenario.name

    @property
    def scenario(self) -> Scenario:
        # An earlier callback of the same request may have renamed it.
        for name in (self._name, state_of(self).editing or ""):
            if found := scenarios.scenario_named(self._real, name):
                return found
        raise InputError("That scenario has been deleted.")

    @property
    def instance(self) -> Instance:
        """Today's, if the scenario no longer fits that."""
        today = todays_network(self._real)
        changed = laid_over(today, self.scenario)
        return today if isinstance(changed, str) else changed.instance

    def edit(self, instance: Instance, read: Instance | None = None) -> None:
        self.become(instance, self.scenario.open)

    def become(self, instance: Instance, to_open: int | None) -> None:
        """A name that only told its changes follows them."""
        today, old = todays_network(self._real), self.scenario
        new = scenario_of(old.name, today, instance, to_open)
        if applied(today, new).instance.streets != instance.streets:
            raise InputError(
                "A scenario changes depots, fleet and rules, but not single streets. For those, "
                "copy the network on the Saved page."
            )
        if re.sub(r" \(\d+\)$", "", old.name) in (UNNAMED, own_name(today, old)):
            others = (one for one in self.network.scenarios if one is not old)
            new = replace(new, name=scenarios.free_name(own_name(today, new), others))
        self.keep(new)

    def keep(self, scenario: Scenario) -> None:
        scenarios.replace_scenario(self._real, self.scenario.name, scenario)
        self._name = state_of(self).editing = scenario.name


@per_instance
def laid_over(today: Instance, scenario: Scenario) -> Converted | str:
    """The network with the scenario's changes, or else why they no longer fit."""
    try:
        return applied(today, scenario)
    except InputError as error:
        return str(error)


def changes_of(today: Instance, scenario: Scenario) -> Sequence[str]:
    changed = laid_over(today, scenario)
    return () if isinstance(changed, str) else changes_text(today, changed.instance, scenario.open)


def own_name(today: Instance, scenario: Scenario) -> str:
    """Give "Capacity: 12 t", from its first change."""
    said = [line for line in changes_of(today, scenario) if line != NO_CHANGE]
    words = [re.sub(r"( \(today .*\))?\.$", "", line) for line in said] or [UNNAMED]
    more = ", and more" if words[1:] else ""
    return words[0][: LONGEST_NAME - 15].strip() + more


def with_candidates(instance: Instance, role: Role) -> Instance:
    """With places to choose from: the planner's own, or else some that look promising."""
    fleet = instance.fleet
    rows = fleet.candidates if fleet.open_as == role else ()
    instance = replace(instance, fleet=replace(fleet, candidates=rows, open_as=role))
    if openable(instance):
        return instance
    if not (more := proposed(instance, _PROPOSALS)):
        raise InputError("This network has no junction left for another.")
    return add_candidates(instance, more)


def scenario_editor(workspace: Workspace, scenario: Scenario) -> None:
    draft, today = Draft(workspace, scenario), todays_network(workspace)

    def rename(name: str) -> None:
        now = draft.scenario
        draft.keep(replace(now, name=name.strip() or own_name(today, now)))

    with st.container(horizontal=True, vertical_alignment="center"):
        limits = {"max_chars": LONGEST_NAME, "width": 300, "label_visibility": "collapsed"}
        synced(st.text_input, "Name", scenario.name, rename, key="scenario-name", **limits)
        tabs = [DEPOTS, RULES, *(["Priorities"] if priorities(today) else []), "Money"]
        tab = tab_row(workspace, "scenario-tab", tabs)
        st.space("stretch")
        done = partial(setattr, state_of(workspace), "editing", None)
        st.button("Done", type="primary", on_click=done)
    with st.container(key="scenario-changes"):
        if isinstance(changed := laid_over(today, scenario), str):
            st.warning(f"{refusal(changed)} A change below starts it afresh, from today.")
        else:
            said = literal(" ".join(changes_of(today, scenario)))
            st.info(f"{said} :small[What you set below changes only this scenario.]")
    with st.container(key=f"scenario-fields-{tabs.index(tab)}"):
        if tab == DEPOTS:
            _depots(draft)
        elif tab == RULES:
            capacity_field(draft, key="scenario-capacity", width=228)
            rule_cards(draft)
            types_table(draft)
        elif tab == "Money":
            money_card(draft)
            if draft.instance.fleet.types:
                rates_table(draft)
        else:
            with st.container(width=480):
                priority_rules(draft)


def _depots(draft: Draft) -> None:
    instance, (left, right) = draft.instance, map_and_panel()

    def click(gesture: Gesture) -> None:
        now = draft.instance
        if place := place_at(positions(now), now.depots, gesture.points[0], gesture.pixel):
            _set_depots(draft, [*{*now.depots} ^ {place}])

    with left:
        chart(
            network_figure(instance, draft.view, of_work=True),
            key="scenario-map",
            height="max(300px, 100vh - 16.5rem)",
            on_gesture=click,
            base_map=instance.geographic and state_of(draft).base_map,
        )
    with right:
        st.caption("Click the map to open a depot, or a depot to close it.")
        set_depots = partial(_set_depots, draft)
        junction_picker("Depots", instance, instance.depots, set_depots, key="scenario-depots")
        words = formats_of(instance).words
        noun = "depot" if instance.fleet.open_as == "depot" else words.site
        synced(
            st.number_input,
            f"More {noun}s, at the best places",
            draft.scenario.open,
            partial(_choose, draft),
            key="scenario-open",
            value=None,
            min_value=0,
            max_value=_PROPOSALS,
            placeholder="None",
            help="They are chosen with the routes, among the candidates under Sites. With none "
            f"there, {_PROPOSALS} promising places are tried.",
        )
        _yard_cost(draft)
        if instance.fleet.vehicles is not None and not instance.fleet.types:
            st.caption(f"A closed depot's vehicles go to the others. Set them under {RULES}.")


def _set_depots(draft: Draft, depots: Sequence[str]) -> None:
    now = draft.instance
    step = Scenario(
        DEPOTS,
        add_depots=tuple(Candidate(depot) for depot in depots if depot not in now.depots),
        close_depots=tuple(depot for depot in now.depots if depot not in depots),
        share_vehicles=True,
    )
    draft.edit(applied(now, step).instance)


def _choose(draft: Draft, count: int | None) -> None:
    now = draft.instance
    draft.become(with_candidates(now, now.fleet.open_as) if count else now, count or None)


def _yard_cost(draft: Draft) -> None:
    """One cost for all the places that it opens, or chooses among."""
    instance, scenario = draft.instance, draft.scenario
    fleet = instance.fleet
    role: Role = "depot" if scenario.add_depots else "site" if scenario.add_sites else fleet.open_as
    role = fleet.open_as if scenario.open else role
    added = scenario.add_depots if role == "depot" else scenario.add_sites
    new = [*(row.site for row in added), *(openable(instance) if scenario.open else ())]
    rows = {row.site: row for row in fleet.candidates if fleet.open_as == role}
    cost, *others = {rows.get(site, Candidate(site)).cost_per_day for site in new} or [None]

    def set_cost(amount: float | None) -> None:
        costed = {s: rows.get(s, Candidate(s))._replace(cost_per_day=amount) for s in new}
        now = draft.instance
        listed = replace(now.fleet, candidates=tuple((rows | costed).values()), open_as=role)
        draft.edit(replace(now, fleet=listed))

    if new and (instance.has_rates or cost or others):
        amount_input(
            literal(titled("A new place's cost per day", fleet.currency)),
            None if others else cost,
            set_cost,
            key="scenario-yard-cost",
            placeholder="Various" if others else "Not known",
            help="Rent, upkeep and staff, whether trucks go out or not.",
        )
