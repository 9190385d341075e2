import hashlib
import io
import re
import zipfile
from dataclasses import replace
from decimal import ROUND_HALF_UP, Decimal

import pytest

from hgap import InputError, Street, VehicleType
from hgap.experiments.comparison import Case, Comparison
from hgap.model import Plan
from hgap.model.fleet_curve import FleetCurve, SizePoint
from hgap.model.plan import recost
from hgap.model.resting import rested
from hgap.model.scenario import Year
from hgap.reporting import Report, report_html, report_plans
from hgap.reporting.answer import answer, steps
from tests.reporting.lane import RATES, case, comparison, lane, plan, text_of


def said(compared, **options):
    return text_of(report_html(Report.of(compared, **options)))


def test_the_figures_are_rounded_only_in_print():
    """A year is 238.636 times 250, as on the Compare page, and not 238.64 times 250."""
    page = said(comparison())
    assert "New routes and “A yard” would save £33,441 a year (56.1%)." in page
    assert "Cost in all|£238.64|£95.67|−£142.96|£59,659|£26,218|−£33,441|" in page
    assert "vehicles and crews|£238.64|£75.67|−£162.96|£59,659|£18,918|−£40,741|" in page
    assert "depots and sites|£0.00|£20.00|+£20.00|£0|£7,300|+£7,300|" in page
    assert "Vehicle time (hours)|1.80|0.33|−1.47|450|83|−367|" in page
    assert "of which not sweeping|49.00|5.00|−44.00|12,250|1,250|−11,000|" in page
    assert "Fuel (litres)|24.30|4.50|−19.80|6,075|1,125|−4,950|" in page
    assert "Longest route|1 h 00 min|20 min|−40 min|" in page
    assert "New routes alone£27,904 less" in page
    assert "The change, on top of that£5,537 less" in page
    assert "10 km × £1.234 + 0.3333 h × £40.00 + 1 route × £50.00 = £75.67 a run" in page
    assert "250 runs × £238.636 = £59,659 a year" in page
    assert "NEW: Mill Yard, 1 route" in page


def test_a_new_yard_has_its_break_even():
    """Its routes cost 127.02 - 75.673 less on each of 250 runs, whatever the yard costs."""
    for cost in (None, 200):
        page = said(comparison(lane(cost)))
        assert "pays for itself if it costs under £12,837 a year, or £35.17 a day." in page
    assert "pays for itself" not in said(comparison(runs=None))


def test_the_two_parts_of_a_saving_add_up_as_printed():
    for cost in range(20):
        found = steps(Report.of(comparison(lane(cost / 999), runs=25)))
        first, second, both = (int(re.sub(r"\D", "", step.amount)) for step in found)
        assert first + second == both


def test_what_a_reader_left_out_is_owned_up_to():
    town = lane(notes=("Left out 2 features with no geometry: no. 3 and 4.", "Read names."))
    assert "read from the files. Left out 2 features with no geometry" in said(comparison(town))
    assert "Read names" not in said(comparison(town))


def test_every_sum_comes_out_in_miles_with_rates_that_are_not_round():
    page = said(comparison(lane(yard_cost=10_000 / 365, shown_in_miles=True)))
    assert "Distance driven (miles)|33.55|6.21|" in page
    assert "Fuel (US gallons)|6.42|1.19|" in page
    sums = re.findall(r"(?:[|\n]|; )([^|\n;]+ × [^|\n;]+) = £?([\d,.]+)", page)
    assert len(sums) == 3 * 4 + 2
    for terms, result in sums:
        pairs = (re.findall(r"\d[\d.]*", term.replace(",", "")) for term in terms.split("+"))
        found = sum(Decimal(quantity) * Decimal(rate) for quantity, rate in pairs)
        printed = Decimal(result.replace(",", ""))
        assert found.quantize(printed, ROUND_HALF_UP) == printed, terms


def against_new_routes(*plans, runs=250):
    today = case("Today", "afresh", *[plan(plans[0].instance, (1, 2))] * 3)
    return Comparison((today, case("X", "scenario", *plans)), Year(runs))


