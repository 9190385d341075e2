"""Under any mix of the rules, the done steps and the new routes make one valid night."""

import random
from contextlib import suppress

import pytest

import hgap
from hgap.model import InputError, NoPlanError, Params
from hgap.model.summary import of_day
from tests.mixed_towns import mixed_town
from tests.planning.rest.joining import require_each_once, require_sound_joins

QUICK = Params(ps=4, ni=10, nr=0)
EASED = "be in time", "no longer be done", "no notice"


def replanned(seed):
    """How many of its two replans were held against every rule: with no loss, and with one."""
    try:
        week = hgap.solve(mixed_town(seed), QUICK, threads=1).plan
    except InputError:
        return 0
    rng, checked = random.Random(seed), 0
    for is_lost in (False, True) if week.routes else ():
        night = of_day(week, day := rng.choice(week.routes).day)
        step = rng.choice(rng.choice(night.timetables))
        at = rng.choice([step.end, round(rng.uniform(step.start - step.wait, step.end), 2)])
        when = f"{day} {at:.9f}{' s' if week.instance.timed else ''}" if day else at
        out = [rng.choice(night.numbers)] if is_lost else []
        with suppress(*[NoPlanError] * is_lost):
            result = hgap.solve(week.instance, QUICK, threads=1, like=week, at=when, without=out)
            require_each_once(night, at, result.plan)
            if not (is_lost and any(words in note for words in EASED for note in result.notes)):
                require_sound_joins(night, at, result.plan, out)
                checked += 1
    return checked


@pytest.mark.parametrize("first", [0, 15])
def test_the_done_steps_and_the_new_routes_join(first):
    assert sum(map(replanned, range(first, first + 15))) >= 15
