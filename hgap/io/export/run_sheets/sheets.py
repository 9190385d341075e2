"""Printable run sheets, in one HTML file. Each page is laid out here, and fits A4 and Letter."""

import math
from collections.abc import Callable, Iterable, Mapping, Sequence
from pathlib import Path

from hgap.io.export import briefing
from hgap.io.export.flat import FlatNetwork
from hgap.io.export.markup import escape
from hgap.io.export.remarks import Remarks
from hgap.io.export.run_sheets.lettering import clipped
from hgap.io.export.run_sheets.route_map import Atlas
from hgap.io.export.run_sheets.rows import Row, rows_of
from hgap.io.export.run_sheets.supervisor import supervisor_pages
from hgap.io.export.turn_by_turn import Guide, is_mapped
from hgap.model import Plan, Point
from hgap.model.formatting import formats_of
from hgap.model.undone import extent_text, undone

_BODY, _INTRODUCTION, _TEXT_ROW = 900, 150, 16
"""Heights in run_sheet.css, in pixels. A page's maps take what its rows leave."""
_ON_ONE_PAGE = 36
"""In rows of text. A longer route gets a page with the whole of it, and then its stages."""
_EASY, _FULL = 48, 84
"""The rows of a stage. It takes more than the first only to keep to `_STAGES`."""
_STAGES = 7


def run_sheet(
    plan: Plan,
    route_indexes: Iterable[int] | None = None,
    coordinates: Mapping[str, Point] | None = None,
    *,
    links: Mapping[int, str] | None = None,
    guide: Guide | None = None,
    on_route: Callable[[], object] = lambda: None,
) -> str:
    """A self-contained document with the chosen routes, or else all and a page for the supervisor.

    A network with no coordinates is drawn at `coordinates`, or else laid out from its distances.
    A route that has an address in `links` gets its QR code.
    """
    from hgap.editing.layout import positions

    instance, sheets, network = plan.instance, [], ""
    indexes = list(range(len(plan.routes)) if route_indexes is None else route_indexes)
    if indexes:
        guide = guide or Guide(instance)
        remarks = Remarks(plan, guide)
        atlas = Atlas(FlatNetwork(instance, coordinates or positions(instance)))
        for index in indexes:
            link = (links or {}).get(index, "")
            sheets.append(_route_pages(plan, index, guide, remarks, atlas, link))
            on_route()
        network = atlas.network()
    body = ""
    if route_indexes is None:
        title = "For the supervisor" if plan.routes else "No routes"
        pages = supervisor_pages(plan, list(map(len, sheets)))
        body = _numbered(plan, title, [], [f'<div class="notes">{page}</div>' for page in pages])
    for index, pages in zip(indexes, sheets, strict=True):
        words = [briefing.cycle_text(plan, index), *briefing.assignment(plan, index)]
        body += _numbered(plan, plan.title(index), words, pages)
    style = Path(__file__).with_name("run_sheet.css").read_text(encoding="utf-8")
    return (
        '<!DOCTYPE html>\n<html lang="en"><head><meta charset="utf-8">'
        '<meta name="viewport" content="width=760">'
        f"<title>Run sheets: {escape(instance.name or 'routes')}</title>"
        f"<style>{style}</style></head>\n<body>{network}{body}</body></html>\n"
    )


def _numbered(plan: Plan, title: str, words: Sequence[str], pages: Sequence[str]) -> str:
    beside = " · ".join(clipped(word, 40) for word in (*words, plan.instance.name) if word)
    return "".join(
        f"<section><header><h1>{escape(clipped(title, 60))}</h1><p>{escape(beside)}</p>"
        f"<b>page {number} of {len(pages)}</b></header>{page}</section>\n"
        for number, page in enumerate(pages, 1)
    )


