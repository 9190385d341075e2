"""OpenStreetMap's binary format.

Each kind of element is read in a pass of its own, so their order in the file does not matter.
"""

from collections.abc import Iterator
from typing import Any

from hgap.io.archives import require_unpacked_size
from hgap.io.maps import osm
from hgap.io.maps.osm_xml import refuse_web_page
from hgap.model import InputError, limits

MOST_NODES = 10_000_000
_MEMBER_KINDS = {kind[0]: kind for kind in osm.ELEMENT_KINDS}


def read_pbf(data: bytes) -> osm.Extract:
    """Read the binary format."""
    import osmium

    refuse_web_page(data)
    try:
        require_unpacked_size(sum(_block_sizes(data)))
        file = osmium.io.FileBuffer(data, "pbf")
        _count_highways(file)
        history = osmium.FileProcessor(file).header.has_multiple_object_versions
        builder = _build(file, history)
        if builder.has_history and not history:
            builder = _build(file, history=True)
    except InputError:
        raise
    except (RuntimeError, ValueError, LookupError) as error:
        raise InputError(
            f"The file is damaged, or is no .osm.pbf file ({error}). Download it again."
        ) from None
    return builder.finish()


def _elements(file: Any, kind: str, *keys: str) -> Any:
    """The nodes, ways or relations, or only those with a tag of one of these keys."""
    import osmium

    elements = osmium.FileProcessor(file, getattr(osmium.osm, kind.upper()))
    return elements.with_filter(osmium.filter.KeyFilter(*keys)) if keys else elements


def _count_highways(file: Any) -> None:
    """Counting is far quicker than reading, so a huge file is refused early."""
    ways = set()
    for way in _elements(file, "way", "highway"):
        ways.add(way.id)
        osm.require_few_highways(len(ways))


def _build(file: Any, history: bool) -> osm.ExtractBuilder:
    """In a history, a version with no tags may replace one with them, so none is passed over."""
    builder = osm.ExtractBuilder()
    unplaced = _add_ways(builder, _elements(file, "way", *(() if history else ["highway"])))
    # Osmium's index knows neither versions nor the negative ids that editors give to new nodes.
    if history or min(unplaced, default=0) < 0:
        wanted = {node for _, nodes in builder.ways.values() for node in nodes}
        _add_nodes(builder, (node for node in _elements(file, "node") if node.id in wanted))
    else:
        _add_nodes(builder, _elements(file, "node", *osm.NODE_KEYS))
        _look_up(builder, file, unplaced)
    for relation in _elements(file, "relation", *(() if history else ["type"])):
        if relation.visible and osm.is_restriction(relation.tags.get("type", "")):
            members = [(_MEMBER_KINDS[m.type], m.ref, m.role) for m in relation.members]
            builder.add_relation(relation.id, relation.version, dict(relation.tags), members)
        else:
            builder.delete("relation", relation.id, relation.version)
    return builder


def _add_ways(builder: osm.ExtractBuilder, ways: Any) -> set[int]:
    """Returns the nodes whose positions the ways do not carry themselves."""
    unplaced: set[int] = set()
    placed: set[int] = set()
    for way in ways:
        if not way.visible or "highway" not in way.tags:
            builder.delete("way", way.id, way.version)
            continue
        nodes = []
        for node in way.nodes:
            nodes.append(node.ref)
            if node.location.valid():
                builder.locate(node.ref, (node.lon, node.lat))
                placed.add(node.ref)
            else:
                unplaced.add(node.ref)
        builder.add_way(way.id, way.version, dict(way.tags), nodes)
        limits.require_within(len(placed) + len(unplaced), MOST_NODES, "road nodes or more")
    return unplaced


def _add_nodes(builder: osm.ExtractBuilder, nodes: Any) -> None:
    for node in nodes:
        if node.visible:
            point = (node.lon, node.lat) if node.location.valid() else None
            builder.add_node(node.id, node.version, point, dict(node.tags))
        else:
            builder.delete("node", node.id, node.version)


def _look_up(builder: osm.ExtractBuilder, file: Any, nodes: set[int]) -> None:
    """Find positions without bringing every node of the file into Python."""
    import osmium

    index = osmium.index.create_map("sparse_mem_array")
    indexer = osmium.NodeLocationsForWays(index)
    indexer.ignore_errors()
    # The index is sorted, and so fit for use, only once a way has followed the nodes.
    for source, kind in (
        (file, osmium.osm.NODE),
        (osmium.io.FileBuffer(b"w1\n", "opl"), osmium.osm.WAY),
    ):
        with osmium.io.Reader(source, kind) as reader:
            osmium.apply(reader, indexer)
    for node in nodes:
        try:
            at = index.get(node)
        except KeyError:
            continue
        builder.add_node(node, 0, (at.lon, at.lat) if at.valid() else None, {})


def _block_sizes(data: bytes) -> Iterator[int]:
    """The unpacked size that each block declares, which the reader then holds it to."""
    position = 0
    while position < len(data):
        header_end = position + 4 + int.from_bytes(data[position : position + 4])
        if header_end > len(data):
            raise ValueError("it is cut short" if position else "it does not begin as one")
        position = header_end + _number_field(data[position + 4 : header_end], 3)
        if position == header_end:
            raise ValueError("a block is empty")
        if position > len(data):
            raise ValueError("it is cut short")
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
