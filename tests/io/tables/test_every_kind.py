"""Streets, lists, stops, fleets and turns share one way with headers, totals, units and choices."""

import csv
import io

import pytest

from hgap.io import read, write
from hgap.model import InputError
from tests.io.saving import read_text, saved, workbook
from tests.io.selection.towns import degrees, geojson

TABLES = {
    "source": [
        [
            "from",
            "to",
            "length (m)",
            "demand (kg)",
            "name",
            "from_lon",
            "from_lat",
            "to_lon",
            "to_lat",
        ],
        ["A", "B", 111, 1.5, "Ash St", 0, 0, 0.001, 0],
        ["B", "C", 111, 2.25, "Église Rd", 0.001, 0, 0.001, 0.001],
        ["C", "A", 157, 4, "Elm St", 0.001, 0.001, 0, 0],
    ],
    "list": [["street", "demand (kg)"], ["Ash St", 120.5], ["Église Rd", 30.25]],
    "stops": [["lat", "lon", "demand (kg)"], [0, 0.0005, 10.5], [0.0005, 0.001, 2.25]],
    "fleet": [["type", "count", "capacity (kg)"], ["Saleuse é", 1, 60.5], ["Van", 2, 50.25]],
    "turns": [["from", "via", "to", "cost"], ["A", "B", "C", 1.5], ["B", "C", "A", 2.25]],
}
AMOUNT = {"source": 3, "list": 1, "stops": 2, "fleet": 2, "turns": 3}


def as_csv(rows, delimiter=",", encoding="utf-8", mark="."):
    text = io.StringIO()
    written = ([str(c).replace(".", mark) if type(c) is float else c for c in row] for row in rows)
    csv.writer(text, delimiter=delimiter).writerows(written)
    return text.getvalue().encode(encoding)


@pytest.fixture
def reading(tmp_path):
    """Reads the network with one kind of table, given as rows, bytes or a path."""

    def run(kind, content, **options):
        content = as_csv(content) if isinstance(content, list) else content
        path = saved(tmp_path, content, "own.csv") if isinstance(content, bytes) else content
        files = {"source": saved(tmp_path, as_csv(TABLES["source"])), kind: path}
        return read(**files, depots="A", **options)

    return run


def total(kind, label):
    header, *rows = TABLES[kind]
    row = [label] + [""] * (len(header) - 1)
    row[AMOUNT[kind]] = sum(record[AMOUNT[kind]] for record in rows)
    return row


def with_amounts(kind, header, *cells):
    rows = [list(row) for row in TABLES[kind]]
    for row, cell in zip(rows, (header, *cells), strict=False):
        row[AMOUNT[kind]] = cell
    return rows


@pytest.mark.parametrize("kind", TABLES)
def test_it_reads_the_same_however_it_was_saved(kind, reading, tmp_path):
    header, *rows = plain = TABLES[kind]
    ways = [
        as_csv(plain, ";", "cp1252", ","),
        as_csv(plain, "\t", "utf-16"),
        as_csv(plain, "|", "utf-8-sig"),
        [[cell.upper() for cell in header], *rows],
        [["Winter 2026"], [], header, *rows, [], ["Source: the depot"]],
        [row[::-1] for row in plain],
        workbook(tmp_path / "own.xlsx", Sheet=[["Winter 2026"], *plain]),
    ]
    for way in ways:
        assert reading(kind, way) == reading(kind, plain), way


@pytest.mark.parametrize(
    "label", ["Total", "TOTAL:", "Summe", "Yhteensä", "All", "Total north", ""]
)
@pytest.mark.parametrize("kind", ["source", "list", "stops", "fleet"])
def test_a_row_of_totals_is_no_record(kind, label, reading):
    found = reading(kind, [*TABLES[kind], total(kind, label)])
    assert found == reading(kind, TABLES[kind])
    assert f"a total: row {len(TABLES[kind]) + 1}." in " ".join(found.notes)


def test_what_only_looks_like_a_total_is_kept(reading):
    fleet = reading("fleet", [*TABLES["fleet"], ["All terrain", 1, 20]]).fleet
    assert fleet.types[-1].name == "All terrain"
    stops = [["owner", "lat", "lon"], ["Shell", 0, 0.0004], ["Total", 0.0005, 0.001]]
    assert [s.demand for s in reading("stops", stops).streets] == [1, 1, 0]


