"""The Fleet section of the sidebar: the rules of a real fleet, in a planner's words and units."""

import math
from dataclasses import replace
from functools import partial
from typing import Any

import streamlit as st

from hgap.model import Fleet, Instance
from hgap.model.editing import set_sites
from hgap.model.fleet import SECONDS_PER_HOUR
from hgap.model.instance import total_demand
from hgap.model.numbers import tidy
from hgap.model.units import METRES_IN
from hgap.model.wording import count_text
from hgap.ui.text import literal
from hgap.ui.widgets import amount_input, junction_picker, synced
from hgap.ui.workspace import Workspace

_TIME_UNITS = {
    "shift": ("hours", SECONDS_PER_HOUR),
    "unload_cost": ("minutes", 60),
    "u_turn_cost": ("seconds", 1),
}
_LONGEST_LIKELY_SHIFT = 24 * SECONDS_PER_HOUR
_OBJECTIVES = {"total": "Least driving in all", "longest": "Share the work evenly"}


def fleet_section(workspace: Workspace) -> None:
    """Speeds, shift, vehicles, balance, unloading, U-turns and both sides."""
    instance = workspace.instance
    fleet, rules = instance.fleet, rules_in_force(instance.fleet)
    with st.expander("Fleet", icon=":material/local_shipping:", key="fleet"):
        if instance.length_unit:
            _speeds(workspace)
        _cost_rule(
            workspace,
            "shift",
            "Longest shift" if instance.timed else "Longest route allowed",
            "No route may be longer, unloading and U-turns included."
            + (" Give a driving speed to set it in hours." if instance.length_unit else ""),
        )
        if instance.timed and (fleet.shift or 0) > _LONGEST_LIKELY_SHIFT:
            st.warning("That is over a day. For 7 hours 30, type 7.5.")
        _vehicles(workspace)
        junction_picker(
            "Unloading sites",
            instance,
            fleet.unload_at,
            lambda sites: workspace.edit(set_sites(workspace.instance, sites)),
            are_sites=True,
            key="sites",
            help="Tips or salt stores, where a vehicle empties or refills and then goes on. It "
            "also calls at one before it comes home. Pick them here, or click on the map.",
        )
        _cost_rule(
            workspace,
            "unload_cost",
            "Each unloading",
            "What one visit to a site adds. With no sites, vehicles unload at the depots.",
        )
        _cost_rule(
            workspace,
            "u_turn_cost",
            "Each U-turn",
            "Added whenever a vehicle drives straight back along the street it came by. The higher "
            "it is, the more often routes go round the block.",
        )
        synced(
            st.checkbox,
            "Serve both sides of every street",
            fleet.both_sides,
            partial(_set, workspace, "both_sides"),
            key="both-sides",
            help="One pass in each direction, as in sweeping and ploughing. A one-way street still "
            "gets one pass. Single streets are set on the Network page.",
        )
    if rules:
        st.caption(f"In force: {', '.join(rules)}.")


def rules_in_force(fleet: Fleet) -> list[str]:
    """A few words for each rule that is on."""
    rules = {
        "speeds": fleet.drive_speed,
        "shift": fleet.shift,
        count_text(sum(fleet.vehicles or ()), "vehicle"): fleet.vehicles is not None,
        "even shares": fleet.objective == "longest",
        "unloading": fleet.unload_at or fleet.unload_cost,
        "U-turn cost": fleet.u_turn_cost,
        "both sides": fleet.both_sides,
    }
    return [name for name, on in rules.items() if on]


def with_drive_speed(fleet: Fleet, speed: float | None, unit: str = "m") -> Fleet:
    """Set the driving speed. Where costs turn from lengths to seconds or back, so do the rules."""
    factor, places = 1.0, 2 if speed or METRES_IN[unit] <= 1 else 5
    if speed and not fleet.drive_speed:
        factor = 3.6 * METRES_IN[unit] / speed
    elif fleet.drive_speed and not speed:
        factor = fleet.drive_speed / 3.6 / METRES_IN[unit]
    return replace(
        fleet,
        drive_speed=speed,
        serve_speed=fleet.serve_speed if speed else None,
        shift=fleet.shift and round(fleet.shift * factor, places),
        unload_cost=round(fleet.unload_cost * factor, places),
        u_turn_cost=round(fleet.u_turn_cost * factor, places),
    )


