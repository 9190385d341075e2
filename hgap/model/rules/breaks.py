"""A break starts within its span, at a junction. A route that is home by its end needs none."""

import math
from collections.abc import Iterator

from hgap.errors import InputError, NoPlanError
from hgap.model.base import BaseInstance, BasePlan
from hgap.model.costing import least_costing
from hgap.model.fleet.breaks import Break, Rest
from hgap.model.formatting import formats_of
from hgap.model.rules.break_notes import break_notes, unfit_breaks
from hgap.model.rules.rule import Rule
from hgap.model.rules.work import fewest_vehicles, vehicle_count
from hgap.model.rules.working_time import longest_shift, soonest_done
from hgap.text.formats import Formats
from hgap.text.numbers import tidy
from hgap.text.phrases import count_text
from hgap.text.times import DAY, UnclearTime, is_bare_number, is_on_the_clock, since_start


class Breaks(Rule):
    beyond_the_paper = "breaks"

    def summary(self, instance: BaseInstance) -> str:
        count = len(instance.fleet.breaks)
        return count_text(count, "break") if count else ""

    def require_costable(self, instance: BaseInstance) -> None:
        _ = instance.rests  # Reading them refuses one that is unclear.

    def notes(self, instance: BaseInstance) -> Iterator[str]:
        return break_notes(instance)

    def require_plannable(self, instance: BaseInstance) -> None:
        if not instance.rests:
            return
        _require_each_pass_fits(instance)
        if (vehicles := vehicle_count(instance)) == math.inf:
            return
        if (needed := fewest_vehicles(instance, instance.tasks)) > vehicles:
            raise _refusal(
                instance,
                f"With the breaks, {formats_of(instance).words.serving} alone needs at least "
                f"{count_text(needed, 'vehicle')}, but the fleet has {vehicles:,}.",
                "Add vehicles, lengthen the shift, or shorten a break.",
            )

    def step_violations(self, plan: BasePlan) -> Iterator[str]:
        instance, formats = plan.instance, formats_of(plan.instance)
        for index, route in enumerate(plan.routes):
            taken = [number for number, step in enumerate(route.steps) if step.action == "break"]
            rests = instance.rests_ahead(route)
            if len(taken) > len(rests):
                yield f"{plan.title(index)}, step {taken[-1] + 1}: it takes a break too many."
            for rest, number in zip(rests, taken, strict=False):
                if (start := plan.timetables[index][number].start) > rest.latest:
                    late, _ = formats.contrast(Formats.duration, round(start - rest.latest, 9), 0)
                    due = formats.moment(rest.latest)
                    yield f"{plan.title(index)} starts a break {late} late: it must start by {due}."
            for rest in rests[len(taken) :] if route.steps else ():
                if (end := plan.timetables[index][-1].end) > rest.latest:
                    home, due = formats.contrast(Formats.moment, end, rest.latest)
                    yield (
                        f"{plan.title(index)} is out until {home}, but lacks the break that must "
                        f"start by {due}."
                    )


def _require_each_pass_fits(instance: BaseInstance) -> None:
    """Refuse a pass that would be in time but for the breaks, none of which can interrupt it."""
    durations, shift = least_costing(instance).serve_durations, longest_shift(instance)
    for task in instance.tasks:
        (opens, due), taken = task.window or (0, math.inf), task.least_duration(durations)
        end, limit = soonest_done(instance, opens, taken), min(due, shift)
        if tidy(opens + taken) <= limit and (end > limit or end == math.inf):
            formats = formats_of(instance)
            what = "it is due" if due < shift else "the shift is over"
            why, other_way = "fits neither before the breaks nor between them", ""
            if end < math.inf:
                ends, by = formats.contrast(Formats.moment, end, limit)
                why = (
                    f"must wait for a break. It then ends at {ends} at the soonest, but {what} "
                    f"by {by}"
                )
                other_way = " widen the street's window," if due < shift else " lengthen the shift,"
            raise _refusal(
                instance,
                f"One pass of {instance.items[task.item].label} takes "
                f"{formats.duration(taken, exact=True)}, and {why}.",
                f"Move or shorten the break,{other_way} or split the street.",
            )


def _refusal(instance: BaseInstance, fault: str, way_out: str) -> NoPlanError:
    """A break that routes cannot take is the cause, if there is one, and its note the way out."""
    return NoPlanError(f"{fault} {next(unfit_breaks(instance), way_out)}")


def rests_of(instance: BaseInstance) -> tuple[Rest, ...]:
    """The fleet's breaks as durations, in the order in which they open."""
    spans = sorted(_read(instance, one) for one in instance.fleet.breaks)
    return tuple(
        Rest(length, earliest, latest, min(later for _, later, _ in spans[place:]))
        for place, (earliest, latest, length) in enumerate(spans)
    )


def _read(instance: BaseInstance, given: Break) -> tuple[float, float, float]:
    """Its earliest start, its latest, and its length."""
    timed, start = instance.timed, instance.start
    try:
        if timed and is_bare_number(given.length):
            raise UnclearTime(f"but its length has no unit. Write it as in {given.length} min")
        length = since_start(given.length, timed, None)
        earliest, latest = (since_start(time, timed, start) for time in given[1:])
    except UnclearTime as error:
        raise InputError(f'The break is "{given}", {error}.') from None
    # Its span is open already when the routes leave.
    if start is not None and is_on_the_clock(given.earliest) and earliest > max(latest, DAY / 2):
        earliest = 0
    if earliest > latest:
        raise InputError(f'The break is "{given}", but its span ends before it begins.')
    if not length:
        raise InputError(f'The break is "{given}", but its length must be above 0.')
    return earliest, latest, length
