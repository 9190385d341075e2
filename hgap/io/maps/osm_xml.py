"""OpenStreetMap's XML."""

import html
import re

from hgap.io import safe_xml
from hgap.io.maps import osm
from hgap.model import InputError

_WEB_PAGE = re.compile(rb"\s*(<\?xml[^>]*>\s*)?<(!doctype\s+html|html|head|body)\b", re.I)
_PAGE_REPORT = re.compile(rb">Error</strong>:([^<]+)"), re.compile(rb"<title>([^<]+)", re.I)
_CHANGES = (
    "The file lists changes to a map, not the map itself. Export the area as it is now, or apply "
    'the changes to an extract with "osmium apply-changes".'
)


def read_xml(data: bytes) -> osm.Extract:
    """Read OSM XML, as the website, Overpass and editors write it."""
    refuse_web_page(data)
    reader = _Reader(data)
    safe_xml.scan(data, reader.on_element)
    reader.end_element()
    return reader.builder.finish()


def refuse_web_page(data: bytes) -> None:
    """A failed download often leaves the server's error page under the name that was asked for."""
    if _WEB_PAGE.match(data[:1000]):
        said = f" ({report})" if (report := page_report(data)) else ""
        raise InputError(
            f"This is no OpenStreetMap file, but a web page{said}. "
            "The download probably failed: try it again, or take a smaller area."
        )


def page_report(page: bytes) -> str:
    """The error that a page of Overpass names, or else any page's title."""
    found = next(filter(None, (pattern.search(page[:20_000]) for pattern in _PAGE_REPORT)), None)
    return _plain(found[1]) if found else ""


def _plain(text: bytes) -> str:
    return osm.one_line(html.unescape(text.decode(errors="replace")))


class _Reader:
    """Collects each node, way or relation with its children, and hands it to the builder."""

    def __init__(self, data: bytes) -> None:
        self.builder = osm.ExtractBuilder()
        self._data = data
        # A zero byte means UTF-16, in which the end tag is written otherwise.
        self._cut_short = data.rfind(b"</osm") < 0 and b"\0" not in data[:4]
        self._remarks_checked = False
        self._kind = ""

    def on_element(self, name: str, element: dict[str, str], depth: int) -> None:
        try:
            if depth == 2 and self._kind:
                self._add_child(name, element)
            elif depth == 1:
                self.end_element()
                self._start_element(name, element)
            elif depth == 0 and name != "osm":
                raise InputError(
                    _CHANGES
                    if name in ("osmChange", "osmAugmentedDiff")
                    else f"This is no OpenStreetMap file: it begins with <{name}>, not <osm>."
                )
        except InputError:
            raise
        except (KeyError, ValueError):
            owner = f"{self._kind} {self._id}" if depth > 1 else f"id {element.get('id', '(none)')}"
            raise InputError(
                f"A <{name}> element ({owner}) lacks a valid id, position or value. "
                "Download the extract again."
            ) from None

    def _start_element(self, name: str, element: dict[str, str]) -> None:
        if name == "action":
            raise InputError(_CHANGES)
        if name == "error":
            raise osm.incomplete("the server reported an error", " ".join(self._texts(b"error")))
        if (name == "remark" or self._cut_short) and not self._remarks_checked:
            self._remarks_checked = True
            for remark in self._texts(b"remark"):
                osm.check_remark(remark)
        if name not in osm.ELEMENT_KINDS:
            return
        if self._cut_short:
            raise InputError(
                "The file is damaged: it is cut short, and never reaches </osm>. Download it again."
            )
        self._id: int = int(element["id"])
        self._version = int(element.get("version") or 0)
        if element.get("action") == "delete" or element.get("visible") == "false":
            self.builder.delete(name, self._id, self._version)
            return
        placed = name == "node" and ("lon" in element or "lat" in element)
        self._point = osm.position(element["lon"], element["lat"]) if placed else None
        self._kind = name
        self._tags: osm.Tags = {}
        self._nodes: list[int] = []
        self._members: list[osm.Member] = []
        self._nameless_nodes = False

    def _add_child(self, name: str, element: dict[str, str]) -> None:
        if name == "tag":
            self._tags[element["k"]] = element["v"]
        elif name == "nd":
            # "out tags geom" prints no ids at all. To lack only some is damage.
            self._nameless_nodes |= "ref" not in element
            if "ref" in element:
                self._nodes.append(node := int(element["ref"]))
                if "lat" in element:
                    self.builder.locate(node, osm.position(element["lon"], element["lat"]))
            if self._nameless_nodes and self._nodes:
                raise ValueError
        elif name == "member":
            if element["type"] not in osm.ELEMENT_KINDS:
                raise ValueError
            self._members.append((element["type"], int(element["ref"]), element.get("role", "")))
        elif name == "error":
            self._start_element(name, element)

    def end_element(self) -> None:
        if self._kind == "node":
            self.builder.add_node(self._id, self._version, self._point, self._tags)
        elif self._kind == "way":
            self.builder.add_way(self._id, self._version, self._tags, self._nodes)
        elif self._kind == "relation":
            self.builder.add_relation(self._id, self._version, self._tags, self._members)
        self._kind = ""

    def _texts(self, name: bytes) -> list[str]:
        """The text in each element of this name."""
        pattern = rb"<%b\b[^<>]*>\s*(?:<!\[CDATA\[)?([^<]*)" % name
        return [_plain(text) for text in re.findall(pattern, self._data.replace(b"\0", b""))]
