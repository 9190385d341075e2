"""Each street and point that a plan leaves undone, for whoever must answer for it."""

from typing import Any

from hgap.io.tables.csv_text import csv_bytes
from hgap.model import Plan
from hgap.model.undone import undone
from hgap.text.formats import ShownUnit
from hgap.text.phrases import titled


def undone_columns(plan: Plan, unit: ShownUnit | None = None) -> dict[str, list[Any]]:
    """Cells by header. Streets and points have the numbers of the solution CSV."""
    instance, some = plan.instance, undone(plan)
    size, symbol = unit or (1, instance.length_unit)
    streets, items = len(instance.streets), [instance.items[one.item] for one in some]
    points = [one.item - streets + 1 if one.item >= streets else None for one in some]
    return {
        "street": [one.item + 1 if one.item < streets else None for one in some],
        **({"point": points} if instance.points else {}),
        "name": [item.name or item.label for item in items],
        "priority": [one.priority for one in some],
        "passes": [one.passes for one in some],
        titled("length", symbol): [
            round(one.length / size, 2) if unit else one.length for one in some
        ],
        "value": [one.value for one in some],
        "cause": [one.cause for one in some],
    }


def undone_csv(plan: Plan) -> bytes:
    columns = undone_columns(plan)
    return csv_bytes([list(columns), *zip(*columns.values(), strict=True)])
