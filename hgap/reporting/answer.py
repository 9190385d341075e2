"""The answer to a report's question, whether the proposal is better, worse, alike or unplanned."""

from typing import NamedTuple

from hgap.experiments.comparison import Case
from hgap.experiments.figures import YEARLY
from hgap.reporting.report import Report
from hgap.text.phrases import count_text


class Step(NamedTuple):
    """A part of the difference between today and the proposal."""

    title: str
    amount: str
    about: str


def answer(report: Report) -> str:
    """One sentence, or two where the first alone would mislead."""
    today, case, key = report.today, report.chosen, report.lead
    if case is None:
        return f"Today’s work {_takes(report, today)}."
    if case.plan is None:
        return f"No plan was found for “{case.name}”, so it has no figures to set beside today’s."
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
        return f"{subject} would {said}, but for less of the work than today."
    if is_unclear:
        return f"There is no clear difference. {subject} would {said}, but that could be luck."
    return f"{subject} would {said}.{_whose_gain(report, case) if found.amount < 0 else ''}"


def _period(report: Report, key: str) -> str:
    return " a year" if report.is_yearly(key) else f" each {report.run}" if key in YEARLY else ""


def _takes(report: Report, case: Case) -> str:
    figures = {
        key: report.figure(case, key, yearly=report.is_yearly(key))
        for key in ("money", "duration", "distance")
    }
    key = next(key for key, amount in figures.items() if amount is not None)
    amount = report.text(key, figures[key]) + ("" if key == "money" else " of driving")
    vehicles = count_text(round(case.figures["vehicles"]), "vehicle")
    return (
        f"{'costs' if key == 'money' else 'takes'} {amount}{_period(report, key)}, with {vehicles}"
    )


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
            f"save {amount}{period}",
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


def _whose_gain(report: Report, case: Case) -> str:
    """A change must not take the credit for what new routes would give without it."""
    key = report.lead
    own = report.difference(case, key, yearly=report.is_yearly(key), against=report.afresh)
    if not (report.is_split and own) or (own.amount < 0 and own.is_clear is not False):
        return ""
    alone = "better" if own.amount > 0 and own.is_clear is not False else "about as well"
    return f" New routes alone would do {alone}."


def steps(report: Report) -> list[Step]:
    """What new routes give, what the change adds, and their sum. Empty unless all are known."""
    key, case, found = report.lead, report.chosen, []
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
        about = _period(report, key).strip() or report.lead_title.lower().removesuffix(" after")
        about += ", which could be luck" if gap.amount and gap.is_clear is False else ""
        found.append(Step(title, report.change_text(key, gap.amount), about))
    return found


def luck(report: Report) -> str:
    """How sure the answer is."""
    if not ((case := report.chosen) and (said := report.luck(case, report.lead))):
        return ""
    gap = report.difference(case, "money", yearly=report.is_yearly("money"))
    if report.lead != "money" and gap and gap.low is not None and gap.high not in (None, gap.low):
        low, high = (report.change_text("money", end or 0) for end in (gap.low, gap.high))
        said += f" The cost is between {low} and {high}."
    who = "The proposal was" if report.today.seed is None else "Today and the proposal were"
    return f"{who} planned by a computer search, whose result varies a little. {said}"


def proposal(report: Report) -> str:
    """What would change, or why there is no plan."""
    if (case := report.chosen) is None:
        return ""
    said = [*case.changes]
    if case.role == "afresh":
        said = ["The routes are drawn afresh, with today’s depots, vehicles and rules."]
    elif case.plan:
        said.append("The routes are drawn afresh.")
    return " ".join(said)
