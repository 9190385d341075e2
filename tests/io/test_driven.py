from dataclasses import replace
from datetime import timedelta, timezone

import pytest

from hgap.io.driven import driven_csv, read_driven
from hgap.model import InputError, Street
from hgap.tracking.driven import Driven, Pass
from tests.support import ROOT
from tests.trucks import passes, town

TOWN = town({"A0 B0": {"name": "Mill St, East"}})
STORED = (ROOT / "tests" / "fixtures" / "driven-1.csv").read_bytes()
DRIVEN = Driven(
    passes("A0 B0 ~A0", "=Plough") + passes("X B0", "U"),
    {"=Plough": 2},
    timezone(timedelta(hours=-5)),
)


def test_format_1_is_written_and_read():
    assert driven_csv(TOWN, DRIVEN).splitlines() == STORED.splitlines()
    assert read_driven(TOWN, STORED) == DRIVEN


def test_the_first_eight_columns_are_enough():
    text = "vehicle;street;from;to;action;length;start;end\n"
    text += "T;1;b0;a0;Serve;200;15.01.2026 04:00;15.01.2026 04:01:40"
    assert read_driven(TOWN, text.encode()) == Driven(passes("B0 A0"))


def test_a_loop_keeps_its_direction_and_nothing_driven_is_no_fault():
    instance = replace(TOWN, streets=(Street("A0", "A0", 5), *TOWN.streets))
    for driven in (Driven((Pass("T", 0, False, "serve", 5, 9),)), Driven()):
        assert read_driven(instance, driven_csv(instance, driven)) == driven


@pytest.mark.parametrize(
    ("old", "new", "message"),
    [
        (b"U,18", b"U,17", 'row 4 of what was driven, this network has no street "17" from "X"'),
        (b"deadhead", b"drive", 'the action is "drive"'),
        (b"2026-01-14T23:03:20-05:00", b"late", "row 3 of what was driven, the start and the end"),
        (b"forward,1", b"forward,2", "newer HGAP"),
        (b",start,", b",begin,", 'no column "start"'),
    ],
)
def test_refusals(old, new, message):
    with pytest.raises(InputError, match=message):
        read_driven(TOWN, STORED.replace(old, new))
