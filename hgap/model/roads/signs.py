"""What a street's signs say to one vehicle, by OpenStreetMap's rules for access and size.

The most specific tag decides: a class before all traffic, a direction before both, and a
condition that holds before none. Readers give the general access tags as `motorcar`.
"""

import re
from collections import defaultdict
from collections.abc import Iterable, Iterator, Mapping
from contextlib import suppress
from functools import lru_cache
from typing import NamedTuple

from hgap.model.fleet.vehicle_type import SIZES, VehicleType
from hgap.model.roads.posted_limits import SignKey, limit_in, sign_key
from hgap.text.formats import Formats

HEAVY_TONNES = 3.5
SHUT = {"no", "private", "agricultural", "forestry", "emergency", "military", "use_sidepath"}
SHUT |= {"psv", "bus", "taxi", "share_taxi", "disabled"}
_FOR_VISITORS = {"destination", "delivery", "customers", "local"}
FOR_ACCESS = {*_FOR_VISITORS, "residents", "discouraged", "unsuitable"}
"""Only a vehicle with work there may enter."""
ADMITTED = {"yes", "designated", "permissive", "permit", *_FOR_VISITORS}

Signs = tuple[tuple[str, str], ...]
"""Headers and their cells."""

_CLOSED_TO = {"hgv": "heavy goods vehicles", "goods": "goods vehicles"}
_CLAUSE = re.compile(r"([^;@]+?)\s*@\s*(\([^)]*\)|[^;]*)")
_COMPARISON = re.compile(r"(?:max)?(weight|height|width)(?:rating)?\s*([<>])(=?)\s*(.+)")


class Build(NamedTuple):
    """What signs ask of a vehicle. 0 is a size that is not known."""

    weight: float = 0
    height: float = 0
    width: float = 0
    miles: bool = False
    """A sign's tons are short ones."""

    @classmethod
    def of(cls, vehicle: VehicleType, *, miles: bool) -> "Build":
        return cls(vehicle.weight or 0, vehicle.height or 0, vehicle.width or 0, miles)

    @property
    def classes(self) -> tuple[str, ...]:
        """From the most specific. A sign for vans or for cars keeps a lorry out too."""
        every = ("hgv", "goods", "motorcar", "")
        return every[0 if self.weight > HEAVY_TONNES else 1 if self.weight else 2 :]


class Admission(NamedTuple):
    why_not: str = ""
    """What keeps the vehicle out altogether: "has a weight limit of 7.5 t"."""
    is_for_access: bool = False
    """It may enter only to work there."""


def signs_in(attributes: Mapping[str, str]) -> Signs:
    """The attributes that may keep a vehicle out."""
    return tuple(item for item in attributes.items() if is_sign(item[0]))


def is_sign(header: str) -> bool:
    return (key := sign_key(header)) is not None and key.kind in (*SIZES, "access", "oneway")


@lru_cache(4096)
def admission(signs: Signs, build: Build, forward: bool = True) -> Admission:
    """Whether a vehicle may drive a street from tail to head, or else from head to tail."""
    posts = _posts(signs)
    why_not, why_not_through = (
        next(filter(None, (_refusal(post, build, forward, has_work) for post in posts)), "")
        for has_work in (True, False)
    )
    return Admission(why_not, bool(why_not_through and not why_not))


def is_for_goods_only(signs: Signs) -> bool:
    """Whether it is closed to general traffic, and open to some goods vehicles."""
    return admission(signs, Build()).why_not != "" != admission(signs, Build(), False).why_not


def has_timed_condition(header: str, cell: str) -> bool:
    """Whether it depends on something that a plan does not know, such as the hour."""
    key = sign_key(header)
    terms = (term for _, condition in _clauses(cell) for term in _terms(condition))
    is_conditional = bool(key and key.condition == "conditional")
    return is_conditional and any(_holds(term, Build(), False) is None for term in terms)


def turned_signs(attributes: Mapping[str, str]) -> Mapping[str, str]:
    """A street's attributes once its ends are swapped."""
    if not any((key := sign_key(h)) and (key.way or key.kind == "oneway") for h in attributes):
        return attributes
    opposite = {"forward": "backward", "backward": "forward"}
    turned = {}
    for header, cell in attributes.items():
        if (key := sign_key(header)) and key.way:
            header = re.sub(f"(?i){key.way}", opposite[key.way], header)
        elif key and key.kind == "oneway":
            cell = {"yes": "-1", "1": "-1", "-1": "yes"}.get(cell.casefold(), cell)
        turned[header] = cell
    return turned


