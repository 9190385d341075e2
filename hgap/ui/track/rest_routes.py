"""The new routes: what changes for whom, what is left undone, and how they reach the drivers."""

from html import escape

import streamlit as st

from hgap.model import Plan
from hgap.model.fleet.own_vehicles import trip_before
from hgap.model.formatting import formats_of
from hgap.model.undone import undone, undone_lines
from hgap.planning.rest.changes import Change, changes, kept_text, work_text
from hgap.text.phrases import count_text, list_some
from hgap.ui.actions import action
from hgap.ui.html_table import html_row, html_table
from hgap.ui.page_state import Choice, state_of
from hgap.ui.routes.downloads import download_menu
from hgap.ui.routes.sharing import links_button
from hgap.ui.text import literal, refusal
from hgap.ui.track import rest_work
from hgap.ui.widgets import synced, tell
from hgap.workspace.contents import SavedRun
from hgap.workspace.workspace import Workspace

_SHOWN = "rest-route"


def new_routes(workspace: Workspace, night: Plan) -> None:
    run, earlier = rest_work.rests_of(workspace)[-1], rest_work.on_the_road(workspace, night, 1)
    plan, found = run.plan, changes(earlier, run.plan)
    kept = kept_text(plan.instance, found)
    st.markdown(f"**{literal(run.label)}:** {count_text(len(plan.routes), 'route')}. {kept}")
    if warnings := _warnings(run):
        st.warning("\n\n".join(map(refusal, warnings)), icon=":material/warning:")
    elif plan.routes:
        st.caption("All that was left is on a route.")
    with st.container(horizontal=True, gap="xsmall"):
        if linked := rest_work.on_the_phones(workspace, night):
            _send_button(workspace, linked, plan)
        if plan.routes:
            download_menu(workspace, plan, shown_route(workspace, plan) or 0)
        st.button(
            "Go back",
            icon=":material/undo:",
            on_click=action(rest_work.go_back, workspace, night),
            help="Gives these routes up. Phones that were sent them are offered the earlier ones.",
        )
        st.button("Something else has happened", on_click=action(rest_work.begin, workspace, night))
    if linked and (unlinked := rest_work.on_no_phone(workspace, linked, plan)):
        st.caption(literal(f"No phone was sent {list_some(unlinked)}. Use Send to a phone, below."))
    if found:
        st.html(_table(plan, found, _second_trips(night, earlier, plan)))
    if plan.routes:
        _one_route(workspace, plan)


def shown_route(workspace: Workspace, plan: Plan) -> int | None:
    """The index of the new route that the map shows alone."""
    choice = state_of(workspace).choices.get(_SHOWN)
    return choice.value if choice and choice.scope == (plan.numbers, plan.cost) else None


def _one_route(workspace: Workspace, plan: Plan) -> None:
    def show(index: int | None) -> None:
        state_of(workspace).choices[_SHOWN] = Choice((plan.numbers, plan.cost), index)

    index, titles = shown_route(workspace, plan), [*map(plan.title, range(len(plan.routes)))]
    with st.container(horizontal=True, gap="xsmall", vertical_alignment="bottom"):
        synced(
            st.selectbox,
            "Route",
            index,
            show,
            key=_SHOWN,
            guise=titles,
            options=range(len(titles)),
            index=None,
            format_func=titles.__getitem__,
            placeholder="All routes",
            label_visibility="collapsed",
        )
        links_button(workspace, plan, index or 0)


def _send_button(workspace: Workspace, earlier: Plan, plan: Plan) -> None:
    is_sent = rest_work.is_sent(workspace, earlier, plan)
    st.button(
        "Send again" if is_sent else "Send to the phones",
        type="secondary" if is_sent else "primary",
        icon=":material/check:" if is_sent else ":material/send:",
        on_click=action(_send, workspace, earlier, plan),
        help="Each driver's page offers its new route, or says that there is none.",
    )


def _send(workspace: Workspace, earlier: Plan, plan: Plan) -> None:
    count = rest_work.send(workspace, earlier, plan)
    tell(f"Sent to {count_text(count, 'vehicle')}. A phone shows it once it has a signal.")


def _warnings(run: SavedRun) -> list[str]:
    return [*(undone_lines(run.plan) if undone(run.plan) else ()), *run.result.notes]


def _second_trips(night: Plan, earlier: Plan, plan: Plan) -> dict[str, str]:
    """The title of each such route, and that of the route whose vehicle drives it."""
    titles = {n: one.title(i) for one in (night, earlier) for i, n in enumerate(one.numbers)}
    firsts = (trip_before(plan.instance.vehicle_of(route)) for route in plan.routes)
    return {plan.title(index): titles.get(n, f"Route {n}") for index, n in enumerate(firsts) if n}


def _table(plan: Plan, found: list[Change], after: dict[str, str]) -> str:
    instance = plan.instance
    moment = formats_of(instance).clock if instance.timed else formats_of(instance).moment

    def row(change: Change) -> str:
        home = "no route" if change.home is None else escape(moment(change.home))
        was = "new" if change.was_home is None else f"was {escape(moment(change.was_home))}"
        home += f" <small>{was}</small>" if change.home is not None and was != f"was {home}" else ""
        cells = (escape(work_text(instance, work)) for work in (change.taken, change.given))
        title = escape(change.title)
        if first := after.get(change.title):
            title += f" <small>after {escape(first)}</small>"
        return html_row(title, [*cells, home])

    return html_table(["", "Takes", "Hands on", "Home"], map(row, found))
