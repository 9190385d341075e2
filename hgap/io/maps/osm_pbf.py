"""OpenStreetMap's binary format."""

from collections.abc import Iterator

from hgap.io.archives import require_unpacked_size
from hgap.io.maps.osm import Extract
from hgap.io.meaning.lines import MOST_VERTICES
from hgap.model import InputError, limits


def read_pbf(data: bytes) -> Extract:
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
    return extract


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
