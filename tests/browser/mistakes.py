"""A simulated driver who skips stretches and misses turns, and what the phone makes of that."""

import json
import math
import random
from collections import Counter, defaultdict
from collections.abc import Iterator, Sequence
from itertools import pairwise
from typing import Any, Literal, NamedTuple

from playwright.sync_api import Page

from hgap.io.export import directions
from hgap.model import Plan, Point
from hgap.model.roads.geometry import length, offset, street_points, unit_size

_FOLLOW = """(fixes) => {
    const own = new Progress(route.instructions, junctions);
    return JSON.stringify(JSON.parse(fixes).map(([longitude, latitude, accuracy, time]) => {
        own.onFix(flat({ longitude, latitude }), accuracy, time);
        return [own.coming, own.isOff, own.missed, own.isOver && [...own.done]];
    }));
}"""
_APART = 700
"""Metres of correct driving between two mistakes."""
_LEAST_SKIPPED = 50


class Signal(NamedTuple):
    noise: float
    """Metres: the standard deviation east and north, anew for each fix."""
    drift: float = 0
    """The same of an error that lasts for half a minute."""
    outliers: float = 0
    """The share of fixes at which a burst begins, 50 to 200 m off."""
    outages: float = 0
    """The share at which the signal goes for 5 to 40 s."""
    every: int = 1
    """Seconds from fix to fix."""


class Mistake(NamedTuple):
    kind: Literal["skip", "turn"]
    lines: frozenset[int]
    """The directions whose work is left out, or the one whose turn is missed."""
    start: float
    """The metres driven when it begins, and when the vehicle is on the route again."""
    end: float


class Drive(NamedTuple):
    path: list[Point]
    mistakes: list[Mistake]
    turns: list[tuple[float, int]]
    """The metres driven when each direction is begun, and its index."""
    undriven: set[int]
    """The directions with a street to serve that is never driven that way, for any reason."""


def drive_of(plan: Plan, index: int, rng: random.Random, chance: float) -> Drive:
    """Drive a route, and with that chance make a mistake at each direction that allows one."""
    instance, steps, said = plan.instance, plan.routes[index].steps, directions(plan, index)
    line_of = [line for line, d in enumerate(said) for _ in range(d.first, d.last + 1)]
    exits = defaultdict(list)
    for number, road in enumerate(instance.streets):
        if not road.one_way:
            exits[road.tail].append((number, True, road.head))
            exits[road.head].append((number, False, road.tail))
    drive = Drive([instance.coordinates[steps[0].start]], [], [], set())
    metres, place, calm = 0.0, 0, float(_APART)
    driven = set()

    def go(street: int, forward: bool) -> float:
        points = street_points(instance, street, forward)
        drive.path.extend(points[1:])
        driven.add((street, forward))
        return length(points, True)

    while place < len(steps):
        step, line = steps[place], line_of[place]
        may_err = metres > calm and place == said[line].first and 0 < line < len(said) - 4
        if may_err and step.street is not None and not step.u_turn and rng.random() < chance:
            if (end := _loop_from(plan, index, place)) and rng.random() < 0.7:
                lines = (line_of[n] for n in range(place, end) if steps[n].action == "serve")
                drive.mistakes.append(Mistake("skip", frozenset(lines), metres, metres))
                drive.turns.append((metres, line_of[end]))
                place, calm = end, metres + _APART
                continue
            astray, junction, start = [], step.start, metres
            taken, far = {step.street, steps[place - 1].street}, rng.uniform(80, 300)
            while said[line].turn not in ("", "straight") and metres - start < far:
                if not (ways := [way for way in exits[junction] if way[0] not in taken]):
                    break
                street, forward, junction = rng.choice(ways)
                taken.add(street)
                astray.append((street, forward))
                metres += go(street, forward)
            metres += sum(go(street, not forward) for street, forward in reversed(astray))
            if astray:
                drive.mistakes.append(Mistake("turn", frozenset([line]), start, metres))
                calm = metres + _APART
        if place == said[line].first:
            drive.turns.append((metres, line))
        metres += 0 if step.street is None else go(step.street, step.forward)
        place += 1
    for step, line, figures in zip(steps, line_of, plan.evals[index], strict=True):
        is_work = step.action == "serve" and figures.distance >= _LEAST_SKIPPED
        if is_work and (step.street, step.forward) not in driven:
            drive.undriven.add(line)
    return drive


