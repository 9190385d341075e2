"""A route's page on a phone, saved as a file, with the network off."""

import io
import math
import random
import re
from collections import Counter
from dataclasses import replace
from itertools import pairwise

import pytest
from playwright.sync_api import expect
from pypdf import PdfReader

from hgap.io import read
from hgap.io.export import directions, phone_page, run_sheet
from hgap.model import Params, Plan
from hgap.solver import solve
from tests.browser.mistakes import Signal, drive_of, fixes_of, followed, score
from tests.browser.neighbourhoods import estate, suburb
from tests.browser.phoning import PHONE, fixes, true_path
from tests.io.export.bins import collection
from tests.io.export.village import village, winter
from tests.maps import at
from tests.support import ROOT

RISKY = "</script><img src=x onerror=alert(1)> $title"
FIX = """async () => {
    if (window.seen === window.heard) await new Promise((resolve) => (window.wake = resolve));
    window.seen = window.heard;
    return document.getElementById("coming").dataset.index;
}"""
LISTEN = """
    const watch = navigator.geolocation.watchPosition.bind(navigator.geolocation);
    navigator.geolocation.watchPosition = (onFix, ...rest) =>
        watch((fix) => (onFix(fix), (window.heard = {}), window.wake?.()), ...rest);"""

AS_WEBKIT = """
    [window.said, window.locks] = [[], []];
    speechSynthesis.speak = ({ text }) => said.push(text);
    navigator.wakeLock.request = async () => {
        locks.push(window.event?.type === "click");
        if (!locks.includes(true)) throw new DOMException("No tap", "NotAllowedError");
        return (window.lock = { released: false });
    };"""


@pytest.fixture(scope="module")
def town():
    instance = read(ROOT / "sample_instances" / "helsinki.json")
    return solve(instance, Params(ni=20, nr=0), threads=1).plan


@pytest.fixture
def phone(browser, tmp_path):
    context = browser.new_context(**PHONE, offline=True, permissions=["geolocation"])
    context.add_init_script(LISTEN + AS_WEBKIT)
    page, faults = context.new_page(), []
    page.on("pageerror", lambda error: faults.append(error))
    page.on("request", lambda request: request.url.startswith("file:") or faults.append(request))

    def opened(plan, index=0):
        (tmp_path / "route.html").write_text(phone_page(plan, index), "utf-8")
        page.goto((tmp_path / "route.html").as_uri())
        return page

    yield opened
    context.close()
    assert not faults


def move(page, position):
    """Give the browser a position, and the index of the instruction that is then shown."""
    page.context.set_geolocation(position)
    return int(page.evaluate(FIX))


def go(page, *places):
    positions = (dict(zip(("longitude", "latitude"), at(*place), strict=True)) for place in places)
    return [move(page, position) for position in positions][-1]


def along(*corners):
    """Places 10 m apart, from just after the first corner."""
    for (x, y), (to_x, to_y) in pairwise(corners):
        count = math.ceil(math.dist((x, y), (to_x, to_y)) / 10)
        for step in range(1, count + 1):
            yield x + (to_x - x) * step / count, y + (to_y - y) * step / count


def test_a_whole_route_by_noisy_positions(phone, town):
    def repeats(index):
        steps = town.routes[index].steps
        return 1 - len({step.end for step in steps}) / len(steps)

    index = max(range(len(town.routes)), key=repeats)
    assert repeats(index) > 0.15, "The route is to cross and retrace itself."
    page, said = phone(town, index), directions(town, index)
    page.get_by_role("button", name="GPS").click()
    path, starts = true_path(town, index)
    shown = [0]
    for along, position in fixes(path, seed=1, spacing=10):
        if (coming := move(page, position)) == shown[-1]:
            continue
        shown.append(coming)
        if coming < len(said):
            assert page.inner_text("#instruction") == said[coming].text
            assert abs(along - starts[coming - 1]) < 90
        if coming == len(said) // 2:
            page.reload()
    assert shown == list(range(len(said) + 2))


