"""`hgap solve`."""

import argparse
import json
import threading
from collections.abc import Callable, Container, Iterator
from contextlib import contextmanager
from dataclasses import replace
from functools import partial
from pathlib import Path
from typing import Any, NamedTuple

from hgap.cli import arguments, earlier, opening, rest, terminal
from hgap.cli.advice import naming_locks, require_plannable_or_advise, solved_or_advised
from hgap.cli.loading import load_project
from hgap.cli.skipped import missed_stops_line, skipped_labels, skipped_line
from hgap.cli.winter import EarlyNotes
from hgap.errors import refusing_unfit_start
from hgap.io import files, read_plan, to_bytes
from hgap.io.reading import is_project
from hgap.io.writing import require_exportable
from hgap.model import InputError, Instance, Plan, Progress, Project, Result
from hgap.model.checkpoints import checkpoints
from hgap.model.plan import objective_value, recost
from hgap.model.site_totals import choice_lines, has_uncounted_costs, site_figures
from hgap.model.summary import cost_line, plan_lines, skipped_figures, total_figures, total_lines
from hgap.model.undone import undone, undone_lines, unfinished
from hgap.text.numbers import plain
from hgap.text.phrases import count_text


class Output(NamedTuple):
    path: Path
    lists_stops: bool = False


def add_parser(subparsers: Any) -> None:
    parser = subparsers.add_parser(
        "solve",
        help="plan routes for a network",
        description="Plan routes. Ctrl-C or SIGTERM ends the search and keeps its best plan.",
    )
    arguments.add_source_arguments(parser)
    add = parser.add_argument
    add(
        "--out",
        action="append",
        default=[],
        type=Path,
        metavar="PLAN.csv",
        help="write the plan as .csv, .xlsx, .gpx, .geojson, .gpkg, .html, .zip or .json; "
        "may be repeated",
    )
    add(
        "--out-stops",
        type=Path,
        metavar="STOPS.csv",
        help="write each stop and point with its route, day and time, or why it is not served",
    )
    add("--json", action="store_true", help="print the result as one JSON object")
    opening.add_arguments(parser)
    earlier.add_arguments(parser)
    rest.add_arguments(parser)
    add("--scheduler", metavar="ADDRESS", help="run a seed on each worker of a Dask cluster")
    arguments.add_instance_arguments(parser)
    arguments.add_search_arguments(parser)
    parser.set_defaults(run=run)


def run(args: argparse.Namespace) -> int:
    given = load_project(args)
    count = opening.count_asked(args, given.instance)
    project = earlier.to_be_solved(args, given)
    if rest.is_asked(args):
        return _run_the_rest(args, given)
    if count is None:
        require_plannable_or_advise(project)
    early = EarlyNotes(project.instance)
    outputs = _outputs(args, project.instance)
    start = _start(project.instance, args.start) if args.start else None
    with terminal.stop_on_interrupt() as stop:
        with naming_locks(project):
            before, limit = earlier.load(args, given, stop)
        limited = replace(project, settings=replace(project.settings, time_limit=limit))
        save = partial(_save_on_the_way, project, start, outputs) if outputs else None
        solve = partial(_solve, limited, start, before.like, args.scheduler, stop, save, early.tell)
        if count is None:
            result = solved_or_advised(project, solve, before.like, stop)
        else:
            result = _choose(limited, count, stop, save, early.tell)
        if project.plan and (kept := sum(route.locked for route in result.plan.routes)):
            note = f"Kept {count_text(kept, 'locked route')}. --ignore-locks plans all afresh."
            result = replace(result, notes=(*result.notes, note))
        result = _noting_stop(result, stop)
        failures = _write_each(project, result.plan, outputs)
    return _finish(args, result, before, early, outputs, failures, is_choice=count is not None)


