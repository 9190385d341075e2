"""Layers read through GDAL.

GDAL tells formats by their content, and some of its formats point at other files and at servers.
So it is shown only private copies, under fixed names, of files whose first bytes were checked.
"""

import warnings
from collections.abc import Iterator
from contextlib import contextmanager
from pathlib import Path
from tempfile import TemporaryDirectory

import pyogrio
import shapely

from hgap.io.attributes.lines import MOST_VERTICES
from hgap.io.maps.features import Feature, Kind, Layer, as_text
from hgap.io.temporary import needing_room
from hgap.model import InputError, limits

MOST_CELLS = 20_000_000
_TYPES = {"lines": "LineString", "points": "Point", "areas": "Polygon"}
_MIXED_TYPES = ("Unknown", "GeometryCollection")


@contextmanager
def private_folder(kind: str) -> Iterator[Path]:
    """An empty folder to read in. Whatever GDAL finds wrong becomes a refusal."""
    with (
        needing_room(f"read a {kind}"),
        TemporaryDirectory(prefix="hgap-") as folder,
        warnings.catch_warnings(),
    ):
        warnings.filterwarnings("ignore", module="pyogrio|shapely")
        try:
            yield Path(folder)
        except InputError:
            raise
        except (RuntimeError, ValueError, LookupError, shapely.errors.ShapelyError) as error:
            reason = str(error).replace(folder, "").partition(";")[0][:160]
            raise InputError(f"The {kind} is damaged ({reason}). Export it again.") from None


def read_layer(path: Path, name: str | None = None, encoding: str | None = None) -> Layer:
    """Read one layer. Curves become short straight lines, and heights are dropped."""
    about = pyogrio.read_info(path, layer=name, encoding=encoding)
    limits.require_within(about["features"], limits.STREETS, "features")
    limits.require_within(about["features"] * len(about["fields"]), MOST_CELLS, "table cells")
    meta, ids, shapes, columns = pyogrio.raw.read(
        path,
        layer=name,
        encoding=encoding,
        force_2d=True,
        return_fids=True,
        datetime_as_string=True,
        max_features=limits.STREETS + 1,
    )
    limits.require_within(len(shapes), limits.STREETS, "features or more")
    # A line of one point is no valid geometry, and counts as none.
    geometries = shapely.from_wkb(shapes, on_invalid="ignore")
    points = int(shapely.get_num_coordinates(geometries).sum())
    limits.require_within(points, MOST_VERTICES, "points along its lines")
    table = {
        as_text(field): [as_text(value) for value in column.tolist()]
        for field, column in zip(meta["fields"].tolist(), columns, strict=True)
    }
    # The table's key, such as OBJECTID, is what a plan's streets are joined back by.
    if about["fid_column"]:
        table.setdefault(about["fid_column"], list(map(str, ids.tolist())))
    features = [
        _feature(index + 1, {field: values[index] for field, values in table.items()}, geometry)
        for index, geometry in enumerate(geometries)
    ]
    return Layer(features, meta["crs"])


def layers_of(path: Path, kind: Kind) -> tuple[list[str], int]:
    """The names of the layers that have this kind of shape, and the count of all layers."""
    types = dict(pyogrio.list_layers(path).tolist())
    names = [name for name, shape in types.items() if shape and _TYPES[kind] in shape]
    mixed = [n for n, shape in types.items() if shape and shape.startswith(_MIXED_TYPES)]
    names += [n for n in mixed if any(f.has(kind) for f in read_layer(path, n).features)]
    return names, len(types)


def _feature(number: int, properties: dict[str, str], geometry: shapely.Geometry | None) -> Feature:
    lines, points, areas = [], [], []
    for shape in _single_shapes(geometry):
        if isinstance(shape, shapely.LineString):
            lines.append(shapely.get_coordinates(shape))
        elif isinstance(shape, shapely.Point):
            points.append(shapely.get_coordinates(shape)[0])
        else:
            areas.append([shapely.get_coordinates(ring) for ring in shapely.get_rings(shape)])
    return Feature(number, properties, lines, bool(lines or points or areas), points, areas)


def _single_shapes(geometry: shapely.Geometry | None) -> Iterator[shapely.Geometry]:
    if isinstance(geometry, shapely.geometry.base.BaseMultipartGeometry):
        for part in geometry.geoms:
            yield from _single_shapes(part)
    elif geometry is not None and not geometry.is_empty:
        yield geometry
