"""What a report's figures rest on, and what its plans do not know, from their own instances."""

import math
import re
from collections import defaultdict
from collections.abc import Callable, Collection, Iterator

from hgap.experiments.comparison import Case, Yards
from hgap.io.export import briefing
from hgap.io.export.halts import site_hours
from hgap.model import Instance, Plan
from hgap.model.check import violations
from hgap.model.fleet.vehicle_type import VehicleType
from hgap.model.formatting import formats_of, further_load_text
from hgap.model.plan import fullest_load
from hgap.model.rules import RULES
from hgap.model.rules.cycles import cycles_of
from hgap.model.rules.priorities import deadlines
from hgap.model.skipping import length_of, shortfall_text
from hgap.model.stop_totals import served_by
from hgap.model.undone import undone_text
from hgap.planning import as_driven, baseline
from hgap.reporting.report import Report
from hgap.reporting.workings import rates_text
from hgap.text.phrases import count_text, either, list_some

_TOLD_APART = (
    "VehicleTypes Spreading Speeds Shift Vehicles Objective Minimise Priorities Cycles Breaks "
    "Unloading Money BestEffort FurtherLoads StopTimes Points"
)
"""The rules that have a line of their own."""
_AIMS = {
    "longest": "the shortest possible longest route, and then the least",
    "priority": "each priority finished as soon as can be, and then the least",
    "vehicles": "the fewest vehicles, and then the least",
    "total": "the least",
}
_AFRESH = ""
_TODAY = {
    _AFRESH: (
        "today’s depots, vehicles and rules, with routes drawn afresh",
        "The routes that are driven now. Today’s are drawn afresh here, so no gain from better "
        "routes is counted.",
    ),
    baseline.MEANING: (
        "today’s routes, each in its best order",
        "How today’s routes are really driven. Each keeps its own streets here, but in the best "
        "order found and from its best depot. The real ones are probably longer.",
    ),
    baseline.DAYS_MEANING: (
        "today’s days, with the best routes for each",
        "Today’s actual routes. Each street keeps today’s day here, with the best routes found "
        "for that day. The real ones are probably longer.",
    ),
    as_driven.MEANING: (
        "what the vehicles’ GPS logs show",
        "Whether the logged shift was a usual one. Today’s routes are what the GPS logs show, "
        "costed at the same speeds and rates as the proposal.",
    ),
}
"""What today stands for and what that leaves unknown, by the note that its plan carries."""
_FOR_THE_PLANNER = re.compile(r" \([^()]*--[a-z][^()]*\)|(?:^|(?<=\.) )[^.]*--[a-z][^.]*\.")
_MOST_NAMED, _MOST_BREACHES = 12, 3


def in_plain_words(text: str) -> str:
    """A message without its hints for the command line."""
    return _FOR_THE_PLANNER.sub("", text).strip() or text


def why_no_plan(case: Case) -> str:
    return in_plain_words(case.error) or "It has not been searched yet, or its search was stopped."


def cautions(report: Report, case: Case) -> list[str]:
    """How a case and today are not like for like, and which depots it leaves with no work."""
    today, plan, said = report.today.plan, case.plan, report.caveats(case)
    if today and plan:
        # A depot that is idle today as well is no news.
        old = {*today.instance.depots} - {route.depot for route in today.routes}
        known = old | {route.depot for route in plan.routes}
        idle = [report.place(plan.instance, at) for at in plan.instance.depots if at not in known]
        said += [f"No route would start from {either(idle, most=_MOST_NAMED)}."] if idle else []
    return said


def about(report: Report, case: Case) -> str:
    """What a case changes, and how it is not like for like."""
    said = [*case.changes, *cautions(report, case)]
    if case.role == "afresh":
        said.insert(0, "Today’s depots, vehicles and rules, with routes drawn afresh.")
    said += map(in_plain_words, case.notes)
    return " ".join(said if case.plan else [*said, "It has no plan.", why_no_plan(case)])


