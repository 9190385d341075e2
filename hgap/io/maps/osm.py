"""An OpenStreetMap extract as its file has it, before it is read as streets."""

import re
from dataclasses import dataclass, field
from typing import NamedTuple

from hgap.model import InputError, Point, limits
from hgap.text.phrases import count_text

Tags = dict[str, str]
Member = tuple[str, int, str]
"""The kind ("node", "way" or "relation"), the id and the role."""

ELEMENT_KINDS = ("node", "way", "relation")
NODE_KEYS = frozenset(
    key + vehicle + ending
    for key in ("barrier", "hgv", "goods", "maxheight", "maxwidth", "maxweight", "maxweightrating")
    for vehicle in (("", ":hgv", ":goods", ":physical") if key.startswith("max") else ("",))
    for ending in ("", ":forward", ":backward", ":conditional")
)
"""What may keep a vehicle from passing a node."""
_HIGHWAYS_A_STREET = 5
"""A city's footways and driveways may outnumber its streets."""
_ROADS = {"motorway", "trunk", "primary", "secondary", "tertiary", "unclassified", "residential"}
_FAILURE = re.compile(r"error|timed out|out of memory", re.I)
_WHOLE_QUERY = 'In Overpass, end the query with "(._;>;); out;" or "out geom;".'


class Restriction(NamedTuple):
    """A relation that bans or prescribes a turn."""

    id: int
    tags: Tags
    members: list[Member]


@dataclass
class Extract:
    """Every highway of a map, open or not, and what it may refer to."""

    nodes: dict[int, Point] = field(default_factory=dict)
    ways: dict[int, tuple[Tags, list[int]]] = field(default_factory=dict)
    """A way may name nodes that lie outside the extract."""
    barriers: dict[int, Tags] = field(default_factory=dict)
    """The tags of the nodes that have any of `NODE_KEYS`."""
    restrictions: list[Restriction] = field(default_factory=list)
    notes: list[str] = field(default_factory=list)


