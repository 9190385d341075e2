import json
from dataclasses import replace
from math import inf

import pytest

import hgap
from hgap import InputError, Instance, Street
from hgap.cli import main
from hgap.io.tables.turn_table import with_turn_table
from tests.io.saving import saved, workbook
from tests.maps import noted
from tests.support import CASES

HEADER = "from,via,to,cost\n"
LANE = Instance([Street("A", "B", 1), Street("B", "007", 1), Street("B", "a", 1)])
AHEAD, BACK = ("A", "B", "007"), ("007", "B", "A")


@pytest.fixture
def laid(tmp_path):
    def lay(text, instance=LANE, **options):
        return with_turn_table(instance, saved(tmp_path, text, "turns.csv"), **options)

    return lay


@pytest.mark.parametrize(
    "text",
    [
        HEADER + "A,B,007,banned\n007,B,A,2.5\n007,B,A,2.50\n",
        "Our turns\n\nFrom node;Via node;To node;Penalty\nA;b;7;Not Allowed\n7.0;B;A;2,5\n",
        "cost\tto\tvia\tfrom\tremark\nBANNED\t007\tB\tA\tsign\n2.5 s\tA\tB\t007\t\n".encode(
            "utf-16"
        ),
    ],
)
def test_a_table_as_people_save_it(laid, text):
    assert laid(text).turns == ((AHEAD, inf), (BACK, 2.5))


def test_a_workbook(tmp_path):
    path = workbook(tmp_path / "t.xlsx", Turns=[["from", "via", "to", "cost"], ["A", "B", 7, 3]])
    assert with_turn_table(LANE, path).turns == ((AHEAD, 3),)


def test_a_header_alone_changes_nothing(laid):
    assert laid(HEADER) == LANE


@pytest.mark.parametrize(
    ("rows", "words"),
    [
        ("A,B,Z,1", 'row 2, the column "to" is "Z", but must be a junction'),
        (",B,A,banned", 'row 2, the column "from" is empty'),
        ("A,,A,banned", 'row 2, the column "via" is empty'),
        ("A,B,A,-1", 'row 2, the column "cost" is "-1"'),
        ("A,B,A,banned\nB,A,B,", 'row 3, the column "cost" is empty'),
        ("A,B,A,maybe", 'row 2.* a number or "banned"'),
        ("A,B,007,1\nA,B,7,banned", "one cost in row 2 and another in row 3"),
    ],
)
def test_a_bad_row_is_refused_by_its_number(laid, rows, words):
    with pytest.raises(InputError, match=f"^Turn table: .*{words}"):
        laid(HEADER + rows)


def test_an_id_that_fits_two_junctions_is_refused(laid):
    with pytest.raises(InputError, match='could mean "07" or "007"'):
        laid(HEADER + "7,07,7,1", Instance([Street("07", "007", 1)]))


def test_a_missing_column_is_named(laid):
    with pytest.raises(InputError, match='recognised as "via"'):
        laid("from,to,cost\nA,B,1")


def test_a_row_off_the_streets_is_noted(laid):
    instance = laid(HEADER + "B,A,007,banned")
    assert not instance.turns
    assert noted(instance, "no street joins the junctions: row 2")


def test_rows_replace_costs_and_lift_no_ban(laid):
    text = HEADER + "A,B,007,1\n007,B,A,2\nA,B,A,banned"
    once = laid(text, replace(LANE, turns=[(AHEAD, 5), (BACK, "banned"), (AHEAD, 4)]))
    assert once.turns == ((AHEAD, 1), (BACK, inf), (("A", "B", "A"), inf))
    assert noted(once, "ban holds for row 3")
    twice = laid(text, once)
    assert (twice, twice.notes) == (once, once.notes)


def test_on_foot_only_costs_count(tmp_path):
    turns = saved(tmp_path, HEADER + "A,B,A,banned\nB,A,B,2", "turns.csv")
    instance = hgap.read(saved(tmp_path, "from,to,cost\nA,B,1"), turns=turns, on_foot=True)
    assert instance.turns == ((("B", "A", "B"), 2),)
    assert noted(instance, "Left out 1 banned turn")


def test_the_known_case(monkeypatch, capsys, tmp_path):
    monkeypatch.chdir(CASES / "rules" / "turns")
    flags, plan = (CASES / "rules/turns/flags").read_text().split(), str(tmp_path / "plan.csv")
    assert main(["solve", "streets.csv", *flags, "--json", "--ni", "200", "--out", plan]) == 0
    assert json.loads(capsys.readouterr().out)["cost"] == 77
    assert main(["check", "streets.csv", plan, *flags]) == 0
    assert capsys.readouterr().out == "77\n"


def test_check_names_a_banned_turn_and_solve_spares_the_table(tmp_path, capsys):
    streets, plan = str(saved(tmp_path, "from,to,cost\nA,B,1\nB,C,1")), str(tmp_path / "plan.csv")
    assert main(["solve", streets, "--depots", "A", "--ni", "1", "--out", plan]) == 0
    turns = saved(tmp_path, HEADER + "A,B,C,banned", "turns.csv")
    capsys.readouterr()
    assert main(["check", streets, plan, "--depots", "A", "--turns", str(turns)]) == 1
    assert "is not allowed" in "".join(capsys.readouterr())
    turns.write_text(HEADER)
    assert main(["solve", streets, "--depots", "A", f"--turns={turns}", f"--out={turns}"]) == 2
    assert turns.read_text() == HEADER


@pytest.mark.parametrize(
    ("text", "note"),
    [
        ("from,via,to,time (min)\nA,B,007,2\n", '"min", but were not converted'),
        (HEADER + "A,B,007,2 km\n", '"km", but were not converted'),
        (HEADER, "no turns"),
    ],
)
def test_what_may_not_be_meant_is_said(laid, text, note):
    assert note in " ".join(laid(text).notes)
