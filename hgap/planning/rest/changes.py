"""What the new routes change, and for whom."""

from collections import Counter
from collections.abc import Iterable, Iterator, Sequence
from typing import NamedTuple

from hgap.model import Instance, Plan
from hgap.model.fleet.own_vehicles import number_of
from hgap.model.formatting import formats_of
from hgap.model.skipping import length_of, percent_text
from hgap.text.phrases import count_text, either

Work = Counter[int]
"""Passes and visits, by item."""


class Change(NamedTuple):
    """One vehicle's, from the earlier plan to the new one."""

    title: str
    kept: Work
    taken: Work
    """What was another's, or nobody's."""
    given: Work
    """What was its own, and is now another's."""
    dropped: Work
    """What was its own, and is left undone for want of time or room."""
    was_home: float | None
    """When its earlier route was to end. A spare had none."""
    home: float | None
    """When its new one does, if it has one."""


def changes(earlier: Plan, plan: Plan) -> list[Change]:
    """By route number. A route that had ended, and has no more to do, is left out."""
    instance, day = plan.instance, plan.instance.fleet.week or ("",)
    before = {n: i for i, n in enumerate(earlier.numbers) if earlier.routes[i].day in day}
    after = {number: index for index, number in enumerate(plan.numbers)}
    then, now = (
        {number: Counter(one.instance.items_on(one.routes[i])) for number, i in indexes.items()}
        for one, indexes in ((earlier, before), (plan, after))
    )
    taken = {number: work - then.get(number, Work()) for number, work in now.items()}
    passed_on, found = sum(taken.values(), Work()), []
    undone = Work({item: n for item, n in plan.unserved.items() if item in instance.tasks_by_item})
    # Of two routes that had a pass of one street, that with no new route has given it up.
    for number in sorted(before.keys() | after.keys(), key=lambda n: (n in after, n)):
        old, new, work = before.get(number), after.get(number), now.get(number, Work())
        given = (then.get(number, Work()) - work) & passed_on
        dropped = (then.get(number, Work()) - work - given) & undone
        passed_on, undone = passed_on - given, undone - dropped
        title = earlier.title(old) if new is None and old is not None else plan.title(new or 0)
        gained, was_home, home = taken.get(number, Work()), _end(earlier, old), _end(plan, new)
        if new is not None or given or dropped or (was_home or 0) > _first_free(instance, number):
            found.append(
                (number, Change(title, work - gained, gained, given, dropped, was_home, home))
            )
    return [change for _, change in sorted(found, key=lambda pair: pair[0])]


def _end(plan: Plan, index: int | None) -> float | None:
    return None if index is None or not plan.timetables[index] else plan.timetables[index][-1].end


def _first_free(instance: Instance, number: int) -> float:
    own = (t for t in instance.vehicle_types if number_of(t) == number)
    return min((instance.departure(vehicle).time for vehicle in own), default=0)


def moved_share(instance: Instance, found: Iterable[Change]) -> float:
    """Of the work that the drivers who go on still had, by length, or else by count."""
    going_on = [change for change in found if change.home is not None]
    kept, given = (
        sum(works, Work())
        for works in ((c.kept for c in going_on), (c.given + c.dropped for c in going_on))
    )
    if whole := _length(instance, kept + given):
        return _length(instance, given) / whole
    return given.total() / ((kept + given).total() or 1)


def _length(instance: Instance, work: Work) -> float:
    return length_of(instance, (item for item in work.elements() if item < len(instance.streets)))


def work_text(instance: Instance, work: Work) -> str:
    """Give "12.4 km", "3 points" or both, and nothing for no work."""
    points = sum(count for item, count in work.items() if item >= len(instance.streets))
    said = (
        [formats_of(instance).lane_distance(_length(instance, work))]
        if work.total() > points
        else []
    )
    said += [count_text(points, "point")] if points else []
    return " and ".join(said)


def change_text(instance: Instance, change: Change) -> str:
    """Give "keeps 12.4 km and takes 3.1 km, home at 09:40 in place of 09:05"."""
    verbs = {"keeps": change.kept, "takes": change.taken, "hands on": change.given}
    verbs["leaves undone"] = change.dropped
    said = [f"{verb} {work_text(instance, work)}" for verb, work in verbs.items() if work]
    if change.home is None:
        return either(["ends here", *said], "and")
    moment = formats_of(instance).moment
    word = "after" if instance.start is None else "at"
    home = f"home {word} {moment(change.home)}"
    if change.was_home is not None and moment(change.was_home) != moment(change.home):
        home += f", not {moment(change.was_home)}"
    opening = ["is new"] if change.was_home is None else []
    return f"{either([*opening, *said] or ['only drives back'], 'and')}; {home}"


def change_lines(earlier: Plan, plan: Plan) -> Iterator[str]:
    """A line for each route, and one on how much drivers keep."""
    instance, found = plan.instance, changes(earlier, plan)
    for change in found:
        yield f"{change.title} {change_text(instance, change)}."
    yield from filter(None, [kept_text(instance, found)])


def kept_text(instance: Instance, found: Sequence[Change]) -> str:
    """It is empty if none of them had any."""
    if not any(c.home is not None and (c.kept or c.given or c.dropped) for c in found):
        return ""
    share = 1 - moved_share(instance, found)
    kept = "all" if share == 1 else percent_text(share)
    return f"The drivers who go on keep {kept} of their own work."
