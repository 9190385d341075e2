"""A comparison's figures, against hand calculations, and what keeps it honest."""

from dataclasses import replace
from threading import Event

import pytest

from hgap.editing.marking import without_pins
from hgap.experiments import comparing as comparing_module
from hgap.experiments.comparing import Comparing
from hgap.experiments.comparison import UNSEARCHED, Comparison
from hgap.io import read
from hgap.model import InputError, Instance, NoPlanError, Params, Settings, Street
from hgap.model.fleet.candidates import Candidate
from hgap.model.scenario import Scenario, Year
from hgap.solver import solve_with
from tests.experiments.batches import write_town
from tests.experiments.far_yard import QUICK, RATES, far_yard
from tests.waste_town import TOWN

YARD = Scenario("Yard", add_depots=[Candidate("C", "East Yard", 20)])


def compared(instance, *scenarios, seeds=1, **options):
    comparing = Comparing(instance, scenarios, QUICK, seeds=seeds, **options)
    comparing.conduct()
    assert comparing.fraction == 1
    return comparing.comparison()


@pytest.fixture(scope="module")
def yard():
    return compared(far_yard(**RATES), YARD, year=Year(26), seeds=2)


def test_a_run_by_hand(yard):
    today, case = yard.cases
    assert yard.figures(today) == {
        "money": 56 * 2 + 64 + 3 * 10,
        "route_money": 206,
        "yard_money": 0,
        "duration": 7680,
        "distance": 56,
        "deadhead": 52,
        "fuel": 28,
        "co2": 70,
        "cost": 7680,
        "routes": 3,
        "vehicles": 3,
        "longest": 360 + 25 * 120,
    }
    assert yard.figure(case, "money") == 8 * 2 + 16 + 3 * 10 + 20
    assert yard.difference(case, "fuel")[:2] == (-24, -24 / 28)


def test_a_year_pays_a_yard_on_days_when_no_truck_goes_out(yard):
    case = yard.cases[1]
    assert yard.figures(case, yearly=True) == {
        "money": 62 * 26 + 20 * 365,
        "route_money": 1612,
        "yard_money": 7300,
        "duration": 1920 * 26,
        "distance": 208,
        "deadhead": 104,
        "fuel": 104,
        "co2": 260,
    }
    assert yard.verdict(case) == "Money: £3,556 more a year (66.4%)."
    assert "paid for on 365 days" in yard.caveats(case)[0]
    winter = replace(yard, year=Year(26, 100))
    assert winter.verdict(case) == "Money: £1,744 less a year (32.6%)."
    assert replace(yard, year=Year()).verdict(case) == "Money: £124.00 less a run (60.2%)."


def test_a_week_runs_by_the_week():
    found = compared(far_yard(**RATES, week="Mon-Fri"), YARD, year=Year(52))
    assert found.figure(found.cases[1], "money") == 62 + 5 * 20
    assert found.figure(found.cases[1], "money", yearly=True) == 62 * 52 + 20 * 365


def test_what_cannot_be_known_is_absent():
    found = compared(far_yard(), Scenario("Rates", fleet={"cost_per_km": 2}), year=Year(26))
    assert not {"money", "duration", "fuel", "co2"} & found.figures(found.today).keys()
    assert found.figure(found.cases[1], "money") == 112
    assert found.difference(found.cases[1], "money") is None
    assert found.headline.field == "distance"


def test_costs_in_other_units_are_not_subtracted():
    found = compared(far_yard(u_turn_cost=1), Scenario("Timed", fleet={"drive_speed": 30}))
    case = found.cases[1]
    assert [found.difference(case, key) for key in ("cost", "longest")] == [None, None]
    assert found.verdict(case) == "Distance: the same."
    assert "another unit" in found.caveats(case)[0]


def test_a_yards_cost_that_one_case_gives_holds_in_all():
    rows = [Candidate("A", cost_per_day=7), Candidate("C", cost_per_day=20)]
    tip = Scenario("Tip", add_sites=[Candidate("D", cost_per_day=3)])
    found = compared(far_yard(**RATES), Scenario("Best", open=1, fleet={"candidates": rows}), tip)
    assert [found.figure(case, "yard_money") for case in found.cases] == [7, 27, 10]


def test_a_second_cost_for_a_place_that_closes_is_not_dropped_silently():
    closing = (
        Scenario(str(cost), close_depots="C", fleet={"candidates": [Candidate("C", "", cost)]})
        for cost in (5, 50)
    )
    found = compared(far_yard("A,C", **RATES), *closing)
    assert found.figure(found.today, "yard_money") == 5
    assert ["not used" in " ".join(found.caveats(case)) for case in found.cases] == [0, 0, 1]


