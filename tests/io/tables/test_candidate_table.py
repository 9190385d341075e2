"""The table of candidates."""

import pytest

from hgap.io import read, write
from hgap.model import InputError
from hgap.model.fleet.candidates import Candidate
from tests.io.attributes.networks import geojson, in_a_row, point
from tests.maps import collection, feature, noted, save

STREETS = "from,to,length (m),demand\n1,2,100,1\n2,3,100,1\n3,4,100,1\n"


def with_table(folder, text, depots="1", **options):
    streets, table = save(folder, "streets.csv", STREETS), save(folder, "c.csv", text)
    return read(streets, depots=depots, candidates=table, **options)


def on_a_map(folder, text, name="c.csv", **options):
    """Junctions 1 to 4 lie 100 m apart."""
    table = save(folder, name, text)
    return read(geojson(folder, in_a_row([{}] * 3)), depots="1", candidates=table, **options)


def position(east, north=0):
    return "{1},{0}".format(*point(east, north))


def test_the_rows_keep_their_order_and_change_no_plan(tmp_path):
    instance = with_table(tmp_path, "site,name,cost_per_day,vehicles\n4,East,20,3\n2,,,\n")
    assert instance.fleet.candidates == (Candidate("4", "East", 20, 3), Candidate("2"))
    assert instance == read(tmp_path / "streets.csv", depots="1")
    assert noted(instance, "taken to be free: row 3")


@pytest.mark.parametrize(
    ("header", "cell", "cost", "currency"),
    [
        ("Daily cost", "$200", 200, "$"),
        ("Rent (£ a year)", '"73,000"', 200, "£"),
        ("annual_cost", "73k", 200, ""),
        ("Lease (€000 p.a.)", "73", 200, "€"),
        ("cost_per_day", '"$73,000/yr"', 200, "$"),
        ("CostPerWeek", "1400 EUR", 200, "EUR"),
        ("$/month", "365", 12, "$"),
        ("cost", "1.2505E+03", 1250.5, ""),
        ("cost", "free", 0, ""),
        ("Cost to build", "900000", None, ""),
    ],
)
def test_a_cost_is_brought_to_a_day(tmp_path, header, cell, cost, currency):
    fleet = with_table(tmp_path, f"site,{header}\n3,{cell}\n").fleet
    assert (fleet.candidates[0].cost_per_day, fleet.currency) == (cost, currency)


def test_a_last_row_that_looks_like_a_sum_is_a_candidate(tmp_path):
    rows = with_table(tmp_path, "site,cost_per_day\n1,10\n2,20\n3,50\n").fleet.candidates
    assert [row.site for row in rows] == ["1", "2", "3"]


def test_names_may_stand_under_site_beside_the_junctions(tmp_path):
    instance = with_table(tmp_path, "Site;Junction\nOld mill;3\n")
    assert instance.fleet.candidates == (Candidate("3", "Old mill"),)


@pytest.mark.parametrize(
    ("name", "text"),
    [
        ("c.csv", f'site,name\n"@{position(195, 10)}",Mill\n'),
        ("c.csv", f"Site,Latitude,Longitude\nMill,{position(195, 10)}\n"),
        ("c.csv", f"id,name,lat,lon\n1,Mill,{position(195, 10)}\n"),
        ("c.csv", "name,WKT\nMill,POINT ({} {})\n".format(*point(195, 10))),
        ("c.csv", "name,x,y\nMill,{},{}\n".format(*point(195, 10))),
        ("c.geojson", collection(feature(point(195, 10), "Point", NAME="Mill"))),
    ],
)
def test_a_position_goes_to_its_junction(tmp_path, name, text):
    instance = on_a_map(tmp_path, text, name)
    assert instance.fleet.candidates == (Candidate("3", "Mill"),)
    assert noted(instance, "by up to 11 m")


