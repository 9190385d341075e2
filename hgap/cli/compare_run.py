"""`hgap compare`: read today and the scenarios, plan them, and tell the result."""

import argparse
import json
import sys
import threading
from collections.abc import Iterator
from contextlib import ExitStack, closing, contextmanager, suppress
from dataclasses import replace

from tqdm import tqdm

from hgap.cli import earlier, terminal
from hgap.cli.compare_files import Files
from hgap.cli.compare_scenarios import scenarios_asked
from hgap.cli.compare_sizes import Sizing
from hgap.cli.compare_text import lines_of, summary_of
from hgap.cli.loading import load_project
from hgap.experiments.cluster import Cluster
from hgap.experiments.comparing import Comparing
from hgap.experiments.comparison import Comparison
from hgap.model import InputError, Project
from hgap.model.feasibility import require_plannable
from hgap.model.scenario import Year
from hgap.solver.solve import cores, instance_notes

_STOPPED = "The searches were interrupted, and those that had not finished are left out."
_SIZES_AT_HOME = "The fleet sizes were planned on this machine, as each starts from another's plan."


def compare(args: argparse.Namespace) -> int:
    given = load_project(args)
    free, today, notes = earlier.with_todays_work(args, given.instance)
    project = replace(given, instance=free, plan=None, year=_year(args, given.year))
    asked = scenarios_asked(args, project)
    project = replace(project, scenarios=tuple(one.scenario for one in asked))
    comparing = Comparing(
        free, project.scenarios, project.settings, seeds=args.seeds, today=today, year=project.year
    )
    files = Files(args, comparing.cases, [table for one in asked for table in one.tables])
    sizing = Sizing.asked(args, project)
    notes = [*_network_notes(given, project), *notes]
    notes += [f"{one.scenario.name}: {note}" for one in asked for note in one.notes]
    with terminal.stop_on_interrupt() as stop:
        faults = _conduct(comparing, args.scheduler, project.settings.threads or cores(), stop)
        comparison = comparing.comparison()
        if sizing:
            with terminal.announcing_compilation(), _progress_bar(sizing):
                sizing.conduct(comparison, stop)
            sizing.keep(files.keep)
            notes += [_SIZES_AT_HOME] if args.scheduler else []
        # A fleet that is too small for any plan is the best reason to ask for other sizes.
        if not (sizing and sizing.curve.plans):
            _require_a_plan(comparison, faults, stop)
        elif not comparison.planned:
            notes += [f"{case.name} has no plan. {case.error}" for case in comparison.cases]
        notes += [_STOPPED] if faults or stop.is_set() else []
        comparison = files.with_plans_written(comparison, project, comparing.settings)
        files.write_reports(comparison, sizing)
    if args.json:
        curve = {"fleet_sizes": sizing.summary()} if sizing else {}
        cases = summary_of(comparison) if comparison.planned else {"cases": []}
        print(json.dumps(cases | curve | {"notes": notes}))
    else:
        lines = [f"Note: {note}" for note in notes]
        lines += lines_of(comparison) if comparison.planned else ()
        lines += [*(sizing.lines() if sizing else ()), *files.lines()]
        print("\n".join(map(terminal.one_line, lines)))
    if faults := faults + files.faults:
        raise InputError(" ".join(faults))
    return 0


def _year(args: argparse.Namespace, year: Year) -> Year:
    given = {"runs": args.runs_a_year, "yard_days": args.yard_days}
    return replace(year, **{name: value for name, value in given.items() if value is not None})


def _network_notes(given: Project, project: Project) -> list[str]:
    notes = list(project.instance.notes)
    # Today's case then says why it has no plan.
    with suppress(InputError):
        require_plannable(project.instance)
        notes = list(instance_notes(project.instance))
    if given.plan and any(route.locked for route in given.plan.routes):
        notes.append("The project's locked routes are planned afresh in every case.")
    return notes


def _conduct(
    comparing: Comparing, address: str | None, threads: int, stop: threading.Event
) -> list[str]:
    """Give the fault of a cluster that was lost on the way, which leaves what is finished."""
    with ExitStack() as stack:
        cluster = stack.enter_context(closing(Cluster(address, terminal.say))) if address else None
        stack.enter_context(terminal.announcing_compilation())
        stack.enter_context(_progress_bar(comparing))
        try:
            comparing.conduct(threads, stop, cluster=cluster)
        except InputError as error:
            return [str(error)]
    return []


@contextmanager
def _progress_bar(comparing: Comparing | Sizing) -> Iterator[None]:
    """A quick comparison shows none, and a log gets few lines."""
    ended, interval = threading.Event(), 0.2 if sys.stderr.isatty() else 10
    layout = "{percentage:3.0f}% |{bar:30}| {elapsed} {desc}"
    title = f"searches: {comparing.searches:,}"

    def draw() -> None:
        with tqdm(total=1, desc=title, bar_format=layout, miniters=0, delay=1) as bar:
            while not ended.wait(interval):
                bar.update(comparing.fraction - bar.n)
            bar.update(comparing.fraction - bar.n)

    drawing = threading.Thread(target=draw, daemon=True)
    drawing.start()
    try:
        yield
    finally:
        ended.set()
        drawing.join()


def _require_a_plan(comparison: Comparison, faults: list[str], stop: threading.Event) -> None:
    if comparison.planned:
        return
    if stop.is_set():
        raise KeyboardInterrupt
    several = f"No case has a plan. {comparison.today.name}: " if comparison.cases[1:] else ""
    raise InputError(faults[0] if faults else f"{several}{comparison.today.error}")
