"""A week of work. Each route runs on one working day, and each street has a pattern of visits.

`Instance.passes` counts the passes of one visit.
"""

from collections import defaultdict
from collections.abc import Iterator
from itertools import zip_longest

from hgap.errors import InputError, NoPlanError
from hgap.model.base import BaseInstance, BasePlan
from hgap.model.formatting import formats_of, further_load_text, name_streets
from hgap.model.roads.stop import Stop
from hgap.model.roads.street import Street, kerbside
from hgap.model.rules.access import admitted_types
from hgap.model.rules.rule import Rule
from hgap.model.rules.vehicle_types import require_fleet_suffices
from hgap.model.rules.work import demand_of, least_visits
from hgap.model.tasks import Task
from hgap.text.days import (
    DAYS,
    Pattern,
    UnclearDay,
    days_text,
    evenly_spaced,
    gaps_of,
    in_order,
    patterns_in,
)
from hgap.text.numbers import readable, tidy
from hgap.text.phrases import count_text, route_title


class Week(Rule):
    beyond_the_paper = "a week"

    def summary(self, instance: BaseInstance) -> str:
        fleet = instance.fleet
        by_day = ", demand by the day" if fleet.week and fleet.demand_per_day else ""
        return days_text(fleet.week) + by_day

    def notes(self, instance: BaseInstance) -> Iterator[str]:
        often = [i for i, street in enumerate(instance.items) if (street.visits or 1) > 1]
        if often and not instance.fleet.week:
            yield (
                f"There is no week, so one visit is planned for {name_streets(instance, often)}, "
                "which should have more. Give the working days (--week on the command line)."
            )

    def expand(self, instance: BaseInstance, tasks: list[Task]) -> list[Task]:
        if not (patterns := instance.patterns):
            return tasks
        return [task._replace(patterns=patterns[task.item]) for task in tasks]

    def require_plannable(self, instance: BaseInstance) -> None:
        if instance.fleet.demand_per_day and not instance.fleet.week:
            raise InputError("Demand by the day needs a week (--week on the command line).")
        if not instance.fleet.week:
            return
        _require_each_visit_fits(instance)
        if not instance.available_types:
            raise NoPlanError("No depot has a vehicle. Give one of them a vehicle.")
        require_fleet_suffices(instance, _least_demand(instance))

    def step_violations(self, plan: BasePlan) -> Iterator[str]:
        week = plan.instance.fleet.week
        for index, route in enumerate(plan.routes):
            if route.day not in (week or ("",)):
                said = f"the working days are {days_text(week)}" if week else "there is no week"
                yield f"{plan.title(index)} runs on {route.day or 'no day'}, but {said}."


def patterns_of(instance: BaseInstance) -> dict[int, tuple[Pattern, ...]]:
    """The patterns of each item to serve. A pin's items share one route's."""
    if not instance.fleet.week:
        return {}
    served = (pair for pair in enumerate(instance.items) if instance.item_passes[pair[0]])
    patterns = {index: _choices(instance, street) for index, street in served}
    for name, indexes in instance.pins.items():
        days = [
            (day,) for day in instance.fleet.week if all((day,) in patterns[i] for i in indexes)
        ]
        if not days:
            often = [index for index in indexes if min(map(len, patterns[index])) > 1]
            raise NoPlanError(
                f"{route_title(name)} is one route, on one day, but the streets pinned to it "
                + (
                    f"include {name_streets(instance, often)}, with more visits"
                    if often
                    else "have no day in common"
                )
                + ". Free some of them, or change their days."
            )
        patterns |= dict.fromkeys(indexes, tuple(days))
    return patterns


def days_carried(instance: BaseInstance, item: Street | Stop) -> int:
    """The most days of demand that one visit takes, in the pattern where those are fewest."""
    if not (instance.fleet.demand_per_day and instance.fleet.week):
        return 1
    return min(max(gaps_of(pattern).values()) for pattern in _choices(instance, item))


def _choices(instance: BaseInstance, street: Street | Stop) -> tuple[Pattern, ...]:
    week = instance.fleet.week
    try:
        patterns = patterns_in(street.days, instance.fleet.day_one)
    except UnclearDay as error:
        raise InputError(f"{_days_text(street)}, {error}.") from None
    if outside := [day for pattern in patterns for day in pattern if day not in week]:
        whose = "those"
        if isinstance(street, Street) and _giver(street, street.days) is street:
            whose = "the street's or its stops'" if kerbside(street) else "the street's"
        raise InputError(
            f"{_days_text(street)}, but {outside[0]} is not among the working days, "
            f"{days_text(week)}. Add it to the week, or change {whose} days."
        )
    if not patterns and (visits := street.visits or 1) > len(week):
        raise InputError(
            f"{_in_its_file(_giver(street, str(visits)))} needs {visits} visits a week, but there "
            f"{'is' if len(week) == 1 else 'are'} only {count_text(len(week), 'working day')}. Add "
            "days to the week, or lower its visits."
        )
    return patterns or evenly_spaced(week, street.visits or 1)


