"""Choices on a long road, where the answers can be worked out by hand."""

import threading
from dataclasses import replace
from itertools import combinations

import numpy as np
import pytest

from hgap.model import Fleet, InputError, Instance, NoPlanError, Params, Settings, Street, check
from hgap.model.fleet.candidates import Candidate
from hgap.planning.siting import choose_sites, proposed, savings
from hgap.planning.siting.choices import Options, ranked
from hgap.solver import solve_with

BRIEF = Settings(params=Params(ni=30), threads=1)


def road(length=40, depots=("0",), candidates=(), capacity=1, more=(), **rules):
    """Each km is a truckful, so one that is k km from a depot takes 2k + 2 km."""
    streets = [Street(str(n), str(n + 1), 1, 1) for n in range(length)]
    fleet = Fleet(candidates=candidates, **rules)
    return Instance([*streets, *more], depots, capacity, fleet=fleet, length_unit="km")


def test_a_few_of_many_choices_are_searched():
    result = choose_sites(road(candidates=range(1, 41)), BRIEF, 2)
    # 0, 16 and 32 leave five stretches of 8 km, and each takes 2 * (1 + ... + 8).
    assert result.plan.cost == 5 * 72
    assert result.plan.instance.depots == ("0", *result.opened)
    assert "Planned routes for the 12 most promising of 780 choices." in result.notes
    check(result.plan)


def test_the_same_seed_gives_the_same_choice_and_plan():
    instance = road(30, candidates=range(1, 31, 6), capacity=4)
    first, second = (choose_sites(instance, BRIEF, 2) for _ in range(2))
    assert (first.opened, first.plan) == (second.opened, second.plan)


def test_there_need_be_no_depot_today():
    result = choose_sites(road(6, (), ["0", "3", "5"]), BRIEF, 1)
    assert (result.opened, result.plan.cost) == (("3",), 2 * 12)


def test_a_refill_site_goes_where_the_trips_are_shortest():
    # The truck ends at its depot, so the site is best a little short of the middle.
    instance = road(8, candidates=["1", "4", "8"], open_as="site", vehicles=[1])
    result = choose_sites(instance, BRIEF, 1)
    assert (result.plan.instance.depots, result.plan.instance.sites) == (("0",), ("4",))


def test_a_shift_rules_out_the_cheapest_site():
    instance = road(10, candidates=["7", "far"], more=[Street("10", "far", 20, 1)], shift=41)
    assert choose_sites(instance, BRIEF, 1).opened == ("far",)
    with pytest.raises(NoPlanError, match=r"No choice of sites gave a plan. With depot .* shift"):
        choose_sites(replace(instance, fleet=replace(instance.fleet, shift=30)), BRIEF, 1)


def test_a_site_s_cost_counts_only_where_money_is_minimised():
    rows = [Candidate("4", "Dear", 30), Candidate("2", "Cheap", 1)]
    instance = road(6, candidates=rows, cost_per_km=1)
    assert choose_sites(instance, BRIEF, 1).opened == ("4",)
    in_money = replace(instance, fleet=replace(instance.fleet, minimise="money"))
    result = choose_sites(in_money, BRIEF, 1)
    # 18 km and 30 against 24 km and 1.
    assert (result.opened, result.plan.cost) == (("2",), 24)
    assert "The next best choice is Dear open: about 23.00 dearer a run." in result.notes


def test_it_says_when_no_site_pays():
    instance = road(6, candidates=[("4", "", 30)], cost_per_km=1, minimise="money")
    # 42 km today, against 18 km and 30.
    assert choose_sites(instance, BRIEF, 1).notes == (
        "Opening nothing would be cheaper: with what its sites cost, this is about 6.00 dearer "
        "a run.",
    )


def test_a_depot_closes_if_that_pays_unless_a_locked_route_needs_it():
    rows = [("0", "", 50), ("4", "", 1)]
    instance = road(6, ("0", "4"), rows, cost_per_km=1, minimise="money")
    result = choose_sites(instance, BRIEF, 0)
    assert (result.closed, result.plan.cost) == (("0",), 20 + 6)
    plan = solve_with(instance, BRIEF).plan
    keep = replace(plan, routes=tuple(replace(r, locked=r.depot == "0") for r in plan.routes))
    assert choose_sites(instance, BRIEF, 0, keep=keep).closed == ()


