"""The project that a file and the flags describe together."""

import argparse
from collections.abc import Mapping
from contextlib import suppress
from dataclasses import fields, replace
from pathlib import Path
from typing import Any

from hgap.io import maps, read_project
from hgap.io.networks import shared_out, with_rules
from hgap.io.options import ReadOptions
from hgap.io.selection import Choices
from hgap.io.selection.conditions import parse_conditions, values_in
from hgap.model import Fleet, InputError, Instance, Params, Project, Settings
from hgap.model.fleet.catalogue import SETTINGS
from hgap.model.fleet.setting import Setting
from hgap.text.numbers import tidy
from hgap.text.times import UnclearTime, duration


def load_project(args: argparse.Namespace, path: Path | str | None = None) -> Project:
    """Read the network, and lay the flags over what its file says. Its plan is as it was saved."""
    choices = Choices(
        serve=parse_conditions(args.serve),
        close=parse_conditions(args.close),
        within=args.within,
        list=args.list,
        stops=args.stops,
    )
    options = ReadOptions(
        columns=dict(args.column or ()),
        layer=args.layer or None,
        crs=args.crs or None,
        tolerance=args.tolerance,
        one_way_codes=args.one_way_codes,
        on_foot=args.on_foot,
        priority_order=values_in(args.priority_order),
    )
    options = shared_out(options, choices, args.turns, args.types)
    if path := path or args.file:
        project = read_project(path, options, args.junctions)
    elif args.box:
        west, south, east, north = args.box
        project = Project(maps.fetch_box(west, south, east, north, options=options))
    else:
        project = Project(maps.fetch_place(args.place, options=options))
    instance = project.instance
    if args.miles is not None:
        if args.miles and not instance.length_unit:
            raise InputError(
                "--miles needs the unit of the streets' lengths. Name it in the header, as in "
                '"length (km)".'
            )
        instance = replace(instance, shown_in_miles=args.miles)
    instance = with_rules(
        instance,
        options,
        choices,
        turns=args.turns,
        depots=args.depots,
        capacity=args.capacity,
        skip_unreachable=args.skip_unreachable,
        fleet=_fleet_rules(args, instance),
    )
    if "seed" not in args:
        return replace(project, instance=instance)
    params = replace(project.settings.params, **_given(args, Params))
    settings = replace(project.settings, params=params, **_given(args, Settings))
    return Project(instance, settings, project.plan)


def _given(args: argparse.Namespace, kind: type) -> dict[str, Any]:
    """Each flag is named after the field that it sets."""
    values = {field.name: getattr(args, field.name, None) for field in fields(kind)}
    return {name: value for name, value in values.items() if value is not None}


def _fleet_rules(args: argparse.Namespace, instance: Instance) -> Mapping[str, Any]:
    rules, is_timed_now = _given(args, Fleet), args.drive_speed and not instance.timed
    if args.types and "vehicles" in rules:
        raise InputError("--fleet takes the place of --vehicles. Put the counts in its table.")
    if (
        is_timed_now
        and not args.types
        and any(t.shift or t.fixed_cost for t in instance.fleet.types)
    ):
        raise InputError(
            "With a speed, costs are time, but the shifts and fixed costs of the file's vehicle "
            "types are lengths. Give --fleet too."
        )
    if "deadline" in rules:
        rules["deadline"] = ",".join(rules["deadline"])
    for setting in (setting for setting in SETTINGS if setting.is_in_cost_unit):
        name = setting.name
        if is_timed_now and getattr(instance.fleet, name) and name not in rules:
            raise InputError(
                f"With a speed, costs are time, but the file's {setting.flag} is a length. "
                "Set it too."
            )
        if setting.kind == "limit" and name in rules:
            rules[name] = _limit(setting, rules[name], is_timed_now or instance.timed)
    return rules


def _limit(setting: Setting, text: str, timed: bool) -> float:
    with suppress(ValueError):
        value = float(text)
        return tidy(value * setting.timed_unit[1]) if timed and value > 0 else value
    if not timed:
        raise InputError(f"{setting.flag} {text} is a time, which needs --drive-speed.")
    try:
        return duration(text)
    except UnclearTime:
        raise InputError(f"{setting.flag} is a length of time: write 7.5 or 7:30.") from None
