"""`hgap compare --fleet-sizes`: plan each size of the fleet, and tell the curve."""

import argparse
import re
import threading
from collections.abc import Callable, Iterator
from typing import Any

from hgap.experiments.comparison import Comparison
from hgap.experiments.figures import figures_of
from hgap.io.quoting import quoted
from hgap.model import InputError, Project
from hgap.model.fleet_curve import SizePoint, vehicles_out
from hgap.planning.fleet_sizes import LARGEST, empty_curve, fleet_sizes
from hgap.plotting.fleet_sizes_text import findings, remarks, sizes_table
from hgap.text.numbers import plain

_SPAN = re.compile(r"\s*(\d{1,9})\s*(?:(?:-|–|\.\.|to)\s*(\d{1,9})\s*)?", re.ASCII)


def sizes_typed(text: str) -> list[int]:
    """Read "4-12" or "4,8,10-12". Nothing stands for the usual sizes."""
    sizes: list[int] = []
    for part in text.split(",") if text else ():
        if not (found := _SPAN.fullmatch(part)):
            raise InputError(
                f"--fleet-sizes is {quoted(text)}, but must be like 4-12 or 4,8,12, or be left "
                "empty for sizes around today's."
            )
        ends = [min(int(end), LARGEST + 1) for end in found.groups() if end]
        sizes += range(min(ends), max(ends) + 1)
    return sizes


class Sizing:
    """What cannot be asked is refused before any search."""

    def __init__(self, args: argparse.Namespace, project: Project) -> None:
        self._project, self._only = project, args.fleet_type
        self._asked = sizes_typed(args.fleet_sizes), args.fleet_measure
        self.curve = empty_curve(project.instance, *self._asked, only=self._only)
        self.searches, self.fraction = len(self.curve.points), 0.0
        self.sources: dict[int, str] = {}
        """The file of each size's plan."""

    @classmethod
    def asked(cls, args: argparse.Namespace, project: Project) -> "Sizing | None":
        if args.fleet_sizes is None and (args.fleet_measure or args.fleet_type):
            raise InputError("--fleet-measure and --fleet-type go with --fleet-sizes.")
        return None if args.fleet_sizes is None else cls(args, project)

    def conduct(self, comparison: Comparison, stop: threading.Event) -> None:
        self.curve = fleet_sizes(
            self._project.instance,
            self._project.settings,
            *self._asked,
            only=self._only,
            known=[case.plan for case in (comparison.today, comparison.afresh) if case.plan],
            on_progress=lambda _, fraction: setattr(self, "fraction", fraction),
            stop=stop,
        )

    def keep(self, write: Callable[[str, Project], str]) -> None:
        for size, plan in self.curve.plans.items():
            project = Project(plan.instance, self._project.settings, plan)
            self.sources[size] = write(f"fleet-{size}", project)

    def lines(self) -> Iterator[str]:
        table = sizes_table(self.curve)
        rows = [list(table[0]), *(list(row.values()) for row in table)] if table else []
        widths = [max(map(len, column)) for column in zip(*rows, strict=True)]
        yield from ("", "How many vehicles")
        yield from ("   ".join(map(str.ljust, row, widths)).rstrip() for row in rows)
        yield from (*findings(self.curve), *remarks(self.curve))

    def summary(self) -> dict[str, Any]:
        """In the stored units, as `hgap solve --json` has them."""
        curve = self.curve
        points = [self._point(point) for point in curve.points]
        said = [*findings(curve), *remarks(curve)]
        return {"measure": curve.measure, "today": curve.today, "points": points, "notes": said}

    def _point(self, point: SizePoint) -> dict[str, Any]:
        size, plan, reason, proved = point
        if plan is None:
            return {
                "size": size,
                "error": reason or "It was not planned in time.",
                "proved": proved,
            }
        types = plan.instance.available_types
        fleet = [{"depot": one.depot, "type": one.name, "count": one.count} for one in types]
        figures = {key: plain(round(amount, 6)) for key, amount in figures_of(plan).items()}
        found = {"size": size, "out": vehicles_out(plan).total(), "fleet": fleet, "run": figures}
        return found | ({"plan": source} if (source := self.sources.get(size)) else {})
