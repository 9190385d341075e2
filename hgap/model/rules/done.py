"""Work that was done earlier in the shift, and that the rest of it does without.

A street's `done` lists passes by their place: along it and against it in turn, and then an odd
one, or else kerb by kerb. What is wholly done is also no longer required.
"""

from collections.abc import Iterator
from itertools import groupby
from operator import attrgetter

from hgap.model.base import BaseInstance
from hgap.model.roads.street import passes_left
from hgap.model.rules.rule import Rule
from hgap.model.tasks import Task
from hgap.text.phrases import count_text


class Done(Rule):
    beyond_the_paper = "work that is partly done"

    def summary(self, instance: BaseInstance) -> str:
        count = sum(bool(street.done) for street in instance.streets)
        return f"{count_text(count, 'street')} begun or done" if count else ""

    def is_beyond_the_paper(self, instance: BaseInstance) -> bool:
        return any(street.done and street.needs_service for street in instance.streets)

    def expand(self, instance: BaseInstance, tasks: list[Task]) -> list[Task]:
        is_begun = self.is_beyond_the_paper(instance)
        return list(_left(instance, tasks)) if is_begun else tasks


def _left(instance: BaseInstance, tasks: list[Task]) -> Iterator[Task]:
    """Workloads are made only for the passes that are left."""
    for item, passes in groupby(tasks, attrgetter("item")):
        if item >= len(instance.streets) or item in instance.workloads:
            yield from passes
        else:
            yield from (task for _, task in passes_left(instance.streets[item], [*passes]))
