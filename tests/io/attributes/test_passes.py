"""The column of passes, and passes that are taken from lanes, in every kind of file."""

import json
import re

import networkx as nx
import pytest

import hgap
from hgap.io import to_bytes
from hgap.io.writing import export_notes
from tests.io.saving import read_text, saved

LANES = {"passes": "lanes"}


def table(header, *cells):
    rows = (f"j{n},j{n + 1},100,{cell}" for n, cell in enumerate(cells))
    return "\n".join([f"from,to,length (m),{header}", *rows])


def said(instance):
    return " ".join(instance.notes)


def layer(*lines):
    features = [
        {
            "type": "Feature",
            "properties": cells,
            "geometry": {"type": "LineString", "coordinates": c},
        }
        for c, cells in lines
    ]
    return json.dumps({"type": "FeatureCollection", "features": features})


def test_a_column_of_passes_is_read_unasked_and_wins_over_the_fleets(tmp_path):
    text = table("Passes,both_sides", "4,no", "1,yes", ",yes", "2.0,no")
    assert read_text(tmp_path, text).passes == (4, 1, 2, 2)
    assert read_text(tmp_path, text, fleet={"passes": 3}).passes == (4, 1, 3, 2)
    assert read_text(tmp_path, text, columns={"passes": ""}).passes == (1, 2, 2, 1)


@pytest.mark.parametrize("cell", ["1.5", "-1", "99", "two", "2;3"])
def test_a_slip_in_a_column_of_passes_is_refused_by_its_row(tmp_path, cell):
    with pytest.raises(hgap.InputError, match=f'In row 3, the column "passes" is "{cell}"'):
        read_text(tmp_path, table("passes", 2, cell))


def test_no_passes_is_no_service_in_a_table_but_an_empty_cell_in_a_layer(tmp_path):
    instance = read_text(tmp_path, table("passes", 2, 0))
    assert instance.passes == (2, 0)
    assert "No service is planned for row 3" in said(instance)
    lines = ([[10, 50], [10.01, 50]], {"passes": 2}), ([[10, 50], [10, 50.01]], {"passes": 0})
    instance = read_text(tmp_path, layer(*lines), "a.geojson")
    assert instance.passes == (2, 1)
    assert "empty or 0 for 1 feature" in said(instance)


def test_lanes_are_offered_until_they_are_chosen(tmp_path):
    instance = read_text(tmp_path, table("NUM_LANES", 2, 4))
    assert instance.passes == (1, 1)
    assert 'To serve each lane, choose "NUM_LANES"' in said(instance)
    project = saved(tmp_path, to_bytes(instance, ".json"), "a.json")
    chosen = hgap.read(project, columns={"passes": "num_lanes"})
    assert chosen.passes == (2, 4)
    assert not re.search("To serve each lane|Not used", said(chosen))


def test_what_is_clear_in_a_column_of_lanes_is_read_and_the_rest_named(tmp_path):
    cells = "2.0", "3 lanes", "2;4", "", "0", "1.5", "-1", "99"
    instance = read_text(tmp_path, table("lanes", *cells), columns=LANES)
    assert instance.passes == (2, 3, 4, 1, 1, 1, 1, 1)
    for words in ("empty or 0 for 2 rows", 'row 7 ("1.5")', 'row 8 ("-1")', 'row 9 ("99")'):
        assert words in said(instance)
    assert 'several numbers in row 4 ("2;4")' in said(instance)


def test_a_chosen_column_with_no_number_is_refused(tmp_path):
    with pytest.raises(hgap.InputError, match="no cell has a number of passes"):
        read_text(tmp_path, table("lanes", "wide", "narrow"), columns=LANES)


