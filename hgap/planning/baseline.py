"""Today's territories in their best order: what a new plan is measured against."""

import math
import threading
from collections.abc import Callable
from contextlib import suppress
from dataclasses import replace
from functools import partial

from hgap.model import InputError, Instance, NoPlanError, Progress, Result, Settings
from hgap.model.check import violations
from hgap.model.formatting import formats_of
from hgap.model.plan import recost
from hgap.model.resting import rested
from hgap.model.skipping import length_of
from hgap.solver.solve import solve_with
from hgap.text.phrases import count_text

MEANING = (
    "The baseline is today's territories, each in the best order found and from its best depot. "
    "The routes as they are really driven are probably longer."
)


def baseline(
    instance: Instance,
    settings: Settings,
    *,
    on_progress: Callable[[Progress], object] | None = None,
    stop: threading.Event | None = None,
) -> Result:
    """A route for each name that streets are pinned to. The plan may break rules.

    Its notes are only about the baseline: what it is, and which rules it breaks.
    """
    if not instance.pins:
        raise InputError(
            "No street to serve has a route today. Say which column names it "
            "(--column route=HEADER on the command line)."
        )
    settings = replace(settings, params=replace(settings.params, method="hgap+"))
    search = partial(solve_with, settings=settings, on_progress=on_progress, stop=stop)
    result = None
    with suppress(NoPlanError):
        result = search(instance)
    result = result or search(_without_limits(instance))
    plan, notes = rested(recost(result.plan, instance)), [MEANING]
    if free := {task.item for task in instance.tasks if not task.pin}:
        notes.append(
            f"{count_text(len(free), 'street')} to serve, of "
            f"{formats_of(instance).distance(length_of(instance, free))}, had no route today, "
            "and went where that costs least."
        )
    if more := len(plan.routes) - len(instance.pins):
        notes[-1] += f" That adds {count_text(more, 'route')} to today's {len(instance.pins)}."
    broken = violations(plan)
    notes += ["It breaks these rules:", *broken] if broken else ["It keeps every rule."]
    return replace(result, plan=plan, notes=tuple(notes))


def _without_limits(instance: Instance) -> Instance:
    """No limit on time or on load, and vehicles enough. A route with sites still unloads."""
    fleet, counts = instance.fleet, [vehicle.count for vehicle in instance.vehicle_types]
    is_short = None not in counts and sum(filter(None, counts)) < len(instance.pins)
    largest = max(vehicle.capacity or math.inf for vehicle in instance.vehicle_types)
    # Smaller types keep their limits if there are large ones enough, and these may go anywhere.
    large = [
        vehicle for vehicle in instance.vehicle_types if (vehicle.capacity or math.inf) == largest
    ]
    large_ones = sum(math.inf if vehicle.count is None else vehicle.count for vehicle in large)
    are_enough = large_ones >= len(instance.pins) and not any(
        instance.profiles[t].barred for t in large
    )
    types = tuple(
        replace(
            vehicle,
            shift=None,
            count=None if is_short else vehicle.count,
            capacity=resolved.capacity
            if instance.sites or (are_enough and resolved not in large)
            else None,
        )
        for vehicle, resolved in zip(fleet.types, instance.vehicle_types, strict=False)
    )
    vehicles = None if is_short else fleet.vehicles
    fleet = replace(fleet, shift=None, deadline=(), cycle=(), breaks=(), objective="total")
    fleet = replace(fleet, vehicles=vehicles, types=types)
    streets = tuple(replace(s, latest=None) if s.latest else s for s in instance.streets)
    capacity = instance.capacity if instance.sites else None
    return replace(instance, streets=streets, capacity=capacity, fleet=fleet)
