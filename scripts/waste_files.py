"""The four tables that a waste planner brings, made up for the town of Three Bridges."""

import csv
import math
import random
from collections import Counter
from collections.abc import Iterable, Iterator, Sequence
from pathlib import Path

from hgap.model import Instance, Point, Street

YARD, TIP = "Yard", "Tip"
_FRONTAGE, _CORNER, _SET_BACK = 30, 18, 9
"""In metres: between two houses, from a junction to the first, and from the street's line."""
_QUAYS = {"North Quay": -1, "South Quay": 1}
"""The kerb that lies along the river has no houses. 1 is the left."""
_ROUNDS = (("M1", "Mon"), ("M2", "Mon"), ("T1", "Tue"), ("W1", "Wed"), ("H1", "Thu"), ("F1", "Fri"))

Row = Sequence[object]


def write_tables(town: Instance, folder: Path) -> None:
    """A table has no bends, so the houses stand along straight streets."""
    folder.mkdir(exist_ok=True)
    works = next(street for street in town.streets if street.name == "Works Drive")
    names = {town.depots[0]: YARD, works.head: TIP}
    streets = (
        (
            *(names.get(end, end) for end in (s.tail, s.head)),
            s.cost,
            s.name,
            *(round(c) for end in (s.tail, s.head) for c in town.coordinates[end]),
        )
        for s in town.streets
    )
    _write(folder / "streets.csv", "from,to,length (m),name,from_x,from_y,to_x,to_y", streets)
    header = "id,address,x,y,demand (kg),demand:volume (m3),Round today,Day today"
    _write(folder / "stops.csv", header, _households(town))
    header = "name,x,y,demand (kg),demand:volume (m3),service_time,earliest,latest,days,note"
    _write(folder / "points.csv", header, _containers(town))
    tip = (TIP, "Works Drive tip", "15 min", "08:00", "15:30")
    _write(folder / "sites.csv", "site,name,unload_time,earliest,latest", [tip])


def _write(path: Path, header: str, rows: Iterable[Row]) -> None:
    with path.open("w", encoding="utf-8", newline="") as file:
        csv.writer(file, lineterminator="\n").writerows([header.split(","), *rows])


def _beside(town: Instance, street: Street, along: float, side: int) -> Point:
    (x, y), (head_x, head_y) = town.coordinates[street.tail], town.coordinates[street.head]
    dx, dy = head_x - x, head_y - y
    out = side * _SET_BACK / math.hypot(dx, dy)
    return round(x + along * dx - out * dy), round(y + along * dy + out * dx)


def _households(town: Instance) -> Iterator[Row]:
    """Odd numbers are on the left. The main streets' bins hold shops' cardboard, which is bulky."""
    rng, numbers, houses = random.Random(5), Counter[tuple[str, int]](), []
    for street in town.streets:
        length = math.dist(town.coordinates[street.tail], town.coordinates[street.head])
        is_bridge = "Bridge" in street.name and street.cost > 280
        count = int((length - 2 * _CORNER) // _FRONTAGE + 1) * (street.required and not is_bridge)
        is_main = street.attributes["class"] == "main"
        for side in (1, -1):
            for place in range(count * (_QUAYS.get(street.name) != side)):
                along = 0.5 + (place - (count - 1) / 2) * _FRONTAGE / length
                numbers[street.name, side] += 1
                address = f"{2 * numbers[street.name, side] - (side == 1)} {street.name}"
                kg = rng.randint(9, 23)
                volume = round(kg / (200 if is_main else 450), 2)
                houses.append((street, address, *_beside(town, street, along, side), kg, volume))
    rounds = _rounds(town, [street for street, *_ in houses])
    for number, (street, *house) in enumerate(houses, 1):
        yield f"H{number:04}", *house, *rounds[street]


def _rounds(town: Instance, streets: Sequence[Street]) -> dict[Street, tuple[str, str]]:
    """Today's rounds are strips across the river, each with as many houses, from west to east."""
    ordered = sorted(streets, key=lambda street: (_beside(town, street, 0.5, 0), street.tail))
    return {s: _ROUNDS[place * len(_ROUNDS) // len(ordered)] for place, s in enumerate(ordered)}


def _containers(town: Instance) -> Iterator[Row]:
    def on(name: str) -> Point:
        blocks = [street for street in town.streets if street.name == name]
        return _beside(town, blocks[len(blocks) // 2], 0.45, -1)

    gate = "Container behind the kitchen gate. Be gone before the pupils come."
    yield "Chapel School", *on("Chapel Way"), 180, 0.6, "4 min", "06:30", "07:00", "", gate
    ramp = "Two containers at the foot of the ramp."
    yield "Market Hall", *on("Old Bridge Street"), 320, 1.4, "6 min", "", "", "Mon+Thu", ramp
