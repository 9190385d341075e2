"""What the commands say only under the winter rules."""

import sys
from collections.abc import Iterable

from hgap.cli import terminal
from hgap.editing.reading_notes import OF_THE_PASSES, OF_THE_RATE
from hgap.model import Instance
from hgap.model.rules import RULES


def has_winter_rules(instance: Instance) -> bool:
    fleet = instance.fleet
    is_set = fleet.passes or fleet.rate or fleet.cycle or fleet.breaks
    return bool(is_set or any(street.passes for street in instance.streets))


class EarlyNotes:
    """A winter rule that was misread should not cost a whole search before it shows."""

    def __init__(self, instance: Instance) -> None:
        self._instance = instance
        self._told: list[str] | None = None

    def tell(self) -> None:
        """Call it as the search begins, so that a refusal stays one line. It speaks only once."""
        if self._told is not None:
            return
        instance, self._told = self._instance, []
        if has_winter_rules(instance):
            self._told += [n for n in instance.notes if n.startswith((OF_THE_PASSES, OF_THE_RATE))]
            self._told += [note for rule in RULES for note in rule.notes(instance)]
        for note in self._told:
            terminal.say(f"Note: {note}")

    def unseen(self, notes: Iterable[str]) -> tuple[str, ...]:
        """The notes for the report. A terminal still shows those that were told."""
        seen = self._told if self._told and sys.stdout.isatty() else ()
        return tuple(note for note in notes if note not in seen)
