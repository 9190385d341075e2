"""Where to build: a map of what a site would save, the candidates, and the best of them."""

from collections.abc import Mapping
from dataclasses import replace
from functools import partial
from typing import Literal

import streamlit as st

from hgap.editing.candidates import add_candidates, toggle_candidate
from hgap.editing.changes import set_sites
from hgap.editing.layout import positions
from hgap.editing.opening import closable, openable
from hgap.editing.picking import place_at
from hgap.io.tables.candidate_table import NOTE_OPENING, with_candidate_table
from hgap.model import InputError, Instance, Plan
from hgap.model.formatting import formats_of
from hgap.model.site_totals import has_uncounted_costs, role_of
from hgap.plotting.sites import Shading, choice_figure, savings_figure
from hgap.solver import is_compiling
from hgap.text.phrases import count_text
from hgap.ui.actions import action
from hgap.ui.chart import Gesture, chart
from hgap.ui.compare.sites_answer import answer_panel, chosen_plan
from hgap.ui.compare.sites_search import JOB, Answer, is_current, last_answer, start_choosing
from hgap.ui.compare.sites_table import candidates_table
from hgap.ui.compare.studies import choice
from hgap.ui.compilation import NOTICE
from hgap.ui.file_menu import file_menu
from hgap.ui.fleet.rules import money_card, speed_fields
from hgap.ui.live import live, queue_text
from hgap.ui.page_state import Choice, state_of
from hgap.ui.plan.workload import awaits_skipping
from hgap.ui.text import literal, refusal
from hgap.ui.track.shift import worked_out
from hgap.ui.widgets import base_map_switch, map_and_panel, synced, tell
from hgap.workspace.jobs import Job
from hgap.workspace.uploads import keep_upload
from hgap.workspace.workspace import Workspace

_PROPOSALS = 8
_FILES = (
    "A table with site, or lat and lon, and any name and cost_per_day. Or a layer of points. It "
    "replaces the candidates here."
)
_VIEWS = CANDIDATES, ANSWER = "Candidates", "Answer"


def sites(workspace: Workspace) -> None:
    if not workspace.instance.streets:
        st.info("Open or draw a network first.")
        return
    job, answer = workspace.jobs.get(JOB), last_answer(workspace)
    job = job if job and job.network == workspace.network.id else None
    with st.container(horizontal=True, vertical_alignment="bottom", key="sites-question"):
        _question(workspace, job, answer)
        st.space("stretch")
        _rates(workspace)
    left, right = map_and_panel()
    with right:
        live(partial(_status, job, is_current(workspace)), job, key=JOB)
        with st.container(horizontal=True, vertical_alignment="center"):
            view = _view(workspace, answer)
            if workspace.instance.geographic:
                base_map_switch(workspace)
    if answer and view == ANSWER:
        plan = chosen_plan(workspace, answer)
        figure, click = worked_out(workspace, choice_figure, plan, workspace.view), None
        with right:
            answer_panel(workspace, answer, plan)
    else:
        with left:
            shading, why_not = _shading(workspace)
        figure = savings_figure(workspace.instance, shading, workspace.view)
        click = partial(_click, workspace)
        with right:
            _candidates(workspace, shading, why_not)
    with left:
        height, base_map = "var(--map-height)", state_of(workspace).base_map
        chart(figure, key="sites-map", height=height, on_gesture=click, base_map=base_map)


def _question(workspace: Workspace, job: Job[None] | None, answer: Answer | None) -> None:
    instance, network = workspace.instance, workspace.network.id
    titles = {"depot": "Depots", "site": f"{formats_of(instance).words.site.capitalize()}s"}
    synced(
        st.segmented_control,
        "What to build",
        instance.fleet.open_as,
        partial(_set_role, workspace),
        key="sites-role",
        guise=titles["site"],
        options=list(titles),
        format_func=titles.get,
        required=True,
        help="Routes start and end at a depot. They call at a site to unload, or to refill.",
    )
    first, usual = len(answer.chosen.result.opened) if answer else 1, workspace.settings.time_limit
    count = choice(
        workspace,
        st.number_input,
        "How many to open",
        first,
        "sites-count",
        network,
        min_value=0,
        width=130,
    )
    seconds = choice(
        workspace,
        st.number_input,
        "Time limit (s)",
        usual and float(usual) * 4,
        "sites-seconds",
        network,
        value=None,
        min_value=0.0,
        step=10.0,
        format="%g",
        placeholder="Automatic",
        width=150,
        help="Half is for choosing, and half for planning today's places, to compare.",
    )
    if job and job.active:
        st.button("Stop", key="sites-stop", icon=":material/stop:", on_click=job.cancel)
        return
    lack = _lack(instance, count)
    start = action(start_choosing, workspace, count, seconds)
    st.button("Choose the best", type="primary", disabled=bool(lack), on_click=start)
    if instance.depots and awaits_skipping(instance):
        st.button(
            "Skip unreachable",
            icon=":material/warning:",
            help=f"No depot can reach {count_text(len(instance.unreachable), 'street')} to serve.",
            on_click=action(_skip, workspace),
        )
    elif lack:
        st.caption(lack)


def _rates(workspace: Workspace) -> None:
    with st.popover("Rates", key="sites-rates"), st.container(width=620):
        with st.container(horizontal=True):
            speed_fields(workspace)
        money_card(workspace)


def _skip(workspace: Workspace) -> None:
    workspace.edit(replace(workspace.instance, skip_unreachable=True))


