"""A network as a benchmark file, for other solvers."""

import math
from dataclasses import replace

from hgap.io.quoting import safe_file_name
from hgap.model import InputError, Instance, Street
from hgap.model.instance import total_demand
from hgap.model.roads.street import ends_of
from hgap.text.numbers import plain, total


def needs_lpr(instance: Instance) -> bool:
    """Whether the network has something that only the Lpr dialect can write."""
    special = any(s.one_way or s.service_cost not in (None, s.cost) for s in instance.streets)
    return special or (not instance.timed and bool(instance.fleet.shift or instance.sites))


def numbering(instance: Instance) -> dict[str, int]:
    """Junction numbers from 1. Ids that already are those numbers stay."""
    ends = ends_of(instance.streets)
    ids = dict.fromkeys([*ends, *instance.depots, *instance.fleet.unload_at])
    in_order = {str(number): number for number in range(1, len(ids) + 1)}
    return in_order if in_order.keys() == ids.keys() else {name: i for i, name in enumerate(ids, 1)}


def valencia_dat(instance: Instance) -> bytes:
    """Write the Valencia format, or its Lpr extension where that is needed."""
    if not instance.depots or not instance.streets:
        raise InputError("A .dat file needs streets and a depot. Set a depot, or export as CSV.")
    touched = set(ends_of(instance.streets))
    if alone := [j for j in (*instance.depots, *instance.sites) if j not in touched]:
        raise InputError(f"A .dat file cannot hold {alone[0]}, which no street touches. Join it.")
    if max(instance.passes) > 1:
        raise InputError(
            "A .dat file cannot hold streets that are served on both sides, in several passes or "
            "in parts. Save a project instead."
        )
    if any(not s.one_way and s.cost_of(False) != s.cost for s in instance.streets):
        raise InputError(
            "A .dat file cannot hold a cost for each direction. Export as CSV, or save a project."
        )
    lines = _lpr_lines(instance) if needs_lpr(instance) else _valencia_lines(instance)
    return "\n".join([*lines, ""]).encode()


def _required_and_other(instance: Instance) -> tuple[list[Street], list[Street]]:
    loads = zip(instance.streets, instance.pass_demands, strict=True)
    streets = [
        s if s.demand == demand else replace(s, demand=demand, stops=()) for s, demand in loads
    ]
    pairs = [(s, n) for s, n in zip(streets, instance.passes, strict=True) if not s.closed]
    return [s for s, passes in pairs if passes], [s for s, passes in pairs if not passes]


def _capacity(instance: Instance) -> float:
    """The format has no way to say unlimited."""
    if instance.capacity is None:
        return max(1, math.ceil(total_demand(instance)))
    return instance.capacity


def _valencia_lines(instance: Instance) -> list[str]:
    number, capacity = numbering(instance), _capacity(instance)
    required, other = _required_and_other(instance)

    def line(street: Street) -> str:
        return f"( {number[street.tail]}, {number[street.head]})  coste {plain(street.cost)}"

    depots = ", ".join(str(number[depot]) for depot in instance.depots)
    return [
        f"NOMBRE : {safe_file_name(instance.name)}",
        "COMENTARIO : 0 (cota superior)",
        f"VERTICES : {len(number)}",
        f"ARISTAS_REQ : {len(required)}",
        f"ARISTAS_NOREQ : {len(other)}",
        f"VEHICULOS : {_vehicles(required, capacity)}",
        f"CAPACIDAD : {plain(capacity)}",
        "TIPO_COSTES_ARISTAS : EXPLICITOS",
        f"COSTE_TOTAL_REQ : {plain(total(street.cost for street in required))}",
        "LISTA_ARISTAS_REQ :",
        *(f"{line(street)} demanda {plain(street.demand)}" for street in required),
        *(["LISTA_ARISTAS_NOREQ :", *map(line, other)] if other else []),
        f"{'DEPOSITOES' if len(instance.depots) > 1 else 'DEPOSITO'} : {depots}",
    ]


def _lpr_lines(instance: Instance) -> list[str]:
    number, capacity = numbering(instance), _capacity(instance)
    required, other = _required_and_other(instance)

    counts, lists = [], []
    for kind, one_way in (("EDGES", False), ("ARCS", True)):
        for role, streets in (("REQ", required), ("NOREQ", other)):
            chosen = [street for street in streets if street.one_way == one_way]
            counts.append(f"{role}_{kind} : {len(chosen)}")
            lists += [f"LIST_{role}_{kind} :"] if chosen else []
            lists += [
                f"({number[s.tail]},{number[s.head]})  {_lpr_amounts(s, role == 'REQ')}"
                for s in chosen
            ]
    fleet = instance.fleet
    # With speeds these rules are in seconds, and the file's costs are not.
    shift, unload_cost = (None, 0) if instance.timed else (fleet.shift, fleet.unload_cost)
    sites = ",".join(str(number[site]) for site in instance.sites)
    return [
        f"NAME : {safe_file_name(instance.name)}",
        f"NODES : {len(number)}",
        *counts,
        f"VEHICLES : {_vehicles(required, capacity)}",
        f"CAPACITY : {plain(capacity)}",
        f"DUMPING_COST : {plain(unload_cost)}",
        *([f"MAX_TRIP : {plain(shift)}"] if shift else []),
        *lists,
        f"DEPOT : {','.join(str(number[depot]) for depot in instance.depots)}",
        *([f"DUMPING_SITES : {sites}"] if fleet.unload_at else []),
    ]


def _lpr_amounts(street: Street, required: bool) -> str:
    cost = plain(street.cost)
    if not required:
        return f"cost {cost}"
    service_cost = cost if street.service_cost is None else plain(street.service_cost)
    return f"serv_cost {service_cost}  trav_cost {cost}  demand {plain(street.demand)}"


def _vehicles(required: list[Street], capacity: float) -> int:
    demand = total(street.demand for street in required)
    return max(1, math.ceil(min(demand / capacity, len(required)))) if capacity else 1
