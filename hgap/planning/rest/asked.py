"""The time and the routes that a supervisor names."""

from collections.abc import Iterable
from contextlib import suppress

from hgap.model import InputError, Plan
from hgap.model.formatting import formats_of
from hgap.text.days import UnclearDay, day_named, days_text
from hgap.text.phrases import list_some, route_title
from hgap.text.times import DAY, Time, UnclearTime, checked_time, is_on_the_clock, since_start

RouteName = int | str
"""A route's number or its name."""
_WHAT = "The time to plan the rest from"


def routes_named(plan: Plan, given: RouteName | Iterable[RouteName]) -> set[int]:
    """The numbers of the routes. A text may list several, with commas."""
    numbers = {str(number): number for number in plan.numbers}
    numbers |= {route_title(text).casefold(): number for text, number in numbers.items()}
    for index, number in enumerate(plan.numbers):
        numbers |= {text.casefold(): number for text in (plan.code(index), plan.title(index))}
    found = set()
    for one in [given] if isinstance(given, int | str) else given:
        if isinstance(one, int) and one in plan.numbers:
            found.add(one)
            continue
        text = " ".join(str(one).split())
        for name in [text] if text.casefold() in numbers else map(str.strip, text.split(",")):
            if name.casefold() not in numbers:
                codes = [plan.code(index) for index in range(len(plan.routes))]
                raise InputError(
                    f'The plan has no route "{name[:60]}". Its routes are {list_some(codes, 30)}.'
                )
            found.add(numbers[name.casefold()])
    return found


def day_and_time(
    plan: Plan, day: str, at: Time | None, out: set[int], driven: int | None
) -> tuple[str, Time | None]:
    """Part "Tue 07:30". The day may also follow from the routes that are out, or one driven."""
    first, _, others = at.strip().partition(" ") if isinstance(at, str) else ("", "", "")
    if plan.instance.fleet.week and first[:1].isalpha():
        with suppress(UnclearDay):
            day, at = day_named(first.rstrip(",")), others or None
    days = {route.day for route in plan.routes}
    if day and day not in days:
        raise InputError(f"The plan has no route on {day}. It has some on {days_text(_in(plan))}.")
    lost = {route.day for route, n in zip(plan.routes, plan.numbers, strict=True) if n in out}
    if len(choices := ({day} if day else set()) | lost) > 1:
        raise InputError(
            "The rest is planned for one day, but the time and the routes that are out name "
            f"{len(choices)}. Take out only routes of that day."
        )
    if not choices and driven in plan.numbers:
        choices = {plan.routes[plan.numbers.index(driven)].day}
    if len(choices := choices or days) > 1:
        example = f"{_in(plan)[0]} {at or '7:30'}"
        raise InputError(f'The plan is for a week, so say which day it is, as in "{example}".')
    return next(iter(choices), ""), at


def _in(plan: Plan) -> tuple[str, ...]:
    days = {route.day for route in plan.routes}
    return tuple(day for day in plan.instance.fleet.week if day in days)


def time_since_start(plan: Plan, at: Time | None, notes: list[str]) -> float:
    """A time by the clock is its next occurrence, unless it is just before the routes leave."""
    if at is None:
        raise InputError("Say from what time the rest is planned (--at on the command line).")
    instance = plan.instance
    try:
        time = since_start(checked_time(at, _WHAT), instance.timed, instance.start)
    except UnclearTime as error:
        raise InputError(f'{_WHAT} is "{at}", {error}.') from None
    end, moment = last_home(plan), formats_of(instance).moment
    if instance.start is not None and is_on_the_clock(at) and DAY - time < time - end:
        notes.append(f"At {at} no route has left, so the rest is planned from {moment(0)}.")
        return 0
    return time


def last_home(plan: Plan) -> float:
    """When the last route ends."""
    return max((spans[-1].end for spans in plan.timetables if spans), default=0)
