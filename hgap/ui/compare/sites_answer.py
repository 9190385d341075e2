"""The places that were chosen, beside today's, and what to do with them."""

from collections.abc import Iterator
from dataclasses import replace

import streamlit as st

from hgap.editing.opening import with_sites
from hgap.experiments.scenarios import scenario_of
from hgap.model import Instance, Plan
from hgap.model.rules import rule_notes
from hgap.model.scenario import LONGEST_NAME
from hgap.model.site_totals import choice_lines, role_of
from hgap.ui.actions import action
from hgap.ui.compare.pair import figures_table
from hgap.ui.compare.runs import open_run
from hgap.ui.compare.sites_search import Answer, choice_title
from hgap.ui.page_state import state_of
from hgap.ui.text import literal
from hgap.ui.track.shift import worked_out
from hgap.workspace.contents import SavedRun
from hgap.workspace.kept import Kept
from hgap.workspace.runs import as_shown
from hgap.workspace.scenarios import add_scenario
from hgap.workspace.workspace import Workspace


def chosen_plan(workspace: Workspace, answer: Answer) -> Plan:
    """Under the names that the candidates have now, since a winner is often named afterwards."""
    return worked_out(workspace, _renamed, workspace, answer.chosen, workspace.instance)


def _renamed(workspace: Workspace, run: SavedRun, instance: Instance) -> Plan:
    plan, result = as_shown(workspace, run), run.result
    if not Answer(run, None).fits(instance):
        return plan
    return replace(plan, instance=with_sites(instance, result.opened, result.closed))


def answer_panel(workspace: Workspace, answer: Answer, plan: Plan) -> None:
    run, instance = answer.chosen, workspace.instance
    result, fits = replace(run.result, plan=plan), answer.fits(instance)
    if not fits:
        st.info("The network, its rules or the candidates have changed since this was chosen.")
    lines = choice_lines(result, as_advice=True)
    st.markdown("  \n".join(f"**{literal(line)}**" for line in lines))
    with st.container(horizontal=True):
        st.button(
            "Open on the Plan page",
            help=f"Your network gets these {role_of(plan.instance)}s. Undo takes that back.",
            on_click=action(_open, workspace, run, plan.instance),
        )
        why_not = _why_no_scenario(instance, plan.instance, fits)
        st.button(
            "Add as a scenario",
            help=why_not or "For a year's figures and a report. Your network stays as it is.",
            disabled=bool(why_not),
            on_click=action(_add_scenario, workspace, choice_title(result), plan.instance),
        )
    today = [as_shown(workspace, answer.today)] if answer.today else []
    st.html(figures_table(["As now"] * len(today) + ["With these"], [*today, plan]))
    st.caption("  \n".join(map(literal, _remarks(answer, instance))))


def _why_no_scenario(today: Instance, chosen: Instance, fits: bool) -> str:
    if not fits:
        return "Choose again first."
    if not today.depots:
        return "A scenario is set against today, which has no depot."
    return "Your network has these places already." if chosen == today else ""


def _remarks(answer: Answer, instance: Instance) -> Iterator[str]:
    """Of the notes, those that are about the choice, and not about any plan for this network."""
    run, today = answer
    usual = {
        *instance.notes,
        *rule_notes(run.plan.instance),
        *(today.result.notes if today else ()),
    }
    if run.is_cut_short:
        yield "The search was stopped early."
    yield from (note for note in run.result.notes if note not in usual)
    if today:
        yield (
            f"“As now” is today's {role_of(run.plan.instance)}s with new routes. A small change "
            "may be luck: a scenario says how much."
        )


def _open(workspace: Workspace, run: SavedRun, named: Instance) -> None:
    """In one step, for Undo."""
    with workspace.changing():
        open_run(workspace, run)
        history = workspace.history
        workspace.go(history.amend(replace(history.present, instance=Kept(named))))


def _add_scenario(workspace: Workspace, title: str, changed: Instance) -> None:
    add_scenario(workspace, scenario_of(title[:LONGEST_NAME], workspace.instance, changed))
    state_of(workspace).tabs["compare-tab"] = "Scenarios"
    state_of(workspace).editing = None
