"""A pass in each direction.

Such a street becomes two tasks, each with one direction.
"""

from hgap.model.base import BaseInstance
from hgap.model.rules.rule import Rule
from hgap.model.tasks import Task


class BothSides(Rule):
    def summary(self, instance: BaseInstance) -> str:
        return "both sides" if instance.fleet.both_sides else ""

    def expand(self, instance: BaseInstance, tasks: list[Task]) -> list[Task]:
        expanded = []
        for task in tasks:
            if instance.passes[task.street] == 2:
                expanded += [task._replace(arcs=(arc,)) for arc in task.arcs]
            else:
                expanded.append(task)
        return expanded
