"""OpenStreetMap's XML."""

from hgap.io import safe_xml
from hgap.io.maps.osm import Extract
from hgap.model import InputError


def read_xml(data: bytes) -> Extract:
    """Read OSM XML, as the website, Overpass and editors write it."""
    extract = Extract()
    way: tuple[int, dict[str, str], list[int]] | None = None

    def end_way() -> None:
        nonlocal way
        if way and extract.admits(way[1]):
            extract.ways[way[0]] = way[1:]
        way = None

    def place(node: int, element: dict[str, str]) -> None:
        lon, lat = float(element["lon"]), float(element["lat"])
        if not (abs(lon) <= 180 and abs(lat) <= 90):
            raise ValueError
        extract.nodes[node] = lon, lat

    def on_element(name: str, element: dict[str, str], depth: int) -> None:
        nonlocal way
        if depth == 0 and name != "osm":
            raise InputError(f"This is no OpenStreetMap file: it begins with <{name}>, not <osm>.")
        try:
            if depth == 1:
                end_way()
                if element.get("action") == "delete" or element.get("visible") == "false":
                    return
                if name == "way":
                    way = int(element["id"]), {}, []
                elif name == "node":
                    place(int(element["id"]), element)
            elif way and name == "tag":
                way[1][element["k"]] = element["v"]
            elif way and name == "nd":
                way[2].append(int(element["ref"]))
                if "lat" in element:
                    place(way[2][-1], element)
        except InputError:
            raise
        except (KeyError, ValueError):
            owner = f"way {way[0]}" if way else f"id {element.get('id', '(none)')}"
            raise InputError(
                f"A <{name}> element ({owner}) lacks a valid id, position or value. "
                "Download the extract again."
            ) from None

    safe_xml.scan(data, on_element)
    end_way()
    return extract
