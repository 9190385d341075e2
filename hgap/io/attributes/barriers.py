"""What OpenStreetMap's barriers, and its other nodes with limits, mean for vehicles."""

from collections import defaultdict
from collections.abc import Iterator, Mapping, Sequence
from dataclasses import replace
from itertools import count, permutations

from hgap.io.attributes import osm_tags
from hgap.io.attributes.osm_tags import VEHICLE_KEYS, Tags, shuts, values_of
from hgap.model import Street
from hgap.model.roads.posted_limits import sign_key
from hgap.model.roads.signs import ADMITTED, FOR_ACCESS, signs_in, turned_signs
from hgap.model.roads.turn import RestrictedTurn

_PASSABLE = {
    *("no", "none", "entrance", "cattle_grid", "toll_booth", "border_control", "checkpoint"),
    *("height_restrictor", "arch", "sally_port", "bump_gate", "coupure", "kerb"),
}
_USUAL_BAR = "2.5"
"""Metres, for a height restrictor whose height is not given."""


def stops_cars(tags: Tags) -> bool:
    """Access tags decide. Without them, a barrier stops all unless it is made to be passed."""
    if "barrier" not in tags or values_of(tags, *VEHICLE_KEYS) & ADMITTED:
        return False
    if shuts(tags, *VEHICLE_KEYS) or "yes" in values_of(tags, "locked"):
        return True
    kinds = values_of(tags, "barrier")
    return not kinds <= _PASSABLE or ("kerb" in kinds and "raised" in values_of(tags, "kerb"))


def stops_vehicles(tags: Tags) -> bool:
    return stops_cars(tags) and not osm_tags.admits_goods(tags)


def with_node_signs(
    streets: Sequence[Street],
    paths: Sequence[Sequence[int]],
    are_turned: Sequence[bool],
    tagged: Mapping[int, Tags],
) -> tuple[list[Street], list[RestrictedTurn]]:
    """A sign along a street holds for all of it, and one at a junction for each way through.

    `paths` has each street's nodes, and `are_turned` whether it runs against its way.
    """
    signs = {node: posted for node, tags in tagged.items() if (posted := _signs_at(tags))}
    signed, ends = list(streets), defaultdict(list)
    for index, path in enumerate(paths if signs else ()):
        for node in filter(signs.__contains__, path[1:-1]):
            post = turned_signs(signs[node]) if are_turned[index] else signs[node]
            signed[index] = with_post(signed[index], post)
        for node, other in ((path[0], path[-1]), (path[-1], path[0])):
            if node in signs:
                ends[node].append((index, other))
    turns: list[RestrictedTurn] = []
    for node, beside in ends.items():
        for_access = {key: value for key, value in signs[node].items() if _is_for_access(value)}
        if for_access and len(beside) == 2:
            shorter = min((index for index, _ in beside), key=lambda index: streets[index].cost)
            signed[shorter] = with_post(
                signed[shorter], signs[node] if _waives(for_access) else for_access
            )
        if signs[node] != for_access:
            turns += _turns_through(node, [other for _, other in beside], signs[node])
    return signed, list(dict.fromkeys(turns))


def with_post(street: Street, signs: Mapping[str, str]) -> Street:
    """Add signs that hold beside the street's own."""
    taken = {key.node for key in map(sign_key, street.attributes) if key}
    post = next(name for n in count(1) if (name := f"node{n if n > 1 else ''}") not in taken)
    added = {f"{post}:{key}": value for key, value in signs.items()}
    return replace(street, attributes={**street.attributes, **added})


def _signs_at(tags: Tags) -> dict[str, str]:
    if stops_vehicles(tags):
        return {}
    signs = {key: value for key, value in signs_in(tags) if not key.startswith("motorcar")}
    if "barrier" in tags:
        signs |= {"motorcar": "no"} if stops_cars(tags) else osm_tags.general_signs(tags)
    is_bar = "height_restrictor" in values_of(tags, "barrier")
    if is_bar and not any(key.startswith("maxheight") for key in signs):
        signs["maxheight"] = tags.get("height", _USUAL_BAR)
    return signs


def _is_for_access(value: str) -> bool:
    return any(word in value for word in FOR_ACCESS)


def _waives(signs: Mapping[str, str]) -> bool:
    """Whether one is an exception to a limit, which means nothing apart from it."""
    return any("@" in value for value in signs.values())


def _turns_through(
    node: int, others: Sequence[int], signs: Mapping[str, str]
) -> Iterator[RestrictedTurn]:
    """At a junction, forward and backward mean nothing, so both hold."""
    for facing in (signs, turned_signs(signs)):
        for start, end in permutations(others, 2):
            yield RestrictedTurn((str(start), str(node), str(end)), tuple(facing.items()))