@pytest.mark.parametrize(
    ("minimise", "depot", "words"),
    [("time", "C", "by time alone"), ("money", "B", "give the runs a year")],
)
def test_a_choice_says_how_it_weighed_the_places_costs(minimise, depot, words):
    rows = [Candidate("B", cost_per_day=1), Candidate("C", cost_per_day=500)]
    today = far_yard(**RATES, minimise=minimise, candidates=rows)
    case = compared(today, Scenario("Best", open=1)).cases[1]
    assert case.plan.instance.depots == ("A", depot)
    assert words in " ".join(case.notes)


@pytest.mark.parametrize(
    ("year", "depot"), [(Year(365), "C"), (Year(26), "B"), (Year(26, yard_days=26), "C")]
)
def test_a_place_is_chosen_by_what_it_costs_in_a_year(year, depot):
    """C saves £120 a run more than B does, and costs £19 a day more."""
    rows = [Candidate("B", cost_per_day=1), Candidate("C", cost_per_day=20)]
    today = far_yard(**RATES, minimise="money", candidates=rows)
    found = compared(today, Scenario("Best", open=1), year=year)
    case = found.cases[1]
    assert case.plan.instance.depots == ("A", depot)
    assert found.figure(case, "yard_money") == {"B": 1, "C": 20}[depot]


def test_work_left_undone_is_told_as_a_share_of_all_the_work():
    found = compared(far_yard(vehicles=[1], best_effort=True), Scenario("More", vehicles=2))
    said = "Left undone: 25.0% less of the work (25.0%, against 50.0%)."
    assert found.verdict(found.cases[1]) == said


def test_a_new_yard_with_no_cost_is_not_passed_off_as_free():
    found = compared(far_yard(**RATES), Scenario("Yard", add_depots="C"))
    assert "leaves out what the new place costs" in found.caveats(found.cases[1])[0]


@pytest.mark.parametrize(
    ("todays", "theirs", "ends", "words"),
    [
        ([56, 57, 58], [8, 9, 12], (-50, -44), "between 44 km less and 50 km less, so the diff"),
        ([56, 57, 58], [8, 9, 59], (-50, 3), "50 km less and 3 km more, so the difference could"),
        ([56, 7, 58], [8, 8, 8], (-50, 1), "could be luck"),
        ([56, 57], [8, 9], (-49, -47), "too few"),
        ([56, 56], [8, 8], (-48, -48), "does not change"),
        ([56, 57], [8], (None, None), "not known"),
    ],
)
def test_luck_comes_from_the_seeds_of_both_sides(yard, todays, theirs, ends, words):
    today, case = (
        replace(one, seeds=tuple({**one.figures, "distance": km} for km in distances))
        for one, distances in zip(yard.cases, (todays, theirs), strict=True)
    )
    found = Comparison((today, case))
    assert found.difference(case, "distance")[2:] == ends
    assert words in found.luck(case, "distance")


def test_a_scenario_that_changes_nothing_wins_only_by_luck():
    found = compared(far_yard(), Scenario("Same", fleet={"u_turn_cost": 0}), seeds=3)
    worse = replace(found.cases[1], name="Worse", changes=("Capacity: 0.5 (today 1).",))
    today, same = (
        replace(one, seeds=tuple({**one.figures, "distance": km} for km in distances))
        for one, distances in zip(found.cases, ([56, 57, 58], [56, 50, 51]), strict=True)
    )
    found = Comparison((today, same, worse))
    assert found.difference(same, "distance")[2:] == (-8, 8)
    assert found.proposal is worse


def test_a_tie_in_what_comes_first_goes_to_the_bottom_line():
    found = compared(far_yard(objective="vehicles"), Scenario("Near", add_depots="B"), YARD)
    assert [found.figure(case, "vehicles") for case in found.cases] == [3, 3, 3]
    assert found.proposal.name == "Yard"


def test_a_week_is_not_set_beside_a_day():
    found = compared(far_yard(), Scenario("Week", fleet={"week": "Mon-Fri"}))
    assert "Give both a week" in found.cases[1].error


def test_the_saving_is_split_between_new_routes_and_the_change():
    held = far_yard(capacity=2, columns={"route": "round"})
    found = compared(without_pins(held), YARD, today=held, seeds=2)
    assert [found.figure(case, "distance") for case in found.cases] == [26 + 26, 4 + 28, 4 + 4]
    assert [len(case.seeds) for case in found.cases] == [2, 2, 2]
    assert found.difference(found.proposal, "distance", against=found.afresh).amount == -24


def test_a_baseline_that_breaks_rules_is_not_like_for_like():
    held = far_yard(columns={"route": "round"})
    found = compared(without_pins(held), today=held)
    assert "not like for like" in found.caveats(found.afresh)[0]


