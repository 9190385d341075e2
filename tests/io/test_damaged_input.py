"""Whatever is done to a file, the outcome is a result or a clear refusal."""

import io
import zipfile

import pytest
from hypothesis import strategies as st

from hgap.io import read_plan, read_project, to_bytes
from hgap.model import InputError, InvalidPlanError, check
from tests.io.damage import BOTH, outcomes, with_one_value_replaced
from tests.io.dialects import DIALECTS, LPR
from tests.io.saving import saved, workbook
from tests.io.test_project import FIXTURE
from tests.io.test_solution import CSV, INSTANCE

TABLE = 'from;to;length (km);demand;oneway;lon1;lat1;lon2;lat2\nA;"B";1,5;2;FT;10;50;10,01;50\n'
FILES = {**DIALECTS, "Lpr": LPR, "table": TABLE, "project": FIXTURE.read_text("utf-8")}
PIECES = [*"\n\r\t\0 ,;:\"'.-()[]{}0", "1e999", "nan", "9" * 400, "²", "\ufeff", "sep=", "null"]
EDITS = st.lists(
    st.tuples(
        st.floats(0, 1),
        st.sampled_from([0, 0, 1, 1, 3, 20, 10_000]),
        st.sampled_from(["", *PIECES]).map(str.encode) | st.binary(max_size=3),
    ),
    min_size=1,
    max_size=3,
)
VALUES = st.recursive(
    st.none() | st.booleans() | st.integers() | st.floats() | st.text(max_size=2),
    lambda inner: st.lists(inner, max_size=2) | st.dictionaries(st.text(max_size=1), inner),
    max_leaves=3,
)


@pytest.fixture(scope="module")
def folder(tmp_path_factory):
    return tmp_path_factory.mktemp("damaged")


def damaged(data, edits):
    for share, length, piece in edits:
        start = int(share * len(data))
        data = data[:start] + piece + data[start + length :]
    return data


def opens(path):
    """What opens must also save and reopen unchanged. A refusal must be one short message."""
    try:
        project = read_project(path)
    except InputError as refusal:
        message = str(refusal)
    else:
        assert read_project(saved(path.parent, to_bytes(project, ".json"), "again.json")) == project
        return True
    assert message.endswith(".")
    assert len(message) < 2000
    return False


@pytest.mark.parametrize("kind", FILES)
def test_damaged_text(folder, kind):
    def attempt(edits):
        return opens(saved(folder, damaged(FILES[kind].encode(), edits), "network.txt"))

    assert attempt([])
    assert outcomes(attempt, EDITS, 60) == BOTH


def test_a_damaged_workbook(folder):
    workbook(path := folder / "whole.xlsx", Streets=[["from", "to", "cost"], ["A", 7, 1.5]])

    def attempt(damage):
        edits, part = damage
        packed = io.BytesIO()
        with zipfile.ZipFile(path) as old, zipfile.ZipFile(packed, "w") as new:
            for name in old.namelist():
                new.writestr(name, damaged(old.read(name), edits if part and part in name else []))
        return opens(saved(folder, damaged(packed.getvalue(), [] if part else edits), "a.xlsx"))

    parts = st.sampled_from(["", "sheet1", "workbook.xml", "styles"])
    assert attempt(([], ""))
    assert outcomes(attempt, st.tuples(EDITS, parts), 60) == BOTH


def test_any_value_anywhere_in_a_project(folder):
    def attempt(text):
        return opens(saved(folder, text, "project.json"))

    assert outcomes(attempt, with_one_value_replaced(FILES["project"], VALUES), 200) == BOTH


def test_a_damaged_plan_that_passes_has_the_true_cost(folder):
    def attempt(edits):
        try:
            cost = check(read_plan(INSTANCE, saved(folder, damaged(CSV.encode(), edits))))
        except (InputError, InvalidPlanError):
            return False
        assert cost == 3000000001227.5
        return True

    assert attempt([])
    assert outcomes(attempt, EDITS, 200) == BOTH
