"""Tiny cases choose the sites that trying every plan for every choice does."""

import random
from dataclasses import replace
from itertools import combinations

import pytest

from hgap.editing.opening import closable, openable, with_sites
from hgap.model import InputError, Params, Settings
from hgap.model.feasibility import require_plannable
from hgap.model.fleet.candidates import Candidate
from hgap.model.plan import objective_value
from hgap.planning.siting import choose_sites
from tests.oracle import random_instance
from tests.random_rules import with_distance_time_money, with_rich_rules
from tests.rich_oracle import best_objective_value


def question(seed):
    """Depots or sites, with rules on two seeds in three, and today's places among the rows."""
    rng, instance = random.Random(f"sites {seed}"), random_instance(seed, rules=seed % 3 > 0)
    if seed % 3 == 2:
        instance = with_distance_time_money(with_rich_rules(instance, seed), seed)
    places = rng.sample(list(instance.junctions), min(5, len(instance.junctions)))
    rows = [Candidate(place, cost_per_day=rng.choice([None, 3, 12, 40])) for place in places]
    fleet = replace(instance.fleet, candidates=rows, open_as=rng.choice(["depot", "depot", "site"]))
    instance = replace(instance, fleet=fleet, skip_unreachable=False)
    return instance, min(rng.choice([1, 1, 2]), len(openable(instance)))


def every_choice(instance, count):
    """The best that each choice with a plan can do."""
    values, today = {}, closable(instance)
    closings = [gone for size in range(len(today) + 1) for gone in combinations(today, size)]
    for opened in combinations(openable(instance), count):
        for closed in closings:
            try:
                require_plannable(chosen := with_sites(instance, opened, closed))
            except InputError:
                continue
            if value := best_objective_value(chosen):
                rows = (row for row in chosen.fleet.candidates if row.site in chosen.open_places)
                rent = sum(row.cost_per_day or 0 for row in rows) * (chosen.minimised == "money")
                values[opened, frozenset(closed)] = *value[:-1], value[-1] + rent
    return values


def outcome(seed):
    instance, count = question(seed)
    values, settings = every_choice(instance, count), Settings(params=Params(ni=200), threads=1)
    if not values:
        with pytest.raises(InputError):
            choose_sites(instance, settings, count)
        return False
    result, best = choose_sites(instance, settings, count), min(values.values())
    assert values[result.opened, frozenset(result.closed)] == pytest.approx(best, abs=1e-3), seed
    assert objective_value(result.plan)[: len(best)] == pytest.approx(best, abs=1e-3), seed
    return True


def test_the_choice_is_that_of_brute_force():
    assert sum(map(outcome, range(12))) >= 8
