"""The command line: arguments in, calls out. One module a command."""

import argparse
import atexit
import gc
import io
import sys
from collections.abc import Sequence
from typing import Any, NoReturn

from hgap.cli import app, bench, bound, check, compare, match, solve
from hgap.cli.arguments import with_negative_values_attached
from hgap.cli.terminal import say
from hgap.model import InputError

REFUSED = 2
INTERRUPTED = 130


class _Parser(argparse.ArgumentParser):
    def __init__(self, **options: Any) -> None:
        # An abbreviation that works today would break when a flag is added.
        super().__init__(allow_abbrev=False, **options)

    def error(self, message: str) -> NoReturn:
        raise InputError(f"{message}. See {self.prog} --help.")


class _Version(argparse.Action):
    def __call__(self, parser: argparse.ArgumentParser, *_: object, **__: object) -> NoReturn:
        from importlib.metadata import version

        print(f"hgap {version('hgap')}")
        parser.exit()


def build_parser() -> argparse.ArgumentParser:
    """Every command, with its flags."""
    parser = _Parser(prog="hgap", description="Plan routes along streets from several depots.")
    parser.add_argument("--version", action=_Version, nargs=0, help="show the version and exit")
    subparsers = parser.add_subparsers(title="commands", metavar="COMMAND")
    for command in (app, solve, check, compare, match, bound, bench):
        command.add_parser(subparsers)
    return parser


def main(argv: Sequence[str] | None = None) -> int:
    """Run a command, and give its exit code."""
    # Imports and plans make many objects and few cycles. Looking for cycles at Python's usual
    # pace, and again on the way out, takes a fifth of a small job.
    gc.set_threshold(50_000)
    atexit.register(gc.freeze)
    if isinstance(sys.stdout, io.TextIOWrapper):
        sys.stdout.reconfigure(errors="replace")
    parser = build_parser()
    try:
        words = with_negative_values_attached(sys.argv[1:] if argv is None else argv)
        args, unknown = parser.parse_known_args(words)
        compare.refuse_a_scenarios_flags(unknown)
        if unknown:
            parser.error(f"unrecognized arguments: {' '.join(unknown)}")
        if "run" not in args:
            parser.print_help(sys.stderr)
            return REFUSED
        return int(args.run(args))
    except InputError as error:
        say(f"hgap: {error}")
    except MemoryError:
        say("hgap: This machine has too little memory for the network. Split it into districts.")
    except KeyboardInterrupt:
        say("hgap: Interrupted.")
        return INTERRUPTED
    return REFUSED