@pytest.mark.parametrize("kind", TABLES)
def test_each_column_with_no_role_is_named(kind, reading):
    header, *rows = TABLES[kind]
    extra = [f"extra {letter}" for letter in "abcdefg"]
    notes = " ".join(reading(kind, [header + extra, *(row + ["q"] * 7 for row in rows)]).notes)
    assert [name for name in extra if f'"{name}"' not in notes] == []


def test_a_layers_columns_are_named_too(tmp_path):
    properties = {"ST_NAME": "ELM", "ST_TYPE": "DR", "salt": "4", "HEIGHT_LIM": "3", "blank": ""}
    path = geojson(
        tmp_path / "a.geojson", ("LineString", [degrees(0, 0), degrees(90, 0)], properties)
    )
    notes = read(path).notes
    assert 'Not used in planning: "salt".' in notes
    assert 'The names were put together with "ST_TYPE".' in notes
    assert 'Read limits from "HEIGHT_LIM".' in notes


@pytest.mark.parametrize("kind", TABLES)
def test_a_column_can_be_chosen(kind, reading):
    role, _, unit = TABLES[kind][0][AMOUNT[kind]].partition(" ")
    found = reading(kind, with_amounts(kind, "Qx"), columns={role: f"Qx {unit}".strip()})
    plain = reading(kind, TABLES[kind])
    assert (found, found.load_unit) == (plain, plain.load_unit)
    with pytest.raises(InputError, match=r'no column "Qy".*"Qx"'):
        reading(kind, with_amounts(kind, "Qx"), columns={role: "Qy"})


def test_a_choice_may_name_its_file(reading):
    stops = reading("stops", TABLES["stops"], columns={"stops.demand": ""})
    assert [street.demand for street in stops.streets] == [1, 1, 0]
    with pytest.raises(InputError, match="is no column role"):
        reading("stops", TABLES["stops"], columns={"colour": "lat"})


@pytest.mark.parametrize("kind", ["list", "stops", "fleet"])
def test_rows_can_be_chosen(kind, reading):
    header, first, second = TABLES[kind]
    rows = [[*header, "Round"], [*first, "north"], [*second, "south"]]
    found, alone = reading(kind, rows, serve="round=North"), reading(kind, [header, first])
    assert found.fleet == alone.fleet
    assert found.passes == alone.passes
    with pytest.raises(InputError, match=r'No (row|stop) has "east".*"north", "south"'):
        reading(kind, rows, serve="round=east")
    with pytest.raises(InputError, match=r'no column "zone".*"Round"'):
        reading(kind, rows, serve="zone=east")


@pytest.mark.parametrize("kind", ["source", "list", "stops", "fleet"])
def test_units_are_read_in_cells_and_in_a_row_of_their_own(kind, reading):
    header, *rows = TABLES[kind]
    name, amounts = header[AMOUNT[kind]], [row[AMOUNT[kind]] for row in rows]
    bare = name.removesuffix(" (kg)")
    units = [["kg" * (place == AMOUNT[kind]) for place in range(len(header))]]
    ways = [
        with_amounts(kind, bare, *(f"{amount} KG" for amount in amounts)),
        with_amounts(kind, bare, f"{amounts[0]}kg", f"{amounts[1] / 1000} t", "4 kg"),
        with_amounts(kind, name, amounts[0], f"{amounts[1] / 1000} tonnes"),
        [with_amounts(kind, bare)[0], *units, *rows],
    ]
    for way in ways:
        found = reading(kind, way)
        assert (found, found.load_unit) == (reading(kind, TABLES[kind]), "kg"), way
    with pytest.raises(InputError, match='"3 litres", but the column is a mass'):
        reading(kind, with_amounts(kind, name, "2 kg", "3 litres"))


def test_a_vehicles_sizes_may_be_in_any_unit(reading):
    rows = [["type", "GVW", "Height", "width (mm)"], ["a", "26 t", "13'6\"", 2550]]
    first, second = reading("fleet", [*rows, ["b", "7500 kg", "3 m", ""]]).fleet.types
    assert (first.weight, first.height, first.width) == (26, pytest.approx(4.1148), 2.55)
    assert (second.weight, second.height) == (7.5, pytest.approx(3))


