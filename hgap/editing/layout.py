"""Positions for junctions that have none, chosen so that the drawing keeps road distances.

Pivot MDS (Brandes and Pich, 2007) gives a first drawing, and stress majorization over the streets
and the pivots refines it. Points are complex numbers here, so turning and scaling is one product.
"""

import math
from collections.abc import Mapping
from typing import Any

import numpy as np

from hgap.model.caching import per_network
from hgap.model.instance import Instance
from hgap.model.roads.street import Point

_PIVOTS = 50
_PAIRS = 40_000
"""A small part gets as many pivots as this allows: up to 200 junctions, every one."""
_WORK = 15_000_000
"""Junction and pivot pairs, over all rounds of refinement."""


@per_network
def positions(instance: Instance) -> Mapping[str, Point]:
    """A position for every junction: its coordinates, or else one laid out from road distances."""
    if len(instance.coordinates) == len(instance.junctions):
        return instance.coordinates
    from scipy.sparse.csgraph import connected_components

    graph = _street_graph(instance)
    known = np.full(len(instance.junctions), np.nan, complex)
    for name, point in instance.coordinates.items():
        known[instance.junctions[name]] = complex(*point)
    graph *= _scale(graph, known, instance.geographic)

    _, labels = connected_components(graph)
    order = np.argsort(labels, kind="stable")
    graph, known = graph[order][:, order], known[order]
    ends = np.cumsum(np.bincount(labels))
    points, loose = known.copy(), []
    for part in map(slice, [0, *ends[:-1]], ends):
        missing = np.isnan(known[part])
        if missing.all():
            points[part] = _lay_out(graph[part, part])
            loose.append(part)
        elif missing.any():
            points[part] = _fit(_lay_out(graph[part, part]), known[part], graph[part, part])
    _shelve(points, loose, gap=2 * float(np.median(graph.data)) if graph.nnz else 1)

    names = list(instance.junctions)
    laid_out = {names[i]: (z.real, z.imag) for i, z in zip(order, points.tolist(), strict=True)}
    return {**laid_out, **instance.coordinates}


def _street_graph(instance: Instance) -> Any:
    """The shortest street between each pair, both ways. None is too short to see."""
    from scipy.sparse import csr_array

    number = instance.junctions
    costs = [street.cost for street in instance.streets if street.cost]
    shortest = 0.15 * float(np.median(costs)) if costs else 1.0
    lengths: dict[tuple[int, int], float] = {}
    for street in instance.streets:
        a, b = number[street.tail], number[street.head]
        if a != b:
            length = min(max(street.cost, shortest), lengths.get((a, b), math.inf))
            lengths[a, b] = lengths[b, a] = length
    pairs = np.array(list(lengths), np.int32).reshape(-1, 2)
    return csr_array((list(lengths.values()), pairs.T), shape=(len(number),) * 2, dtype=float)


def _scale(graph: Any, known: np.ndarray, geographic: bool) -> float:
    """Coordinate units for a unit of cost."""
    streets = graph.tocoo()
    ratios = np.abs(known[streets.row] - known[streets.col]) / streets.data
    ratios = ratios[ratios > 0]
    if len(ratios):
        return float(np.median(ratios))
    return 1 / 111_000 if geographic else 1.0


