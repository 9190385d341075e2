"""OpenStreetMap's JSON, as Overpass and the editing API write it."""

from typing import Any

from hgap.io.maps.osm import (
    ELEMENT_KINDS,
    Extract,
    ExtractBuilder,
    check_remark,
    incomplete,
    position,
)
from hgap.model import InputError


def read_overpass(document: dict[str, Any]) -> Extract:
    """Read a parsed document that has a list of `elements`."""
    check_remark(str(document.get("remark") or ""))
    _check_error(document)
    if not isinstance(elements := document.get("elements"), list):
        raise InputError("This is no OpenStreetMap JSON: it has no list of elements.")
    builder = ExtractBuilder()
    for number, element in enumerate(elements, 1):
        try:
            _add(builder, element)
        except InputError:
            raise
        except (LookupError, ValueError, TypeError, AttributeError, OverflowError):
            raise InputError(
                f"Element {number:,} lacks a valid type, id, position or value. "
                "Download the extract again."
            ) from None
    return builder.finish()


def _check_error(part: dict[str, Any]) -> None:
    if part.get("error"):
        raise incomplete("the server reported an error", _text(str(part["error"])))


def _add(builder: ExtractBuilder, element: dict[str, Any]) -> None:
    _check_error(element)
    if (kind := element["type"].strip().lower()) not in ELEMENT_KINDS:
        if {"lat", "nodes", "members"}.isdisjoint(element):
            return  # An area, or a count.
        raise ValueError
    number, version = _whole(element["id"]), _whole(element.get("version") or 0)
    if element.get("visible") is False:
        builder.delete(kind, number, version)
        return
    tags = {_text(k): _text(v) for k, v in (element.get("tags") or {}).items() if v is not None}
    if kind == "node":
        placed = "lon" in element or "lat" in element
        point = position(element["lon"], element["lat"]) if placed else None
        builder.add_node(number, version, point, tags)
    elif kind == "way":
        nodes = [_whole(node) for node in _listed(element, "nodes")]
        if nodes and (geometry := _listed(element, "geometry")):
            # A query with a box prints null for each node outside it.
            for node, at in zip(nodes, geometry, strict=True):
                if at:
                    builder.locate(node, position(at["lon"], at["lat"]))
        builder.add_way(number, version, tags, nodes)
    else:
        members = [
            (
                ELEMENT_KINDS[ELEMENT_KINDS.index(part["type"])],
                _whole(part["ref"]),
                _text(part.get("role") or ""),
            )
            for part in _listed(element, "members")
        ]
        builder.add_relation(number, version, tags, members)


def _listed(element: dict[str, Any], key: str) -> list[Any]:
    if not isinstance(values := element.get(key) or [], list):
        raise TypeError
    return values


def _whole(value: Any) -> int:
    if isinstance(value, bool) or (isinstance(value, float) and not value.is_integer()):
        raise ValueError
    return int(value)


def _text(value: Any) -> str:
    """JSON can write half of a surrogate pair, which no file could then be written with."""
    if isinstance(value, list | dict):
        raise TypeError
    text = str(value)
    return text if text.isascii() else text.encode(errors="replace").decode()
