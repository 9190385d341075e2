"""Rename, copy and delete a workspace's networks and plans."""

import time
from dataclasses import replace

from hgap.editing.history import History
from hgap.model import InputError, Project
from hgap.workspace.contents import Contents, Network, SavedRun, Version
from hgap.workspace.kept import Kept
from hgap.workspace.studies import forget_studies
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
    """The copy has the present version, its plan and the scenarios, and is put on the shelf."""
    with workspace.changing() as contents:
        copy = Network(network.name, History(network.history.present), network.settings)
        copy.streets, copy.terms = network.streets, network.terms
        copy.scenarios, copy.year = network.scenarios, network.year
        copy.upload = network.upload and replace(network.upload)
        contents.networks = [*contents.networks[:-1], copy, contents.networks[-1]]
        rename_network(workspace, copy, _copy_of(network.name or "Network"))
        _unshare(contents, contents.runs)


def delete_network(workspace: Workspace, network: Network, otherwise: Project) -> None:
    """Its runs, studies and jobs go too. If it was the only one, `otherwise` opens as a sample."""
    with workspace.changing() as contents:
        for job in list(workspace.jobs.values()):
            if (job.network or workspace.network.id) == network.id:
                job.cancel()
        delete_runs(workspace, [run for run in contents.runs if run.network == network.id])
        forget_studies(workspace, network)
        was_shown, network.is_sample = network is workspace.network, False
        try:
            if was_shown and workspace.shelf:
                workspace.turn_to(workspace.shelf[-1])
            elif was_shown:
                workspace.open(otherwise, is_sample=True)
        finally:
            contents.networks = [other for other in contents.networks if other.id != network.id]


def rename_run(workspace: Workspace, run: SavedRun, name: str) -> None:
    with workspace.changing():
        run.name = _cleaned(name)


def copy_run(workspace: Workspace, run: SavedRun) -> None:
    with workspace.changing() as contents:
        contents.add_copy(run, name=_copy_of(run.title), made=time.time())


def delete_runs(workspace: Workspace, runs: list[SavedRun]) -> None:
    """Take their plans out of their own networks' histories too."""
    numbers = {run.number for run in runs}
    with workspace.changing() as contents:
        _unshare(contents, runs)
        contents.runs = [run for run in contents.runs if run.number not in numbers]
        for network in contents.networks:
            if any(version.run in numbers for version in network.versions):
                network.rewrite(lambda v: Version(v.instance, v.reading) if v.run in numbers else v)


def _unshare(contents: Contents, runs: list[SavedRun]) -> None:
    """Give a network that shows one of these plans of another network a run of its own."""
    for network in contents.networks:
        shown, numbers = {version.run for version in network.versions}, {}
        for run in runs:
            if run.number in shown and run.network != network.id:
                figures = replace(run.figures, network=network.name)
                copy = contents.add_copy(run, network=network.id, figures=figures)
                numbers[run.number] = copy.number
        network.renumber(numbers)


def _cleaned(name: str) -> str:
    return " ".join(name.split())[:LONGEST_NAME]


def _copy_of(name: str) -> str:
    return f"{name[: LONGEST_NAME - 7]} (copy)"
