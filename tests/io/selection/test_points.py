"""A table of points."""

import pytest

import hgap
from hgap.io import write
from hgap.model import InputError
from hgap.model.loads import loads_are_lengths
from tests.io.selection.towns import along, degrees, geojson, road, town

CORNER = town(along("Ash St", 0, 1000), road("Birch St", (0, 0), (0, 200)))
LON, LAT = (f"{axis:.8f}" for axis in degrees(250, -6))


@pytest.fixture
def on_a_map(saved, tmp_path):
    def read(text, network=CORNER, **options):
        write(network, path := tmp_path / "project.json")
        return hgap.read(path, points=saved(text, "points.csv"), **options)

    return read


@pytest.fixture
def on_a_table(saved):
    def read(text, streets="from,to,cost,demand (kg)\n1,2,5,10\n2,3,4,0", **options):
        return hgap.read(saved(streets, "streets.csv"), points=saved(text, "points.csv"), **options)

    return read


def test_points_at_junctions_keep_their_rows_and_rules(on_a_table):
    found = on_a_table(
        "at,name,demand,demand:volume,service_time,earliest,latest,priority,days,only,Round\n"
        "3,School,4,2,2 min,6:30,7:00,1,Mon+Thu,van,A\n1,,,,,,,,,,",
        columns={"route": "Round"},
    )
    school, other = found.points
    assert (school.at, school.name, school.demand, school.demands) == (
        "3",
        "School",
        4,
        (("volume", 2),),
    )
    assert (school.service_time, school.earliest, school.latest) == ("2 min", "6:30", "7:00")
    assert (school.priority, school.days, school.only, school.route) == (
        1,
        "Mon+Thu",
        ("van",),
        "A",
    )
    assert (other.at, other.number, other.name, other.demand, other.listed) == ("1", 2, "", 0, True)
    assert found.item_passes == (1, 0, 1, 1)


def test_a_last_row_that_equals_the_sum_is_a_point(on_a_table):
    assert [point.at for point in on_a_table("at,demand\n1,1\n2,2\n3,3").points] == [*"123"]


@pytest.mark.parametrize(
    "text",
    [
        f'at\n"@{LAT},{LON}"',
        f"lat,lon\n{LAT},{LON}",
        f"WKT\nPOINT ({LON} {LAT})",
        f"at,lat,lon\n,{LAT},{LON}",
    ],
)
def test_a_position_goes_onto_a_street_and_its_kerb(on_a_map, text):
    found = on_a_map(text)
    ((street, point),) = found.placed_points
    assert (street, point.along, point.side, point.at, point.name) == (0, 0.25, "right", "", "")
    assert found.passes == (1, 1)


def test_a_layer_of_points(tmp_path):
    write(CORNER, path := tmp_path / "project.json")
    layer = geojson(tmp_path / "p.geojson", ("Point", degrees(-5, 50), {"name": "Inn"}))
    ((street, point),) = hgap.read(path, points=layer).placed_points
    assert (street, point.name, point.side, point.demand) == (1, "Inn", "left", 0)


def test_a_junctions_id_goes_before_a_position_and_may_be_a_crossing(on_a_map):
    found = on_a_map(f'at\n"0,200"\n"{LAT},{LON}"\nAsh St & Birch St')
    assert [(i, point.at) for i, point in found.placed_points] == [
        (-1, "0,200"),
        (0, ""),
        (-1, "0,0"),
    ]


@pytest.mark.parametrize(
    ("rows", "message"),
    [
        ("Inn,X9", r'Inn \(row 2\) cannot be placed. "X9" is no junction'),
        ("Inn,\nPub,", r"Inn \(row 2\) cannot be placed. It has no place.* Nor can row 3"),
        ('Inn,"@0.5,0.5"', r"Inn \(row 2\) cannot be placed. @0.50000,0.50000 is over 500 m"),
        (f'Inn,"@{degrees(900, 0)[0]},0"', "look swapped"),
    ],
)
def test_a_row_that_cannot_be_placed_is_refused(on_a_map, rows, message):
    with pytest.raises(InputError, match=message):
        on_a_map(f"name,at\n{rows}")


def test_a_position_needs_coordinates(on_a_table):
    with pytest.raises(InputError, match="no coordinates, so points cannot be placed"):
        on_a_table('at\n"@50,10"')


@pytest.mark.parametrize("options", [{}, {"close": "kind=lane"}])
def test_points_may_be_all_the_work(on_a_table, options):
    streets = "from,to,cost,required,kind\n1,2,5,no,road\n1,2,1,no,lane"
    found = on_a_table("at\n2", streets, depots="1", **options)
    assert found.item_passes == (0, 0, 1)


def test_lengths_stand_in_for_demands_only_beside_points_with_none(on_a_map):
    assert loads_are_lengths(on_a_map(f'at\n"@{LAT},{LON}"\n"0,0"'))
    found = on_a_map(f"lat,lon,demand (kg)\n{LAT},{LON},30")
    assert ([s.demand for s in found.streets], found.load_unit) == ([0, 0], "kg")
    assert (found.passes, loads_are_lengths(found)) == ((1, 1), False)
    assert "The streets have no demands, so they add nothing" in " ".join(found.notes)


def test_demands_take_the_streets_unit(on_a_table):
    assert on_a_table("at,demand (t)\n2,0.5").points[0].demand == 500
    assert on_a_table("at,demand\n2,7").notes[-1].endswith("taken to be in kg.")
    streets = "from,to,cost,demand:volume (m3)\n1,2,5,1"
    assert on_a_table("at,demand:volume (l)\n2,500", streets).points[0].demands == (
        ("volume", 0.5),
    )
    with pytest.raises(InputError, match="in litres, but the other work's are in kg"):
        on_a_table("at,demand (litres)\n2,500")


def test_new_points_replace_a_projects(on_a_map):
    found = on_a_map('at,id\n"0,0",new', on_a_map(f'at\n"@{LAT},{LON}"\n"0,0"'))
    assert [point.id for point in found.points] == ["new"]
    assert "points.csv: Its points replace the 2 points from before, so any" in " ".join(
        found.notes
    )


def test_points_go_by_an_area_or_their_own_columns_and_not_by_their_street(on_a_map, tmp_path):
    text = f'at,zone\n"@{LAT},{LON}",A\n"0,200",B\n"0,0",A'
    ring = [degrees(*corner) for corner in ((-9, 50), (9, 50), (0, 290), (-9, 50))]
    area = geojson(tmp_path / "area.geojson", ("Polygon", [ring], {}))
    assert on_a_map(text, within=area).item_passes == (0, 1, 0, 1, 0)
    assert on_a_map(text, serve="name=Birch St").item_passes == (0, 1, 1, 1, 1)
    zones = town(along("Ash St", 0, 1000, attributes={"zone": "A"}), road("", (0, 0), (0, 200)))
    assert on_a_map(text, zones, serve="zone=A").item_passes == (1, 0, 1, 0, 1)