def test_the_buttons_outrank_gps_and_progress_outlasts_a_reload(phone):
    page = phone(village(("High Street", RISKY, "Oak Close")))
    instruction, (back, onward) = (
        page.locator("#instruction"),
        map(page.locator, ("#back", "#next")),
    )
    back.click()
    expect(instruction).to_have_text("Head east on High Street and serve it to " + RISKY + ".")
    page.click("#follow")
    assert go(page, *((x, 0) for x in range(0, 160, 10))) == 1
    expect(page.locator("#now")).to_have_text("Serving High Street")
    back.click()
    assert go(page, (151, 0), (152, 0)) == 0
    for _ in range(3):
        onward.click()
    assert go(page, (153, 0), (154, 0)) == 3
    page.click("#follow")
    page.reload()
    expect(instruction).to_contain_text(f"Head west on {RISKY}")
    assert not page.locator("img").count()

    expect(page.locator("body")).to_have_css("background-color", "rgb(255, 255, 255)")
    page.emulate_media(color_scheme="dark")
    expect(page.locator("body")).to_have_css("background-color", "rgb(7, 9, 12)")


def test_a_detour_loses_no_place_and_a_shortcut_is_said(phone):
    page = phone(village())
    page.click("#follow")
    assert (
        go(page, *((x, 0) for x in range(0, 60, 10)), *((50, y) for y in range(20, 200, 20))) == 1
    )
    expect(page.get_by_role("status")).to_have_text("Off the route.")
    assert go(page, *((50, y) for y in range(160, 0, -20)), *along((50, 0), (80, 0))) == 1
    expect(page.get_by_role("status")).to_be_hidden()
    # To leave out the tip is too much to go on from unasked.
    assert (
        go(
            page,
            *along((80, 0), (100, 0), (100, -50), (100, -45)),
            *((100, -y) for y in range(46, 51)),
        )
        == 1
    )
    said = "Off the route. Missed: High Street and 2 more (lines 1 to 3)."
    expect(page.get_by_role("status")).to_have_text(said)
    page.get_by_role("button", name="Go on from here").click()
    expect(page.locator("#now")).to_contain_text("Oak Close")


def test_a_skipped_dead_end_is_named_and_listed_and_the_driver_is_led_back_to_it(phone):
    page = phone(estate())
    page.click("#follow")
    assert go(page, *along((0, 0), (300, 0))) == 4
    expect(page.get_by_role("status")).to_have_text("Missed: Oak Close (line 2).")
    assert "Missed: Oak Close." in page.evaluate("said")
    page.reload()
    go(page, *along((300, 0), (400, 0), (400, 150), (400, 0), (0, 0)))
    expect(page.locator("#instruction")).to_have_text("The route has ended, with 1 line missed.")
    go(page, *along((0, 0), (400, 0), (400, 100)))
    page.get_by_role("button", name="2 Oak Close").click()
    expect(page.locator("#way")).to_have_text(
        re.compile("^Turn round .* by Mill Lane, then High Street")
    )
    assert go(page, *along((400, 100), (400, 0), (200, 0), (200, -60), (200, 0), (260, 0))) == 4
    expect(page.locator("#all")).to_have_text("List")
    expect(page.get_by_role("status")).to_have_text("These lines are done.")


def test_after_a_missed_turn_the_way_back_keeps_to_one_way_streets(phone):
    page = phone(estate())
    page.click("#follow")
    turn = go(page, *along((0, 0), (200, 0), (200, -60), (200, 0), (380, 0)))
    expect(page.locator("#instruction")).to_contain_text("Turn left onto Mill Lane")
    assert go(page, *along((380, 0), (500, 0))) == turn
    expect(page.locator("#way")).to_have_text(
        re.compile(r"^5[01]0\sm back by Ring Road, then Back Lane")
    )
    assert go(page, *along((500, 0), (600, 0), (600, -100), (400, -100), (400, 60))) == turn + 1
    expect(page.get_by_role("status")).to_be_hidden()
    expect(page.locator("#all")).to_have_text("List")


def test_a_driver_who_errs_under_a_poor_signal_is_told_of_each_mistake(phone):
    page, tally = phone(plan := suburb()), Counter()
    for seed in range(6):
        drive = drive_of(plan, 0, rng := random.Random(seed), chance=0.5)
        alongs, positions = zip(*fixes_of(drive, Signal(5, 6, outliers=0.005), rng), strict=True)
        tally += score(drive, alongs, followed(page, positions))
    assert min(tally["skips"], tally["missed turns"]) >= 10
    assert tally["named"] == tally["listed"] >= 0.95 * tally["skips"]
    assert tally["came back"] + tally["went on"] >= 0.95 * (tally["missed turns"] + tally["skips"])
    assert (tally["finished"], tally["false alarms"]) == (6, 0)