def test_the_answer_reads_right_whichever_way_it_goes():
    one, two, part = plan(lane(), (1, 2)), plan(lane(), (1,), (2,)), plan(lane(), (1,))
    bare = lane(None, rates={})
    dear_yard = comparison(lane(yard_cost=50))
    unplanned = Comparison((dear_yard.today, Case("X", error="Too few.")))
    expected = {
        "“X” would cost £27,904 more a year (87.9%).": against_new_routes(two, two, two),
        "“X” would cost the same as today.": against_new_routes(one, one, one),
        "There is no clear difference. “X” would cost £27,904 more a year (87.9%), but that could "
        "be luck.": against_new_routes(two, one, two),
        "“X” would save £3,851 a year (12.1%), but do less of the work than today.": (
            against_new_routes(part, part)
        ),
        "“X” would add 24.00 km of driving each run (80.0%).": against_new_routes(
            plan(bare, (1,), (2,)), runs=None
        ),
        "New routes and “A yard” would save £22,491 a year (37.7%). New routes alone would save "
        "£27,904 a year (46.8%).": dear_yard,
        "New routes and “A yard” would cost £32,259 more a year (54.1%). New routes alone would "
        "save £27,904 a year (46.8%).": comparison(lane(yard_cost=200)),
        "New routes and “A yard” would save £40,741 a year (68.3%). That leaves out the cost of "
        "Mill Yard, which was not given.": comparison(lane(None)),
        "New routes and “A yard” would save 11,000 km of driving a year (81.5%). Depots and sites "
        "would cost £7,300 more a year.": comparison(lane(rates={"currency": "£"})),
        "New routes and “A yard” would cost 33,441 less a year (56.1%).": comparison(
            lane(rates=RATES | {"currency": ""})
        ),
        "“X” has not been planned, so it has no figures to set beside today’s.": Comparison(
            (dear_yard.today, Case("X"))
        ),
        "New routes would save £27,904 a year (46.8%).": replace(
            dear_yard, cases=dear_yard.cases[:2]
        ),
        "Today’s work costs £238.64 each run, in 2 routes.": Comparison((dear_yard.today,)),
        "No plan was found for “X”, so it has no figures to set beside today’s.": unplanned,
        "“X” has a plan, where today’s depots, vehicles and rules gave none. It costs £127.02 each "
        "run, in 1 route.": Comparison((Case("Today", "afresh"), case("X", "scenario", one))),
    }
    for sentence, compared in expected.items():
        assert answer(Report.of(compared)) == sentence
        assert sentence in said(compared)
    assert "The proposal has no plan. Too few." in said(unplanned)


def test_luck_is_called_unlikely_only_after_three_searches_that_agree():
    one, two = plan(lane(), (1, 2)), plan(lane(), (1,), (2,))
    for plans, opening in {
        (two, two, two): "Unlikely. Today and",
        (two, one, two): "Yes. Today and",
        (two, two): "Not known. Today and",
        (one, one, one): "Today and",
    }.items():
        assert f"Could it be luck? {opening}" in said(against_new_routes(*plans))


def test_a_kept_plan_that_is_not_the_cheapest_is_owned_up_to():
    one, two = plan(lane(), (1, 2)), plan(lane(), (1,), (2,))
    assert "£59,659; £31,755\nThe plan that was kept is the best by" in said(
        against_new_routes(two, one)
    )
    assert "The plan that was kept" not in said(against_new_routes(one, two))


def test_another_option_s_lesser_work_is_told_beside_it_and_not_on_the_first_sheet():
    short = plan(lane(rates=RATES | {"best_effort": True}), (1,))
    whole = comparison()
    page = said(replace(whole, cases=(*whole.cases, case("Less", "scenario", short))))
    first, _, rest = page.partition("1. All the options")
    assert "Work left undone" not in first
    assert "Does it do less of the work?||no|no|yes|" in rest
    assert "For a run|||||\nRoutes, one vehicle each|2|1|1|1|" in rest


def test_an_idle_depot_and_a_load_that_is_today_s_are_told():
    page = said(comparison())
    assert "No route would start from Town Hall." in page
    assert "fullest" not in page
    assert "as on today’s fullest route" in said(comparison(lane(capacity=3)))
    assert "fullest" not in said(comparison(lane(capacity=5)))


