"""OpenStreetMap extracts. Ways meet where they share a node, whose id becomes the junction's."""

from collections.abc import Sequence
from itertools import groupby

from hgap.io.maps.osm import Extract
from hgap.io.meaning import osm_tags
from hgap.io.meaning.banned_paths import BannedPaths
from hgap.io.meaning.barriers import stops_vehicles
from hgap.io.meaning.edges import in_metres
from hgap.io.meaning.lines import (
    Piece,
    cut_at_junctions,
    junction_positions,
    to_streets,
    without_repeats,
)
from hgap.io.meaning.records import Records, headers_of
from hgap.io.meaning.restrictions import Manoeuvre, read_restrictions
from hgap.io.meaning.roads import Road, read_roads
from hgap.io.options import ReadOptions
from hgap.model import InputError, Instance
from hgap.model.turn import Turn
from hgap.model.wording import count_text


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
    barriers, manoeuvres = list[int](), list[Manoeuvre]()
    if not options.on_foot:
        stopping = {node for node, tags in extract.barriers.items() if stops_vehicles(tags)}
        barriers = sorted({node for path in paths for node in path if node in stopping})
        ids = list(extract.ways)
        directions = {ids[index]: road.direction for index, road in read.by_record.items()}
        manoeuvres = read_restrictions(extract, directions, notes)
    parts, turns = _cut(roads, paths, barriers, manoeuvres)
    pieces = [
        Piece(roads[index], str(path[0]), str(path[-1]), [extract.nodes[node] for node in path])
        for index, path in parts
    ]
    if clipped:
        notes.append(
            f"The edge of the extract cuts {count_text(clipped, 'way')}. What is inside was kept."
        )
    if turns or barriers:
        notes.append(
            f"Read {count_text(len(turns), 'banned turn')} and "
            f"{count_text(len(barriers), 'barrier')} that no vehicle may pass."
        )
    return Instance(
        to_streets(pieces, geographic=True),
        coordinates=junction_positions(pieces),
        geographic=True,
        credit=osm_tags.CREDIT,
        notes=tuple(notes),
        turns=turns,
        barriers=tuple(map(str, barriers)),
    )


def _cut(
    roads: Sequence[Road],
    paths: Sequence[Sequence[int]],
    barriers: Sequence[int],
    manoeuvres: Sequence[Manoeuvre],
) -> tuple[list[tuple[int, Sequence[int]]], tuple[Turn, ...]]:
    """The nodes of each street, with its road's index, and the turns that are banned."""

    def cut_at(nodes: set[int]) -> tuple[list[tuple[int, Sequence[int]]], BannedPaths]:
        parts = list(cut_at_junctions(paths, nodes))
        streets = [(path, bool(roads[index].direction)) for index, path in parts]
        return parts, BannedPaths(streets, manoeuvres)

    cuts = {*barriers, *(manoeuvre.nodes[end] for manoeuvre in manoeuvres for end in (1, -1))}
    parts, bans = cut_at(cuts)
    if more := bans.needed_cuts():
        parts, bans = cut_at(cuts | more)
    return parts, tuple(map(Turn, bans.paths))
