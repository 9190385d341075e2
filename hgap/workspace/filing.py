"""Rename, copy and delete a workspace's networks and plans."""

import time
from dataclasses import replace

from hgap.editing.history import History
from hgap.model import InputError, Project
from hgap.workspace.contents import Network, SavedRun, Version
from hgap.workspace.kept import Kept
from hgap.workspace.workspace import Workspace

LONGEST_NAME = 80


def rename_network(workspace: Workspace, network: Network, name: str) -> None:
    """The name is the network's through all its history, so Undo does not take it back."""
    name = _cleaned(name)
    if not name:
        raise InputError("A network needs a name.")
    with workspace.changing() as contents:
        present = network.history.present
        renamed = Kept(replace(present.instance.value, name=name))
        network.history = network.history.amend(replace(present, instance=renamed))
        network.name, network.is_sample, network.changed = name, False, time.time()
        for run in contents.runs:
            if run.network == network.id:
                run.figures = replace(run.figures, network=name)


def copy_network(workspace: Workspace, network: Network) -> None:
    """The copy has the present version and its plan, and is put on the shelf."""
    with workspace.changing() as contents:
        copy = Network(network.name, History(network.history.present), network.settings)
        copy.streets = network.streets
        copy.upload = network.upload and replace(network.upload)
        contents.networks = [*contents.networks[:-1], copy, contents.networks[-1]]
        rename_network(workspace, copy, _copy_of(network.name or "Network"))


def delete_network(workspace: Workspace, network: Network, otherwise: Project) -> None:
    """Its runs go with it. If it was the only one, `otherwise` is opened as a sample."""
    with workspace.changing() as contents:
        if network is workspace.network:
            for job in workspace.jobs.values():
                job.cancel()
            if workspace.shelf:
                workspace.turn_to(workspace.shelf[-1])
            else:
                workspace.open(otherwise, is_sample=True)
        contents.networks = [other for other in contents.networks if other.id != network.id]
        contents.runs = [run for run in contents.runs if run.network != network.id]


def rename_run(workspace: Workspace, run: SavedRun, name: str) -> None:
    with workspace.changing():
        run.name = _cleaned(name)


def copy_run(workspace: Workspace, run: SavedRun) -> None:
    with workspace.changing() as contents:
        contents.last_run += 1
        name = _copy_of(run.title)
        copy = replace(run, number=contents.last_run, name=name, is_finished=True, made=time.time())
        contents.runs = [*contents.runs, copy]


def delete_runs(workspace: Workspace, runs: list[SavedRun]) -> None:
    """Take their plans off show too."""
    numbers = {run.number for run in runs}
    with workspace.changing() as contents:
        contents.runs = [run for run in contents.runs if run.number not in numbers]
        for network in contents.networks:
            history = network.history
            if any(one.run in numbers for one in (history.present, *history.past, *history.future)):
                present, past, future = (
                    tuple(Version(v.instance, v.reading) if v.run in numbers else v for v in side)
                    for side in ((history.present,), history.past, history.future)
                )
                network.history, network.changed = History(present[0], past, future), time.time()


def _cleaned(name: str) -> str:
    return " ".join(name.split())[:LONGEST_NAME]


def _copy_of(name: str) -> str:
    return f"{name[: LONGEST_NAME - 7]} (copy)"
