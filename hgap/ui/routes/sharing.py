"""Make and withdraw drivers' links."""

import ipaddress
import os
from collections.abc import Iterable
from contextlib import suppress
from functools import partial
from urllib.parse import urlsplit

import streamlit as st

from hgap.model import Plan
from hgap.text.phrases import count_text
from hgap.ui.actions import action
from hgap.ui.routes.dialogs import close_dialog, open_dialog, opened
from hgap.ui.server import base_path
from hgap.ui.text import literal
from hgap.ui.widgets import synced
from hgap.workspace import links, reports
from hgap.workspace.links import Link
from hgap.workspace.store import StoreError
from hgap.workspace.workspace import Workspace

_REPORTING_HELP = (
    "The phone says that it reports, and sends which lines are done and when, never a position. "
    "The Track page follows it. Anyone who has such a link can report for its route."
)


def links_button(workspace: Workspace, plan: Plan, index: int) -> None:
    st.button("Send to a phone", icon=":material/smartphone:", on_click=open_dialog, args=["links"])
    if opened("links"):
        _dialog(workspace, plan, index)


def stale_links(workspace: Workspace) -> None:
    """Links go on working while there is no plan to hand out, so they can still be withdrawn."""
    plan = workspace.plan
    made = [] if plan and plan.routes and not workspace.violations else _links(workspace)
    if not made:
        return
    with st.container(horizontal=True, vertical_alignment="center", key="notice-links"):
        st.info(
            f"Drivers can still open {count_text(len(made), 'link')} that you handed out earlier.",
            icon=":material/smartphone:",
        )
        with st.popover("Withdraw links"), st.container(width=520):
            _list(workspace, made, set(made), home_address())


def links_section(workspace: Workspace) -> None:
    """Every link that is out, whatever has become of its plan or network."""
    if made := _links(workspace):
        st.subheader("Drivers' links", anchor=False)
        _list(workspace, made, set(made), home_address())


def printable_links(workspace: Workspace, plan: Plan, home: str) -> dict[int, str]:
    """The addresses that are worth a QR code, by route index."""
    current = links.current(_links(workspace), plan) if is_reachable(home) else {}
    return {index: _address(home, link) for index, link in current.items()}


def home_address() -> str:
    """Where drivers find the server: at `HGAP_PUBLIC_URL`, or else where this browser did."""
    if given := os.environ.get("HGAP_PUBLIC_URL", "").strip().rstrip("/"):
        return given if "://" in given else f"https://{given}"
    parts = urlsplit(st.context.url or "http://localhost")
    return f"{parts.scheme}://{parts.netloc.rpartition('@')[2]}{base_path()}"


def is_reachable(home: str) -> bool:
    """Whether the address could mean this server on another device too."""
    host = urlsplit(home).hostname or "localhost"
    with suppress(ValueError):
        number = ipaddress.ip_address(host)
        return not (number.is_loopback or number.is_unspecified)
    return host.rpartition(".")[2] != "localhost"


def _address(home: str, link: Link) -> str:
    return f"{home}/{links.FOLDER}/{link.id}"


def _links(workspace: Workspace) -> list[Link]:
    with suppress(StoreError):
        return links.links_of(workspace.store, workspace.id) if workspace.store else []
    return []


def _hand_out(
    workspace: Workspace, plan: Plan, indexes: Iterable[int], reporting: bool = False
) -> None:
    if workspace.store is None:
        raise StoreError("this workspace is not stored")
    links.hand_out(workspace.store, workspace.id, plan, indexes, reporting=reporting)


def _set_reporting(workspace: Workspace, plan: Plan, chosen: dict[int, Link], is_on: bool) -> None:
    if is_on:
        _hand_out(workspace, plan, chosen, reporting=True)
    elif workspace.store:
        links.stop_reporting(workspace.store, workspace.id, [link.id for link in chosen.values()])


def _withdraw(workspace: Workspace, chosen: list[Link]) -> None:
    if workspace.store:
        links.withdraw(workspace.store, workspace.id, [link.id for link in chosen])


@st.dialog("Send to a phone", width="medium", on_dismiss=close_dialog)
def _dialog(workspace: Workspace, plan: Plan, index: int) -> None:
    if message := st.session_state.pop("refusal", None):
        st.error(literal(message))
    st.markdown(
        "A link shows one route as it is now, and cannot change the plan. "
        "Anyone who has it can open it, until you withdraw it."
    )
    home, made = home_address(), _links(workspace)
    current = links.current(made, plan)
    lacking = [other for other in range(len(plan.routes)) if other not in current]
    with st.container(horizontal=True):
        if index in lacking:
            make = action(_hand_out, workspace, plan, [index])
            st.button("Make a link to this route", type="primary", on_click=make)
        if set(lacking) - {index}:
            st.button(
                "Make links to every route", on_click=action(_hand_out, workspace, plan, lacking)
            )
    _reporting_switches(workspace, plan, index, current)
    if index in current:
        _show(literal(plan.title(index)), _address(home, current[index]), is_reachable(home))
    if not is_reachable(home):
        st.warning(
            "A phone cannot reach this server's address, so the sheets get no QR code. Send the "
            "route's page as a file, from Download, or serve HGAP where phones can reach it."
        )
    elif not home.startswith("https:"):
        st.warning("Phones give their position only to an https address. Next and Back will work.")
    if made:
        _list(workspace, made, set(current.values()), home)
    clear_reports_button(workspace)


def _reporting_switches(
    workspace: Workspace, plan: Plan, index: int, current: dict[int, Link]
) -> None:
    choices = {"This link reports progress": {index: current[index]}} if index in current else {}
    if set(current) - {index}:
        choices["Every link of this plan does" if choices else "Links report progress"] = current
    with st.container(horizontal=True, gap="medium"):
        for number, (label, chosen) in enumerate(choices.items()):
            is_on = all(link.reports for link in chosen.values())
            switch = partial(_set_reporting, workspace, plan, chosen)
            key, words = f"reporting-{number}", None if number else _REPORTING_HELP
            synced(st.toggle, label, is_on, switch, key=key, guise=tuple(chosen), help=words)


def clear_reports_button(workspace: Workspace) -> None:
    with suppress(StoreError):
        if (store := workspace.store) and reports.has_reports(store, workspace.id):
            with st.popover("Clear the reports"):
                st.caption("This deletes all that phones have reported, for good.", width=260)
                st.button("Clear for good", on_click=action(reports.clear, store, workspace.id))


def _show(title: str, address: str, has_code: bool) -> None:
    import segno

    st.markdown(f"**{title}**")
    st.code(address, language=None, wrap_lines=True)
    if has_code:
        st.image(segno.make_qr(address, error="m").png_data_uri(scale=5), "Its sheet has this too.")


def _list(workspace: Workspace, made: list[Link], current: set[Link], home: str) -> None:
    st.markdown(f"**{count_text(len(made), 'link')} handed out**")
    with st.container(height=260 if len(made) > 4 else "content", border=False, gap="xsmall"):
        for link in made:
            with st.container(horizontal=True, vertical_alignment="center"):
                remark = " · reports" if link.reports else ""
                remark += "" if link in current else " · :orange[not in this plan]"
                words = f"[{literal(link.title)}]({_address(home, link)}) · {link.made} UTC{remark}"
                st.markdown(words, width="stretch")
                withdraw = action(_withdraw, workspace, [link])
                st.button("Withdraw", key=f"withdraw-{link.id}", on_click=withdraw)
    if len(made) > 1:
        st.button("Withdraw all", on_click=action(_withdraw, workspace, made))
