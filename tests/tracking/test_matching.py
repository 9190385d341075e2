from dataclasses import replace

import numpy as np
import pytest

from hgap.model import Fleet, InputError, Instance, Street
from hgap.tracking import trail
from hgap.tracking.matching import match
from tests.trucks import EPOCH, fixes, log_of, plan_of, position, town, way_of

TOWN = town()
SOUTH = "A0 B0 X ~B0 C0 D0 D1 ~C1 ~B1 ~A1 ~A0"
NORTH = "A0 A1 A2 B2 C2 D2 ~C2 C1 B1 ~B0 ~A0"
PLAN = plan_of(TOWN, SOUTH, NORTH)
NO_STATE = {"header": "time,vehicle,lat,lon"}


def matched(rows, plan=None, instance=TOWN, **options):
    return match(instance, log_of(rows, **options), plan)


@pytest.mark.parametrize("every", [1, 5, 15])
@pytest.mark.parametrize("way", [SOUTH, NORTH])
def test_dead_ends_and_u_turns_are_followed(way, every):
    found = matched(fixes(way, every=every))
    assert way_of(found.driven) == way
    assert (found.matched, found.gaps, found.yards) == (1, (), ())


def test_a_pass_has_its_times():
    one = matched(fixes("A0 B0 C0 D0")).driven.passes[1]
    assert (one.start - EPOCH, one.end - EPOCH) == pytest.approx((40, 80), abs=3)


def test_a_vehicle_is_known_by_where_it_drove_and_not_by_its_name():
    found = matched(fixes(NORTH, "Route 1") + fixes(SOUTH, "Route 2"), PLAN)
    assert found.driven.routes == {"Route 1": 2, "Route 2": 1}


def test_a_vehicle_with_two_routes_is_on_the_later_and_serves_both():
    way = NORTH + SOUTH[2:]
    found = matched(fixes(way), PLAN, **NO_STATE)
    assert (way_of(found.driven), found.driven.routes) == (way, {"T": 1})


def test_of_a_weeks_like_routes_that_of_the_logs_day_is_taken():
    instance = town(fleet=Fleet(week=("Mon", "Thu")))
    plan = plan_of(instance, SOUTH, SOUTH, days=("Mon", "Thu"))
    assert matched(fixes(SOUTH), plan, instance).driven.routes == {"T": 2}


@pytest.mark.parametrize("options", [{}, NO_STATE])
def test_the_plan_does_not_invent_a_dead_end_that_was_skipped(options):
    way = SOUTH.replace("X ~B0 ", "")
    for driven in (way, "A0 B0 C0 D0"):
        assert way_of(matched(fixes(driven, every=15), PLAN, **options).driven) == driven


def test_a_detour_is_followed_and_serves_no_street_of_another_route():
    way = "A0 B0 X ~B0 C0 D0 D1 ~D2 ~C2 ~C1 ~B1 ~A1 ~A0"
    assert way_of(matched(fixes(way), PLAN).driven) == way
    assert way_of(matched(fixes(way), PLAN, **NO_STATE).driven) == way


def test_an_empty_hopper_serves_nothing_whatever_the_plan():
    found = matched([(*row[:4], "off") for row in fixes(SOUTH, every=30)], PLAN)
    assert {one.action for one in found.driven.passes} == {"deadhead"}
    assert "Never serving, by the logs, and so all deadhead: T." in found.notes


def test_with_no_state_and_no_plan_every_pass_serves_and_a_note_says_so():
    found = matched(fixes(SOUTH), **NO_STATE)
    assert way_of(found.driven) == SOUTH.replace("~", "")
    assert "every pass counts as serving" in found.notes[0]


def test_events_hold_between_fixes():
    events = {40: "Spreader On", 120: "Spreader Off"}
    rows = [(*row[:4], events.get(row[0], "")) for row in fixes("A0 B0 C0 D0 D1")]
    found = matched(rows, header="time,vehicle,lat,lon,event")
    assert way_of(found.driven) == "A0 ~B0 C0 D0 ~D1"


@pytest.mark.parametrize("plan", [None, PLAN])
def test_a_gap_is_reported_and_not_bridged(plan):
    found = matched([row for row in fixes(NORTH) if not 80 < row[0] < 240], plan)
    assert way_of(found.driven) == "A0 A1 A2 | C2 C1 B1 ~B0 ~A0"
    ((_, start, end, *_, cause),) = found.gaps
    assert (start - EPOCH, end - EPOCH, cause) == (80, 240, "no fixes")


