"""Which streets one row of a list stands for."""

from collections.abc import Iterable, Iterator, Sequence
from typing import NamedTuple

from hgap.io.quoting import quoted
from hgap.io.selection.addresses import Blocks, house_number
from hgap.io.selection.cross_streets import dead_end_side, means_whole
from hgap.io.selection.names import Name, Names, parse_name
from hgap.io.selection.projected import ProjectedNetwork
from hgap.io.selection.stretches import NamedRoad, StreetGraph, Stretch
from hgap.text.phrases import either


class NoMatch(Exception):
    """Why a row stands for no street."""


class _Cross(NamedTuple):
    junctions: set[str]
    doubts: tuple[str, ...] = ()


class Matcher:
    """Finds stretches of a network's streets by their names."""

    def __init__(self, projected: ProjectedNetwork, names: Names) -> None:
        self._projected, self._names, self._graph = projected, names, StreetGraph(projected)
        self._by_names: dict[tuple[Name, ...], NamedRoad] = {}
        self._blocks = Blocks(projected.instance.streets)

    def match(self, street: str, start: str = "", end: str = "") -> Stretch:
        """The street between two cross streets, from one to its end, or whole. Raises `NoMatch`."""
        crosses = [text for text in (start, end) if not self._is_open(text)]
        compass = "".join(dead_end_side(text) or "" for text in (start, end) if text not in crosses)
        readings = self._names.readings(street)
        if not readings:
            raise NoMatch(self._unknown(street) if street else "it names no street")
        failures = []
        # Cross streets may settle which of several names is meant.
        for group in readings:
            found: dict[tuple[Name, ...], Stretch] = {}
            for names in _alone_then_together(group):
                if len(names) > 1 and found:
                    break
                try:
                    found[names] = self._stretch(names, crosses, compass)
                except NoMatch as failure:
                    failures.append(failure)
            if len(found) > 1:
                raise NoMatch(f"it could be {self._either(n for names in found for n in names)}")
            for names, stretch in found.items():
                if names != (parse_name(street),):
                    stretch.doubts.insert(0, f"was taken for {self._either(names, 'and')}")
                return stretch
        raise failures[0]

    def _is_open(self, text: str) -> bool:
        """Whether a cell gives no cross street. West End may be a street's name."""
        is_name = parse_name(text) in self._names.streets
        return not is_name and (means_whole(text) or dead_end_side(text) is not None)

    def _stretch(self, names: tuple[Name, ...], crosses: Sequence[str], compass: str) -> Stretch:
        if names not in self._by_names:
            self._by_names[names] = NamedRoad(self._graph, self._streets(names))
        road, title = self._by_names[names], self._either(names, "and")
        if numbers := self._house_numbers(road, crosses):
            return self._numbered(road, title, min(numbers), max(numbers))
        met = [self._cross(road, title, text) for text in crosses]
        parts = [part for part in road.parts if all(part & cross.junctions for cross in met)]
        if not parts:
            raise NoMatch(f"its cross streets meet separate pieces of {title}. Give each a row")
        whole = Stretch(set() if met else set(road.indexes))
        whole.doubts += [doubt for cross in met for doubt in cross.doubts]
        count = 0 if met else len(parts)
        for part in parts if met else ():
            here = [part & cross.junctions for cross in met]
            if len(here) == 1:
                stretch = road.to_end(here[0], compass)
            elif here[0] == here[1]:
                stretch = road.loop(here[0])
            else:
                # Two cross streets that share one junction may each have another.
                starts, ends = here[0] - here[1] or here[0], here[1] - here[0] or here[1]
                stretch = road.between(starts, ends - starts or here[1] - starts)
            whole.streets |= stretch.streets
            whole.crossings |= stretch.crossings
            whole.doubts += stretch.doubts
            count += bool(stretch.streets)
        if not whole.streets:
            raise NoMatch(f"{title} has no stretch between those, as they meet it at one place")
        if count > 1:
            times = "twice" if count == 2 else f"{count} times"
            whole.doubts.append(
                f"was found {times}, as separate streets of one name: each was taken"
            )
        return whole

    def _house_numbers(self, road: NamedRoad, crosses: Sequence[str]) -> list[int]:
        """None if the cells are cross streets, such as "5" for 5th Ave, or a table's junctions."""
        numbers = [number for text in crosses if (number := house_number(text)) is not None]
        ids = set() if self._projected.instance.geographic else set().union(*road.parts)

        def is_met(text: str) -> bool:
            names = (name for group in self._names.readings(text) for name in group)
            return text in ids or any(road.meets(self._names.streets[name]) for name in names)

        return [] if len(numbers) < len(crosses) or all(map(is_met, crosses)) else numbers

    def _numbered(self, road: NamedRoad, title: str, low: int, high: int) -> Stretch:
        if not self._blocks.columns:
            raise NoMatch(
                "the network has no ranges of house numbers, such as L_F_ADD and L_T_ADD. Give "
                "cross streets instead"
            )
        if not (streets := self._blocks.holding(sorted(road.indexes), low, high)):
            raise NoMatch(f"no block of {title} has those house numbers")
        return Stretch(set(streets))

    def _cross(self, road: NamedRoad, title: str, text: str) -> _Cross:
        readings = self._names.readings(text)
        for find in (road.meets, road.passes, road.stops_short):
            for group in readings:
                found = {name: at for name in group if (at := find(self._names.streets[name]))}
                junctions = set().union(*found.values())
                if len(found) > 1 and road.places(junctions) > 1:
                    raise NoMatch(f"{quoted(text)} could be {self._either(found)}")
                if junctions:
                    doubt = f"has no junction with {quoted(text)}: the one nearest to it was taken"
                    return _Cross(junctions, (doubt,) if find != road.meets else ())
        # A map's junctions have numbers of our own making, but a table's have the user's ids.
        if not self._projected.instance.geographic and text in set().union(*road.parts):
            return _Cross({text})
        if not readings:
            raise NoMatch(self._unknown(text))
        raise NoMatch(f"{self._either(readings[0])} does not meet {title}")

    def _streets(self, names: Iterable[Name]) -> set[int]:
        return {index for name in names for index in self._names.streets[name]}

    def _either(self, names: Iterable[Name], word: str = "or") -> str:
        return either([quoted(self._names.written[name]) for name in names], word)

    def _unknown(self, text: str) -> str:
        nearest = self._names.nearest(text)
        hint = f". The nearest name is {quoted(nearest)}" if nearest else ""
        return f"no street is called {quoted(text)}{hint}"


def _alone_then_together(group: Sequence[Name]) -> Iterator[tuple[Name, ...]]:
    """Main St may run on from N Main St into S Main St."""
    yield from ((name,) for name in group)
    if len(group) > 1 and len({name.kind for name in group}) == 1:
        yield tuple(group)
