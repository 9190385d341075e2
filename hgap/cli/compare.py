"""`hgap compare`: its flags. The work is in `compare_run.py`, which no other command imports."""

import argparse
import re
from collections.abc import Sequence
from pathlib import Path
from typing import Any

from hgap.cli import arguments, earlier, opening
from hgap.model import InputError
from hgap.model.fleet_curve import SIZE_MEASURES

_OF_A_SCENARIO = r"--((add|close)-(depot|site)|yard-cost|share-vehicles)\b"
_CHANGES = (
    "A scenario takes --depots, --capacity, --open and every flag of the fleet. It also takes "
    "--add-depot [NAME=]PLACE, --close-depot PLACE, --add-site [NAME=]PLACE and --close-site "
    "PLACE, each repeatable; --yard-cost R, for what each of those places costs a day, or as "
    "'R a year'; and "
    "--share-vehicles, which deals a closed depot's vehicles out to the others."
)


def add_parser(subparsers: Any) -> None:
    parser = subparsers.add_parser(
        "compare",
        help="set scenarios beside today, and write a report",
        description="Plan today and each scenario with the same effort, and say what each saves. "
        "The flags of hgap solve describe today. --time-limit is for each search, and --threads "
        "of them run at once. Ctrl-C keeps what is finished.",
    )
    arguments.add_source_arguments(parser)
    add = parser.add_argument_group("cases", _CHANGES).add_argument
    add(
        "--scenario",
        action="append",
        default=[],
        metavar='"NAME: FLAGS"',
        help="a set of changes to today, or the name of one of the project's; may be repeated "
        "(default: all of the project's)",
    )
    add(
        "--baseline",
        action="store_true",
        help="take --column route= as today's routes, or with no routes --column days= as its days",
    )
    earlier.add_work_arguments(parser)
    opening.add_arguments(parser)
    add(
        "--seeds",
        type=arguments.whole,
        default=3,
        metavar="N",
        help="searches of each case, from --seed up, which tell the luck (default: 3)",
    )
    add(
        "--runs-a-year",
        type=arguments.number,
        metavar="N",
        help="how often the plan is driven, or with --week how many weeks; gives yearly figures",
    )
    add(
        "--yard-days",
        type=arguments.number,
        metavar="N",
        help="the days a year for which a depot's or a site's cost is paid (default: 365)",
    )
    add("--scheduler", metavar="ADDRESS", help="run the searches on a Dask cluster")

    add = parser.add_argument_group("how many vehicles").add_argument
    add(
        "--fleet-sizes",
        nargs="?",
        const="",
        metavar="4-12",
        help="plan today's network with each of these fleets (default: sizes around today's)",
    )
    add(
        "--fleet-measure",
        choices=SIZE_MEASURES,
        help="what those plans aim at (default: by --objective and --minimise, or else longest)",
    )
    add("--fleet-type", default="", metavar="NAME", help="the one type to vary (default: any)")

    add = parser.add_argument_group("output").add_argument
    add("--json", action="store_true", help="print the comparison as one JSON object")
    add(
        "--report",
        action="append",
        default=[],
        type=Path,
        metavar="FILE.html",
        help="write a page to print, or its figures as .xlsx; may be repeated",
    )
    add("--question", default="", metavar="TEXT", help="the report's question, in your own words")
    add("--proposal", metavar="NAME", help="the case that the report proposes (default: the best)")
    add(
        "--plans",
        type=Path,
        metavar="FOLDER",
        help="keep each case's plan there, as a project and a CSV (default: beside the report)",
    )
    arguments.add_instance_arguments(parser)
    arguments.add_search_arguments(parser)
    parser.set_defaults(run=run)


def run(args: argparse.Namespace) -> int:
    from hgap.cli.compare_run import compare

    return compare(args)


def refuse_a_scenarios_flags(unknown: Sequence[str]) -> None:
    """`unknown` has the words that a command did not take."""
    for word in unknown:
        if flag := re.match(_OF_A_SCENARIO, word):
            raise InputError(
                f'{flag[0]} goes inside a scenario: hgap compare --scenario "NAME: {flag[0]} ...".'
            )
