"""Made households along a map's residential streets, as a file of stops.

python -m benchmarks.households lexington.zip households.csv [--count 100000] [--seed 1]
"""

import argparse
import csv
import re
from pathlib import Path

import numpy as np
import shapely

from hgap import io
from hgap.model import Instance, Street
from hgap.model.roads.geometry import street_points, unit_size

HEADER = ("id", "address", "lat", "lon", "demand (kg)", "demand:volume (m3)")
_BLOCK_METRES = (30, 500)
"""A shorter street is part of a junction, and a longer one a country road."""
_MAIN_ROAD = re.compile(r"(?i)\b(ramp|pkwy|hwy|pike|expy|interstate|i ?-?\d+)\b")
_SET_BACK_METRES = (6, 12)
_CARTS_M3 = (0.12, 0.24, 0.36)
_KG_PER_M3 = (40, 100)


def write_households(instance: Instance, path: Path, count: int = 100_000, seed: int = 1) -> None:
    """Spread them by length over both kerbs. Odd house numbers are on the left."""
    chance = np.random.default_rng(seed)
    homely = np.flatnonzero([_is_residential(street) for street in instance.streets])
    lengths = np.array([instance.streets[index].cost for index in homely])
    chosen = np.sort(chance.choice(len(homely), count, p=lengths / lengths.sum()))
    along, is_left = chance.uniform(0.1, 0.9, count), chance.random(count) < 0.5

    metres = np.array(unit_size(next(iter(instance.coordinates.values()))[1], geographic=True))
    lines = np.array(
        [shapely.LineString(street_points(instance, i) * metres) for i in homely.tolist()]
    )
    here, ahead = (
        shapely.get_coordinates(shapely.line_interpolate_point(lines[chosen], at, normalized=True))
        for at in (along, along + 0.001)
    )
    east, north = (ahead - here).T
    leftward = np.column_stack([-north, east]) / np.hypot(east, north)[:, None]
    set_back = chance.uniform(*_SET_BACK_METRES, count) * np.where(is_left, 1, -1)
    lon, lat = ((here + leftward * set_back[:, None]) / metres).T

    volumes = chance.choice(_CARTS_M3, count, p=(0.25, 0.6, 0.15))
    weights = volumes * chance.uniform(*_KG_PER_M3, count)
    houses = 100 * (1 + chosen % 30) + 2 * (49 * along).astype(int) + is_left
    with path.open("w", newline="", encoding="utf-8") as file:
        writer = csv.writer(file)
        writer.writerow(HEADER)
        for row, index in enumerate(homely[chosen]):
            address = f"{houses[row]} {instance.streets[index].name}"
            place = f"{lat[row]:.6f}", f"{lon[row]:.6f}"
            writer.writerow(
                [f"H{row + 1:06}", address, *place, f"{weights[row]:.0f}", volumes[row]]
            )


def _is_residential(street: Street) -> bool:
    shortest, longest = _BLOCK_METRES
    is_block = shortest <= street.cost <= longest and not street.closed
    return is_block and bool(street.name) and not _MAIN_ROAD.search(street.name)


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__.splitlines()[0])
    parser.add_argument("map", type=Path)
    parser.add_argument("out", type=Path)
    parser.add_argument("--count", type=int, default=100_000)
    parser.add_argument("--seed", type=int, default=1)
    args = parser.parse_args()
    write_households(io.read(args.map), args.out, args.count, args.seed)


if __name__ == "__main__":
    main()