_Post = dict[SignKey, str]
"""The signs that stand together: the street's own, or those at one point along it."""


def _posts(signs: Signs) -> list[_Post]:
    posts: dict[str, _Post] = defaultdict(dict)
    for header, cell in signs:
        if (key := sign_key(header)) and cell.strip():
            posts[key.node][key] = cell.strip().casefold()
    return list(posts.values())


def _refusal(post: _Post, build: Build, forward: bool, has_work: bool) -> str:
    for key, value in _said(post, "access", "", build, forward, has_work):
        words = set(re.split(r"\s*(?:;| / )\s*", value))
        is_shut = words <= SHUT or (not has_work and words <= SHUT | FOR_ACCESS)
        # Ways that are closed to all are left out in reading, so one that is here was asked for.
        is_overruled = key.vehicle_class == "motorcar" and not key.condition and words <= SHUT
        if is_shut and (not is_overruled or _admits_goods(post)):
            whom = _CLOSED_TO.get(key.vehicle_class)
            return f"is closed to {whom}" if whom else "is closed to vehicles of this kind"
        if words & ADMITTED and key.vehicle_class == build.classes[0]:
            break
    for kind, base in dict.fromkeys(key[:2] for key in post if key.kind in SIZES):
        said = list(_said(post, kind, base, build, forward, has_work))
        # An exception for all traffic is meant for a limit on lorries too.
        is_waived = has_work and any(key.condition and value == "none" for key, value in said)
        for key, value in () if is_waived else said:
            with suppress(ValueError):
                lanes = value.split("|") if base.endswith("lanes") else [value]
                limits = [limit_in(lane, kind, key.unit, miles=build.miles) for lane in lanes]
                limit = max(filter(None, limits)) if all(limits) else None
                if limit and getattr(build, kind) > limit:
                    formats = Formats(miles=build.miles)
                    text = formats.weight if kind == "weight" else formats.height
                    return f"has a {kind} limit of {text(limit)}"
                break
    for key, value in _said(post, "oneway", "oneway", build, forward, has_work):
        if key.vehicle_class in _CLOSED_TO and value in (("-1",) if forward else ("yes", "1")):
            return f"is one-way for {_CLOSED_TO[key.vehicle_class]}"
        break
    return ""


def _admits_goods(post: _Post) -> bool:
    cells = (cell for key, cell in post.items() if key[:1] == ("access",) and key[2] in _CLOSED_TO)
    return any(not ADMITTED.isdisjoint(re.findall(r"\w+", cell)) for cell in cells)


def _said(
    post: _Post, kind: str, base: str, build: Build, forward: bool, has_work: bool
) -> Iterator[tuple[SignKey, str]]:
    """For each of the vehicle's classes in turn, the value that holds, if there is one."""
    ways = ("forward" if forward else "backward", "")
    for vehicle_class in build.classes:
        keys = (k for k in post if k[:3] == (kind, base, vehicle_class) and k.way in ways)
        for key in sorted(keys, key=lambda key: (not key.way, not key.condition)):
            if key.condition != "conditional":
                values = [post[key]] if has_work or not key.condition else []
            else:
                values = [
                    value
                    for value, condition in _clauses(post[key])
                    if all(_holds(term, build, has_work) for term in _terms(condition))
                ]
            if values:
                yield key, values[-1]
                break


def _clauses(cell: str) -> Iterable[tuple[str, str]]:
    """The values and conditions in "none @ destination; 7.5 @ (22:00-06:00)"."""
    return [(value.strip(), rest) for value, rest in _CLAUSE.findall(cell[:300].casefold())]


def _terms(condition: str) -> list[str]:
    return [term.strip(" ()") for term in re.split(r"\band\b", condition)]


def _holds(term: str, build: Build, has_work: bool) -> bool | None:
    """None if the plan cannot know."""
    if found := _COMPARISON.fullmatch(term):
        kind, side, or_equal, amount = found.groups()
        with suppress(ValueError):
            size, limit = getattr(build, kind), limit_in(amount, kind, miles=build.miles) or 0
            is_beyond = size > limit if side == ">" else size < limit
            return bool(size) and (is_beyond or bool(or_equal and size == limit))
        return None
    words = set(re.split(r"\s*[,;]\s*", term))
    if words & FOR_ACCESS:
        return has_work
    if words & _CLOSED_TO.keys():
        return not words.isdisjoint(build.classes)
    return False if words <= SHUT else None
