"""Input that is too large is refused before it is parsed."""

import zipfile

import pytest

from hgap.io import read
from hgap.io.json_text import load_json
from hgap.model import InputError, limits
from tests.io.saving import read_text, workbook


def padded_workbook(folder, part, content):
    source = workbook(folder / "a.xlsx", Streets=[["from", "to", "cost"], ["A", "B", 1]])
    with zipfile.ZipFile(source) as old, zipfile.ZipFile(folder / "b.xlsx", "w", 8) as new:
        for name in old.namelist():
            new.writestr(name, content(old.read(name)) if part in name else old.read(name))
    return folder / "b.xlsx"


@pytest.mark.parametrize(
    ("head", "piece", "times", "cause"),
    [
        ("from,to,cost\n", "A,B,1\n", 1_000_000, "limit of 200,000 rows"),
        ("from,to,cost\n", ",", 11_000_000, "limit of 10,000,000 cells"),
        ("VERTICES : 2\nARISTAS_REQ : 1\n", "1 2 3 4\n", 1_000_000, "limit of 200,000 streets"),
        ("9000000000\n1\n", "0 1 2 3\n", 1, "9,000,000,000 junctions"),
        ("", "[", 200_000, "nested deeper than the limit of 100"),
        ('{"app":"hgap","format":1,"network":', '{"a":', 200_000, "nested deeper"),
    ],
)
@pytest.mark.slow
def test_too_much_is_refused(tmp_path, head, piece, times, cause):
    with pytest.raises(InputError, match=cause):
        read_text(tmp_path, head + piece * times)


def test_brackets_in_strings_are_not_nesting():
    text = "[" * 500 + '\\"' + "{" * 500 + "\\\\"
    assert len(load_json(f'["{text}", ""]')) == 2


def test_a_file_over_the_size_limit(tmp_path):
    with (tmp_path / "big.csv").open("wb") as file:
        file.truncate(limits.FILE_BYTES + 1)
    with pytest.raises(InputError, match="limit of 200 MB"):
        read(tmp_path / "big.csv")


@pytest.mark.parametrize(
    ("part", "before", "piece", "times", "cause"),
    [
        ("sheet1", b"</sheetData>", b"<row><c><v>1</v></c></row>", 300_000, "200,000 rows"),
        ("sheet1", b"</sheetData>", b'<row r="9000000000"/>', 1, "1,048,576 rows"),
        ("styles", b"</cellXfs>", b"<xf/>", 1_100_000, "formatting"),
    ],
)
@pytest.mark.slow
def test_a_swollen_workbook(tmp_path, part, before, piece, times, cause):
    path = padded_workbook(tmp_path, part, lambda xml: xml.replace(before, piece * times + before))
    with pytest.raises(InputError, match=cause):
        read(path)


def test_a_workbook_that_unpacks_to_too_much(tmp_path, monkeypatch):
    monkeypatch.setattr(limits, "UNPACKED_BYTES", 1_000_000)
    with pytest.raises(InputError, match="unpacks to more than the limit of 1 MB"):
        read(padded_workbook(tmp_path, "sheet1", lambda xml: xml + b" " * 1_000_000))


def test_a_workbook_cannot_pull_in_another_file(tmp_path):
    other = tmp_path / "other.txt"
    other.write_text("private")
    entity = f'<!DOCTYPE x [<!ENTITY e SYSTEM "{other.as_uri()}">]>'.encode()
    with pytest.raises(InputError, match="damaged"):
        read(
            padded_workbook(tmp_path, "sheet1", lambda xml: entity + xml.replace(b">1<", b">&e;<"))
        )
