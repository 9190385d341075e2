"""Small inputs with answers worked out by hand, and public ones with a known optimum."""

import csv
from pathlib import Path

import pytest

from tests.support import CASES, needs_data, outside_cost, public

QUICK = "--ni 200 --threads 1 --json --out plan.csv"
BASIC = [
    ("parallel.csv", "--depots A --capacity 1", {"cost": 13}),
    ("ring.csv", "--depots A --capacity 1", {"cost": 9}),
    ("decimals.csv", "--depots A --capacity 0.3", {"cost": 0.6, "routes": 1}),
    ("zero-cost.csv", "--depots A --capacity 1", {"cost": 8}),
    ("odd-ids.csv", "--depots 007 --capacity 3", {"cost": 12}),
    ("huge-costs.csv", "--depots A --capacity 2", {"cost": 12000000004}),
    ("no-load.csv", "--depots A --capacity 1", {"cost": 8}),
    ("nothing-to-do.csv", "--depots A --capacity 1", {"cost": 0, "routes": 0}),
    ("islands.csv", "--depots A,C --capacity 1", {"cost": 10}),
    ("islands.csv", "--depots A --depots C --capacity 1", {"cost": 10}),
    (
        "islands.csv",
        "--depots A --capacity 1 --skip-unreachable",
        {"cost": 4, "skipped": ["Harbour Road (row 3)"]},
    ),
    ("one-way.csv", "--depots A --capacity 1", {"cost": 9}),
    ("risky-names.csv", "--depots A --capacity 3", {"cost": 3}),
    ("t-junction.geojson", "--depots @50,10", {"cost": pytest.approx(509, rel=0.01)}),
    ("near-miss.geojson", "--depots @50,10", {"cost": pytest.approx(509, rel=0.01)}),
]
FLEET = [
    ("u-turn.csv", "--depots A --capacity 1 --u-turn-cost 2", {"cost": 12}),
    ("u-turn.csv", "--depots A --capacity 1 --u-turn-cost 50", {"cost": 13}),
    ("shift.csv", "--depots A --capacity 9 --shift 13", {"cost": 24, "routes": 2}),
    ("shift.csv", "--depots A --capacity 9", {"cost": 14, "routes": 1}),
    ("two-yards.csv", "--depots A,Z --capacity 1 --vehicles 1,1", {"cost": 24}),
    ("two-yards.csv", "--depots A,Z --capacity 1", {"cost": 4}),
    ("tip.csv", "--depots A --capacity 1 --unload-at T --unload-cost 3", {"cost": 38, "routes": 1}),
    ("balance.csv", "--depots A --vehicles 2 --objective longest", {"cost": 12, "longest": 6}),
    ("parallel.csv", "--depots A --both-sides", {"cost": 20}),
]


@pytest.mark.parametrize(
    ("method", "name", "flags", "answer"),
    [("hgap", *case) for case in BASIC] + [("hgap+", *case) for case in BASIC + FLEET],
)
def test_the_right_answer_which_passes_the_check(hgap, method, name, flags, answer):
    result = hgap("solve", CASES / name, flags, QUICK, "--method", method).json
    assert {key: result[key] for key in answer} == answer
    checked = hgap("check", CASES / name, "plan.csv", flags)
    assert (checked.code, float(checked.out)) == (0, result["cost"])


@pytest.mark.parametrize(
    ("name", "flags", "words"),
    [
        ("islands.csv", "--depots A --capacity 1", ["Harbour Road"]),
        ("one-way-trap.csv", "--depots A --capacity 5", ["Ramp Street", "way back"]),
        ("too-heavy.csv", "--depots A --capacity 100", ["Market Street", "120", "100"]),
        ("shift.csv", "--depots A --capacity 9 --shift 11", ["B-C", "shift"]),
        ("two-yards.csv", "--depots A --capacity 1 --vehicles 1", ["carries 1", "need 2"]),
        ("bridge.geojson", "--depots @50,10", ["Flyover"]),
    ],
)
def test_a_refusal_is_one_line_and_writes_nothing(hgap, name, flags, words):
    refusal = hgap("solve", CASES / name, flags, QUICK).refusal
    assert all(word in refusal for word in words), refusal
    assert not list(Path().iterdir())


@pytest.mark.parametrize(
    ("name", "depot", "word"),
    [("nothing-to-do.csv", "A", "No street is required"), ("near-miss.geojson", "@50,10", "gap")],
)
def test_what_was_assumed_or_repaired_is_noted(hgap, name, depot, word):
    assert word in " ".join(hgap("solve", CASES / name, "--depots", depot, QUICK).json["notes"])


@pytest.mark.parametrize(
    ("name", "depot", "column", "cells"),
    [
        ("odd-ids.csv", "007", "from", {"007", "7", "NA", "9876543210123"}),
        ("risky-names.csv", "A", "name", {"'=1+1", '<b>Elm</b> & "Oak"', "*Rue* $5 Étoile$"}),
    ],
)
def test_text_is_written_as_typed(hgap, name, depot, column, cells):
    hgap("solve", CASES / name, "--depots", depot, QUICK)
    rows = csv.DictReader(Path("plan.csv").read_text("utf-8-sig").splitlines())
    assert {row[column] for row in rows} == cells


@pytest.mark.slow
@needs_data
@pytest.mark.parametrize(
    ("name", "optimum"),
    [
        ("gdb1-english.dat", 316),
        ("gdb1-lpr.txt", 316),
        ("kshs1-bare.dat", 14661),
        ("egl-e1-A-english.dat", 3548),
        ("C01-bare.dat", 4150),
        ("C01-adjacency.txt", 4150),
        ("../mixed/Lpr-a-01.txt", 13484),
    ],
)
def test_each_dialect_gives_its_known_optimum(hgap, name, optimum):
    path = public(f"dialects/{name}")
    # The search is random, so a few seeds may try.
    runs = (f"--seed {seed} --threads 1 --json --out plan.csv" for seed in range(1, 6))
    assert optimum in (hgap("solve", path, flags).json["cost"] for flags in runs)
    if "bare" not in name and "adjacency" not in name:
        assert outside_cost(path, "plan.csv") == optimum


@pytest.mark.slow
@needs_data
def test_the_sleeping_giant_trails(hgap):
    trails, nodes = (public(f"streets/{kind}list_sleeping_giant.csv") for kind in ("edge", "node"))
    flags = "--depots b_end_east --threads 1 --json --junctions"
    assert hgap("solve", trails, flags, nodes).json["cost"] == 32.12
