"""Which reader a map file goes to."""

from dataclasses import replace
from pathlib import Path, PurePosixPath
from typing import Any, Literal

from hgap.io import archives, safe_xml
from hgap.io.maps import osm_pbf, osm_xml, sources
from hgap.io.maps.features import Kind, Layer, Wanted, choose_layer, nothing_of
from hgap.io.maps.sources import Source
from hgap.io.meaning.extracts import extract_to_instance
from hgap.io.options import ReadOptions
from hgap.model import InputError, Instance

_LAYERS = "GeoJSON, a shapefile, a GeoPackage or KML"


def read_network(source: Source, options: ReadOptions) -> Instance:
    """Read the streets of a map."""
    notes: list[str] = []
    source, wanted = _unzipped(source, Wanted("lines", options.layer, options.crs), notes)
    found = _read(source, wanted, notes)
    if isinstance(found, Layer):
        from hgap.io.meaning.layers import layer_to_instance

        instance = layer_to_instance(found, options)
    else:
        instance = _read_graph(source, options, notes)
    return replace(instance, notes=(*notes, *instance.notes))


def read_layer(path: Path, kind: Literal["points", "areas"], crs: str | None = None) -> Layer:
    """The features that have points, or areas, in the file's coordinate system or in `crs`."""
    notes: list[str] = []
    source, wanted = _unzipped(sources.from_disk(path), Wanted(kind, None, crs), notes)
    layer = _read(source, wanted, notes)
    if not isinstance(layer, Layer):
        raise InputError(f"{path.name} is no GIS layer. Export the {kind} as {_LAYERS}.")
    features = [feature for feature in layer.features if feature.has(kind)]
    if not features:
        raise nothing_of(kind)
    return Layer(features, layer.crs, (*notes, *layer.notes))


def _read(source: Source, wanted: Wanted, notes: list[str]) -> Any:
    match source.format:
        case "json":
            from hgap.io.maps.geojson import read_geojson

            return read_geojson(source.data, wanted)
        case "shp":
            from hgap.io.maps.shapefile import read_shapefile

            return read_shapefile({".shp": source.data, **source.parts}, wanted)
        case "gpkg":
            from hgap.io.maps.geopackage import read_geopackage

            return read_geopackage(source.data, wanted)
    return None


def _read_graph(source: Source, options: ReadOptions, notes: list[str]) -> Instance:
    if source.format == "pbf":
        return extract_to_instance(osm_pbf.read_pbf(source.data), options)
    data = safe_xml.mend_encoding(source.data, notes)
    if source.format == "graphml":
        from hgap.io.maps.graphs import read_graphml

        return read_graphml(data, options)
    return extract_to_instance(osm_xml.read_xml(data), options)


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
        short_names = len({path.stem.casefold() for path in paths}) == len(paths)
        by_name = {path.stem if short_names else str(path): path for path in paths}
        layered = [path for path in paths if path.suffix.lower() == ".gpkg"]
        if len(layered) == 1 and wanted.layer not in by_name and (wanted.layer or paths == layered):
            path = layered[0]
        else:
            path = by_name[choose_layer(list(by_name), wanted.layer, kind=wanted.kind)]
            wanted = wanted._replace(layer=None)
        if len(maps) > 1:
            notes.append(f"Read {path.name} from the zip.")
        source = sources.from_zip(archive, path, source)
    return source, wanted


def _may_hold(archive: archives.Archive, path: PurePosixPath, kind: Kind) -> bool:
    if path.suffix.lower() == ".shp":
        from hgap.io.maps import shapefile

        return shapefile.holds(archive.read(path, shapefile.HEADER_BYTES), kind)
    return True
