"""Two plans in a planner's terms: their figures, and the work that changes route."""

import math
from collections.abc import Callable, Iterator
from functools import partial
from html import escape

import streamlit as st

from hgap.editing.comparing import change_text, figures
from hgap.model import Plan
from hgap.model.fleet.own_vehicles import is_replanned
from hgap.model.formatting import formats_of
from hgap.model.rules.cycles import longest_cycles
from hgap.model.skipping import percent_text
from hgap.model.stop_totals import by_kind, calls_by_route, further_totals, rough_further, served_by
from hgap.model.summary import counts_cycles, counts_load, total_load
from hgap.model.undone import undone, undone_share
from hgap.plotting.changes import changes_figure
from hgap.plotting.labels import distance_text, job_text, span_text, work_text
from hgap.text.numbers import rounded
from hgap.ui.chart import chart
from hgap.ui.html_table import html_row, html_table
from hgap.ui.text import literal
from hgap.workspace.contents import AS_DRIVEN, SavedRun

_MINUS = "\N{MINUS SIGN}"
_MOST_CYCLES = 9
_ALIKE = 0.02
"""By this share the work in a log may differ from a plan's, and still be the same."""
_FURTHER = "load:"
_SAVINGS = ("distance", "time", "money", "full_money", "fuel", "co2", "vehicles")
_TITLES = {
    "distance": "Distance driven",
    "served": "Of which served",
    "time": "Time",
    "money": "Money",
    "full_money": "Money, with the sites",
    "fuel": "Fuel",
    "co2": "CO₂",
    "vehicles": "Vehicles",
    "longest_distance": "Longest route",
    "longest_time": "Longest route, in time",
}
"""The title of each field of `PlanFigures`."""


def caveats(runs: list[SavedRun], plans: list[Plan]) -> Iterator[str]:
    """Why a difference between two runs may be no saving."""
    for run, plan in dict(zip(runs, plans, strict=True)).items():
        if is_replanned(plan.instance.fleet):
            yield f"{literal(run.title)} is only the rest of a shift, without what was done before."
    if len(plans) == 2 and any(run.label == AS_DRIVEN for run in runs):
        if not math.isclose(plans[0].served, plans[1].served, rel_tol=_ALIKE):
            yield (
                "The two do not do the same work. For a fair test, make the baseline with only "
                "the work that was done, and Solve again."
            )
        if len({(p.instance.fleet.drive_speed, p.instance.fleet.serve_speed) for p in plans}) > 1:
            yield "Their times are by different speeds. Solve again for a plan at today's."


def figures_table(titles: list[str], plans: list[Plan]) -> str:
    """HTML with a column for each plan. Two that measure alike get one for the change."""
    found, rows = list(map(figures, plans)), []
    is_pair = len(plans) == 2 and len({plan.instance.length_unit for plan in plans}) == 1
    amounts = {
        (field, job_text(plans[-1].instance, title)): [getattr(one, field) for one in found]
        for field, title in _TITLES.items()
    }
    is_part = any(undone(plan) or is_replanned(plan.instance.fleet) for plan in plans)
    is_other_work = is_part and len({plan.value for plan in plans}) > 1
    if any(map(undone, plans)):
        cells = [percent_text(undone_share(plan)) for plan in plans]
        rows.append(html_row("Value left undone", map(escape, cells + [""] * is_pair)))
    for (field, title), values in (amounts | _stop_amounts(plans) | _job_amounts(plans)).items():
        if any(value is not None for value in values):
            texts = [_formatter(field, plan) for plan in plans]
            cells = ["" if v is None else text(v) for text, v in zip(texts, values, strict=True)]
            if is_pair:
                is_alike = None not in values and _have_one_unit(field, plans)
                change = _change(texts[1], *values) if is_alike else ""
                is_no_saving = is_other_work and field in _SAVINGS and change.startswith(_MINUS)
                cells.append("not the same work" if is_no_saving else change)
            rows.append(html_row(escape(title), map(escape, cells)))
    return html_table(["", *titles, *(["Change"] if is_pair else [])], rows, "hgap-pair")


