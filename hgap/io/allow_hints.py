"""Notes that name `--allow`, where work or a depot lies by what a map keeps cars out of."""

from collections import Counter, defaultdict
from collections.abc import Iterator, Mapping, Sequence
from typing import NamedTuple

from hgap.io.attributes.allowances import SERVICE, LeftOut, flag_text
from hgap.model import Instance, Point
from hgap.model.place_titles import place_title
from hgap.model.roads.street import ends_of
from hgap.model.stops import all_stops
from hgap.text.phrases import list_some

_FAR_METRES = 30
_FAR_UP_A_DRIVEWAY = 75
"""Most houses stand nearer to their driveway than to their street."""


class _Place(NamedTuple):
    label: str
    position: Point | None = None
    junction: str = ""


def allow_hints(
    instance: Instance,
    left_out: Sequence[LeftOut],
    allow: Sequence[str],
    typed: dict[str, Point],
) -> Iterator[str]:
    """`typed` has the depots and sites that were given as positions, by how they were typed."""
    places = [_Place(f"the place {text}", position) for text, position in typed.items()]
    places += [
        _Place(stop.label, None if stop.at else stop.position, stop.at)
        for _, stop in all_stops(instance)
        if stop.at or stop.position
    ]
    places += [_Place(place_title(instance, depot), None, depot) for depot in instance.depots]
    places += [_Place(place_title(instance, s, "site"), None, s) for s in instance.fleet.unload_at]
    placed = [place for place in places if place.position]
    ways = [one for one in left_out if one.line]
    nearest, beside = _nearest(instance, placed, ways) if placed else ([], {})
    if beside:
        yield _hint(
            "Much nearer to a way that was left out than to any street", beside, "use", allow
        )
    barriers = [one for one in left_out if one.junction]
    if behind := _behind(instance, barriers) if barriers else {}:
        ends = {end: i for i in behind for end in ends_of([instance.streets[i]])}
        streets = [*zip(placed, nearest, strict=True)]
        streets += [
            (place, ends[place.junction])
            for place in places
            if place.junction in ends and place.junction not in instance.barriers
        ]
        if found := {place.label: behind[i] for place, i in streets if i in behind}:
            yield _hint("Cut off from the rest of the map by a barrier", found, "pass", allow)


def _hint(where: str, found: Mapping[str, LeftOut], verb: str, allow: Sequence[str]) -> str:
    """`found` has what is in the way of each place, by the place's label."""
    labels = list_some([*dict.fromkeys(one.label for one in found.values())], 3)
    words = {*allow}.union(*{one.words for one in found.values()})
    return (
        f"{where}: {list_some([*found], 3)}. If your vehicles may {verb} {labels}, allow that "
        f"({flag_text(words)} on the command line)."
    )


def _nearest(
    instance: Instance, places: Sequence[_Place], ways: Sequence[LeftOut]
) -> tuple[list[int], dict[str, LeftOut]]:
    """Each place's nearest street, and by label those that lie by one of the ways instead."""
    import numpy as np
    import shapely

    from hgap.io.selection.projected import ProjectedNetwork

    network = ProjectedNetwork(instance)
    spots = shapely.points(network.flat(np.array([place.position for place in places], float)))
    (_, streets), metres = shapely.STRtree(network.lines).query_nearest(
        spots, return_distance=True, all_matches=False
    )
    far, beside = np.flatnonzero(metres > _FAR_METRES), {}
    if ways and len(far):
        lines = shapely.transform([shapely.LineString(way.line) for way in ways], network.flat)
        (_, nearest), away = shapely.STRtree(lines).query_nearest(
            spots[far], return_distance=True, all_matches=False
        )
        for index, way, distance in zip(
            far.tolist(), (ways[i] for i in nearest), away, strict=True
        ):
            least = _FAR_UP_A_DRIVEWAY if SERVICE in way.words else _FAR_METRES
            if metres[index] > max(least, 2 * distance):
                beside[places[index].label] = way
    return streets.tolist(), beside


def _behind(instance: Instance, barriers: Sequence[LeftOut]) -> dict[int, LeftOut]:
    """The streets that only such barriers part from the largest piece of the network.

    Each has the last barrier on the way there, with the words for all of them.
    """
    meeting: dict[str, list[int]] = defaultdict(list)
    for index, street in enumerate(instance.streets):
        meeting[street.tail].append(index)
        meeting[street.head].append(index)
    shut, piece_of = set(instance.barriers), dict[int, int]()
    for first in range(len(instance.streets)):
        waiting = [] if first in piece_of else [first]
        while waiting:
            street = instance.streets[index := waiting.pop()]
            piece_of[index] = first
            for end in {street.tail, street.head} - shut:
                waiting += meeting.pop(end, ())
    gates: dict[int, list[LeftOut]] = defaultdict(list)
    for barrier in barriers:
        for index in meeting.get(barrier.junction, ()):
            gates[piece_of[index]].append(barrier)
    main = Counter(piece_of.values()).most_common(1)[0][0]
    reached, queue = {main: LeftOut(frozenset(), "")}, [main]
    for piece in queue:
        for barrier in gates[piece]:
            for other in sorted({piece_of[i] for i in meeting[barrier.junction]} - reached.keys()):
                reached[other] = barrier._replace(words=barrier.words | reached[piece].words)
                queue.append(other)
    return {
        i: reached[piece] for i, piece in piece_of.items() if piece != main and piece in reached
    }
