"""The likeliest places of a series of fixes: Viterbi's algorithm, as token passing with a beam.

A token costs the turns that led to its place, the speed that they took, and the change in the GPS
error that is left.
"""

import math

from hgap.jit import inline, kernel, step
from hgap.jit.arrays import Ints
from hgap.network.heap import NODE_BITS, NODE_MASK, pop, push
from hgap.tracking.lattice import ROW, Lattice
from hgap.tracking.log import UNKNOWN
from hgap.tracking.tokens import (
    AWAY,
    BINS_PER_SPEED,
    MOST_PATH,
    MOST_TOKENS,
    OUTLIER,
    STARTED,
    TURNED,
    WENT_ON,
    Model,
    Records,
    Space,
)
from hgap.tracking.transitions import Graph

_BEAM, _NODE_BEAM = 11.0, 3.5
_OUTLIER_COST, _AWAY_COST, _LEAVING_COST, _STARTING_COST = 9.0, 8.0, 8.0, 8.0
_AWAY_METRES = 100.0
"""Each costs 1 more, as its turns would on streets. Else motorways would seem off the network."""
_OUTLIER_SECONDS = 20.0
"""Several fixes in a row may be outliers, if they span no longer."""
_TAIL = 3.0
"""Beyond this cost, an error's grows with its size and not its square."""
_CHEAPER = 0.3
"""By how much a longer path to a node must be cheaper, to be kept beside a shorter one."""
_NEVER = 1e18


@kernel
def decode(
    lattice: Lattice,
    graph: Graph,
    model: Model,
    fixes: Records,
    first: int,
    space: Space,
    chosen: Ints,
) -> int:
    """Go on from token 0 until the space is full, and give the next fix and each fix's token."""
    column, tokens = space.column[0], space.tokens
    column.fix, column.tokens, column.paths = first, 1, 0
    low, best = 0, 0
    while (
        column.fix < len(fixes)
        and column.tokens + MOST_TOKENS + 1 < len(tokens)
        and column.paths + MOST_TOKENS * MOST_PATH < len(space.paths)
    ):
        high = column.tokens
        _advance(lattice, graph, model, fixes, space, low, high, best)
        low = best = high
        for index in range(low, column.tokens):
            if tokens[index].cost < tokens[best].cost:
                best = index
        column.fix += 1
    for fix in range(column.fix - 1, first - 1, -1):
        chosen[fix] = best
        best = tokens[best].back
    return column.fix


@step
def _advance(
    lattice: Lattice,
    graph: Graph,
    model: Model,
    fixes: Records,
    space: Space,
    low: int,
    high: int,
    best: int,
) -> None:
    """Add the tokens of one fix, from those of the last. The first of each is off the network."""
    column, tokens = space.column[0], space.tokens
    fix = fixes[column.fix]
    leaves, cost = best, tokens[best].cost + (0 if fix.is_first else _LEAVING_COST)
    if tokens[low].how == AWAY and tokens[low].cost <= cost:
        leaves, cost = low, tokens[low].cost
    last = fixes[column.fix if fix.is_first else column.fix - 1]
    metres = math.sqrt((fix.x - last.x) ** 2 + (fix.y - last.y) ** 2)
    away = cost + _AWAY_COST + min(metres / _AWAY_METRES, _AWAY_COST)
    _set(tokens[high], away, -1, -1, -1, AWAY, leaves)
    tokens[high].path_size = 0
    column.tokens, column.drafts, column.labels = high + 1, 0, 0
    column.best = away
    count = _find_near(lattice, fix.x, fix.y, space)
    # The likeliest go first, so that the beam cuts the other searches short.
    for sweep in range(3 if count and not fix.is_first else 0):
        start = low
        while start < high:
            end, token = start + 1, tokens[start]
            while end < high and tokens[end].node == token.node and tokens[end].fix == token.fix:
                end += 1
            if token.how != AWAY and (sweep == 2 or (start <= best < end) == (sweep == 0)):
                _search(lattice, graph, model, fixes, space, start, end, sweep == 2)
            start = end
    cost += 0 if fix.is_first else _STARTING_COST
    if cost < column.best + _BEAM:
        _start(lattice, graph, model, fix.state, space, count, leaves, cost)
    for index in range(low, low if fix.is_first else high):
        token = tokens[index]
        if token.how == AWAY or column.drafts == len(space.drafts):
            continue
        if token.how != OUTLIER or fix.clock - fixes[token.fix].clock <= _OUTLIER_SECONDS:
            cost = token.cost + _OUTLIER_COST
            _set(
                space.drafts[column.drafts],
                cost,
                token.node,
                token.place,
                token.fix,
                OUTLIER,
                index,
            )
            column.drafts += 1
            column.best = min(column.best, cost)
    _keep(space)
    for index in range(count):
        space.first_near[lattice.places[space.near[index].place].street] = -1


