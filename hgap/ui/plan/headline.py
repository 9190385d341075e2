"""The figures at the top of the page, and the line that says how the search is going."""

import math

import streamlit as st

from hgap.editing.comparing import compared, moved_text
from hgap.io.samples import SAMPLES
from hgap.model import Instance, Plan
from hgap.model.instance import total_demand
from hgap.model.loads import loads_are_lengths
from hgap.model.rules.best_effort import has_values
from hgap.model.skipping import percent_text
from hgap.model.stop_totals import rough_further, served_by
from hgap.model.stops import counts_stops
from hgap.model.summary import has_only_points
from hgap.model.undone import TITLE as UNDONE
from hgap.model.undone import undone, undone_lines, undone_share
from hgap.plotting.labels import (
    has_passes,
    job_text,
    load_text,
    load_title,
    span_text,
    work_text,
)
from hgap.plotting.measures import DEADHEAD_HELP, beside_the_cost, cost_measure
from hgap.solver import is_compiling
from hgap.text.numbers import rounded, total
from hgap.text.phrases import count_text, share_text
from hgap.text.times import exact_duration_text
from hgap.ui.compilation import NOTICE
from hgap.ui.live import queue_text
from hgap.ui.plan.bounding import proves_optimal
from hgap.ui.plan.scene import Scene
from hgap.ui.plan.solving import Search
from hgap.ui.plan.totals import MOST_LOADS, calls_figure, further_title, load_counts_stops
from hgap.ui.plan.workload import awaits_skipping, left_out, work_of
from hgap.ui.text import literal, refusal
from hgap.workspace.contents import BASELINE, SavedRun
from hgap.workspace.runs import BY_HAND
from hgap.workspace.workspace import Workspace

_BY_HAND = "Changed by hand. Solve plans afresh, and keeps only locked routes and pins."
_CARRIED = "The last plan still keeps every rule after your changes. A new one may be better."


def figures(scene: Scene) -> None:
    """The plan in a few numbers, or the network while there is no plan."""
    with st.container(horizontal=True, gap="medium", key="figures"):
        if scene.plan is None or scene.cost is None:
            if scene.cost is not None:
                measure = cost_measure(scene.instance)
                _figure(f"{measure.title} so far", measure.format(scene.cost))
            _network_figures(scene.instance)
        else:
            _plan_figures(scene.plan, scene.cost, scene.bound, scene.bounding)


def status(scene: Scene, workspace: Workspace) -> None:
    """A progress bar while the search runs; afterwards how it ended, or why it was refused."""
    instance, search, run = scene.instance, scene.search, workspace.run
    if search and search.job.active:
        fraction = scene.progress.fraction if scene.progress else 0.0
        st.progress(min(max(fraction, 0.0), 1.0), text=_running_text(search, scene))
    elif not instance.depots or awaits_skipping(instance):
        # The page says so beside the button that repairs it. A fragment can fill only those outside
        # containers that it wrote to in the full run.
        st.empty()
    elif search and search.job.error:
        st.error(refusal(search.job.error), icon=":material/error:")
    elif run and run.result.history:
        st.caption(_ending_text(run, scene))
    elif run:
        origin = literal(run.name or run.label)
        onward = "" if workspace.violations else " Keep improving carries on from this plan."
        st.caption(f"**{origin}**, run {run.number}.{onward}")
    elif scene.plan:
        is_by_hand = workspace.last_run is None or workspace.last_run.label == BY_HAND
        st.caption(_BY_HAND if is_by_hand else _CARRIED)
    else:
        st.caption(f"**{literal(instance.name or 'Your network')}**. {_invitation(workspace)}")


def gap_text(cost: float, bound: float) -> str:
    """How far above the optimum a cost can be. Rounded up, so that the claim is always true."""
    if bound >= cost:
        return "proved optimal"
    return (
        f"at most {math.ceil(round(1000 * (cost / bound - 1), 9)) / 10 or 0.1:,.1f}% above optimal"
    )


def _network_figures(instance: Instance) -> None:
    work = work_of(instance)
    if work.counts.stops:
        _figure("Stops", rounded(work.counts.stops), "Each is served by driving past it.")
    if instance.points:
        _figure("Points", rounded(work.counts.points), "Each is visited by itself.")
    if work.streets or not instance.points:
        streets = f"{work.streets:,} of {len(instance.streets):,}"
        _figure(job_text(instance, "Streets to serve"), streets)
        title = "Their length" if instance.length_unit else "Their cost"
        is_by_pass = has_passes(instance) or instance.fleet.one_side
        _figure("In all passes" if is_by_pass else title, work_text(instance, work.length))
    if not (loads_are_lengths(instance) or load_counts_stops(instance)):
        _figure(
            load_title(instance) if instance.fleet.job else "Demand",
            load_text(instance, work.demand),
            "What serving them all takes, in all passes.",
        )
    for name, amount in [*zip(instance.load_names, work.demands, strict=True)][:MOST_LOADS]:
        _figure(literal(further_title(name)), rough_further(instance, name, amount))
    _skipped_figure(instance)
    _figure("Depots", rounded(len(instance.depots)))


