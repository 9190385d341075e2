"""What a curve of fleet sizes shows, in words and as a table, for the page and the report."""

from collections.abc import Iterator
from itertools import groupby, pairwise

from hgap.model import Plan
from hgap.model.fleet_curve import FleetCurve, vehicles_out
from hgap.model.place_titles import start_title
from hgap.plotting.fleet_sizes import Panel, panels
from hgap.text.phrases import count_text, either

_WORTH_A_VEHICLE = 0.01
"""A smaller share is within the luck of a search."""


def findings(curve: FleetCurve) -> list[str]:
    """What a vehicle more or less changes, where more stop helping, and why sizes have no plan."""
    shown = panels(curve)
    return [*_beside_today(curve, shown), *_limit(curve, shown), *_refusals(curve)]


def remarks(curve: FleetCurve) -> list[str]:
    """What a reader must know to read the figures."""
    instance, said = curve.instance, []
    if any(rates.cost_per_day for rates in instance.fleet.all_rates):
        said.append("A vehicle's cost per day counts only when it goes out.")
    elif instance.has_rates:
        said.append("No cost per day is set, so the money leaves out the vehicles themselves.")
    if curve.today is None:
        said.append("Today's fleet is not marked, since the number of vehicles was not given.")
    if instance.fleet.week:
        said.append("The fleet is that of the busiest day, and totals are for the week.")
    if instance.pins or any(r.locked for plan in curve.plans.values() for r in plan.routes):
        said.append("Pins and locked routes hold at every size.")
    lines = [line for one in panels(curve) if len(one.lines) > 1 for line in _losses(one)]
    if any(later > earlier for line in lines for earlier, later in pairwise(line.values())):
        said.append(
            "Each priority counts before the next, so a larger fleet may give ground on a later "
            "one to gain on an earlier one."
        )
    return said


def sizes_table(curve: FleetCurve) -> list[dict[str, str]]:
    """A row of text for each size that has a plan."""
    shown, rows = panels(curve), []
    for size, plan in curve.plans.items():
        row = {"Vehicles": f"{size:,}{' (today)' if size == curve.today else ''}"}
        row["Go out"] = f"{vehicles_out(plan).total():,}"
        for panel in shown:
            row |= {
                t: panel.format(by[size]) if size in by else "–" for t, by in panel.lines.items()
            }
        rows.append(row | ({"Fleet": text} if (text := fleet_text(curve, plan)) else {}))
    return rows


def fleet_text(curve: FleetCurve, plan: Plan) -> str:
    """Give "+2 van at North Yard", or with no counts today "3 at North Yard". One type has none."""
    types = plan.instance.vehicle_types
    owned = {(one.depot, one.name): one.count for one in curve.instance.vehicle_types}
    is_counted, said = None not in owned.values(), []
    for vehicle in types:
        count = (vehicle.count or 0) - (owned.get((vehicle.depot, vehicle.name)) or 0) * is_counted
        number = f"{count:+,}".replace("-", "−") if is_counted else f"{count:,}"
        where = f" at {start_title(plan.instance, vehicle)}" * (len({t.origin for t in types}) > 1)
        said += [f"{number} {vehicle.name}".rstrip() + where] if count else []
    return (", ".join(said) or "As today") if types[1:] else ""


def _losses(panel: Panel) -> list[dict[int, float]]:
    """Its lines, turned so that less is better."""
    sign = -1 if panel.unit.symbol == "%" else 1
    return [{size: sign * amount for size, amount in by.items()} for by in panel.lines.values()]


def _beside_today(curve: FleetCurve, shown: list[Panel]) -> Iterator[str]:
    sizes, today = list(curve.plans), curve.today
    if today is None or today not in sizes:
        return
    place = sizes.index(today)
    for size in (*sizes[place + 1 : place + 2], *sizes[:place][-1:]):
        changes = [
            f"{title.lower()} {panel.format(by[size])} instead of {panel.format(by[today])}"
            for panel in shown
            for title, by in list(panel.lines.items())[:1]
            if {size, today} <= by.keys() and panel.format(by[size]) != panel.format(by[today])
        ]
        more = f"{abs(size - today):,} {'more' if size > today else 'fewer'}"
        yield f"With {more} than today's {today:,}: {'; '.join(changes) or 'the same figures'}."


def _limit(curve: FleetCurve, shown: list[Panel]) -> Iterator[str]:
    # The last panel is only what the others cost.
    plans, lines = curve.plans, [line for panel in shown[:-1] for line in _losses(panel)]
    most = max(plans, default=0)

    def is_as_good(size: int, margin: float) -> bool:
        ends = ((line.get(size), line[most]) for line in lines if most in line)
        return all(one is not None and one - best <= margin * abs(best) for one, best in ends)

    if (enough := next((n for n in plans if is_as_good(n, _WORTH_A_VEHICLE)), most)) < most:
        gain = "nothing" if is_as_good(enough, 0) else f"less than {_WORTH_A_VEHICLE:.0%}"
        out = vehicles_out(plans[most]).total()
        idle = f" Of {most:,}, only {out:,} would go out." if out < most else ""
        yield f"In the plans found, more than {count_text(enough, 'vehicle')} gain {gain}.{idle}"


def _refusals(curve: FleetCurve) -> Iterator[str]:
    refused = (point for point in reversed(curve.points) if point.reason)
    for (reason, proved), points in groupby(refused, lambda point: (point.reason, point.proved)):
        sizes = either([f"{size:,}" for size in sorted(point.size for point in points)], most=40)
        yield f"{'No plan can exist' if proved else 'No plan was found'} with {sizes}. {reason}"
