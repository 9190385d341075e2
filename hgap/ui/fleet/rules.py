"""A field for each setting of each rule, in a planner's words and units."""

import math
from collections.abc import Iterable
from dataclasses import replace
from functools import partial
from typing import Any

import streamlit as st

from hgap.editing.changes import set_sites
from hgap.editing.fleet import NEED_A_SPEED, enough_vehicles, with_settings
from hgap.io.tables.fleet_rows import column_units
from hgap.model import Fleet, Instance
from hgap.model.caching import per_instance
from hgap.model.fleet.catalogue import SETTINGS, SETTINGS_BY_HEADING
from hgap.model.fleet.setting import Setting
from hgap.model.formatting import formats_of
from hgap.model.place_titles import place_title
from hgap.model.roads.geometry import has_coordinates
from hgap.model.rules import RULES
from hgap.model.rules.work import vehicle_count
from hgap.plotting.labels import has_passes, job_text
from hgap.text.days import DAYS
from hgap.text.phrases import titled
from hgap.text.units import SECONDS_PER_HOUR
from hgap.ui.actions import action
from hgap.ui.fleet.breaks import break_fields
from hgap.ui.fleet.job import card_rank, cycles_caption, offers_job_rules, passes_fields, rate_field
from hgap.ui.fleet.kerbs import matters_at_kerbs, side_field, stop_time_field
from hgap.ui.fleet.loads import has_load_fields, load_fields, offers_waste_rules
from hgap.ui.fleet.sites import site_fields
from hgap.ui.page_state import state_of
from hgap.ui.places import junction_picker
from hgap.ui.text import literal
from hgap.ui.widgets import amount_input, synced, take
from hgap.workspace.workspace import Workspace

_LONGEST_LIKELY_SHIFT = 24 * SECONDS_PER_HOUR
_MONEY, _STOPS = "Money", "Stops and kerbs"
_NEED_COUNTS = ("longest", "priority")
_OBJECTIVES = {
    "total": "Least cost in all",
    "longest": "Share the work evenly",
    "priority": "Priorities first",
    "vehicles": "Fewest vehicles",
}


def rule_cards(workspace: Workspace) -> None:
    """A card for each heading that has a field, the job's own first. Money has a tab."""
    instance = workspace.instance
    with st.container(horizontal=True, key="rule-cards"):
        for heading in sorted(SETTINGS_BY_HEADING, key=partial(card_rank, instance)):
            settings = SETTINGS_BY_HEADING[heading]
            has_loads = heading == _STOPS and has_load_fields(instance)
            if heading != _MONEY and (has_loads or _with_fields(instance, settings)):
                with st.container(border=True, gap="xsmall", height="stretch"):
                    st.markdown(f"**{_card_title(instance, heading)}**")
                    _fields(workspace, settings)
                    if has_loads:
                        load_fields(workspace)


def _card_title(instance: Instance, heading: str) -> str:
    if heading == _STOPS:
        return "Stops, kerbs and loads" if has_load_fields(instance) else "Kerbs"
    if heading == "Job":
        return "Passes and spreading"
    is_worded = heading == "Unloading" and formats_of(instance).words.unload != "unload"
    return job_text(instance, "Unloads") if is_worded else heading


def money_card(workspace: Workspace) -> None:
    """The rates for all vehicles, and the choice to minimise what they add up to."""
    instance = workspace.instance
    with st.container(border=True, gap="small", key="money"):
        hint = "" if instance.timed else " A cost per hour needs a driving speed."
        st.markdown(
            "**Rates for all vehicles**  \n:small[With a rate, every plan is also shown in money."
            f"{hint if instance.length_unit else ''}]"
        )
        with st.container(horizontal=True, key="rates"):
            _fields(workspace, SETTINGS_BY_HEADING[_MONEY])
        if instance.has_rates:
            _fields(workspace, [setting for setting in SETTINGS if setting.kind == "measure"])


def speed_fields(workspace: Workspace) -> None:
    _fields(workspace, [setting for setting in SETTINGS if setting.kind == "speed"])


def _with_fields(instance: Instance, settings: Iterable[Setting]) -> list[Setting]:
    """Breaks come last, since there may be many, and their times go by the start time."""
    shown = (one for one in settings if one.kind in _FIELDS and can_matter(one, instance))
    return sorted(shown, key=lambda one: one.kind == "breaks")


def _fields(workspace: Workspace, settings: Iterable[Setting]) -> None:
    instance = workspace.instance
    for setting in _with_fields(instance, settings):
        label, about = (job_text(instance, text) for text in (setting.label, setting.explanation))
        _FIELDS[setting.kind](workspace, replace(setting, label=label, explanation=about))


@per_instance
def rules_in_force(instance: Instance) -> str:
    """A few words on each, in Markdown."""
    return literal(", ".join(words for rule in RULES if (words := rule.summary(instance))))


def _sites_have_times(instance: Instance) -> bool:
    timed = {site.site for site in instance.fleet.sites if site.unload_time is not None}
    return bool(timed) and timed.issuperset(instance.fleet.unload_at)