def test_doing_less_is_no_saving():
    streets = (*far_yard().streets, Street("X", "Y", 3, 1))
    today = replace(far_yard(both_sides=True), streets=streets, depots=("A", "X"))
    few = Scenario("Few", vehicles=1, fleet={"best_effort": True})
    once = Scenario("Once", fleet={"both_sides": False})
    found = compared(
        replace(today, skip_unreachable=True), Scenario("No X", close_depots="X"), few, once, YARD
    )
    said = ["leaves out 1 street", "leaves undone", "today serves 14 km, and this 7 km"]
    for case, words in zip(found.cases[1:], said, strict=False):
        assert "no saving" in found.verdict(case, "distance")
        assert words in " ".join(found.caveats(case))
    assert found.proposal.name == "Yard"


def test_one_side_or_both_is_the_same_work():
    found = compared(TOWN, Scenario("Other", fleet={"one_side": not TOWN.fleet.one_side}))
    today, case = found.cases
    assert today.plan.served != case.plan.served
    assert not found.does_less(case)
    assert not found.does_less(today, against=case)


def test_a_case_with_no_plan_spoils_no_other():
    gone, none = Scenario("Gone", add_depots="Q"), Scenario("None", vehicles=0)
    too_many = Scenario("Two", open=2, fleet={"candidates": ["C"]})
    found = compared(far_yard(), gone, none, too_many, YARD, seeds=2)
    assert [bool(case.error) for case in found.cases] == [False, True, True, True, False]
    assert [len(case.seeds) for case in found.planned] == [2, 2]
    with pytest.raises(InputError, match='already a case called "today"'):
        Comparing(far_yard(), [Scenario("today")], QUICK)


def test_sites_are_chosen_once_and_then_get_every_seed(monkeypatch):
    heard = []

    def listening(instance, settings, **options):
        heard.append((instance.depots, settings.seed))
        return solve_with(instance, settings, **options)

    monkeypatch.setattr(comparing_module, "solve_with", listening)
    found = compared(far_yard(candidates=["B", "C"]), Scenario("Best", open=1), seeds=2)
    assert heard == [(("A",), 1), (("A", "C"), 1), (("A",), 2), (("A", "C"), 2)]
    assert found.cases[1].changes == ("Open a depot at junction C.",)


def test_each_case_keeps_its_best_of_the_seeds_that_all_have_had(tmp_path):
    town = read(write_town(tmp_path / "town.csv"), depots=["0"], capacity=12)
    settings = Settings(params=Params(method="hgap", ps=4, ni=3, nr=0), threads=1)
    costs = [solve_with(town, replace(settings, seed=seed)).plan.cost for seed in (1, 2, 3)]
    comparing = Comparing(town, [Scenario("Same")], settings, seeds=3)
    comparing.conduct(2)
    assert [case.plan.cost for case in comparing.cases] == [min(costs)] * 2
    assert [one["cost"] for one in comparing.cases[0].seeds] == costs


def test_a_stop_leaves_no_case_with_more_seeds_than_another(monkeypatch):
    stop, calls = Event(), []

    def stopping(instance, settings, **options):
        calls.append(settings.seed)
        if len(calls) == 4:
            stop.set()
        return solve_with(instance, settings, **options)

    monkeypatch.setattr(comparing_module, "solve_with", stopping)
    comparing = Comparing(far_yard(), [YARD], QUICK)
    comparing.conduct(1, stop)
    assert [len(case.seeds) for case in comparing.cases] == [1, 1]


def test_a_seed_that_finds_no_plan_is_told(monkeypatch):
    def failing(instance, settings, **options):
        if settings.seed == 1:
            raise NoPlanError("No room.")
        return solve_with(instance, settings, **options)

    monkeypatch.setattr(comparing_module, "solve_with", failing)
    case = compared(far_yard(), seeds=2).today
    assert (case.error, case.seed) == ("", 2)
    assert "found no plan" in case.notes[0]


@pytest.mark.parametrize(("limit", "is_hurried"), [(0, True), (None, False)])
def test_seeds_that_had_no_time_to_search_say_nothing_of_luck(limit, is_hurried):
    star = Instance([Street("O", f"j{end}", end, 1) for end in range(1, 31)], ["O"])
    small = Scenario("Small", add_depots=["j1"], capacities={"": 5})
    comparing = Comparing(star, [small], replace(QUICK, time_limit=limit), seeds=2)
    comparing.conduct()
    found, case = comparing.comparison(), comparing.cases[1]
    assert ("not known" in found.luck(case), UNSEARCHED in found.caveats(case)) == (is_hurried,) * 2
