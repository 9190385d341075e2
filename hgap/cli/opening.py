"""`--candidates` and `--open`: the sites to choose, for `hgap solve` and `hgap check`."""

import argparse
from pathlib import Path

from hgap.cli.arguments import whole
from hgap.editing.opening import closable, openable, with_sites
from hgap.io import files
from hgap.io.plan_rows import route_rows
from hgap.io.reading import read_project
from hgap.io.tables.cells import loose_id
from hgap.io.tables.sheets import ROWS
from hgap.model import InputError, Instance, InvalidPlanError
from hgap.model.site_totals import candidate_title
from hgap.text.phrases import count_text, list_some


def add_arguments(parser: argparse.ArgumentParser) -> None:
    parser.add_argument(
        "--open",
        type=whole,
        metavar="N",
        help="open the best N of the --candidates, chosen with the routes (default: 1); where "
        "money is minimised, today's places among them may close",
    )


def count_asked(args: argparse.Namespace, instance: Instance) -> int | None:
    """How many to open. None is no such question, though a project may hold candidates."""
    if args.open is None and not isinstance(args.candidates, Path):
        if args.open_as:
            raise InputError("--open-as goes with --candidates TABLE, or with --open N.")
        return None
    if not instance.fleet.candidates:
        raise InputError("--open chooses among candidates. List them with --candidates TABLE.")
    if (args.open or 0) < 0:
        raise InputError(f"--open is {args.open}, but must be 0 or more.")
    others = ("start", "like", "at", "done", "scheduler")
    flags = [f"--{name}" for name in others if getattr(args, name, None) is not None]
    flags += ["--baseline improve"] if getattr(args, "baseline", None) == "improve" else []
    if flags:
        raise InputError(
            f"Sites are chosen with new routes on one machine, so not with {flags[0]}. Choose them "
            f"first, with --out chosen.json. Then give {flags[0]} with that project."
        )
    return min(1, len(openable(instance))) if args.open is None else int(args.open)


def require_unasked(args: argparse.Namespace, command: str) -> None:
    """For the commands that take the depots and the sites as they are."""
    if isinstance(args.candidates, Path) or args.open_as:
        raise InputError(
            f"hgap {command} chooses no sites, so it takes no --candidates or --open-as. Choose "
            "them with hgap solve --out chosen.json, and give it that project."
        )


def as_in_plan(instance: Instance, path: Path, count: int) -> Instance:
    """With the places that a plan has opened and closed.

    A table does not tell of a place that no route uses, so the cheapest are taken for those.
    """
    used, new = _places_in(instance, path), openable(instance)
    opened = [junction for junction in new if junction in used]
    if len(opened) > count:
        raise InvalidPlanError(
            f"It uses {count_text(len(opened), 'candidate')}, but --open is {count}: "
            f"{list_some([candidate_title(instance, junction) for junction in opened])}."
        )
    costs = {row.site: row.cost_per_day or 0 for row in instance.fleet.candidates}
    opened += sorted((one for one in new if one not in used), key=costs.__getitem__)
    closed = [junction for junction in closable(instance) if junction not in used]
    return with_sites(instance, sorted(opened[:count], key=new.index), closed)


def _places_in(instance: Instance, path: Path) -> set[str]:
    if path.suffix.lower() == ".json":
        saved = read_project(path).instance
        return {*(saved.depots if instance.fleet.open_as == "depot" else saved.sites)}
    rows = [row for route in route_rows(files.read_sheets(path, ROWS, [])) for row in route]
    named = {row.depot for row in rows} if instance.fleet.open_as == "depot" else set()
    if instance.fleet.open_as == "site" or not instance.fleet.unload_at:
        named |= {row.start for row in rows if row.action.lower() == "unload"}
    mangled = {loose_id(name) for name in named if name not in instance.junctions}
    return named | {row.site for row in instance.fleet.candidates if loose_id(row.site) in mangled}