@inline
def _set(token: Records, cost: float, node: int, place: int, fix: int, how: int, back: int) -> None:
    token.cost, token.node, token.place = cost, node, place
    token.fix, token.how, token.back = fix, how, back


@step
def _find_near(lattice: Lattice, x: float, y: float, space: Space) -> int:
    cells, count = lattice.cells, 0
    middle = math.floor(y / lattice.radius) * ROW + math.floor(x / lattice.radius)
    for cell in range(middle - ROW, middle + ROW + 1, ROW):
        index, end = 0, len(cells)
        while index < end:
            half = (index + end) >> 1
            index, end = (half + 1, end) if cells[half] < cell - 1 else (index, half)
        while index < len(cells) and cells[index] <= cell + 1 and count < len(space.near):
            place = lattice.places[index]
            east, north = x - place.x, y - place.y
            if east * east + north * north <= lattice.radius * lattice.radius:
                near = space.near[count]
                near.x, near.y, near.along, near.place = east, north, place.along, index
                near.next = space.first_near[place.street]
                near.rank = space.near[near.next].rank + 1 if near.next >= 0 else 0
                space.first_near[place.street] = count
                count += 1
            index += 1
    return count


@inline
def _error_cost(squared: float) -> float:
    return squared if squared < _TAIL else 2 * math.sqrt(_TAIL * squared) - _TAIL


@inline
def _surprise(model: Model, seconds: float) -> tuple[float, float]:
    """The share of an error that is kept for so long, and the variance of what is new."""
    kept = math.exp(-seconds / model.drift)
    return kept, model.variance * (1 - kept * kept) + model.jitter


@inline
def _drafts_of(space: Space, node: int, first_near: int) -> int:
    """Where a node's drafts begin, or -1 if there is no room for them."""
    column, size = space.column[0], space.near[first_near].rank + 1
    if space.first_draft[node] < 0 and column.drafts + size <= len(space.drafts):
        space.first_draft[node] = column.drafts
        for index in range(column.drafts, column.drafts + size):
            _set(space.drafts[index], _NEVER, node, -1, column.fix, WENT_ON, -1)
        column.drafts += size
    return space.first_draft[node]


@step
def _start(
    lattice: Lattice,
    graph: Graph,
    model: Model,
    state: int,
    space: Space,
    count: int,
    back: int,
    cost: float,
) -> None:
    """Put the vehicle on any street that is near, with no path that leads there."""
    column, variance = space.column[0], model.variance + model.jitter
    for index in range(count):
        near = space.near[index]
        street = lattice.places[near.place].street
        here = cost + _error_cost((near.x * near.x + near.y * near.y) / (2 * variance))
        for place in range(graph.street_starts[street], graph.street_starts[street + 1]):
            node = graph.by_street[place]
            total = here + graph.nodes[node].start_cost
            total += model.state_costs[graph.nodes[node].state, state]
            first = _drafts_of(space, node, space.first_near[street])
            if first >= 0 and total < space.drafts[first + near.rank].cost:
                draft = space.drafts[first + near.rank]
                _set(draft, total, node, near.place, column.fix, STARTED, back)
                column.best = min(column.best, total)


