"""Which reader a map file goes to."""

from dataclasses import replace
from pathlib import Path, PurePosixPath

from hgap.io import archives, safe_xml
from hgap.io.attributes.extracts import extract_to_instance
from hgap.io.maps import gpx, kml, osm_pbf, osm_xml, paging, sources
from hgap.io.maps.errors import LayerNeeded
from hgap.io.maps.features import Kind, Layer, Wanted, choose_layer, nothing_of
from hgap.io.maps.json_maps import read_json
from hgap.io.maps.osm import Extract
from hgap.io.maps.sources import Source
from hgap.io.options import ReadOptions
from hgap.model import InputError, Instance

_ONE_LAYER = (".shp", ".geojson", ".kml", ".gpx", ".osm", ".pbf", ".graphml")
_TABLES = (".csv", ".xlsx", ".xls", ".ods", ".dat")
_LAYERS = "GeoJSON, a shapefile, a GeoPackage or KML"


def read_network(source: Source, options: ReadOptions) -> Instance:
    """Read the streets of a map."""
    notes: list[str] = []
    source, wanted = _unzipped(source, Wanted("lines", options.layer, options.crs), notes)
    try:
        found = _read(source, wanted, notes)
    except LayerNeeded as question:
        # The name picked a file in a zip, and is that of a layer inside it too.
        if wanted.layer or (options.layer or "").casefold() not in map(
            str.casefold, question.layers
        ):
            raise
        found = _read(source, wanted._replace(layer=options.layer), notes)
    if isinstance(found, Layer):
        from hgap.io.attributes.layers import layer_to_instance

        instance = layer_to_instance(found, options)
        notes += paging.cap_notes(len(found.features))
    elif isinstance(found, Extract):
        instance = extract_to_instance(found, options)
    elif source.format == "graphml":
        from hgap.io.maps.graphs import read_graphml

        instance = read_graphml(safe_xml.repair_encoding(source.data, notes), options)
    else:
        raise InputError(
            f"{source.path.name} is in no map format that is read. Export the streets as {_LAYERS}."
        )
    return replace(instance, notes=(*notes, *instance.notes))


def read_layer(path: Path, kind: Kind, crs: str | None = None) -> Layer:
    """The features that have a kind of shape, in the file's coordinate system or in `crs`."""
    notes: list[str] = []
    source, wanted = _unzipped(sources.from_disk(path), Wanted(kind, None, crs), notes)
    layer = _read(source, wanted, notes)
    if not isinstance(layer, Layer):
        raise InputError(f"{path.name} is no GIS layer. Export the {kind} as {_LAYERS}.")
    features = [feature for feature in layer.features if feature.has(kind)]
    if not features:
        raise nothing_of(kind)
    return Layer(
        features, layer.crs, (*notes, *layer.notes, *paging.cap_notes(len(layer.features)))
    )


def _read(source: Source, wanted: Wanted, notes: list[str]) -> Layer | Extract | None:
    """The formats that need GDAL are imported late, since it is slow to load."""
    match source.format:
        case "json":
            return read_json(source.data, wanted, notes)
        case "kml":
            return kml.read_kml(source.data, wanted)
        case "gpx":
            return gpx.read_gpx(source.data, wanted)
        case "osm":
            return osm_xml.read_xml(safe_xml.repair_encoding(source.data, notes))
        case "pbf":
            return osm_pbf.read_pbf(source.data)
        case "shp":
            from hgap.io.maps.shapefile import read_shapefile

            return read_shapefile({".shp": source.data, **source.parts}, wanted)
        case "gpkg":
            from hgap.io.maps.geopackage import read_geopackage

            return read_geopackage(source.data, source.parts, wanted)
        case "gdb":
            from hgap.io.maps.geodatabase import read_geodatabase

            return read_geodatabase(source.parts, wanted)
    return None


def _unzipped(source: Source, wanted: Wanted, notes: list[str]) -> tuple[Source, Wanted]:
    """The map inside a zip. A layer's name is used up where it picks the file."""
    while source.format == "zip":
        archive = archives.Archive(source.data)
        maps = sources.maps_in(archive)
        if not maps:
            raise InputError(
                "The zip holds no map file. Zip a .shp together with its .shx, .dbf and .prj "
                "files, or unpack the zip and open the file that you need."
            )
        paths = [path for path in maps if _may_hold(archive, path, wanted.kind)]
        if not paths and maps[0].suffix.lower() == ".kml":
            # Its reader can tell why it has nothing.
            paths = maps[:1]
        short_names = len({path.stem.casefold() for path in paths}) == len(paths)
        by_name = {path.stem if short_names else str(path): path for path in paths}
        layered = [path for path in paths if sources.inner_suffix(path) not in _ONE_LAYER]
        if len(layered) == 1 and wanted.layer not in by_name and (wanted.layer or paths == layered):
            path = layered[0]
        else:
            path = by_name[choose_layer(list(by_name), wanted.layer, kind=wanted.kind)]
            wanted = wanted._replace(layer=None)
        if len(maps) > 1 or any(p.suffix.lower() in _TABLES for p in archive.paths):
            notes.append(f"Read {path.name} from the zip.")
        source = sources.from_zip(archive, path, source)
    return source, wanted


def _may_hold(archive: archives.Archive, path: PurePosixPath, kind: Kind) -> bool:
    if path.suffix.lower() == ".shp":
        from hgap.io.maps import shapefile

        return shapefile.holds(archive.read(path, shapefile.HEADER_BYTES), kind)
    return path.suffix.lower() != ".kml" or kml.may_hold(archive.read(path), kind)