def test_of_two_rows_at_one_junction_the_cheaper_counts(tmp_path):
    text = f"name,lat,lon,cost_per_day\nA,{position(290)},9\nB,{position(310)},7\n"
    instance = on_a_map(tmp_path, text)
    assert instance.fleet.candidates == (Candidate("4", "B", 7),)
    assert noted(instance, "Only row 3 (B) counts, as it costs the least")


def test_a_row_far_from_the_streets_or_next_to_a_depot_is_pointed_out(tmp_path):
    instance = on_a_map(tmp_path, f"lat,lon\n{position(300, 2000)}\n{position(100)}\n")
    assert noted(instance, "Far from the streets, and moved to a junction: row 2 by 2.0 km")
    assert noted(instance, "row 3 is 100 m from depot 1. If they are one, give its site as 1")
    with pytest.raises(InputError, match=r"candidates: In row 2: .* The latitude comes first"):
        on_a_map(tmp_path, "lat,lon\n{},{}\n".format(*point(0, 0)))


def test_half_a_position_is_refused(tmp_path):
    with pytest.raises(InputError, match="In row 3, the position is missing"):
        on_a_map(tmp_path, f"name,lat,lon\nMill,{position(100)}\nBarn,,{point(0, 0)[0]}\n")


def test_a_depot_that_only_the_fleet_names_is_said_to_be_a_candidate(tmp_path):
    fleet = save(tmp_path, "fleet.csv", "type,depot,count\nvan,1,2\nvan,2,1\n")
    instance = with_table(tmp_path, "site,name\n1,Old yard\n4,\n", depots=None, fleet=fleet)
    assert instance.depots == ("2",)
    assert noted(instance, "vehicles there: Old yard. Name today's depots with --depots")


def test_a_row_that_is_a_depot_names_it_and_gives_its_cost(tmp_path):
    text = "site,name,cost_per_day\n1,Old yard,30\n4,New yard,20\n"
    instance = with_table(tmp_path, text, fleet={"week": "Mon-Fri"})
    assert (instance.site_cost, instance.place_names) == (150, {"1": "Old yard"})
    assert with_table(tmp_path, text, open_as="site").site_cost == 0


def test_a_fleet_row_at_a_candidate_waits_for_it(tmp_path):
    fleet = save(tmp_path, "fleet.csv", "type,depot,count\nvan,1,2\nlorry,east,1\n")
    instance = with_table(tmp_path, "site,name\n4,East\n3,\n", fleet=fleet)
    assert [(one.name, one.depot) for one in instance.fleet.types] == [("van", "1")]
    assert [len(row.types) for row in instance.fleet.candidates] == [1, 0]
    write(instance, tmp_path / "saved.json")
    assert read(tmp_path / "saved.json").fleet.candidates == instance.fleet.candidates
    assert read(tmp_path / "saved.json", candidates="none").fleet.candidates == ()


def test_a_count_beyond_the_depots_is_for_each_new_one(tmp_path):
    fleet = with_table(tmp_path, "site,vehicles\n4,\n3,1\n", fleet={"vehicles": (5, 2)}).fleet
    assert (fleet.vehicles, [row.vehicles for row in fleet.candidates]) == ((5,), [2, 1])


@pytest.mark.parametrize(
    ("text", "words"),
    [
        ("site\n9\n", 'In row 2, the site is "9", but must be a junction'),
        ("site\n", "a header but no candidates"),
        ("owner,acres\nus,2\n", 'No column was recognised as "site"'),
        ("site,cost_per_day\n2,-5\n", "0 or more"),
        ("site,cost_per_day\n2,5 per acre\n", "must be an amount such as"),
        ("site,cost_per_day\n2,$5\n3,€5\n", r"costs are in both \$ and €"),
        ("site,vehicles\n2,1.5\n", "whole number"),
    ],
)
def test_refusals(tmp_path, text, words):
    with pytest.raises(InputError, match=f"Table of candidates: .*{words}"):
        with_table(tmp_path, text)