def _run_the_rest(args: argparse.Namespace, given: Project) -> int:
    from hgap.planning.rest import solve_rest

    if args.start or args.baseline or args.ignore_locks or args.scheduler:
        raise InputError(
            "--at and --done go with --like, and not with --start, --baseline, --ignore-locks or "
            "--scheduler."
        )
    rest.require_night_kept(args, given)
    replan = rest.replan_for(args, given)
    project, early = Project(replan.instance, given.settings), EarlyNotes(replan.searched)
    outputs = _outputs(args, replan.instance)
    save = partial(_save_on_the_way, project, None, outputs) if outputs else None
    with terminal.stop_on_interrupt() as stop:
        with rest.offering_ways_out(replan), _watching(replan.instance, save, early.tell) as watch:
            result = solve_rest(replan, given.settings, on_progress=watch, stop=stop)
        result = _noting_stop(result, stop)
        failures = _write_each(project, result.plan, outputs)
    return _finish(args, result, rest.Before(replan), early, outputs, failures)


def _noting_stop(result: Result, stop: threading.Event) -> Result:
    note = "The search was interrupted, and this is its best plan so far."
    return replace(result, notes=(*result.notes, note)) if stop.is_set() else result


def _finish(
    args: argparse.Namespace,
    result: Result,
    before: earlier.Earlier | rest.Before,
    early: EarlyNotes,
    outputs: list[Output],
    failures: dict[Path, Exception],
    *,
    is_choice: bool = False,
) -> int:
    if args.json:
        chosen = {"opened": result.opened, "closed": result.closed} if is_choice else {}
        print(json.dumps(_summary(result) | chosen | before.keys(result.plan)))
        if result.skipped:
            terminal.say(skipped_line(result.plan.instance))
        if line := missed_stops_line(result.plan.instance):
            terminal.say(line)
        if undone(result.plan):
            terminal.say(" ".join(undone_lines(result.plan)))
    else:
        unseen = replace(result, notes=early.unseen(result.notes))
        lines = (choice_lines(result) if is_choice else []) + before.lines(result.plan)
        _report(unseen, lines, [one.path for one in outputs], failures)
    if errors := list(failures.values()):
        unforeseen = [error for error in errors if not isinstance(error, InputError)]
        raise unforeseen[0] if unforeseen else InputError(" ".join(map(str, errors)))
    return 0


def _outputs(args: argparse.Namespace, instance: Instance) -> list[Output]:
    """Refuse now what could not be written after the search."""
    for path in args.out:
        _require_not_input("--out", path, args)
        require_exportable(instance, path)
    outputs = [Output(path) for path in args.out]
    if (path := args.out_stops) is None:
        return outputs

    from hgap.io.export.stop_list import require_stops

    _require_not_input("--out-stops", path, args)
    require_stops(instance)
    if path.suffix.lower() != ".csv":
        raise InputError(
            f"--out-stops writes a .csv file, which {path} is not. The stops are also in a "
            "workbook or a GeoPackage from --out."
        )
    if path.resolve() in map(Path.resolve, args.out):
        raise InputError(f"--out and --out-stops both name {path}. Give each a file of its own.")
    files.require_writable(path)
    return [*outputs, Output(path, lists_stops=True)]


def _write_each(project: Project, plan: Plan, outputs: list[Output]) -> dict[Path, Exception]:
    """Give the failures. None of them may cost the other files, or the report."""
    failures = {}
    for output in outputs:
        try:
            with terminal.writing_bar(output.path.name) as show:
                _write(project, plan, output, show)
        except Exception as error:
            failures[output.path] = error
    return failures


def _write(
    project: Project, plan: Plan, output: Output, show: Callable[[float], object] = lambda _: None
) -> None:
    path = output.path
    if output.lists_stops:
        from hgap.io.export import stops_csv

        files.write_bytes(path, stops_csv(plan))
        return
    thing = (
        replace(project, instance=plan.instance, plan=plan)
        if path.suffix.lower() == ".json"
        else plan
    )
    try:
        data = to_bytes(thing, path.suffix, show)
    except InputError as error:
        raise InputError(f"{path} was not written. {error}") from None
    files.write_bytes(path, data)


def _save_on_the_way(
    project: Project, start: Plan | None, outputs: list[Output], plan: Plan
) -> None:
    """A failure here does not end the search, since the fault may pass before it is over."""
    best = (
        plan
        if project.settings.style == "tidy"
        else min(filter(None, (plan, start)), key=objective_value)
    )
    for output in outputs:
        try:
            _write(project, best, output)
        except InputError as error:
            terminal.say(f"The search goes on, but its plan so far was not saved. {error}")


