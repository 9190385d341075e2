"""What to do about rules that cannot be kept, a plan that breaks one, or too small a fleet."""

from dataclasses import replace

import streamlit as st

from hgap.editing.ways_out import WayOut, ways_out
from hgap.model import InputError, Instance, NoPlanError
from hgap.model.caching import per_instance
from hgap.model.feasibility import best_effort_may_help, require_plannable
from hgap.model.rules import rule_notes
from hgap.model.rules.breaks import Breaks
from hgap.model.rules.cycles import Cycles
from hgap.model.rules.passes import Passes
from hgap.model.stops import counts_stops
from hgap.planning.advice import Remedy
from hgap.ui.actions import action
from hgap.ui.live import queue_text
from hgap.ui.page_state import state_of
from hgap.ui.plan.best_effort import best_effort_button
from hgap.ui.plan.solving import Search, current_search, start_repair, stop_search
from hgap.ui.plan.workload import awaits_skipping
from hgap.ui.text import literal, refusal
from hgap.workspace.contents import AS_DRIVEN
from hgap.workspace.runs import adopt
from hgap.workspace.workspace import Workspace

_MOST_LINES = 6


def search_or_violations(workspace: Workspace) -> bool:
    """Show the search that is at work on the plan, or else what is wrong. True if one is."""
    search = current_search(workspace)
    if search and search.job.active:
        with st.container(horizontal=True, vertical_alignment="center"):
            is_queued = search.job.state == "queued"
            st.info(queue_text(search.job) if is_queued else "A search is at work on the plan…")
            st.button("Stop", icon=":material/stop:", on_click=stop_search, args=[workspace])
        return True
    if search and search.job.error and workspace.violations:
        st.warning(refusal(search.job.error))
    violation_panel(workspace)
    return False


def violation_panel(workspace: Workspace, can_repair: bool = True) -> None:
    """The rules that the plan on show breaks, if any, and the offer to repair it."""
    lines = workspace.violations
    if not lines:
        return
    if workspace.run and workspace.run.label == AS_DRIVEN:
        st.info(
            "**This is what the logs show, and no plan to hand out.** It has their gaps, and none "
            "of the refills or breaks."
        )
        return
    more = [f"And {len(lines) - _MOST_LINES:,} more."] if len(lines) > _MOST_LINES else []
    listed = "\n".join(f"- {refusal(line)}" for line in [*lines[:_MOST_LINES], *more])
    st.error(f"**This plan cannot be handed out.**\n{listed}", icon=":material/gpp_bad:")
    if can_repair:
        by_hand = workspace.history.present.moved
        st.button(
            "Repair the rest around my change" if by_hand else "Repair it",
            type="primary",
            icon=":material/build:",
            on_click=action(start_repair, workspace),
            help="Moves as few other streets as will make it keep every rule.",
        )


def forewarnings(workspace: Workspace) -> list[str]:
    """What needs no search: a rule that no plan can keep, or else those that will not apply."""
    instance = workspace.instance
    if not instance.depots or awaits_skipping(instance):
        return []
    if not workspace.plan and (obstacle := _obstacle(instance)):
        return [str(obstacle)]
    return rule_notes(instance, (Cycles(), Breaks(), Passes()))


def forewarn(workspace: Workspace) -> None:
    st.warning("\n\n".join(map(refusal, forewarnings(workspace))), icon=":material/warning:")


def obstacle_panel(workspace: Workspace) -> None:
    """Before Solve is pressed: a cycle that cannot be kept, say, or a stop that is too heavy."""
    instance = workspace.instance
    if (_has_fine_rules(instance) or instance.fleet.passes) and forewarnings(workspace):
        forewarn(workspace)
        _offer(workspace, has_no_plan=isinstance(_obstacle(instance), NoPlanError))
        _fleet_link()


def _has_fine_rules(instance: Instance) -> bool:
    """Whether it has rules that are easily set so that no plan can keep them."""
    fleet = instance.fleet
    has_waste = fleet.sites or instance.load_names or counts_stops(instance)
    return bool(fleet.cycle or fleet.breaks or has_waste)


@per_instance
def _ways_out(instance: Instance) -> list[WayOut]:
    if not instance.depots or awaits_skipping(instance) or not _obstacle(instance):
        return []
    try:
        return ways_out(instance)
    except InputError:
        return []


def _offer(workspace: Workspace, *, has_no_plan: bool) -> None:
    def go(way: WayOut) -> None:
        workspace.edit(way.edited())

    ways = _ways_out(workspace.instance)
    may_do_less = has_no_plan and best_effort_may_help(workspace.instance)
    if ways or may_do_less:
        with st.container(horizontal=True, gap="xsmall"):
            for number, way in enumerate(ways):
                st.button(literal(way.label), key=f"way-out-{number}", on_click=action(go, way))
            if may_do_less:
                best_effort_button(workspace)


def _fleet_link() -> None:
    st.page_link(
        "pages/fleet.py", label="Change the rules on the Fleet page", icon=":material/tune:"
    )


@per_instance
def _obstacle(instance: Instance) -> InputError | None:
    try:
        require_plannable(instance)
    except InputError as error:
        return error.with_traceback(None)
    return None


def remedy_panel(workspace: Workspace, search: Search) -> None:
    """After a search that found no plan: the fleets that would do, and its nearest try."""
    advice, tried = workspace.jobs.get("advice"), state_of(workspace).nearest_try
    _offer(workspace, has_no_plan=tried is not None and tried.job is search.job)
    if _has_fine_rules(workspace.instance):
        _fleet_link()
    if tried is None or tried.job is not search.job:
        return
    if advice and advice.active:
        st.caption("Still looking for a plan, and for what would give one…")
    found: list[Remedy] = (advice.result if advice else None) or []
    for number, remedy in enumerate(found):
        with st.container(border=True, gap="xsmall"):
            st.markdown(refusal(remedy.text))
            with st.container(horizontal=True):
                st.button(
                    "Use this",
                    key=f"remedy-{number}",
                    on_click=action(adopt, workspace, remedy.plan, "With a fleet that will do"),
                    help="Takes this fleet, with the new routes that were found for it.",
                )
                if workspace.last_plan and not remedy.changes_nothing:
                    st.button(
                        "Repair my plan with it",
                        key=f"repair-{number}",
                        on_click=action(repair_with, workspace, remedy),
                        help="Takes this fleet, and keeps your routes with their names and locks.",
                    )
    if tried.plan and workspace.last_plan is not tried.plan:
        st.button("Show the nearest try", on_click=action(workspace.revise, tried.plan))


def repair_with(workspace: Workspace, remedy: Remedy) -> None:
    workspace.edit(replace(workspace.instance, fleet=remedy.plan.instance.fleet))
    start_repair(workspace)
