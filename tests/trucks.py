"""A grid town on the map, and trucks that drive it with a GPS unit."""

from dataclasses import replace
from datetime import datetime, timedelta
from itertools import pairwise

import numpy as np

from hgap.io.logs import read_logs
from hgap.model import Instance, Move, Plan, Street, drive
from hgap.model.roads.geometry import unit_size
from hgap.tracking.driven import Pass

START = datetime(2026, 1, 15, 4)
"""A Thursday."""
EPOCH = 1_768_449_600
BLOCK = 200
METRES = {f"{c}{r}": (BLOCK * x, BLOCK * r) for x, c in enumerate("ABCD") for r in range(3)}
METRES["X"] = (200, -80)
"""The end of a dead end from B0."""
ENDS = [(f"{a}{r}", f"{b}{r}") for r in range(3) for a, b in pairwise("ABCD")]
ENDS += [(f"{c}{r}", f"{c}{r + 1}") for c in "ABCD" for r in range(2)] + [("B0", "X")]


def position(east, north):
    across, up = unit_size(43, geographic=True)
    return -76 + east / across, 43 + north / up


def town(changes=(), **fields):
    """`changes` has the fields of some streets, by their ends, as in {"A0 B0": {...}}."""
    streets = [
        Street(a, b, 80 if b == "X" else BLOCK, 1, **dict(changes).get(f"{a} {b}", {}))
        for a, b in ENDS
    ]
    coordinates = {name: position(*metres) for name, metres in METRES.items()}
    return Instance(streets, ("A0",), coordinates=coordinates, geographic=True, **fields)


def moves(way):
    """In "A0 B0 ~C0", the street to a junction with ~ is deadhead."""
    for tail, head in pairwise(way.split()):
        ends, action = (tail.lstrip("~"), head.lstrip("~")), "deadhead" if "~" in head else "serve"
        yield Move(action, ENDS.index(ends if ends in ENDS else ends[::-1]), ends in ENDS)


def plan_of(instance, *ways, days=()):
    routes = [drive(instance, "A0", moves(way) if type(way) is str else way) for way in ways]
    dated = [replace(route, day=day) for route, day in zip(routes, days, strict=False)]
    return Plan(instance, tuple(dated or routes))


def passes(way, vehicle="T", start=EPOCH):
    """Each takes 100 s."""
    return tuple(
        Pass(
            vehicle, move.street, move.forward, move.action, start + 100 * n, start + 100 * n + 100
        )
        for n, move in enumerate(moves(way))
    )


def way_of(driven, vehicle="T"):
    """The opposite of `moves`. A bar stands for a break."""
    words, last = [], None
    for one in (one for one in driven.passes if one.vehicle == vehicle):
        tail, head = ENDS[one.street][:: 1 if one.forward else -1]
        words += [] if tail == last else ["|", tail] if last else [tail]
        words.append(("~" if one.action == "deadhead" else "") + (last := head))
    return " ".join(words)


def fixes(way, vehicle="T", start=0, every=10, noise=4):
    """Rows of seconds, vehicle, east, north and spreader, at 5 m/s. A corner may be "X,Y"."""
    names = way.replace("~", "").split()
    corners = np.array([METRES.get(n) or tuple(map(float, n.split(","))) for n in names])
    marks = np.concatenate([[0], np.cumsum(np.hypot(*np.diff(corners, axis=0).T))]) / 5
    times = np.unique([*np.arange(0, marks[-1], every), marks[-1]])
    rng = np.random.default_rng(1)
    east, north = (np.interp(times, marks, a) + rng.normal(0, noise, len(times)) for a in corners.T)
    towards = np.minimum(np.searchsorted(marks, times, "right"), len(names) - 1)
    states = ["off" if "~" in way.split()[n] else "on" for n in towards]
    return [(start + t, vehicle, *row) for t, *row in zip(times, east, north, states, strict=True)]


def log_text(rows, header="time,vehicle,lat,lon,spreader"):
    lines = [header]
    for seconds, vehicle, east, north, state in rows:
        (lon, lat), time = position(east, north), START + timedelta(seconds=round(seconds))
        cells = time.isoformat(), vehicle, f"{lat:.6f}", f"{lon:.6f}", state
        lines.append(",".join(cells[: header.count(",") + 1]))
    return "\n".join(lines) + "\n"


def log_of(rows, **options):
    return read_logs([("log.csv", log_text(rows, **options).encode())])
