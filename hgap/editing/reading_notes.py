"""Notes on how a file was read that a later choice makes untrue."""

from dataclasses import replace

from hgap.model import Instance
from hgap.model.loads import demand_is_cost

DEMAND_IS_COST = (
    "so a street's demand is its cost, and the capacity is the length that a vehicle can serve."
)
LANES_OFFER = "To serve each lane, choose"
OF_THE_PASSES = "The passes' column"
OF_THE_RATE = "The spread rate (--rate)"


def without_stale_notes(instance: Instance) -> Instance:
    """Drop what was said of demands, lanes or a rate, where those have since come or gone."""

    def is_stale(note: str) -> bool:
        if note.startswith((LANES_OFFER, OF_THE_PASSES)):
            return any(street.passes for street in instance.streets) == note.startswith(LANES_OFFER)
        if note.startswith(OF_THE_RATE):
            return not instance.fleet.rate
        return DEMAND_IS_COST in note and bool(instance.fleet.rate or not demand_is_cost(instance))

    notes = tuple(note for note in instance.notes if not is_stale(note))
    return instance if notes == instance.notes else replace(instance, notes=notes)