@pytest.mark.parametrize("shut", ["1000000", "99999", "9999", "1e308", "Infinity", "-1"])
def test_a_cost_that_nobody_would_pay_closes_its_direction(shut, tmp_path):
    rows = f"A,B,40,{shut}\nB,C,{shut},30\nC,A,50,120\nA,D,{shut},{shut}"
    streets = read_text(tmp_path, f"source,target,cost,reverse_cost\n{rows}").streets
    assert [(s.tail, s.cost, s.one_way) for s in streets[:3]] == [
        ("A", 40, True),
        ("C", 30, True),
        ("C", 50, False),
    ]
    assert (streets[2].reverse_cost, streets[3].closed) == (120, True)


def test_the_cost_of_serving_is_read_in_the_unit_of_driving(tmp_path):
    found = read_text(tmp_path, "from,to,length (km),service_cost (m)\nA,B,2,3500")
    assert found.streets[0].service_cost == 3.5
    with pytest.raises(InputError, match=r'"service_cost \(min\)" is a time'):
        read_text(tmp_path, "from,to,length,service_cost\nA,B,2,3 min")


@pytest.mark.parametrize("is_project", [False, True])
@pytest.mark.parametrize("header", ["Bridge", "HEIGHT_LIM"])
def test_a_column_can_be_chosen_as_a_limit(header, is_project, tmp_path):
    path = saved(tmp_path, f"from,to,cost,{header}\nA,B,1,12\nA,B,5,")
    if is_project:
        write(read(path), path := tmp_path / "project.json")
    fleet = saved(tmp_path, "type,height\ntruck,4", "fleet.csv")
    assert read(path, depots="A", fleet=fleet).unreachable == ()
    found = read(path, depots="A", fleet=fleet, columns={"maxheight": f"{header} (ft)"})
    assert found.unreachable == (0,)


@pytest.mark.parametrize("kind", ["source", "list"])
def test_classes_can_be_ranked(kind, reading):
    header, *rows = TABLES[kind]
    rows = [[*header, "Class"], [*rows[0], "Local"], [*rows[1], "Arterial"], *rows[2:]]
    found = reading(kind, rows, priority_order="arterial,local")
    assert [street.priority for street in found.streets] == [2, 1, None]
    with pytest.raises(InputError, match='starts with "Trunk", but no column'):
        reading(kind, rows, priority_order=["Trunk"])


def test_a_list_in_another_unit_takes_the_networks_demands_along(reading):
    found = reading("list", with_amounts("list", "demand (t)", 2, ""))
    assert (found.load_unit, [s.demand for s in found.streets[:2]]) == ("t", [2, 0.00225])


def test_any_column_of_a_fleet_may_show_its_decimal_mark(reading):
    found = reading("fleet", b"type;payload (t);gross weight (kg)\nvan;0,06;3.500")
    assert (found.fleet.types[0].capacity, found.fleet.types[0].weight) == (60, 3.5)


@pytest.mark.parametrize(
    ("row", "is_total"),
    [
        (["Gesamtergebnis", 3, 161], True),
        (["Total capacity", "", 161], True),
        (["Whatever", 3, 161], True),
        (["Fleet truck", 3, 110.75], False),
        (["Total Clean 500", 3, 200], False),
    ],
)
def test_a_fleets_total_counts_each_capacity_for_each_vehicle(row, is_total, reading):
    assert len(reading("fleet", [*TABLES["fleet"], row]).fleet.types) == 3 - is_total


def test_a_fleets_headers_may_have_more_words(reading):
    rows = [["type", "# of trucks", "Fuel capacity", "Capacity per truck", "zul. Gesamtgewicht"]]
    (vehicle,) = reading("fleet", [*rows, ["van", 2, 90, 50, 3.5]]).fleet.types
    assert (vehicle.count, vehicle.capacity, vehicle.weight) == (2, 50, 3.5)


def test_a_unit_that_is_assumed_is_named(tmp_path):
    found = read_text(tmp_path, "from,to,length,service_cost (ticks),speed\nA,B,2,3,25")
    assert '"ticks" is no unit that is known' in " ".join(found.notes)
    assert '"speed" names no unit, so its speeds are km/h' in " ".join(found.notes)


def test_lines_and_areas_may_be_a_column_of_wkt(reading):
    line = [["round", "WKT"], ["north", "LINESTRING (0 0.00002, 0.001 0.00002)"]]
    ring = "POLYGON ((0.0004 -0.0001, 0.0006 -0.0001, 0.0005 0.0001, 0.0004 -0.0001))"
    assert reading("list", line).passes == (1, 0, 0)
    assert reading("within", [line[0], ["north", ring]], serve="round=north").passes == (1, 0, 0)