def _loop_from(plan: Plan, index: int, first: int) -> int | None:
    """Where the route is back at a step's start, within 3 km and with work enough on the way."""
    steps, evals = plan.routes[index].steps, plan.evals[index]
    served, metres = {}, 0.0
    for place in range(first, len(steps) - 1):
        step = steps[place]
        metres += evals[place].distance
        if step.street is None or metres > 3000:
            break
        if step.action == "serve":
            served[step.street] = evals[place].distance
        if step.end == steps[first].start:
            return place + 1 if sum(served.values()) >= _LEAST_SKIPPED else None
    return None


def fixes_of(drive: Drive, signal: Signal, rng: random.Random) -> Iterator[tuple[float, Any]]:
    """The true metres and a fix, at 3 to 12 m/s and with halts. Its accuracy is honest."""
    east, north = unit_size(drive.path[0][1], True)
    accuracy, kept = math.hypot(signal.noise, signal.drift), math.exp(-1 / 30)
    drift, burst, speed, halt, wild, dark = [0.0, 0.0], (0.0, 0.0), 7.0, 0, 0, 0
    second, metres, along = 0, 0.0, 0.0
    for a, b in pairwise([*drive.path, drive.path[-1]]):
        size = math.hypot(*offset(a, b, True)) if a is not b else 80
        while along < metres + size:
            drift = [kept * d + rng.gauss(0, signal.drift * (1 - kept**2) ** 0.5) for d in drift]
            if rng.random() < signal.outliers:
                far, angle = rng.uniform(50, 200), rng.uniform(0, math.tau)
                wild, burst = rng.randint(1, 3), (far * math.cos(angle), far * math.sin(angle))
            dark = rng.randint(5, 40) if not dark and rng.random() < signal.outages else dark
            x, y = (
                u + (along - metres) / size * (v - u) + (d + rng.gauss(0, signal.noise) + w) / unit
                for u, v, d, w, unit in zip(
                    a, b, drift, burst if wild else (0, 0), (east, north), strict=True
                )
            )
            if not dark and second % signal.every == 0:
                yield along, (x, y, accuracy, second)
            halt = max(halt - 1, 0) if halt or rng.random() > 0.01 else rng.randint(5, 40)
            speed = min(max(speed + rng.gauss(0, 1), 3), 12)
            second, wild, dark = second + 1, max(wild - 1, 0), max(dark - 1, 0)
            along += 0 if halt else speed
        metres += size


def followed(page: Page, fixes: Sequence[Any]) -> list[Any]:
    """After each fix: the coming direction, whether it is off, the missed, and at last the done.

    It runs the open page's own tracker, without the time that drawing takes.
    """
    return list(json.loads(page.evaluate(_FOLLOW, json.dumps(fixes))))


def score(drive: Drive, alongs: Sequence[float], shown: list[Any]) -> Counter[str]:
    """Count the mistakes that the page dealt with, and what it said without cause."""
    tally: Counter[str] = Counter(km=round(alongs[-1] / 1000), routes=1)
    seen = list(zip(alongs, shown, strict=True))
    *_, listed, done = shown[-1]
    skipped = {line for m in drive.mistakes if m.kind != "turn" for line in m.lines}
    for mistake in drive.mistakes:
        tally["skips" if mistake.kind == "skip" else "missed turns"] += 1
        if mistake.kind == "turn":
            tally["came back"] += _is_in_step(drive, seen, mistake.end + 100)
            continue
        soon = (s for along, s in seen if mistake.start < along < mistake.end + 500)
        tally["named"] += any(mistake.lines & {*s[2]} for s in soon)
        tally["listed"] += bool(mistake.lines & {*listed})
        tally["went on"] += _is_in_step(drive, seen, mistake.end + 600)
    tally["undriven"] = len(drive.undriven)
    tally["undriven but done"] = len(drive.undriven & {*(done or ())})
    tally["listed without cause"] = len({*listed} - skipped)
    tally["finished"] = bool(done)
    for (_, (_, was_off, before, _)), (along, (_, is_off, missed, _)) in pairwise(seen):
        is_news = (is_off and not was_off) or {*missed} - {*before} - skipped
        if is_news and not any(m.start < along < m.end + 600 for m in drive.mistakes):
            tally["false alarms"] += 1
    return tally


def _is_in_step(drive: Drive, seen: list[tuple[float, Any]], metres: float) -> bool:
    """Whether the page shows the direction that comes next there, give or take 50 m."""
    along, (coming, is_off, *_) = next((pair for pair in seen if pair[0] >= metres), seen[-1])
    low, high = (
        max((line + 1 for start, line in drive.turns if start <= along + slack), default=0)
        for slack in (-50, 50)
    )
    return low <= coming <= high + (high > drive.turns[-1][1]) and not is_off
