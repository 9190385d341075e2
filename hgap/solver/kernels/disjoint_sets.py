"""Sets of junctions that are merged, each kept as a tree."""

from hgap.jit import inline
from hgap.jit.arrays import Ints


@inline
def root_of(parent: Ints, junction: int) -> int:
    while parent[junction] != junction:
        parent[junction] = parent[parent[junction]]
        junction = parent[junction]
    return junction
