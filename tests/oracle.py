"""Random tiny instances, and their optimum by brute force. Shares no code with the solver."""

import heapq
import itertools
import math
import random
from dataclasses import replace
from functools import cache

from hgap.model import Fleet, Instance, Street

MOST_PASSES = 5
SCALE = 10**6


def random_instance(seed, *, rules):
    """Up to five serving passes on an awkward network; with `rules`, any mix of fleet rules.

    Without rules a plan always exists. With them, some instances have none.
    """
    rng = random.Random(seed)
    grain = rng.choice([1, 1, 10])

    def amount(most):
        return 0 if rng.random() < 0.12 else rng.randint(1, most * grain) / grain

    junctions, links = _random_network(rng)
    fleet = Fleet(both_sides=rules and rng.random() < 0.1)
    one_way_share = rng.choice([0, 0, 0.3])
    streets, passes, wanted = [], 0, rng.choice([1, 2, 3, 4, 4, MOST_PASSES, MOST_PASSES])
    for tail, head in links:
        both_sides = rules and rng.random() < 0.1
        needs = 2 if both_sides or fleet.both_sides else 1
        required = passes + needs <= wanted
        passes += needs * required
        streets.append(
            Street(
                tail,
                head,
                amount(9),
                amount(4) if required else 0,
                required=required,
                one_way=rng.random() < one_way_share,
                both_sides=both_sides,
                service_cost=amount(12) if required and rng.random() < 0.2 else None,
            )
        )
    rng.shuffle(streets)
    depots = rng.sample(junctions, min(rng.choice([1, 1, 2, 2, 3]), len(junctions)))
    heaviest = max(street.demand for street in streets)
    capacity = None if rng.random() < 0.15 else round(heaviest + amount(4), 1)
    instance = Instance(streets, depots, capacity, fleet=fleet, skip_unreachable=True)
    return _with_rules(instance, rng, amount) if rules else instance


def _random_network(rng):
    """A tree, sometimes in two parts, with extra streets that may be loops or parallel."""
    junctions = list("ABCDEFG"[: rng.randint(2, 7)])
    split = rng.randint(2, len(junctions) - 2) if len(junctions) > 3 and rng.random() < 0.15 else 0
    links = []
    for part in filter(None, (junctions[:split], junctions[split:])):
        links += [(rng.choice(part[:i]), part[i]) for i in range(1, len(part))]
        links += [(rng.choice(part), rng.choice(part)) for _ in range(rng.randint(0, len(part)))]
    rng.shuffle(links)
    return junctions, [link if rng.random() < 0.5 else link[::-1] for link in links]


def _with_rules(instance, rng, amount):
    rules = {}
    if rng.random() < 0.35:
        rules["unload_at"] = rng.sample(list(instance.junctions), rng.randint(1, 2))
    if rng.random() < 0.35:
        rules["unload_cost"] = amount(5)
    if rng.random() < 0.4:
        rules["u_turn_cost"] = amount(15)
    if rng.random() < 0.4:
        rules["shift"] = 8 + amount(40)
    if rng.random() < 0.55:
        rules["vehicles"] = [rng.choice([0, 1, 1, 1, 2, 2, 3]) for _ in instance.depots]
        rules["objective"] = rng.choice(["total", "longest"])
    return replace(instance, fleet=replace(instance.fleet, **rules))


def with_turns(instance, seed, *, manoeuvres=False):
    """Add turn costs and bans, barriers, closures and a cost for each direction.

    `manoeuvres` adds bans on four junctions in a row.
    """
    rng, junctions = random.Random(-seed), list(instance.junctions)
    streets = [
        replace(
            street,
            reverse_cost=rng.randint(0, 12) if rng.random() < 0.5 else None,
            closed=rng.random() < 0.04,
        )
        for street in instance.streets
    ]
    legs = {leg for s in streets for leg in ((s.tail, s.head), (s.head, s.tail))}
    turns = [
        (path, "banned" if len(path) > 3 or rng.random() < 0.35 else rng.randint(1, 90) / 10)
        for size in (3, 4)[: 1 + manoeuvres]
        for path in itertools.product(junctions, repeat=size)
        if legs.issuperset(itertools.pairwise(path)) and rng.random() < 0.9 / size
    ]
    return replace(
        instance,
        streets=streets,
        turns=turns,
        barriers=[junction for junction in junctions if rng.random() < 0.06],
        fleet=replace(instance.fleet, no_u_turns=rng.random() < 0.3),
        skip_unreachable=rng.random() < 0.6,
    )


