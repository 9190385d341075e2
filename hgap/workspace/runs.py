"""Keep plans as a workspace's runs, and put them on show."""

import time
from contextlib import suppress
from dataclasses import replace

from hgap.model import Plan, Project, Result, Settings
from hgap.workspace.contents import Network, RunFigures, SavedRun, Version
from hgap.workspace.kept import Kept
from hgap.workspace.store import StoreError
from hgap.workspace.workspace import Workspace

BY_HAND = "Changed by hand"
REST = "The rest from "
"""How the label of a run begins that planned the rest of a shift."""


def record(
    workspace: Workspace,
    result: Result,
    settings: Settings,
    label: str = "",
    *,
    network: Network | None = None,
    earlier: SavedRun | None = None,
    is_finished: bool = True,
) -> SavedRun:
    """Add to the runs, or put a result in the place of the same search's `earlier` one."""
    with workspace.changing() as contents:
        run = earlier and workspace.run_numbered(earlier.number)
        if run is None:
            run = contents.add_run(result, settings, label, network or workspace.network)
        else:
            run.kept, run.figures = Kept(result), RunFigures.of(result)
        run.is_finished, run.is_cut_short = is_finished, not is_finished
        return run


def mark_cut_short(workspace: Workspace, run: SavedRun) -> None:
    with workspace.changing():
        (workspace.run_numbered(run.number) or run).is_cut_short = True


def keep_plan(workspace: Workspace, network: Network) -> None:
    """Make a run of a network's last plan, if that was changed by hand."""
    with workspace.changing() as contents:
        present = network.history.present
        if present.plan and _lacks_run(workspace, network):
            run = contents.add_plan(present.plan.value, BY_HAND, network)
            network.history = network.history.amend(replace(present, run=run.number))


def keep_plans(workspace: Workspace) -> None:
    """Have every network's last plan among the runs. One that cannot be read is left as it is."""
    for network in workspace.contents.networks:
        if _lacks_run(workspace, network):
            with suppress(StoreError), workspace.changing():
                keep_plan(workspace, workspace.network_with(network.id) or network)


def _lacks_run(workspace: Workspace, network: Network) -> bool:
    present = network.history.present
    return present.plan is not None and workspace.run_numbered(present.run) is None


def adopt(workspace: Workspace, plan: Plan, label: str) -> None:
    """Take a plan with the rules that it was made for, in a step that can be undone."""
    with workspace.changing() as contents:
        keep_plan(workspace, workspace.network)
        workspace.edit(plan.instance)
        offer(workspace, contents.add_plan(plan, label, workspace.network))


def offer(workspace: Workspace, run: SavedRun) -> None:
    """Put a run's plan on show in its network, unless that has a newer one for other rules."""
    with workspace.changing():
        network = workspace.network_with(run.network)
        if network is None:
            return
        present = network.history.present
        instance = workspace.instance if network is workspace.network else present.instance.value
        fits = run.plan.instance == instance
        if fits or present.plan is None or present.plan.value.instance != instance:
            if present.run is None:
                keep_plan(workspace, network)
            network.history = network.history.amend(present.with_run(run))
            network.changed = time.time()


def reopen(workspace: Workspace, run: SavedRun) -> None:
    """Go back to a run's network, settings and plan, in a step that can be undone."""
    with workspace.changing():
        instance = run.plan.instance
        network = workspace.network_with(run.network) or workspace.add(Project(instance), False)
        if network is not workspace.network or network.id != run.network:
            workspace.turn_to(network)
        run.network, run.is_finished = network.id, True
        keep_plan(workspace, network)
        version, history = Version(Kept(instance), run.reading).with_run(run), workspace.history
        is_there = workspace.last_plan is None and instance == workspace.instance
        if workspace.run is not run:
            workspace.go(history.amend(version) if is_there else history.do(version))
        workspace.settings = run.settings


def as_shown(workspace: Workspace, run: SavedRun) -> Plan:
    """A run's plan, with the job, the unit of length and the places' names chosen since."""
    plan, now, in_miles = run.plan, workspace.instance, workspace.contents.in_miles
    then, names = plan.instance, dict(plan.instance.place_names)
    if run.network == workspace.network.id:
        # Another reading of a map may give the same id to another junction.
        names |= {
            junction: name
            for junction, name in now.place_names.items()
            if junction in then.junctions
            and (not then.geographic or then.coordinates[junction] == now.coordinates.get(junction))
        }
    job = (now if run.network == workspace.network.id else then).fleet.job
    if (then.shown_in_miles, then.place_names, then.fleet.job) == (in_miles, names, job):
        return plan
    then = replace(then, fleet=replace(then.fleet, job=job))
    return replace(plan, instance=replace(then, shown_in_miles=in_miles, place_names=names))
