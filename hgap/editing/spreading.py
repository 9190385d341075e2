"""A spread rate under an edit that changes the demands, and the load's unit once it is cleared."""

from dataclasses import replace

from hgap.editing import scales
from hgap.model import Instance
from hgap.model.formatting import formats_of
from hgap.model.loads import demand_is_cost, rate_is_the_load


def with_rate_kept(
    before: Instance, after: Instance, *, is_given: bool
) -> tuple[Instance, list[str]]:
    """`before` has a rate. One that `is_given` is in the units of `after` already."""
    after, notes = _with_demands_settled(before, after)
    if is_given or not (rate := after.fleet.rate):
        return after, notes
    was = formats_of(before).rate_unit.text(rate)
    if not after.length_unit:
        why = "The streets' lengths now have no unit"
    elif (scale := scales.load_scale(before, after)) is None:
        why = f"The demands are now in {after.load_unit}"
    else:
        if before.load_unit != after.load_unit and not (before.load_unit and after.load_unit):
            notes.append(
                f"The demands have changed, and the spread rate stays "
                f"{formats_of(after).rate_unit.text(rate)}. Check that it is in their unit."
            )
        return replace(after, fleet=replace(after.fleet, rate=scale(rate))), notes
    cleared, _ = _with_demands_settled(after, replace(after, fleet=replace(after.fleet, rate=None)))
    return cleared, [*notes, f"{why}, so the spread rate ({was}) was cleared."]


def _with_demands_settled(before: Instance, after: Instance) -> tuple[Instance, list[str]]:
    """Lengths that stand in for demands have the rate's unit only while the rate replaces them."""
    if demand_is_cost(after):
        if not after.fleet.rate:
            return replace(after, load_unit="") if rate_is_the_load(before) else after, []
        is_lost = before.load_unit and not after.load_unit
        return replace(after, load_unit=before.load_unit) if is_lost else after, []
    if not (rate_is_the_load(before) and after.fleet.rate):
        return after, []
    if scales.has_other_demands(before, after):
        return after, ["The spread rate now adds to the streets' own demands."]
    # One demand that is typed must not turn every other street's length into a load.
    streets = (replace(s, demand=0) if s.demand == s.cost else s for s in after.streets)
    note = "The other streets have no demand of their own. The spread rate adds to them all."
    return replace(after, streets=tuple(streets)), [note]
