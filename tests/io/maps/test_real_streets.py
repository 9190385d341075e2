import json
from itertools import pairwise

import pytest

from hgap.io import read
from hgap.model import distance
from hgap.model.roads.geometry import length, street_points
from hgap.solver import solve
from tests.support import DATA, needs_data, public

FILES = {
    "georgetown_snow_priority.geojson": ("@38.19288,-84.56527 @38.23533,-84.54598", 370, 403),
    "SnowRemovalPrioritization.zip": ("@38.18990,-84.57292 @38.30194,-84.54778", 1220, 1303),
    "philadelphia_snow_emergency_routes.geojson": (
        "@39.99841,-75.19369 @39.95703,-75.16917",
        150,
        294,
    ),
    "bubenec.gpkg": ("@50.10316,14.40203", 3.6, 4),
    "Outremont.graphml": ("@45.5161351,-73.5968218", 35, 50),
    "West-Oakland.osm": ("@37.8077097,-122.300488", 4, 9),
    "krems.osm.gz": ("@48.409077,15.6106277", 50, 130),
    "andorra.osm.pbf": ("@42.5088873,1.5290461", 320, 520),
    "moscow.osm.gz": ("@55.8131059,37.593678", 62, 200),
    "cambridge.geojson": ("@42.37047,-71.09884", 245, 251),
}


@pytest.mark.slow
@needs_data
@pytest.mark.parametrize("name", FILES)
def test_a_real_file_solves_as_it_is(name):
    depots, least, most = FILES[name]
    instance = read(
        public(f"streets/{name}"), depots=depots.split(), capacity=40000, skip_unreachable=True
    )
    plan = solve(instance, time_limit=0.1, threads=1).plan
    served = [step for route in plan.routes for step in route.steps if step.action == "serve"]
    assert least <= distance(instance, served) / 1000 <= most
    for route in plan.routes:
        assert all(before.end == step.start for before, step in pairwise(route.steps))
        line = [p for s in route.steps for p in street_points(instance, s.street, s.forward)]
        assert length(line, True) == pytest.approx(route.cost, rel=0.005)


@needs_data
def test_no_step_in_cambridge_runs_against_its_direction():
    path = DATA / "streets" / "cambridge.geojson"
    forbidden = set()
    for feature in json.loads(path.read_bytes())["features"]:
        shape, sign = feature["geometry"], int(feature["properties"].get("Direction") or 0)
        lines = [shape["coordinates"]] if shape["type"] == "LineString" else shape["coordinates"]
        for line in lines if sign else ():
            forbidden.update(pairwise((round(x, 7), round(y, 7)) for x, y, *_ in line[::-sign]))
    instance = read(path, depots="@42.37047,-71.09884", capacity=40000, skip_unreachable=True)
    plan = solve(instance, time_limit=0.1, threads=1).plan
    steps = (step for route in plan.routes for step in route.steps)
    driven = {p for s in steps for p in pairwise(street_points(instance, s.street, s.forward))}
    assert not driven & forbidden
    assert sum(pair[::-1] in forbidden for pair in driven) > 0.9 * len(forbidden)
