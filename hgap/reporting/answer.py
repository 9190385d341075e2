"""The answer to a report's question, whether the proposal is better, worse, alike or unplanned."""

from typing import NamedTuple

from hgap.experiments.comparison import Case
from hgap.experiments.figures import YEARLY
from hgap.io.export.run_sheets.lettering import clipped
from hgap.reporting import grounds
from hgap.reporting.report import Report
from hgap.text.phrases import count_text


class Step(NamedTuple):
    """A part of the difference between today and the proposal."""

    title: str
    amount: str
    about: str


def answer(report: Report) -> str:
    """One sentence, or more where the first alone would mislead."""
    today, case, key = report.today, report.chosen, report.lead
    if case is None:
        return f"Today’s work {_takes(report, today)}."
    if case.plan is None:
        name = f"“{case.name}”"
        why = f"No plan was found for {name}" if case.error else f"{name} has not been planned"
        return f"{why}, so it has no figures to set beside today’s."
    subject = report.subject[0].upper() + report.subject[1:]
    found = report.difference(case, key, yearly=report.is_yearly(key))
    if found is None:
        why = "has a plan, where today’s depots, vehicles and rules gave none"
        why = "cannot be set beside today’s plan" if today.plan else why
        return f"“{case.name}” {why}. It {_takes(report, case)}."
    gaps = {k: report.difference(case, k, yearly=report.is_yearly(k)) for k in (key, "money")}
    doubts = {k: bool(gap.amount) and gap.is_clear is False for k, gap in gaps.items() if gap}
    is_unclear = all(doubts.values())
    said = ", and ".join(
        _effect(report, case, k) + (", which could be luck" if doubt and not is_unclear else "")
        for k, doubt in doubts.items()
    )
    if key != "undone" and report.does_less(case):
        joint = "and" if found.amount > 0 else "but"
        said = f"{subject} would {said}, {joint} do less of the work than today."
    elif is_unclear:
        said = f"There is no clear difference. {subject} would {said}, but that could be luck."
    else:
        said = f"{subject} would {said}."
    return " ".join(filter(None, (said, _yards(report, case), _whose_gain(report, case))))


def _period(report: Report, key: str) -> str:
    return " a year" if report.is_yearly(key) else f" each {report.run}" if key in YEARLY else ""


def _takes(report: Report, case: Case) -> str:
    figures = {
        key: report.figure(case, key, yearly=report.is_yearly(key))
        for key in ("money", "duration", "distance")
    }
    key = next(key for key, amount in figures.items() if amount is not None)
    amount = report.text(key, figures[key]) + ("" if key == "money" else " of driving")
    routes = count_text(round(case.figures["routes"]), "route")
    return f"{'costs' if key == 'money' else 'takes'} {amount}{_period(report, key)}, in {routes}"


def _effect(report: Report, case: Case, key: str) -> str:
    """Give what follows "would", such as "save £3,120 a year (4.2%)"."""
    if (found := report.difference(case, key, yearly=report.is_yearly(key))) is None:
        return ""
    amount, period = report.text(key, abs(found.amount)), _period(report, key)
    if key == "undone":
        now, then = (report.text(key, report.figure(one, key)) for one in (case, report.today))
        return f"leave {now} of the work undone, against {then} today"
    vehicles = "vehicle" if abs(found.amount) == 1 else "vehicles"
    share = abs(found.share or 0)
    period += f" ({share:.1%})" if share >= 0.0005 else ""
    priority = f"finish priority {key.removeprefix('priority_')} work"
    less, same, more = {
        "money": (
            f"save {amount}{period}" if report.formats.currency else f"cost {amount} less{period}",
            "cost the same as today",
            f"cost {amount} more{period}",
        ),
        "duration": (
            f"save {amount} of vehicle time{period}",
            "take as long as today",
            f"add {amount} of vehicle time{period}",
        ),
        "distance": (
            f"save {amount} of driving{period}",
            "mean as much driving as today",
            f"add {amount} of driving{period}",
        ),
        "cost": (
            f"do the work for {amount} less{period}",
            "take as much as today",
            f"do the work for {amount} more{period}",
        ),
        "longest": (
            f"shorten the longest route by {amount}",
            "leave the longest route as long as today’s",
            f"lengthen the longest route by {amount}",
        ),
        "vehicles": (
            f"need {amount} {vehicles} fewer",
            "need as many vehicles as today",
            f"need {amount} {vehicles} more",
        ),
    }.get(
        key, (f"{priority} {amount} sooner", f"{priority} no sooner", f"{priority} {amount} later")
    )
    return less if found.amount < 0 else more if found.amount else same


def _yards(report: Report, case: Case) -> str:
    """What places cost, where the answer's own figure leaves that out."""
    if report.difference(case, "money"):
        free = grounds.uncosted(report, case, report.today)
        free += grounds.uncosted(report, report.today, case)
        if not free:
            return ""
        names = free[0] if len(free) == 1 else count_text(len(free), "place")
        return f"That leaves out the cost of {clipped(names, 60)}, which was not given."
    gap = report.difference(case, "yard_money", yearly=report.is_yearly("yard_money"))
    if not (gap and gap.amount):
        return ""
    change = report.change_text("yard_money", gap.amount)
    return f"Depots and sites would cost {change}{_period(report, 'yard_money')}."


