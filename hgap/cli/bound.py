"""`hgap bound`."""

import argparse
import json
import math
import time
from typing import Any

from hgap.bounds import bound
from hgap.cli import arguments, opening, terminal
from hgap.cli.loading import load_project
from hgap.cli.skipped import skipped_labels, skipped_line
from hgap.model import Instance
from hgap.model.formatting import formats_of, stored_cost_text
from hgap.model.plan import charged
from hgap.text.numbers import plain, readable, tidy


def add_parser(subparsers: Any) -> None:
    parser = subparsers.add_parser(
        "bound",
        help="give a cost that no plan can beat",
        description="Give a lower bound on the total cost. Ctrl-C keeps the bound so far.",
    )
    arguments.add_source_arguments(parser)
    add = parser.add_argument
    add(
        "--time-limit",
        type=arguments.measured_in("s"),
        default=10,
        metavar="S",
        help="(default: 10 s)",
    )
    add("--json", action="store_true", help="print the result as one JSON object")
    arguments.add_instance_arguments(parser)
    parser.set_defaults(run=run)


def run(args: argparse.Namespace) -> int:
    opening.require_unasked(args, "bound")
    instance = load_project(args).instance
    started = time.perf_counter()
    with terminal.stop_on_interrupt() as stop, terminal.announcing_compilation():
        value = bound(instance, time_limit=args.time_limit, stop=stop)
    # It must compare with the cost from solve and check.
    value = tidy(value + charged(instance)) if charged(instance) else value
    seconds = round(time.perf_counter() - started, 3)
    skipped = [instance.streets[index].label for index in instance.skipped]
    notes = list(instance.notes)
    if instance.fleet.objective == "longest":
        notes.append("The bound is on the total cost of all routes, not on the longest route.")
    if args.json:
        summary = {"lower_bound": plain(value), "seconds": seconds}
        print(json.dumps(summary | {"skipped": skipped, "notes": notes}))
        return 0
    lines = [f"Note: {note}" for note in notes] + skipped_labels(skipped)
    lines.append(f"Lower bound {_bound_text(instance, value)}: no plan has a lower total cost.")
    lines += [skipped_line(instance)] if skipped else []
    print("\n".join(map(terminal.one_line, lines)))
    return 0


def _bound_text(instance: Instance, value: float) -> str:
    """It is never rounded up, or a plan could seem to beat it."""
    formats = formats_of(instance)
    if formats.minimised == "money":
        return formats.money(math.floor(round(value * 100, 6)) / 100)
    unit = formats.stored_cost_unit if stored_cost_text(instance) else ""
    return f"{readable(value)} {unit}".rstrip()
