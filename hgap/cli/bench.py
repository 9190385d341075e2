"""`hgap bench`."""

import argparse
import sys
from collections.abc import Callable
from contextlib import ExitStack, closing
from pathlib import Path
from typing import TYPE_CHECKING, Any

from hgap.cli import arguments, opening, terminal
from hgap.cli.arguments import number, whole
from hgap.cli.loading import load_project
from hgap.model import InputError, Instance, Settings
from hgap.model.formatting import stored_cost_text
from hgap.text.numbers import require_count
from hgap.text.phrases import count_text

if TYPE_CHECKING:
    from hgap.experiments.batch import Batch
    from hgap.experiments.workers import Workers

_GRID: dict[str, tuple[Callable[[str], Any], str]] = {
    "method": (str.strip, "hgap,hgap+"),
    "ps": (whole, "10,30"),
    "pm": (number, "0.1,0.2"),
    "pr": (number, "0.2,0.4"),
    "ni": (whole, "500,2000"),
    "nr": (whole, "0,2"),
}


def add_parser(subparsers: Any) -> None:
    parser = subparsers.add_parser(
        "bench",
        help="run many files, seeds and parameters",
        description="Run every file with every seed and every combination of parameters. "
        "Repeat the command to resume a batch that was stopped.",
    )
    add = parser.add_argument
    add("files", nargs="+", type=Path, metavar="FILE", help="networks or projects")
    add("--out", required=True, type=Path, metavar="runs.csv", help="gains a row as each run ends")
    add("--seeds", type=whole, default=1, metavar="N", help="how many seeds to run (default: 1)")
    add("--seed", type=whole, default=1, metavar="N", dest="first_seed", help="the first of them")
    add("--time-limit", type=arguments.measured_in("s"), metavar="S", help="seconds for each run")
    add("--threads", type=whole, default=1, metavar="N", help="for each run (default: 1)")
    where = parser.add_mutually_exclusive_group().add_argument
    where("--jobs", type=whole, metavar="N", help="runs at once (default: fill every core)")
    where("--scheduler", metavar="ADDRESS", help="run on a Dask cluster")
    arguments.add_style(parser.add_argument, "as in hgap solve, for every run")
    add = parser.add_argument_group("grid", "As in hgap solve, but each takes a list.").add_argument
    for name, (parse, example) in _GRID.items():
        add(f"--{name}", action="extend", type=_list_of(parse), default=[], metavar=example)
    arguments.add_instance_arguments(parser)
    parser.set_defaults(run=run)


def run(args: argparse.Namespace) -> int:
    from hgap.experiments.batch import Batch
    from hgap.experiments.cluster import Cluster
    from hgap.experiments.ledger import Ledger, sole_use
    from hgap.experiments.trials import grid

    opening.require_unasked(args, "bench")
    base = Settings(
        seed=args.first_seed, time_limit=args.time_limit, threads=args.threads, style=args.style
    )
    settings = grid(base, {name: getattr(args, name) for name in _GRID}, args.seeds)
    units: set[str] = set()

    def load(path: Path | str) -> Instance:
        instance = load_project(args, path).instance
        units.add(stored_cost_text(instance))
        return instance

    with terminal.interrupt_on_terminate(), ExitStack() as stack:
        workers = Cluster(args.scheduler, terminal.say) if args.scheduler else _processes(args)
        stack.enter_context(closing(workers))
        stack.enter_context(sole_use(args.out))
        batch = Batch(args.files, load, settings, Ledger(args.out))
        try:
            _watch(batch, workers)
        except KeyboardInterrupt:
            terminal.say(f"The finished runs are in {args.out}. Repeat the command to go on.")
            raise
    failed, rows = batch.errors, len(batch.ids)
    if len(failed) == rows:
        raise InputError(f"No run gave a plan, and {args.out} says why for each. {failed[0]}")
    ending = f" {len(failed):,} of them failed: see its error column." if failed else ""
    holds = f"{args.out} holds the whole batch, in {count_text(rows, 'row')}."
    unit = f" Its costs are in {min(units)}." if len(units) == 1 and all(units) else ""
    print(terminal.one_line(holds + unit + ending))
    return 0


def _processes(args: argparse.Namespace) -> "Workers":
    from hgap.experiments.workers import Processes
    from hgap.solver import cores

    jobs = max(1, cores() // args.threads) if args.jobs is None else args.jobs
    require_count(jobs, "The number of jobs", 1, 1024)
    return Processes(jobs)


def _watch(batch: "Batch", workers: "Workers") -> None:
    from tqdm import tqdm

    if not batch.pending:
        return
    with terminal.announcing_compilation():
        workers.prepare()
    total, interval = len(batch.ids), 0.1 if sys.stderr.isatty() else 10
    done = total - len(batch.pending)
    with tqdm(total=total, initial=done, unit="run", mininterval=interval, miniters=1) as bar:
        for _ in batch.run(workers):
            bar.update()


def _list_of(parse: Callable[[str], Any]) -> Callable[[str], list[Any]]:
    return lambda text: [parse(word) for word in text.split(",")]
