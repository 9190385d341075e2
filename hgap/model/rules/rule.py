"""What every rule tells the rest of the program."""

from collections.abc import Iterator

from hgap.model.base import BaseInstance, BasePlan
from hgap.model.roads.turning import TurnCost, Turning
from hgap.model.tasks import Task


class Rule:
    """A rule overrides what applies to it. All are off until asked for."""

    beyond_the_paper = ""
    """How to name it, if the paper's method cannot keep it."""

    def summary(self, instance: BaseInstance) -> str:
        """A few words if it is on, and none if it is off."""
        raise NotImplementedError

    def is_beyond_the_paper(self, instance: BaseInstance) -> bool:
        """Whether the paper's method must refuse this instance."""
        return bool(self.beyond_the_paper and self.summary(instance))

    def notes(self, instance: BaseInstance) -> Iterator[str]:
        """What a user should know about how it was applied."""
        return iter(())

    def require_fit(self, instance: BaseInstance) -> None:
        """Refuse settings that do not fit the network."""

    def require_costable(self, instance: BaseInstance) -> None:
        """Refuse settings under which no route can be costed, since they lack another."""

    def expand(self, instance: BaseInstance, tasks: list[Task]) -> list[Task]:
        """Split the tasks, or fill in their fields. Each item to serve starts as one task."""
        return tasks

    def require_plannable(self, instance: BaseInstance) -> None:
        """Refuse an instance on which no plan can keep it, where that shows without a search."""

    def step_violations(self, plan: BasePlan) -> Iterator[str]:
        """How a plan of unbroken routes breaks it. Banned turns are found by `turn_cost`."""
        return iter(())

    def violations(self, plan: BasePlan) -> Iterator[str]:
        """The same for a planner: each once, and by how much."""
        return self.step_violations(plan)

    def turn_cost(self, instance: BaseInstance, turning: Turning) -> TurnCost | None:
        """What it asks at junctions, if anything."""
        return None
