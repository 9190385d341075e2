"""Which reader a map file goes to."""

from dataclasses import replace
from pathlib import Path, PurePosixPath

from hgap.io import archives, safe_xml
from hgap.io.files import read_bytes
from hgap.io.maps import osm_pbf, osm_xml
from hgap.io.maps.features import Layer, choose_layer
from hgap.io.meaning.extracts import extract_to_instance
from hgap.io.options import ReadOptions
from hgap.model import InputError, Instance

_IN_A_ZIP = (".shp", ".gpkg", ".geojson", ".osm", ".pbf", ".graphml")


def read_file(path: Path, suffix: str, options: ReadOptions) -> Instance:
    """Read a map file in the format that the suffix stands for."""
    if suffix == ".shp":
        return _from_layer(_read_loose_shapefile(path, options), options)
    if suffix == ".zip":
        with archives.open_zip(path) as archive:
            return _read_zip(archive, options)
    if suffix == ".gz":
        return _read_data(archives.gunzip(path), Path(path.stem).suffix.lower(), options)
    return _read_data(read_bytes(path), suffix, options)


def _read_data(data: bytes, suffix: str, options: ReadOptions) -> Instance:
    if suffix in (".geojson", ".json"):
        from hgap.io.maps.geojson import read_geojson

        return _from_layer(read_geojson(data, options.crs), options)
    if suffix == ".gpkg":
        from hgap.io.maps.geopackage import read_geopackage

        return _from_layer(read_geopackage(data, options.layer, options.crs), options)
    if suffix == ".pbf":
        return extract_to_instance(osm_pbf.read_pbf(data), options)
    notes: list[str] = []
    data = safe_xml.mend_encoding(data, notes)
    if suffix == ".graphml":
        from hgap.io.maps.graphs import read_graphml

        instance = read_graphml(data, options)
    else:
        instance = extract_to_instance(osm_xml.read_xml(data), options)
    return replace(instance, notes=(*notes, *instance.notes))


def _from_layer(layer: Layer, options: ReadOptions) -> Instance:
    from hgap.io.meaning.layers import layer_to_instance

    return layer_to_instance(layer, options)


def _read_loose_shapefile(path: Path, options: ReadOptions) -> Layer:
    from hgap.io.maps import shapefile

    files = {".shp": read_bytes(path)}
    choose_layer([path.stem] if shapefile.holds_lines(files[".shp"]) else [], None)
    for suffix in shapefile.SUFFIXES[1:]:
        for sidecar in (path.with_suffix(suffix.upper()), path.with_suffix(suffix)):
            if sidecar.is_file() and sidecar.stat().st_size:
                files[suffix] = read_bytes(sidecar)
    return shapefile.read_shapefile(files, options.crs)


def _read_zip(archive: archives.Archive, options: ReadOptions) -> Instance:
    from hgap.io.maps import shapefile

    maps = [path for path in archive.paths if path.suffix.lower() in _IN_A_ZIP]
    if not maps:
        raise InputError(
            f"The zip holds no map file ({', '.join(_IN_A_ZIP)}). Zip the .shp together with its "
            ".shx, .dbf and .prj files, or unpack the zip and open the file that you need."
        )
    paths = [
        path
        for path in maps
        if path.suffix.lower() != ".shp"
        or shapefile.holds_lines(archive.read(path, shapefile.HEADER_BYTES))
    ]
    short_names = len({path.stem.casefold() for path in paths}) == len(paths)
    by_name = {path.stem if short_names else str(path): path for path in paths}
    packages = [path for path in paths if path.suffix.lower() == ".gpkg"]
    if len(packages) == 1 and options.layer not in by_name and (options.layer or paths == packages):
        return _read_data(archive.read(packages[0]), ".gpkg", options)
    path = by_name[choose_layer(list(by_name), options.layer)]
    if path.suffix.lower() == ".shp":
        files = {p.suffix.lower(): archive.read(p) for p in _with_sidecars(archive, path)}
        instance = _from_layer(shapefile.read_shapefile(files, options.crs), options)
    else:
        instance = _read_data(archive.read(path), path.suffix.lower(), replace(options, layer=None))
    notes = (f"Read {path.name} from the zip.",) if len(maps) > 1 else ()
    return replace(instance, notes=notes + instance.notes)


def _with_sidecars(archive: archives.Archive, shapes: PurePosixPath) -> list[PurePosixPath]:
    from hgap.io.maps.shapefile import SUFFIXES

    names = {str(shapes.with_suffix(suffix)).lower() for suffix in SUFFIXES}
    return [path for path in archive.paths if str(path).lower() in names]