def _plan_figures(plan: Plan, cost: float, bound: float | None, bounding: bool) -> None:
    instance, minimised = plan.instance, cost_measure(plan.instance)
    with st.container(key="cost", width="content"):
        _figure(minimised.title, minimised.format(cost), minimised.help)
    if undone(plan):
        _undone_figure(plan)
    else:
        _skipped_figure(instance)
    for measure in beside_the_cost(instance):
        _figure(measure.title, measure.text(plan.totals), measure.help)
    _figure("Routes", rounded(len(plan.routes)))
    if instance.fleet.week:
        _figure("Vehicles", rounded(plan.vehicles), "The routes on the busiest day.")
    has_other_objective = instance.fleet.objective != "total"
    if instance.fleet.objective == "longest" or instance.fleet.shift:
        _longest_figure(plan)
    if any(counts := work_of(instance).counts):
        counts = served_by(instance, plan.routes) if undone(plan) else counts
        _figure(*calls_figure(counts))
    if not has_only_points(instance):
        about = f"{DEADHEAD_HELP} Dashed on the map."
        _figure("Deadhead", share_text(plan.deadhead_share, 1), about)
    if bound or (bound is not None and not cost):
        with st.container(key="quality", width="content"):
            _figure(
                ("Quality of the total" if has_other_objective else "Quality")
                + (", still being proved" if bounding and bound < cost else ""),
                gap_text(cost, bound),
                f"No plan can come to less than {literal(minimised.format(bound))}: that is "
                "the lower bound. The best possible plan lies between it and this one."
                + (
                    " It bounds the total only, which your objective puts second."
                    if has_other_objective
                    else ""
                ),
            )


def _longest_figure(plan: Plan) -> None:
    """Breaks count towards a shift, but are no work to be shared."""
    title, longest = "Longest, less waits" if plan.totals.wait else "Longest route", plan.makespan
    if plan.totals.rest and plan.instance.fleet.objective == "longest":
        title = "Longest, working"
    elif plan.totals.rest:
        title, longest = "Longest route", max(one.duration for one in plan.route_totals)
    _figure(title, span_text(plan.instance, longest))


def _undone_figure(plan: Plan) -> None:
    """It takes in what is skipped."""
    instance, some = plan.instance, undone(plan)
    length = total(one.length for one in some)
    points = sum(one.item >= len(instance.streets) for one in some)
    amounts = [work_text(instance, length)] if points < len(some) else []
    amounts += [count_text(points, "point")] if points else []
    share = percent_text(undone_share(plan)) + (" of the value" if has_values(instance) else "")
    with st.container(key="skipped", width="content"):
        _figure(f"{UNDONE}, {share}", ", ".join(amounts), literal(" ".join(undone_lines(plan))))


def _skipped_figure(instance: Instance) -> None:
    if lost := left_out(instance):
        with st.container(key="skipped", width="content"):
            _figure(lost.title, lost.figure, f"No plan serves {literal(lost.text)}.")


def _figure(label: str, value: str, explanation: str | None = None) -> None:
    st.metric(label, literal(value), help=explanation, width="content")


def _invitation(workspace: Workspace) -> str:
    instance = workspace.instance
    if workspace.last_plan:
        return "The last plan no longer fits. Repair it to keep its routes, or Solve afresh."
    is_limited = instance.fleet.shift or instance.fleet.cycle or instance.capacities
    if not is_limited and instance.fleet.objective == "total":
        if instance.capacity is None:
            return "Set a capacity or a shift and press Solve. Without, one vehicle does it all."
        if instance.capacity >= total_demand(instance) > 0:
            return (
                f"A capacity of {load_text(instance, instance.capacity)} is enough for every "
                f"{'stop' if counts_stops(instance) else 'street'} at once, so one vehicle may do "
                "it all. Check its unit, and press Solve."
            )
    about = next((sample.description for sample in SAMPLES if sample.title == instance.name), "")
    return f"{about} Press Solve to plan its routes."


def _running_text(search: Search, scene: Scene) -> str:
    progress, restarts = scene.progress, search.settings.params.nr
    if search.job.state == "queued":
        return queue_text(search.job)
    if progress is None and is_compiling():
        return NOTICE
    if search.job.stop.is_set():
        return "Stopping…"
    if progress is None:
        return "Finding shortest paths…"
    if is_compiling() and len(progress.history) <= 1:
        return f"{'This is only a first plan. ' * (progress.cost is not None)}{NOTICE}"
    phase = f"Restart {progress.restart} of {restarts}" if progress.restart else "Searching"
    if scene.instance.fleet.best_effort:
        phase += " for the most value, so the cost may rise"
    if progress.cost is None:
        phase = "Looking for a first plan that keeps every rule"
    return f"{phase}, {exact_duration_text(math.floor(progress.seconds))}"


def _ending_text(run: SavedRun, scene: Scene) -> str:
    result, search = run.result, scene.search
    took = exact_duration_text(result.seconds)
    if proves_optimal(scene.instance, scene.bound, result.plan.cost):
        ending = f"Finished in {took}: no plan is cheaper"
    elif search and search.job.result is run and search.job.stop.is_set():
        ending = f"Stopped after {took}, with the best plan so far"
    elif run.is_cut_short:
        ending = f"Cut short after {took}, with the best plan so far"
    else:
        ending = f"Finished in {took}"
    name = literal(scene.instance.name or "The network")
    style = ", compact" if run.settings.style == "tidy" else ""
    how = f"{result.params.method}{style}, seed {result.seed}"
    if search and search.before and search.job.result is run:
        search.change = search.change or compared(search.before, result.plan)
        ending += f". {literal(moved_text(search.change, scene.instance).removesuffix('.'))}"
    if run.label == BASELINE:
        ending = "Today's routes, each in its best order"
    return f"**{name}**, run {run.number} ({how}). {ending}."
