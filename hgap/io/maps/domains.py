"""Esri's coded values: a column stores codes, and ArcGIS shows a label for each."""

from collections.abc import Mapping

from hgap.io.maps.features import Layer
from hgap.text.phrases import list_some


def with_labels(layer: Layer, domains: Mapping[str, Mapping[str, str]]) -> Layer:
    """Add a column of labels beside each column of codes.

    The codes stay, so that the layer reads as its export to any other format does.
    """
    headers = {header for feature in layer.features for header in feature.properties}
    coded = {
        header: labels
        for header, labels in domains.items()
        if header in headers
        and f"{header}_label" not in headers
        and any(code != label for code, label in labels.items())
    }
    if not coded:
        return layer
    features = []
    for feature in layer.features:
        codes = {header: feature.properties.get(header, "") for header in coded}
        labels = {f"{h}_label": coded[h].get(code, code) for h, code in codes.items()}
        features.append(feature._replace(properties=feature.properties | labels))
    added = list_some([f"{header}_label" for header in coded])
    note = f"Coded values keep their codes. The labels that ArcGIS shows are in {added}."
    return Layer(features, layer.crs, (*layer.notes, note))
