"""A workspace's last sweep, which outlasts a restart."""

from collections.abc import Callable

from hgap.experiments.study import Study, Trial
from hgap.model import Instance
from hgap.workspace.contents import KeptStudy, Network
from hgap.workspace.kept import Kept
from hgap.workspace.workspace import Workspace


def study_keeper(workspace: Workspace, name: str, study: Study) -> Callable[[], None]:
    """Make a study the last of its name. Gives what saves its outcomes so far."""
    workspace.studies[name] = study, workspace.instance
    origin, network = Kept(workspace.instance), workspace.network.id
    trials = tuple((one.label, Kept(one.instance), one.settings) for one in study.trials)

    def keep() -> None:
        with workspace.changing() as contents:
            if name not in workspace.studies or workspace.studies[name][0] is not study:
                return
            if workspace.network_with(network):
                contents.studies[name] = KeptStudy(origin, trials, tuple(study.outcomes), network)
            else:
                del workspace.studies[name]

    return keep


def forget_studies(workspace: Workspace, network: Network) -> None:
    with workspace.changing() as contents:
        for name, kept in list(contents.studies.items()):
            if kept.network == network.id:
                del contents.studies[name]
                # A later study of that name may be under way on another network.
                if name not in workspace.jobs or workspace.jobs[name].network == network.id:
                    workspace.studies.pop(name, None)


def last_study(workspace: Workspace, name: str) -> tuple[Study, Instance] | None:
    """It comes with the instance that it began from."""
    if name not in workspace.studies and (kept := workspace.contents.studies.get(name)):
        study = Study([Trial(label, held.value, settings) for label, held, settings in kept.trials])
        study.outcomes = list(kept.outcomes)
        workspace.studies[name] = study, kept.instance.value
    return workspace.studies.get(name)
