"""Two plans' maps at one scale, as inline SVG that is still read without its colours."""

from collections import Counter, defaultdict
from collections.abc import Iterable, Iterator, Mapping, Sequence
from itertools import cycle
from statistics import fmean
from typing import NamedTuple

from hgap.editing.layout import positions
from hgap.io.export.flat import FlatNetwork
from hgap.io.export.markup import escape
from hgap.io.export.run_sheets import strokes
from hgap.io.export.run_sheets.labels import Labels
from hgap.io.export.run_sheets.lettering import clipped
from hgap.io.export.run_sheets.route_map import Frame, frame_around, scale_bar
from hgap.io.export.turn_by_turn import is_mapped
from hgap.model import Instance, Plan, Point
from hgap.model.formatting import formats_of
from hgap.model.place_titles import place_title
from hgap.model.undone import undone
from hgap.plotting.colours import route_colours
from hgap.text.phrases import count_text

WIDTH = 338
"""Of one map, in pixels, as report.css has it."""
_FINE = 4
"""Streets are drawn in whole numbers, so many to a pixel, which keeps a city's page small."""
_MOST_SPOKES = 30
"""More would hide the streets."""
_MOST_NAMED, _LOWEST, _ROOM_FOR_NAMES = 8, 200, 90
# Neighbours in each row differ in lightness, and a new depot's colour from the first two.
_OLD = ("#12386b", "#8cc3ea", "#00805f", "#d3a9dd", "#6545bd", "#a9c46c")
_NEW = ("#d96a00", "#f2c94c", "#8f2a68")


class Place(NamedTuple):
    junction: str
    title: str
    kind: str
    """Either "depot" or "site"."""
    change: str
    """Either "new", "closed" or nothing."""


def places(instance: Instance, today: Instance) -> list[Place]:
    """The depots and the unloading sites of both, those that change first."""
    found, site = list[Place](), formats_of(instance).words.site
    for kind, role, now, before in (
        ("depot", "depot", instance.depots, today.depots),
        ("site", site, instance.fleet.unload_at, today.fleet.unload_at),
    ):
        for at in dict.fromkeys((*now, *before)):
            change = "new" if at not in before else "" if at in now else "closed"
            title = place_title(today if at in before else instance, at, role)
            if change or kind == "depot" or at not in instance.depots:
                found.append(Place(at, title[0].upper() + title[1:], kind, change))
    return sorted(found, key=lambda place: not place.change)


class Maps(NamedTuple):
    drawings: list[str]
    key: str
    """In HTML."""
    height: float


def maps(plans: Sequence[Plan], tallest: float) -> Maps:
    """A map for each plan, of which the first is today's. A wide town takes less height."""
    today, proposal = plans[0].instance, plans[-1].instance
    where = {**positions(today), **positions(proposal)}
    flats = [FlatNetwork(plan.instance, where) for plan in plans]
    marks = [places(plan.instance, today) for plan in plans]
    shown = [flats[0].junctions[place.junction] for some in marks for place in some]
    for plan, flat in zip(plans, flats, strict=True):
        items = {item for route in plan.routes for item in plan.instance.items_on(route)}
        shown += (p for item in items | _left_out(plan) for p in _line(flat, item))
    frame, ys = frame_around(shown, WIDTH, tallest), [y for _, y in shown]
    height = round(min(tallest, max(_LOWEST, (max(ys) - min(ys)) * frame.scale + _ROOM_FOR_NAMES)))
    frame = frame_around(shown, WIDTH, height)
    hues: dict[str, str] = {}
    if {*today.depots} != {*proposal.depots}:
        opened = [depot for depot in proposal.depots if depot not in today.depots]
        hues = dict(zip(today.depots, cycle(_OLD))) | dict(zip(opened, cycle(_NEW)))
    has_spokes = all(len(plan.routes) <= _MOST_SPOKES for plan in plans)
    drawn = [
        _map(*given, frame, hues, has_spokes) for given in zip(plans, flats, marks, strict=True)
    ]
    key = _key(plans, [one for some in marks for one in some], bool(hues), has_spokes)
    return Maps(drawn, key, height)


def _left_out(plan: Plan) -> set[int]:
    return {*plan.instance.skipped, *(one.item for one in undone(plan))}


def _line(flat: FlatNetwork, item: int) -> Sequence[Point]:
    """A point is a line of no length, which its round ends make a dot."""
    point = item - len(flat.streets)
    return flat.streets[item] if point < 0 else [flat.place_of(point)] * 2


