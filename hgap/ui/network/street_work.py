"""A street's stops, demand by kerb and further loads, as the table and the panel show them."""

from collections.abc import Callable, Mapping, Sequence
from functools import partial
from typing import Any, NamedTuple

from hgap.editing.street_loads import further_demands, with_further_demand, with_kerb_demand
from hgap.model import Instance, Street
from hgap.model.caching import per_instance
from hgap.model.roads.stop import OTHER_SIDE, Side
from hgap.model.roads.street import kerb_demands
from hgap.model.stops import count_of
from hgap.plotting.labels import demand_unit
from hgap.text.formats import ShownUnit
from hgap.text.numbers import plain, require_amount
from hgap.text.phrases import titled

_SHARED = "Where it has stops, they share it."
_SIDES: tuple[Side, Side] = ("left", "right")


class Amount(NamedTuple):
    """One that a street has beside its demand."""

    column: str
    title: str
    help: str
    unit: ShownUnit
    of: Callable[[Street], float]
    set: Callable[[Street, float], Street]

    def shown(self, street: Street) -> float:
        return self.unit.number(self.of(street))

    def typed(self, street: Street, number: float) -> Street:
        require_amount(plain(number), f"the amount under “{self.title}”")
        return self.set(street, self.unit.stored(number))


@per_instance
def amounts(instance: Instance) -> tuple[Amount, ...]:
    """Those that are in use."""
    found, unit = [], demand_unit(instance)
    has_kerbs = any(
        s.demand_left or s.demand_right or any(stop.side for stop in s.stops)
        for s in instance.streets
    )
    for side in _SIDES if has_kerbs or instance.fleet.one_side else ():
        title = titled(f"{side.capitalize()} kerb", unit.symbol)
        about = f"The demand on the {side}, looking from From to To. {_SHARED}"
        found.append(Amount(side, title, about, unit, partial(_on_kerb, side), _kerb_setter(side)))
    for name in instance.load_names:
        unit = ShownUnit(1, instance.load_units.get(name, ""))
        title = titled(name[0].upper() + name[1:], unit.symbol)
        of, about = partial(_further, name), f"A further load. {_SHARED}"
        found.append(Amount(f"demand:{name}", title, about, unit, of, _further_setter(name)))
    return tuple(found)


def _on_kerb(side: Side, street: Street) -> float:
    return kerb_demands(street)[_SIDES.index(side)]


def _further(name: str, street: Street) -> float:
    return further_demands(street).get(name, 0)


def _kerb_setter(side: Side) -> Callable[[Street, float], Street]:
    return lambda street, demand: with_kerb_demand(street, side, demand)


def _further_setter(name: str) -> Callable[[Street, float], Street]:
    return lambda street, demand: with_further_demand(street, name, demand)


def cells(street: Street, work: Sequence[Amount]) -> dict[str, Any]:
    """What a street's row has of these, with its number of stops. Nothing is an empty cell."""
    counted = {"stops": count_of(street.stops) or None} if street.stops else {}
    return counted | {one.column: one.shown(street) or None for one in work}


def with_cells(
    street: Street, old: Street | None, row: Mapping[str, Any], work: Sequence[Amount]
) -> Street:
    """Take the cells that were changed. Those of a row with swapped ends still face the old way."""
    ends = street.tail, street.head
    is_turned = old is not None and ends == (old.head, old.tail) != ends[::-1]
    by_column = {one.column: one for one in work}
    for one in work:
        if one.column in row and (typed := row[one.column] or 0) != (one.shown(old) if old else 0):
            column = OTHER_SIDE.get(one.column, one.column) if is_turned else one.column
            street = by_column[column].typed(street, typed)
    return street


def is_outdated(rows: Sequence[Mapping[str, Any]], edited: Instance) -> bool:
    """Whether an edit of these rows has changed cells beside the one that was typed into."""
    if not ((work := amounts(edited)) or edited.has_stops) or len(rows) != len(edited.streets):
        return False
    unit = demand_unit(edited)
    return any(
        any(
            row.get(column) != cell
            for column, cell in cells(street, work).items()
            if cell or row.get(column)
        )
        or (street.stops and row.get("demand") != unit.number(street.demand))
        for row, street in zip(rows, edited.streets, strict=True)
    )
