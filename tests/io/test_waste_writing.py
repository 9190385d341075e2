"""Networks with stops, kerbs and further loads, in formats that hold only some of that."""

from dataclasses import replace

import pytest

from hgap.io import export_notes, read, to_bytes
from hgap.io.maps import to_networkx
from hgap.model import Fleet, InputError, Instance, Street
from hgap.model.roads.street import with_stops
from tests.io.saving import read_text
from tests.waste_town import TOWN, household

STOPS = [household(1, 0.5, "left", 4), household(2, 0.5, "right", 2), household(3, 0.5, "", 6)]
LANE = Instance([with_stops(Street("A", "B", 500), STOPS)], ["A"], length_unit="m")


def as_table(folder, instance):
    return read_text(folder, to_bytes(instance, ".csv"))


def as_graph(_folder, instance):
    with pytest.warns(UserWarning, match="does not hold stops or points"):
        return read(to_networkx(instance))


@pytest.mark.parametrize("copy", [as_table, as_graph])
def test_stops_fill_in_the_kerbs_and_further_loads_but_points_do_not(tmp_path, copy):
    streets = copy(tmp_path, TOWN).streets
    assert [(s.demand, s.demand_left, s.demand_right, s.demands) for s in streets] == [
        (0, 12, 2, (("volume", 3),)),
        (0, 1, 1, (("volume", 2),)),
        (0, 0, 0, ()),
    ]


@pytest.mark.parametrize("copy", [as_table, as_graph])
@pytest.mark.parametrize(
    ("rules", "load"),
    [
        ({}, 12),
        ({"both_sides": True}, 12),
        ({"one_side": True, "passes": 4}, 12),
        ({"rate": 2}, 13),
        ({"rate": 2, "one_side": True}, 14),
        ({"rate": 2, "passes": 3}, 15),
    ],
)
def test_a_streets_passes_load_together_what_they_did(tmp_path, copy, rules, load):
    again = copy(tmp_path, replace(LANE, fleet=Fleet(**rules)))
    tasks = replace(again, depots=["A"], fleet=Fleet(**rules | {"rate": None})).tasks
    assert sum(task.demand for task in tasks) == pytest.approx(load)
    assert sum(task.demands[0] for task in tasks) == pytest.approx(3)


def test_a_table_keeps_the_units_of_all_loads(tmp_path):
    again = as_table(tmp_path, replace(TOWN, load_unit="kg"))
    assert (again.load_unit, again.load_units) == ("kg", {"volume": "m3"})


@pytest.mark.parametrize("name", ["demand:glass", "demand_left"])
def test_an_attribute_cannot_become_a_demand(tmp_path, name):
    (street,) = as_table(tmp_path, Instance([Street("A", "B", 1, attributes={name: "9"})])).streets
    assert (street.demands, street.demand_left) == ((), 0)


def test_each_arc_of_a_graph_has_its_own_left_and_right():
    lane = Instance([Street("A", "B", 1, demand_left=3)], capacities={"glass": 2})
    graph = to_networkx(lane)
    assert [graph.edges[*ends, 0]["demand_left"] for ends in ("AB", "BA")] == [3, 0]
    assert read(graph) == lane


def test_a_dat_file_adds_the_kerbs_up_and_refuses_a_pass_for_each(tmp_path):
    lane = Instance([Street("A", "B", 1, 1, demand_left=3, demand_right=4)], ["A"])
    assert read_text(tmp_path, to_bytes(lane, ".dat")).streets[0].demand == 8
    for instance in (replace(lane, fleet=Fleet(one_side=True)), replace(LANE, capacity=6)):
        with pytest.raises(InputError, match="several passes or in parts"):
            to_bytes(instance, ".dat")


@pytest.mark.parametrize(
    ("suffix", "lost"),
    [
        (".csv", "the capacity, stops, points, the sites' times and hours, fleet rules"),
        (".dat", "stops, points, demands by kerb, further loads"),
    ],
)
def test_what_is_left_out_is_said(suffix, lost):
    said = " ".join(export_notes(TOWN, suffix))
    assert lost in said
    assert "the sum of its stops' demands" in said