def assumptions(report: Report) -> Iterator[tuple[str, str]]:
    """Each with its title. Where today and the proposal differ, both are given."""
    cases = report.pair or report.planned[:1]
    each = [_of_plan(report, case.plan, report.yards(case)) for case in cases if case.plan]
    if cases[0].role == "baseline" and (today := cases[0].plan) and _sets_the_load(today):
        load = each[0]["One load"]
        for terms in (one for one in each if one["One load"] == load):
            terms["One load"] += ", as on today’s fullest route"
    for title in each[0]:
        first, last = each[0][title], each[-1][title]
        if first != last:
            yield title, f"Today: {first or 'none'}.\nProposal: {last or 'none'}."
        elif first:
            yield title, f"{first[0].upper()}{first[1:]}."
    yield "The comparison", " ".join(report.assumptions)
    instance = report.instance
    if data := [text.rstrip(".") for text in (instance.name, instance.credit) if text]:
        yield "Street data", f"{'. '.join(data)}."


def _sets_the_load(today: Plan) -> bool:
    fullest = max(map(fullest_load, today.routes), default=0)
    capacities = (one.capacity or math.inf for one in today.instance.available_types)
    return all(math.isclose(capacity, fullest, rel_tol=1e-4) for capacity in capacities)


def _of_plan(report: Report, plan: Plan, yards: Yards) -> dict[str, str]:
    instance, formats = plan.instance, formats_of(plan.instance)
    fleet, words = instance.fleet, formats.words

    def speeds(vehicle: VehicleType) -> str:
        drive, serve = fleet.speeds_of(vehicle)
        if not (drive and serve) or drive == serve:
            return formats.speed(drive) if drive else ""
        return f"{formats.speed(serve)} while {words.serving}, and {formats.speed(drive)} otherwise"

    def capacity(vehicle: VehicleType) -> str:
        said = [] if vehicle.capacity is None else [formats.load(vehicle.capacity, fine=True)]
        said = [
            f"{one} of street {words.served}" for one in said if formats.loads_are_lengths
        ] or said
        said += (f"{further_load_text(instance, *one)} of {one[0]}" for one in vehicle.capacities)
        return either(said, "and") if said else "no limit"

    def shift(vehicle: VehicleType) -> str:
        return f"at most {formats.duration(vehicle.shift)}" if vehicle.shift else "no limit"

    def places(kind: str) -> str:
        some = ((at, cost) for (one, at), cost in yards.items() if one == kind)
        role = words.site if kind == "site" else kind
        return "; ".join(
            report.place(instance, at, role) + _terms(instance, at, role, cost) for at, cost in some
        )

    measure = "cost" if instance.minimised == "money" else instance.minimised
    aim = f"{_AIMS[fleet.objective]} {measure} in all"
    return {
        "Work included": _work(plan),
        "Not included": _other_streets(instance),
        "Depots": places("depot"),
        f"{words.site.capitalize()}s": places("site"),
        "Vehicles": "" if any(t.count for t in instance.available_types) else "as many as needed",
        "Speeds": _by_type(instance, speeds),
        "Rates": _by_type(instance, lambda vehicle: rates_text(instance, vehicle)),
        "One load": _by_type(instance, capacity),
        "Shift": _by_type(instance, shift),
        "Other rules": "; ".join(_rules(instance)),
        "Planned for": f"as much work as can be done, and then {aim}" if fleet.best_effort else aim,
    }


def _by_type(instance: Instance, text: Callable[[VehicleType], str]) -> str:
    names = defaultdict[str, dict[str, None]](dict)
    for vehicle in instance.available_types:
        names[text(vehicle)][vehicle.name] = None
    if len(names) < 2:
        return "".join(names)
    return "; ".join(f"for {list_some([*some])}, {said or 'none'}" for said, some in names.items())