def _lack(instance: Instance, count: int) -> str:
    """What is needed before there is anything to choose."""
    if count > (most := len(openable(instance))):
        return "Add candidates, or open fewer." if most else "Add some candidates first."
    if not (instance.depots or (count and instance.fleet.open_as == "depot")):
        return "Set a depot first, or open one."
    if not (count or closable(instance)):
        return "To close one, its cost must count."
    return ""


def _set_role(workspace: Workspace, role: Literal["depot", "site"]) -> None:
    instance = workspace.instance
    workspace.edit(replace(instance, fleet=replace(instance.fleet, open_as=role)))
    if any(row.cost_per_day for row in instance.fleet.candidates):
        tell(f"The table's costs are now those of {role_of(workspace.instance)}s. Check them.")


def _status(job: Job[None] | None, shows_error: bool) -> None:
    with st.container():
        if job and job.state == "queued":
            st.progress(0.0, queue_text(job))
        elif job and job.active:
            fraction, doing = job.progress or (0.0, "Choosing, with the routes")
            st.progress(fraction, NOTICE if is_compiling() and not fraction else doing)
        elif job and job.error and shows_error:
            st.error(refusal(job.error))


def _view(workspace: Workspace, answer: Answer | None) -> str:
    """A new answer comes on show by itself, and one that no longer fits gives way."""
    if answer is None:
        return CANDIDATES
    first = ANSWER if answer.fits(workspace.instance) else CANDIDATES
    options = {"options": _VIEWS, "required": True, "label_visibility": "collapsed"}
    scope = answer.chosen.number, first
    return str(
        choice(workspace, st.segmented_control, "Show", first, "sites-view", scope, **options)
    )


def _todays_plan(workspace: Workspace) -> Plan | None:
    last = workspace.last_plan
    return last if last and last.instance == workspace.instance else None


def _shading(workspace: Workspace) -> tuple[Shading, str]:
    """It is worked out again only after an edit of more than the candidates."""
    from hgap.planning.siting import savings

    instance, plan, choices = (
        workspace.instance,
        _todays_plan(workspace),
        state_of(workspace).choices,
    )
    scope = instance, instance.fleet.open_as, plan, formats_of(instance)
    if "sites-shading" not in choices or choices["sites-shading"].scope != scope:
        try:
            instance.require_costable()
            with st.spinner("Estimating what a site would save…"):
                found = Shading(instance, savings(instance, plan)), ""
        except InputError as error:
            found = Shading(instance, {}), str(error)
        choices["sites-shading"] = Choice(scope, found)
    shading, why_not = choices["sites-shading"].value
    return shading, why_not


def _click(workspace: Workspace, click: Gesture) -> None:
    instance = workspace.instance
    marked = [*instance.open_places, *openable(instance)]
    junction = place_at(positions(instance), marked, click.points[0], click.pixel)
    if junction in instance.open_places:
        tell(f"That {role_of(instance)} is open today. With a cost in the table, it may close.")
    elif junction:
        workspace.edit(toggle_candidate(instance, junction))


def _candidates(workspace: Workspace, shading: Shading, why_not: str) -> None:
    instance = workspace.instance
    role, each = role_of(instance), "week" if instance.fleet.week else "run"
    meaning = (
        f"The shading is an estimate of what one more {role} there would save on each {each}"
        if instance.open_places
        else f"The shading is an estimate of what a first {role} saves, against the worst place"
    )
    if why_not:
        st.warning(refusal(why_not), icon=":material/warning:")
    meaning = f"{meaning}." if shading.most else "" if why_not else f"No {role} seems to save much."
    st.caption(f"{meaning} Click the map to add or remove a candidate.")
    if instance.depots and not instance.open_places:
        st.info(f"There is no {role} today, so every vehicle would use the new ones alone.")
        st.button(f"Today's depots are {role}s too", on_click=action(_use_depots, workspace))
    with st.container(horizontal=True):
        st.button(
            "Propose some", disabled=bool(why_not), on_click=action(_propose, workspace, shading)
        )
        with st.container(width=150), file_menu("From a file", partial(_take, workspace)) as drop:
            st.caption(_FILES, width=300)
            drop()
    candidates_table(workspace, shading)
    if has_uncounted_costs(instance):
        st.caption("These costs count once money is minimised, under **Rates**.")
    elif _has_free_rivals(instance):
        st.caption("A candidate with no cost counts as free.")
    if instance.fleet.candidates and (notes := _file_notes(instance)):
        st.expander("How the file was read").caption("  \n".join(map(literal, notes)))


def _has_free_rivals(instance: Instance) -> bool:
    new = openable(instance)
    costs = [row.cost_per_day for row in instance.fleet.candidates if row.site in new]
    return None in costs and any(costs)


def _use_depots(workspace: Workspace) -> None:
    workspace.edit(set_sites(workspace.instance, workspace.instance.depots))


def _propose(workspace: Workspace, shading: Shading) -> None:
    from hgap.planning.siting import proposed

    instance, known = workspace.instance, openable(workspace.instance)
    found = proposed(instance, _PROPOSALS + len(known), _todays_plan(workspace))
    pairs = zip(found, shading.at(found), strict=True)
    if new := shading.apart([j for j, saved in pairs if saved >= shading.least], known):
        workspace.edit(add_candidates(instance, new[:_PROPOSALS]))
    else:
        tell("No other junction seems to save much.")


def _take(workspace: Workspace, files: Mapping[str, bytes]) -> None:
    upload = keep_upload(files)
    with upload.folder:
        read = with_candidate_table(workspace.instance, upload.path)
    workspace.edit(read)
    tell(*_file_notes(read))


def _file_notes(instance: Instance) -> list[str]:
    return [n.removeprefix(NOTE_OPENING) for n in instance.notes if n.startswith(NOTE_OPENING)]
