"""What a stop keeps, and what its street takes from it."""

import json
from dataclasses import replace

import pytest

import hgap
from hgap.editing import changes
from hgap.io import write
from hgap.io.selection.asked import Asked
from hgap.io.selection.stops import streets_with_stops
from hgap.model import Fleet, InputError
from hgap.model.fleet.vehicle_type import VehicleType
from hgap.model.roads.street import turned
from hgap.model.stops import all_stops, count_of
from tests.io.selection.towns import GRID, along, degrees, geojson, road, town

CORNER = town(along("Ash St", 0, 1000), road("Birch St", (0, 0), (0, 200)))
_DEPOT = CORNER.streets[0].tail
RULED = replace(
    CORNER,
    depots=(_DEPOT,),
    fleet=Fleet(week="Mon-Fri", drive_speed=30, types=(VehicleType("van", _DEPOT),)),
)


def table(header, *rows):
    """Each row is x and y in metres, and then its other cells."""
    lines = ("{:.8f},{:.8f},".format(*degrees(x, y)) + cells for x, y, cells in rows)
    return "\n".join([f"lon,lat,{header}", *lines])


def on_ash(header, *rows):
    return table(header, *((100 + 10 * n, 5, cells) for n, cells in enumerate(rows)))


def stops_in(instance):
    return sorted((stop for _, stop in all_stops(instance)), key=lambda stop: stop.number)


@pytest.fixture
def read(saved):
    def reading(text, network=CORNER, **columns):
        asked = Asked(columns)
        found = streets_with_stops(network, saved(text), asked=asked)
        asked.require_taken()
        return found

    return reading


@pytest.fixture
def project(tmp_path):
    def save(instance):
        write(instance, path := tmp_path / "project.json")
        return path

    return save


def test_a_stop_keeps_its_row(read):
    header = "ID,Address,Notes,demand (kg),demand:Volume (l),service_time (min),Owner"
    rows = (250, 6, "007,3 Ash St,Dog,12,240,1.5,Ann"), (5, 150, "B2,,,,,0,")
    found = read(table(header, *rows))
    first, second = stops_in(found.instance)
    assert (first.number, first.id, first.name, first.note) == (1, "007", "3 Ash St", "Dog")
    assert (first.along, first.side, first.attributes) == (0.25, "left", {"Owner": "Ann"})
    assert first.position == pytest.approx(degrees(250, 6), abs=1e-8)
    assert (first.demand, first.demands, first.service_time) == (12, (("volume", 240),), "90 s")
    assert (second.along, second.side, second.demand, second.service_time) == (0.75, "right", 1, 0)
    assert (found.instance.load_unit, found.instance.load_units) == ("kg", {"volume": "l"})
    assert found.instance.points == ()


def test_a_further_load_can_be_chosen_with_its_unit(read):
    found = read(on_ash("weight,Size", "3,240"), **{"demand:volume": "Size (l)"}).instance
    assert (stops_in(found)[0].demands, found.load_units) == ((("volume", 240),), {"volume": "l"})


def test_a_features_id_wins_over_a_column_of_zeros(tmp_path):
    features = [("Point", degrees(x, 5), {"Id": 0}) for x in (100, 200)]
    layer = json.loads((path := geojson(tmp_path / "bins.geojson", *features)).read_text())
    for feature, name in zip(layer["features"], (41, 42), strict=True):
        feature["id"] = name
    path.write_text(json.dumps(layer))
    assert [stop.id for stop in stops_in(streets_with_stops(CORNER, path).instance)] == ["41", "42"]


def test_the_kerb_follows_the_bends(read):
    hook = replace(CORNER.streets[0], shape=(degrees(0, -100), degrees(1000, -100)))
    rows = (500, -90, ""), (500, -110, ""), (1010, -50, ""), (1005, -105, ""), (500, -100, "")
    found = read(table("id", *rows), replace(CORNER, streets=(hook, CORNER.streets[1])))
    assert [stop.side for stop in stops_in(found.instance)] == ["left", *["right"] * 3, ""]


@pytest.mark.parametrize(
    ("y", "cell", "one_way", "is_chosen", "side"),
    [
        (0, "North", False, False, "left"),
        (0, "SE side", False, False, "right"),
        (0, "east", False, False, ""),
        (0, "L", False, False, ""),
        (0, "L", True, False, "left"),
        (0, "L", False, True, "left"),
        (-5, "north", False, False, "right"),
        (-5, "left", False, True, "left"),
    ],
)
def test_a_column_gives_the_kerb_only_beyond_doubt(read, y, cell, one_way, is_chosen, side):
    network = changes.change_streets(CORNER, [0], one_way=one_way)
    found = read(table("Side", (500, y, cell)), network, **({"kerb": "Side"} if is_chosen else {}))
    assert stops_in(found.instance)[0].side == side
    assert ("does not settle the kerb in row 2" in found.notes[-1]) == (not side)


@pytest.mark.parametrize("flow", ["both ways", "as drawn", "against"])
def test_an_address_alone_has_the_kerb_of_its_range(read, flow):
    streets, headers = list(GRID.streets), ["L_F_ADD", "L_T_ADD", "R_F_ADD", "R_T_ADD"]
    for index, ends in enumerate(["1 19 2 20", "21 39 22 40"]):
        ranges = dict(zip(headers, ends.split(), strict=True))
        street = replace(streets[index], attributes=ranges, one_way=flow != "both ways")
        streets[index] = turned(street) if flow == "against" else street
    found = read("address\n3 Elm St\n38 Elm St", replace(GRID, streets=streets))
    places = [(stop.along, stop.side) for stop in stops_in(found.instance)]
    is_against = flow == "against"
    assert places == (
        [(0.85, "right"), (0.15, "left")] if is_against else [(0.15, "left"), (0.85, "right")]
    )


