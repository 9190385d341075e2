"""Files, seeds and a grid of settings, run into a ledger."""

import hashlib
from collections import Counter
from collections.abc import Callable, Iterator, Sequence
from dataclasses import asdict
from operator import attrgetter
from pathlib import Path
from typing import Any

from hgap.experiments.ledger import ID_LENGTH, Ledger
from hgap.experiments.trials import Outcome, cell_text, rules_of
from hgap.experiments.workers import Workers, outcomes
from hgap.model import Instance, Settings, Street
from hgap.model.feasibility import require_plannable

Row = dict[str, Any]

_ESSENTIALS = attrgetter("tail", "head", "cost", "service_cost", "demand", "one_way")


class Batch:
    """Reads the files, and works out which runs the ledger lacks.

    A run's id stands for its file, what was read from it, and every setting. So a changed file or
    flag makes new runs, and nothing else does.
    """

    def __init__(
        self,
        paths: Sequence[Path],
        read: Callable[[Path], Instance],
        grid: Sequence[Settings],
        ledger: Ledger,
    ) -> None:
        self._ledger = ledger
        self.ids: list[str] = []
        self.pending: list[tuple[Row, Instance, Settings]] = []
        unique = {path.resolve(): path for path in paths}
        stems = Counter(path.stem for path in unique.values())
        for full, path in unique.items():
            name = path.stem if stems[path.stem] == 1 else str(path)
            self._take(path, {"instance": name, "file": _place(full, ledger.path)}, read, grid)

    def run(self, workers: Workers) -> Iterator[Row]:
        """Do the pending runs, and give each row once it is in the ledger."""
        for row, outcome in outcomes(workers, self.pending):
            self._ledger.add(finished := row | outcome._asdict())
            yield finished

    @property
    def errors(self) -> list[str]:
        """Why runs of this batch failed, now or before it was resumed."""
        return [error for run in self.ids if (error := self._ledger.errors.get(run))]

    def _take(
        self, path: Path, row: Row, read: Callable[[Path], Instance], grid: Sequence[Settings]
    ) -> None:
        try:
            instance = read(path)
            require_plannable(instance)
        except Exception as error:
            row = row | {"error": Outcome.failure(error).error}
            self.ids.append(run := _id(row["file"], row["error"]))
            if run not in self._ledger.errors:
                self._ledger.add(row | {"run": run})
            return
        row = row | rules_of(instance)
        if instance.fleet.best_effort:
            self._ledger.add_value_column()
        problem = row["file"], _network_id(instance), row["depots"], row["capacity"], row["rules"]
        for settings in grid:
            chosen = asdict(settings.params) | {
                name: getattr(settings, name) for name in ("seed", "time_limit", "threads")
            }
            if settings.style == "tidy":
                chosen["rules"] = "; ".join(filter(None, (row["rules"], "style=tidy")))
            self.ids.append(run := _id(problem, list(chosen.values())))
            if run not in self._ledger.errors:
                self.pending.append((row | chosen | {"run": run}, instance, settings))


def _network_id(instance: Instance) -> str:
    """What is not in force is left out, so that the ids in stored ledgers stay the same."""
    streets, fleet = instance.streets, instance.fleet
    unit = instance.length_unit if instance.timed or instance.has_rates else ""
    network = _id(instance.passes, unit, list(map(_essentials, streets)))
    has_top_speeds = instance.timed and (fleet.speed_limits or any(s.speed for s in streets))
    profiles = instance.profiles.values()
    for rule in (
        (instance.turns or instance.barriers) and (instance.turns, instance.barriers),
        (fleet.left_turn_cost or fleet.right_turn_cost) and list(instance.coordinates.values()),
        instance.pins and [street.route for street in streets],
        list(instance.windows.items()),
        list(instance.patterns.items()),
        fleet.objective == "priority" and [street.priority for street in streets],
        has_top_speeds and [(c.drive_durations, c.serve_durations) for c in instance.costings],
        fleet.types and [sorted(profile.barred) for profile in profiles],
        any(profile.for_access or profile.turns for profile in profiles)
        and [(sorted(profile.for_access), sorted(profile.turns)) for profile in profiles],
        instance.passes_share_demand
        and max(instance.passes, default=0) > 1
        and instance.pass_demands,
        fleet.rate and ("rate", instance.pass_demands),
        fleet.cycle and ("cycle", [street.priority for street in streets]),
        instance.service_times and ("service_time", list(instance.service_times.items())),
        _workloads(instance),
        instance.points and ("points", instance.item_passes, list(_points(instance))),
        instance.dwells and ("dwells", list(instance.dwells.items())),
        fleet.best_effort and ("values", [(item.value, item.priority) for item in instance.items]),
    ):
        network = _id(network, rule) if rule else network
    return network


def _workloads(instance: Instance) -> list[object]:
    """What each pass takes on, where a street's demand does not say it all."""
    is_uneven = any(len(passes) > 1 or passes[0].side for passes in instance.workloads.values())
    if is_uneven or instance.load_names:
        return [instance.load_names, *((t.arcs, t.demand, t.demands) for t in instance.tasks)]
    has_kerbs = any(street.demand_left or street.demand_right for street in instance.streets)
    return ["kerbs", instance.pass_demands] if has_kerbs else []


def _points(instance: Instance) -> Iterator[object]:
    for point, visit in zip(instance.points, instance.point_workloads, strict=True):
        yield point.at, visit.arcs, point.demand, point.only, point.priority, point.route


def _essentials(street: Street) -> tuple[object, ...]:
    is_plain = not street.closed and street.reverse_cost is None
    return _ESSENTIALS(street) + (() if is_plain else (street.closed, street.reverse_cost))


def _place(path: Path, ledger: Path) -> str:
    """Name a file so that the batch resumes from any folder, or after moving with its ledger."""
    folder = ledger.resolve().parent
    return (path.relative_to(folder) if path.is_relative_to(folder) else path).as_posix()


def _id(*parts: object) -> str:
    # The letter keeps a spreadsheet from taking it for a number.
    digest = hashlib.sha256(cell_text(parts).encode(errors="replace")).hexdigest()
    return f"r{digest}"[:ID_LENGTH]
