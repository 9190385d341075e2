"""The report as one HTML file, whose first printed sheet stands alone on A4 and on Letter."""

from collections.abc import Iterable, Iterator, Sequence
from datetime import date
from pathlib import Path

from hgap.experiments.comparison import Case
from hgap.io.export.markup import escape
from hgap.io.export.run_sheets.lettering import clipped, ems, rows_taken
from hgap.plotting.fleet_sizes import measure_title
from hgap.plotting.fleet_sizes_text import findings, remarks, sizes_table
from hgap.reporting import answer, curve, grounds
from hgap.reporting.maps import maps
from hgap.reporting.plans import fingerprint, short_source
from hgap.reporting.report import PARTS, Report, Row
from hgap.reporting.workings import workings
from hgap.text.phrases import titled

_WIDTH, _SHEET, _FIXED, _TABLE_ROW, _STEPS = 688, 945, 116, 18.6, 66
"""In pixels, as in report.css. The maps take the height that the words and the table leave."""
_LOWEST_MAP, _TALLEST_MAP = 190, 380
_MOST_AIR = 3
"""What is still left is shared out, above and below each row of the table and each paragraph."""
_LONG = 130
"""A question or an answer of more characters is set in smaller type."""
_LONGEST = 330
"""Of a paragraph on the first sheet."""
_MORE = "There is more under “All the options”."
_CASES_A_TABLE, _ROOM_IN_TABLE = 5, 590
_NOT_KNOWN = "–"


def report_html(report: Report) -> str:
    """A page that needs no script, and asks no host for anything."""
    sections = {
        "All the options": _options(report),
        "How many vehicles": _fleet_sizes(report),
        "What is assumed": _terms(grounds.assumptions(report)),
        "What the plans do not know": _unknowns(report),
        "Where the figures come from": _sources(report),
    }
    shown = enumerate(((title, html) for title, html in sections.items() if html), 1)
    rest = "".join(f"<h2>{n}. {title}</h2>\n{html}\n" for n, (title, html) in shown)
    style = Path(__file__).with_name("report.css").read_text(encoding="utf-8")
    return (
        '<!DOCTYPE html>\n<html lang="en"><head><meta charset="utf-8">'
        '<meta name="viewport" content="width=780"><link rel="icon" href="data:,">'
        f"<title>{escape(heading(report))}</title><style>{style}</style></head>\n<body>"
        f"{_first_sheet(report)}\n<section>{rest}</section></body></html>\n"
    )


def heading(report: Report) -> str:
    """Give "Sweeping routes: Georgetown"."""
    instance = report.instance
    work = f"{report.formats.words.serving.capitalize()} routes" if instance.fleet.job else "Routes"
    return f"{work}: {clipped(instance.name, 70)}" if instance.name else work


def _first_sheet(report: Report) -> str:
    parts, room = list[str](), float(_SHEET - _FIXED)

    def add(tag: str, text: str, size: float, title: str = "") -> None:
        nonlocal room
        if text:
            bold = 0.92 if size > 13 else 1
            room -= rows_taken(f"{title} {text}", bold * _WIDTH / size) * size * 1.3 + size * 0.7
            words = f"<b>{title}</b> {escape(text)}" if title else escape(text)
            parts.append(f'<{tag} style="font-size:{size}px">{words}</{tag}>')

    said, case = answer.answer(report), report.chosen
    add("h1", report.question, 16 if len(report.question) > _LONG else 21)
    add("strong", said, 14 if len(said) > _LONG + 60 else 17)
    add("p", _brief(answer.proposal(report)), 12, "The proposal.")
    for one in (report.today, case):
        if one and not one.plan:
            why = clipped(grounds.why_no_plan(one), _LONGEST)
            add("p", why, 12, f"{_side(report, one)} has no plan.")
    if steps := answer.steps(report):
        tiles = ("<div>{}<b>{}</b>{}</div>".format(*map(escape, step)) for step in steps)
        parts.append(f'<div class="steps">{"".join(tiles)}</div>')
        room -= _STEPS
    rows = _first_rows(report)
    if report.pair:
        parts.append(_side_by_side(report, rows))
        room -= _TABLE_ROW * len(rows)
    add("small", f"{grounds.what_today_is(report.today)} {_year_note(report)}", 10.5)
    add("p", answer.luck(report), 12, "Could it be luck?")
    add("p", _brief(" ".join(grounds.cautions(report, case) if case else ())), 12, "Bear in mind.")
    if plans := [one.plan for one in report.pair if one.plan]:
        drawn, key, height = maps(plans, min(max(room, _LOWEST_MAP), _TALLEST_MAP))
        room -= height
        figures = (
            f"<figure><figcaption>{_side(report, one)}</figcaption><div>{svg}</div></figure>"
            for one, svg in zip(report.pair, drawn, strict=True)
        )
        parts.append(f'<div class="maps" style="max-height:{height + 18:.0f}px">')
        parts.append(f'{"".join(figures)}</div><p class="key">{key}</p>')
    day = date.today()
    top = f"<header><b>{escape(heading(report))}</b><span>{day.day} {day:%B %Y}</span></header>"
    air = min(max(room / (2 * len(rows) + 20), 0), _MOST_AIR)
    return f'<section class="first" style="--air:{air:.1f}px">{top}{"".join(parts)}</section>'


