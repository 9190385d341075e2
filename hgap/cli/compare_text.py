"""A comparison as `hgap compare` prints it: for a reader, or as JSON."""

from collections.abc import Iterator, Sequence
from typing import Any

from hgap.experiments.comparison import Case, Comparison, Difference
from hgap.experiments.figures import YEARLY, Figures
from hgap.model.formatting import formats_of, stored_cost_text
from hgap.text.numbers import plain

_WIDTH = 100
_UNKNOWN = "-"
_STOPPED = "The searches were stopped before it had a plan."


def lines_of(comparison: Comparison) -> Iterator[str]:
    yield from ("", *_table(comparison, yearly=False))
    yield from ("", *_table(comparison, yearly=True)) if comparison.yearly_measures else ()
    for case in comparison.cases:
        if said := list(_about(comparison, case)):
            yield from ("", case.name, *(f"  {line}" for line in said))
    yield from ("", *comparison.assumptions)
    if not comparison.cases[1:]:
        yield 'To compare it with a change, add --scenario "NAME: FLAGS", or --baseline.'
    if not comparison.instance.has_rates:
        yield "Add --cost-per-km or --cost-per-hour for what the routes cost in money."
    if not comparison.year.runs:
        yield "Add --runs-a-year N for the figures of a year."


def _table(comparison: Comparison, yearly: bool) -> Iterator[str]:
    """A column for each case. Those that do not fit beside the others go below them."""
    measures = comparison.yearly_measures if yearly else comparison.measures
    titles = [comparison.period(yearly).capitalize(), *(one.title for one in measures)]
    blocks = [[_padded(titles, "<")]]
    for case in comparison.planned:
        figures = {m.field: comparison.figure(case, m.field, yearly=yearly) for m in measures}
        cells = (comparison.text(key, amount) or _UNKNOWN for key, amount in figures.items())
        column = _padded([case.name, *cells], ">")
        if blocks[-1][1:] and sum(len(one[0]) + 3 for one in (*blocks[-1], column)) > _WIDTH:
            blocks.append(blocks[0][:1])
        blocks[-1].append(column)
    for block in blocks:
        yield from [""] if block is not blocks[0] else []
        yield from map("   ".join, zip(*block, strict=True))


def _padded(cells: Sequence[str], side: str) -> list[str]:
    return [f"{cell:{side}{max(map(len, cells))}}" for cell in cells]


def _about(comparison: Comparison, case: Case) -> Iterator[str]:
    yield from case.changes
    if case.plan is None:
        yield f"No plan. {case.error}" if case.error else _STOPPED
    others = [comparison.today]
    others += [comparison.afresh] if case.role == "scenario" else []
    # A budget asks about the bottom line, whatever the objective puts first.
    for other in dict.fromkeys(others):
        for key in dict.fromkeys((comparison.headline.field, comparison.bottom_line)):
            if verdict := comparison.verdict(case, key, against=other):
                yield f"Against {other.name.lower()}. {verdict}"
                yield f"  {comparison.luck(case, key, against=other)}"
    yield from (*comparison.caveats(case), *case.notes)


def summary_of(comparison: Comparison) -> dict[str, Any]:
    """In the stored units, as `hgap solve --json` has them."""
    formats, proposal = formats_of(comparison.instance), comparison.proposal
    runs = comparison.year.runs
    units = {
        "distance": formats.length_unit,
        "duration": formats.stored_duration_unit,
        "money": formats.currency,
        "cost": stored_cost_text(comparison.instance),
    }
    return {
        "question": comparison.question,
        "judged_by": comparison.headline.field,
        "proposal": proposal and proposal.name,
        "runs_a_year": runs and plain(runs),
        "yard_days": plain(comparison.year.yard_days),
        "units": {kind: unit for kind, unit in units.items() if unit},
        "cases": [_case_summary(comparison, case) for case in comparison.cases],
        "assumptions": comparison.assumptions,
    }


def _case_summary(comparison: Comparison, case: Case) -> dict[str, Any]:
    found = {"name": case.name, "role": case.role, "changes": case.changes, "notes": case.notes}
    if case.plan is None:
        return found | {"error": case.error or _STOPPED}
    instance = case.plan.instance
    found |= {"depots": instance.depots, "sites": instance.sites}
    more: dict[str, Any] = {"seed": case.seed, **({"plan": case.source} if case.source else {})}
    more["run"] = _plain(comparison.figures(case))
    if comparison.year.runs:
        more["year"] = _plain(comparison.figures(case, yearly=True))
    more["searches"] = [_plain(comparison.figures(case, one)) for one in case.seeds]
    others = {"against_today": comparison.today}
    if case.role == "scenario" and comparison.afresh is not comparison.today:
        others["against_new_routes"] = comparison.afresh
    for key, other in others.items():
        if other.plan and other is not case:
            more[key] = _against(comparison, case, other)
    return found | more | {"caveats": comparison.caveats(case)}


def _against(comparison: Comparison, case: Case, other: Case) -> dict[str, Any]:
    found: dict[str, Any] = {
        "verdict": comparison.verdict(case, against=other),
        "luck": comparison.luck(case, against=other),
        "does_less": comparison.does_less(case, against=other),
    }
    periods = {
        "run": [*comparison.figures(case)],
        "year": [*YEARLY] if comparison.year.runs else [],
    }
    for period, keys in periods.items():
        yearly = period == "year"
        each = {key: comparison.difference(case, key, yearly=yearly, against=other) for key in keys}
        if known := {key: _difference(one) for key, one in each.items() if one}:
            found[period] = known
    return found


def _difference(found: Difference) -> dict[str, Any]:
    known = _plain({key: value for key, value in found._asdict().items() if value is not None})
    return known | ({} if found.is_clear is None else {"clear": found.is_clear})


def _plain(figures: Figures) -> dict[str, Any]:
    return {key: plain(round(amount, 6)) for key, amount in figures.items()}
