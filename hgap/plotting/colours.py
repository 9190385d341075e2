"""Colours that colour-blind users can tell apart, on a light or a dark background."""

from collections import Counter, defaultdict

from hgap.model import Plan

# A row for each depot, after Okabe and Ito's palette: its hue, and then the shades of its routes.
# Shades go by lightness, which every eye sees, and stop short of both backgrounds.
_RAMPS = (
    ("#1f83d0", "#7cc0f0", "#2a56b0", "#45a9d6", "#6f8fe6", "#1b6a94"),
    ("#e08a00", "#b34f0c", "#efbb4a", "#96690f", "#f4975a", "#d9670f"),
    ("#009e73", "#6fd0a8", "#0d7058", "#6bb04f", "#2fbcae", "#3f803a"),
    ("#cc6fa8", "#a3357c", "#eba5cb", "#d94f8e", "#b08ac4", "#934f9e"),
    ("#8f73e0", "#bfadf2", "#6545bd", "#a45fd6", "#8d94f0", "#6f64a8"),
    ("#a39a1c", "#cfc65c", "#756f14", "#9db53d", "#b8a368", "#5f7d1f"),
    ("#35b0d0", "#177a91", "#8bd3e3", "#3d93a3", "#5fc9c4", "#4a7f9e"),
    ("#d55e00", "#f0a07a", "#a33c1f", "#e8765a", "#a86b45", "#c9443a"),
)
HUES = tuple(ramp[0] for ramp in _RAMPS)
SHAPES = ("square", "diamond", "triangle-up", "star", "hexagon", "triangle-down", "cross")
"""One fewer than the hues, so that a hue comes round again with another shape."""
_GLYPHS = "■◆▲★⬢▼✚"
_DISTINCT = (*HUES[:4], "#6545bd", "#cfc65c", "#a33c1f", "#8bd3e3", "#5f7d1f", "#a3357c")
_DISTINCT += ("#177a91", "#f0a07a")
_LOOKALIKES = [{0, 4}, {0, 7}, {0, 10}, {1, 5}, {1, 6}, {1, 11}, {2, 8}, {2, 10}, {3, 9}, {3, 11}]
URGENT_FIRST = ("#d55e00", "#e6a800", "#009e73", "#1f83d0", "#8f73e0", "#cc6fa8")
"""For priorities and cycle times, which take them by rank."""
REST = "#a3357c"
GREY = "#8a919c"
FAINT = "rgba(138,145,156,0.45)"
ALERT = "#e5383b"
UNDONE = "rgba(229,56,59,0.45)"


def depot_colour(position: int) -> str:
    """The hue of the depot at this place in the list."""
    return HUES[position % len(HUES)]


def depot_shape(position: int) -> str:
    """The Plotly marker symbol of the depot at this place in the list."""
    return SHAPES[position % len(SHAPES)]


def depot_glyph(position: int) -> str:
    """The same shape, as a character."""
    return _GLYPHS[position % len(_GLYPHS)]


def route_colours(plan: Plan, *, by_route: bool = False) -> list[str]:
    """For each route, a shade of its depot's hue, or else a hue that its neighbours lack."""
    if by_route:
        return _told_apart(plan)
    ramps = {depot: _RAMPS[i % len(_RAMPS)] for i, depot in enumerate(plan.instance.depots)}
    seen: Counter[str] = Counter()
    colours = []
    for route in plan.routes:
        ramp = ramps[route.depot]
        colours.append(ramp[seen[route.depot] % len(ramp)])
        seen[route.depot] += 1
    return colours


def _told_apart(plan: Plan) -> list[str]:
    """Each route takes the colour that its neighbours have least of, and then the rarest."""
    servers = defaultdict[str, set[int]](set)
    for index, route in enumerate(plan.routes):
        for street in (plan.instance.streets[number] for number in route.streets):
            servers[street.tail].add(index)
            servers[street.head].add(index)
        for point in route.points:
            servers[plan.instance.junction_of(len(plan.instance.streets) + point)].add(index)
    borders = [Counter[int]() for _ in plan.routes]
    # Routes that are only a street apart look like neighbours too.
    for street in plan.instance.streets:
        routes = servers[street.tail] | servers[street.head]
        for index in routes:
            borders[index].update(routes - {index})
    chosen: dict[int, int] = {}
    used = Counter[int]()
    # In the plan's order, so that a change to one route leaves most colours as they were.
    for index, border in enumerate(borders):
        beside = [(chosen[other], length) for other, length in border.items() if other in chosen]
        ranks = [
            (
                sum(length for neighbour, length in beside if neighbour == colour),
                used[colour] > index // len(_DISTINCT),
                sum(length for neighbour, length in beside if {neighbour, colour} in _LOOKALIKES),
                (colour - plan.numbers[index] + 1) % len(_DISTINCT),
            )
            for colour in range(len(_DISTINCT))
        ]
        chosen[index] = ranks.index(min(ranks))
        used[chosen[index]] += 1
    return [_DISTINCT[colour] for colour in chosen.values()]
