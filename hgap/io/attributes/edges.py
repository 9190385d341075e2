"""Records that join two junctions, and lists of arcs that hold each two-way street twice."""

from collections import defaultdict
from collections.abc import Hashable, Iterable, Mapping, Sequence
from dataclasses import replace
from typing import Any, NamedTuple

from hgap.io.attributes.columns import bare, metres_in_unit
from hgap.io.attributes.records import Records
from hgap.io.attributes.roads import Road, Roads
from hgap.io.quoting import quoted
from hgap.model import Point, Street
from hgap.model.limits import MOST_PASSES
from hgap.text.numbers import tidy
from hgap.text.phrases import count_text, list_some

Course = tuple[Hashable, ...]
"""The junctions or the points that a record passes, in order."""
_COSTS = ("cost", "reverse_cost", "service_cost")
_FEWEST_PAIRS = 3
"""Fewer mirrored rows with nothing else to go by may well be parallel streets."""


class Edge(NamedTuple):
    """A road whose ends are known. Its cost is too."""

    road: Road
    tail: str
    head: str
    shape: tuple[Point, ...] = ()

    @property
    def course(self) -> Course:
        return self.tail, *self.shape, self.head


def edge_street(edge: Edge) -> Street:
    """The street of an edge, turned round if it is one-way against its record."""
    road, tail, head, shape = edge
    road = facing_traffic(road)
    if edge.road.direction < 0:
        tail, head, shape = head, tail, shape[::-1]
    cost = road.cost or 0
    return Street(
        tail,
        head,
        cost,
        cost if road.demand is None else road.demand,
        required=road.required,
        one_way=road.direction != 0,
        both_sides=road.both_sides,
        service_cost=road.service_cost,
        name=road.name,
        shape=shape,
        attributes=road.attributes,
        source=road.source,
        closed=road.closed,
        reverse_cost=road.reverse_cost,
        earliest=road.earliest,
        latest=road.latest,
        priority=road.priority,
        speed=road.speed,
        only=road.only,
        visits=road.visits,
        days=road.days,
        route=road.route,
        service_time=road.service_time,
        passes=road.passes,
        demand_left=road.demand_left,
        demand_right=road.demand_right,
        demands=road.demands,
        value=road.value,
    )


def facing_traffic(road: Road) -> Road:
    """A road that is one-way against its record, once its line has been turned round."""
    return replace(_with_kerbs_swapped(road), direction=1) if road.direction < 0 else road


def _with_kerbs_swapped(road: Road) -> Road:
    return replace(road, demand_left=road.demand_right, demand_right=road.demand_left)


def twins(arcs: Iterable[tuple[int, Course, Hashable]]) -> dict[int, int]:
    """Pair arcs that are alike and run opposite ways. Gives the first of each by the second."""
    pairs = {}
    waiting: dict[tuple[Course, Hashable], list[int]] = defaultdict(list)
    for index, course, likeness in arcs:
        if partners := waiting.get((course[::-1], likeness)):
            pairs[index] = partners.pop()
        else:
            waiting[course, likeness].append(index)
    return pairs


def likeness(road: Road) -> Hashable:
    """What the two arcs of one street share."""
    costs = (
        [road.cost] if road.reverse_cost is None else sorted([road.cost or 0, road.reverse_cost])
    )
    amounts = *costs, road.demand, road.service_cost, *sorted([road.demand_left, road.demand_right])
    rules = road.earliest, road.latest, road.priority, road.only, road.visits, road.days, road.route
    states = road.required, road.closed, road.service_time, road.demands
    return *states, *rules, *(amount and f"{amount:.9g}" for amount in amounts)


def without_twins(
    records: Records, roads: Roads, courses: Sequence[Course], notes: list[str]
) -> dict[int, Road]:
    """The roads of a table or a layer, with each two-way street once if it is a list of arcs."""
    kept = dict(roads.by_record)
    two_way = [i for i, road in kept.items() if road.listed_twice or not road.direction]
    pairs = twins((i, courses[i], (kept[i].name, likeness(kept[i]))) for i in two_way)
    headers = set(map(bare, records.headers))
    is_marked = "reversed" in headers or records["key"].cells.count("0") > len(records) / 2
    unpaired = set(two_way) - pairs.keys() - set(pairs.values())
    if records.origin == "layer":
        is_list = len(pairs) > max(1, len(unpaired)) or (
            len(pairs) >= _FEWEST_PAIRS and {"u", "v"} <= headers
        )
    else:
        is_list = not unpaired and len(pairs) >= _FEWEST_PAIRS
    notes += _halves_notes(kept, courses)
    if not pairs or not (is_marked or is_list):
        return kept
    notes.append(
        f"The file lists {count_text(len(pairs), 'two-way street')} once in each direction. "
        "Each is read as one street: to serve it twice, serve both sides."
    )
    kept |= with_passes_of_both(kept, pairs, notes)
    kept |= with_higher_values(kept, pairs, notes)
    kept |= with_kerbs_settled(kept, pairs, records.rows, notes)
    if unpaired and "one_way" not in roads.roles and not roads.from_osm:
        notes.append(f"The {count_text(len(unpaired), 'street')} listed only once are one-way.")
        kept |= {index: replace(kept[index], direction=1) for index in unpaired}
    return {index: road for index, road in kept.items() if index not in pairs}


