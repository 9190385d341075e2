"""Levels, lists of arcs, names, lengths and classes."""

import osmnx as ox
import pytest

from hgap.io import read, write
from hgap.io.maps import to_networkx
from hgap.model import InputError, Instance, Street
from hgap.solver import solve
from tests.io.attributes import networks
from tests.io.attributes.networks import arrows, in_a_row, point, read_columns
from tests.maps import noted, save
from tests.support import CASES


def crossing(first, last, ground, up, miss=0):
    ends = [(-100, 0), (100, 0), (0, -100), (0, 100)]
    return [
        (
            [point(*end), point(miss * (end[1] != 0), 0)],
            {first: ground, last: up if end[1] else ground},
        )
        for end in ends
    ]


@pytest.mark.parametrize("miss", [0, 0.5])
@pytest.mark.parametrize(
    "columns",
    [
        ("F_ZLEV", "T_ZLEV", "0", "1"),
        ("FromZlev", "ToZlev", "", "-1"),
        ("F_ELEV", "T_ELEV", "0.0", "1.0"),
        ("frm_lvl_co", "to_lvl_co", "13", "17"),
        ("NodeLevelF", "NodeLevelT", "M", "Q"),
    ],
)
def test_lines_on_two_levels_do_not_meet(tmp_path, columns, miss):
    west, east, south, north = read(networks.geojson(tmp_path, crossing(*columns, miss))).streets
    assert west.head == east.head != south.head == north.head


def test_heights_are_no_levels(tmp_path):
    instance = read(networks.geojson(tmp_path, crossing("F_ELEV", "T_ELEV", "101.2", "101.3")))
    assert len(instance.junctions) == 5


def test_a_street_goes_on_where_only_its_level_changes(tmp_path):
    instance = read_columns(tmp_path, {"F_ZLEV": ["0", "1"], "T_ZLEV": ["0", "1"]})
    assert len(instance.junctions) == 3


@pytest.mark.parametrize("write", [networks.geojson, networks.edge_table, networks.street_table])
@pytest.mark.parametrize("marks", [{"reversed": "False"}, {}])
def test_a_list_of_arcs_holds_each_two_way_street_twice(tmp_path, write, marks):
    *two_way, single = in_a_row([{"oneway": "False"} | marks] * 3 + [{"oneway": "True"} | marks])
    lines = [*two_way, single, *((line[::-1], row) for line, row in two_way)]
    assert arrows(read(write(tmp_path, lines))) == "===>"


def test_an_arc_with_no_twin_is_one_way_where_no_column_says(tmp_path):
    text = "u,v,key,length\n1,2,0,5\n2,1,0,5\n2,3,0,4\n"
    assert [s.one_way for s in read(save(tmp_path, "a.csv", text)).streets] == [False, True]


@pytest.mark.parametrize("rows", ["A,B,5,no\nB,A,5,no", "A,B,5,yes\nB,A,5,yes\n" * 3])
def test_parallel_streets_stay(tmp_path, rows):
    instance = read(save(tmp_path, "a.csv", f"from,to,cost,one_way\n{rows}"))
    assert len(instance.streets) == len(rows.split())


def test_osmnxs_edge_table_reads_as_its_extract(tmp_path):
    graph = ox.graph_from_xml(CASES / "maps" / "mix.osm", simplify=False)
    edges = ox.graph_to_gdfs(graph, nodes=False)
    edges.to_csv(tmp_path / "edges.csv")
    edges.to_file(tmp_path / "edges.gpkg")
    for source in (graph, tmp_path / "edges.csv", tmp_path / "edges.gpkg"):
        instance = read(source)
        assert [street.name for street in instance.streets] == ["One-way", "Motorway", "Circle"]
        assert arrows(instance) == ">>>"


@pytest.mark.parametrize(
    ("table", "expected"),
    [
        ({"other_tags": ['"oneway"=>"-1"', '"access"=>"no"', ""], "highway": ["road"] * 3}, "<="),
        ({"fclass": ["primary", "primary", "footway", "service"], "oneway": list("FTBB")}, "><="),
        ({"highway": ["Primary", "A1", ""]}, "==="),
        ({"highway": ["footway", "residential"], "required": ["yes", "no"]}, "=="),
        ({"highway": ["footway", "residential"], "required": ["no", "yes"]}, "="),
    ],
)
def test_layers_that_were_or_were_not_made_from_openstreetmap(tmp_path, table, expected):
    assert arrows(read_columns(tmp_path, table)) == expected