def _brief(text: str) -> str:
    """As many whole sentences as the first sheet has room for."""
    if len(text) <= _LONGEST:
        return text
    said, stop, _ = text[: _LONGEST - len(_MORE)].rpartition(". ")
    return f"{said}. {_MORE}" if stop else f"{clipped(text, _LONGEST - len(_MORE))} {_MORE}"


def _first_rows(report: Report) -> list[Row]:
    """Without later priorities, and what only other cases have."""

    def is_ours(key: str) -> bool:
        figures = [report.figure(case, key) for case in report.pair]
        return any(figures) if key == "undone" else any(one is not None for one in figures)

    ranks = [row for row in report.rows if row.key.startswith("priority")]
    return [row for row in report.rows if row not in ranks[1:] and is_ours(row.key)]


def _side(report: Report, case: Case) -> str:
    return "Today" if case is report.today else "The proposal"


def _year_note(report: Report) -> str:
    said, year = "" if report.run == "week" else "A run is every route driven once. ", report.year
    said += (
        f"A year is {year.runs:g} {report.run}{'' if year.runs == 1 else 's'}. "
        if year.runs
        else ""
    )
    if any(row.key == "yard_money" for row in report.rows):
        said += "Depots and sites count only if their cost was given"
        said += f", and are paid on {year.yard_days:g} days a year." if year.runs else "."
    return f"{said.rstrip()} Rounding can put a sum out in its last digit.".lstrip()


def _side_by_side(report: Report, rows: Sequence[Row]) -> str:
    periods, cases = (False, True) if report.year.runs else (False,), report.pair
    titles = ["Today" if case is report.today else "Proposal" for case in cases]
    titles += ["Difference"] if cases[1:] else []
    spans = (f'<th colspan="{len(titles)}">For {report.period(one)}</th>' for one in periods)
    lines = [
        f'<tr class="over"><td></td>{"".join(spans)}</tr>',
        _head(["", *titles * len(periods)]),
    ]
    body, widths = [], []
    for row in rows:
        cells: list[str] = []
        for yearly in periods:
            cells += (_figure(report, case, row.key, yearly) for case in cases)
            cells += (_difference(report, case, row.key, yearly) for case in cases[1:])
        body.append(_row(report, row, cells))
        widths.append([*map(ems, (titled(row.title, report.symbol(row.key)), *cells))])
    # Large sums in a small currency must not push the last column off the sheet.
    size = min(12, _ROOM_IN_TABLE / sum(map(max, *widths)))
    kind = f"figures by{len(titles)}"
    return (
        f'<table class="{kind}" style="font-size:{size:.1f}px">'
        f"<thead>{''.join(lines)}</thead>{''.join(body)}</table>"
    )


def _figure(report: Report, case: Case, key: str, yearly: bool) -> str:
    if yearly and not report.is_yearly(key):
        return ""
    amount = report.figure(case, key, yearly=yearly)
    return _NOT_KNOWN if amount is None else report.cell(key, amount, yearly)


def _difference(report: Report, case: Case, key: str, yearly: bool) -> str:
    if (yearly and not report.is_yearly(key)) or case is report.today:
        return ""
    if (found := report.difference(case, key, yearly=yearly)) is None:
        return _NOT_KNOWN
    sign = "−" if found.amount < 0 else "+"
    return sign + report.cell(key, abs(found.amount), yearly) if found.amount else "none"


def _head(titles: Iterable[str]) -> str:
    return f"<tr>{''.join(f'<th>{escape(title)}</th>' for title in titles)}</tr>"


def _line(title: str, cells: Iterable[str], kind: str = "") -> str:
    data = "".join(f"<td>{escape(cell)}</td>" for cell in cells)
    return f'<tr class="{kind}"><th>{escape(title)}</th>{data}</tr>\n'


def _row(report: Report, row: Row, cells: Iterable[str]) -> str:
    is_part = row.key in PARTS and row.title[0].islower()
    kind = "lead" if row.key == report.lead else "part" if is_part else ""
    return _line(row.title if is_part else titled(row.title, report.symbol(row.key)), cells, kind)


def _terms(pairs: Iterable[tuple[str, str]]) -> str:
    rows = (f"<tr><th>{escape(title)}</th><td>{escape(text)}</td></tr>\n" for title, text in pairs)
    return f'<table class="terms">{"".join(rows)}</table>'