def optimum(instance):
    """The best plan's (total, longest route), or None if no plan keeps the rules.

    The best has the least total and then the shortest longest route, or the other way round
    when the objective is `longest`.
    """
    fleet = instance.fleet
    passes = _passes(instance)
    shift = math.inf if fleet.shift is None else _whole(fleet.shift)
    routes = [_cheapest_routes(instance, depot, passes, shift) for depot in instance.depots]
    routes = [
        {served: cost for served, cost in found.items() if _keeps_pins(instance, passes, served)}
        for found in routes
    ]
    vehicles = fleet.vehicles or (len(passes),) * len(instance.depots)

    @cache
    def outcomes(left, vehicles):
        """Every (total, longest) with which the passes in the bit set `left` can be served."""
        if not left:
            return {(0, 0)}
        found = set()
        for depot, count in enumerate(vehicles):
            fewer = (*vehicles[:depot], count - 1, *vehicles[depot + 1 :])
            for served, cost in routes[depot].items():
                if count and served & left == served and served & left & -left:
                    rest = outcomes(left ^ served, fewer)
                    found |= {(total + cost, max(longest, cost)) for total, longest in rest}
        return found

    order = (lambda pair: pair[::-1]) if fleet.objective == "longest" else None
    best = min(outcomes(2 ** len(passes) - 1, tuple(vehicles)), key=order, default=None)
    return None if best is None else (best[0] / SCALE, best[1] / SCALE)


def with_pins(instance, seed):
    """Pin some streets to one, two or three routes."""
    rng = random.Random(f"pins {seed}")
    names = rng.choice([["x", ""], ["x", "y", ""], ["x", "y"], ["x", "y", "z", ""]])
    return replace(
        instance, streets=[replace(s, route=rng.choice(names)) for s in instance.streets]
    )


def _keeps_pins(instance, passes, served):
    pins = [instance.streets[index].route for index, _ in passes]
    inside = {pin for number, pin in enumerate(pins) if pin and served >> number & 1}
    outside = {pin for number, pin in enumerate(pins) if not served >> number & 1}
    return len(inside) <= 1 and not inside & outside


def _passes(instance):
    """Each serving pass, as its street and the directions that it may take."""
    passes = []
    for index, count in enumerate(instance.passes):
        pairs = 0 if instance.streets[index].one_way else count // 2
        passes += [(index, {True}), (index, {False})] * pairs
        passes += [(index, {True, False})] * (count - 2 * pairs)
    return passes


def _cheapest_routes(instance, depot, passes, shift):
    """The cheapest route from the depot for each bit set of passes, searched step by step."""
    capacity = math.inf if instance.capacity is None else _whole(instance.capacity)
    unload_cost = _whole(instance.fleet.unload_cost)
    exits = _exits(instance, [(*one, 1) for one in passes])
    turn_cost = _turn_costs(instance, exits)
    memory = max((len(path) - 1 for path, _ in instance.turns), default=1)
    minds_turns = instance.turns or instance.barriers or instance.fleet.no_u_turns
    minds_turns = minds_turns or instance.fleet.u_turn_cost

    cheapest, seen, queue = {}, set(), [(0, ((depot,), -1, 0, 0))]
    while queue and queue[0][0] <= shift:
        cost, state = heapq.heappop(queue)
        if state in seen:
            continue
        seen.add(state)
        trail, last, load, served = state
        junction = trail[-1]
        if junction == depot and not (instance.sites and load):
            cheapest.setdefault(served, cost)
        if load and junction in instance.sites:
            heapq.heappush(queue, (cost + unload_cost, ((junction,), -1, 0, served)))
        for arc, end, length, demand, bit in exits[junction]:
            turn = turn_cost(trail, last, arc, end) if last >= 0 else 0
            if not served & bit and load + demand <= capacity and turn < math.inf:
                came_by = arc if minds_turns else -1
                after = (*trail, end)[-memory:], came_by, load + demand, served | bit
                heapq.heappush(queue, (cost + length + turn, after))
    return cheapest


def _exits(instance, passes):
    """By junction, each way on. A pass is its street, its directions and its days of demand.

    An arc is twice its street's index, plus 1 from head to tail.
    """
    exits = {junction: [] for junction in instance.junctions}
    for (index, street), forward in itertools.product(enumerate(instance.streets), (True, False)):
        start, end = (street.tail, street.head) if forward else (street.head, street.tail)
        is_back = not forward and start != end and street.reverse_cost is not None
        cost = street.reverse_cost if is_back else street.cost
        if (forward or not street.one_way) and not street.closed:
            arc = 2 * index + (not forward)
            exits[start].append((arc, end, _whole(cost), 0, 0))
            cost = cost if street.service_cost is None else street.service_cost
            demand = street.demand + (instance.fleet.rate or 0) * street.cost / 1000
            exits[start] += [
                (arc, end, _whole(cost), _whole(demand) * gap, 1 << number)
                for number, (served, directions, gap) in enumerate(passes)
                if served == index and forward in directions
            ]
    return exits


def _turn_costs(instance, exits):
    """The cost of going on by an arc to its end, after a trail of junctions and a last arc."""

    def by_the_road(trail, last, arc, end):
        if trail[-1] in instance.barriers and arc != last ^ 1:
            return math.inf
        driven = (*trail, end)
        return sum(cost for path, cost in instance.turns if driven[-len(path) :] == path)

    @cache
    def turn_cost(trail, last, arc, end):
        cost = by_the_road(trail, last, arc, end)
        if arc == last ^ 1:
            cost += instance.fleet.u_turn_cost
            others = (
                by_the_road(trail, last, *way[:2]) for way in exits[trail[-1]] if way[0] != arc
            )
            if instance.fleet.no_u_turns and min(others, default=math.inf) < math.inf:
                return math.inf
        return cost if cost == math.inf else _whole(cost)

    return turn_cost


def _whole(amount):
    return round(amount * SCALE)
