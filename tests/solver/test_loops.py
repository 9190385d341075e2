"""Turning back on a loop is a U-turn, though a solution table cannot say which way it went."""

import pytest

from hgap.io import read, read_plan, write
from hgap.io.export import directions
from hgap.model import Fleet, Instance, Params, Street, check
from hgap.solver import solve
from tests.support import CASES

BRIEF = Params(ni=20, nr=0)
STREETS = Street("A", "B", 2, required=False), Street("B", "B", 5, both_sides=True)


def test_both_sides_of_a_loop_have_a_u_turn_between_them(tmp_path):
    town = read(CASES / "faults" / "loop.csv", depots="@50,10", fleet=Fleet(both_sides=True))
    plan = solve(town, BRIEF, threads=1).plan
    (turn,) = [line.text for line in directions(plan, 0) if line.turn == "u-turn"]
    assert turn.startswith("Make a U-turn on Crescent")
    write(plan, tmp_path / "all.zip")


def test_that_u_turn_has_its_cost():
    town = Instance(STREETS, ["A"], fleet=Fleet(u_turn_cost=1))
    assert solve(town, BRIEF, threads=1).plan.cost == 2 + 5 + 1 + 5 + 2


@pytest.mark.parametrize(
    ("rules", "second", "u_turns"),
    [
        ({}, 5, 1),
        ({"u_turn_cost": 1}, 6, 1),
        ({"u_turn_cost": 1}, 5, 0),
        ({"no_u_turns": True}, 5, 0),
    ],
)
def test_a_table_turns_back_on_a_loop_only_if_its_costs_and_the_bans_agree(
    rules, second, u_turns, tmp_path
):
    (tmp_path / "plan.csv").write_text(
        "route,depot,street,from,to,action,cost\n1,A,1,A,B,deadhead,2\n1,A,2,B,B,serve,5\n"
        f"1,A,2,B,B,serve,{second}\n1,A,1,B,A,deadhead,2\n"
    )
    plan = read_plan(Instance(STREETS, ["A"], fleet=Fleet(**rules)), tmp_path / "plan.csv")
    assert (check(plan), plan.routes[0].u_turns) == (9 + second, u_turns)