def _stop_amounts(plans: list[Plan]) -> dict[tuple[str, str], list[float | None]]:
    """The balance is that of the stops, or where there are only points, of those."""
    kinds = by_kind([served_by(plan.instance, plan.routes) for plan in plans])
    amounts: dict[tuple[str, str], list[float | None]] = {
        ("count", noun): [*numbers] for noun, numbers in kinds.items()
    }
    for noun in [*kinds][:1]:
        each = [calls_by_route(plan).get(noun, ()) for plan in plans]
        amounts["count", f"Fewest {noun.lower()} on a route"] = [min(n, default=None) for n in each]
        amounts["count", f"Most {noun.lower()} on a route"] = [max(n, default=None) for n in each]
    return amounts


def _job_amounts(plans: list[Plan]) -> dict[tuple[str, str], list[float | None]]:
    """The loads and each priority's longest cycle, by field and title, where a summary has them."""
    loads = [total_load(plan) if counts_load(plan.instance) else None for plan in plans]
    amounts = {("load", job_text(plans[-1].instance, "Load")): loads}
    further = [further_totals(p.instance, (s for r in p.routes for s in r.steps)) for p in plans]
    for name in sorted(set().union(*further)):
        amounts[_FURTHER + name, name[0].upper() + name[1:]] = [one.get(name) for one in further]
    if any(counts_cycles(plan.instance) for plan in plans):
        cycles = list(map(longest_cycles, plans))
        for priority in sorted(set().union(*cycles))[:_MOST_CYCLES]:
            title = f"Longest cycle of priority {priority}"
            amounts["cycle_time", title] = [one.get(priority) for one in cycles]
    return amounts


def _have_one_unit(field: str, plans: list[Plan]) -> bool:
    if field.startswith(_FURTHER):
        return len({p.instance.load_units.get(field.removeprefix(_FURTHER)) for p in plans}) == 1
    units = {"money": "currency", "full_money": "currency"}
    units |= {"load": "stored_load_unit", "cycle_time": "timed"}
    if field not in units:
        return True
    return len({getattr(formats_of(plan.instance), units[field]) for plan in plans}) == 1


def stops_table(plan: Plan) -> str:
    """HTML with the stops and points on each route. Empty if the work is not told in those."""
    if not (kinds := calls_by_route(plan)):
        return ""
    has_days = bool(plan.instance.fleet.week)
    rows = (
        html_row(
            escape(plan.title(index)),
            [escape(route.day)] * has_days + [rounded(one[index]) for one in kinds.values()],
        )
        for index, route in enumerate(plan.routes)
    )
    return html_table(["Route", *["Day"] * has_days, *kinds], rows, "hgap-pair")


def what_moved(before: Plan, after: Plan, view: str, *, with_days: bool = True) -> None:
    """Worked out once for a pair of plans."""
    known = st.session_state.get("what-moved")
    if known is None or known[0] != view:
        said = change_text(before, after, with_days=with_days)
        known = view, said, changes_figure(before, after, view)
        st.session_state["what-moved"] = known
    st.markdown(f"**What moved.** {literal(known[1])}")
    chart(known[2], key="compare-moved", height=460)


def _formatter(field: str, plan: Plan) -> Callable[[float], str]:
    formats = formats_of(plan.instance)
    if field.startswith(_FURTHER):
        return partial(rough_further, plan.instance, field.removeprefix(_FURTHER))
    match field:
        case "vehicles" | "count":
            return rounded
        case "served":
            return partial(work_text, plan.instance)
        case "load":
            return formats.rough_load
        case "money" | "full_money":
            return formats.money
        case "fuel":
            return formats.fuel
        case "co2":
            return formats.co2
    return partial(span_text if field.endswith("time") else distance_text, plan.instance)


def _change(text_of: Callable[[float], str], old: float, new: float) -> str:
    if text_of(old) == text_of(new):
        return "same"
    share = f" ({new / old - 1:+z.1%})".replace("-", _MINUS) if old else ""
    return f"{'+' if new > old else _MINUS}{text_of(abs(new - old))}{share}"
