"""Opening and closing places, and candidates through edits."""

from dataclasses import replace

import pytest

from hgap.editing.carrying import carry_over
from hgap.editing.drawing import delete_junctions, delete_streets, merge_junctions
from hgap.editing.fleet import with_settings
from hgap.editing.opening import closable, with_sites
from hgap.io import read
from hgap.model import Fleet, Instance, NoPlanError, Street, VehicleType
from hgap.model.fleet.candidates import Candidate
from hgap.model.fleet.sites import Site
from tests.io.attributes.networks import geojson, in_a_row

STREETS = [Street(a, b, 1000, 1) for a, b in ("AB", "BC", "CD")]
PLACES = {name: (place, 0) for place, name in enumerate("ABCD")}


def row(*candidates, depots="A", **rules):
    fleet = Fleet(candidates=candidates, **rules)
    return Instance(STREETS, tuple(depots), fleet=fleet, coordinates=PLACES, length_unit="m")


def vehicles(instance):
    return [(one.name, one.depot, one.count) for one in instance.vehicle_types]


def test_a_new_depot_has_its_own_count_or_that_of_the_largest():
    today = row(("C", "Mill"), Candidate("D", vehicles=1), depots="AB", vehicles=(2, 3))
    opened = with_sites(today, "CD", "B")
    assert (opened.depots, opened.fleet.vehicles) == (("A", "C", "D"), (2, 3, 1))
    assert opened.place_names == {"C": "Mill"}


def test_a_count_holds_though_the_other_depots_have_none():
    opened = with_sites(row(Candidate("D", vehicles=1)), "D")
    assert vehicles(opened) == [("vehicle", "A", None), ("vehicle", "D", 1)]


def test_in_a_mixed_fleet_it_has_its_own_types_or_a_share_of_todays():
    types = VehicleType("van", "A", 4), VehicleType("lorry", "A", 2, end="A")
    own = Candidate("B", types=(VehicleType("bike", "B", 9),))
    opened = with_sites(row(own, "C", Candidate("D", vehicles=3), types=types), "BCD", "A")
    assert vehicles(opened) == [
        ("bike", "B", 9),
        *(("van", "C", 4), ("lorry", "C", 2)),
        *(("van", "D", 2), ("lorry", "D", 1)),
    ]
    assert all(one.end == one.depot for one in opened.vehicle_types)


def test_depots_that_refill_stay_sites_beside_a_new_one():
    opened = with_sites(row(Candidate("D", unload_time=5), open_as="site", unload_cost=9), "D")
    assert (opened.depots, opened.sites, opened.fleet.sites) == (
        ("A",),
        ("A", "D"),
        (Site("D", 5),),
    )


def test_a_place_may_close_only_to_save_money_and_never_the_last():
    today = row(("A", "", 5), "B", ("C", "", 5), depots="AB", cost_per_km=1)
    assert closable(today) == ()
    assert closable(with_settings(today, minimise="money").instance) == ("A",)
    with pytest.raises(NoPlanError, match="close every depot"):
        with_sites(today, (), "AB")


def test_candidates_follow_a_merge_and_go_only_with_their_junction():
    today = row(("C", "Mill"), ("D", "Quay"))
    assert merge_junctions(today, "C", "B").fleet.candidates[0] == Candidate("B", "Mill")
    assert delete_streets(today, [2]).fleet.candidates == today.fleet.candidates
    assert delete_junctions(today, ["C"]).fleet.candidates == (Candidate("D", "Quay"),)


def test_they_keep_their_places_when_a_map_is_numbered_afresh(tmp_path):
    first = read(geojson(tmp_path, in_a_row([{}] * 3)))
    fresh = read(geojson(tmp_path, in_a_row([{}] * 3)[::-1]))
    edited = replace(first, fleet=Fleet(candidates=[("4", "Quay", 7)], open_as="site"))
    carried = carry_over(first, edited, fresh)
    ((site, name, cost, *_),) = carried.fleet.candidates
    assert (name, cost, carried.fleet.open_as) == ("Quay", 7, "site")
    assert carried.coordinates[site] == first.coordinates["4"]


def test_their_times_and_their_vehicles_shifts_keep_their_meaning():
    """At 36 km/h, a second is 10 m."""
    own = Candidate("D", unload_time=60, types=(VehicleType("van", "D", shift=3600),))
    timed = row(own, types=[VehicleType("van", "A")], drive_speed=36)
    fleet = with_settings(timed, drive_speed=None).instance.fleet
    (kept,) = fleet.candidates
    assert (kept.unload_time, kept.types[0].shift, len(fleet.types)) == (600, 36_000, 1)