def test_a_long_proposal_is_cut_at_a_sentence_and_told_in_full_later():
    today, _, yard = comparison().cases
    page = said(Comparison((today, replace(yard, changes=("Open a depot.",) * 23))))
    assert "Open a depot. There is more under “All the options”." in page
    assert " ".join(["Open a depot."] * 23) in page.partition("1. All the options")[2]


def test_an_objective_leads_the_answer_unless_it_ties():
    town = lane(rates=RATES | {"objective": "vehicles"})
    assert answer(report := Report.of(comparison(town))) == (
        "New routes and “A yard” would need 1 vehicle fewer, and save £33,441 a year (56.1%)."
    )
    # New routes alone need as few, so the yard's own part is in money.
    assert steps(report)[1].amount == "£5,537 less"
    tied = Comparison(comparison(town).cases[1:], Year(250))
    assert answer(Report.of(tied)) == "“A yard” would save £5,537 a year (17.4%)."


def test_what_is_not_known_follows_from_the_network():
    known = said(comparison())
    town = lane(None, rates={"shift": 26}, skip_unreachable=True)
    town = replace(town, streets=(*town.streets, Street("X", "Y", 1, 1, one_way=True)))
    lacking = said(comparison(town, runs=None))
    for text in (
        "What Mill Yard would cost. No cost was given",
        "No rates were given",
        "No speed was set",
        "No route covers 1 km, 17% of the work",
        "Today’s routes break rules",
        "No yearly figures are given",
    ):
        assert text in lacking
        assert text not in known
    assert "One-way streets. None is marked" in known
    assert "One-way streets. None is marked" not in lacking


def test_a_longest_route_says_that_it_leaves_out_breaks():
    town = lane(rates=RATES | {"breaks": "15min@10min-50min"})
    page = said(Comparison((case("Today", "afresh", rested(plan(town, (1, 2)))),)))
    assert "Vehicle time (hours)|1.25|" in page
    assert "Longest route, without breaks|1 h 00 min|" in page


def test_each_type_has_its_own_terms():
    types = VehicleType("van", "A", cost_per_hour=10), VehicleType("truck", "A", fixed_cost=9)
    town = lane(rates=RATES | {"types": types})
    routes = zip(plan(lane(), (1,), (2,)).routes, ("van", "truck"), strict=True)
    mixed = recost(Plan(town, tuple(replace(r, vehicle=name) for r, name in routes)), town)
    page = said(Comparison((case("Today", "afresh", mixed),)))
    assert "For van, £1.234 a km, £10.00 an hour" in page
    assert "0.8 h × £10.00 + 1 route × £50.00 + 30 km × £1.234 + 1 h × £40.00" in page
    assert "= £214.64 a run" in page
    assert "only the rates are counted as money" in page
    assert "only the rates are counted as money" not in said(comparison())


def test_each_fingerprint_is_that_of_a_plan_s_file():
    points = SizePoint(1, reason="Too few.", proved=True), SizePoint(2, plan(lane(), (2,), (1,)))
    report = Report.of(comparison(), curve=FleetCurve(lane(), "money", 2, points))
    page, archive = text_of(report_html(report)), zipfile.ZipFile(io.BytesIO(report_plans(report)))
    marks = [hashlib.sha256(archive.read(name)).hexdigest()[:12] for name in archive.namelist()]
    assert len(set(marks)) == 4
    assert all(mark in page for mark in marks)
    assert f"Run 4, fingerprint {marks[0]}" in page
    assert f"2 (today)|2|£238.64|1 h 00 min|{marks[3]}|" in page
    assert "No plan can exist with 1. Too few." in page


def test_users_text_stays_text_and_no_host_is_asked():
    hostile = '<img src="//x" onerror=alert(1)>\x00'
    town = lane(yard=hostile, name=hostile, credit=hostile, rates=RATES | {"currency": "<img>"})
    page = report_html(Report.of(comparison(town, name=hostile), question=hostile))
    assert not re.search("<img|<script|https?:|url\\(|\x00", page)
    assert hostile[:-1] in text_of(page)


def test_refusals():
    with pytest.raises(InputError, match="No case has a plan"):
        Report.of(Comparison((Case("Today", "afresh", error="None."),)))
    with pytest.raises(InputError, match="240 characters"):
        Report.of(comparison(), question="Why? " * 60)