def with_passes_of_both(
    roads: Mapping[int, Road], pairs: Mapping[int, int], notes: list[str]
) -> dict[int, Road]:
    """The first of each pair of twins whose passes differ, and so are those of one direction each.

    Twins that agree both state the whole street's, as in a graph of OSMnx.
    """
    joined, alike = {}, 0
    for second, first in pairs.items():
        counts = roads[first].passes or 0, roads[second].passes or 0
        if counts[0] != counts[1]:
            joined[first] = replace(roads[first], passes=min(sum(counts), MOST_PASSES))
        else:
            alike += bool(counts[0])
    if joined:
        notes.append(
            "Where the two directions of a street have different passes, they were added up: "
            f"{list_some([road.source or 'an edge' for road in joined.values()])}."
        )
    if alike:
        notes.append(
            f"Both directions of {count_text(alike, 'street')} give the same passes. That is "
            "taken as the whole street's number, and half go each way."
        )
    return joined


def with_higher_values(
    roads: Mapping[int, Road], pairs: Mapping[int, int], notes: list[str]
) -> dict[int, Road]:
    """The first of each pair of twins whose values differ."""
    joined = {
        first: replace(roads[first], value=max(roads[i].value or 0 for i in (first, second)))
        for second, first in pairs.items()
        if roads[first].value != roads[second].value
    }
    if joined:
        notes.append(
            "Where the two directions of a street have different values, the higher counts: "
            f"{list_some([road.source or 'an edge' for road in joined.values()])}."
        )
    return joined


def with_kerbs_settled(
    roads: Mapping[int, Road],
    pairs: Mapping[int, int],
    rows: Sequence[Mapping[str, str]],
    notes: list[str],
) -> dict[int, Road]:
    """The first of each pair of twins that state the same kerbs, though they face opposite ways.

    Both then speak of one line, which is that of the twin that is not marked `reversed`.
    """
    settled, unclear = {}, []
    for second, first in pairs.items():
        road, marks = roads[first], [_is_reversed(rows[index]) for index in (first, second)]
        if road.demand_right != road.demand_left == roads[second].demand_left:
            if marks[0] == marks[1]:
                unclear.append(road.source or "an edge")
            elif marks[0]:
                settled[first] = _with_kerbs_swapped(road)
    if unclear:
        notes.append(
            f"Both directions of {count_text(len(unclear), 'street')} give the same left and "
            f"right demands. They are taken as seen along the first: {list_some(unclear)}."
        )
    return settled


def _is_reversed(row: Mapping[str, str]) -> bool:
    return row.get("reversed", "").casefold() in ("yes", "true")


def _halves_notes(roads: Mapping[int, Road], courses: Sequence[Course]) -> list[str]:
    """A layer may give both one-way halves of a road the lanes of the whole."""
    halves = twins(
        (index, courses[index][:: road.direction], road.passes)
        for index, road in roads.items()
        if road.direction and (road.passes or 0) > 1
    )
    if not halves:
        return []
    named = [
        f"{roads[first].source} and {roads[second].source}" for second, first in halves.items()
    ]
    return [
        f"Two one-way lines that make one road each take all their own passes: {list_some(named)}. "
        "If their number is the whole road's, halve it."
    ]


def in_metres(
    roads: dict[int, Road], roles: Mapping[str, str], notes: list[str]
) -> dict[int, Road]:
    """Convert the costs whose headers name another unit. The others are in the cost's, if any."""
    usual = metres_in_unit(roles.get("cost", ""))
    units = {role: usual or metres_in_unit(roles[role]) for role in _COSTS if role in roles}
    factors = {role: unit for role, unit in units.items() if unit and unit != 1}
    notes += [f"The column {quoted(roles[role])} was converted to metres." for role in factors]

    def converted(road: Road) -> Road:
        amounts = {role: getattr(road, role) for role in factors}
        metres: dict[str, Any] = {r: a and tidy(a * factors[r]) for r, a in amounts.items()}
        return replace(road, **metres)

    return {index: converted(road) for index, road in roads.items()} if factors else roads