@pytest.mark.parametrize(
    ("table", "expected"),
    [
        ({"NAME": ["ELM", "OAK"], "FULL_ST_NAME": ["N ELM DR", "OAK CT"]}, ["N ELM DR", "OAK CT"]),
        (
            {"ST_NAME": ["ELM", "OAK"], "ST_TYPE": ["DR", "CT"], "PRE_DIR": ["N", ""]},
            ["N ELM DR", "OAK CT"],
        ),
        ({"name": ["Elm Dr", "Oak Ct"], "type": ["Road", "Street"]}, ["Elm Dr", "Oak Ct"]),
        ({"name": ["Elm", "Oak"], "label": ["Round 12 east", "Round 9 west"]}, ["Elm", "Oak"]),
        ({"name": ["", ""], "STREET": ["Elm Dr", "Oak Ct"]}, ["Elm Dr", "Oak Ct"]),
    ],
)
def test_the_fullest_name(tmp_path, table, expected):
    assert [street.name for street in read_columns(tmp_path, table).streets] == expected


@pytest.mark.parametrize(
    ("dist", "costs"),
    [(("7", "12"), [0.5, 0.25]), (("North", "East"), [0.5, 0.25]), (("805", "402"), [805, 402])],
)
def test_a_dist_may_be_a_district(tmp_path, dist, costs):
    text = "from,to,DIST,miles\nA,B,{},0.5\nB,C,{},0.25\n".format(*dist)
    assert [street.cost for street in read(save(tmp_path, "a.csv", text)).streets] == costs


def test_a_class_that_is_no_street_is_closed(tmp_path):
    table = {"RoadClass": ["Local", "Stairway", "Ferry Route", "Freeway", "Local"]}
    assert arrows(read_columns(tmp_path, table)) == "=xx=="
    assert arrows(read_columns(tmp_path, table, on_foot=True)) == "==xx="
    assert arrows(read_columns(tmp_path, table, columns={"class": ""})) == "====="
    assert arrows(read_columns(tmp_path, {"TYPE": ["St", "Trail", "Walk"]})) == "==="


def test_cross_streets_are_no_junctions_unless_the_user_says_so(tmp_path):
    text = "Street,From,To,Length\nElm St,1st Ave,5th Ave,1\nOak St,1st Ave,Park Road,1\n"
    path = save(tmp_path, "a.csv", text)
    with pytest.raises(InputError, match=r"cross streets.*--list"):
        read(path)
    assert len(read(path, columns={"from": "From"}).junctions) == 3
    text = text.replace("1st Ave", "Elm St & 1st Ave").replace("5th Ave", "Elm St & 5th Ave")
    assert len(read(save(tmp_path, "a.csv", text)).junctions) == 3


@pytest.mark.parametrize("suffix", [".csv", ".xlsx", ".geojson"])
def test_a_plan_is_no_network(tmp_path, suffix):
    instance = read(CASES / "maps" / "priority.geojson", depots="@0,0")
    write(solve(instance, time_limit=0).plan, tmp_path / f"plan{suffix}")
    with pytest.raises(InputError, match=r"is a plan.*--start"):
        read(tmp_path / f"plan{suffix}")


def test_a_length_in_feet_beside_lines_and_junction_ids_is_not_taken_for_metres(tmp_path):
    instance = read_columns(tmp_path, {"length": ["328", "328"]}, networks.edge_table)
    assert [street.cost for street in instance.streets] == pytest.approx([100, 100], abs=0.02)
    assert noted(instance, '"length" is not the lines\' length in metres')


@pytest.mark.parametrize(
    "line",
    [
        "LINESTRING Z (0 0 5, 0.001 0 6)",
        "SRID=3857;linestring(0 0,111.3195 0)",
        "0102000020E61000000200000000000000000000000000000000000000FCA9F1D24D62503F0000000000000000",
    ],
)
def test_a_line_as_databases_spell_it(tmp_path, line):
    path = save(tmp_path, "a.csv", f'Streets\n\nname;geom\nAsh St;"{line}"\nElm St;\n')
    assert [(street.name, street.cost) for street in read(path).streets] == [("Ash St", 111.32)]


def test_a_line_that_a_spreadsheet_cut_short_is_refused(tmp_path):
    text = 'wkt\n"LINESTRING (0 0, 0.001 0)"\n"LINESTRING (0 0, 0.001 0.0"\n'
    with pytest.raises(InputError, match=r"row 3.*whole line"):
        read(save(tmp_path, "a.csv", text))


@pytest.mark.filterwarnings("ignore:A .csv file")
def test_closures_and_costs_by_direction_survive_the_way_out_and_back(tmp_path):
    streets = (
        Street("A", "B", 4, 1, reverse_cost=9, attributes={"direction": "uphill"}),
        Street("B", "C", 2, 1, closed=True),
    )
    write(Instance(streets), tmp_path / "a.csv")
    write(Instance(streets), tmp_path / "a.json")
    for source in (tmp_path / "a.csv", tmp_path / "a.json", to_networkx(Instance(streets))):
        written = [(s.cost, s.reverse_cost, s.one_way, s.closed) for s in read(source).streets]
        assert written == [(4, 9, False, False), (2, None, False, True)]
