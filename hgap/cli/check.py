"""`hgap check`."""

import argparse
from pathlib import Path
from typing import Any

from hgap.cli import arguments, opening, rest
from hgap.cli.loading import load_project
from hgap.cli.skipped import missed_stops_line, skipped_line
from hgap.cli.terminal import say
from hgap.cli.winter import has_winter_rules
from hgap.io import read_plan
from hgap.model import InputError, InvalidPlanError, check
from hgap.model.formatting import stored_cost_text
from hgap.model.plan import charged, cost_with_sites
from hgap.model.skipping import unserved_notes
from hgap.model.stops import counts_stops
from hgap.model.summary import plan_lines, total_lines
from hgap.model.undone import undone_lines, undone_notes
from hgap.text.numbers import plain
from hgap.text.phrases import count_text

BROKEN_RULE = 1


def add_parser(subparsers: Any) -> None:
    parser = subparsers.add_parser(
        "check",
        help="recompute a plan's cost, or name the rule it breaks",
        description="Print a plan's cost, or name the rule that it breaks and exit with 1. "
        "Give the same flags as when it was solved.",
    )
    parser.add_argument("file", type=Path, metavar="FILE", help="a network or a project")
    parser.add_argument("plan", type=Path, metavar="PLAN.csv", help="or its .xlsx or .json")
    parser.add_argument("--like", type=Path, metavar="PLAN", help="the plan that it is the rest of")
    opening.add_arguments(parser)
    rest.add_arguments(parser)
    arguments.add_instance_arguments(parser)
    parser.set_defaults(run=run)


def run(args: argparse.Namespace) -> int:
    project = load_project(args)
    count = opening.count_asked(args, project.instance)
    if args.like and not rest.is_asked(args):
        raise InputError("A whole plan is checked with no --like. For the rest of one, add --at.")
    replan = rest.replan_for(args, project) if rest.is_asked(args) else None
    instance = replan.instance if replan else project.instance
    if not (instance.depots or count):
        raise InputError("No depot is set. Give the --depots that the plan was made with.")
    try:
        if count is not None:
            instance = opening.as_in_plan(instance, args.plan, count)
        plan = rest.checked_plan(replan, args.plan) if replan else read_plan(instance, args.plan)
        cost = check(plan)
    except InvalidPlanError as error:
        say(f"The plan breaks a rule. {error}")
        return BROKEN_RULE
    if instance.skipped:
        say(skipped_line(instance))
    if missed := missed_stops_line(instance):
        say(missed)
    for note in (*unserved_notes(instance), *undone_notes(plan)):
        say(f"Note: {note}")
    routes, unit = count_text(len(plan.routes), "route"), stored_cost_text(instance)
    title = f"Its cost, in {unit}:" if unit else "Its cost:"
    says_more = has_winter_rules(instance) or counts_stops(instance) or instance.load_names
    lines = total_lines(plan) + (plan_lines(plan) if says_more else []) + [*undone_lines(plan)]
    say(" ".join([f"The plan keeps every rule, in {routes}.", *lines, title]))
    print(plain(cost_with_sites(plan) if charged(instance) else cost))
    return 0