def _map(
    plan: Plan,
    flat: FlatNetwork,
    marks: Sequence[Place],
    frame: Frame,
    hues: Mapping[str, str],
    has_spokes: bool,
) -> str:
    instance, streets = plan.instance, len(flat.streets)
    colours = [hues[r.depot] for r in plan.routes] if hues else route_colours(plan, by_route=True)
    work, spokes = defaultdict[str, set[int]](set), list[list[Point]]()
    for route, colour in zip(plan.routes, colours, strict=True):
        work[colour].update(items := instance.items_on(route))
        if items and has_spokes:
            xs, ys = zip(*(_line(flat, item)[0] for item in items), strict=True)
            ends = flat.junctions[route.depot], (fmean(xs), fmean(ys))
            spokes.append([*map(frame.pixel, ends)])
    served, left = set[int]().union(*work.values()), _left_out(plan)
    weight = _FINE * min(max(36 / (len(served) or 1) ** 0.5, 0.4), 2.2)

    def layer(items: Iterable[int], attributes: str) -> str:
        lines = (_path([*map(frame.pixel, _line(flat, item))], frame) for item in sorted(items))
        return f'<path {attributes} d="{"".join(lines)}"/>'

    layers = [layer(set(range(streets)) - served - left, 'class="other"')]
    for colour, some in work.items():
        layers.append(layer((item for item in some if item < streets), f'stroke="{colour}"'))
        if dots := [item for item in some if item >= streets]:
            layers.append(layer(dots, f'stroke="{colour}" stroke-width="{2.5 * weight:.1f}"'))
    layers.append(layer(left - served, 'class="left"'))
    # Names keep off the work where they can.
    busy = ([*map(frame.pixel, _line(flat, item))] for item in served)
    labels = Labels(frame.width, frame.height, busy)
    bar = scale_bar(instance, frame, labels) if is_mapped(instance) else ""
    middles = "".join(strokes.path([middle, middle]) for _, middle in spokes)
    return (
        f'<svg class="map" viewBox="0 0 {frame.width:.0f} {frame.height:.0f}" role="img" '
        f'aria-label="A map of {count_text(len(plan.routes), "route")}">'
        f'<g class="streets" transform="scale({1 / _FINE})" stroke-width="{weight:.1f}">'
        f'{"".join(layers)}</g><path class="spokes" d="{"".join(map(strokes.path, spokes))}"/>'
        f'<path class="middles" d="{middles}"/>'
        f"{''.join(_marks(plan, flat, marks, frame, labels, hues))}{bar}</svg>"
    )


def _path(pixels: Sequence[Point], frame: Frame) -> str:
    """A line in view, in relative steps, without the bends that are too small to print."""
    if not any(0 <= x <= frame.width and 0 <= y <= frame.height for x, y in pixels):
        return ""
    (x, y), *others = ((round(x * _FINE), round(y * _FINE)) for x, y in pixels)
    steps = [f"M{x} {y}l"]
    for number, (to_x, to_y) in enumerate(others, 1):
        if abs(to_x - x) + abs(to_y - y) >= _FINE or number == len(others):
            steps.append(f"{to_x - x} {to_y - y} ")
            x, y = to_x, to_y
    return "".join(steps)


def _marks(
    plan: Plan,
    flat: FlatNetwork,
    marks: Sequence[Place],
    frame: Frame,
    labels: Labels,
    hues: Mapping[str, str],
) -> Iterator[str]:
    """The names first, so that their threads end beneath the signs."""
    spots = [frame.pixel(flat.junctions[place.junction]) for place in marks]
    routes = Counter(route.depot for route in plan.routes)
    for spot in spots:
        labels.reserve(spot, 14, 14)
    for number, (place, spot) in enumerate(zip(marks, spots, strict=True)):
        name = clipped(place.title, 26)
        if place.kind == "depot" and place.change != "closed":
            name += f", {count_text(routes[place.junction], 'route')}"
        if place.change:
            yield labels.number(f"{place.change.upper()}: {name}", "changed", [spot])
        elif number < _MOST_NAMED:
            yield labels.number(name, "", [spot])
    for place, (x, y) in reversed([*zip(marks, spots, strict=True)]):
        yield _sign(place.change or place.kind, x, y, hues.get(place.junction, "#111"))


def _sign(kind: str, x: float, y: float, colour: str = "#111") -> str:
    shape = {
        "new": strokes.star(x, y),
        "closed": f"M{x - 6:.1f} {y - 6:.1f}h12v12h-12zl12 12m0-12l-12 12",
        "depot": f"M{x - 5:.1f} {y - 5:.1f}h10v10h-10z",
        "site": f"M{x:.1f} {y - 7:.1f}l6.5 11h-13z",
    }[kind]
    fill = "#fff" if kind == "closed" else colour
    return f'<path class="halo" d="{shape}"/><path class="sign" fill="{fill}" d="{shape}"/>'


def _key(plans: Sequence[Plan], marks: Sequence[Place], by_depot: bool, has_spokes: bool) -> str:
    instance = plans[-1].instance
    words, kinds = formats_of(instance).words, {place.change or place.kind for place in marks}
    titles = {"depot": "depot", "site": words.site, "new": "new", "closed": "closed"}
    keys = [(_sign(kind, 9, 9), title) for kind, title in titles.items() if kind in kinds]
    spoke = '<path class="spokes" d="M0 9h15"/><path class="middles" d="M15 9h0"/>'
    keys += [(spoke, "from a depot to the middle of a route’s area")] if has_spokes else []
    if any(map(_left_out, plans)):
        keys.append(('<path class="left" d="M1 9h16"/>', f"not {words.served}"))
    said = f"Each {'depot’s work' if by_depot else 'route'} has a colour."
    if not is_mapped(instance):
        said += " The file does not say where streets lie, so this is a sketch."
    elif plans[1:]:
        said += " Both maps are at one scale."
    signs = (f'<span><svg viewBox="0 0 18 18">{s}</svg>{escape(t)}</span>' for s, t in keys)
    return f"{' '.join(signs)} {said} <span>{escape(clipped(instance.credit, 110))}</span>"
