"""What the commands say only under the rules of winter and of waste."""

import os
import sys
from collections.abc import Iterable

from hgap.cli import terminal
from hgap.editing.reading_notes import OF_THE_PASSES, OF_THE_RATE
from hgap.model import Instance
from hgap.model.rules import rule_notes


def has_winter_rules(instance: Instance) -> bool:
    fleet = instance.fleet
    is_set = fleet.passes or fleet.rate or fleet.cycle or fleet.breaks
    return bool(is_set or any(street.passes for street in instance.streets))


def _has_waste_rules(instance: Instance) -> bool:
    fleet = instance.fleet
    is_set = fleet.one_side or fleet.stop_time or fleet.sites
    return bool(is_set or instance.points or instance.load_names)


class EarlyNotes:
    """Such a rule that was misread should not cost a whole search before it shows."""

    def __init__(self, instance: Instance) -> None:
        self._instance = instance
        self._told: list[str] | None = None

    def tell(self) -> None:
        """Call it as the search begins, so that a refusal stays one line. It speaks only once."""
        if self._told is not None:
            return
        instance, self._told = self._instance, []
        if has_winter_rules(instance) or _has_waste_rules(instance):
            self._told += [n for n in instance.notes if n.startswith((OF_THE_PASSES, OF_THE_RATE))]
            self._told += rule_notes(instance)
        for note in self._told:
            terminal.say(f"Note: {note}")

    def unseen(self, notes: Iterable[str]) -> tuple[str, ...]:
        """The notes for the report. Those that were told are not said twice in one place."""
        seen = self._told if self._told and _streams_are_one() else ()
        return tuple(note for note in notes if note not in seen)


def _streams_are_one() -> bool:
    """Whether output and messages go to the same terminal, pipe or file."""
    try:
        return os.path.sameopenfile(sys.stdout.fileno(), sys.stderr.fileno())
    except (OSError, ValueError):
        return False