def _work(plan: Plan) -> str:
    instance, formats = plan.instance, formats_of(plan.instance)
    streets, said = {street for route in plan.routes for street in route.streets}, []
    if streets:
        length, passes = map(formats.distance, (length_of(instance, streets), plan.served))
        repeats = f" ({passes} with every pass counted)" if instance.length_unit else ""
        said.append(_extent(instance, streets) + (repeats if passes != length else ", each once"))
    said += filter(None, [served_by(instance, plan.routes).text])
    return f"{formats.words.serving} {', and '.join(said)}" if said else "nothing"


def _other_streets(instance: Instance) -> str:
    others = [index for index, street in enumerate(instance.streets) if not street.needs_service]
    return f"the file’s other {_extent(instance, others)}" if others else ""


def _extent(instance: Instance, streets: Collection[int]) -> str:
    if not instance.length_unit:
        return count_text(len(streets), "street")
    return f"{formats_of(instance).distance(length_of(instance, streets))} of streets"


def _terms(instance: Instance, junction: str, role: str, cost: float | None) -> str:
    """Those of a place, in brackets."""
    formats, said = formats_of(instance), []
    if role == "depot":
        types = [one for one in instance.available_types if one.depot == junction]
        counts = [one.count for one in types if one.count is not None]
        if len(counts) == len(types):
            said.append(f"up to {count_text(sum(counts), 'vehicle')}" if counts else "no vehicles")
    else:
        time = instance.openings[junction].duration
        said += [f"{formats.duration(time)} a visit"] if time else []
        said += filter(None, [site_hours(instance, junction)])
    said += [] if cost is None else [f"{formats.money(cost)} a day"]
    return f" ({', '.join(said)})" if said else ""


def _rules(instance: Instance) -> Iterator[str]:
    fleet, formats = instance.fleet, formats_of(instance)
    if fleet.rate:
        yield f"{formats.rate_unit.text(fleet.rate)} is spread"
    if fleet.stop_time:
        unit = " s" if instance.timed and not isinstance(fleet.stop_time, str) else ""
        yield f"{fleet.stop_time}{unit} at each stop"
    for rest in instance.rests:
        span = f"{formats.moment(rest.earliest)} and {formats.moment(rest.latest)}"
        yield f"a break of {formats.duration(rest.length)}, begun between {span}"
    for priority, time in deadlines(instance).items():
        yield f"priority {priority} done by {formats.moment(time)}"
    for priority, time in cycles_of(instance).items():
        yield f"routes with priority {priority} back within {formats.duration(time)}"
    others = (rule for rule in RULES if type(rule).__name__ not in _TOLD_APART.split())
    yield from filter(None, (rule.summary(instance) for rule in others))


def unknowns(report: Report) -> list[str]:
    """Each begins with what is not known. Those that bear on the answer come first."""
    cases = report.pair or report.planned[:1]
    plans = [case.plan for case in cases if case.plan]
    said = [*_of_today(report.today), *_of_places(report), *_of_money(report, plans[-1].instance)]
    for case, plan in zip(cases, plans, strict=True):
        left = [*_left_out(plan)]
        is_shared = left == [*_left_out(plans[0])] == [*_left_out(plans[-1])]
        whose = "" if is_shared else "Today, " if case is report.today else "In the proposal, "
        said += (
            f"How the rest is done. {whose}{t if whose else t[0].upper() + t[1:]}" for t in left
        )
    if lacking := [note for note in report.instance.notes if note.startswith("Left out")]:
        said.append(
            f"What could not be read from the files. {' '.join(map(in_plain_words, lacking))}"
        )
    if not plans[-1].instance.fleet.week and any(plan.routes[1:] for plan in plans):
        said.append(
            "How many vehicles must be owned. Each route counts as a vehicle here, though one "
            "could drive several if they need not run at once."
        )
    if not report.year.runs:
        said.append(f"How many {report.run}s there are in a year. No yearly figures are given.")
    said += briefing.unknowns(plans[-1])
    best, last = "These are the best found, and are not proved best.", plans[-1].instance
    if last.has_rates and (last.minimised, last.fleet.objective) != ("money", "total"):
        best += " Cost did not come first in planning them, so cheaper ones may exist."
    said.append(f"Whether better routes exist. {best}")
    return [*dict.fromkeys(said)]