def _giver(item: Street | Stop, cell: str) -> Street | Stop:
    """A street takes its days and visits from its stops, which keep those cells."""
    stops = kerbside(item) if isinstance(item, Street) else ()
    return next((stop for stop in stops if cell in stop.attributes.values()), item)


def _in_its_file(item: Street | Stop) -> str:
    if isinstance(item, Street) or not item.source:
        return item.label
    return f"{item.label} in the {'points' if item.listed else 'stops'}' file"


def _days_text(item: Street | Stop) -> str:
    return f'The days of {_in_its_file(_giver(item, item.days))} are "{item.days[:60]}"'


def days_of_demand(instance: BaseInstance, pattern: Pattern) -> dict[str, int]:
    """For each visit of a pattern, how many times the street's demand it takes."""
    is_built_up = instance.fleet.demand_per_day and set(pattern) <= set(DAYS)
    return gaps_of(pattern) if is_built_up else dict.fromkeys(pattern, 1)


def street_days(plan: BasePlan) -> dict[int, Pattern]:
    """The days on which a plan serves each street, by index."""
    first_point = len(plan.instance.streets)
    return {item: days for item, days in item_days(plan).items() if item < first_point}


def item_days(plan: BasePlan) -> dict[int, Pattern]:
    """The same for streets and points, by item."""
    days = defaultdict(list)
    for route in plan.routes:
        for item in plan.instance.items_on(route):
            days[item].append(route.day)
    return {item: in_order(served) for item, served in sorted(days.items())}


def visit_violations(plan: BasePlan) -> Iterator[str]:
    """Streets that are served on the wrong days, or with the wrong demand for theirs."""
    instance, days = plan.instance, item_days(plan)
    for index, (task, *_) in instance.tasks_by_item.items():
        served = days.get(index, ())
        if served not in task.patterns and (served or not instance.fleet.best_effort):
            yield (
                f"{instance.items[index].label} is served on {'+'.join(served) or 'no day'}, but "
                f"its days are {' or '.join(map('+'.join, task.patterns))}."
            )
    for index, route in enumerate(plan.routes if instance.fleet.demand_per_day else ()):
        for number, step in enumerate(route.steps, 1):
            if (item := instance.item_of(step)) is None:
                continue
            gap = days_of_demand(instance, days[item])[route.day]
            _, demand, demands, *_ = instance.workload(item, step.part)
            for taken, daily in zip_longest(
                (step.demand, *step.demands), (demand, *demands), fillvalue=0
            ):
                if taken != (right := tidy(daily * gap)):
                    yield (
                        f"{plan.title(index)}, step {number}: its demand is "
                        f"{readable(taken)}, but {readable(right)} has built up."
                    )


def _require_each_visit_fits(instance: BaseInstance) -> None:
    for task in instance.tasks if instance.fleet.demand_per_day else ():
        item, stops = instance.items[task.item], instance.workload(task.item, task.part).stops
        limits = zip(*map(instance.limits_of, admitted_types(instance, item)), strict=True)
        gap = min(max(gaps_of(pattern).values()) for pattern in task.patterns)
        loads = zip(("", *instance.load_names), (task.demand, *task.demands), limits, strict=False)
        for name, daily, capacities in loads:
            if (load := tidy(daily * gap)) <= (most := max(capacities)):
                continue
            built, carried = (
                f"{further_load_text(instance, name, amount)} of {name}"
                if name
                else formats_of(instance).load(amount, exact=True)
                for amount in (load, most)
            )
            way_out = "divide the stop" if len(stops) == 1 else "split the street"
            raise NoPlanError(
                f"{(stops[0] if len(stops) == 1 else item).label} builds up {built} in the {gap} "
                f"days between two visits, but a vehicle carries {carried}. Give it more visits, "
                f"raise the capacity, or {way_out}."
            )


def _least_demand(instance: BaseInstance) -> float:
    """The least that a week's visits load."""
    if instance.fleet.demand_per_day:
        return tidy(len(DAYS) * demand_of(instance.tasks))
    return demand_of(least_visits(instance.tasks))
