"""Find stops by their name, address, id or any other column."""

import re
from heapq import nsmallest
from typing import NamedTuple

from hgap.editing.stops import StopIndex, indexed_stops
from hgap.model import Instance
from hgap.model.roads.stop import Stop


class Matches(NamedTuple):
    best: list[tuple[StopIndex, Stop]]
    in_all: int


def find_stops(instance: Instance, text: str, most: int) -> Matches:
    """Those that hold every word. An id or a name that is the very text leads, then whole words."""
    wanted = " ".join(text.casefold().split())
    words, found = wanted.split(), []
    whole = [re.compile(rf"(?<!\w){re.escape(word)}(?!\w)") for word in words]
    for index, stop in indexed_stops(instance) if words else ():
        said = " ".join((stop.title, stop.id, *stop.attributes.values())).casefold()
        if words[0] in said and not stop.continued and all(word in said for word in words):
            is_exact = wanted in (stop.id.casefold(), stop.title.casefold())
            parts = sum(not word.search(said) for word in whole)
            found.append(((not is_exact, parts, stop.number), index, stop))
    best = nsmallest(most, found, key=lambda one: one[0])
    return Matches([(index, stop) for _, index, stop in best], len(found))
