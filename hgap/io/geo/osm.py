"""OpenStreetMap extracts. Ways meet where they share a node, whose id becomes the junction's."""

from collections.abc import Iterator
from dataclasses import dataclass, field
from itertools import groupby

from hgap.io.geo import osm_tags, safe_xml
from hgap.io.geo.archives import require_unpacked_size
from hgap.io.geo.lines import (
    MOST_VERTICES,
    Piece,
    Road,
    cut_at_junctions,
    junction_positions,
    to_streets,
    without_repeats,
)
from hgap.model import InputError, Instance, Point, limits


@dataclass
class Extract:
    """The drivable ways of a map, and the nodes that they may refer to."""

    nodes: dict[int, Point] = field(default_factory=dict)
    ways: dict[int, tuple[dict[str, str], list[int]]] = field(default_factory=dict)
    closed_ways: int = 0

    def admits(self, tags: dict[str, str]) -> bool:
        """Whether a way belongs here. Counts the highways that do not."""
        if osm_tags.is_drivable(tags):
            limits.require_within(len(self.ways) + 1, limits.STREETS, "streets or more")
            return True
        self.closed_ways += "highway" in tags
        return False

    def to_instance(self) -> Instance:
        """Cut the ways into streets, all of them required."""
        roads, paths, clipped = [], [], 0
        for way, (tags, nodes) in self.ways.items():
            direction = osm_tags.direction(tags)
            road = Road(
                source=f"way {way}",
                name=tags.get("name", tags.get("ref", "")),
                one_way=direction != 0,
                attributes={key: tags[key] for key in osm_tags.ATTRIBUTES if key in tags},
            )
            clipped += any(node not in self.nodes for node in nodes)
            for present, run in groupby(nodes[:: direction or 1], self.nodes.__contains__):
                if present and len(path := without_repeats(run)) > 1:
                    roads.append(road)
                    paths.append(path)
        if not paths:
            raise InputError(
                "The map has no road that a vehicle may drive. Take a larger area, "
                "and make sure that the extract holds the roads' nodes."
            )
        pieces = [
            Piece(roads[index], str(path[0]), str(path[-1]), [self.nodes[node] for node in path])
            for index, path in cut_at_junctions(paths)
        ]
        notes = []
        if self.closed_ways:
            notes.append(
                f"Left out {self.closed_ways:,} way(s) that are no public street for motor "
                "vehicles, such as paths, tracks, driveways and private roads."
            )
        if clipped:
            notes.append(
                f"{clipped:,} way(s) run off the edge of the extract; the parts inside were kept."
            )
        return Instance(
            to_streets(pieces, geographic=True),
            coordinates=junction_positions(pieces),
            geographic=True,
            credit=osm_tags.CREDIT,
            notes=tuple(notes),
        )


def read_xml(data: bytes) -> Instance:
    """Read OSM XML, as the website, Overpass and editors write it."""
    extract = Extract()
    way: tuple[int, dict[str, str], list[int]] | None = None

    def end_way() -> None:
        nonlocal way
        if way and extract.admits(way[1]):
            extract.ways[way[0]] = way[1:]
        way = None

    def place(node: int, element: dict[str, str]) -> None:
        lon, lat = float(element["lon"]), float(element["lat"])
        if not (abs(lon) <= 180 and abs(lat) <= 90):
            raise ValueError
        extract.nodes[node] = lon, lat

    def on_element(name: str, element: dict[str, str], depth: int) -> None:
        nonlocal way
        if depth == 0 and name != "osm":
            raise InputError(f"This is no OpenStreetMap file: it begins with <{name}>, not <osm>.")
        try:
            if depth == 1:
                end_way()
                if element.get("action") == "delete" or element.get("visible") == "false":
                    return
                if name == "way":
                    way = int(element["id"]), {}, []
                elif name == "node":
                    place(int(element["id"]), element)
            elif way and name == "tag":
                way[1][element["k"]] = element["v"]
            elif way and name == "nd":
                way[2].append(int(element["ref"]))
                if "lat" in element:
                    place(way[2][-1], element)
        except InputError:
            raise
        except (KeyError, ValueError):
            owner = f"way {way[0]}" if way else f"id {element.get('id', '(none)')}"
            raise InputError(
                f"A <{name}> element ({owner}) lacks a valid id, position or value. "
                "Download the extract again."
            ) from None

    safe_xml.scan(data, on_element)
    end_way()
    return extract.to_instance()


def read_pbf(data: bytes) -> Instance:
    """Read the binary format."""
    import osmium

    extract = Extract()
    try:
        require_unpacked_size(sum(_block_sizes(data)))
        ways = (
            osmium.FileProcessor(
                osmium.io.FileBuffer(data, "pbf"), osmium.osm.NODE | osmium.osm.WAY
            )
            .with_locations("sparse_mem_array")
            .with_filter(osmium.filter.EntityFilter(osmium.osm.WAY))
            .with_filter(osmium.filter.KeyFilter("highway"))
        )
        for way in ways:
            assert isinstance(way, osmium.osm.Way)
            if extract.admits(tags := dict(way.tags)):
                nodes = list(way.nodes)
                extract.ways[way.id] = tags, [node.ref for node in nodes]
                extract.nodes.update((n.ref, (n.lon, n.lat)) for n in nodes if n.location.valid())
                limits.require_within(len(extract.nodes), MOST_VERTICES, "road nodes or more")
    except InputError:
        raise
    except (RuntimeError, ValueError, LookupError) as error:
        raise InputError(
            f"The file is damaged, or is no .osm.pbf file ({error}). Download it again."
        ) from None
    return extract.to_instance()


def _block_sizes(data: bytes) -> Iterator[int]:
    """The unpacked size that each block declares, which the reader then holds it to."""
    position = 0
    while position < len(data):
        header_end = position + 4 + int.from_bytes(data[position : position + 4])
        position = header_end + _number_field(data[position + 4 : header_end], 3)
        if position == header_end:
            raise ValueError("a block is empty")
        yield _number_field(data[header_end:position], 2) or position - header_end


def _number_field(message: bytes, wanted: int) -> int:
    """A whole-number field of a protocol buffer, or 0."""
    position = found = 0

    def varint() -> int:
        nonlocal position
        value = 0
        for shift in range(0, 70, 7):
            byte = message[position]
            position += 1
            value |= (byte & 127) << shift
            if byte < 128:
                break
        return value

    while position < len(message):
        key, value = varint(), varint()
        if key & 7 == 2:
            position += value
        elif key & 7:
            raise ValueError("a block has an unknown field")
        elif key >> 3 == wanted:
            found = value
    return found
