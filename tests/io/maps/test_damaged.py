"""Whatever is done to a map file, the outcome is a network or a refusal."""

import gzip
import json
from contextlib import suppress

import networkx as nx
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from hgap.io import read
from hgap.io.maps import to_networkx
from hgap.model import InputError
from tests.maps import (
    MAIN,
    SIDE,
    T_OSM,
    collection,
    feature,
    named,
    save,
    shapefile_parts,
    to_pbf,
    write_layer,
    zipped,
)

EXAMPLES = settings(max_examples=40, deadline=None, derandomize=True, database=None)
GEOJSON = collection(
    feature([MAIN], "MultiLineString", name="Main", oneway="FT", demand=2),
    feature([(10.0005, 50.000003), *SIDE], name="Side", required=True, demand=1),
    crs={"type": "name", "properties": {"name": "EPSG:4326"}},
)
SCRAPS = st.sampled_from(
    [b"", b"-", b"9e999", b"nan", b'"', b"<", b"&", b"\0", b"\xff" * 4, b"9" * 30]
)
EDITS = st.lists(
    st.tuples(st.integers(0, 10**6), st.booleans(), SCRAPS | st.binary(max_size=3)),
    min_size=1,
    max_size=3,
)
VALUES = st.recursive(
    st.none()
    | st.booleans()
    | st.floats()
    | st.integers()
    | st.text(max_size=4)
    | st.sampled_from(["LineString", "Point", "GeometryCollection", 10**400]),
    lambda inner: (
        st.lists(inner, max_size=3)
        | st.dictionaries(st.sampled_from(["type", "name", "coordinates"]), inner)
    ),
    max_leaves=6,
)


def damaged(data, edits):
    data = bytearray(data)
    for number, overwrite, scrap in edits:
        place = number * 7919 % len(data)
        data[place : place + (len(scrap) if overwrite else 1)] = scrap
    return bytes(data)


def assert_network_or_refusal(path):
    with suppress(InputError):
        instance = read(path)
        assert instance.streets
        assert all(abs(x) < 1e15 and abs(y) < 1e15 for x, y in instance.coordinates.values())


@pytest.fixture(scope="module")
def folder(tmp_path_factory):
    return tmp_path_factory.mktemp("damaged")


@pytest.fixture(scope="module")
def originals(folder):
    graph = to_networkx(read(save(folder, "whole.geojson", GEOJSON)))
    del graph.graph["depots"], graph.graph["capacity"]
    for *_, data in graph.edges(data=True):
        data["geometry"] = str(data.get("geometry", ""))
    parts = shapefile_parts(folder)
    return parts | {
        ".geojson": GEOJSON.encode(),
        ".osm": T_OSM.encode(),
        ".osm.gz": gzip.compress(T_OSM.encode(), mtime=0),
        ".osm.pbf": to_pbf(folder, T_OSM, ",pbf_compression=none").read_bytes(),
        ".graphml": "".join(nx.generate_graphml(graph, prettyprint=False)).encode(),
        ".gpkg": write_layer(folder / "whole.gpkg").read_bytes(),
        ".zip": zipped(folder, named("a", parts)).read_bytes(),
    }


@pytest.mark.parametrize(
    "suffix", [".geojson", ".osm", ".osm.gz", ".osm.pbf", ".graphml", ".gpkg", ".zip"]
)
@EXAMPLES
@given(edits=EDITS)
def test_damaged_bytes(folder, originals, suffix, edits):
    assert_network_or_refusal(save(folder, f"damaged{suffix}", damaged(originals[suffix], edits)))


@settings(EXAMPLES, max_examples=EXAMPLES.max_examples * 2)
@given(suffix=st.sampled_from([".shp", ".shx", ".dbf", ".cpg"]), edits=EDITS)
def test_a_damaged_part_of_a_shapefile(folder, originals, suffix, edits):
    parts = {part: originals[part] for part in (".shp", ".shx", ".dbf", ".cpg")}
    parts[suffix] = damaged(parts[suffix], edits)
    assert_network_or_refusal(zipped(folder, named("a", parts)))


@settings(EXAMPLES, max_examples=EXAMPLES.max_examples * 4)
@given(data=st.data(), value=VALUES)
def test_any_value_anywhere_in_geojson(folder, data, value):
    def slots(node):
        for key in node if isinstance(node, dict) else range(len(node)):
            yield node, key
            if isinstance(node[key], dict | list):
                yield from slots(node[key])

    document = json.loads(GEOJSON)
    node, key = data.draw(st.sampled_from(list(slots(document))))
    node[key] = value
    assert_network_or_refusal(save(folder, "odd.geojson", json.dumps(document)))
