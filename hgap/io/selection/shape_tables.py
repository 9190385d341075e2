"""A table with a column of WKT, where a layer of lines or areas is wanted."""

from dataclasses import replace
from pathlib import Path

from hgap.io import files
from hgap.io.maps.features import Kind, Layer
from hgap.io.tables import wkt
from hgap.io.tables.headers import LINE_TEXT, find_headers
from hgap.io.tables.table import read_table
from hgap.model import limits
from hgap.text.phrases import count_text


def table_layer(path: Path, kind: Kind) -> Layer | None:
    """None if no column holds such shapes. The features have the numbers of their rows."""
    notes: list[str] = []
    for header in find_headers(files.read_sheets(path, limits.STREETS, notes), {}):
        if column := wkt.find_column(header, wkt.AREA_TEXT if kind == "areas" else LINE_TEXT):
            header = header._replace(roles={"geometry": column})
            layer = wkt.read_layer(read_table(header, ["geometry"], limits.STREETS, notes), None)
            features = [feature for feature in layer.features if feature.has(kind)]
            if others := len(layer.features) - len(features):
                notes.append(f"Left out {count_text(others, 'row')} with no {kind}.")
            return replace(layer, features=features, notes=tuple(notes)) if features else None
    return None
