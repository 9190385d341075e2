"""Today's routes are compared with a plan for the same work and the same vehicles."""

import pytest

ROUNDS = """from,to,length (km),demand,Round
O,A,1,2,North
A,B,1,2,South
B,O,1,1,South
O,Z,50,1,
"""
COMPARE = "solve rounds.csv --depots O --column route=Round --baseline compare --ni 30 --threads 1"


@pytest.fixture(autouse=True)
def rounds(tmp_path):
    (tmp_path / "rounds.csv").write_text(ROUNDS)


def test_streets_with_no_route_are_in_neither_plan_and_no_vehicle_does_more_than_today(hgap):
    found = hgap(COMPARE, "--json").json
    assert (found["baseline"]["cost"], found["baseline"]["vehicles"]) == (5, 2)
    assert (found["cost"], found["vehicles"], found["served"]) == (5, 2, 3)
    left_out, limited = found["baseline_notes"][:2]
    assert "1 street (50 km) with no route" in left_out
    assert "today's fullest, 3" in limited


def test_they_are_in_both_if_asked_for_and_a_given_capacity_stands(hgap):
    found = hgap(COMPARE, "--include-unrouted --capacity 9 --json").json
    assert (found["baseline"]["cost"], found["cost"], found["served"]) == (105, 103, 53)
    assert "goes with --baseline" in hgap("solve rounds.csv --depots O --include-unrouted").refusal
