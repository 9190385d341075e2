"""Printable run sheets: for each route a map and turn-by-turn lines, in one HTML file."""

import math
from collections.abc import Iterable, Iterator, Mapping, Sequence
from itertools import pairwise
from pathlib import Path

from hgap.io.export.route_map import Atlas
from hgap.io.export.spelling import WORK, escape, spell_distance, spell_time
from hgap.io.export.turns import Direction, Guide, is_mapped
from hgap.model import Instance, Plan, Point, Route, distance
from hgap.model.numbers import readable
from hgap.model.plan import fullest_load, served_distance

_LINES_A_MAP = 60
"""A longer route also gets a close-up for each stage of it."""
_LINES_A_STAGE = 20
"""These and their map fit one page."""
_ARROWS = {
    "": "",
    "straight": "↑",
    "bear left": "↖",
    "bear right": "↗",
    "left": "←",
    "right": "→",
    "sharp left": "↙",
    "sharp right": "↘",
    "u-turn": "↶",
}


def run_sheet(
    plan: Plan,
    route_indexes: Iterable[int] | None = None,
    coordinates: Mapping[str, Point] | None = None,
) -> str:
    """A self-contained page on which each route (all, by default) begins a new sheet of paper.

    A network with no coordinates is drawn at `coordinates`, or else laid out from its distances.
    """
    from hgap.editing.layout import positions

    instance = plan.instance
    indexes = list(range(len(plan.routes)) if route_indexes is None else route_indexes)
    body = "<section><h1>No routes</h1><p>This plan has no street to serve.</p></section>"
    if indexes:
        guide, atlas = Guide(instance), Atlas(instance, coordinates or positions(instance))
        body = atlas.network() + "".join(_sheet(plan, index, guide, atlas) for index in indexes)
    style = Path(__file__).with_name("run_sheet.css").read_text(encoding="utf-8")
    return (
        '<!DOCTYPE html>\n<html lang="en"><head><meta charset="utf-8">'
        '<meta name="viewport" content="width=device-width, initial-scale=1">'
        f"<title>Run sheets: {escape(instance.name or 'routes')}</title>"
        f"<style>{style}</style></head>\n<body>{body}</body></html>\n"
    )


def _sheet(plan: Plan, index: int, guide: Guide, atlas: Atlas) -> str:
    instance, route = plan.instance, plan.routes[index]
    lines = guide.directions(route.steps)
    totals = "".join(f"<div><dt>{k}</dt><dd>{v}</dd></div>" for k, v in _totals(instance, route))
    legend = ["<i></i>serve", '<i class="deadhead"></i>drive only', "■ depot"]
    if route.unloads:
        legend.append("▲ unloading site")
    if not is_mapped(instance):
        legend.append("A sketch from the distances, not a true map.")
    legend.append(escape(instance.credit))
    subtitle = f"of {len(plan.routes)}" + (f" · {escape(instance.name)}" if instance.name else "")
    return f"""
<section>
<header><div><h1>Route {index + 1} <small>{subtitle}</small></h1>
<p>Start and end at depot <b>{escape(guide.place(route.depot))}</b></p></div>
<div class="blanks"><div>Driver</div><div>Date</div></div></header>
<dl>{totals}</dl>
{atlas.route(route, lines) if lines else ""}
<div class="legend">{"".join(f"<span>{entry}</span>" for entry in legend)}</div>
{"".join(_stages(route, index + 1, lines, atlas))}
</section>"""


def _totals(instance: Instance, route: Route) -> Iterator[tuple[str, str]]:
    driven = distance(instance, route.steps)
    served = served_distance(instance, route)
    yield "Distance", spell_distance(instance, driven)
    yield "Of which served", spell_distance(instance, served)
    if instance.timed:
        yield "Time", spell_time(route.cost)
    elif route.cost != driven:
        yield "Cost", readable(round(route.cost, 2))
    if instance.capacity is not None:
        most = fullest_load(route)
        share = f"{most / instance.capacity if most else 0:.0%}"
        amount = f"{readable(round(most, 2))} {instance.load_unit} ({share})"
        yield "Fullest load", amount if instance.load_unit else share
    if route.unloads:
        yield "Unloads", str(route.unloads)
    yield "U-turns", str(route.u_turns)


def _stages(route: Route, number: int, lines: Sequence[Direction], atlas: Atlas) -> Iterator[str]:
    """The directions. On one map of a long route, a town would be a blot."""
    instance, rows = atlas.instance, _rows(atlas.instance, lines)
    if len(lines) <= _LINES_A_MAP:
        yield _table(instance, f"Route {number}: directions", rows)
        return
    count = math.ceil(len(lines) / _LINES_A_STAGE)
    for start, end in pairwise(len(lines) * stage // count for stage in range(count + 1)):
        title = f"Route {number}: lines {start + 1} to {end}"
        close_up = atlas.route(route, lines[start:end], start + 1)
        table = _table(instance, "Directions", rows[start:end])
        yield f"<figure><figcaption>{title}</figcaption>{close_up}{table}</figure>"


def _rows(instance: Instance, lines: Sequence[Direction]) -> list[str]:
    rows, driven, seconds = [], 0.0, 0.0
    for count, line in enumerate(lines, 1):
        driven, seconds = driven + line.distance, seconds + line.cost
        figures = [
            "" if line.action == "unload" else spell_distance(instance, line.distance),
            spell_distance(instance, driven),
            *[spell_time(seconds)] * instance.timed,
        ]
        text = escape(line.text)
        if line.street:
            before, joint, after = text.partition(f" {escape(line.street)} and ")
            text = f"{before} <b>{escape(line.street)}</b> and {after}" if joint else text
        rows.append(
            f'<tr class="{line.action}"><td class="figure">{count}</td>'
            f'<td class="turn">{_ARROWS[line.turn]}</td><td>{text}</td>'
            f'<td class="work">{WORK[line.action]}</td>'
            + "".join(f'<td class="figure">{figure}</td>' for figure in figures)
            + "</tr>\n"
        )
    return rows


def _table(instance: Instance, title: str, rows: Sequence[str]) -> str:
    heads = ["Distance", "So far", *["Time"] * instance.timed]
    return (
        f'<table><thead><tr><th colspan="3">{title}</th><th>Work</th>'
        + "".join(f'<th class="figure">{head}</th>' for head in heads)
        + f"</tr></thead><tbody>\n{''.join(rows)}</tbody></table>"
    )
