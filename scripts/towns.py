"""Four made-up towns, drawn in metres. The same every time."""

import math
import random
from collections.abc import Iterable, Sequence
from dataclasses import replace
from itertools import pairwise, product

import networkx as nx
import numpy as np
import shapely
from scipy.interpolate import make_interp_spline
from shapely import LineString, Polygon

from hgap.io.attributes.joining import join_lines
from hgap.io.attributes.lines import Line, Road
from hgap.model import Instance, Point
from hgap.model.roads.geometry import nearest_junction

NAMES = """Abbey Acorn Alder Anchor Ash Aspen Baker Barley Beacon Beech Birch Bramble Brook Castle
Cedar Chapel Cherry Clover Cooper Copse Dyer Elm Falcon Fern Finch Forge Fox Garden Glebe Granary
Hazel Heath Heron Holly Ivy Juniper Larch Lark Laurel Lime Linden Malt Maple Mason Meadow Oak
Orchard Otter Pine Plover Poplar Potter Priory Quarry Robin Rowan Saddler Spring Swan Tanner
Thistle Vine Weaver Well Willow Wren Yew""".split()  # noqa: SIM905
ENDINGS = {
    "residential": ("Street", "Road", "Way", "Drive", "Terrace"),
    "dead end": ("Close", "Court", "Mews", "Place"),
}


class Town:
    """Roads that are drawn freely, and meet wherever they cross."""

    def __init__(self, name: str, seed: int) -> None:
        self.name, self.random = name, random.Random(seed)
        self.roads: list[tuple[Road, LineString]] = []
        self.names = {}
        for kind, endings in ENDINGS.items():
            self.names[kind] = [" ".join(words) for words in product(NAMES, endings)]
            self.random.shuffle(self.names[kind])

    def add(
        self,
        line: shapely.Geometry,
        name: str = "",
        kind: str = "residential",
        one_way: bool = False,
    ) -> None:
        """Add a road. Bypasses and private roads need no service."""
        if line.is_empty:
            return
        road = Road(
            source="",
            name=name or self.names[kind].pop(),
            required=kind not in ("bypass", "private"),
            direction=int(one_way),
            attributes={"class": kind},
        )
        self.roads += [(road, part) for part in shapely.get_parts(line) if part.length > 40]

    def add_dead_ends(self, count: int, area: shapely.Geometry) -> None:
        """Grow closes from the residential roads, where there is room."""
        parents = [line for road, line in self.roads if road.attributes["class"] == "residential"]
        for parent in self.random.choices(parents, [line.length for line in parents], k=40 * count):
            at = self.random.uniform(0, parent.length - 5)
            start, ahead = (np.array(parent.interpolate(d).coords[0]) for d in (at, at + 5))
            along = (ahead - start) / 5
            out = np.array([-along[1], along[0]]) * self.random.choice((-1, 1))
            size, bend = self.random.uniform(70, 150), self.random.uniform(-0.4, 0.4)
            close = curve(start - out, start + out * size / 2, start + (out + along * bend) * size)
            others = [line for _, line in self.roads if line is not parent]
            if area.contains(close) and not shapely.dwithin(close, others, 42).any():
                self.add(close, kind="dead end")
                if (count := count - 1) == 0:
                    return

    def build(self, depots: Iterable[Point], capacity: float) -> Instance:
        """Cut the roads at their crossings, and trim the stubs and whatever is cut off."""
        lines = [line for _, line in self.roads]
        tree, pieces = shapely.STRtree(lines), []
        for part in shapely.get_parts(shapely.union_all(lines, grid_size=1)):
            index = tree.nearest(part.interpolate(0.5, normalized=True))
            first, second = (lines[index].project(part.interpolate(d)) for d in (0, 3))
            points = list(part.coords)[:: 1 if second >= first else -1]
            pieces.append((index, min(first, second), Line(self.roads[index][0], points)))
        graph = nx.MultiGraph((line.points[0], line.points[-1]) for *_, line in pieces)
        town = max(nx.connected_components(graph), key=len)
        kept = [
            line
            for *_, line in sorted(pieces, key=lambda piece: piece[:2])
            if line.points[0] in town
            and LineString(line.points).length
            > (45 if min(graph.degree(line.points[end]) for end in (0, -1)) == 1 else 12)
        ]
        network = join_lines(kept, tolerance=14, geographic=False)
        streets = tuple(
            replace(s, cost=round(s.cost), demand=round(s.cost) * s.required)
            for s in network.streets
        )
        chosen = tuple(nearest_junction(network, point) for point in depots)
        return Instance(
            streets,
            chosen,
            capacity,
            coordinates=network.coordinates,
            name=self.name,
            length_unit="m",
        )


