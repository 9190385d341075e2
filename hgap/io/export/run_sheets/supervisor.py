"""The sheets' first page: the routes, the streets left out, and what the plan does not know."""

from collections.abc import Iterator

from hgap.io.export import briefing
from hgap.io.export.run_sheets.lettering import clipped, rows_taken
from hgap.io.export.spelling import escape
from hgap.model import Plan
from hgap.model.skipping import shortfall_text
from hgap.model.summary import plan_lines
from hgap.text.phrases import count_text, list_some

_ROWS_A_PAGE, _PAGE_EMS, _NAME_EMS = 47, 50, 16
_CELLS_EMS, _GAP_EMS = 35, 0.5
"""Widths in run_sheet.css, less a margin for bold type and for fonts that are wider than Arial."""
_MOST_NAMES, _NAMES_A_BLOCK = 300, 20
_COLUMNS = ("Distance", "Of which served", "Time", "Fullest load")

Block = tuple[str, float]
"""HTML, and its height in rows of text."""


def supervisor_pages(plan: Plan, page_counts: list[int]) -> list[str]:
    """The body of each page. What is missing comes first, so that a long table cannot hide it."""
    blocks = [*_summary(plan), *_skipped(plan), *_closed(plan), *_unknowns(plan)]
    pages, used = [""], 0.0
    table_head, rows = _routes(plan, page_counts)
    for place, (html, height) in enumerate([*blocks, *rows, *_notes(plan)]):
        is_row, opens = html.startswith('<div class="route'), place == len(blocks)
        if used + height + 4 * (opens or html.startswith("<h2")) > _ROWS_A_PAGE:
            pages.append("")
            used, opens = 0, is_row
        pages[-1] += table_head * opens + html
        used += height + 4 * opens
    return pages


def _paragraph(text: str, tag: str = "p") -> Block:
    text = clipped(text, 1500)
    return f"<{tag}>{escape(text)}</{tag}>", rows_taken(text, _PAGE_EMS) + 0.2 + (tag == "h2")


def _summary(plan: Plan) -> Iterator[Block]:
    driven, served = (plan.instance.spell_length(d) for d in (plan.distance, plan.served))
    routes = count_text(len(plan.routes), "route")
    yield _paragraph(f"{routes}, with {driven} in all, of which {served} is served.")
    yield from map(_paragraph, plan_lines(plan))


def _skipped(plan: Plan) -> Iterator[Block]:
    yield _paragraph("Skipped streets", "h2")
    if not plan.instance.skipped:
        is_shut = any(street.closed and street.required for street in plan.instance.streets)
        yield _paragraph(
            f"None. Every required street{' that is open' if is_shut else ''} is on a route."
        )
        return
    yield _paragraph(f"No route serves {shortfall_text(plan.instance)}.", "strong")
    for cause, names in briefing.skipped(plan.instance):
        yield from _listed(f"Streets {cause}", names)


def _closed(plan: Plan) -> Iterator[Block]:
    if groups := list(briefing.closed(plan.instance)):
        yield _paragraph("Closed streets", "h2")
    for words, indexes in groups:
        yield from _listed(words, briefing.by_name(plan.instance, indexes))


def _listed(opening: str, names: list[str]) -> Iterator[Block]:
    for first in range(0, min(len(names), _MOST_NAMES), _NAMES_A_BLOCK):
        some = [clipped(name, 70) for name in names[first : first + _NAMES_A_BLOCK]]
        yield _paragraph(("" if first else f"{opening}: ") + list_some(some, _NAMES_A_BLOCK))
    if len(names) > _MOST_NAMES:
        yield _paragraph(f"And {len(names) - _MOST_NAMES:,} more, which the workbook lists.")


def _unknowns(plan: Plan) -> Iterator[Block]:
    yield _paragraph("What the plan does not know", "h2")
    yield from (_paragraph(text, "li") for text in briefing.unknowns(plan))


def _notes(plan: Plan) -> Iterator[Block]:
    if plan.instance.notes:
        yield _paragraph("What was assumed in reading the network", "h2")
        yield from (_paragraph(note, "li") for note in plan.instance.notes)


def _routes(plan: Plan, page_counts: list[int]) -> tuple[str, list[Block]]:
    figures = [dict(briefing.totals(plan, index)) for index in range(len(plan.routes))]
    columns = [title for title in _COLUMNS if any(title in own for own in figures)]

    def row(kind: str, name: str, *cells: str) -> str:
        spans = "".join(f"<span>{escape(cell)}</span>" for cell in cells)
        return f'<div class="{kind}"><p>{escape(name)}</p>{spans}</div>'

    rows = []
    for index, (own, pages) in enumerate(zip(figures, page_counts, strict=True)):
        depot = f"depot {plan.instance.place(plan.routes[index].depot)}"
        words = plan.title(index), *briefing.assignment(plan, index), depot
        name = " · ".join(clipped(word, 60) for word in words)
        cells = *(own.get(title, "") for title in columns), str(pages), ""
        width = _CELLS_EMS / len(cells) - _GAP_EMS
        height = max(rows_taken(name, _NAME_EMS), *(rows_taken(cell, width) for cell in cells))
        rows.append((row("route", name, *cells), height + 0.45))
    return "<h2>Routes</h2>" + row("route head", "", *columns, "Pages", "Driver"), rows
