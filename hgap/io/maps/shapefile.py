"""Shapefiles: a .shp with the geometry, and files of the same name with all else."""

import struct
from collections.abc import Mapping

from hgap.io.code_pages import code_page_title, codec_named, likely_code_page
from hgap.io.maps import gdal
from hgap.io.maps.features import Feature, Kind, Layer, Wanted, nothing_of
from hgap.io.quoting import quoted
from hgap.io.text import decode, is_mostly_utf8
from hgap.model import InputError, limits

HEADER_BYTES = 100
_MAGIC = b"\x00\x00\x27\x0a"
# Each is plain, with heights or with measures.
_TYPES = {"lines": (3, 13, 23), "points": (1, 11, 21, 8, 18, 28), "areas": (5, 15, 25)}
_UNSPECIFIC_LANGUAGES = (0, 87)
_AGAIN = "Export the layer again."


def holds(header: bytes, kind: Kind) -> bool:
    """Whether a .shp file is one of this kind of shape."""
    if not header.startswith(_MAGIC) or len(header) < HEADER_BYTES:
        raise InputError(f"The .shp file is damaged, or is no shapefile. {_AGAIN}")
    return header[32] in _TYPES[kind]


def read_shapefile(files: Mapping[str, bytes], wanted: Wanted) -> Layer:
    """Read the files, given by suffix. Only the .shp is needed."""
    shapes, table = files[".shp"], files.get(".dbf") or None
    if not holds(shapes, wanted.kind):
        raise nothing_of(wanted.kind)
    index = files.get(".shx") or _rebuild_index(shapes)
    _require_whole(shapes, index, table)
    encoding, notes = _encoding(table, files.get(".cpg", b""))
    with gdal.private_folder("shapefile") as folder:
        for suffix, data in ((".shp", shapes), (".shx", index), (".dbf", table)):
            if data is not None:
                (folder / f"streets{suffix}").write_bytes(data)
        # Latin-1 keeps every byte, so a letter that the field's width cut in two does no harm.
        layer = gdal.read_layer(folder / "streets.shp", encoding=encoding and "ISO-8859-1")
    features = [_recode(f, encoding) for f in layer.features] if encoding else layer.features
    crs = wanted.crs or decode(files.get(".prj", b"")).strip() or None
    return Layer(features, crs, notes if table or wanted.kind == "lines" else ())


def _rebuild_index(shapes: bytes) -> bytes:
    entries: list[bytes] = []
    position = HEADER_BYTES
    while position + 8 <= len(shapes) and len(entries) <= limits.STREETS:
        (words,) = struct.unpack_from(">I", shapes, position + 4)
        entries.append(struct.pack(">II", position // 2, words))
        position += 8 + 2 * words
    size = struct.pack(">I", HEADER_BYTES // 2 + 4 * len(entries))
    return shapes[:24] + size + shapes[28:HEADER_BYTES] + b"".join(entries)


def _require_whole(shapes: bytes, index: bytes, table: bytes | None) -> None:
    """GDAL would pass over the missing records of a file that was cut short."""
    count, rest = divmod(len(index) - HEADER_BYTES, 8)
    if rest or count < 0 or not index.startswith(_MAGIC):
        raise InputError(f"The .shx file is damaged. Leave it out. {_AGAIN}")
    limits.require_within(count, limits.STREETS, "features or more")
    records = list(struct.iter_unpack(">II", index[HEADER_BYTES:]))
    ends = [2 * (start + words) + 8 for start, words in records]
    if max(ends, default=0) > len(shapes) or 2 * sum(words for _, words in records) > len(shapes):
        raise InputError(f"The .shp file is cut short, or its .shx is another's. {_AGAIN}")
    if table is None:
        return
    rows, header, width = struct.unpack_from("<IHH", table.ljust(32, b"\0"), 4)
    if len(table) < max(32, header + rows * width) or rows != count:
        raise InputError(
            f"The .dbf file is cut short, or is not the table of these {count:,} shapes. {_AGAIN}"
        )


def _encoding(table: bytes | None, code_page: bytes) -> tuple[str | None, tuple[str, ...]]:
    """The table's encoding, or None where GDAL can tell it from the table's own header."""
    if table is None:
        return None, ("The shapefile has no .dbf file, so its streets have no names or one-ways.",)
    text = table[int.from_bytes(table[8:10], "little") :]
    label = code_page.decode("ascii", "ignore").strip()
    if codec := codec_named(label):
        return codec, ()
    if text.isascii() or is_mostly_utf8(text):
        return "utf-8", ()
    if table[29] not in _UNSPECIFIC_LANGUAGES:
        return None, ()
    codec = likely_code_page(b"\n".join(text.split()))
    doubt = (
        f"The .cpg file names the unknown encoding {quoted(label)}, so the text"
        if label
        else "No .cpg file names the text's encoding, so it"
    )
    return codec, (f"{doubt} was read as {code_page_title(codec)}.",)


def _recode(feature: Feature, encoding: str) -> Feature:
    def recode(text: str) -> str:
        return text if text.isascii() else text.encode("latin-1").decode(encoding, "replace")

    return feature._replace(
        properties={recode(key): recode(value) for key, value in feature.properties.items()}
    )
