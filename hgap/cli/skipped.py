"""What the commands say of the work that they leave out."""

from collections.abc import Sequence

from hgap.model import Instance
from hgap.model.skipping import shortfall_text

_MOST_LISTED = 20


def skipped_line(instance: Instance) -> str:
    """It goes beside the cost, which would look fine without it."""
    return f"Warning: skipped {shortfall_text(instance)}."


def skipped_labels(labels: Sequence[str]) -> list[str]:
    """A line for each of the first few streets."""
    more = len(labels) - _MOST_LISTED
    rest = [f"{more:,} more streets. --json lists them all."] if more > 0 else []
    return [f"Skipped: {label}" for label in (*labels[:_MOST_LISTED], *rest)]
