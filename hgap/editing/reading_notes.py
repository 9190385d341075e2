"""Notes on how a file was read that a later choice makes untrue."""

from dataclasses import replace

from hgap.model import Instance
from hgap.model.loads import demand_is_cost

DEMAND_IS_COST = (
    "so a street's demand is its cost, and the capacity is the length that a vehicle can serve."
)
LANES_OFFER = "To serve each lane, choose"


def without_stale_notes(instance: Instance) -> Instance:
    """Drop the note on missing demands once there are loads, and the offer of lanes once taken."""

    def is_stale(note: str) -> bool:
        if note.startswith(LANES_OFFER):
            return any(street.passes for street in instance.streets)
        return DEMAND_IS_COST in note and bool(instance.fleet.rate or not demand_is_cost(instance))

    notes = tuple(note for note in instance.notes if not is_stale(note))
    return instance if notes == instance.notes else replace(instance, notes=notes)