def enough_vehicles(instance: Instance) -> tuple[int, ...]:
    """A first count for each depot, with which the fleet carries the demand and has some room."""
    demand = total_demand(instance)
    loads = 1.2 * demand / instance.capacity if instance.capacity and not instance.sites else 1
    return tuple(max(1, math.ceil(loads / len(instance.depots))) for _ in instance.depots)


def _speeds(workspace: Workspace) -> None:
    fleet = workspace.instance.fleet

    def set_drive_speed(speed: float | None) -> None:
        instance = workspace.instance
        fleet = with_drive_speed(instance.fleet, speed, instance.length_unit)
        workspace.edit(replace(instance, fleet=fleet))

    amount_input(
        "Driving speed (km/h)",
        fleet.drive_speed,
        set_drive_speed,
        key="drive-speed",
        placeholder="Plan by distance",
        help="With a speed, routes are planned by time, and the shift is in hours.",
    )
    if fleet.drive_speed:
        amount_input(
            "Serving speed (km/h)",
            fleet.serve_speed,
            partial(_set, workspace, "serve_speed"),
            key="serve-speed",
            placeholder="As when driving",
            help="While gritting, sweeping or collecting.",
        )


def _cost_rule(workspace: Workspace, name: str, label: str, explanation: str) -> None:
    instance = workspace.instance
    unit, size = _unit(instance, name)
    value, off = getattr(instance.fleet, name), getattr(Fleet(), name)
    amount_input(
        f"{label} ({unit})",
        tidy(value / size) if value else None,
        lambda typed: _set(workspace, name, tidy(typed * size) if typed else off),
        key=name,
        placeholder="No limit" if name == "shift" else "Free",
        help=explanation,
    )


def _unit(instance: Instance, rule: str) -> tuple[str, float]:
    """The unit that a rule is typed in, and that unit's size."""
    if instance.timed:
        return _TIME_UNITS[rule]
    if not (unit := instance.length_unit):
        return "cost", 1
    if rule == "shift":
        return ("km", 1000) if unit == "m" else (unit, 1)
    return f"as {unit} driven", 1


def _vehicles(workspace: Workspace) -> None:
    instance = workspace.instance
    counts = instance.fleet.vehicles

    def limit(on: bool, **changes: Any) -> None:
        now = workspace.instance
        vehicles = (now.fleet.vehicles or enough_vehicles(now)) if on else None
        workspace.edit(replace(now, fleet=replace(now.fleet, vehicles=vehicles, **changes)))

    def set_count(depot: str, count: int) -> None:
        now = workspace.instance
        pairs = zip(now.depots, now.fleet.vehicles or (), strict=False)
        _set(workspace, "vehicles", tuple(count if d == depot else n for d, n in pairs) or None)

    synced(
        st.toggle,
        "Limit the vehicles at each depot",
        counts is not None,
        lambda on: limit(on) if on else limit(False, objective="total"),
        key="limit-vehicles",
        help="A vehicle drives one route. Without a limit, a depot sends out as many as it needs.",
    )
    for position, (depot, count) in enumerate(zip(instance.depots, counts or (), strict=False)):
        synced(
            st.number_input,
            f"Vehicles at depot {literal(depot)}",
            count,
            partial(set_count, depot),
            key=f"vehicles-{position}",
            min_value=0,
        )
    synced(
        st.radio,
        "Aim",
        instance.fleet.objective,
        lambda aim: limit(aim == "longest" or counts is not None, objective=aim),
        key="objective",
        options=list(_OBJECTIVES),
        format_func=_OBJECTIVES.get,
        help="Sharing evenly makes the longest route as short as it can be with your vehicles, "
        "and then the total.",
    )


def _set(workspace: Workspace, name: str, value: Any) -> None:
    instance = workspace.instance
    workspace.edit(replace(instance, fleet=replace(instance.fleet, **{name: value})))
