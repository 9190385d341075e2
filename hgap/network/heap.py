"""A binary heap of keys that pack a cost and a node. Its first place is unused."""

from hgap.jit import inline
from hgap.jit.arrays import Ints, unsigned

NODE_BITS = 21
MOST_NODES = NODE_MASK = 2**NODE_BITS - 1
MOST_COST = 2 ** (63 - NODE_BITS) - 1


def dropped_bits(costs: Ints) -> int:
    """How many low bits a key must leave out, for any path over edges of these costs to fit."""
    return max(0, int(2 * costs.sum(dtype=float)).bit_length() - MOST_COST.bit_length())


@inline
def push(heap: Ints, size: int, key: int) -> None:
    hole = unsigned(size + 1)
    while hole > 1 and heap[hole >> unsigned(1)] > key:
        heap[hole] = heap[hole >> unsigned(1)]
        hole >>= unsigned(1)
    heap[hole] = key


@inline
def pop(heap: Ints, size: int) -> int:
    least, key = heap[1], heap[size]
    hole, child = unsigned(1), unsigned(2)
    while child < unsigned(size):
        child += unsigned(heap[child + unsigned(1)] < heap[child])
        if heap[child] >= key:
            break
        heap[hole] = heap[child]
        hole, child = child, child + child
    heap[hole] = key
    return least
