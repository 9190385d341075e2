"""A pass in each direction.

`Instance.passes` counts them, and the check of service holds a plan to it.
"""

from __future__ import annotations

from typing import TYPE_CHECKING

from hgap.model.rules.rule import Rule, Setting
from hgap.model.tasks import Task

if TYPE_CHECKING:
    from hgap.model.instance import Instance


class BothSides(Rule):
    heading = "Turns and sides"
    settings = (
        Setting(
            "both_sides",
            "switch",
            noun="both sides",
            flag_help="serve every two-way street once in each direction",
            label="Serve both sides of every street",
            explanation="One pass in each direction, as in sweeping and ploughing. A one-way "
            "street still gets one pass. Single streets are set on the Network page.",
        ),
    )

    def summary(self, instance: Instance) -> str:
        return "both sides" if instance.fleet.both_sides else ""

    def expand(self, instance: Instance, tasks: list[Task]) -> list[Task]:
        expanded = []
        for task in tasks:
            if instance.passes[task.street] == 2:
                expanded += [task._replace(arcs=(arc,)) for arc in task.arcs]
            else:
                expanded.append(task)
        return expanded
