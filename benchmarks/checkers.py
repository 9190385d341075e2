"""Have plans confirmed by programs that share no code with ours, where those are at hand."""

import csv
import json
import subprocess
import sys
import tempfile
from collections import Counter, defaultdict
from collections.abc import Iterable, Iterator, Sequence
from pathlib import Path
from typing import Any

from benchmarks.data import checker
from hgap.io import write
from hgap.model import Instance, Plan
from hgap.model.rules.cycles import cycles_of


def ask(script: str, *words: object) -> Any:
    """A checker's answer, or None without it."""
    path = checker(script)
    return path and json.loads(subprocess.check_output([sys.executable, path, *map(str, words)]))


def confirm(cost: float, script: str, *words: object) -> None:
    answer = ask(script, *words)
    found = answer["cost"] if isinstance(answer, dict) else answer
    if found is None:
        print(f"There is no {script}, so only HGAP checked this plan.", file=sys.stderr)
    elif abs(found - cost) > 0.01:
        raise SystemExit(f"{words[0]}: we say {cost}, the checker {found}")


def confirm_plan(plan: Plan, script: str, network: Path, *flags: object) -> None:
    with tempfile.TemporaryDirectory() as folder:
        write(plan, path := Path(folder, "plan.csv"))
        confirm(plan.cost, script, network, path, *flags)


def confirm_on_map(plan: Plan) -> None:
    """The checker reads no maps and knows no speeds, so it gets the streets as we read them."""
    instance, fleet = plan.instance, plan.instance.fleet
    with tempfile.TemporaryDirectory() as folder:
        streets, turns = Path(folder, "streets.csv"), Path(folder, "turns.csv")
        write_rows(streets, _street_rows(instance))
        write_rows(turns, [("from", "via", "to", "cost"), *_banned_u_turns(instance)])
        options = {
            "--depots": ",".join(instance.depots),
            "--capacity": instance.capacity,
            "--vehicles": ",".join(map(str, fleet.vehicles or ())),
            "--week": ",".join(fleet.week),
            "--u-turn-cost": fleet.u_turn_cost,
            "--turns": turns,
        }
        flags = [word for pair in options.items() if pair[1] for word in pair]
        confirm_plan(plan, "check_rules.py", streets, *flags)


def confirm_work(plan: Plan) -> None:
    """For passes, rates, cycles and breaks, with one kind of vehicle and speeds.

    We round each step to a hundredth of a second, and the checker does not. So it gets no times
    from us, and a second more for each limit.
    """
    instance, fleet = plan.instance, plan.instance.fleet
    with tempfile.TemporaryDirectory() as folder:
        streets, sites, steps = (Path(folder, f"{n}.csv") for n in ("streets", "sites", "plan"))
        write_rows(streets, _work_rows(instance))
        calls = [(site, fleet.unload_cost) for site in instance.sites]
        write_rows(sites, [("site", "unload_time"), *calls])
        write(plan, steps)
        rows = list(csv.reader(steps.read_text("utf-8-sig").splitlines()))
        kept = [n for n, header in enumerate(rows[0]) if header not in ("cost", "time", "money")]
        write_rows(steps, ([row[n] for n in kept] for row in rows))
        options = {
            "--depots": ",".join(instance.depots),
            "--sites": sites,
            "--capacity": instance.capacity,
            "--vehicles": ",".join(map(str, fleet.vehicles or ())),
            "--rate": fleet.rate,
            "--cost-per-km": fleet.cost_per_km,
            "--cost-per-hour": fleet.cost_per_hour,
            "--cost-per-day": fleet.cost_per_day,
            "--drive-speed": fleet.drive_speed,
            "--serve-speed": fleet.serve_speed,
            "--shift": fleet.shift and fleet.shift + 1,
            "--cycle": ",".join(f"{p}={time + 1}" for p, time in cycles_of(instance).items()),
        }
        flags = [word for pair in options.items() if pair[1] for word in pair]
        flags += [f"--break={r.length}@{r.earliest}-{r.latest + 1}" for r in instance.rests]
        answer = ask("check_work.py", streets, steps, *flags)
    if answer is None:
        print("There is no check_work.py, so only HGAP checked this plan.", file=sys.stderr)
    elif abs(answer["duration"] / plan.duration - 1) > 1e-4:
        raise SystemExit(f"We say {plan.duration} s, the checker {answer['duration']}")
    elif plan.money and abs(answer["money"] / plan.money - 1) > 1e-4:
        raise SystemExit(f"We say {plan.money} in money, the checker {answer['money']}")


def _work_rows(instance: Instance) -> Iterator[Sequence[object]]:
    yield "from", "to", "length_m", "demand", "required", "one_way", "passes", "priority"
    for street, passes in zip(instance.streets, instance.passes, strict=True):
        marks = ("yes" if mark else "no" for mark in (passes, street.one_way))
        demand = 0 if instance.fleet.rate and street.demand == street.cost else street.demand
        yield street.tail, street.head, street.cost, demand, *marks, passes, street.priority or ""


def _street_rows(instance: Instance) -> Iterator[Sequence[object]]:
    yield "from", "to", "cost", "reverse_cost", "service_cost", "demand", "required", "visits"
    drive, serve = instance.arc_drive_costs, instance.arc_serve_costs
    for index, street in enumerate(instance.streets):
        costs = drive[2 * index], -1 if street.one_way else drive[2 * index + 1], serve[2 * index]
        required = "yes" if instance.passes[index] else "no"
        yield street.tail, street.head, *costs, street.demand, required, street.visits or ""


def _banned_u_turns(instance: Instance) -> Iterator[Sequence[object]]:
    """Where another street leads on. A table by junctions cannot tell parallel streets apart."""
    streets = [s for s in instance.streets if instance.fleet.no_u_turns and not s.closed]
    between, exits = Counter(frozenset((s.tail, s.head)) for s in streets), defaultdict(set)
    for street in streets:
        exits[street.tail].add(street.head)
        exits[street.head] |= set() if street.one_way else {street.tail}
    for via, others in exits.items():
        for other in others - {via} if len(others) > 1 else ():
            if between[frozenset((via, other))] == 1:
                yield other, via, other, "banned"


def write_rows(path: Path, rows: Iterable[Sequence[object]]) -> None:
    with path.open("w", encoding="utf-8", newline="") as file:
        csv.writer(file).writerows(rows)
