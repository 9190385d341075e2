"""Open a route's page as a phone would, and make up the positions of a drive."""

import math
import random
from collections.abc import Iterator
from itertools import pairwise
from typing import Any

from hgap.io.export import directions
from hgap.model import Plan, Point
from hgap.model.roads.geometry import offset, street_points, unit_size

PHONE: dict[str, Any] = {
    "viewport": {"width": 375, "height": 667},
    "is_mobile": True,
    "has_touch": True,
}
NOISE = 15
"""Metres: the standard deviation to the east, and that to the north."""
RECORD = """() => {
    window.shown = [0];
    new MutationObserver(() => {
        if (shown.at(-1) !== +coming_.dataset.index) shown.push(+coming_.dataset.index);
    }).observe((window.coming_ = document.getElementById("coming")), { attributes: true });
}"""


def true_path(plan: Plan, index: int) -> tuple[list[tuple[float, Point]], list[float]]:
    """Each point of a route with the metres up to it, and those at which each direction begins."""
    instance, route = plan.instance, plan.routes[index]
    path, starts = [(0.0, instance.coordinates[route.depot])], []
    for direction in directions(plan, index):
        starts.append(path[-1][0])
        for step in route.steps[direction.first : direction.last + 1]:
            points = (
                [] if step.street is None else street_points(instance, step.street, step.forward)
            )
            for a, b in pairwise(points):
                path.append((path[-1][0] + math.hypot(*offset(a, b, True)), b))
    return path, starts


def fixes(path: list[tuple[float, Point]], seed: int, spacing: float = 8) -> Iterator[Any]:
    """The true metres and a noisy position, once a second, with halts and changes of speed."""
    rng, along, place, speed = random.Random(seed), 0.0, 0, spacing
    east, north = unit_size(path[0][1][1], True)
    halt = 0
    while True:
        while place < len(path) - 2 and path[place + 1][0] <= along:
            place += 1
        (start, a), (end, b) = path[place : place + 2]
        share = min((along - start) / (end - start or 1), 1)
        x, y = (u + share * (v - u) for u, v in zip(a, b, strict=True))
        noisy = {
            "longitude": x + rng.gauss(0, NOISE) / east,
            "latitude": y + rng.gauss(0, NOISE) / north,
        }
        yield min(along, path[-1][0]), noisy | {"accuracy": NOISE}
        if along > path[-1][0] + 10 * spacing:
            return
        halt = max(halt - 1, 0) if halt or rng.random() > 0.01 else 15
        speed = min(max(speed + rng.gauss(0, 1), spacing / 2), 1.5 * spacing)
        along += 0 if halt else speed
