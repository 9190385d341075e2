"""OpenStreetMap's turn restrictions, from relations of ways to paths of nodes."""

from collections.abc import Iterator, Mapping, Sequence
from dataclasses import dataclass
from itertools import pairwise
from typing import NamedTuple

from hgap.io.attributes.lines import without_repeats
from hgap.io.attributes.restriction_tags import as_access, signs_by_class
from hgap.io.maps.osm import Extract, Restriction
from hgap.model.roads.signs import Signs
from hgap.text.phrases import count_text, list_some

_MOST_MEMBERS = 100
_MOST_VIA_NODES = 900


class Manoeuvre(NamedTuple):
    """A way into a via, and the ways out of it that a restriction names."""

    relation: int
    nodes: tuple[int, ...]
    """The node before the via, and then the via's."""
    onward: tuple[int, ...]
    """The nodes after the via, of those that can be driven to."""
    is_only: bool
    """They are the only ways on. Otherwise they are banned."""
    signs: Signs = ()
    """Whom it holds for, if not for all."""


class _BrokenError(Exception):
    """The relation has no one meaning."""


def read_restrictions(
    extract: Extract, directions: Mapping[int, int], notes: list[str]
) -> list[Manoeuvre]:
    """What holds on the ways that are kept. `directions` has each one's, as `Road` has it."""
    ways, manoeuvres = _Ways(extract, directions), list[Manoeuvre]()
    broken, conditional = [], []
    for relation in extract.restrictions:
        is_inside = all(ref in directions for kind, ref, _ in relation.members if kind == "way")
        by_class = signs_by_class(relation.tags)
        for value, sign in {sign.value: sign for sign in by_class.values() if sign}.items():
            try:
                found = list(ways.manoeuvres(relation, value))
            except _BrokenError:
                broken += [relation.id] if is_inside else []
                continue
            manoeuvres += (
                manoeuvre._replace(signs=as_access(by_class, value)) for manoeuvre in found
            )
            conditional += [relation.id] if found and sign.is_conditional else []
    blind = [m.relation for m in manoeuvres if m.is_only and not m.onward]
    for ids, words in (
        (conditional, "Kept {} with a condition, such as a time of day, as if always in force"),
        (blind, "No route goes on at {} whose only way on cannot be driven or is off the map"),
        (broken, "Left out {} with broken data, such as ways that do not meet"),
    ):
        if names := [str(relation) for relation in dict.fromkeys(ids)]:
            counted = words.format(count_text(len(names), "turn restriction"))
            notes.append(f"{counted}: relation {list_some(names, 3)}.")
    return manoeuvres


@dataclass
class _Ways:
    extract: Extract
    directions: Mapping[int, int]

    def manoeuvres(self, relation: Restriction, value: str) -> Iterator[Manoeuvre]:
        starts, ends = _members(relation, "from", "way"), _members(relation, "to", "way")
        is_only = value.startswith("only_")
        if (
            not (is_only or value.startswith("no_"))
            or not (starts and ends)
            or (max(len(starts), len(ends)) > 1 and value not in ("no_entry", "no_exit"))
        ):
            raise _BrokenError
        for start in (way for way in starts if way in self.directions):
            for via in self._vias(relation, start, ends):
                for before in self._beside(start, via[0], arriving=True):
                    # A way that is both from and to has two sides where it runs on through the via.
                    if ends == [start] and len(via) == 1 and value.endswith("u_turn"):
                        onward = [] if self.directions[start] else [before]
                    else:
                        onward = [node for end in ends for node in self._beside(end, via[-1])]
                    if onward or is_only:
                        yield Manoeuvre(relation.id, (before, *via), tuple(onward), is_only)

    def _vias(self, relation: Restriction, start: int, ends: Sequence[int]) -> list[list[int]]:
        """The via's nodes, in each order that leads from one way to the others."""
        nodes, ways = _members(relation, "via", "node"), _members(relation, "via", "way")
        if len(nodes) + bool(ways) != 1:
            raise _BrokenError
        chains = [(nodes, True)] if nodes else list(self._chains(ways, start))
        known = [self._nodes(way) for way in ends if way in self.extract.ways]
        chains = [
            (via, is_open)
            for via, is_open in chains
            if via[0] in self._nodes(start) and all(via[-1] in end for end in known)
        ]
        vias = [via for via, is_open in chains if is_open] or [via for via, _ in chains]
        if not vias or (len(vias) > 1 and not known) or len(vias[0]) > _MOST_VIA_NODES:
            raise _BrokenError
        return vias

    def _chains(self, ways: Sequence[int], start: int) -> Iterator[tuple[list[int], bool]]:
        """Each way to lay the ways end to end, and whether their one-way rules allow it."""
        lines = {(way, sense): self._nodes(way)[::sense] for way in ways for sense in (1, -1)}
        if not all(lines.values()):
            return
        on_start = set(self._nodes(start))
        for first in (key for key, line in lines.items() if line[0] in on_start):
            senses, chain = dict([first]), list(lines[first])
            while fitting := [
                key for key, line in lines.items() if key[0] not in senses and line[0] == chain[-1]
            ]:
                senses.update(fitting[:1])
                chain += lines[fitting[0]][1:]
            if len(senses) == len(ways):
                yield chain, all(self.directions.get(way) != -senses[way] for way in ways)

    def _beside(self, way: int, node: int, arriving: bool = False) -> list[int]:
        """The nodes of a way from which a vehicle comes to this one, or to which it goes on."""
        if way not in self.directions:
            return []
        nodes = self._nodes(way)
        steps = [
            (pair[::sense], place in (0, len(nodes) - 1))
            for index, pair in enumerate(pairwise(nodes))
            for sense in (1, -1)
            for place in [index + ((sense == 1) == arriving)]
            if nodes[place] == node and self.directions[way] != -sense
        ]
        found = [step for step, is_end in steps if is_end]
        if not found and len(found := [step for step, _ in steps]) > 1:
            raise _BrokenError
        placed = (step for step in found if all(end in self.extract.nodes for end in step))
        return [step[0 if arriving else 1] for step in placed]

    def _nodes(self, way: int) -> list[int]:
        return without_repeats(self.extract.ways[way][1]) if way in self.extract.ways else []


def _members(relation: Restriction, role: str, kind: str) -> list[int]:
    if len(relation.members) > _MOST_MEMBERS:
        raise _BrokenError
    fitting = (
        ref
        for member_kind, ref, name in relation.members
        if (member_kind, name.strip().lower()) == (kind, role)
    )
    return list(dict.fromkeys(fitting))
