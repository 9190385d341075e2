"""The village's lines are: 0 High Street, 1 Mill Lane, 2 the tip, 3 and 4 back, 5 Oak Close."""

import json
from dataclasses import replace

import pytest

from hgap.model import Plan, Street
from hgap.model.roads.street import turned
from hgap.tracking.driven import Pass
from hgap.workspace import links, reports
from hgap.workspace.links import Status
from tests.io.export.village import plan_of, village
from tests.workspace.examples import LANE, opened, result_for

NOW = 1_800_000_000
HOUR = 3600


def batch(*lines, clock=NOW, run="a", **more):
    return json.dumps({"format": 1, "run": run, "clock": clock, "lines": lines} | more).encode()


def numbered(instance, moves):
    """A plan from each route's number and its moves."""
    routes = (replace(plan_of(instance, m).routes[0], number=n) for n, m in moves.items())
    return Plan(instance, tuple(routes))


class Depot:
    def __init__(self, folder):
        workspace = opened(folder)
        self.store, self.id, self.plan = workspace.store, workspace.id, village()
        [self.link] = self.hand_out(self.plan)

    def hand_out(self, plan, reporting=True):
        links.hand_out(self.store, self.id, plan, range(len(plan.routes)), reporting=reporting)
        return self.links(plan)

    def links(self, plan):
        return [
            link.id for link in links.current(links.links_of(self.store, self.id), plan).values()
        ]

    def send(self, *lines, link=None, now=NOW, **more):
        reports.receive(self.store, link or self.link, batch(*lines, **more), now)

    def driven(self, plan=None):
        return reports.reported(self.store, self.id, plan or self.plan)

    def streets(self, plan=None):
        return [one.street for one in self.driven(plan).passes]

    def offer(self, earlier, plan):
        return links.offer(self.store, self.id, earlier, plan)

    def offered(self, link):
        return links.status_of(self.store, link)[1:3]


@pytest.fixture
def depot(tmp_path):
    return Depot(tmp_path)


def test_a_line_becomes_passes_that_share_its_time(depot):
    assert depot.driven().passes == ()
    depot.send([0, 1, NOW - 100, NOW - 60], [2, 2, NOW - 50, NOW - 40], [3, 3, NOW - 30, NOW])
    assert depot.driven().passes == (
        Pass("Route 1", 0, True, "serve", NOW - 100, NOW - 80),
        Pass("Route 1", 1, True, "serve", NOW - 80, NOW - 60),
        Pass("Route 1", 2, False, "deadhead", NOW - 30, NOW),
    )
    assert depot.driven().routes == {"Route 1": 1}
    assert depot.driven() is depot.driven()


def test_the_last_word_holds_in_any_order_and_a_repeat_changes_nothing(depot):
    done, undone, again = [1, 1, NOW - 9, NOW - 5], [1, 2, None, None], [1, 3, NOW - 4, NOW]
    depot.send(undone)
    depot.send(done)
    assert depot.streets() == []
    depot.send(again)
    before = depot.driven()
    depot.send(done, undone, again, now=NOW + HOUR)
    assert depot.driven() is before
    assert [one[4:] for one in before.passes] == [(NOW - 4, NOW)]


def test_a_wrong_clock_is_put_right_and_a_slow_batch_is_not_taken_for_one(depot):
    depot.send([0, 1, 900, 940], clock=1000)
    depot.send([1, 2, 940, 1010], clock=1010, now=NOW + 40)
    # The clock is set right while a line waits, so its time is lost.
    depot.send([5, 3, 1020, 1030], clock=NOW + 99, now=NOW + 99)
    assert [one.end - NOW for one in depot.driven().passes] == [-80, -60, 10, 99]


def test_each_run_counts_until_a_long_silence_ends_the_shift(depot):
    for run, hours in (("a", 0), ("b", 7)):
        time = NOW + hours * HOUR
        depot.send([1, 1, time, time], run=run, clock=time, now=time)
    assert depot.streets() == [2, 2]
    time += 9 * HOUR
    depot.send([5, 1, time, time], run="c", clock=time, now=time)
    assert depot.streets() == [3]
    reports.clear(depot.store, depot.id)
    assert (depot.streets(), reports.has_reports(depot.store, depot.id)) == ([], False)


def test_a_weeks_days_add_up_until_the_next_week(depot):
    plan = numbered(depot.plan.instance, {1: "s0 d0'", 2: "d0 s3 d3' d0'"})
    days = zip(plan.routes, ("Mon", "Tue"), strict=True)
    plan = replace(plan, routes=tuple(replace(route, day=day) for route, day in days))
    monday, tuesday = depot.hand_out(plan)
    for link, line, day, streets in (
        (monday, 0, 0, [0]),
        (tuesday, 1, 1, [0, 3]),
        (monday, 0, 7, [0]),
    ):
        time = NOW + day * 24 * HOUR
        depot.send([line, 1, time, time], link=link, run=f"{day}", clock=time, now=time)
        assert depot.streets(plan) == streets


