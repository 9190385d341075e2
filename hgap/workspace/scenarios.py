"""Add, change and delete the scenarios of the network on show. Undo leaves them alone."""

import time
from collections.abc import Iterable, Sequence
from dataclasses import replace
from itertools import chain, count
from typing import Any

from hgap.experiments.comparing import NEW_ROUTES, TODAY
from hgap.model import InputError
from hgap.model.scenario import LONGEST_NAME, Scenario, require_distinct
from hgap.workspace.workspace import Workspace

MOST_SCENARIOS = 20


def add_scenario(workspace: Workspace, scenario: Scenario) -> Scenario:
    """Gives it as it was added: a name that is taken gets a number."""
    with workspace.changing():
        others = workspace.network.scenarios
        _require_room(len(others) + 1)
        scenario = replace(scenario, name=free_name(scenario.name, others))
        change(workspace, scenarios=(*others, scenario))
        return scenario


def add_new(workspace: Workspace, scenarios: Sequence[Scenario]) -> None:
    """Add those that make other changes than any that is there: all of them, or none."""
    with workspace.changing():
        others = workspace.network.scenarios
        new = [one for one in scenarios if not any(are_alike(one, other) for other in others)]
        if not new:
            raise InputError("That is among the scenarios already.")
        _require_room(len(others) + len(new))
        for scenario in new:
            add_scenario(workspace, scenario)


def _require_room(count: int) -> None:
    if count > MOST_SCENARIOS:
        raise InputError(f"That would make {count} scenarios. A network keeps {MOST_SCENARIOS}.")


def scenario_named(workspace: Workspace, name: str) -> Scenario | None:
    return next((one for one in workspace.network.scenarios if one.name == name), None)


def replace_scenario(workspace: Workspace, name: str, scenario: Scenario | None) -> None:
    """None deletes it. Its plans stay among the runs."""
    with workspace.changing():
        listed = (scenario if one.name == name else one for one in workspace.network.scenarios)
        scenarios = tuple(filter(None, listed))
        require_distinct([TODAY, NEW_ROUTES, *(one.name for one in scenarios)])
        change(workspace, scenarios=scenarios)


def free_name(name: str, others: Iterable[Scenario]) -> str:
    taken = {one.casefold() for one in (TODAY, NEW_ROUTES, *(other.name for other in others))}
    names = chain([name], (f"{name[: LONGEST_NAME - 5]} ({number})" for number in count(2)))
    return next(one for one in names if one.casefold() not in taken)


def are_alike(scenario: Scenario | None, other: Scenario | None) -> bool:
    """Whether they make the same changes, whatever their names."""
    if scenario is None or other is None:
        return scenario is other
    return replace(scenario, name=other.name) == other


def change(workspace: Workspace, **fields: Any) -> None:
    """Set the network's `scenarios`, `year` or `terms`."""
    with workspace.changing():
        vars(workspace.network).update(fields, changed=time.time())
        workspace.edition += 1