def _require_not_input(flag: str, path: Path, args: argparse.Namespace) -> None:
    """A project may be saved over itself, since it still holds the network."""
    tables = (
        args.junctions,
        args.turns,
        args.types,
        args.list,
        args.stops,
        args.points,
        args.sites,
        args.candidates,
    )
    for source in (one for one in (args.file, *tables, args.within) if isinstance(one, Path)):
        if path.exists() and path.samefile(source) and not is_project(source):
            what = "the network" if source in (args.file, args.junctions) else "an input"
            raise InputError(f"{flag} {path} would overwrite {what}. Choose another name.")


def _start(instance: Instance, path: Path) -> Plan:
    with refusing_unfit_start():
        return recost(read_plan(instance, path), instance)


def _solve(
    project: Project,
    start: Plan | None,
    like: Plan | None,
    scheduler: str | None,
    stop: threading.Event,
    save: Callable[[Plan], None] | None,
    on_start: Callable[[], None],
) -> Result:
    instance, settings, keep = project.instance, project.settings, project.plan
    if scheduler:
        from hgap.experiments import solve_on_cluster

        on_start()
        return solve_on_cluster(
            instance,
            settings,
            scheduler,
            start=start,
            keep=keep,
            stop=stop,
            on_plan=save or (lambda _: None),
        )

    from hgap.solver import solve_with

    with _watching(instance, save, on_start) as watch:
        return solve_with(
            instance, settings, start=start, like=like, keep=keep, on_progress=watch, stop=stop
        )


def _choose(
    project: Project,
    count: int,
    stop: threading.Event,
    save: Callable[[Plan], None] | None,
    on_start: Callable[[], None],
) -> Result:
    from hgap.planning.siting import choose_sites

    instance, settings, keep = project.instance, project.settings, project.plan
    with naming_locks(project), _watching(instance, save, on_start) as watch:
        result = choose_sites(instance, settings, count, keep=keep, on_progress=watch, stop=stop)
    note = "What the places cost played no part in the choice. It does with --minimise money."
    return replace(result, notes=(*result.notes, note)) if has_uncounted_costs(instance) else result


@contextmanager
def _watching(
    instance: Instance, save: Callable[[Plan], None] | None, on_start: Callable[[], None]
) -> Iterator[Callable[[Progress], None]]:
    """Give an `on_progress` that draws the bar, and now and then saves the plan so far."""
    checkpoint = checkpoints(lambda progress: save and progress.plan and save(progress.plan))
    with terminal.announcing_compilation(), terminal.progress_bar(instance) as show:

        def watch(progress: Progress) -> None:
            on_start()
            show(progress)
            checkpoint(progress)

        yield watch


def _summary(result: Result) -> dict[str, object]:
    done = (pair for pair in result.plan.finished.items() if pair[0] not in unfinished(result.plan))
    finished = {priority: plain(time) for priority, time in done}
    return {
        "cost": plain(result.plan.cost),
        "routes": len(result.plan.routes),
        "longest": plain(result.plan.longest),
        "seconds": round(result.seconds, 3),
        "method": result.params.method,
        "seed": result.seed,
        "skipped": result.skipped,
        "notes": result.notes,
        "distance": plain(result.plan.distance),
        "served": plain(result.plan.served),
        "skipped_length": plain(result.skipped_length),
        "vehicles": result.plan.vehicles,
        **total_figures(result.plan),
        **site_figures(result.plan),
        **skipped_figures(result.plan.instance),
        **({"finished": finished} if finished else {}),
    }


def _report(
    result: Result, comparison: list[str], paths: list[Path], failed: Container[Path]
) -> None:
    plan = result.plan
    instance = plan.instance

    lines = [f"Note: {note}" for note in result.notes]
    lines += skipped_labels(result.skipped)
    lines.append(f"{cost_line(plan)} Found by {result.params.method} in {result.seconds:.1f} s.")
    lines += total_lines(plan) + plan_lines(plan) + comparison + [*undone_lines(plan)]
    if result.skipped:
        lines.append(skipped_line(instance))
    lines += [f"Wrote {path}." for path in paths if path not in failed]
    if not paths:
        lines.append("Add --out plan.csv to keep the routes.")
    print("\n".join(map(terminal.one_line, lines)))
