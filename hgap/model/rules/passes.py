"""Several serving passes of a street, as for its lanes or its two sides.

Each is a task. On a two-way street half go each way, and an odd one goes either way.
"""

from collections.abc import Iterator

from hgap.model.base import BaseInstance
from hgap.model.rules.priorities import require_priorities, unknown_priorities
from hgap.model.rules.rule import Rule
from hgap.model.tasks import Task
from hgap.text.phrases import count_text


class Passes(Rule):
    def summary(self, instance: BaseInstance) -> str:
        count = sum(bool(street.passes) and street.needs_service for street in instance.streets)
        words = ["both sides"] if instance.fleet.both_sides else []
        if count or instance.fleet.passes:
            words.append(f"passes on {count_text(count, 'street')}" if count else "passes")
        return ", ".join(words)

    def notes(self, instance: BaseInstance) -> Iterator[str]:
        return unknown_priorities(instance, _priorities(instance), "a number of passes")

    def require_plannable(self, instance: BaseInstance) -> None:
        require_priorities(instance, _priorities(instance), "a number of passes")

    def expand(self, instance: BaseInstance, tasks: list[Task]) -> list[Task]:
        expanded = []
        for task in tasks:
            is_set = task.item in instance.workloads or not task.arcs
            pairs, odd = divmod(1 if is_set else instance.passes_of(instance.streets[task.item]), 2)
            if pairs:
                ways = task.arcs[0], task.arcs[-1]
                expanded += [task._replace(arcs=(arc,)) for arc in ways] * pairs
            expanded += [task] * odd
        return expanded


def _priorities(instance: BaseInstance) -> list[int]:
    return [priority for priority, _ in instance.fleet.passes if priority]
