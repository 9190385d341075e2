"""`hgap compare --fleet-sizes`, on four dead ends that take 2 each."""

from pathlib import Path

import pytest

STAR = "compare star.csv --depots O --seeds 1 --ni 50 --nr 0 --threads 1"


@pytest.fixture(autouse=True)
def _star(hgap):
    Path("star.csv").write_text("from,to,cost\n" + "".join(f"O,{end},1\n" for end in "ABCD"))


def test_each_size_has_its_figures_its_plan_and_its_place_in_the_report(hgap):
    curve = hgap(STAR, "--vehicles 2 --fleet-sizes 1,4-5 --report r.html --json").json[
        "fleet_sizes"
    ]
    assert (curve["measure"], curve["today"]) == ("longest", 2)
    found = [(point["size"], point["out"], point["run"]["longest"]) for point in curve["points"]]
    assert found == [(1, 1, 8), (2, 2, 4), (4, 4, 2), (5, 4, 2)]
    assert hgap("check r-plans/fleet-4.json", curve["points"][2]["plan"]).code == 0
    assert "r-plans/fleet-4.csv" in Path("r.html").read_text("utf-8")


def test_a_fleet_with_no_plan_today_is_told_what_would_do(hgap):
    said = hgap(STAR, "--vehicles 1 --capacity 2 --fleet-measure money --fleet-sizes")
    assert said.code == 0
    assert "No plan can exist with 1. So few cannot carry the 4 that the streets need." in said.out
    assert "more than 2 vehicles gain nothing." in said.out


@pytest.mark.parametrize(
    ("flags", "refusal"),
    [
        ("--fleet-sizes many", "must be like 4-12"),
        ("--fleet-sizes 0-3", "each from 1 to 1,000"),
        ("--fleet-sizes 1-999999", "at most 40"),
        ("--fleet-sizes --fleet-measure priority", "No street to serve has a priority"),
        ("--fleet-sizes --fleet-type van", 'no vehicle type "van"'),
        ("--fleet-measure money", "go with --fleet-sizes"),
    ],
)
def test_what_cannot_be_asked_is_refused(hgap, flags, refusal):
    assert refusal in hgap(STAR, flags).refusal


@pytest.mark.parametrize("sizes", ["", "1-2"])
def test_candidates_beside_the_sizes_ask_for_no_depot_without_open(hgap, sizes):
    Path("c.csv").write_text("site\nA\n")
    found = hgap(STAR, "--vehicles 1 --candidates c.csv --json --fleet-sizes", sizes).json
    assert [case["name"] for case in found["cases"]] == ["Today"]