def test_openstreetmaps_lanes_may_be_counted_by_direction_and_hold_for_each_piece(tmp_path):
    def way(number, nodes, tags):
        refs = "".join(f'<nd ref="{node}"/>' for node in nodes)
        tags = "".join(f'<tag k="{k}" v="{v}"/>' for k, v in {"highway": "primary", **tags}.items())
        return f'<way id="{number}">{refs}{tags}</way>'

    places = enumerate([(50, 10), (50, 10.01), (50, 10.02), (50.01, 10.01)], 1)
    nodes = "".join(f'<node id="{n}" lat="{lat}" lon="{lon}"/>' for n, (lat, lon) in places)
    ways = way(1, "123", {"lanes": 4}) + way(2, "24", {"lanes:forward": 2, "lanes:backward": 1})
    text = f'<osm version="0.6">{nodes}{ways}{way(3, "43", {})}</osm>'
    assert read_text(tmp_path, text, "a.osm").passes == (1, 1, 1, 1)
    assert read_text(tmp_path, text, "a.osm", columns=LANES).passes == (4, 4, 3, 1)


def test_the_two_arcs_of_a_street_state_its_lanes_or_their_own(tmp_path):
    arcs = "A,B,1,4", "B,A,1,4", "B,C,1,2", "C,B,1,1", "C,A,1,", "A,C,1,"
    instance = read_text(tmp_path, "\n".join(["from,to,cost,lanes", *arcs]), columns=LANES)
    assert instance.passes == (4, 3, 1)
    assert "they were added up: row 4" in said(instance)
    graph = nx.DiGraph([(1, 2, {"lanes": ["2", "4"]}), (2, 1, {"lanes": ["4", "2"]})])
    assert hgap.read(graph, columns=LANES).passes == (4,)


def test_the_one_way_halves_of_a_road_keep_their_own_lanes_with_a_note(tmp_path):
    text = "from,to,cost,one_way,lanes\nA,B,1,yes,2\nB,A,1,yes,2"
    instance = read_text(tmp_path, text, columns=LANES)
    assert instance.passes == (2, 2)
    assert "row 2 and row 3. If their number is the whole road's, halve it" in said(instance)


def test_a_list_gives_passes_and_the_most_where_rows_overlap(tmp_path):
    text = table("name", "Elm St", "Oak St", "Ash St", "Fir St")
    rows = "Street,Passes\nElm St,2\nElm St,4\nOak St,\nAsh St,0"
    assert read_text(tmp_path, text, list=saved(tmp_path, rows, "l.csv")).passes == (4, 1, 0, 0)
    listed = saved(tmp_path, "Street,Lanes\nElm St,3\nAsh St,0", "l.csv")
    assert read_text(tmp_path, text, list=listed).passes == (1, 0, 1, 0)
    assert read_text(tmp_path, text, list=listed, columns=LANES).passes == (3, 0, 1, 0)


def test_the_passes_share_what_stops_put_out_and_each_spreads_its_own(tmp_path):
    streets = layer(([[10, 50], [10.01, 50]], {"passes": 4, "metres": 500}))
    stops = saved(tmp_path, "lat,lon,demand (kg)\n50.0001,10.005,60", "stops.csv")
    options = {"stops": stops, "columns": {"cost": "metres"}}
    assert read_text(tmp_path, streets, "a.geojson", **options).pass_demands == (15,)
    spread = read_text(tmp_path, streets, "a.geojson", **options, fleet={"rate": "0.02 t/km"})
    assert spread.pass_demands == (25,)


def test_a_table_and_a_graph_keep_passes_and_a_benchmark_file_refuses_them(tmp_path):
    instance = read_text(tmp_path, table("lanes", 3, ""), columns=LANES, depots="j0")
    assert read_text(tmp_path, to_bytes(instance, ".csv")).passes == (3, 1)
    assert hgap.read(hgap.to_networkx(instance)).passes == (3, 1)
    with pytest.raises(hgap.InputError, match="several passes"):
        to_bytes(instance, ".dat")


@pytest.mark.parametrize("suffix", [".csv", ".dat"])
def test_a_rate_is_written_as_demands(tmp_path, suffix):
    instance = read_text(tmp_path, table("name", "Elm"), depots="j0", fleet={"rate": "20 kg/km"})
    assert read_text(tmp_path, to_bytes(instance, suffix), f"a{suffix}").pass_demands == (2,)
    assert "written into each street's demand" in " ".join(export_notes(instance, suffix))
