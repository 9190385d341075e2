"""The Saved page: a workspace's networks and plans."""

from collections.abc import Callable
from functools import partial

import streamlit as st

from hgap.text.phrases import count_text, either
from hgap.ui.actions import action, go_to
from hgap.ui.ages import ago_text
from hgap.ui.compare.runs import open_run, run_cost
from hgap.ui.live import live
from hgap.ui.page_state import state_of
from hgap.ui.recovery import contained
from hgap.ui.routes.sharing import links_section
from hgap.ui.sidebar import UNNAMED, network_sidebar
from hgap.ui.text import literal
from hgap.ui.visitor import (
    earlier_workspaces,
    first_project,
    start_afresh,
    turn_to_workspace,
    workspaces,
)
from hgap.ui.widgets import synced
from hgap.workspace import filing
from hgap.workspace.contents import Network, SavedRun
from hgap.workspace.runs import keep_plan
from hgap.workspace.workspace import Workspace

_UNNAMED_SHOWN = 5


def saved_page(workspace: Workspace) -> None:
    """It must draw whatever state a network is in, since this is where one is left or deleted."""
    shown = None
    with contained():
        network_sidebar(workspace)
        shown = workspace.run
    with st.container(horizontal=True, vertical_alignment="center"):
        st.markdown(
            "Each change is saved as you make it, and this browser finds its way back here. "
            "Bookmark the address to reach your work from another.",
            width="stretch",
        )
        _afresh(workspace)
    networks = [
        one for one in reversed(workspace.contents.networks) if workspace.is_worth_keeping(one)
    ]
    st.subheader("Networks", anchor=False)
    for network in networks:
        _network(workspace, network)
    if not networks:
        st.caption("None yet. A network appears here once you upload, draw, edit or solve it.")
    st.subheader("Plans", anchor=False)
    if workspace.history.present.plan and workspace.last_run is None:
        keep = action(keep_plan, workspace, workspace.network)
        st.button("Add the plan on show, with its changes by hand", on_click=keep)
    _plans(workspace, shown)
    links_section(workspace)
    live(lambda: None, *workspace.jobs.values(), key="saved")


def _network(workspace: Workspace, network: Network) -> None:
    def open_it() -> None:
        workspace.turn_to(network)
        go_to("Plan")

    plans = sum(run.network == network.id for run in workspace.runs)
    facts = [count_text(network.streets, "street"), count_text(plans, "plan")]
    more = [count_text(len(network.tracking.logs), "GPS log")] if network.tracking.logs else []
    more += [count_text(len(network.scenarios), "scenario")] if network.scenarios else []
    lost = ["history", *([count_text(plans, "plan")] if plans else []), *more]
    _row(
        f"network-{network.id}",
        network.name or UNNAMED,
        [*facts, *more, f"changed {ago_text(network.changed)}"],
        is_shown=network is workspace.network,
        loss=either([f"its {thing}" for thing in lost], "and"),
        name=network.name,
        open_it=open_it,
        rename=partial(filing.rename_network, workspace, network),
        copy=partial(filing.copy_network, workspace, network),
        delete=lambda: filing.delete_network(workspace, network, first_project()),
    )


def _plans(workspace: Workspace, shown: SavedRun | None) -> None:
    runs = workspace.runs[::-1]
    named, unnamed = [run for run in runs if run.name], [run for run in runs if not run.name]
    shows_all = state_of(workspace).shows_all_runs
    for run in [*named, *(unnamed if shows_all else unnamed[:_UNNAMED_SHOWN])]:
        _plan(workspace, run, is_shown=run is shown)
    if not runs:
        st.caption("None yet. Each time you solve, the plan is kept here. Name those that matter.")
    if len(unnamed) > _UNNAMED_SHOWN:
        with st.container(horizontal=True, vertical_alignment="center"):
            label = f"Show all {len(unnamed):,} plans that have no name"
            show = partial(setattr, state_of(workspace), "shows_all_runs")
            synced(st.toggle, label, shows_all, show, key="all-runs")
            used = {network.history.present.run for network in workspace.contents.networks}
            used |= workspace.contents.compared_runs
            spare = [run for run in unnamed if run.number not in used]
            with st.popover("Delete them", icon=":material/delete:", key=f"prune-{len(spare)}"):
                stay = "Each network's present plan stays, as do those behind Compare's results."
                st.caption(f"{stay} The others go for good.", width=260)
                prune = action(filing.delete_runs, workspace, spare)
                st.button(f"Delete {count_text(len(spare), 'plan')}", on_click=prune)


def _plan(workspace: Workspace, run: SavedRun, is_shown: bool) -> None:
    figures = run.figures
    facts = [figures.network, run_cost(workspace, run), count_text(figures.routes, "route")]
    facts += [run.label, *run.remarks]
    _row(
        f"run-{run.number}",
        run.title,
        [*filter(None, facts), f"made {ago_text(run.made)}"],
        is_shown=is_shown,
        loss="its figures under Compare" if run.number in workspace.contents.compared_runs else "",
        name=run.name,
        open_it=partial(open_run, workspace, run),
        rename=partial(filing.rename_run, workspace, run),
        copy=partial(filing.copy_run, workspace, run),
        delete=partial(filing.delete_runs, workspace, [run]),
    )


def _row(
    key: str,
    title: str,
    facts: list[str],
    *,
    is_shown: bool,
    loss: str,
    name: str,
    open_it: Callable[[], object],
    rename: Callable[[str], object],
    copy: Callable[[], object],
    delete: Callable[[], object],
) -> None:
    with st.container(border=True, horizontal=True, vertical_alignment="center", key=f"row-{key}"):
        badge = " :blue-badge[On show]" if is_shown else ""
        st.markdown(
            f"**{literal(title)}**{badge}  \n:small[{' · '.join(map(literal, facts))}]",
            width="stretch",
        )
        with st.container(horizontal=True, width="content", gap="xsmall"):
            st.button("Open", key=f"open-{key}", on_click=action(open_it))
            # A new name gives a new key, which shuts the menu.
            with st.popover("Rename", key=f"rename-{key}-{hash(name)}"):
                limits = {"max_chars": filing.LONGEST_NAME, "width": 280}
                synced(st.text_input, "Name", name, rename, key=f"name-{key}", **limits)
            st.button("Copy", key=f"copy-{key}", on_click=action(copy))
            with st.popover("Delete", key=f"ask-{key}"):
                company = f", with {loss}" if loss else ""
                st.caption(f"This deletes {literal(title)}{company}, for good.", width=260)
                st.button("Delete for good", key=f"delete-{key}", on_click=action(delete))


def _afresh(workspace: Workspace) -> None:
    def delete_all() -> None:
        workspaces().delete(workspace)
        start_afresh()

    with st.popover("Start afresh", icon=":material/restart_alt:", key=f"afresh-{workspace.id}"):
        st.caption("Begin an empty workspace, under a new address.", width=300)
        st.button("Keep this one too", width=300, on_click=action(start_afresh))
        st.button("Delete this one, for good", width=300, on_click=action(delete_all))
    if earlier := earlier_workspaces(workspace):
        with st.popover("Earlier workspaces", key=f"earlier-{workspace.id}"):
            for other in earlier:
                saved = workspaces().store.saved_at(other)
                label = f"The one last changed on {saved} UTC"
                st.button(label, key=f"to-{other}", on_click=turn_to_workspace, args=(other,))
