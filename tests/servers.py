"""What Nominatim and Overpass would answer."""

import shapely

from tests.maps import NODES, T_NAMES

BOX = (9.999, 49.999, 10.003, 50.002)


def match(area=None, **fields):
    return {"geojson": (area or shapely.box(*BOX)).__geo_interface__, **fields}


def overpass(*ways, nodes=NODES):
    """Each way is a list of node ids and a dict of tags."""
    elements = [{"type": "node", "id": n, "lon": x, "lat": y} for n, (x, y) in nodes.items()]
    for number, (ids, tags) in enumerate(ways, 1):
        tags = {"highway": "residential", **tags}
        elements.append({"type": "way", "id": number, "nodes": ids, "tags": tags})
    return {"elements": elements}


T_ANSWER = overpass(
    ([1, 2, 3], {"name": T_NAMES[0]}),
    ([2, 4], {"name": T_NAMES[2]}),
    ([3, 4], {"access": "private"}),
)
