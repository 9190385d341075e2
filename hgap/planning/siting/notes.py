"""What a planner should know of how sites were chosen."""

from collections.abc import Iterator, Sequence

from hgap.editing.opening import new_depots
from hgap.model import Instance, Plan
from hgap.model.formatting import formats_of
from hgap.model.plan import cost_with_sites
from hgap.model.site_totals import candidate_title
from hgap.planning.siting.race import Entry
from hgap.text.phrases import either


def siting_notes(
    today: Instance,
    best: Entry,
    finalists: Sequence[Entry],
    counts: tuple[int, int],
    without: Entry | None,
) -> Iterator[str]:
    """`counts` has the choices that were searched, and all that there are. `without` has
    today's places alone.
    """
    assert best.result is not None
    instance, plan, (tried, combinations) = best.instance, best.result.plan, counts
    if tried == 1 < combinations:
        yield (
            f"There was time to plan routes for only one of {combinations:,} choices, so an "
            "estimate alone picked it. Allow more time to try others."
        )
    elif tried < combinations:
        yield f"Planned routes for the {tried} most promising of {combinations:,} choices."
    if len(finalists) > 1 and (gap := _gap(*finalists[:2])):
        yield f"The next best choice is {choice_text(today, finalists[1].instance)}: {gap}."
    is_total = instance.fleet.objective == "total"
    if without and is_total and without.rank < best.rank and (gap := _gap(without, best)):
        yield f"Opening nothing would be cheaper: with what its sites cost, this is {gap}."
    if idle := [p for p in instance.open_places if p not in {*today.open_places, *_used(plan)}]:
        yield f"No route uses {_titles(instance, idle)}, which would save nothing."
    if today.depots and (remote := _among_the_skipped(instance)):
        yield (
            f"Skipped streets could be reached from {_titles(instance, remote)}. That played no "
            "part in the choice, and does under best effort."
        )


def choice_text(today: Instance, chosen: Instance) -> str:
    """Give "North Yard and Mill Lane depot open, and depot 52 closed"."""
    opened = [place for place in chosen.open_places if place not in today.open_places]
    closed = [place for place in today.open_places if place not in chosen.open_places]
    parts = [f"{_titles(chosen, opened)} open"] if opened else []
    parts += [f"{_titles(today, closed)} closed"] if closed else []
    return ", and ".join(parts) or "today's places"


def _titles(instance: Instance, places: Sequence[str]) -> str:
    return either([candidate_title(instance, place) for place in places], "and")


def _among_the_skipped(instance: Instance) -> list[str]:
    """The candidates in a part of the network that has work and no depot."""
    if instance.fleet.best_effort or not instance.skipped:
        return []
    parts, skipped = instance.parts, (instance.streets[index] for index in instance.skipped)
    apart = {parts[s.tail] for s in skipped if parts[s.tail] == parts[s.head]}
    apart -= {parts[depot] for depot in instance.depots}
    return [site for site in new_depots(instance) if parts[site] in apart]


def _used(plan: Plan) -> set[str]:
    unloads = {s.start for route in plan.routes for s in route.steps if s.action == "unload"}
    depots = {route.depot for route in plan.routes}
    return depots | unloads if plan.instance.fleet.open_as == "depot" else unloads


def _gap(better: Entry, worse: Entry) -> str:
    """How the second falls short. It is empty unless both have plans for the same work."""
    if not (better.result and worse.result):
        return ""
    plans = better.result.plan, worse.result.plan
    instance, formats = plans[0].instance, formats_of(plans[0].instance)
    if plans[0].instance.item_passes != plans[1].instance.item_passes or plans[0].unserved:
        return ""
    if instance.fleet.objective == "vehicles" and plans[0].vehicles != plans[1].vehicles:
        return f"{plans[1].vehicles} vehicles, not {plans[0].vehicles}"
    if instance.fleet.objective == "longest" and (more := plans[1].makespan - plans[0].makespan):
        return f"about {formats.duration(more)} more on the longest route"
    if instance.fleet.objective == "priority":
        for priority, done in plans[0].finished.items():
            if later := plans[1].finished[priority] - done:
                return f"about {formats.duration(later)} later with priority {priority}"
    more = cost_with_sites(plans[1]) - cost_with_sites(plans[0])
    each = "a week" if instance.fleet.week else "a run"
    return f"about {formats.cost(more)} dearer {each}" if more > 0 else "just as good"
