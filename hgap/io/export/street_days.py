"""The list of streets and their days, which a town publishes."""

from collections import defaultdict
from collections.abc import Iterator

from hgap.io.tables.csv_text import csv_bytes
from hgap.model import Plan
from hgap.model.days import Pattern
from hgap.model.rules.week import street_days

HEADER = ("Street", "Stretch", "Days")


def street_day_rows(plan: Plan) -> Iterator[tuple[str, str, str]]:
    """By name. A street whose days change along it has a row for each stretch."""
    streets = plan.instance.streets
    by_name: dict[str, dict[Pattern, list[int]]] = defaultdict(lambda: defaultdict(list))
    names_at = defaultdict(set)
    for street in streets:
        for end in (street.tail, street.head):
            names_at[end].add(street.name)
    for index, days in street_days(plan).items():
        street = streets[index]
        by_name[street.name or f"{street.tail}-{street.head}"][days].append(index)
    for name, by_days in sorted(by_name.items(), key=lambda pair: pair[0].casefold()):
        for days, indexes in by_days.items():
            if len(by_days) == 1:
                yield name, "all", ", ".join(days)
                continue
            for ends in _stretches([(streets[i].tail, streets[i].head) for i in indexes]):
                places = [
                    min(names_at[end] - {name, ""}, default=f"junction {end}") for end in ends
                ]
                yield name, " to ".join(places), ", ".join(days)


def street_days_csv(plan: Plan) -> bytes:
    return csv_bytes([HEADER, *street_day_rows(plan)])


def _stretches(links: list[tuple[str, str]]) -> Iterator[list[str]]:
    """The ends of each connected run of links. A ring has one."""
    beside = defaultdict(list)
    for tail, head in links:
        beside[tail].append(head)
        beside[head].append(tail)
    seen: set[str] = set()
    for start in beside:
        if start not in seen:
            seen.add(start)
            run = [start]
            for junction in run:
                run += [own for own in dict.fromkeys(beside[junction]) if own not in seen]
                seen.update(beside[junction])
            yield [junction for junction in run if len(beside[junction]) == 1] or [start]
