"""A message that sets one figure against another never shows the two alike."""

import pytest

from hgap.model import Fleet, Instance, Move, NoPlanError, Plan, Street, drive
from hgap.model.check import violations
from hgap.model.summary import plan_lines
from hgap.solver import solve

THERE_AND_BACK = [Move("serve", 0), Move("deadhead", 0, False)]


def lane(metres=14_120, capacity=None, street=None, **rules):
    """At 36 km/h, the 14,120 m take 23 min 32 s, and there and back 47 min 04 s."""
    streets = [Street("A", "B", metres, metres, name="Lane", priority=1, **(street or {}))]
    return Instance(streets, ["A"], capacity, fleet=Fleet(**rules), length_unit="m")


def timed(metres=14_120, street=None, **rules):
    return lane(metres, None, street, drive_speed=36, start_time="06:00", **rules)


def driven(instance, moves=THERE_AND_BACK):
    return Plan(instance, (drive(instance, "A", moves),))


@pytest.mark.parametrize(
    ("instance", "said"),
    [
        (timed(shift=2820), "is 4 s over the shift: 47 min 04 s against 47 min 00 s."),
        (timed(14_101, shift=2820), "0.2 s over the shift: 47 min 00.2 s against 47 min 00.0 s."),
        (timed(shift=2400), "is 7 min over the shift: 47 min against 40 min."),
        (timed(cycle="1=47min"), "priority 1: 47 min 04 s against 47 min 00 s."),
        (lane(shift=28_230), "is 10.0 m over the shift: 28.24 km against 28.23 km."),
        (lane(capacity=14_110), "is 10.0 m over the capacity: 14.12 km against 14.11 km."),
        (lane(street={"latest": 14_119.8}), "finishes Lane 0.2 m late"),
        (
            timed(breaks="10min@06:40-06:47"),
            "is out until 06:47:04, but lacks the break that must start by 06:47:00.",
        ),
    ],
)
def test_a_violation_has_the_digits_that_show_it(instance, said):
    (line,) = violations(driven(instance))
    assert said in line


def test_a_summary_shows_a_missed_limit_and_leaves_a_kept_one_round():
    def summary(**rules):
        return " ".join(plan_lines(driven(timed(14_420, **rules))))

    assert "48 min 04 s for priority 1 (over its limit of 48 min 00 s)" in summary(cycle="1=48min")
    assert "48 min for priority 1 (limit 48 min)" in summary(cycle="1=2890s")
    assert "1 at 06:24:02 (due 06:24:00)" in summary(deadline="1=06:24")


@pytest.mark.parametrize(
    ("instance", "said"),
    [
        (
            timed(72_050, shift=7200, vehicles=[1]),
            "add up to 2 h 00 min 00 s, but serving the streets alone takes 2 h 00 min 05 s.",
        ),
        (
            timed(36_020, shift=7200),
            "shift of 2 h 00 min 00 s. Lengthen the shift to at least 2 h 00 min 04 s",
        ),
        # 2 h 00 min 40 s is 2.011 h, so 2.01 h would not do.
        (timed(36_200, shift=3700), "Lengthen the shift to at least 2.02 h"),
        (
            timed(36_020, cycle="1=1h"),
            "1 h 00 min 00 s, on Lane: one pass of it takes 1 h 00 min 02",
        ),
        (
            timed(14_420, street={"earliest": "07:00", "latest": "07:24"}),
            "from 07:00:00 and is due by 07:24:00, but serving it takes 24 min 02 s.",
        ),
        (
            timed(72_050, street={"route": "East"}, shift=7200),
            "take 2 h 00 min 05 s to serve, but the shift is 2 h 00 min 00 s.",
        ),
        (
            timed(sites=[("A", "605 s", "07:00", "07:10")]),
            "opens at 07:00:00 and closes at 07:10:00, but a call there takes 10 min 05 s",
        ),
    ],
)
def test_a_refusal_has_the_digits_that_show_its_cause(instance, said):
    with pytest.raises(NoPlanError) as caught:
        solve(instance)
    assert said in str(caught.value)
