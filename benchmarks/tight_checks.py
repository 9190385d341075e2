"""Have a plan under any mixture of limits confirmed by an outside checker.

Neither checker knows both turns and passes. So they get a network in which each street has two
junctions of its own, each pass is a street beside it, and each turn that is allowed is a one-way
street. Costs are our durations. A ban that spans several junctions is left to our own check.
"""

import math
import sys
import tempfile
from collections.abc import Iterator
from pathlib import Path

from benchmarks.checkers import ask, write_rows
from hgap.model import Instance, Plan
from hgap.model.roads.turn import BANNED
from hgap.model.rules.cycles import cycles_of
from hgap.model.tasks import Task

_Row = dict[str, object]
_ROUNDING = 1e-6


def confirm_limits(plan: Plan) -> None:
    """For streets, and vehicles of one speed. Only check_rules.py knows weeks and `only`."""
    instance, fleet = plan.instance, plan.instance.fleet
    by_rules = fleet.week or any(street.only for street in instance.streets)
    script, streets = "check_rules.py" if by_rules else "check_work.py", _street_rows(instance)
    with tempfile.TemporaryDirectory() as folder:

        def table(name: str, rows: list[_Row]) -> Path:
            header = [*dict.fromkeys(key for row in rows for key in row)]
            cells = ([row.get(key, "") for key in header] for row in rows)
            write_rows(path := Path(folder, f"{name}.csv"), [header, *cells])
            return path

        options = {
            "--fleet": table("fleet", [*_fleet_rows(instance)]),
            "--sites": table("sites", [*_site_rows(instance)]),
            "--unload-at": ",".join(instance.sites),
            "--unload-cost": fleet.unload_cost,
            "--week": ",".join(fleet.week),
            "--cycle": ",".join(f"{p}={_limit(time)}" for p, time in cycles_of(instance).items()),
        }
        flags = [f"{flag}={value}" for flag, value in options.items() if value]
        flags += [f"--break={r.length}@{r.earliest}-{_limit(r.latest)}" for r in instance.rests]
        steps = table("plan", [*_step_rows(plan, streets)])
        answer = ask(script, table("streets", [*streets.values()]), steps, *flags)
    if answer is None:
        print(f"There is no {script}, so only HGAP checked this plan.", file=sys.stderr)
    elif abs(answer["cost"] - plan.totals.busy) > 0.01:
        raise SystemExit(f"We say that the routes take {plan.totals.busy}, not {answer['cost']}")


def _limit(amount: float | None) -> object:
    return "" if amount is None or amount == math.inf else f"{amount + _ROUNDING:.6f}"


def _fleet_rows(instance: Instance) -> Iterator[_Row]:
    for vehicle in instance.available_types:
        row: _Row = {"type": vehicle.name, "depot": vehicle.depot, "count": vehicle.count}
        row |= {"capacity": _limit(vehicle.capacity), "shift": _limit(vehicle.shift)}
        yield row | {f"capacity:{name}": _limit(most) for name, most in vehicle.capacities}


def _site_rows(instance: Instance) -> Iterator[_Row]:
    for site, (taken, window) in instance.openings.items():
        opens, closes = window or (0, None)
        yield {"site": site, "unload_time": taken, "earliest": opens, "latest": _limit(closes)}


def _ends(arc: int) -> tuple[str, str]:
    return f"end {arc}", f"end {arc ^ 1}"


def _way(ends: tuple[str, str], cost: float, *, one_way: bool = True) -> _Row:
    marks = {"one_way": "yes" if one_way else "no", "required": "no"}
    return {"from": ends[0], "to": ends[1], "cost": cost, **marks}


def _street_rows(instance: Instance) -> dict[object, _Row]:
    """By arc for driving, by ends for a turn, and by item and number for a pass."""
    turning, costing, rows = instance.turning, instance.costings[0], dict[object, _Row]()
    yards = {*instance.depots, *instance.sites}
    for arc in (arc for arcs in turning.exits.values() for arc in arcs):
        (start, end), (tail, head) = _ends(arc), turning.ends(arc)
        only = {"only": "|".join(instance.streets[arc >> 1].only)}
        rows[arc] = _way((start, end), costing.drive_durations[arc]) | only
        approach = turning.after(None, arc)
        links = {
            (end, _ends(on)[0]): turning.cost(approach, on) for on in turning.exits.get(head, ())
        }
        links |= {(tail, start): 0} if tail in yards else {}
        links |= {(end, head): 0} if head in yards else {}
        rows |= {("turn", *ends): _way(ends, cost) for ends, cost in links.items() if cost < BANNED}
    for item, tasks in instance.tasks_by_item.items():
        rows |= {(item, n): _pass_row(instance, task) for n, task in enumerate(tasks)}
    return rows


def _pass_row(instance: Instance, task: Task) -> _Row:
    street, arc, (opens, due) = instance.streets[task.item], task.arcs[0], task.window or (0, None)
    row = _way(_ends(arc), instance.costings[0].serve_durations[arc], one_way=not task.arcs[1:])
    row |= {"required": "yes", "demand": task.demand, "priority": street.priority or ""}
    row |= {"earliest": opens, "latest": _limit(due), "only": "|".join(street.only)}
    row |= {"visits": street.visits or ""}
    return row | {f"demand:{name}": amount for name, amount in street.demands}


def _step_rows(plan: Plan, streets: dict[object, _Row]) -> Iterator[_Row]:
    instance, numbers = plan.instance, {key: n for n, key in enumerate(streets, 1)}
    for number, route in enumerate(plan.routes, 1):
        here, moves = route.depot, list[tuple[str, object, str]]()
        for step in route.steps:
            if step.action == "break":
                moves.append(("break", None, here))
                continue
            arc = 2 * (step.street or 0) + (not step.forward)
            start, end = (step.start,) * 2 if step.street is None else _ends(arc)
            if here != start or (step.street is not None and here not in instance.junctions):
                moves.append(("deadhead", ("turn", here, start), start))
            key: object = None if step.street is None else arc
            if step.action == "serve":
                tasks = instance.tasks_by_item[arc >> 1]
                key = arc >> 1, next(n for n, task in enumerate(tasks) if arc in task.arcs)
            moves.append((step.action, key, here := end))
        if here != route.depot:
            moves.append(("deadhead", ("turn", here, route.depot), route.depot))
        here = route.depot
        for place, (action, key, end) in enumerate(moves, 1):
            cost = instance.openings[end].duration if action == "unload" else 0
            row: _Row = {"route": number, "depot": route.depot, "vehicle": route.vehicle}
            row |= {"day": route.day, "step": place, "action": action, "from": here, "to": end}
            row |= {"street": numbers.get(key, ""), "cost": cost}
            yield row if key is None else row | {"cost": streets[key]["cost"]}
            here = end
