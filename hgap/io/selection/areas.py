"""The streets whose middle lies in an area."""

from pathlib import Path

import numpy as np
import shapely

from hgap.io.selection.asked import Asked
from hgap.io.selection.common_columns import features_in, layer_table
from hgap.io.selection.projected import ProjectedNetwork
from hgap.io.selection.report import Found, naming
from hgap.model import InputError, Instance

_PIECES = 200
"""Of an outline. A long straight side of it is no longer straight in degrees."""


def streets_within(
    instance: Instance, path: Path, crs: str | None = None, asked: Asked | None = None
) -> Found:
    """Any polygon of the file counts, without its holes. `crs` is for a file that names none."""
    projected = ProjectedNetwork(instance)
    projected.require_drawn("an area")
    with naming(path) as notes:
        layer = projected.read_layer(path, "areas", crs)
        notes += layer.notes
        asked = asked or Asked()
        table = asked.rows(layer_table(layer.features, "area", {}, asked, notes), path.name)
        areas = [rings for feature in features_in(table, layer.features) for rings in feature.areas]
        if not all(np.isfinite(ring).all() for rings in areas for ring in rings):
            raise InputError("An outline has a coordinate that is no number. Correct it in a GIS.")
        polygons = [
            shapely.Polygon(outline, [hole for hole in holes if len(hole) > 2])
            for outline, *holes in areas
            if len(outline) > 2
        ]
        polygons = [_in_pieces(polygon) for polygon in polygons if polygon.length]
        if not polygons:
            raise InputError("No outline has three corners or more. Correct it in a GIS.")
        placed = shapely.transform(polygons, projected.placer(layer.crs, notes))
        middles = projected.middles
        _, inside = shapely.STRtree(shapely.points(middles)).query(placed, "intersects")
        if not len(inside):
            corner = shapely.get_coordinates(placed[0])[0]
            area, network = map(projected.position_text, (corner, middles[0]))
            raise InputError(
                f"No street's middle lies in the area. It is at {area}, and the network at "
                f"{network}. Check its coordinate system."
            )
    ats = [stop.at for stop in instance.stops if stop.at in instance.coordinates]
    places = shapely.points(np.reshape([instance.coordinates[at] for at in ats], (-1, 2)))
    _, held = shapely.STRtree(places).query(placed, "intersects")
    return Found(set(inside.tolist()), instance, notes, {ats[one] for one in held.tolist()})


def _in_pieces(polygon: shapely.Polygon) -> shapely.Polygon:
    # Cutting up an outline that crosses itself would also drop a part of it.
    return polygon.segmentize(polygon.length / _PIECES) if polygon.is_valid else polygon
