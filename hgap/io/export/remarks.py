"""What is said beside a direction: its pass, its side, its priority and its hours."""

from collections.abc import Iterator, Sequence

from hgap.io.export.kerbside import sides_of
from hgap.io.export.passes import Pass, pass_text, passes_of
from hgap.io.export.turn_by_turn import Direction, Guide
from hgap.io.export.visits import hours_said, priority_said
from hgap.model import Plan
from hgap.model.evaluation import add_up
from hgap.model.formatting import formats_of
from hgap.model.tasks import Task
from hgap.text.phrases import list_some


class Remarks:
    """Keep one for all the routes of a plan, since a street's passes are counted over them."""

    def __init__(self, plan: Plan, guide: Guide) -> None:
        self._plan, self._guide, self._passes = plan, guide, passes_of(plan)
        self._formats = formats_of(plan.instance)

    def which_pass(self, index: int, direction: Direction) -> str:
        """Give "pass 2 of 4", or nothing for a single pass."""
        return ", ".join(self.pass_phrases(index, direction))

    def pass_phrases(self, index: int, direction: Direction) -> list[str]:
        """The pass that a direction begins with, and each place at which it becomes another."""

        def place_of(block: int) -> str:
            at = self._blocks(index, direction)[block]
            if crossing := self._guide.cross_street(self._plan.routes[index].steps[at]):
                return f"from {crossing}"
            blocks = self._plan.evals[index][direction.first : at]
            return f"after {self._formats.stretch(add_up(blocks).distance)}"

        return pass_text(self._passes_in(index, direction), place_of)

    def both_passes(self, index: int, inward: Direction, outward: Direction) -> list[str]:
        """The phrases for a dead end: "passes 1 and 2 of 2" if it is served in and out."""
        first, second = (self.pass_phrases(index, way) for way in (inward, outward))
        if not (first and second):
            return first or second
        if len(first) > 1 or len(second) > 1:
            return [f"in: {first[0]}", *first[1:], f"out: {second[0]}", *second[1:]]
        one, other = (self._passes_in(index, way)[0] for way in (inward, outward))
        return [f"passes {one.number} and {other.number} of {one.total}"]

    def sharing(self, index: int, *directions: Direction) -> str:
        """Give "shared with Route 2", or nothing where the route makes all the passes itself."""
        passes = (one for direction in directions for one in self._passes_in(index, direction))
        others = sorted({other for one in passes for other in one.others})
        return f"shared with {list_some([*map(self._plan.title, others)], 3)}" if others else ""

    def in_full(self, index: int, direction: Direction) -> list[str]:
        """All that holds for a direction but its passes, for where it is read alone."""
        return self._said(index, direction, None)

    def changes(self, index: int, directions: Sequence[Direction]) -> Iterator[list[str]]:
        """The same for each of a route's directions, less what the serving before it had too."""
        before = None
        for direction in directions:
            yield self._said(index, direction, before)
            before = direction if direction.task else before

    def standing(self, task: Task) -> list[str]:
        """A task's priority and hours."""
        return priority_said(task.priority) + self._hours(task, waits=False)

    def _said(self, index: int, direction: Direction, before: Direction | None) -> list[str]:
        task, last = direction.task, before.task if before else None
        if task is None:
            return []
        said = [sides] if (sides := sides_of(self._plan.instance, task)) else []
        if last is None or last.priority != task.priority:
            said += priority_said(task.priority) or (["no priority"] if last else [])
        waits = bool(self._plan.evals[index][direction.first].wait)
        if last is None or last.window != task.window or waits:
            had_hours = last is not None and self._hours(last, waits=False)
            said += self._hours(task, waits=waits) or (["any time"] if had_hours else [])
        return said

    def _hours(self, task: Task, *, waits: bool) -> list[str]:
        return hours_said(self._formats, task.window, waits=waits)

    def _passes_in(self, index: int, direction: Direction) -> list[Pass]:
        return [self._passes[index, at] for at in self._blocks(index, direction)]

    def _blocks(self, index: int, direction: Direction) -> list[int]:
        """Its steps that have a pass."""
        steps = range(direction.first, direction.last + 1)
        return [at for at in steps if (index, at) in self._passes]