def _options(report: Report) -> str:
    """Empty if the first sheet has said it all. Today is the first column of each table."""
    about = [(case.name, grounds.about(report, case)) for case in report.cases[1:]]
    texts = [answer.proposal(report), *(said for _, said in about)]
    is_clipped = any(len(said) > _LONGEST for said in texts)
    is_told = not (is_clipped or about[1:] or any(case.notes for case in report.cases[1:]))
    if is_told and _first_rows(report) == report.rows:
        return ""
    first = [report.today] if report.today.plan else []
    others, step = report.planned[len(first) :], _CASES_A_TABLE - len(first)
    groups = [first + others[start : start + step] for start in range(0, len(others) or 1, step)]
    return "".join(_options_table(report, group) for group in groups) + _terms(about)


def _options_table(report: Report, cases: Sequence[Case]) -> str:
    lines, period = [], bool(report.year.runs)
    for row in sorted(report.rows, key=lambda row: not report.is_yearly(row.key)):
        if (yearly := report.is_yearly(row.key)) != period:
            lines.append(_line(f"For {report.period(yearly)}", [""] * len(cases), "period"))
        period = yearly
        lines.append(_row(report, row, (_figure(report, case, row.key, yearly) for case in cases)))
    if report.today.plan:
        key, yearly = report.lead, report.is_yearly(report.lead)
        lines.append(_line("Against today", [""] * len(cases), "period"))
        title = report.lead_title + (", for a year" if yearly else "")
        lines.append(_line(title, (_difference(report, one, key, yearly) for one in cases), "lead"))
        lines.append(_line("Could that be luck?", (answer.could_be_luck(report, c) for c in cases)))
        if any(map(report.does_less, cases)):
            said = ("yes" if report.does_less(case) else "no" for case in cases[1:])
            lines.append(_line("Does it do less of the work?", ["", *said]))
    head = _head([f"For {report.period(bool(report.year.runs))}", *(case.name for case in cases)])
    return f'<table class="figures options"><thead>{head}</thead>{"".join(lines)}</table>'


def _fleet_sizes(report: Report) -> str:
    if (sizes := report.curve) is None:
        return ""
    table, lines = sizes_table(sizes), []
    for (size, plan), row in zip(sizes.plans.items(), table, strict=True):
        title, *cells = row.values()
        stored = short_source(report.curve_sources.get(size, "")), fingerprint(plan)
        lines.append(_line(title, [*cells, ", ".join(filter(None, stored))]))
    found = " ".join(clipped(grounds.in_plain_words(text), 300) for text in findings(sizes))
    aim = measure_title(sizes.instance, sizes.measure).lower()
    about = (
        f"Each point is a whole plan for one {report.run} from today’s depots, whose own cost is "
        f"left out. These plans had searches of their own, which put “{aim}” first, so today’s "
        f"fleet may have other figures than above. The scales need not start at 0. "
        f"{' '.join(remarks(sizes))}"
    )
    return (
        f'<div class="whole"><p>{escape(found)}</p>'
        f'<div class="charts">{"".join(curve.charts(sizes))}</div>'
        f'<small>{escape(about)}</small><table class="figures sizes">'
        f"<thead>{_head([*table[0], 'Plan, fingerprint'])}</thead>{''.join(lines)}</table></div>"
    )


def _unknowns(report: Report) -> str:
    parts = (escape(clipped(text, 900)).partition(". ") for text in grounds.unknowns(report))
    items = (f"<li><b>{what}{stop}</b>{why}</li>\n" for what, stop, why in parts)
    return f"<ul>{''.join(items)}</ul>"


def _sources(report: Report) -> str:
    unit = escape(report.instance.length_unit)
    opening = (
        "<p>Each option’s figures are the totals of one plan, made with HGAP, which lists every "
        "street that each vehicle drives. Years and differences are worked out before rounding. "
        "A fingerprint is the start of the SHA-256 checksum of the plan’s CSV file"
        f"{f', whose lengths are in {unit}' if unit else ''}. "
        "The workbook that goes with this report has the sums for each route.</p>"
    )
    return opening + "".join(
        f'<div class="case"><h3>{escape(case.name)}</h3>{_terms(_trace(report, case))}</div>'
        for case in report.planned
    )


def _trace(report: Report, case: Case) -> Iterator[tuple[str, str]]:
    if case.plan:
        mark, source = fingerprint(case.plan), short_source(case.source)
        yield "Plan", f"{source}, fingerprint {mark}" if source else f"Fingerprint {mark}"
    yield from workings(report, case)
    key, yearly = report.lead, report.is_yearly(report.lead)
    found = (report.figures(case, one, yearly=yearly).get(key) for one in case.seeds)
    if (amounts := [one for one in found if one is not None])[1:]:
        period = f", {report.period(True)}" if yearly else ""
        said = f"{report.lead_title}{period}: {'; '.join(report.text(key, n) for n in amounts)}"
        if min(amounts) < (report.figure(case, key, yearly=yearly) or 0):
            said += "\nThe plan that was kept is the best by what it was planned for, not by this."
        yield "Each search", said
