"""Text in the code pages of other scripts, whether the file names one or not."""

import pytest

from hgap.io import read
from hgap.io.code_pages import codec_named
from hgap.io.text import decode
from tests.io.attributes.networks import in_a_row, kml, shapefile
from tests.io.saving import read_text

NAMED = [
    ("Windows-874", "cp874", "ถนนสีลม"),
    ("Windows-31J", "cp932", "①中央通り"),
    ("SJIS", "cp932", "髙島表通り"),
    ("GB2312", "gbk", "镕中山路"),
    ("ks_c_5601-1987", "cp949", "세종대로"),
    ("ANSI 1251", "cp1251", "ул. Мира"),
    ("Big5", "cp950", "忠孝東路"),
    ("1250", "cp1250", "Marszałkowska"),
]


@pytest.mark.parametrize(("label", "codec", "name"), NAMED)
def test_a_code_page_is_read_wherever_it_is_named(tmp_path, label, codec, name):
    blank = "?" * len(name.encode(codec))
    lines = in_a_row([{"name": blank}])
    shapes, marks = shapefile(tmp_path, lines), kml(tmp_path, lines)
    table = shapes.with_suffix(".dbf")
    table.write_bytes(table.read_bytes().replace(blank.encode(), name.encode(codec)))
    shapes.with_suffix(".cpg").write_text(label)
    label = label.replace(" ", "-")
    declaration = f'<?xml version="1.0" encoding="{label}"?>'
    marks.write_bytes((declaration + marks.read_text().replace(blank, name)).encode(codec))
    page = (
        f'<html><meta http-equiv="Content-Type" content="text/html; charset={label}"><table>'
        f"<tr><td>from<td>to<td>cost<td>name<tr><td>A<td>B<td>1<td>{name}</table>"
    )
    for instance in (read(shapes), read(marks), read_text(tmp_path, page.encode(codec), "a.xls")):
        assert instance.streets[0].name == name
        assert "was read as" not in " ".join(instance.notes)


@pytest.mark.parametrize(("codec", "name"), [row[1:] for row in NAMED])
def test_a_csv_is_told_by_the_words_of_its_streets(codec, name):
    text, notes = f"from,to,cost,name\nA,B,1,{name}\n", []
    assert decode(text.encode(codec), notes) == text
    assert "1252" not in notes[0]


@pytest.mark.parametrize("name", ["L’Être", "Größe m³", "Þórsgata ÁÐ", "AÇÃO ÑÚ", "Søndre Ål"])
def test_western_text_is_not_taken_for_another_script(name):
    assert decode(name.encode("cp1252")) == name


@pytest.mark.parametrize("label", ["", "unicode_escape", "idna", "rot13", "cp037", "no such\0"])
def test_what_is_no_code_page_is_not_used(label):
    assert codec_named(label) is None