def test_reports_follow_their_streets_through_an_edit_and_stay_off_other_networks(depot):
    depot.send([1, 1, NOW, NOW])
    first, second, lane, close = depot.plan.instance.streets
    streets = (Street("A", "D", 9), first, second, close, turned(lane))
    [one] = depot.driven(Plan(replace(depot.plan.instance, streets=streets), ())).passes
    assert one[:3] == ("Route 1", 4, False)
    assert depot.streets(result_for(LANE).plan) == []


@pytest.mark.parametrize(
    "data",
    [
        b"",
        b"\xff",
        b"[]",
        b"[" * 30_000,
        batch([0, 1, NOW, NOW], format=2),
        batch([0, 1, NOW, NOW], position=[24.9, 60.1]),
        batch([0, 1, NOW, NOW], run="x" * 17),
        batch([0, 1, NOW, NOW], clock=float("nan")),
        batch([0, 1, NOW, NOW], [99, 2, NOW, NOW]),
        batch([-1, 1, NOW, NOW]),
        batch([0.5, 1, NOW, NOW]),
        batch([0, 2**70, NOW, NOW]),
        batch([0, 1, None, NOW]),
        batch([0, 1, NOW, "now"]),
        batch([0, 1]),
    ],
    ids=lambda data: repr(data[-40:]),
)
def test_anything_but_lines_of_the_route_is_refused_whole(depot, data):
    before = depot.store.path.read_bytes()
    with pytest.raises(reports.RefusedError):
        reports.receive(depot.store, depot.link, data, NOW)
    assert depot.store.path.read_bytes() == before


def test_a_route_holds_only_so_many_reports(depot, monkeypatch):
    monkeypatch.setattr(reports, "MOST_STORED", 1)
    depot.send([1, 1, NOW, NOW])
    with pytest.raises(reports.FullError, match="cleared"):
        depot.send([1, 1, NOW, NOW], run="b")
    assert depot.streets() == [2]


def test_only_a_link_that_reports_is_heard_and_its_reports_outlast_it(depot):
    [silent] = depot.hand_out(plan_of(depot.plan.instance, "s0 d0'"), reporting=False)
    depot.send([1, 1, NOW, NOW])
    for end in (links.stop_reporting, links.withdraw):
        assert depot.hand_out(depot.plan) == [depot.link]
        end(depot.store, depot.id, [depot.link])
        for link in (depot.link, silent):
            with pytest.raises(reports.NotReportingError):
                depot.send([0, 2, NOW, NOW], link=link)
    assert depot.streets() == [2]
    depot.store.delete(depot.id)
    assert (
        depot.store.select("SELECT route FROM reports UNION SELECT id FROM reported_routes") == []
    )


def test_each_phone_is_offered_its_trucks_latest_route(depot, monkeypatch):
    town = depot.plan.instance
    first = numbered(town, {1: "s0 s1 d1' d0'", 2: "d0 s3 d3' d0'", 3: "d0 d1 s2 d2' d1' d0'"})
    second = numbered(town, {1: "d0 s1 d1' s3 d3' d0'", 3: "d0 d1 s2 d2' d1' d0'"})
    third = numbered(town, {1: "d0 d0'", 2: "d0 d3 s3' d0'"})
    one, two, three = depot.hand_out(first, reporting=False)
    links.hand_out(depot.store, depot.id, first, [0], reporting=True)
    depot.send([0, 1, NOW - 20, NOW - 10], link=one)

    assert depot.offer(first, second) == 3
    new, same = depot.links(second)
    assert links.status_of(depot.store, one) == Status(True, True, new, "500 m")
    assert links.status_of(depot.store, new) == Status(True, False, None, "")
    assert (depot.offered(two), depot.offered(three), same) == ((True, None), (False, None), three)
    depot.send([0, 1, NOW - 10, NOW], link=new)
    assert depot.streets(first) == depot.streets(second) == [0, 1, 0]

    depot.offer(second, third)
    home, back = depot.links(third)
    assert [depot.offered(link)[1] for link in (one, new, two, three)] == [home, home, back, None]
    assert links.status_of(depot.store, one).summary == "no more work, and 200 m to drive"
    assert not links.status_of(depot.store, back).reports

    # The supervisor thinks again, from the first plan.
    depot.offer(first, second)
    assert [depot.offered(link) for link in (home, new)] == [(True, new), (False, None)]
    links.withdraw(depot.store, depot.id, [new])
    assert depot.offered(one) == (False, None)
    monkeypatch.setattr(links, "OFFER_SECONDS", 0)
    assert depot.offered(two) == (False, None)
