"""A network with some of its limits lifted, to see what its work needs."""

import math
from dataclasses import replace

from hgap.editing.items import with_item_fields
from hgap.model import Instance


def with_sites_open_late(instance: Instance) -> Instance:
    """Each site opens when it does now, and never closes."""
    hours = {site: one.window for site, one in instance.openings.items() if one.window}
    sites = tuple(
        site._replace(earliest=hours[site.site].earliest or None, latest=None)
        if site.site in hours
        else site
        for site in instance.fleet.sites
    )
    return replace(instance, fleet=replace(instance.fleet, sites=sites))


def without_limits(instance: Instance) -> Instance:
    """No limit on time or on load, and a vehicle for each pin. A route with sites still unloads."""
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
    are_enough = are_enough and not any(point.only for point in instance.points)
    types = []
    for vehicle, resolved in zip(fleet.types, instance.vehicle_types, strict=False):
        is_limited = instance.sites or (are_enough and resolved not in large)
        types.append(
            replace(
                vehicle,
                shift=None,
                count=None if is_short else vehicle.count,
                capacity=resolved.capacity if is_limited else None,
                capacities=resolved.capacities if is_limited else (),
            )
        )
    # An earliest time, even of 0, keeps a stop with hours a point.
    hours = {
        item: {"earliest": window.earliest, "latest": None}
        for item, window in instance.windows.items()
        if instance.items[item].latest is not None
    }
    lifted = with_item_fields(with_sites_open_late(instance), hours)
    fleet = replace(lifted.fleet, shift=None, deadline=(), cycle=(), breaks=(), objective="total")
    fleet = replace(fleet, vehicles=None if is_short else fleet.vehicles, types=tuple(types))
    lifted = replace(lifted, fleet=fleet)
    return lifted if instance.sites else replace(lifted, capacity=None, capacities=())