def _lay_out(graph: Any) -> np.ndarray:
    """Draw one connected part, with its long side level."""
    size = graph.shape[0]
    if size <= 2:
        return np.array([0, graph.data.max(initial=0)][:size], complex)
    unit = graph.data.mean()
    graph = graph / unit
    pivots, distances = _pivots(graph, min(size, max(_PIVOTS, _PAIRS // size)))
    squares = distances**2
    centred = squares - squares.mean(0) - squares.mean(1, keepdims=True) + squares.mean()
    values, vectors = np.linalg.eigh(centred.T @ centred)
    x, y = (centred @ vectors[:, :-3:-1] / np.maximum(values[:-3:-1], 1e-9) ** 0.25).T
    points = x + 1j * y
    points *= distances.sum() / np.abs(points[:, None] - points[pivots]).sum()
    # Two dead ends at one junction start at one spot, and would never part.
    points += 0.05 * np.exp(2j * np.pi * np.random.default_rng(0).random(size))
    return unit * _reduce_stress(points, graph, pivots, distances)


def _pivots(graph: Any, count: int) -> tuple[np.ndarray, np.ndarray]:
    """Junctions far from one another, and each junction's road distance to each of them."""
    from scipy.sparse.csgraph import dijkstra

    if count == graph.shape[0]:
        return np.arange(count), dijkstra(graph)
    pivots, rows, nearest = [], [], np.full(graph.shape[0], np.inf)
    for _ in range(count):
        pivots.append(int(nearest.argmax()))
        rows.append(dijkstra(graph, indices=pivots[-1]))
        nearest = np.minimum(nearest, rows[-1])
    return np.array(pivots), np.array(rows).T


def _reduce_stress(
    points: np.ndarray, graph: Any, pivots: np.ndarray, distances: np.ndarray
) -> np.ndarray:
    """Move each junction to the weighted mean of where its neighbours and the pivots want it."""
    streets = graph.tocoo()
    near_weights = streets.data**-2.0
    # A pivot stands for the junctions round it.
    far_weights = len(points) / len(pivots) / np.where(distances > 0, distances, np.inf) ** 2
    totals = far_weights.sum(1) + np.bincount(streets.row, near_weights)
    far_pulls = far_weights * distances
    for _ in range(min(200, _WORK // distances.size)):
        apart = points[:, None] - points[pivots]
        wanted = far_weights @ points[pivots]
        wanted += (apart * (far_pulls / (np.abs(apart) + 1e-9))).sum(1)
        along = points[streets.row] - points[streets.col]
        beside = points[streets.col] + along * streets.data / (np.abs(along) + 1e-9)
        np.add.at(wanted, streets.row, near_weights * beside)
        points = 0.2 * points + 0.8 * wanted / totals
    return points


def _fit(drawn: np.ndarray, known: np.ndarray, graph: Any) -> np.ndarray:
    """Turn a drawing onto the known positions, then shift each junction with its nearest one."""
    from scipy.sparse.csgraph import dijkstra

    anchors = np.flatnonzero(~np.isnan(known))
    target = known[anchors] - known[anchors].mean()
    fits = []
    for side in (drawn, drawn.conj()):
        side = side - side[anchors].mean()
        spread = np.vdot(side[anchors], side[anchors]).real
        turn = np.vdot(side[anchors], target) / spread if spread else 0
        fits.append(side * (turn or 1))
    best = min(fits, key=lambda fit: np.abs(fit[anchors] - target).sum())
    *_, nearest = dijkstra(graph, indices=anchors, min_only=True, return_predecessors=True)
    return best + (known - best)[nearest]


def _shelve(points: np.ndarray, loose: list[slice], gap: float) -> None:
    """Set the parts that have no place of their own in rows, beside those that have."""
    fixed = np.ones(len(points), bool)
    for part in loose:
        fixed[part] = False
        points[part] -= complex(points[part].real.min(), points[part].imag.min())
    corner = 0j
    if fixed.any():
        corner = complex(points[fixed].real.max() + gap, points[fixed].imag.min())
    boxes = [(points[part].imag.max() + gap, points[part].real.max() + gap) for part in loose]
    row_width = 1.3 * math.sqrt(sum(height * width for height, width in boxes))
    x = y = row_height = 0.0
    for (height, width), part in sorted(zip(boxes, loose, strict=True), reverse=True):
        if x >= row_width:
            x, y, row_height = 0, y + row_height, 0
        points[part] += corner + complex(x, y)
        x, row_height = x + width, max(row_height, height)
