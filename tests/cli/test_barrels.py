"""A city's litter barrels, emptied by a side-loader."""

import csv
import json
from pathlib import Path

from tests.support import public


def test_every_barrel_is_served_or_named(hgap):
    barrels = public("streets/cambridge_barrels.geojson")
    flags = (
        "--one-side --depots @42.37047,-71.09884 --skip-unreachable --threads 1 --time-limit 0.5"
    )
    outputs = "--json --out-stops stops.csv"
    streets = public("streets/cambridge.geojson")
    notes = " ".join(hgap("solve", streets, "--stops", barrels, flags, outputs).json["notes"])
    rows = list(csv.DictReader(Path("stops.csv").read_text("utf-8-sig").splitlines()))
    ids = [str(feature["id"]) for feature in json.loads(barrels.read_text("utf-8"))["features"]]
    assert len(set(ids)) == 990
    assert [row["id"] for row in rows] == ids
    assert all(row["route"] or f"Stop {row['id']} (" in notes for row in rows)