def test_no_choice_wins_by_leaving_work_out():
    instance = road(6, (), ["3", "x"], more=[Street("x", "y", 1, 1)])
    assert choose_sites(replace(instance, skip_unreachable=True), BRIEF, 1).opened == ("3",)


def test_a_site_that_no_route_uses_is_named():
    instance = road(2, candidates=["far"], more=[Street("2", "far", 9, required=False)])
    notes = choose_sites(instance, BRIEF, 1).notes
    assert "No route uses depot far, which would save nothing." in notes


def test_stopping_gives_the_best_so_far():
    stop, seen = threading.Event(), []

    def watch(progress):
        seen.append(progress)
        if len(seen) == 3:
            stop.set()

    result = choose_sites(road(candidates=range(1, 41)), BRIEF, 2, on_progress=watch, stop=stop)
    check(result.plan)
    assert len(result.opened) == 2
    assert [p.fraction for p in seen] == sorted(p.fraction for p in seen)
    assert seen[-1].fraction < 0.3


def test_with_no_time_the_estimate_chooses_and_says_so():
    result = choose_sites(road(candidates=["5", "27", "40"]), replace(BRIEF, time_limit=0), 1)
    assert result.opened == ("27",)
    assert any("an estimate alone picked it" in note for note in result.notes)


@pytest.mark.parametrize(("count", "words"), [(2, "Cannot open 2 of 1 candidate,"), (-1, "from 0")])
def test_a_count_that_the_table_cannot_meet_is_refused(count, words):
    with pytest.raises(InputError, match=words):
        choose_sites(road(3, candidates=["0", "2"]), BRIEF, count)


def test_every_choice_is_ranked_once_and_the_best_first():
    estimate = np.random.default_rng(1).random((30, 9))
    options = Options(2, (0, 1), np.full(9, 0.8), 3)
    choices = list(ranked(options, estimate))
    assert len(set(choices)) == len(choices) == options.combinations == 35 * 4

    def cost(places):
        return estimate[:, places].min(axis=1).sum() + 0.8 * len(places)

    every = ([*a, *b] for a in ([], [0], [1], [0, 1]) for b in combinations(range(2, 9), 3))
    assert options.open_in(choices[0]) == min(every, key=cost)


def test_the_savings_on_a_road_are_exact():
    instance = road(6)
    for plan in (None, solve_with(instance, BRIEF).plan):
        saved = savings(instance, plan)
        # 42 km today, against 24, 18 and 24.
        assert [saved[junction] for junction in "246"] == pytest.approx([18, 24, 18])


def test_proposals_are_spread_and_begin_with_the_best():
    places = [int(place) for place in proposed(road(60), 3)]
    assert places[0] in (39, 40, 41)
    assert min(abs(a - b) for a, b in combinations([0, *places], 2)) > 8
    assert proposed(road(2), 5) in (("1", "2"), ("2", "1"))


def test_under_best_effort_the_first_priority_wins_though_another_choice_reaches_none_of_it():
    streets = [Street("A", "B", 1, 1, priority=1), Street("P", "Q", 9, 1, priority=2)]
    islands = Instance(streets, (), fleet=Fleet(candidates=["P", "A"], best_effort=True))
    assert choose_sites(islands, BRIEF, 1).opened == ("A",)


def test_a_candidate_among_skipped_streets_is_named():
    rows = ["1", Candidate("P", "Isle")]
    town = replace(road(2, candidates=rows, more=[Street("P", "Q", 1, 1)]), skip_unreachable=True)
    result = choose_sites(town, BRIEF, 1)
    assert result.opened == ("1",)
    assert "Skipped streets could be reached from Isle." in result.notes[-1]
    at_best = replace(town, fleet=replace(town.fleet, best_effort=True))
    assert choose_sites(at_best, BRIEF, 1).opened == ("P",)