def _route_pages(
    plan: Plan, index: int, guide: Guide, remarks: Remarks, atlas: Atlas, link: str
) -> list[str]:
    route, rows = plan.routes[index], list(rows_of(plan, index, guide, remarks))
    introduction = _introduction(plan, index, guide, link)
    if not rows:
        return [introduction]

    def stage(staged: Sequence[Row], room: float) -> str:
        height = min(room - _TEXT_ROW * (_height(staged) / 2 + 1), 560)
        maps = _maps(atlas.stage(route, staged, height), height)
        notes = []
        if remarks.sharing(index, *(direction for row in staged for direction in row.line)):
            notes.append("* another route makes some of the passes")
        if standing := _carried_over(rows, staged[0], remarks):
            notes.append(f"<mark>still {escape(', '.join(standing))}</mark>")
        legend = _legend(plan, index, notes)
        return f"{maps}{legend}<ol>\n{''.join(row.html for row in staged)}</ol>"

    if _height(rows) <= _ON_ONE_PAGE:
        return [introduction + stage(rows, _BODY - _INTRODUCTION)]
    stages, height = _stages(rows), _BODY - _INTRODUCTION - 2 * _TEXT_ROW
    starts = ", ".join(f"{rows[0].number} on page {n}" for n, rows in enumerate(stages[:24], 2))
    cover = introduction + _maps(atlas.whole(route, stages, height), height) + _legend(plan, index)
    return [f"{cover}<p>Line {starts}.</p>", *(stage(staged, _BODY) for staged in stages)]


def _carried_over(rows: Sequence[Row], first: Row, remarks: Remarks) -> list[str]:
    """The priority and the hours that earlier pages have marked, if they still hold at this row."""
    start = first.line[0].first
    tasks = [(d.first, d.task) for row in rows for d in row.line if d.task]
    before = [task for at, task in tasks if at < start]
    coming = next((task for at, task in tasks if at >= start), None)
    if not (before and coming):
        return []
    return [said for said in remarks.standing(coming) if said in remarks.standing(before[-1])]


def _height(rows: Sequence[Row]) -> float:
    return sum(row.height for row in rows)


def _stages(rows: Sequence[Row]) -> list[list[Row]]:
    """Share the rows evenly among the pages."""
    whole = _height(rows)
    count = max(math.ceil(whole / _FULL), min(math.ceil(whole / _EASY), _STAGES))
    stages: list[list[Row]] = [[] for _ in range(count)]
    passed = 0.0
    for row in rows:
        stages[int((passed + row.height / 2) / whole * count)].append(row)
        passed += row.height
    return [stage for stage in stages if stage]


def _maps(drawings: str, height: float) -> str:
    return f'<figure style="height:{height:.0f}px">{drawings}</figure>'


def _introduction(plan: Plan, index: int, guide: Guide, link: str) -> str:
    totals = briefing.route_totals(plan, index)
    figures = "".join(
        f"<div><dt>{escape(clipped(title, 40))}</dt><dd>{escape(text)}</dd></div>"
        for title, text in totals
    )
    ends = escape(clipped(briefing.ends(plan, index, guide), 200))
    warning = "Signs and the road come before this sheet."
    if left := undone(plan):
        extent = escape(extent_text(plan.instance, left))
        warning += f" <b>The plan leaves undone {extent}</b>: ask the supervisor."
    elif skipped := briefing.left_out(plan.instance):
        warning += f" <b>The plan skips {skipped}</b>: ask the supervisor."
    return (
        f'<div class="introduction"><div><p>{ends}'
        f"</p><dl>{figures}</dl><p>{warning}</p>"
        '<p class="blanks"><span>Driver</span><span>Date</span></p></div>'
        f"{_qr_code(link) if link else ''}</div>"
    )


def _qr_code(link: str) -> str:
    import segno

    code = segno.make_qr(link, error="m").svg_inline(omitsize=True, svgclass="qr", lineclass=None)
    return f'<a href="{escape(link)}" rel="noreferrer">{code}This route on a phone</a>'


def _legend(plan: Plan, index: int, notes: Sequence[str] = ()) -> str:
    instance, words = plan.instance, formats_of(plan.instance).words
    entries = [
        f"<i></i>{words.serve}",
        '<i class="deadhead"></i>deadhead (drive only)',
        "○ start",
        "● finish",
        "■ depot",
    ]
    if plan.routes[index].unloads:
        entries.append(f"▲ {words.unload}")
    if plan.routes[index].breaks:
        entries.append("◆ break")
    if plan.routes[index].points:
        entries.append("★ point")
    entries += ["⇅ dead end", "later passes lie further out"]
    if instance.timed:
        entries.append("times: " + ("h:mm from the start" if instance.start is None else "clock"))
    if not is_mapped(instance):
        entries.append("A sketch from the distances, not a true map.")
    entries += [escape(clipped(instance.credit)), *notes]
    return f'<div class="legend">{"".join(f"<span>{entry}</span>" for entry in entries)}</div>'
