"""Why a plan that is cheaper than today's may be no saving."""

import math
from collections.abc import Iterator

from hgap.model import Plan
from hgap.model.caching import per_instance
from hgap.model.check import violations
from hgap.model.formatting import formats_of
from hgap.model.stop_totals import counts_of, missed_stops
from hgap.model.undone import undone, undone_share, undone_text
from hgap.text.formats import Formats
from hgap.text.phrases import count_text


def caveats(today: Plan, plan: Plan) -> Iterator[str]:
    """A sentence for each way in which the two are not like for like."""
    if _breaks_rules(today):
        yield "Today's routes break rules that this plan keeps, so they are not like for like."
    has_shifts = all(vehicle.shift for vehicle in plan.instance.available_types)
    is_longer = plan.instance.timed == today.instance.timed and plan.makespan > today.makespan
    if plan.vehicles < today.vehicles and is_longer and not has_shifts:
        yield (
            "The plan has fewer vehicles, but a longer route than any today. A shift would limit "
            "that."
        )
    lost, gained = _out_of_reach(today, plan), _out_of_reach(plan, today)
    if lost:
        yield f"Its cost leaves out {lost} that no depot can then reach."
    if gained:
        yield f"Its cost includes {gained} that no depot can reach today."
    if undone(plan):
        yield f"It leaves undone {undone_text(plan)}."
    elif not (lost or gained or _serves_alike(today, plan)):
        formats = formats_of(plan.instance)
        then, now = formats.contrast(Formats.distance, today.served, plan.served)
        yield f"It does not do the same work: today serves {then}, and this {now}."


def does_less(today: Plan, plan: Plan) -> bool:
    """Whether it leaves more undone, skips more, or makes fewer passes."""
    if undone(plan) or undone(today):
        return undone_share(plan) > undone_share(today)
    is_shorter = plan.served < today.served and not _serves_alike(today, plan)
    return is_shorter or bool(_out_of_reach(today, plan))


@per_instance
def _breaks_rules(plan: Plan) -> bool:
    return bool(violations(plan))


def _serves_alike(today: Plan, plan: Plan) -> bool:
    """Stops are the same work whether their kerbs take one pass or several."""
    before, after = today.instance, plan.instance
    passes = {(one.fleet.passes, one.fleet.both_sides) for one in (before, after)}
    if len(passes) == 1 and (before.workloads or after.workloads) and not undone(today):
        return _streets(today) == _streets(plan)
    return math.isclose(today.served, plan.served, rel_tol=1e-4)


def _streets(plan: Plan) -> set[int]:
    return {street for route in plan.routes for street in route.streets}


def _out_of_reach(today: Plan, plan: Plan) -> str:
    """Give "3 streets and 12 stops", for what the plan skips and today does not."""
    before, after = today.instance, plan.instance
    stops = sum(counts_of(missed_stops(after))) - sum(counts_of(missed_stops(before)))
    counts = {
        "street": len(set(after.skipped).difference(before.skipped)),
        "stop" if before.workloads else "point": stops,
    }
    return " and ".join(count_text(count, noun) for noun, count in counts.items() if count > 0)
