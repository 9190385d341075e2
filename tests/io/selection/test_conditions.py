"""COLUMN=A,B."""

import pytest

from hgap.io.selection.conditions import meeting, parse_conditions
from hgap.model import InputError, Instance, Street

CELLS = [
    "Main",
    " main ",
    "Lane",
    "",
    "North, upper",
    "Lane / Track",
    "01",
    "2.0",
    "3",
    "03",
    "yes",
]
TOWN = Instance(
    [Street("A", "B", 1, name=f"S{i}", attributes={"Road_Class": c}) for i, c in enumerate(CELLS)]
)


def met(condition, notes=None):
    (parsed,) = parse_conditions(condition)
    return sorted(meeting(TOWN, parsed, [] if notes is None else notes))


@pytest.mark.parametrize(
    ("condition", "streets"),
    [
        ("road class = MAIN ", [0, 1]),
        ("Road_Class==main, lane", [0, 1, 2, 5]),
        ("Road_Class!=main,lane", [3, 4, 6, 7, 8, 9, 10]),
        ("Road_Class=", [3]),
        ("Road_Class=track,", [3, 5]),
        ("Road_Class=North, upper", [4]),
        ('Road_Class="North, upper",Track', [4, 5]),
        ("Road_Class=Lane / Track", [5]),
        ("Road_Class=1,2", [6, 7]),
        ("Road_Class=3", [8]),
        ("Road_Class=3.0", [8, 9]),
        ("Road_Class=true", [10]),
        ("NAME=s2", [2]),
        ("name!=", list(range(11))),
        ({"Road_Class": ["North, upper", 2]}, [4, 7]),
    ],
)
def test_values_match_as_people_type_them(condition, streets):
    assert met(condition) == streets


@pytest.mark.parametrize(
    ("condition", "message"),
    [
        ("Class", "Write COLUMN=A,B"),
        ("Road_Class>=2", "is no condition"),
        ("kind=Main", 'no column "kind".* "name", "Road_Class"'),
        ("Road_Class=Mian", 'No street has "Mian".* nearest is " ?[Mm]ain".* "Lane", blank'),
        ("Road_Class!=Alley", 'No street has "Alley"'),
    ],
)
def test_a_refusal_lists_what_is_there(condition, message):
    with pytest.raises(InputError, match=message):
        met(condition)


def test_one_unknown_value_of_several_is_noted():
    assert met("Road_Class=Track,Alley", notes := []) == [5]
    assert 'No street has "Alley"' in notes[0]