def can_matter(setting: Setting, instance: Instance) -> bool:
    """Whether a setting gets a field."""
    if getattr(instance.fleet, setting.name) not in (None, False, (), "right"):
        return True  # What is set must have a field to be cleared in.
    if setting in SETTINGS_BY_HEADING[_STOPS]:
        return matters_at_kerbs(setting, instance)
    if setting.name == "unload_cost" and _sites_have_times(instance):
        return False
    if setting.kind == "sites":
        return offers_waste_rules(instance) or bool(instance.timed and instance.fleet.unload_at)
    if setting.name in NEED_A_SPEED or setting.kind == "breaks":
        return instance.timed
    if setting.kind == "passes":
        return offers_job_rules(instance) or has_passes(instance)
    if setting.kind == "cycles":
        return formats_of(instance).words.is_spread
    if setting.kind == "spread":
        return offers_job_rules(instance) and bool(instance.length_unit)
    if setting.name in ("demand_per_day", "day_one"):
        return bool(instance.fleet.week)
    if setting.name in ("cost_per_km", "co2_per_km", "fuel_per_km"):
        return bool(instance.length_unit)
    if setting.kind == "measure":
        return instance.timed or instance.has_rates
    if setting.name == "best_effort":
        return vehicle_count(instance) < math.inf and bool(instance.depots)
    if setting.kind == "counts":
        return not instance.fleet.types
    return has_coordinates(instance) or not setting.needs_coordinates


def _speed(workspace: Workspace, setting: Setting) -> None:
    instance, is_driving = workspace.instance, setting.name == "drive_speed"
    empty = "Each type's" if instance.timed else "Plan by distance"
    if instance.length_unit:
        size, unit = formats_of(instance).speed_unit
        amount_input(
            setting.label.replace("km/h", unit),
            getattr(instance.fleet, setting.name),
            partial(_set, workspace, setting.name),
            size,
            key=_key(setting),
            placeholder=empty if is_driving else "As when driving",
            help=setting.explanation,
        )


def _amount(workspace: Workspace, setting: Setting) -> None:
    """A cost, or a limit on a route's cost."""
    instance, name, is_limit = workspace.instance, setting.name, setting.kind == "limit"
    unit, size = _unit(instance, setting)
    value, off = getattr(instance.fleet, name), getattr(Fleet(), name)
    label, explanation = setting.label, setting.explanation
    has_others = name == "unload_cost" and any(s.unload_time for s in instance.fleet.sites)
    if is_limit and not instance.timed:
        label = "Longest route allowed"
        explanation += " Give a driving speed to set it in hours." if instance.length_unit else ""
    amount_input(
        f"{label} ({unit})",
        value or None,
        lambda typed: _set(workspace, name, typed or off),
        size,
        key=name,
        placeholder="No limit" if is_limit else "Free at other sites" if has_others else "Free",
        help=explanation,
    )
    if is_limit and instance.timed and (value or 0) > _LONGEST_LIKELY_SHIFT:
        st.warning("That is over a day. For 7 hours 30, type 7.5.")


def _unit(instance: Instance, setting: Setting) -> tuple[str, float]:
    """The unit that a setting is typed in, and that unit's size."""
    if instance.timed:
        return setting.timed_unit
    if not instance.length_unit:
        return "cost", 1
    if setting.kind == "limit":
        size, unit = formats_of(instance).distance_unit
        return unit, size
    size, unit = formats_of(instance).short_distance_unit
    return f"as {unit} driven", size


def rate_title(setting: Setting, instance: Instance) -> str:
    """Give "Cost per mile (£)". It is plain text."""
    formats, title = formats_of(instance), setting.label.removesuffix(" (kg)")
    title = title.replace("km", "mile") if formats.miles else title
    unit = formats.co2_unit.symbol if setting.name == "co2_per_km" else formats.currency
    unit = formats.fuel_per_distance_unit.symbol if setting.name == "fuel_per_km" else unit
    return titled(title.replace("CO2", "CO₂"), unit)


def _rate(workspace: Workspace, setting: Setting) -> None:
    instance, name = workspace.instance, setting.name
    unit, rate = column_units(instance)[name], getattr(instance.fleet, name)
    amount_input(
        literal(rate_title(setting, instance)),
        rate and unit.number(rate),
        lambda typed: _set(workspace, name, typed and unit.stored(typed, rate)),
        key=_key(setting),
        placeholder="None",
        help=setting.explanation,
    )


def _measure(workspace: Workspace, setting: Setting) -> None:
    instance = workspace.instance
    usable = {"distance": True, "time": instance.timed, "money": instance.has_rates}
    options = [one for one in setting.choices if usable[one] or one == instance.minimised]

    def choose(measure: str) -> None:
        usual = "time" if workspace.instance.timed else "distance"
        _set(workspace, setting.name, None if measure == usual else measure)

    synced(
        st.segmented_control,
        setting.label,
        instance.minimised,
        choose,
        key=_key(setting),
        guise=options,
        options=options,
        format_func=str.capitalize,
        required=True,
        help=setting.explanation,
    )


