"""Whatever is done to a map file, the outcome is a network or a refusal."""

import gzip

import networkx as nx
import pytest
from hypothesis import strategies as st

from hgap.io import read
from hgap.io.maps import to_networkx
from hgap.model import InputError
from tests.io.damage import BOTH, outcomes, with_one_value_replaced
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


def opens(path):
    """What opens is a network, and all else is refused."""
    try:
        instance = read(path)
    except InputError:
        return False
    assert instance.streets
    assert all(abs(x) < 1e15 and abs(y) < 1e15 for x, y in instance.coordinates.values())
    return True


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
def test_damaged_bytes(folder, originals, suffix):
    def attempt(edits):
        return opens(save(folder, f"damaged{suffix}", damaged(originals[suffix], edits)))

    assert attempt([])
    assert False in outcomes(attempt, EDITS)


def test_a_damaged_part_of_a_shapefile(folder, originals):
    whole = {part: originals[part] for part in (".shp", ".shx", ".dbf", ".cpg")}

    def attempt(damage):
        suffix, edits = damage
        return opens(zipped(folder, named("a", whole | {suffix: damaged(whole[suffix], edits)})))

    assert outcomes(attempt, st.tuples(st.sampled_from([*whole]), EDITS), 80) == BOTH


def test_any_value_anywhere_in_geojson(folder):
    def attempt(text):
        return opens(save(folder, "odd.geojson", text))

    assert outcomes(attempt, with_one_value_replaced(GEOJSON, VALUES), 160) == BOTH