def test_it_speaks_until_muted_and_asks_to_stay_awake_in_a_tap(phone):
    page = phone(village())
    page.click("#next")
    turn = "Turn left onto Mill Lane and serve it to the unloading site."
    assert page.evaluate("[said.at(-1), locks]") == [turn, [False, True]]
    page.evaluate("lock.released = true, document.dispatchEvent(new Event('visibilitychange'))")
    assert len(page.evaluate("locks")) == 3
    page.get_by_role("button", name="Speak the instructions").click()
    page.reload()
    page.click("#next")
    assert not any(page.evaluate("said"))


def test_without_gps_what_the_list_passes_over_is_missed_until_the_driver_vouches_for_it(phone):
    page = phone(estate())
    page.click("#next")
    page.click("#next")
    page.click("#all")
    page.get_by_role("button", name="Turn left onto Mill Lane").click()
    page.click("#next")
    page.get_by_role("button", name="2 missed").click()
    expect(page.locator("#missed .missed")).to_have_text(["2 Oak Close", "3 High Street"])
    page.get_by_role("button", name="I did it").first.click()
    page.get_by_role("button", name="Done").first.click()
    expect(page.locator("#missed .missed")).to_have_text(["1 High Street", "3 High Street"])


def test_a_place_that_an_earlier_release_kept_is_taken_up(phone):
    page = phone(village())
    page.evaluate("localStorage.setItem('hgap-afd23a606fbdb55a', '{\"coming\": 3}')")
    page.reload()
    expect(page.locator("#coming")).to_have_attribute("data-index", "3")
    expect(page.locator("#all")).to_have_text("List")


def test_a_break_keeps_its_place_among_four_passes_of_one_street(phone):
    page = phone(winter("s0 s1 b s1' s0' s0 s1 s1' s0' u", passes=4, capacity=100))
    now = page.locator("#now")
    expect(now).to_have_text("Leave with at least 80 kg")
    page.click("#follow")
    go(page, *((x, 0) for x in range(0, 201, 20)))
    # The driver parks up the lane, and back along the street for a moment.
    assert go(page, (205, 40), (200, 90), (140, 0), (205, 60), (200, 0)) == 2
    expect(now).to_have_text("Break for 30 min")
    expect(page.locator("#instruction")).to_contain_text("Make a U-turn on High Street and salt")
    for number, way in enumerate((range(180, -1, -20), range(20, 201, 20), range(180, 0, -20)), 2):
        go(page, *((x, 0) for x in way[:7]))
        expect(now).to_have_text(f"Salting, pass {number} of 4: High Street")
        go(page, *((x, 0) for x in way[7:]))
    go(page, (1, 0), (0, 0))
    expect(now).to_have_text("Refill for the next run")


def test_the_stops_and_the_points_of_a_stretch_stay_in_view_until_they_are_passed(phone):
    page = phone(collection())
    here = page.locator("#here")
    page.click("#follow")
    go(page, *((x, 0) for x in range(0, 60, 10)))
    expect(here).to_have_text("2 stops on the right")
    go(page, *((x, 0) for x in range(60, 101, 10)), (100, 1))
    expect(page.locator("#now")).to_have_text("At Market skip")
    go(page, *((x, 0) for x in range(110, 201, 10)), (200, 10), (200, 20), (200, 30))
    expect(page.locator("#now")).to_have_text("Visiting on Mill Lane")
    expect(here).to_contain_text(re.compile(r"Hill School in [2-4]0 m · on the right.*Gate code"))
    go(page, *((200, y) for y in range(40, 101, 10)), *((x, 100) for x in range(210, 251, 10)))
    expect(here).to_be_empty()


def test_each_sheet_prints_on_one_page_with_its_route_and_number(browser, town):
    long = [replace(s, name=f"{s.name} by the old harbour road") for s in town.instance.streets]
    plan = Plan(replace(town.instance, streets=long), town.routes[:1])
    with browser.new_context() as context:
        page = context.new_page()
        page.set_content(run_sheet(plan, links={0: "https://routes.example.org/drive/abc"}))
        overflow = "sheets => sheets.map((sheet) => sheet.scrollHeight - sheet.clientHeight)"
        overflows = page.locator("section").evaluate_all(overflow)
        a4, letter = (PdfReader(io.BytesIO(page.pdf(format=f))).pages for f in ("A4", "Letter"))
    assert overflows == [0] * len(a4) == [0] * len(letter)
    first, *own = (" ".join(page.extract_text().split()) for page in letter)
    assert first.startswith("For the supervisor")
    assert len(own) > 1
    for number, text in enumerate(own, 1):
        assert text.startswith(f"Route 1 Central Helsinki page {number} of {len(own)}")