def test_a_short_silence_counts_only_where_the_way_is_in_no_doubt():
    straight = matched([row for row in fixes("A0 B0 C0 D0 D1") if not 30 < row[0] < 110])
    assert (way_of(straight.driven), straight.gaps) == ("A0 B0 C0 D0 D1", ())
    corner = matched([row for row in fixes("A0 B0 C0 C1 D1") if not 40 < row[0] < 120])
    assert way_of(corner.driven) in ("A0 B0 ~C0 ~C1 D1", "A0 B0 ~B1 ~C1 D1")
    assert len(corner.gaps) == 1


def test_a_dead_end_within_a_silence_is_not_served_though_the_route_has_it():
    found = matched([row for row in fixes(SOUTH) if not 30 < row[0] < 100], PLAN)
    assert (way_of(found.driven), found.gaps) == (SOUTH.replace("X", "~X"), ())


def test_a_drive_off_the_network_serves_nothing():
    found = matched(fixes("A2 B2 200,500 400,500 C2 D2"))
    assert way_of(found.driven) == "A2 B2 | C2 D2"
    assert [gap.cause for gap in found.gaps] == ["off the network"]
    assert len(found.off_network) == round((1 - found.matched) * found.fixes) >= 7


def test_a_yard_is_found():
    stay = [(100 + 10 * n, "T", -100 + n % 7, -100 - n % 5, "on") for n in range(90)]
    found = matched(fixes("B0 A0 -100,-100") + stay + fixes("-100,-100 A0 A1", start=1010))
    assert way_of(found.driven) == "B0 A0 A1"
    (yard,) = found.yards
    assert yard.position == pytest.approx(position(-100, -100), abs=5e-4)
    assert 900 <= yard.seconds <= 1000


def test_a_wild_fix_breaks_nothing():
    rows = fixes("A0 B0 C0 D0")
    rows[5] = (*rows[5][:2], 300, 400, "on")
    found = matched(rows)
    assert (way_of(found.driven), found.gaps, len(found.off_network)) == ("A0 B0 C0 D0", (), 1)


def test_a_parked_vehicle_drives_nothing_and_its_halt_is_in_no_pass():
    errors = np.random.default_rng(2).normal(0, 15, (360, 2))
    stay = [(50 + 10 * n, "T", 200 + x, y, "on") for n, (x, y) in enumerate(errors)]
    driven = matched(fixes("A0 B0") + stay + fixes("B0 C0", start=3650)).driven
    assert way_of(driven) == "A0 B0 C0"
    assert driven.passes[0].end < EPOCH + 200
    assert driven.passes[1].start > EPOCH + 3500


def test_a_street_that_was_left_half_way_is_no_pass():
    assert way_of(matched(fixes("A0 B0 200,90 B0 C0", every=5)).driven) == "A0 B0 C0"
    assert way_of(matched(fixes("A0 B0 300,0")).driven) == "A0 B0"


def test_a_one_way_street_may_be_driven_the_wrong_way():
    instance = town({"B0 C0": {"one_way": True}})
    assert way_of(matched(fixes("D0 C0 B0 A0"), instance=instance).driven) == "D0 C0 B0 A0"


def test_a_fast_drive_among_slow_ones_stays_on_the_network():
    slow = fixes("A0" + " B0 C0 C1 B1 A1 A0" * 9, "U")
    way = "A0 B0 C0 D0 D1 D2 C2 B2 A2 A1 A0"
    fast = [(row[0] / 5, *row[1:]) for row in fixes(way, every=100)]
    assert way_of(matched(slow + fast).driven) == way


def test_a_long_log_is_matched_piece_by_piece(monkeypatch):
    monkeypatch.setattr(trail, "_TOKENS", 300)
    way = "A0" + " B0 C0 C1 B1 A1 A0" * 5
    assert way_of(matched(fixes(way)).driven) == way


@pytest.mark.parametrize("place", [(0, 0), (100, 100)])
def test_one_fix_is_no_drive(place):
    found = matched([(0, "T", *place, "on")], PLAN)
    assert (found.driven.passes, found.fixes) == ((), 1)


def test_refusals():
    log = log_of(fixes(SOUTH))
    with pytest.raises(InputError, match="longitudes and latitudes, which this network lacks"):
        match(Instance((Street("A", "B", 1),)), log)
    for lon, lat, message in [
        (log.lat, log.lon, "are swapped"),
        (-log.lon, log.lat, "lack a minus sign"),
        (log.lon, log.lat + 1, r"11\d\.\d km away"),
    ]:
        with pytest.raises(InputError, match=message):
            match(TOWN, replace(log, lon=lon, lat=lat))
