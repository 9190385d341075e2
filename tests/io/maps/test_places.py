import socket

import osmnx as ox
import pytest
import shapely

from hgap.io.maps import fetch_box, fetch_place
from hgap.model import InputError
from tests.maps import NODES, T_NAMES, assert_t_junction

BOX = (9.999, 49.999, 10.003, 50.002)


def overpass(*ways, nodes=NODES):
    elements = [{"type": "node", "id": n, "lon": x, "lat": y} for n, (x, y) in nodes.items()]
    for number, (ids, tags) in enumerate(ways, 1):
        tags = {"highway": "residential", **tags}
        elements.append({"type": "way", "id": number, "nodes": ids, "tags": tags})
    return {"elements": elements}


def aim(monkeypatch, url):
    monkeypatch.setenv("HGAP_NOMINATIM_URL", url)
    monkeypatch.setenv("HGAP_OVERPASS_URL", url)


@pytest.fixture(autouse=True)
def servers(mock, monkeypatch, tmp_path):
    aim(monkeypatch, mock.url)
    monkeypatch.chdir(tmp_path)
    # OSMnx replaces this function; setting it here has it put back afterwards.
    monkeypatch.setattr(socket, "getaddrinfo", socket.getaddrinfo)
    mock.replies["/search"] = [
        {
            "importance": 0.5,
            "boundingbox": [str(BOX[n]) for n in (1, 3, 0, 2)],
            "lat": "50",
            "lon": "10",
            "geojson": shapely.box(*BOX).__geo_interface__,
        }
    ]
    main, side = ([1, 2, 3], {"name": T_NAMES[0]}), ([2, 4], {"name": T_NAMES[2]})
    mock.replies["/interpreter"] = overpass(main, side, ([3, 4], {"access": "private"}))


def test_a_place_by_its_name(mock, tmp_path):
    before = dict(vars(ox.settings))
    instance = fetch_place("Testville")
    assert_t_junction(instance)
    assert instance.name == "Testville"
    assert "OpenStreetMap" in instance.credit
    assert mock.asked == ["/search", "/interpreter"]
    assert vars(ox.settings) == before
    assert not list(tmp_path.iterdir())


def test_a_box_keeps_one_way_rules(mock):
    ways = ([1, 2], {"oneway": "-1"}), ([2, 3, 4, 2], {"junction": "roundabout"})
    mock.replies["/interpreter"] = overpass(*ways)
    against, circle = fetch_box(*BOX).streets
    assert (against.tail, against.head, against.one_way) == ("2", "1", True)
    assert (circle.shape, circle.one_way) == ((NODES[3], NODES[4]), True)
    assert mock.asked == ["/interpreter"]


@pytest.mark.parametrize(
    ("path", "reply", "message"),
    [
        ("/search", [], "no place with a boundary called Testville"),
        ("/interpreter", {"elements": []}, "no street in Testville"),
        ("/interpreter", 429, "busy"),
        ("/interpreter", {**overpass(([1, 2], {})), "remark": "runtime error: timed out"}, "busy"),
    ],
)
def test_what_the_servers_cannot_give(mock, path, reply, message):
    mock.replies[path] = reply
    with pytest.raises(InputError, match=message):
        fetch_place("Testville")


@pytest.mark.parametrize("fetch", [lambda: fetch_place("Testville"), lambda: fetch_box(*BOX)])
def test_with_no_network_the_message_says_so(monkeypatch, fetch):
    with socket.socket() as closed:
        closed.bind(("127.0.0.1", 0))
        aim(monkeypatch, f"http://127.0.0.1:{closed.getsockname()[1]}")
        with pytest.raises(InputError, match="no network"):
            fetch()


@pytest.mark.parametrize(("box", "message"), [((11, 50, 10, 51), "west"), ((9, 49, 11, 51), "km²")])
def test_a_senseless_box_is_refused_before_any_request(mock, box, message):
    with pytest.raises(InputError, match=message):
        fetch_box(*box)
    assert not mock.asked