def test_a_shared_address_counts_once_and_streets_take_turns(read):
    found = read("address,demand:volume\n" + "\n".join(f"{n} Elm St,4" for n in range(1, 9)), GRID)
    elm = found.instance.streets[:4]
    assert [count_of(street.stops) for street in elm] == [2, 1, 3, 2]
    assert [sum(stop.demands[0][1] for stop in street.stops) for street in elm] == [8, 4, 12, 8]


def test_many_shared_addresses_are_dealt_out_whole(read, monkeypatch):
    monkeypatch.setattr("hgap.io.selection.stops._MOST_SHARES", 10)
    found = read("address\n" + "\n".join(f"{n} Elm St" for n in range(1, 81)), GRID)
    elm = found.instance.streets[:4]
    assert [count_of(street.stops) for street in elm] == [20, 10, 30, 20]
    assert (sum(len(s.stops) for s in elm), sum(s.demand for s in elm)) == (83, 80)


def test_a_point_is_never_shared(read):
    found = read("address,demand,latest\n1 Elm St,8,900", GRID)
    ((street, point),) = found.instance.placed_points
    assert (street, point.demand, found.streets) == (2, 8, set())


def test_a_stop_that_cannot_be_placed_is_kept(read):
    found = read(table("name,days", (500, 5, "Near,Mon"), (500, 900, "Far,Mon")))
    (far,) = found.instance.stops
    assert (far.number, far.name, far.is_point, far.attributes) == (
        2,
        "Far",
        False,
        {"days": "Mon"},
    )


@pytest.mark.parametrize(
    ("cells", "days", "points"),
    [
        (["Mon", "Monday", "", "Tue"], "Mon", [4]),
        (["", "", "Mon+Thu"], "", [3]),
        (["Tue", ""], "", [1]),
        (["Tue"], "Tue", []),
    ],
)
def test_a_street_has_the_days_of_most_of_its_stops(read, cells, days, points):
    found = read(on_ash("Days", *cells), RULED).instance
    assert (found.streets[0].days, [point.number for point in found.points]) == (days, points)
    assert found.streets[0].demand == len(cells) - len(points)
    assert [stop.attributes.get("Days", "") for stop in stops_in(found)] == cells


def test_hours_or_a_vehicle_make_a_point_which_has_no_say_in_its_streets_rules(read):
    rows = "7:00,,3,1,X", ",van,3,1,X", ",,2,3,A", ",,2,2,B", ",,2,,B"
    found = read(on_ash("earliest,only,visits,priority,Round", *rows), RULED, route="Round")
    street, points = found.instance.streets[0], found.instance.points
    assert (street.visits, street.priority, street.route) == (2, 2, "B")
    assert [(p.earliest, p.only, p.visits, p.route) for p in points] == [
        ("7:00", (), 3, "X"),
        (None, ("van",), 3, "X"),
    ]
    assert [stop.attributes["Round"] for stop in street.stops] == [*"XXABB"]
    assert "differs from that of 1 stop: row 4." in " ".join(found.notes)


def test_a_route_and_doubtful_days_are_read_only_when_chosen(read):
    text = on_ash("route,days,Dwell seconds", "R1,30,9")
    found = read(text)
    assert (found.instance.streets[0].route, found.instance.streets[0].days) == ("", "")
    assert 'The column "days" was not read. In row 2,' in " ".join(found.notes)
    assert 'The plan ignores "Dwell seconds"' in " ".join(found.notes)
    street = read(text, route="route", service_time="Dwell seconds").instance.streets[0]
    assert (street.route, street.stops[0].service_time) == ("R1", "9 s")


def test_a_bad_hour_is_refused_by_its_row(read):
    with pytest.raises(InputError, match='In row 3, the column "latest" is "noonish"'):
        read(on_ash("latest", "9:00", "noonish"))


@pytest.mark.parametrize("is_kept", [False, True])
@pytest.mark.parametrize("choice", ["serve", "list", "within"])
def test_each_choice_narrows_the_points_too(saved, project, tmp_path, choice, is_kept):
    stops = saved(table("latest", (500, 5, "900"), (5, 150, "900")), "stops.csv")
    ring = [degrees(*corner) for corner in ((-9, 50), (9, 50), (0, 190), (-9, 50))]
    given = {
        "serve": "name=Birch St",
        "list": saved("street\nBirch St"),
        "within": geojson(tmp_path / "area.geojson", ("Polygon", [ring], {})),
    }
    path = project(hgap.read(project(CORNER), stops=stops) if is_kept else CORNER)
    found = hgap.read(path, stops=None if is_kept else stops, **{choice: given[choice]})
    assert found.item_passes == (0, 0, 0, 1)


def test_a_projects_stops_are_chosen_by_their_own_columns(saved, project):
    stops = saved(table("stream", (100, 5, "glass"), (200, 5, "paper"), (5, 150, "paper")))
    found = hgap.read(project(hgap.read(project(CORNER), stops=stops)), serve="stream=glass")
    assert (found.passes, found.streets[0].demand) == ((1, 0), 1)
    assert [stop.required for stop in stops_in(found)] == [True, False, False]


def test_new_stops_replace_a_projects_but_not_its_points(saved, project):
    old, new = saved(on_ash("demand", "0", "0"), "old.csv"), saved(table("id", (5, 99, "N")))
    first = hgap.read(project(CORNER), stops=old, points=saved(on_ash("id", "P"), "points.csv"))
    found = hgap.read(project(first), stops=new)
    assert ({stop.id for stop in stops_in(found)}, found.item_passes) == ({"N", "P"}, (0, 1, 1))
    assert "table.csv: Its stops replace the 2 stops from before, so any moves" in " ".join(
        found.notes
    )
