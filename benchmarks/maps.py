"""Time and memory to read, draw and export maps, and to refuse those that are past a limit.

    python -m benchmarks.maps [SHAPEFILE.zip]

Each figure comes from a new process whose address space is capped at 4 GB, and includes loading
the libraries that the job needs.
"""

import gzip
import json
import random
import sys
import tempfile
import time
import zipfile
from collections.abc import Iterator
from itertools import product
from pathlib import Path

from benchmarks.common import DATA
from benchmarks.files import measure, time_reading, time_refusal
from hgap.io import read, read_project, to_bytes, write
from hgap.model import Instance, Move, Plan, Point, drive

SIDES = (23, 72)
"""Grids of 1,012 and 10,224 streets."""
READ = (".geojson", ".zip", ".gpkg", ".osm", ".osm.pbf", ".graphml")
EXPORT = (".gpx", ".geojson", ".gpkg", ".xlsx", ".html", ".zip")
SHAPEFILE = DATA / "streets" / "SnowRemovalPrioritization.zip"


def grid(side: int) -> Iterator[tuple[str, list[Point]]]:
    """Named blocks with four bends each. One in twenty stops 0.3 m short of its junction."""
    rng = random.Random(1)
    for row, column, across in product(range(side), range(side - 1), (True, False)):
        sways = [0, *(rng.uniform(-0.03, 0.03) for _ in range(4)), 0.003 * (rng.random() < 0.05)]
        points = [(column + n / 5, row + sway) for n, sway in enumerate(sways)]
        points = points if across else [(y, x) for x, y in points]
        name = f"{'Street' if across else 'Avenue'} {row}"
        yield name, [(10 + x / 720, 50 + y / 1110) for x, y in points]


def write_maps(side: int, folder: Path) -> Instance:
    """Write one grid in every format that is read."""
    import geopandas
    import networkx as nx
    import osmium
    import shapely

    from hgap.io.maps import to_networkx

    names, lines = zip(*grid(side), strict=True)
    layer = geopandas.GeoDataFrame({"name": names}, geometry=shapely.linestrings(lines), crs=4326)
    layer.to_file(folder / "grid.geojson")
    for name in ("grid.gpkg", "grid.shp.zip"):
        layer.to_crs(25832).to_file(folder / name)
    (folder / "grid.shp.zip").rename(folder / "grid.zip")
    nodes = {point: n for n, point in enumerate(dict.fromkeys(p for x in lines for p in x), 1)}
    for name in ("grid.osm", "grid.osm.pbf"):
        with osmium.SimpleWriter(folder / name) as writer:
            for point, number in nodes.items():
                writer.add_node(osmium.osm.mutable.Node(id=number, location=point))
            for number, (street, line) in enumerate(zip(names, lines, strict=True), 1):
                tags, ids = {"highway": "residential", "name": street}, [nodes[p] for p in line]
                writer.add_way(osmium.osm.mutable.Way(id=number, nodes=ids, tags=tags))
    instance = read(folder / "grid.geojson", depots=[f"@{50 + side / 2220},{10 + side / 1440}"])
    graph = to_networkx(instance)
    del graph.graph["depots"], graph.graph["capacity"]
    for *_, data in graph.edges(data=True):
        data["geometry"] = data["geometry"].wkt
    nx.write_graphml(graph, folder / "grid.graphml")
    return instance


def plain_plan(instance: Instance) -> Plan:
    """A route for each named street, with shortest paths in between. It needs no solver."""
    import networkx as nx

    graph: nx.Graph[str] = nx.Graph()
    blocks: dict[str, list[int]] = {}
    for index, street in enumerate(instance.streets):
        graph.add_edge(street.tail, street.head, index=index)
        blocks.setdefault(street.name, []).append(index)

    def deadhead(start: str, end: str) -> Iterator[Move]:
        for one, other in nx.utils.pairwise(nx.shortest_path(graph, start, end)):
            index = graph[one][other]["index"]
            yield Move("deadhead", index, instance.streets[index].tail == one)

    depot, routes = instance.depots[0], []
    for indexes in blocks.values():
        out = deadhead(depot, instance.streets[indexes[0]].tail)
        home = deadhead(instance.streets[indexes[-1]].head, depot)
        routes.append(drive(instance, depot, [*out, *(Move("serve", i) for i in indexes), *home]))
    return Plan(instance, tuple(routes))


def time_output(project: Path, kind: str) -> float:
    plan = read_project(project).plan
    assert plan
    started = time.perf_counter()
    if kind in EXPORT:
        to_bytes(plan, kind)
    else:
        from plotly.io.json import to_json_plotly

        from hgap.plotting.network import network_figure
        from hgap.plotting.routes import plan_figure

        to_json_plotly(plan_figure(plan) if kind == "routes" else network_figure(plan.instance))
    return time.perf_counter() - started


def past_the_limits(folder: Path) -> Iterator[tuple[str, Path]]:
    line = {"type": "Feature", "geometry": {"type": "LineString", "coordinates": [[0, 0], [1, 1]]}}
    features = ",".join([json.dumps(line)] * 1_000_000)
    (folder / "a.geojson").write_text(f'{{"type":"FeatureCollection","features":[{features}]}}')
    yield "a million GeoJSON features", folder / "a.geojson"
    way = '<way id="{}"><nd ref="1"/><nd ref="2"/><tag k="highway" v="road"/></way>'
    (folder / "a.osm").write_text(f"<osm>{''.join(map(way.format, range(1_000_000)))}</osm>")
    yield "a million OSM ways", folder / "a.osm"
    (folder / "a.osm.gz").write_bytes(gzip.compress(b" " * 10**7) * 500)
    yield ".osm.gz that unpacks to 5 GB", folder / "a.osm.gz"
    with (
        zipfile.ZipFile(folder / "a.zip", "w", zipfile.ZIP_DEFLATED, compresslevel=1) as archive,
        archive.open("a.geojson", "w") as member,
    ):
        for _ in range(60):
            member.write(b" " * 10**7)
    yield "zip that unpacks to 600 MB", folder / "a.zip"


def main(root: Path) -> None:
    columns, heads = [], ""
    for side in SIDES:
        (folder := root / str(side)).mkdir()
        instance = write_maps(side, folder)
        write(plain_plan(instance), project := folder / "plan.json")
        heads += f" {len(instance.streets):,} streets, s | Peak MB |"
        columns.append(
            {f"read {kind}": measure(time_reading, folder / f"grid{kind}") for kind in READ}
            | {f"draw {k}": measure(time_output, project, k) for k in ("network", "routes")}
            | {f"export {kind}": measure(time_output, project, kind) for kind in EXPORT}
        )
    print(f"| Job |{heads}\n|---|{'--:|--:|' * len(SIDES)}")
    for job in columns[0]:
        print(f"| {job} | {' | '.join(column[job] for column in columns)} |")
    print("\n| File | s | Peak MB |\n|---|--:|--:|")
    if (real := Path(sys.argv[1]) if sys.argv[1:] else SHAPEFILE).exists():
        print(f"| read {real.name} | {measure(time_reading, real)} |")
    for title, path in past_the_limits(root):
        print(f"| refuse {title} | {measure(time_refusal, path)} |")


if __name__ == "__main__":
    with tempfile.TemporaryDirectory() as temporary:
        main(Path(temporary))
