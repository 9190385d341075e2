"""OpenStreetMap extracts. Ways meet where they share a node, whose id becomes the junction's."""

from collections.abc import Collection, Iterable, Mapping, Sequence
from dataclasses import replace
from itertools import groupby

from hgap.io.attributes import allowances, osm_tags
from hgap.io.attributes.allowances import LeftOut
from hgap.io.attributes.banned_paths import BannedPaths
from hgap.io.attributes.barriers import stops_cars, stops_vehicles, with_node_signs, with_post
from hgap.io.attributes.demands import FIRST_LOAD, load_units
from hgap.io.attributes.edges import in_metres
from hgap.io.attributes.lines import (
    Piece,
    cut_at_junctions,
    junction_positions,
    to_streets,
    without_repeats,
)
from hgap.io.attributes.osm_tags import Tags
from hgap.io.attributes.records import Records, headers_of
from hgap.io.attributes.restrictions import Manoeuvre, read_restrictions
from hgap.io.attributes.roads import Road, read_roads
from hgap.io.maps.osm import Extract
from hgap.io.options import ReadOptions
from hgap.model import InputError, Instance, Street
from hgap.model.roads.signs import Admission, Build, admission, signs_in
from hgap.model.roads.street import turned
from hgap.model.roads.turn import RestrictedTurn, Turn
from hgap.text.phrases import count_text, list_some

_LARGEST = Build(weight=100, height=10, width=10)


def extract_to_instance(extract: Extract, options: ReadOptions) -> Instance:
    """Cut the open ways into streets."""
    if not extract.ways:
        raise InputError("The map has no road. Take a larger area.")
    rows = [tags for tags, _ in extract.ways.values()]
    records = Records("osm", rows, [f"way {way}" for way in extract.ways], headers_of(rows))
    notes, all_nodes = list(extract.notes), [nodes for _, nodes in extract.ways.values()]
    read = read_roads(records, options, notes)
    roads, paths, clipped = [], [], 0
    for index, road in in_metres(read.by_record, read.roles, notes).items():
        nodes = all_nodes[index]
        clipped += any(node not in extract.nodes for node in nodes)
        for present, run in groupby(nodes[:: road.direction or 1], extract.nodes.__contains__):
            if present and len(path := without_repeats(run)) > 1:
                roads.append(road)
                paths.append(path)
    if not paths:
        raise InputError(
            "The map has no road that a vehicle may drive. Take a larger area, "
            "and make sure that the extract holds the roads' nodes."
        )
    tagged: Mapping[int, Tags] = {} if options.on_foot else extract.barriers
    stopping = {
        node for path in paths for node in path if node in tagged and stops_cars(tagged[node])
    }
    tagged, shut = _with_allowed_barriers(
        tagged, stopping, zip(roads, paths, strict=True), options.allow, notes
    )
    if options.left_out is not None:
        lines = {
            i: [extract.nodes[n] for n in all_nodes[i] if n in extract.nodes] for i in read.lacking
        }
        options.left_out.extend(
            [*allowances.left_out_ways(read.lacking, rows, records.places, lines), *shut]
        )
    barriers = sorted(node for node in stopping if stops_vehicles(tagged[node]))
    ids = list(extract.ways)
    directions = {ids[index]: road.direction for index, road in read.by_record.items()}
    manoeuvres = [] if options.on_foot else read_restrictions(extract, directions, notes)
    parts, bans = _cut(roads, paths, stopping, manoeuvres)
    pieces = [
        Piece(roads[index], str(path[0]), str(path[-1]), [extract.nodes[node] for node in path])
        for index, path in parts
    ]
    courses, are_turned = [path for _, path in parts], [p.road.direction < 0 for p in pieces]
    streets, at_nodes = with_node_signs(to_streets(pieces, True), courses, are_turned, tagged)
    turns = tuple(Turn(ban.path) for ban in bans if not ban.signs)
    restricted = (*(ban for ban in bans if ban.signs), *at_nodes)
    if clipped:
        notes.append(
            f"The edge of the extract cuts {count_text(clipped, 'way')}. What is inside was kept."
        )
    if turns or barriers:
        notes.append(
            f"Read {count_text(len(turns), 'banned turn')} and "
            f"{count_text(len(barriers), 'barrier')} that no vehicle may pass."
        )
    if restricted:
        count = count_text(len({turn.path for turn in restricted}), "turn")
        notes.append(f"Read {count} that only some vehicles may make, by their weight or size.")
    kept = _without_repeated_ways(streets, courses, notes)
    if limited := 0 if options.on_foot else sum(map(_has_size_limit, kept)):
        notes.append(
            f"The map keeps large vehicles out of {count_text(limited, 'street')}. That holds for "
            "the vehicle types that are given sizes (--fleet on the command line)."
        )
    unit, further = load_units(read.roles)
    return Instance(
        kept,
        coordinates=junction_positions(pieces),
        geographic=True,
        credit=osm_tags.CREDIT,
        notes=tuple(notes),
        load_unit=unit,
        load_units=further,
        turns=turns,
        barriers=tuple(map(str, barriers)),
        restricted_turns=restricted,
    )


