"""Why a plan that is cheaper than today's may be no saving."""

from collections import Counter
from collections.abc import Iterator

from hgap.model import Plan
from hgap.model.caching import per_instance
from hgap.model.check import violations
from hgap.model.formatting import formats_of
from hgap.model.stop_totals import counts_of, missed_stops
from hgap.model.undone import undone, undone_share, undone_text
from hgap.text.phrases import count_text


def caveats(today: Plan, plan: Plan) -> Iterator[str]:
    """A sentence for each way in which the two are not like for like."""
    if _breaks_rules(today):
        yield "Today's routes break rules that this plan keeps, so they are not like for like."
    has_shifts = all(vehicle.shift for vehicle in plan.instance.available_types)
    is_longer = plan.instance.timed == today.instance.timed and plan.makespan > today.makespan
    if plan.vehicles < today.vehicles and is_longer and not has_shifts:
        yield "It has fewer vehicles, but a longer route than any today. A shift would limit that."
    lost = _out_of_reach(today, plan)
    if said := " and ".join(count_text(abs(count), noun) for noun, count in lost.items() if count):
        if min(lost.values()) < 0:
            yield f"Its cost includes {said} that are out of reach today."
        else:
            yield f"Its cost leaves out {said} that no depot can then reach."
    elif undone(plan):
        yield f"It leaves undone {undone_text(plan)}."
    elif _work(today) != _work(plan):
        then, now = map(formats_of(plan.instance).distance, (today.served, plan.served))
        if then != now:
            yield f"It does not do the same work: today serves {then}, and this {now}."


def does_less(today: Plan, plan: Plan) -> bool:
    """Whether it leaves more undone, or serves less often what it was not asked to change."""
    if undone(plan) or undone(today):
        return undone_share(plan) > undone_share(today)
    if any(count > 0 for count in _out_of_reach(today, plan).values()):
        return True
    # Stops are the same work whether their kerbs take one pass or two.
    is_by_kerb = plan.instance.workloads or today.instance.workloads
    return not is_by_kerb and plan.served < today.served * (1 - 1e-3)


@per_instance
def _breaks_rules(plan: Plan) -> bool:
    return bool(violations(plan))


def _work(plan: Plan) -> Counter[int]:
    return Counter(street for route in plan.routes for street in route.streets)


def _out_of_reach(today: Plan, plan: Plan) -> dict[str, int]:
    """How many more streets, and stops or points, it skips."""
    before, after = today.instance, plan.instance
    stops = sum(counts_of(missed_stops(after))) - sum(counts_of(missed_stops(before)))
    streets = len(after.skipped) - len(before.skipped)
    return {"street": streets, "stop" if before.workloads else "point": stops}
