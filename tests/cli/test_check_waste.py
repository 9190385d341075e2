"""`hgap check` on a plan with stops, kerbs and points."""

from dataclasses import replace
from pathlib import Path

from hgap.io import write
from tests.io.test_waste_solution import TABLE
from tests.waste_town import FARM, SKIP, TOWN


def test_a_stop_that_no_plan_serves_is_named_beside_the_cost(hgap):
    write(replace(TOWN, stops=(SKIP, replace(FARM, required=True))), "town.json")
    checked = hgap("check town.json", TABLE)
    assert (checked.code, checked.out) == (0, "340\n")
    assert "Warning: left out 1 " in checked.err
    assert "Stop H6 (row 7)" in checked.err


def test_a_wrong_further_load_is_a_broken_rule(hgap):
    write(TOWN, "town.json")
    Path("plan.csv").write_text(TABLE.read_text().replace("160,,left,,1", "160,,left,,2"))
    checked = hgap("check town.json plan.csv")
    assert (checked.code, checked.out) == (1, "")
    assert "row 5 of the plan: its load:volume is 2, but should be 1." in checked.err
