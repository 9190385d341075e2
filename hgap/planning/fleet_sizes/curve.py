"""Which sizes to plan, what to aim at, and the one call that plans them."""

import threading
from collections.abc import Callable, Iterable, Sequence
from dataclasses import replace
from itertools import islice

from hgap.editing.fleet import with_settings
from hgap.editing.matching import carried_plan
from hgap.model import InputError, Instance, Plan, Settings
from hgap.model.check import violations
from hgap.model.feasibility import require_plannable
from hgap.model.fleet_curve import FleetCurve, SizeMeasure, SizePoint, vehicles_out
from hgap.model.rules.priorities import priorities
from hgap.planning.easing import MoreVehicles, with_rules
from hgap.planning.fleet_sizes.counts import Fleets
from hgap.planning.fleet_sizes.search import SizeSearch

MOST_SIZES = 40
LARGEST = 1000
_AROUND = 3
"""The sizes offered on each side of today's."""


def size_measures(instance: Instance) -> list[SizeMeasure]:
    """Those that this instance has, with the one that it suggests first."""
    fleet = instance.fleet
    found: list[SizeMeasure] = ["longest", "money"]
    if fleet.objective != "longest" and (fleet.minimise == "money" or fleet.best_effort):
        found.reverse()
    if priorities(instance):
        found.insert(0 if fleet.objective == "priority" else 2, "priority")
    return found


def todays_size(instance: Instance, today: Plan | None = None) -> int | None:
    """By the counts. Where those are missing, by the routes of today's plan, or by the pins."""
    types = instance.vehicle_types
    counts = {(one.depot, one.name): one.count for one in types if one.count is not None}
    if len(counts) == len(types):
        return sum(counts.values()) or None
    if today and today.routes:
        return sum({**vehicles_out(today), **counts}.values())
    return None if instance.fleet.week or counts else len(instance.pins) or None


def usual_sizes(instance: Instance, today: int | None, only: str = "") -> list[int]:
    """Some on each side of today's, but only one that is plainly too small."""
    fleets = Fleets(instance, only)
    fewest = next((size for size in range(1, LARGEST) if not fleets.too_few(size)), 1)
    middle = today if today and today >= fewest else fewest
    step = max(1, round(middle / 10))
    first = max(middle - _AROUND * step, middle - ((middle - fewest) // step + 1) * step)
    return [*islice((n for n in range(first, LARGEST + 1, step) if n > 0), 2 * _AROUND + 1)]


def empty_curve(
    instance: Instance,
    sizes: Iterable[int] = (),
    measure: SizeMeasure | None = None,
    *,
    only: str = "",
    known: Sequence[Plan] = (),
) -> FleetCurve:
    """The question alone, with today's size added. It is refused if no size could have a plan."""
    require_plannable(MoreVehicles(instance).lifted())
    measure, size = measure or size_measures(instance)[0], todays_size(instance, *known[:1])
    if measure not in size_measures(instance):
        raise InputError("No street to serve has a priority. Choose another measure.")
    Fleets(instance, only)  # It refuses a type that cannot vary.
    chosen = {*sizes} or {*usual_sizes(instance, size, only)}
    if min(chosen) < 1 or max(chosen) > LARGEST or len(chosen - {size}) > MOST_SIZES:
        raise InputError(f"Choose at most {MOST_SIZES} fleet sizes, each from 1 to {LARGEST:,}.")
    chosen |= {size} if size else set()
    return FleetCurve(instance, measure, size, tuple(map(SizePoint, sorted(chosen))))


def fleet_sizes(
    instance: Instance,
    settings: Settings,
    sizes: Iterable[int] = (),
    measure: SizeMeasure | None = None,
    *,
    only: str = "",
    known: Sequence[Plan] = (),
    keep: Plan | None = None,
    on_progress: Callable[[FleetCurve, float], object] | None = None,
    stop: threading.Event | None = None,
) -> FleetCurve:
    """Plan these sizes, or the usual ones, and today's. The time limit is for each.

    `only` names the one vehicle type that varies. `known` plans compete where they keep the rules,
    and the first gives today's size if counts are missing. The locked routes of `keep` stay.
    `on_progress` hears the curve so far, and the share that is done. After `stop`, the sizes that
    were not finished have neither a plan nor a reason.
    """
    curve = empty_curve(instance, sizes, measure, only=only, known=known)
    keep = keep if _locked_work(keep) else None
    fleets = Fleets(_aimed(instance, curve.measure), only, keep)
    settings = replace(settings, params=replace(settings.params, method="hgap+"))
    search = SizeSearch(curve, fleets, settings, keep, on_progress, stop or threading.Event())
    alike = (plan for plan in known if _locked_work(plan) == _locked_work(keep))
    carried = (carried_plan(plan, fleets.instance) for plan in alike)
    return search.run([plan for plan in carried if plan and not violations(plan)])


def _aimed(instance: Instance, measure: SizeMeasure) -> Instance:
    if measure != "money":
        return with_rules(instance, objective=measure)
    instance = with_rules(instance, objective="total")
    return with_settings(instance, minimise="money").instance if instance.has_rates else instance


def _locked_work(plan: Plan | None) -> list[list[int]]:
    return sorted(route.streets for route in (plan.routes if plan else ()) if route.locked)