def _parting(report: Report) -> str:
    """The figure by which the change is set against new routes: the lead, unless they tie in it."""
    own = report.chosen and report.difference(report.chosen, report.lead, against=report.afresh)
    is_tied = own and not own.amount and report.lead not in YEARLY
    return report.bottom_line if is_tied else report.lead


def _whose_gain(report: Report, case: Case) -> str:
    """A change must neither take the credit for what new routes give without it, nor hide that."""
    key, afresh = _parting(report), report.afresh
    own = report.difference(case, key, yearly=report.is_yearly(key), against=afresh)
    alone = report.difference(afresh, key, yearly=report.is_yearly(key))
    if not (report.is_split and own and alone and alone.amount < 0) or alone.is_clear is False:
        return ""
    if not own.amount or own.is_clear is False:
        return f"New routes alone {'may' if own.amount else 'would'} do as well."
    return f"New routes alone would {_effect(report, afresh, key)}." if own.amount > 0 else ""


def steps(report: Report) -> list[Step]:
    """What new routes give, what the change adds, and their sum. Empty unless all are known."""
    key, case, found, amounts = _parting(report), report.chosen, [], []
    if not (report.is_split and case):
        return []
    for title, one, other in (
        ("New routes alone", report.afresh, report.today),
        ("The change, on top of that", case, report.afresh),
        ("Both together", case, report.today),
    ):
        gap = report.difference(one, key, yearly=report.is_yearly(key), against=other)
        if gap is None:
            return []
        about = (
            _period(report, key).strip() or f"({report.lead_title.lower().removesuffix(' after')})"
        )
        about += ", which could be luck" if gap.amount and gap.is_clear is False else ""
        found.append((title, about))
        amounts.append(report.shown(key, gap.amount, report.is_yearly(key)) * report.unit(key).size)
    # They are set out as a sum, which must come out as it is printed.
    amounts[1] = amounts[1] and round(amounts[2] - amounts[0], 9)
    return [
        Step(title, report.change_text(key, amount), about)
        for (title, about), amount in zip(found, amounts, strict=True)
    ]


def break_even(report: Report) -> str:
    """What a proposal that only opens one place could pay for it."""
    case, afresh, year = report.chosen, report.afresh, report.year
    if not (case and case.plan and len(case.changes) == 1 and year.runs and year.yard_days):
        return ""
    ours, theirs = ({at for _, at in report.yards(one)} for one in (case, afresh))
    routes = "route_money"
    gap = report.difference(case, routes, yearly=True, against=afresh)
    if len(ours - theirs) != 1 or not (theirs and gap and gap.amount < 0) or report.does_less(case):
        return ""
    most, daily = (
        report.text(routes, -gap.amount),
        report.formats.money(-gap.amount / year.yard_days),
    )
    doubt = ", though that saving could be luck" if gap.is_clear is False else ""
    return (
        f"The new place pays for itself if it costs under {most} a year, or {daily} a day{doubt}."
    )


def could_be_luck(report: Report, case: Case) -> str:
    """In a word or two. Empty if it ties with today, or cannot be compared."""
    gap = report.difference(case, report.lead, yearly=report.is_yearly(report.lead))
    if not (gap and gap.amount):
        return ""
    if gap.is_clear is False:
        return "yes"
    searches = (len(one.seeds) for one in (report.today, case) if one.seed is not None)
    return "unlikely" if gap.is_clear and all(count > 2 for count in searches) else "not known"


def spread(report: Report) -> str:
    """How the answer's figures range over the searches."""
    if not ((case := report.chosen) and (said := report.luck(case, report.lead))):
        return ""
    gap = report.difference(case, "money", yearly=report.is_yearly("money"))
    if report.lead != "money" and gap and gap.low is not None and gap.high not in (None, gap.low):
        ends = sorted((gap.low, gap.high or 0), key=abs)
        low, high = (report.change_text("money", end) for end in ends)
        said += f" The cost is between {low} and {high}."
    return said


def luck(report: Report) -> str:
    """How sure the answer is."""
    if not ((case := report.chosen) and (said := spread(report))):
        return ""
    who = "The proposal was" if report.today.seed is None else "Today and the proposal were"
    short = could_be_luck(report, case)
    opening = f"{short.capitalize()}. " if short else ""
    return f"{opening}{who} planned by a computer search, whose result can vary. {said}"


def proposal(report: Report) -> str:
    """What would change, or why there is no plan."""
    if (case := report.chosen) is None:
        return ""
    said = [*case.changes]
    if case.role == "afresh":
        said = ["The routes are drawn afresh, with today’s depots, vehicles and rules."]
    elif case.plan:
        said += ["The routes are drawn afresh.", break_even(report)]
    return " ".join(said).rstrip()
