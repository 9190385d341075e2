"""The project that a file and the flags describe together."""

import argparse
from collections.abc import Mapping
from dataclasses import fields, replace
from pathlib import Path
from typing import Any

from hgap.cli.arguments import LISTS
from hgap.io import maps
from hgap.io.attributes.allowances import allowances
from hgap.io.networks import shared_out, table_path, with_rules
from hgap.io.options import ReadOptions
from hgap.io.reading import open_file
from hgap.io.selection import Choices
from hgap.io.selection.conditions import parse_conditions, values_in
from hgap.model import Fleet, InputError, Params, Project, Settings
from hgap.model.fleet.catalogue import SETTINGS
from hgap.model.fleet.setting import says_off


def load_project(args: argparse.Namespace, path: Path | str | None = None) -> Project:
    """Read the network, and lay the flags over what its file says. Its plan is as it was saved."""
    choices = Choices(
        serve=parse_conditions(args.serve),
        close=parse_conditions(args.close),
        within=args.within,
        list=args.list,
        stops=args.stops,
        points=table_path(args.points),
    )
    options = ReadOptions(
        columns=dict(args.column or ()),
        layer=args.layer or None,
        crs=args.crs or None,
        tolerance=args.tolerance,
        one_way_codes=args.one_way_codes,
        on_foot=args.on_foot,
        priority_order=values_in(args.priority_order),
        allow=allowances(args.allow),
    )
    rules = fleet_rules(args)
    options = shared_out(options, choices, args.turns, rules)
    saved = None
    if path := path or args.file:
        project, saved = open_file(path, options, args.junctions)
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
        capacities=args.capacities,
        no_points=says_off(args.points),
        skip_unreachable=args.skip_unreachable,
        fleet=rules,
        miles=args.miles,
        saved=saved,
    )
    if "seed" not in args:
        return replace(project, instance=instance)
    params = replace(project.settings.params, **_given(args, Params))
    settings = replace(project.settings, params=params, **_given(args, Settings))
    return replace(project, instance=instance, settings=settings)


def _given(args: argparse.Namespace, kind: type) -> dict[str, Any]:
    """Each flag is named after the field that it sets."""
    values = {field.name: getattr(args, field.name, None) for field in fields(kind)}
    return {name: value for name, value in values.items() if value is not None}


def fleet_rules(args: argparse.Namespace) -> Mapping[str, Any]:
    rules = _given(args, Fleet)
    if args.types and "vehicles" in rules:
        raise InputError("--fleet takes the place of --vehicles. Put the counts in its table.")
    lists = (s.name for s in SETTINGS if s.kind in LISTS and s.name in rules)
    return rules | {name: ",".join(rules[name]) for name in lists}