def _switch(workspace: Workspace, setting: Setting) -> None:
    value = getattr(workspace.instance.fleet, setting.name)
    change = partial(_set, workspace, setting.name)
    synced(st.checkbox, setting.label, value, change, key=_key(setting), help=setting.explanation)


def _text(workspace: Workspace, setting: Setting) -> None:
    synced(
        st.text_input,
        setting.label,
        getattr(workspace.instance.fleet, setting.name) or "",
        partial(_set, workspace, setting.name),
        key=_key(setting),
        placeholder="Such as 05:00" if setting.kind == "clock" else "Such as €",
        help=setting.explanation,
    )


def _days(workspace: Workspace, setting: Setting) -> None:
    def choose(days: list[str]) -> None:
        _set(workspace, "week", tuple(days))

    synced(
        st.pills,
        setting.label,
        list(workspace.instance.fleet.week),
        choose,
        key=_key(setting),
        options=DAYS,
        selection_mode="multi",
        help=setting.explanation,
    )
    if not workspace.instance.fleet.week:
        st.button("Plan Monday to Friday", on_click=action(choose, DAYS[:5]))


def _day(workspace: Workspace, setting: Setting) -> None:
    synced(
        st.selectbox,
        setting.label,
        getattr(workspace.instance.fleet, setting.name),
        partial(_set, workspace, setting.name),
        key=_key(setting),
        options=DAYS,
        index=None,
        placeholder="Days have names",
        help=setting.explanation,
    )


def _sites(workspace: Workspace, setting: Setting) -> None:
    junction_picker(
        setting.label,
        workspace.instance,
        workspace.instance.fleet.unload_at,
        lambda sites: workspace.edit(set_sites(workspace.instance, sites)),
        are_sites=True,
        key="sites",
        help=setting.explanation,
    )


def _vehicles(workspace: Workspace, setting: Setting) -> None:
    instance = workspace.instance
    counts, needs_counts = instance.fleet.vehicles, instance.fleet.objective in _NEED_COUNTS

    def set_count(depot: str, count: int) -> None:
        now = workspace.instance
        pairs = zip(now.depots, now.fleet.vehicles or (), strict=False)
        _set(workspace, "vehicles", tuple(count if d == depot else n for d, n in pairs) or None)

    synced(
        st.toggle,
        setting.label,
        counts is not None,
        lambda on: _limit(workspace, on, None if on or not needs_counts else "total"),
        key="limit-vehicles",
        help=setting.explanation,
    )
    for position, (depot, count) in enumerate(zip(instance.depots, counts or (), strict=False)):
        synced(
            st.number_input,
            f"Vehicles at {literal(place_title(instance, depot))}",
            count,
            partial(set_count, depot),
            key=f"vehicles-{position}",
            min_value=0,
        )


def _choice(workspace: Workspace, setting: Setting) -> None:
    (_objective if setting.name == "objective" else side_field)(workspace, setting)


def _objective(workspace: Workspace, setting: Setting) -> None:
    fleet, titles = workspace.instance.fleet, dict(_OBJECTIVES)
    if fleet.minimise == "money":
        titles["total"] = "Least money in all"
    synced(
        st.radio,
        setting.label,
        fleet.objective,
        lambda chosen: _limit(
            workspace, chosen in _NEED_COUNTS or fleet.vehicles is not None, chosen
        ),
        key=_key(setting),
        options=setting.choices,
        format_func=titles.get,
        guise=titles["total"],
        help=setting.explanation,
    )


def _limit(workspace: Workspace, on: bool, objective: Any) -> None:
    """Limit the vehicles or not. Counts that were switched off come back as they were."""
    now, vehicles = workspace.instance, None
    known = state_of(workspace).vehicle_counts.setdefault(workspace.network.id, {})
    known.update(zip(now.depots, now.fleet.vehicles or (), strict=False))
    if on and not now.fleet.types:
        vehicles = tuple(map(known.get, now.depots, enough_vehicles(now)))
    fleet = replace(now.fleet, vehicles=vehicles, objective=objective or now.fleet.objective)
    workspace.edit(replace(now, fleet=fleet))


def _key(setting: Setting) -> str:
    return setting.name.replace("_", "-")


def _set(workspace: Workspace, name: str, value: Any) -> None:
    take(workspace, with_settings(workspace.instance, **{name: value}))


_FIELDS = {
    "speed": _speed,
    "limit": _amount,
    "cost": _amount,
    "switch": _switch,
    "clock": _text,
    "label": _text,
    "rate": _rate,
    "measure": _measure,
    "days": _days,
    "day": _day,
    "junctions": _sites,
    "counts": _vehicles,
    "choice": _choice,
    "span": stop_time_field,
    "sites": site_fields,
    "passes": passes_fields,
    "spread": rate_field,
    "cycles": cycles_caption,
    "breaks": break_fields,
}