def curve(*points: Sequence[float] | np.ndarray) -> LineString:
    """A smooth line through the points."""
    along = np.append(0, np.cumsum(np.hypot(*np.diff(np.array(points), axis=0).T)))
    spline = make_interp_spline(along, np.array(points), k=min(3, len(points) - 1))
    return LineString(spline(np.linspace(0, along[-1], 200))).simplify(1.5)


def millbrook() -> Instance:
    """A village: a crossroads, a green, two back lanes and some dead ends."""
    town = Town("Millbrook", 1)
    town.add(
        curve((0, 330), (300, 400), (620, 380), (900, 440), (1200, 560)), "High Street", "main"
    )
    town.add(curve((560, 0), (600, 220), (590, 480), (520, 820)), "Church Road", "main")
    town.add(curve((300, 385), (340, 560), (450, 630), (575, 640)), "School Lane")
    town.add(curve((580, 190), (760, 200), (900, 300), (930, 465)), "Mill Lane")
    town.add(curve((570, 540), (690, 500), (770, 385)), "The Green")
    town.add(curve((170, 400), (230, 220), (400, 130), (600, 120)), "Back Lane")
    town.add(curve((830, 250), (900, 140), (1030, 90)), "Mill Yard", "dead end")
    town.add(curve((365, 565), (270, 660), (240, 740)), "Glebe Close", "dead end")
    town.add(curve((1050, 480), (1000, 620), (1010, 760)), "Manor Drive", "private")
    return town.build([(595, 380)], 2000)


def gridley() -> Instance:
    """A grid with a park, a diagonal avenue, a pair of one-way streets and an edge highway."""
    town = Town("Gridley", 2)
    outline = Polygon([(-5, -5), (1545, -5), (1545, 555), (1265, 555), (1265, 885), (135, 885),
                       (135, 665), (-5, 665)])  # fmt: skip
    built = outline - shapely.box(850, 120, 1250, 430) - shapely.box(290, 560, 550, 760)
    for number, x in enumerate(range(0, 1541, 140), 1):
        area = built | shapely.box(-5, -115, 1545, 0) if number in (1, 7, 12) else built
        town.add(LineString([(x, -120), (x, 900)]) & area, f"{NAMES[number * 5]} Avenue")
    for number, y in enumerate(range(0, 881, 110), 1):
        ending = {1: "st", 2: "nd", 3: "rd"}.get(number, "th")
        line = LineString([(-20, y), (1560, y)][:: -1 if number == 6 else 1])
        if number in (5, 6):
            town.add(line & built, f"{number}{ending} Street", "main", one_way=True)
        else:
            town.add(line & built, f"{number}{ending} Street")
    town.add(LineString([(0, 0), (1120, 880)]), "Station Boulevard", "main")
    town.add(LineString([(0, -110), (1540, -110)]), "County Highway", "bypass")
    return town.build([(140, 660), (1540, 110)], 4000)


