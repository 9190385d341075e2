from dataclasses import replace

import pytest

from hgap.editing.hours import moment_of
from hgap.editing.typed_times import time_as_typed, typed_service_time, typed_time
from hgap.model import Fleet, Instance

METRES = Instance((), length_unit="m")
MILES = replace(METRES, shown_in_miles=True)
TIMED = replace(METRES, fleet=Fleet(drive_speed=30, start_time="05:00"))


@pytest.mark.parametrize(
    ("instance", "time", "text"),
    [
        (METRES, 5000, "5000 m"),
        (MILES, 3218.688, "2 mi"),
        (Instance(()), 12.5, "12.5"),
        (TIMED, 4500, "1 h 15 min"),
        (TIMED, 486.49, "8 min 6.49 s"),
        (TIMED, 0, "0 s"),
    ],
)
def test_a_number_is_shown_as_text_that_means_the_same(instance, time, text):
    assert time_as_typed(instance, time) == text
    assert moment_of(instance, typed_time(instance, text)) == time


def test_a_bare_length_is_in_the_unit_on_show_and_a_time_stays_as_typed():
    assert [typed_time(MILES, text) for text in ("2", "500 m", " ")] == [3218.688, 500, None]
    assert [typed_service_time(one, "100") for one in (METRES, MILES)] == [100, 30.48]
    for text in ("06:15", "0700", "2 h"):
        assert typed_time(METRES, text) == typed_time(TIMED, text) == text
