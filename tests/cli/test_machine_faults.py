"""A disk that is full, and a signal to stop."""

import errno
import sys
import tempfile

import pytest

from hgap.io import files
from tests.io.attributes.networks import geopackage, in_a_row, shapefile
from tests.support import CASES

posix_only = pytest.mark.skipif(sys.platform == "win32", reason="Windows has no such signal")


def full(*_, **__):
    raise OSError(errno.ENOSPC, "No space left on device")


def test_every_output_is_tried_and_the_cost_is_printed(hgap, tmp_path, monkeypatch):
    draft = files._draft
    monkeypatch.setattr(
        files,
        "_draft",
        lambda path, data: (full if data and path.stem == "a" else draft)(path, data),
    )
    done = hgap("solve", CASES / "ring.csv", "--depots A --ni 5 --out a.csv --out b.csv")
    assert (done.code, [path.name for path in tmp_path.iterdir()]) == (2, ["b.csv"])
    assert "Cost " in done.out
    assert done.out.endswith("Wrote b.csv.\n")
    assert "a.csv cannot be written: no space left" in done.err.splitlines()[-1]


@pytest.mark.parametrize("write", [shapefile, geopackage])
def test_reading_with_no_room_for_temporary_files(hgap, tmp_path, monkeypatch, write):
    path = write(tmp_path, in_a_row([{"name": "Ash"}]))
    monkeypatch.setattr(tempfile, "mkdtemp", full)
    assert "set TMPDIR" in hgap("solve", path).refusal