def _with_allowed_barriers(
    tagged: Mapping[int, Tags],
    stopping: Collection[int],
    ways: Iterable[tuple[Road, Sequence[int]]],
    allow: Collection[str],
    notes: list[str],
) -> tuple[dict[int, Tags], list[LeftOut]]:
    """The nodes' tags once those that are allowed have been opened, and those that might be."""
    private = {
        node
        for road, path in ways
        if allowances.PRIVATE in road.attributes.get(osm_tags.ALLOWED_AS, "")
        for node in path
    }
    opened, shut = {}, []
    for node in sorted(stopping):
        words = allowances.words_for_barrier(tagged[node], is_on_private_road=node in private)
        if words and words <= {*allow}:
            opened[node] = allowances.opened(tagged[node])
        elif words:
            kind = "bollard" if allowances.BOLLARDS in words else "gate"
            shut.append(LeftOut(words, f"the {kind} at node {node}", junction=str(node)))
    if opened:
        notes.append(
            f"Vehicles may pass {count_text(len(opened), 'barrier')} that a car may not (--allow), "
            "to reach their work."
        )
    return {**tagged, **opened}, shut


def _has_size_limit(street: Street) -> bool:
    signs = signs_in(street.attributes)
    ways = (True, False) if signs else ()
    return any(
        admission(signs, _LARGEST, way) not in (Admission(), admission(signs, Build(), way))
        for way in ways
    )


def _cut(
    roads: Sequence[Road],
    paths: Sequence[Sequence[int]],
    barriers: Collection[int],
    manoeuvres: Sequence[Manoeuvre],
) -> tuple[list[tuple[int, Sequence[int]]], list[RestrictedTurn]]:
    """The nodes of each street, with its road's index, and the turns that are banned."""

    def cut_at(nodes: set[int]) -> tuple[list[tuple[int, Sequence[int]]], BannedPaths]:
        parts = list(cut_at_junctions(paths, nodes))
        streets = [(path, bool(roads[index].direction)) for index, path in parts]
        return parts, BannedPaths(streets, manoeuvres)

    cuts = {*barriers, *(manoeuvre.nodes[end] for manoeuvre in manoeuvres for end in (1, -1))}
    parts, bans = cut_at(cuts)
    if more := bans.needed_cuts():
        parts, bans = cut_at(cuts | more)
    return parts, bans.turns


def _with_demands_of_both(first: Street, second: Street) -> Street:
    """Each way speaks of the same bins, so the larger amount counts."""
    larger = {role: max(getattr(first, role), getattr(second, role)) for role in FIRST_LOAD}
    further = dict(sorted((*first.demands, *second.demands)))
    required = first.required or second.required
    return replace(first, **larger, demands=tuple(further.items()), required=required)


def _without_repeated_ways(
    streets: Sequence[Street], courses: Sequence[Sequence[int]], notes: list[str]
) -> tuple[Street, ...]:
    """Two ways over the same nodes are one street, with the rules of both.

    Two one-way lines in opposite directions are the two halves of one road.
    """
    kept: list[Street] = []
    places: dict[tuple[int, ...], int] = {}
    repeats = []
    for street, course in zip(streets, map(tuple, courses), strict=True):
        place, opposite = places.get(course), places.get(course[::-1])
        if (
            place is None
            and opposite is not None
            and not (street.one_way and kept[opposite].one_way)
        ):
            place = opposite
            if street.one_way:
                kept[place], places[course] = turned(kept[place]), places.pop(course[::-1])
            else:
                street = turned(street)
        if place is None:
            places[course] = len(kept)
            kept.append(street)
            continue
        first, signs = kept[place], signs_in(street.attributes)
        if allowances.is_only_allowed(street) and not allowances.is_only_allowed(first):
            continue  # It was not there before, and must not close a public street.
        if signs and signs != signs_in(first.attributes):
            first = with_post(
                first, {key: value for key, value in signs if not key.startswith("node")}
            )
        first = _with_demands_of_both(first, street)
        one_way = first.one_way or street.one_way
        passes = max(first.passes or 0, street.passes or 0) or None
        kept[place] = replace(first, name=first.name or street.name, one_way=one_way, passes=passes)
        repeats.append(f"{street.source} on {first.source}")
    if repeats:
        named = list_some([*dict.fromkeys(repeats)])
        notes.append(f"Read once, as it is drawn twice over the same nodes: {named}.")
    return tuple(kept)
