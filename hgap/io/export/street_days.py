"""The list of streets and their days, which a town publishes."""

from collections import Counter, defaultdict
from collections.abc import Iterator

from hgap.io.export.landmarks import Landmarks, name_key
from hgap.io.tables.csv_text import csv_bytes
from hgap.model import Plan
from hgap.model.rules.week import street_days
from hgap.text.days import Pattern

HEADER = ("Street", "Stretch", "Days")
UNNAMED = "Unnamed road"


def street_day_rows(plan: Plan) -> Iterator[tuple[str, str, str]]:
    """List them by name. "all" is every piece of a name. Otherwise each stretch has a row."""
    instance, days = plan.instance, street_days(plan)
    landmarks, titles = Landmarks(instance), dict[str, str]()
    pieces: dict[str, dict[Pattern, list[int]]] = defaultdict(lambda: defaultdict(list))
    for index, street in enumerate(instance.streets):
        # A table's junctions are named by its author, but a map's are only numbered.
        title = street.name.strip() or (
            UNNAMED if instance.geographic else f"{street.tail}-{street.head}"
        )
        titles.setdefault(key := name_key(title), title)
        pieces[key][days.get(index, ())].append(index)
    for key, by_days in sorted(pieces.items()):
        if len(by_days) == 1 and titles[key] != UNNAMED:
            yield from ((titles[key], "all", ", ".join(pattern)) for pattern in by_days if pattern)
        elif any(by_days):
            for stretch, pattern in _stretches(landmarks, by_days):
                yield titles[key], stretch, ", ".join(pattern)


def street_days_csv(plan: Plan) -> bytes:
    return csv_bytes([HEADER, *street_day_rows(plan)])


def _stretches(
    landmarks: Landmarks, by_days: dict[Pattern, list[int]]
) -> list[tuple[str, Pattern]]:
    """Name the served stretches. Two that read alike, on other days, each say which they are."""
    runs = [
        (landmarks.stretch(run), days, run)
        for days, indexes in by_days.items()
        for run in landmarks.runs(indexes)
    ]
    readings = Counter(text for text, _ in {(text, days) for text, days, _ in runs})
    rows = []
    for text, days, run in runs:
        if days and readings[text] > 1:
            alike = (pieces for same, pattern, pieces in runs if same == text and pattern != days)
            others = [index for pieces in alike for index in pieces]
            text += f" ({landmarks.apart_from(run, others)})"
        rows += [(text, days)] if days else []
    return list(dict.fromkeys(rows))
