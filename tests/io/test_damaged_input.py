"""Whatever is done to a file, the outcome is a result or a clear refusal."""

import io
import json
import zipfile
from contextlib import suppress

import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from hgap.io import read_plan, read_project, to_bytes
from hgap.model import InputError, InvalidPlanError, check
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
seeded = settings(max_examples=60, derandomize=True, database=None, deadline=None)


@pytest.fixture(scope="module")
def folder(tmp_path_factory):
    return tmp_path_factory.mktemp("damaged")


def damaged(data, edits):
    for share, length, piece in edits:
        start = int(share * len(data))
        data = data[:start] + piece + data[start + length :]
    return data


def require_sound(path):
    """What opens must also save and reopen unchanged."""
    try:
        project = read_project(path)
    except InputError as refusal:
        message = str(refusal)
    else:
        assert read_project(saved(path.parent, to_bytes(project, ".json"), "again.json")) == project
        return
    assert message.endswith(".")
    assert len(message) < 2000


@pytest.mark.parametrize("kind", FILES)
@seeded
@given(edits=EDITS)
def test_damaged_text(folder, kind, edits):
    require_sound(saved(folder, damaged(FILES[kind].encode(), edits), "network.txt"))


@seeded
@given(edits=EDITS, part=st.sampled_from(["", "sheet1", "workbook.xml", "styles"]))
def test_a_damaged_workbook(folder, edits, part):
    path = folder / "whole.xlsx"
    if not path.exists():
        workbook(path, Streets=[["from", "to", "cost"], ["A", 7, 1.5]])
    packed = io.BytesIO()
    with zipfile.ZipFile(path) as old, zipfile.ZipFile(packed, "w") as new:
        for name in old.namelist():
            new.writestr(name, damaged(old.read(name), edits if part and part in name else []))
    require_sound(saved(folder, damaged(packed.getvalue(), [] if part else edits), "a.xlsx"))


@settings(seeded, max_examples=200)
@given(data=st.data(), value=VALUES)
def test_any_value_anywhere_in_a_project(folder, data, value):
    def places(node):
        for key in node if isinstance(node, dict) else range(len(node)):
            yield node, key
            yield from places(node[key]) if isinstance(node[key], dict | list) else ()

    document = json.loads(FILES["project"])
    everywhere = list(places(document))
    node, key = everywhere[data.draw(st.integers(0, len(everywhere) - 1))]
    node[key] = value
    require_sound(saved(folder, json.dumps(document), "project.json"))


@settings(seeded, max_examples=200)
@given(edits=EDITS)
def test_a_damaged_plan_that_passes_has_the_true_cost(folder, edits):
    with suppress(InputError, InvalidPlanError):
        plan = read_plan(INSTANCE, saved(folder, damaged(CSV.encode(), edits)))
        assert check(plan) == 3000000001227.5
