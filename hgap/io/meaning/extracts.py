"""OpenStreetMap extracts. Ways meet where they share a node, whose id becomes the junction's."""

from itertools import groupby

from hgap.io.maps.osm import Extract
from hgap.io.meaning import osm_tags
from hgap.io.meaning.lines import (
    Piece,
    Road,
    cut_at_junctions,
    junction_positions,
    to_streets,
    without_repeats,
)
from hgap.io.options import ReadOptions
from hgap.model import InputError, Instance
from hgap.model.wording import count_text


def extract_to_instance(extract: Extract, options: ReadOptions) -> Instance:
    """Cut the ways into streets, all of them required."""
    roads, paths, clipped = [], [], 0
    ways = {way: parts for way, parts in extract.ways.items() if osm_tags.is_drivable(parts[0])}
    for way, (tags, nodes) in ways.items():
        direction = osm_tags.direction(tags)
        road = Road(
            source=f"way {way}",
            name=tags.get("name", tags.get("ref", "")),
            one_way=direction != 0,
            attributes={key: tags[key] for key in osm_tags.ATTRIBUTES if key in tags},
        )
        clipped += any(node not in extract.nodes for node in nodes)
        for present, run in groupby(nodes[:: direction or 1], extract.nodes.__contains__):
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
    notes = list(extract.notes)
    if closed := len(extract.ways) - len(ways):
        notes.append(
            f"Left out {count_text(closed, 'way')} not open to motor "
            "traffic, such as paths, tracks, driveways and private roads."
        )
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
