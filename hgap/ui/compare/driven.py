"""The driving that the GPS logs show, as today's routes."""

from collections.abc import Callable

import streamlit as st

from hgap.model import InputError, Instance, Result, Settings
from hgap.model.skipping import percent_text
from hgap.planning.as_driven import MEANING, as_driven, with_only_the_work_done
from hgap.tracking.driven import Driven
from hgap.tracking.progress import Account
from hgap.tracking.tally import Work, tally_of
from hgap.ui.compare import studies
from hgap.ui.page_state import state_of
from hgap.ui.track.progress import work_text
from hgap.ui.track.shift import chosen_span, logged_spans, matched_of, worked_out
from hgap.workspace.compared import Today
from hgap.workspace.workspace import Workspace

KIND = "GPS logs"
_KEY = "today-driven-only"
_FEW = 0.1
"""So small a share of the work was forgotten, and not left out on purpose."""


def questions(workspace: Workspace) -> Callable[[], tuple[Instance, Today]]:
    """Ask what matters, and give what reads the answer. It refuses logs that are not matched."""
    st.caption(MEANING)
    instance, driven = workspace.instance, _driven(workspace)
    if logged_spans(workspace)[1:]:
        which = "one of them" if chosen_span(workspace) else "all of them together"
        st.info(f"The logs hold several shifts. This takes {which}, as the Track page does.")
    account = worked_out(workspace, _account, instance, driven)
    if not account.having("served"):
        raise InputError("By the logs, none of the work was done. See the Track page.")
    left = Work.of(account.having("missed"))
    if left.tasks:
        answers = {
            True: "Ask only for the work that they did. No new plan then serves the rest",
            False: "Go on asking for all, though a new plan then does more than they did",
        }
        share = left.share_of(Work.of(account.entries))
        studies.choice(
            workspace,
            st.radio,
            f"By the logs, {percent_text(share)} of the work was not done: "
            f"{work_text(instance, left)}.",
            share > _FEW and workspace.plan is None,
            _KEY,
            scope=(workspace.view, left),
            options=list(answers),
            format_func=answers.get,
            help="What is left out is no longer required, until you Undo it under Network.",
        )

    def answered() -> tuple[Instance, Today]:
        is_cut = left.tasks and state_of(workspace).choices[_KEY].value
        return with_only_the_work_done(instance, account) if is_cut else instance, Today("logs")

    return answered


def baseline(workspace: Workspace, settings: Settings) -> Result:
    return as_driven(workspace.instance, _driven(workspace), settings)


def fingerprint(workspace: Workspace) -> str:
    """It changes with the logs, with how they are read, and with the shift that is chosen."""
    matched = workspace.network.tracking.matched
    return f"{matched and (matched.key or id(matched))} {chosen_span(workspace)}"


def _driven(workspace: Workspace) -> Driven:
    matched = matched_of(workspace)
    if not (matched and matched.match.driven.passes):
        raise InputError(
            "The GPS logs show no driving on the streets as they now are. See the Track page."
        )
    return matched.match.driven


def _account(instance: Instance, driven: Driven) -> Account:
    return tally_of(instance, driven).account