@step
def _search(
    lattice: Lattice,
    graph: Graph,
    model: Model,
    fixes: Records,
    space: Space,
    start: int,
    end: int,
    turns: bool,
) -> None:
    """Pass on the tokens of one node, along the shortest paths and any longer that are likelier."""
    column, tokens, labels, nodes = space.column[0], space.tokens, space.labels, graph.nodes
    fix, last = fixes[column.fix], fixes[tokens[start].fix]
    source = nodes[tokens[start].node]
    origin, extra = (source.arc ^ 1, source.turn_cost) if turns else (tokens[start].node, 0.0)
    length, is_backward = source.length, nodes[origin].arc & 1
    floor, shortest = _NEVER, _NEVER
    for index in range(start, end):
        along = lattice.places[tokens[index].place].along
        floor = min(floor, tokens[index].cost)
        shortest = min(shortest, along if is_backward else length - along)
    if floor + extra > column.best + _BEAM or column.labels == len(labels):
        return
    seconds = max(fix.clock - last.clock, 3.0)
    kept, variance = _surprise(model, seconds)
    extra += math.log(variance / _surprise(model, model.interval)[1] * seconds / model.interval)
    state = fix.state if fix.state == last.state else UNKNOWN
    per_metre, bins = BINS_PER_SPEED / seconds, model.speed_costs.shape[1]

    root, size = column.labels, 1
    label = labels[root]
    label.length, label.cost, label.node, label.back = -length, extra, origin, -1
    space.heap[1] = root
    column.labels += 1
    while size:
        current = pop(space.heap, size) & NODE_MASK
        size -= 1
        label = labels[current]
        if label.cost > space.least[label.node] - _CHEAPER:
            continue
        if current != root:
            space.least[label.node] = label.cost
        node = nodes[label.node]
        near_index = space.first_near[node.arc >> 1]
        first = _drafts_of(space, label.node, near_index) if near_index >= 0 else -1
        so_far = label.cost + model.state_costs[node.state, fix.state]
        for index in range(start, end if first >= 0 else start):
            base = tokens[index].cost + so_far
            if base > column.best + _BEAM:
                continue
            place = lattice.places[tokens[index].place]
            east, north = kept * (last.x - place.x), kept * (last.y - place.y)
            before = label.length + (place.along if is_backward else length - place.along)
            each = near_index
            while each >= 0:
                near = space.near[each]
                each = near.next
                metres = before + (node.length - near.along if node.arc & 1 else near.along)
                if metres < -0.01 or metres * per_metre >= bins:
                    continue
                cost = base + model.speed_costs[state, int(metres * per_metre)]
                cost += _error_cost(((near.x - east) ** 2 + (near.y - north) ** 2) / (2 * variance))
                draft = space.drafts[first + near.rank]
                if cost < draft.cost:
                    draft.cost, draft.place = cost, near.place
                    draft.back, draft.path = index, current
                    draft.how = TURNED if turns else WENT_ON
                    column.best = min(column.best, cost)

        onward = label.length + node.length
        left = math.sqrt((fix.x - node.end_x) ** 2 + (fix.y - node.end_y) ** 2) - lattice.radius
        speed = (shortest + onward + max(left, 0)) * per_metre
        if speed >= bins:
            continue
        allowed = column.best + _BEAM - floor - model.speed_floors[state, int(speed)]
        for index in range(node.first_edge, node.last_edge):
            edge = graph.edges[index]
            cost = label.cost + edge.cost
            if cost < min(allowed, space.least[edge.node] - _CHEAPER) and column.labels < len(
                labels
            ):
                new = labels[column.labels]
                new.length, new.cost, new.node, new.back = onward, cost, edge.node, current
                push(space.heap, size, int(4 * onward) << NODE_BITS | column.labels)
                size += 1
                column.labels += 1
    for index in range(root, column.labels):
        space.least[labels[index].node] = _NEVER


@step
def _keep(space: Space) -> None:
    """Make tokens of the drafts within the beam, which narrows until they are few enough."""
    column, drafts = space.column[0], space.drafts
    start, count = 0, 0
    while start < column.drafts:
        end, least = start, _NEVER
        while end < column.drafts and drafts[end].node == drafts[start].node:
            if drafts[end].fix != drafts[start].fix:
                break
            least = min(least, drafts[end].cost)
            end += 1
        space.first_draft[drafts[start].node] = -1
        for index in range(start, end):
            if drafts[index].cost <= min(least + _NODE_BEAM, column.best + _BEAM):
                drafts[count] = drafts[index]
                count += 1
        start = end
    limit, within = column.best + _BEAM, count
    while within > MOST_TOKENS and limit > column.best:
        limit, within = max(limit - 0.5, column.best), 0
        for index in range(count):
            within += drafts[index].cost <= limit
    room = column.tokens + MOST_TOKENS
    for index in range(count):
        if drafts[index].cost <= limit and column.tokens < room:
            space.tokens[column.tokens] = drafts[index]
            column.tokens += _trace(space, space.tokens[column.tokens])


@inline
def _trace(space: Space, token: Records) -> bool:
    """Store the nodes that a token entered since the last fix, unless they are too many."""
    column, size, label = space.column[0], 0, token.path
    if token.how == STARTED:
        space.paths[column.paths], size = token.node, 1
    while token.how > STARTED and label >= 0:
        if size == MOST_PATH:
            return False
        if space.labels[label].back >= 0 or token.how == TURNED:
            space.paths[column.paths + size] = space.labels[label].node
            size += 1
        label = space.labels[label].back
    # The last node comes first.
    token.path, token.path_size = column.paths, size
    column.paths += size
    return True
