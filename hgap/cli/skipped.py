"""What the commands say of the work that they leave out."""

from collections.abc import Sequence

from hgap.model import Instance
from hgap.model.roads.street import kerbside
from hgap.model.skipping import shortfall_text, stops_text
from hgap.model.stop_totals import missed_stops

_MOST_LISTED = 20


def skipped_line(instance: Instance) -> str:
    """It goes beside the cost, which would look fine without it."""
    return f"Warning: skipped {shortfall_text(instance)}."


def missed_stops_line(instance: Instance) -> str:
    """For the stops and points that `skipped_line` does not count. It may be empty."""
    counted = {id(stop) for i in instance.skipped for stop in kerbside(instance.streets[i])}
    if not (stops := [stop for stop in missed_stops(instance) if id(stop) not in counted]):
        return ""
    also = "also " if instance.skipped else ""
    return f"Warning: {also}left out {stops_text(instance, stops)}. The notes say why."


def skipped_labels(labels: Sequence[str]) -> list[str]:
    """A line for each of the first few streets."""
    more = len(labels) - _MOST_LISTED
    rest = [f"{more:,} more streets. --json lists them all."] if more > 0 else []
    return [f"Skipped: {label}" for label in (*labels[:_MOST_LISTED], *rest)]