def _meaning(today: Case) -> str:
    if today.role != "baseline":
        return _AFRESH
    return next((note for note in today.notes if note in _TODAY), baseline.MEANING)


def what_today_is(today: Case) -> str:
    return f"“Today” is {_TODAY[_meaning(today)][0]}."


def _of_today(today: Case) -> Iterator[str]:
    broken = violations(today.plan) if today.plan and today.role == "baseline" else []
    known = {*_TODAY, *broken, "It breaks these rules:", "It keeps every rule."}
    notes = (in_plain_words(note) for note in today.notes if note not in known)
    yield " ".join((_TODAY[_meaning(today)][1], *notes))
    if broken:
        more = " There are more like these." if broken[_MOST_BREACHES:] else ""
        yield (
            "How today’s crews manage. Today’s routes break rules that new ones must keep: "
            f"{' '.join(broken[:_MOST_BREACHES])}{more}"
        )


def _own_places(report: Report, case: Case, other: Case) -> dict[str, str]:
    """The titles of those that the other lacks, by junction."""
    kept = {junction for _, junction in report.yards(other)}
    roles = {"depot": "depot", "site": report.formats.words.site}
    return {
        at: report.place(case.plan.instance, at, roles[kind])
        for kind, at in reversed(report.yards(case))
        if case.plan and at not in kept
    }


def uncosted(report: Report, case: Case, other: Case) -> list[str]:
    """The titles of a case's places that the other lacks, and for which no cost was given."""
    costed = {at for (_, at), cost in report.yards(case).items() if cost is not None}
    return [title for at, title in _own_places(report, case, other).items() if at not in costed]


def _of_places(report: Report) -> Iterator[str]:
    """Of those that the proposal opens or closes."""
    pair = report.pair if report.pair[1:] else []
    for case, other in zip(pair[::-1], pair, strict=True):
        titles = _own_places(report, case, other)
        if free := uncosted(report, case, other):
            what = "would cost" if case is report.chosen else "costs, which closing would save"
            names = either(free, most=_MOST_NAMED)
            yield f"What {names} {what}. No cost was given, so none is counted."
        if titles and case is report.chosen:
            yield (
                f"Whether {either([*titles.values()], 'and', _MOST_NAMED)} can be had. Land, "
                "permits, building and moving are not counted, unless a daily cost covers them."
            )


def _of_money(report: Report, after: Instance) -> Iterator[str]:
    rates = after.fleet.all_rates
    if not after.has_rates:
        yield "What the driving costs. No rates were given, so no saving is put in money."
    elif any(rate.cost_per_hour or rate.cost_per_day for rate in rates):
        if report.chosen:
            yield (
                "Whether time saved is money saved. Vehicles and crews are paid for here only "
                "while they are in use."
            )
    else:
        yield "What crews and vehicles cost. Only a rate for distance was given."
    if after.has_rates and any(vehicle.fixed_cost for vehicle in after.available_types):
        yield (
            "What the vehicles’ fixed costs stand for. They were weighed in planning the routes, "
            "but only the rates are counted as money."
        )
    if after.has_rates and after.has_fuel:
        yield "What fuel costs. It is counted only as far as the rates include it."


def _left_out(plan: Plan) -> Iterator[str]:
    instance = plan.instance
    if left := undone_text(plan):
        yield f"the fleet leaves undone {left}."
    elif instance.skipped:
        yield f"no route covers {shortfall_text(instance)}."
    elif missed := briefing.left_out(instance):
        yield f"no route covers {missed}."
