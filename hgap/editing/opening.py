"""Open candidates as depots or as unloading sites, and close today's."""

from collections.abc import Collection, Iterable, Sequence
from dataclasses import replace

from hgap.editing.changes import set_sites
from hgap.model import Instance, NoPlanError
from hgap.model.fleet.candidates import Candidate
from hgap.model.fleet.own_vehicles import PLAIN
from hgap.model.fleet.vehicle_type import VehicleType, new_at


def openable(instance: Instance) -> tuple[str, ...]:
    """The candidates that are not open yet, in the table's order."""
    places = instance.open_places
    return tuple(row.site for row in instance.fleet.candidates if row.site not in places)


def new_depots(instance: Instance) -> tuple[str, ...]:
    """Those of them that would be depots, and so may have vehicles."""
    return openable(instance) if instance.fleet.open_as == "depot" else ()


def with_types_housed(instance: Instance) -> Instance:
    """Let each candidate keep the fleet's types that are at it, and no others, until it opens.

    Where that would leave no type, they stay, as they say what the fleet's speeds are.
    """
    fleet, yards = instance.fleet, new_depots(instance)
    if not any(row.types for row in fleet.candidates) and all(
        t.depot not in yards for t in fleet.types
    ):
        return instance
    staying = tuple(one for one in fleet.types if one.depot not in yards) or fleet.types
    leaving = [vehicle for vehicle in fleet.types if vehicle not in staying]
    rows = (
        row._replace(types=tuple(one for one in leaving if one.depot == row.site))
        for row in fleet.candidates
    )
    return replace(instance, fleet=replace(fleet, types=staying, candidates=tuple(rows)))


def with_every_type(instance: Instance) -> Instance:
    """Undo that, so that the candidates' types are shown and converted with the others."""
    fleet, yards = instance.fleet, new_depots(instance)
    kept = [vehicle for row in fleet.candidates if row.site in yards for vehicle in row.types]
    if not (kept and fleet.types):
        return instance
    rows = tuple(row._replace(types=()) for row in fleet.candidates)
    return replace(instance, fleet=replace(fleet, types=(*fleet.types, *kept), candidates=rows))


def closable(instance: Instance) -> tuple[str, ...]:
    """Today's places that closing would save money on, where that is minimised."""
    rows = instance.fleet.candidates if instance.minimised == "money" else ()
    return tuple(row.site for row in rows if row.cost_per_day and row.site in instance.open_places)


def with_sites(instance: Instance, opened: Iterable[str], closed: Iterable[str] = ()) -> Instance:
    """Add some junctions to the depots or the sites, as `open_as` says, and take others away.

    New places come last, in the order given. What one gets does not depend on which others open or
    close. The candidates stay, so that `site_cost` is that of the places which result.
    """
    known, today = {row.site: row for row in instance.fleet.candidates}, instance.open_places
    rows = [known.get(j) or Candidate(j) for j in dict.fromkeys(opened) if j not in today]
    gone = set(closed).intersection(today)
    if not (rows or gone):
        return instance
    instance.require_junctions("The candidate", (row.site for row in rows))
    if not rows and len(gone) == len(today):
        raise NoPlanError(f"That would close every {instance.fleet.open_as}. Keep or open one.")
    opening = _with_depots if instance.fleet.open_as == "depot" else _with_unloading
    names = {row.site: row.name for row in rows if row.name and row.site not in instance.depots}
    return replace(opening(instance, rows, gone), place_names={**instance.place_names, **names})


def _with_unloading(instance: Instance, rows: Sequence[Candidate], gone: set[str]) -> Instance:
    """Depots that are sites only by the unloading cost are listed now, so that they stay sites."""
    kept = (site for site in instance.sites if site not in gone)
    opened = set_sites(instance, (*kept, *(row.site for row in rows)))
    own = (row.as_site for row in rows if any(time is not None for time in row.as_site[1:]))
    return replace(opened, fleet=replace(opened.fleet, sites=(*opened.fleet.sites, *own)))


def _with_depots(instance: Instance, rows: Sequence[Candidate], gone: set[str]) -> Instance:
    fleet, kept = instance.fleet, [depot for depot in instance.depots if depot not in gone]
    depots = (*kept, *(row.site for row in rows))
    if fleet.types or any(row.types for row in rows):
        types = [vehicle for vehicle in _types_today(instance) if vehicle.depot in kept]
        types += [vehicle for row in rows for vehicle in _types_at(instance, row)]
        fleet = replace(fleet, vehicles=None, types=tuple(types))
        return replace(instance, depots=depots, fleet=fleet)
    today = dict(zip(instance.depots, fleet.vehicles or (), strict=False))
    counts = [*map(today.get, kept), *(_count_at(instance, row) for row in rows)]
    limits = tuple(count for count in counts if count is not None)
    if limits and len(limits) < len(counts):
        # Only types can limit one depot and not another.
        plain = (VehicleType(PLAIN, *pair) for pair in zip(depots, counts, strict=True))
        fleet = replace(fleet, vehicles=None, types=tuple(plain))
    else:
        fleet = replace(fleet, vehicles=limits or None)
    return replace(instance, depots=depots, fleet=fleet)


def _count_at(instance: Instance, row: Candidate) -> int | None:
    counts = instance.fleet.vehicles
    return max((1, *counts)) if row.vehicles is None and counts else row.vehicles


def _types_today(instance: Instance) -> Sequence[VehicleType]:
    plain = (VehicleType(PLAIN, one.depot, one.count) for one in instance.vehicle_types)
    return instance.fleet.types or [*plain]


def _types_at(instance: Instance, row: Candidate) -> list[VehicleType]:
    """Its own rows of the fleet table, or else vehicles like those of today's largest depot."""
    types = _types_today(instance)
    if own := [*row.types] or [vehicle for vehicle in types if vehicle.depot == row.site]:
        return own
    if not types:
        return [VehicleType(PLAIN, row.site, row.vehicles)]
    yards = [[one for one in types if one.depot == vehicle.depot] for vehicle in types]
    yards = [yard for yard in yards if yard[0].depot in instance.depots] or yards
    largest = max(yards, key=lambda yard: sum(_size(vehicle) for vehicle in yard))
    counts = [vehicle.count for vehicle in largest]
    if row.vehicles is not None:
        counts = [*_shares(row.vehicles, [min(_size(one), 1000) for one in largest])]
    return [
        replace(new_at(one, row.site), count=count, end="" if one.end == one.depot else one.end)
        for one, count in zip(largest, counts, strict=True)
    ]


def _size(vehicle: VehicleType) -> int:
    return 1_000_000 if vehicle.count is None else vehicle.count


def _shares(count: int, weights: Collection[int]) -> list[int]:
    """Share a count out in proportion, by the largest remainders."""
    whole = sum(weights)
    exact = [count * weight / whole if whole else count / len(weights) for weight in weights]
    shares = [int(share) for share in exact]
    for i in sorted(range(len(exact)), key=lambda i: shares[i] - exact[i])[: count - sum(shares)]:
        shares[i] += 1
    return shares