def three_bridges() -> Instance:
    """A town on both banks of a winding river."""
    town = Town("Three Bridges", 3)

    def bank(along: float, out: float) -> Point:
        out += 70 * math.tanh(out / 30)
        wave = math.exp(-abs(out) / 900)
        sway = 35 * math.sin(out / 190 + along / 520) * min(1, abs(out) / 300)
        return along + sway - 0.12 * out, out + 190 * wave * math.sin(along / 400) + 0.12 * along

    def across(along: float, start: float, end: float) -> LineString:
        return curve(*(bank(along, out) for out in np.linspace(start, end, 30)))

    for side, quay in ((1, "North Quay"), (-1, "South Quay")):
        rows = [(90, 150, 2850), (240, 150, 2850), (390, 450, 2550), (550, 750, 2250),
                (720, 1050, 1950)]  # fmt: skip
        rows = rows[: 5 if side == 1 else 4]
        for out, start, end in rows:
            line = curve(*(bank(a, side * out) for a in np.linspace(start - 8, end + 8, 40)))
            town.add(line, *((quay, "main") if out == 90 else ()))
        for along in range(150, 2851, 150):
            outs = [out for out, start, end in rows if start <= along <= end]
            if along in (600, 1500, 2400):
                continue
            if len(outs) > 2 and along % 300 == 0:
                outs = outs[1:] if town.random.random() < 0.5 else outs[:-1]
            town.add(across(along, side * (outs[0] - 8), side * (outs[-1] + 8)))
    town.add(across(600, -398, 398), "Mill Bridge Road", "main")
    town.add(across(1500, -800, 950), "Old Bridge Street", "main")
    town.add(across(2400, -398, 398), "Iron Bridge Road", "main")
    town.add(curve(bank(2700, -230), bank(2760, -400), bank(2950, -480)), "Works Drive", "private")
    river = curve(*(bank(a, 0) for a in range(-300, 3400, 50))).buffer(155)
    town.add_dead_ends(36, shapely.box(-500, -1500, 3500, 2000) - river)
    return town.build([bank(750, 550), bank(2250, 550), bank(1500, -550)], 6000)


def ringford() -> Instance:
    """An old centre, spokes, a ring road, and estates of crescents and closes beyond it."""
    town = Town("Ringford", 4)

    def place(degrees: float, radius: float) -> Point:
        angle = math.radians(degrees) + 0.05 * math.sin(radius / 330)
        radius *= 1 + 0.06 * math.sin(2 * angle + 1) + 0.035 * math.sin(3 * angle + radius / 700)
        return 2600 + 1.2 * radius * math.cos(angle), 2200 + radius * math.sin(angle)

    def arc(radius: float, start: float, end: float) -> LineString:
        over = math.degrees(10 / radius)
        return curve(*(place(a, radius) for a in np.linspace(start - over, end + over, 60)))

    def spoke(degrees: float, start: float, end: float) -> LineString:
        return curve(*(place(degrees, r) for r in np.linspace(start - 10, end + 10, 20)))

    def ring(radius: float) -> LineString:
        return LineString([place(a % 360, radius) for a in range(361)]).simplify(1.5)

    town.add(ring(110), "Market Circus", "main", one_way=True)
    town.add(ring(420), "Town Wall", "main")
    town.add(ring(1200), "Ring Road", "bypass")
    gates = {8: "East Gate", 58: "Moor Road", 104: "North Gate", 152: "Abbey Gate",
             200: "West Gate", 256: "South Gate", 312: "Harbour Road"}  # fmt: skip
    for (start, name), end in zip(gates.items(), [*list(gates)[1:], 368], strict=True):
        depth = town.random.choice((2, 3, 3))
        town.add(spoke(start, 110, 1450 + 170 * depth), name, "main")
        sixths = np.linspace(start, end, 7).tolist()
        for radius in (260, 580, 740, 900):
            town.add(arc(radius, start, end))
        town.add(arc(1060, sixths[1], sixths[5]))
        town.add(spoke(sixths[3], 260, 1060))
        for index in (1, 2, 4, 5):
            inner = town.random.choice((420, 580, 740) if index in (1, 5) else (580, 740))
            town.add(spoke(sixths[index], inner, 1060 if index in (1, 5) else 900))
        for way in (-1, 1):
            rows = [1370 + 170 * row for row in range(depth + town.random.choice((0, 0, 1)))]
            far = start + way * town.random.uniform(12, 21)
            for radius in rows:
                town.add(arc(radius, *sorted((start, far))))
            town.add(spoke(far, rows[0], rows[-1]))
            town.add(spoke((start + far) / 2, *town.random.choice(list(pairwise(rows)))))
    town.add_dead_ends(215, Polygon(ring(1850)) - Polygon(ring(600)))
    return town.build([place(a, 1200) for a in (8, 104, 200, 312)], 10000)
