import csv
from pathlib import Path

import pytest

from hgap.io.solution import solution_csv
from tests.trucks import ENDS, METRES, fixes, log_text, plan_of, position, town

ROUTE = "A0 B0 X ~B0 C0 D0 D1 ~C1 ~B1 ~A1 ~A0"
MATCH = "match streets.csv log.csv --junctions junctions.csv"


@pytest.fixture(autouse=True)
def _files(hgap):
    """The truck skips the dead end, and has come as far as D0. The plan has other demands."""
    streets = (f"{a},{b},{80 if b == 'X' else 200}" for a, b in ENDS)
    Path("streets.csv").write_text("\n".join(["from,to,length (m)", *streets]))
    junctions = ("{},{},{}".format(name, *position(*at)) for name, at in METRES.items())
    Path("junctions.csv").write_text("\n".join(["id,lon,lat", *junctions]))
    Path("log.csv").write_text(log_text(fixes("A0 B0 C0 D0")))
    Path("plan.csv").write_bytes(solution_csv(plan_of(town(), ROUTE)))


@pytest.mark.parametrize("flags", ["", "--skip-unreachable"])
def test_it_needs_no_depots(hgap, flags):
    found = hgap(MATCH, flags, "--out driven.csv --json").json
    figures = [found[key] for key in ("fixes", "matched", "distance", "served", "missed_length")]
    assert figures == [13, 1, 600, 600, 2880]
    assert (len(found["missed"]), found["missed"][-1]) == (15, "B0-X (row 19)")
    header, *rows = csv.reader(Path("driven.csv").read_text().splitlines())
    assert header[:8] == ["vehicle", "street", "from", "to", "action", "length", "start", "end"]
    assert [row[:6] for row in rows[1:2]] == [["T", "2", "B0", "C0", "serve", "200"]]


def test_a_plan_brings_its_own_depots(hgap):
    found = hgap(MATCH, "--plan plan.csv --json").json
    assert (found["routes"], found["done_length"], found["to_come_length"]) == ({"T": 1}, 600, 200)
    lines = hgap(MATCH, "--plan plan.csv --miles").out.splitlines()
    assert "T drove Route 1." in lines
    assert lines[3] == (
        "Done: 0.37 mi, 17% of the length to serve. Missed: 1.7 mi. Still to come: 0.12 mi."
    )


def test_refusals(hgap):
    assert "would overwrite an input" in hgap(MATCH, "--out log.csv").refusal
    assert "writes a .csv file" in hgap(MATCH, "--out driven.gpx").refusal
    assert "this network lacks" in hgap("match streets.csv log.csv").refusal
    Path("plan.csv").write_text(Path("plan.csv").read_text().replace("C0", "Z9"))
    assert "plan does not fit this network" in hgap(MATCH, "--plan plan.csv").refusal
