"""Kernels of the primal-dual hybrid gradient method (Chambolle and Pock)."""

from typing import NamedTuple

import numpy as np

from hgap.bounds.relaxation import Flows
from hgap.jit import kernel, step


class Point(NamedTuple):
    """A number for each variable and each multiplier, as views of one vector."""

    vector: np.ndarray
    deadhead: np.ndarray
    flow: np.ndarray
    potential: np.ndarray
    price: np.ndarray


class Links(NamedTuple):
    tail: np.ndarray
    head: np.ndarray
    cost: np.ndarray


class Rows(NamedTuple):
    """Row i adds up the `terms` from first[i] to first[i + 1], to `least` or more.

    Terms come in blocks, of one for each link: its deadhead, and then for each flow its deadhead
    less the flow, and plus the flow. Indexes are unsigned, which spares a test for negative ones.
    """

    first: np.ndarray
    terms: np.ndarray
    least: np.ndarray


@kernel
def iterate(
    links: Links,
    flows: Flows,
    rows: Rows,
    sizes: Point,
    anchor: np.ndarray,
    point: Point,
    result: Point,
    start: int,
    end: int,
) -> None:
    """Take the steps from `start` to `end`, each from `point` to `result`.

    The next point is the last one's reflection in the result, drawn towards `anchor` by ever less
    (Halpern's iteration, as Lu and Yang use it).
    """
    blocks = np.empty((1 + 2 * len(flows.low), len(links.cost)))
    terms, scratch = blocks.reshape(-1), np.empty((3, len(links.cost)))
    for number in range(start, end):
        terms[:] = 0
        for row in range(len(rows.least)):
            price = point.price[row]
            for entry in range(rows.first[row], rows.first[row + 1]):
                terms[rows.terms[entry]] += price
        _descend(links, blocks, sizes, point, result)
        _project(flows, sizes, result, scratch)
        _ascend(links, flows, blocks, sizes, point, result)
        for row in range(len(rows.least)):
            short = rows.least[row]
            for entry in range(rows.first[row], rows.first[row + 1]):
                short -= terms[rows.terms[entry]]
            result.price[row] = max(point.price[row] + sizes.price[row] * short, 0.0)
        pull = 1 / (number + 2)
        for i in range(len(anchor)):
            reflected = 2 * result.vector[i] - point.vector[i]
            point.vector[i] = reflected + pull * (anchor[i] - reflected)


@step
def _descend(links: Links, paid: np.ndarray, sizes: Point, point: Point, result: Point) -> None:
    """Move deadhead and flows against their reduced costs, given what cuts pay for each term."""
    for which in range(len(point.flow)):
        potential, less, plus = point.potential[which], paid[2 * which + 1], paid[2 * which + 2]
        for link in range(len(links.cost)):
            gain = (
                potential[links.tail[link]] - potential[links.head[link]] + plus[link] - less[link]
            )
            result.flow[which, link] = point.flow[which, link] + sizes.flow[which, link] * gain
        for link in range(len(links.cost)):
            paid[0, link] += less[link] + plus[link]
    for link in range(len(links.cost)):
        gain = paid[0, link] - links.cost[link]
        result.deadhead[link] = point.deadhead[link] + sizes.deadhead[link] * gain


@step
def _project(flows: Flows, sizes: Point, point: Point, scratch: np.ndarray) -> None:
    """Go to the nearest point at which each link's passes can carry its flows.

    Its deadhead is a weighted mean of what it was and what each binding flow needs. Newton's
    method finds those flows, in at most one pass for each.
    """
    deadhead, wanted, total, weight = point.deadhead, scratch[0], scratch[1], scratch[2]
    for link in range(len(deadhead)):
        wanted[link], deadhead[link] = deadhead[link], max(deadhead[link], 0.0)
    for _ in range(len(point.flow)):
        for link in range(len(deadhead)):
            total[link], weight[link] = wanted[link], 1.0
        for which in range(len(point.flow)):
            for link in range(len(deadhead)):
                flow, against = point.flow[which, link], flows.against[which, link]
                low, high = flows.low[which, link], flows.high[which, link]
                need = max(flow - high, (low - flow) * against)
                binding = (need > deadhead[link]) | (against < 0)
                pull = binding * sizes.deadhead[link] / sizes.flow[which, link]
                total[link] += pull * need
                weight[link] += pull
        for link in range(len(deadhead)):
            deadhead[link] = max(total[link] / weight[link], 0.0)
    for which in range(len(point.flow)):
        for link in range(len(deadhead)):
            low = flows.low[which, link] - deadhead[link] * flows.against[which, link]
            high = flows.high[which, link] + deadhead[link]
            point.flow[which, link] = min(max(point.flow[which, link], low), high)


@step
def _ascend(
    links: Links, flows: Flows, terms: np.ndarray, sizes: Point, point: Point, result: Point
) -> None:
    """Work out the terms one step ahead, and raise each potential by the supply left there."""
    for link in range(len(links.cost)):
        terms[0, link] = 2 * result.deadhead[link] - point.deadhead[link]
    for which in range(len(point.flow)):
        left = result.potential[which]
        for junction in range(len(left)):
            left[junction] = flows.supply[which, junction]
        for link in range(len(links.cost)):
            flow = 2 * result.flow[which, link] - point.flow[which, link]
            terms[2 * which + 1, link] = terms[0, link] - flow
            terms[2 * which + 2, link] = terms[0, link] + flow
            left[links.tail[link]] -= flow
            left[links.head[link]] += flow
        for junction in range(len(left)):
            rise = sizes.potential[which, junction] * left[junction]
            result.potential[which, junction] = point.potential[which, junction] + rise


@kernel
def afford(rows: Rows, order: np.ndarray, prices: np.ndarray, left: np.ndarray) -> None:
    """Pay each row's price, in this order, out of what is `left` of each of its links' costs.

    A price that some link cannot pay is lowered.
    """
    for row in order:
        for entry in range(rows.first[row], rows.first[row + 1]):
            prices[row] = min(prices[row], left[rows.terms[entry] % len(left)])
        for entry in range(rows.first[row], rows.first[row + 1]):
            left[rows.terms[entry] % len(left)] -= prices[row]
