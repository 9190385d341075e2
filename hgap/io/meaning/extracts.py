"""OpenStreetMap extracts. Ways meet where they share a node, whose id becomes the junction's."""

from itertools import groupby

from hgap.io.maps.osm import Extract
from hgap.io.meaning import osm_tags
from hgap.io.meaning.edges import in_metres
from hgap.io.meaning.lines import (
    Piece,
    cut_at_junctions,
    junction_positions,
    to_streets,
    without_repeats,
)
from hgap.io.meaning.records import Records, headers_of
from hgap.io.meaning.roads import read_roads
from hgap.io.options import ReadOptions
from hgap.model import InputError, Instance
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
    pieces = [
        Piece(roads[index], str(path[0]), str(path[-1]), [extract.nodes[node] for node in path])
        for index, path in cut_at_junctions(paths)
    ]
    if clipped:
        notes.append(
            f"The edge of the extract cuts {count_text(clipped, 'way')}. What is inside was kept."
        )
    return Instance(
        to_streets(pieces, geographic=True),
        coordinates=junction_positions(pieces),
        geographic=True,
        credit=osm_tags.CREDIT,
        notes=tuple(notes),
    )