class ExtractBuilder:
    """Gathers elements in any order. A version of 0 is unknown.

    The latest version of an element replaces the others. Repeats of one version add up, since
    Overpass may print an element once with its tags and once with its place.
    """

    def __init__(self) -> None:
        self.nodes: dict[int, Point] = {}
        self.ways: dict[int, tuple[Tags, list[int]]] = {}
        self.has_history = False
        self._barriers: dict[int, Tags] = {}
        self._restrictions: dict[int, Restriction] = {}
        self._versions: dict[str, dict[int, int]] = {kind: {} for kind in ELEMENT_KINDS}
        self._deleted: dict[str, set[int]] = {kind: set() for kind in ELEMENT_KINDS}
        self._on_ways: dict[int, Point] = {}
        self._unplaced: set[int] = set()
        self._untagged_ways: dict[int, list[int]] = {}
        self._untagged_relations: dict[int, list[Member]] = {}
        self._roads: set[int] = set()
        self._has_way_tags = False

    def add_node(self, node: int, version: int, point: Point | None, tags: Tags) -> None:
        if not self._is_latest("node", node, version):
            return
        if point:
            self.nodes[node] = point
        else:
            self._unplaced.add(node)
        if tags and not NODE_KEYS.isdisjoint(tags):
            self._barriers[node] = tags

    def locate(self, node: int, point: Point) -> None:
        """Take a position that a way carries. The node's own comes first."""
        self._on_ways[node] = point

    def add_way(self, way: int, version: int, tags: Tags, nodes: list[int]) -> None:
        if not self._is_latest("way", way, version):
            return
        if way in self.ways:
            tags, nodes = tags or self.ways[way][0], nodes or self.ways[way][1]
        nodes = nodes or self._untagged_ways.get(way, [])
        self._has_way_tags |= bool(tags)
        if not tags:
            self._untagged_ways[way] = nodes
        elif "highway" not in tags:
            self._forget("way", way)
        else:
            self.ways[way] = tags, nodes
            require_few_highways(len(self.ways))
            if tags["highway"] in _ROADS:
                self._roads.add(way)
                limits.require_within(len(self._roads), limits.STREETS, "streets or more")

    def add_relation(self, relation: int, version: int, tags: Tags, members: list[Member]) -> None:
        if not self._is_latest("relation", relation, version):
            return
        if known := self._restrictions.get(relation):
            tags, members = tags or known.tags, members or known.members
        members = members or self._untagged_relations.get(relation, [])
        if not tags:
            self._untagged_relations[relation] = members
        elif is_restriction(tags.get("type", "")):
            self._restrictions[relation] = Restriction(relation, tags, members)

    def delete(self, kind: str, element: int, version: int) -> None:
        if self._is_latest(kind, element, version):
            self._forget(kind, element)
            self._deleted[kind].add(element)

    def finish(self) -> Extract:
        """The extract, unless its ways lack what it takes to draw them."""
        for node in self._on_ways.keys() - self._deleted["node"]:
            self.nodes.setdefault(node, self._on_ways[node])
        ways = {way: parts for way, parts in self.ways.items() if parts[1]}
        self._require_whole(ways)
        notes = []
        if self.has_history:
            notes.append(
                "This is a history file, with several versions of some elements. "
                "Only the latest of each was read."
            )
        if empty := len(self.ways) - len(ways):
            notes.append(f"Left out {count_text(empty, 'way')} with no list of nodes.")
        return Extract(self.nodes, ways, self._barriers, list(self._restrictions.values()), notes)

    def _require_whole(self, ways: dict[int, tuple[Tags, list[int]]]) -> None:
        if self._untagged_ways and not self._has_way_tags:
            raise InputError(
                'The ways in the file have no tags, as after "out skel" or "out ids", '
                f"so roads cannot be told from other lines. {_WHOLE_QUERY}"
            )
        if self.ways and not ways:
            raise InputError(
                'The roads in the file do not list their nodes, as after "out tags", '
                f"so it is unknown where they meet. {_WHOLE_QUERY}"
            )
        if ways and not any(node in self.nodes for _, nodes in ways.values() for node in nodes):
            raise InputError(
                "The file holds roads, but not the positions of their nodes. "
                f"Export the nodes too. {_WHOLE_QUERY}"
            )
        if unplaced := self._unplaced - self.nodes.keys():
            for way, (_, nodes) in ways.items():
                if lost := unplaced.intersection(nodes):
                    raise InputError(
                        f"Node {min(lost)} of way {way} has no position. "
                        f"Download the extract again. {_WHOLE_QUERY}"
                    )

    def _is_latest(self, kind: str, element: int, version: int) -> bool:
        """Whether this version counts. If it replaces an earlier one, that is forgotten."""
        if version:
            known = self._versions[kind].setdefault(element, version)
            if version != known:
                self.has_history = True
                if version < known:
                    return False
                self._versions[kind][element] = version
                self._forget(kind, element)
        return element not in self._deleted[kind]

    def _forget(self, kind: str, element: int) -> None:
        self._deleted[kind].discard(element)
        if kind == "node":
            self.nodes.pop(element, None)
            self._barriers.pop(element, None)
            self._unplaced.discard(element)
        elif kind == "way":
            self.ways.pop(element, None)
            self._untagged_ways.pop(element, None)
            self._roads.discard(element)
        else:
            self._restrictions.pop(element, None)
            self._untagged_relations.pop(element, None)


def is_restriction(relation_type: str) -> bool:
    """Whether a relation's `type` is a turn restriction, for all vehicles or for some."""
    return relation_type.partition(":")[0] == "restriction"


def require_few_highways(count: int) -> None:
    """Refuse a huge map before it is read to its end."""
    limits.require_within(count, _HIGHWAYS_A_STREET * limits.STREETS, "roads and paths or more")


def position(lon: str | float, lat: str | float) -> Point:
    """A point on the earth. Raises ValueError for any other."""
    point = float(lon), float(lat)
    if not (abs(point[0]) <= 180 and abs(point[1]) <= 90):
        raise ValueError
    return point


def one_line(text: str) -> str:
    """Someone else's words, made fit for a message."""
    return " ".join("".join(c if c.isprintable() else " " for c in text[:2000]).split())[:300]


def check_remark(remark: str) -> None:
    """Overpass ends a failed answer in good form, and tells of the failure only in a remark."""
    if not _FAILURE.search(remark):
        return
    if "timed out" in remark.lower():
        raise incomplete("the query timed out, as on a busy server or a large area", remark)
    if "memory" in remark.lower():
        raise incomplete("the query ran out of memory", remark)
    raise incomplete("the server reported an error", remark)


def incomplete(cause: str, report: str) -> InputError:
    """The refusal of a download that its server gave up on."""
    said = f" ({one_line(report)})" if report.strip() else ""
    return InputError(
        f"The download is incomplete, because {cause}{said}. "
        "Download it again later, or take a smaller area."
    )
