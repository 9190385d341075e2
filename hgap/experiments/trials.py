"""One run of an experiment, and the grid of settings that an experiment tries."""

import itertools
import math
from collections.abc import Callable, Mapping, Sequence
from dataclasses import asdict, replace
from typing import Any, NamedTuple

from hgap.model import Fleet, InputError, Instance, Result, Settings
from hgap.model.fleet.vehicle_type import PLAIN_VEHICLE
from hgap.model.undone import undone_share
from hgap.solver import solve_with
from hgap.text.numbers import plain, require_count

MOST_RUNS = 1_000_000
_ALWAYS_LISTED = (
    *("name", "depot", "count", "capacity", "shift"),
    *("fixed_cost", "end", "weight", "height", "width"),
)
"""A type's other fields are listed only when set, so that stored runs keep their ids."""


class Outcome(NamedTuple):
    """The figures of a run, or why it gave none. Small enough to keep by the thousand."""

    cost: float | None = None
    routes: int | None = None
    longest: float | None = None
    seconds: float | None = None
    error: str = ""
    value: float | None = None
    """Only under best effort, as is `undone`."""
    undone: float | None = None
    """The share of the value that is left undone, in percent."""

    @classmethod
    def of(cls, result: Result) -> "Outcome":
        plan = result.plan
        outcome = cls(plan.cost, len(plan.routes), plan.longest, round(result.seconds, 3))
        if not plan.instance.fleet.best_effort:
            return outcome
        return outcome._replace(value=plan.value, undone=round(100 * undone_share(plan), 6))

    @classmethod
    def failure(cls, error: BaseException) -> "Outcome":
        text = str(error) if isinstance(error, InputError) else f"{type(error).__name__}: {error}"
        return cls(error=" ".join(text.split()))


def grid(base: Settings, values: Mapping[str, Sequence[Any]], seeds: int) -> list[Settings]:
    """Every combination of the values of some `Params` fields, with seeds from `base.seed` up.

    The seed changes slowest, so an experiment that is cut short still compares like with like.
    """
    choices = {name: tuple(dict.fromkeys(options)) for name, options in values.items() if options}
    require_count(seeds, "The number of seeds", 1, MOST_RUNS)
    runs = seeds * math.prod(map(len, choices.values()))
    require_count(runs, "The number of runs", 1, MOST_RUNS)
    combinations = [
        replace(base.params, **dict(zip(choices, chosen, strict=True)))
        for chosen in itertools.product(*choices.values())
    ]
    return [
        replace(base, params=params, seed=seed)
        for seed in range(base.seed, base.seed + seeds)
        for params in combinations
    ]


def attempt(instance: Instance, settings: Settings) -> Outcome:
    """Run, and give a failure of any kind as an outcome, since the other runs must go on."""
    try:
        return Outcome.of(solve_with(instance, settings))
    except Exception as error:
        return Outcome.failure(error)


def searched(
    search: Callable[..., Result], instance: Instance, settings: Settings, **options: Any
) -> Result | Outcome:
    """The result of a search, or else why the network has no plan."""
    try:
        return search(instance, settings, **options)
    except InputError as error:
        return Outcome.failure(error)


def rules_of(instance: Instance) -> dict[str, Any]:
    """The depots, the capacity and the fleet rules that are on, as cells of a table."""
    off = asdict(Fleet())
    rules = {name: value for name, value in asdict(instance.fleet).items() if value != off[name]}
    for aside in ("job", "candidates", "open_as"):
        rules.pop(aside, None)  # It changes no plan.
    if "types" in rules:
        unset = asdict(PLAIN_VEHICLE)
        rules["types"] = [
            {name: v for name, v in fields.items() if v != unset[name] or name in _ALWAYS_LISTED}
            for fields in rules["types"]
        ]
    if instance.capacities:
        rules["capacities"] = instance.capacities
    return {
        "depots": cell_text(instance.depots),
        "capacity": instance.capacity,
        "rules": "; ".join(f"{name}={cell_text(value)}" for name, value in rules.items()),
    }


def cell_text(value: object) -> str:
    """Format a value, or a list of them, so that 3 and 3.0 look the same."""
    if isinstance(value, tuple | list):
        return ", ".join(map(cell_text, value))
    return str(plain(value) if isinstance(value, float) else value)
