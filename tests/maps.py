"""Small map files, made on the spot."""

import json
import warnings
import zipfile

import numpy as np
import pyogrio.raw
import pyproj
import shapely

GEOD = pyproj.Geod(ellps="WGS84")
MAIN = [(10.0, 50.0), (10.001, 50.0), (10.002, 50.0)]
SIDE = [(10.001, 50.0), (10.001, 50.001)]
# By PROJ's geodesics: each half of MAIN, and SIDE.
T_LENGTHS = [71.7, 71.7, 111.23]
T_NAMES = ["Königstraße", "Königstraße", "Side Street"]


def at(east, north):
    """The point some metres from 10° E, 50° N."""
    lon, lat, _ = GEOD.fwd(10, 50, 0, north)
    return GEOD.fwd(lon, lat, 90, east)[:2]


def feature(points, kind="LineString", **properties):
    geometry = None if points is None else {"type": kind, "coordinates": points}
    return {"type": "Feature", "properties": properties, "geometry": geometry}


def collection(*features, **members):
    document = {"type": "FeatureCollection", **members, "features": features}
    return json.dumps(document, ensure_ascii=False)


def t_junction(**members):
    return collection(feature(MAIN, name=T_NAMES[0]), feature(SIDE, name=T_NAMES[2]), **members)


def save(folder, name, content):
    path = folder / name
    path.write_bytes(content.encode() if isinstance(content, str) else content)
    return path


def project(points, crs):
    transformer = pyproj.Transformer.from_crs(4326, crs, always_xy=True)
    return [transformer.transform(*point) for point in points]


def write_layer(path, crs="EPSG:4326", shapes=None, names=T_NAMES[1:], **options):
    """Write the T-junction, or other shapes, with GDAL."""
    shapes = shapes or [shapely.LineString(project(line, crs)) for line in (MAIN, SIDE)]
    options.setdefault("geometry_type", shapes[0].geom_type)
    options.setdefault("driver", {".gdb": "OpenFileGDB", ".kml": "KML"}.get(path.suffix))
    with warnings.catch_warnings(action="ignore"):
        columns = [np.array(names, dtype=object)]
        pyogrio.raw.write(path, shapely.to_wkb(shapes), columns, ["name"], crs=crs, **options)
    return path


def shapefile_parts(folder, crs="EPSG:4326", **options):
    """The files of a shapefile, by suffix."""
    path = write_layer(folder / "written.shp", crs, **options)
    return {part.suffix: part.read_bytes() for part in folder.glob(f"{path.stem}.*")}


def zipped(folder, files, method=zipfile.ZIP_DEFLATED):
    with zipfile.ZipFile(folder / "streets.zip", "w", method) as archive:
        for name, content in files.items():
            archive.writestr(name, content)
    return folder / "streets.zip"


def named(stem, parts):
    return {stem + suffix: content for suffix, content in parts.items()}


NODES = {1: MAIN[0], 2: MAIN[1], 3: MAIN[2], 4: SIDE[1]}


def osm_xml(*ways, nodes=NODES):
    """Each way is a list of node ids and a dict of tags."""
    lines = [f'<node id="{n}" lon="{x}" lat="{y}"/>' for n, (x, y) in nodes.items()]
    for number, (ids, tags) in enumerate(ways, 1):
        inside = [f'<nd ref="{n}"/>' for n in ids]
        inside += [f'<tag k="{k}" v="{v}"/>' for k, v in {"highway": "residential", **tags}.items()]
        lines.append(f'<way id="{number}">{"".join(inside)}</way>')
    return f'<?xml version="1.0" encoding="UTF-8"?><osm version="0.6">{"".join(lines)}</osm>'


T_OSM = osm_xml(([1, 2, 3], {"name": T_NAMES[0]}), ([2, 4], {"name": T_NAMES[2]}))


def to_pbf(folder, xml, options=""):
    import osmium

    path = folder / "streets.osm.pbf"
    with osmium.SimpleWriter(osmium.io.File(str(path), f"pbf{options}"), overwrite=True) as writer:
        for item in osmium.FileProcessor(osmium.io.FileBuffer(xml.encode(), "osm")):
            writer.add(item)
    return path


def assert_t_junction(instance):
    """The instance is MAIN with SIDE joined to its middle, in metres on the ground."""
    assert instance.geographic
    assert [street.name for street in instance.streets] == T_NAMES
    np.testing.assert_allclose([street.cost for street in instance.streets], T_LENGTHS, atol=0.011)
    west, east, side = instance.streets
    assert west.head == east.tail == side.tail
    np.testing.assert_allclose(instance.coordinates[side.tail], MAIN[1], atol=1e-6)


def noted(instance, words):
    return any(words in note for note in instance.notes)
