"""`--scenario "NAME: FLAGS"`: the flags of `hgap solve`, read as changes to today's network."""

import argparse
import difflib
import re
import shlex
from contextlib import suppress
from dataclasses import replace
from pathlib import Path
from typing import NamedTuple, NoReturn

from hgap.cli import arguments, opening
from hgap.cli.loading import fleet_rules
from hgap.experiments.scenarios import applied, scenario_of
from hgap.io.junction_names import junction_named, junctions_named, site_named
from hgap.io.networks import shared_out, with_rules
from hgap.io.options import ReadOptions
from hgap.io.quoting import quoted
from hgap.io.selection import Choices
from hgap.io.tables.site_costs import typed_cost
from hgap.model import InputError, Instance, Project
from hgap.model.fleet.candidates import Candidate
from hgap.model.fleet.catalogue import SETTINGS
from hgap.model.formatting import formats_of
from hgap.model.place_titles import street_and_id
from hgap.model.scenario import DAYS_A_YEAR, LONGEST_NAME, Scenario
from hgap.text.amounts import one_currency
from hgap.text.phrases import count_text, list_some

_EXAMPLE = '--scenario "Bigger trucks: --capacity 12"'
_ROLES = ("depot", "site")
_CHANGES = {"depots", "capacity", "capacities", "column", "open", "share_vehicles", "yard_cost"}
_CHANGES |= {f"{verb}_{role}" for verb in ("add", "close") for role in _ROLES}
_CHANGES |= {setting.name for setting in SETTINGS} - {"job", "currency"}


class Asked(NamedTuple):
    scenario: Scenario
    notes: tuple[str, ...] = ()
    """On how its flags were read."""
    tables: tuple[Path, ...] = ()


class _Parser(argparse.ArgumentParser):
    def error(self, message: str) -> NoReturn:
        raise InputError(f"{message}. See hgap compare --help.")


def scenarios_asked(args: argparse.Namespace, project: Project) -> list[Asked]:
    """Those of the flags, or else the project's own. `--open` beside them is one more."""
    own = {scenario.name.casefold(): Asked(scenario) for scenario in project.scenarios}
    asked = [
        own.get(" ".join(text.split()).casefold()) or _typed(text, args, project)
        for text in args.scenario
    ] or [*own.values()]
    if args.open is not None or (not asked and args.fleet_sizes is None):
        today = argparse.Namespace(open=args.open, candidates=args.candidates, open_as=args.open_as)
        if (count := opening.count_asked(today, project.instance)) is not None:
            name = count_text(count, f"new {project.instance.fleet.open_as}").capitalize()
            asked.append(Asked(Scenario(name if count else "Fewer places", open=count)))
    return asked


def _typed(text: str, args: argparse.Namespace, project: Project) -> Asked:
    parts = re.fullmatch(r"(?s)\s*(?:(?!--)(.*?):\s*)??(--.*)", text)
    if parts is None:
        names = list_some([f'"{scenario.name}"' for scenario in project.scenarios])
        own = f" Or name one of the project's own: {names}." if names else ""
        raise InputError(
            f"The scenario {quoted(text)} needs a name, a colon and the flags that it changes, as "
            f"in {_EXAMPLE}.{own}"
        )
    name = Scenario(parts[1] or parts[2][:LONGEST_NAME]).name
    try:
        return _read(name, _parsed(parts[2]), args, project)
    except InputError as error:
        raise InputError(f'In the scenario "{name}": {error}') from None


def _parsed(text: str) -> argparse.Namespace:
    words = shlex.shlex(text, posix=True)
    # A backslash is part of a Windows path.
    words.whitespace_split, words.escape, words.commenters = True, "", ""
    try:
        given = arguments.with_negative_values_attached(list(words))
    except ValueError:
        raise InputError("A quotation mark is not closed. Put quotes around that value.") from None
    parser = _Parser(add_help=False, allow_abbrev=False)
    arguments.add_instance_arguments(parser)
    opening.add_arguments(parser)
    for role in _ROLES:
        parser.add_argument(f"--add-{role}", action="append", default=[])
        parser.add_argument(f"--close-{role}", action="append", default=[])
    parser.add_argument("--share-vehicles", action="store_true")
    parser.add_argument("--yard-cost")
    flags, others = parser.parse_known_args(given)
    if others and not others[0].startswith("-"):
        raise InputError(
            f"{quoted(others[0])} belongs to no flag. Put quotes around a value that has spaces, "
            "as in --drive-speed '25 mph'."
        )
    usual = vars(parser.parse_args([]))
    others += [
        f"--{n.replace('_', '-')}" for n in usual.keys() - _CHANGES if vars(flags)[n] != usual[n]
    ]
    if others:
        flag = others[0].partition("=")[0]
        known = set(re.findall(r"--[\w-]+", parser.format_usage()))
        if flag not in known and (near := difflib.get_close_matches(flag, known, 1, 0.85)):
            raise InputError(f"There is no flag {flag}. Is it {near[0]}?")
        hint = " To close a place, use --close-depot or --close-site." if flag == "--close" else ""
        raise InputError(
            f"{flag} is no change of depots, fleet or rules. Every case has the same streets and "
            f"the same search, so a flag for those goes outside --scenario.{hint}"
        )
    return flags


def _read(
    name: str, flags: argparse.Namespace, args: argparse.Namespace, project: Project
) -> Asked:
    today = project.instance
    tables = tuple(value for value in vars(flags).values() if isinstance(value, Path))
    if flags.column and not tables:
        raise InputError("--column here is for the scenario's own tables, and it has none.")
    notes: list[str] = []
    rules = fleet_rules(flags)
    rates = (flags.cost_per_km, flags.cost_per_hour, flags.cost_per_day, flags.yard_cost)
    one_currency((today.fleet.currency, *(rate for rate in rates if isinstance(rate, str))))
    cost = None if flags.yard_cost is None else _yard_cost(flags.yard_cost, project, notes)
    # Vehicles that are given belong to the depots in the order given. Others follow their depots.
    depots = flags.depots if "vehicles" in rules or "types" in rules else None
    placed = applied(today, _places(flags, today, notes, cost, with_depots=not depots)).instance
    options = ReadOptions(columns=dict(flags.column or ()), crs=args.crs or None)
    changed = with_rules(
        placed,
        shared_out(options, Choices(), None, rules),
        Choices(),
        turns=None,
        depots=depots,
        capacity=flags.capacity,
        capacities=flags.capacities,
        fleet=rules,
        miles=args.miles,
        saved=placed,
    )
    notes += [note for note in changed.notes if note not in today.notes]
    scenario = scenario_of(name, today, changed, opening.count_asked(flags, changed))
    return Asked(scenario, tuple(notes), tables)


def _yard_cost(text: str, project: Project, notes: list[str]) -> float:
    """The note shows a yearly sum that was taken for a day's, or a "$" that a shell has eaten."""
    days, money = project.year.yard_days, formats_of(project.instance).money
    cost, spread = None, list[str]()
    with suppress(InputError):
        cost = typed_cost(text, spread)
    if cost is None:
        raise InputError(
            f"--yard-cost is {quoted(text)}, but must be an amount for a day, such as 200, or "
            "name its period, as in '73,000 a year'."
        )
    if spread and days != DAYS_A_YEAR:
        raise InputError(
            f"--yard-cost {quoted(text)} is spread over {DAYS_A_YEAR} days, of which --yard-days "
            "would count only some. Give the cost for a day, or leave --yard-days at that."
        )
    notes.append(f"--yard-cost is {money(cost)} a day, which is {money(cost * days)} a year.")
    return cost


def _places(
    flags: argparse.Namespace,
    today: Instance,
    notes: list[str],
    cost: float | None,
    *,
    with_depots: bool,
) -> Scenario:
    """The depots and the sites that the flags add and close, each at `cost` a day."""
    if flags.depots and (flags.add_depot or flags.close_depot):
        raise InputError("--depots lists them all, so it takes no --add-depot or --close-depot.")
    added = {r: [_new(today, r, t, notes) for t in vars(flags)[f"add_{r}"]] for r in _ROLES}
    closed = {r: [_old(today, r, t) for t in vars(flags)[f"close_{r}"]] for r in _ROLES}
    if flags.depots and with_depots:
        listed = junctions_named(today, _as_today(today, flags.depots), None, notes)
        today.require_junctions("Depot", listed)
        added["depot"] = [Candidate(depot) for depot in listed if depot not in today.depots]
        closed["depot"] = [depot for depot in today.depots if depot not in listed]
    if flags.share_vehicles and not closed["depot"]:
        raise InputError("--share-vehicles goes with --close-depot.")
    scenario = Scenario(
        "Places",
        add_depots=tuple(added["depot"]),
        close_depots=tuple(closed["depot"]),
        share_vehicles=flags.share_vehicles,
        add_sites=tuple(added["site"]),
        close_sites=tuple(closed["site"]),
    )
    if cost is None:
        return scenario
    roles = [role for role in _ROLES if added[role] or closed[role]]
    if len(roles) != 1 or flags.candidates or flags.open is not None:
        raise InputError(
            "--yard-cost is that of the depots, or else of the sites, that it adds or closes. "
            "Candidates have theirs in the column cost_per_day."
        )
    (role,) = roles
    rows = {row.site: row for row in today.fleet.candidates if today.fleet.open_as == role}
    for site in (*(row.site for row in added[role]), *closed[role]):
        rows[site] = rows.get(site, Candidate(site))._replace(cost_per_day=cost)
    return replace(scenario, fleet={"candidates": tuple(rows.values()), "open_as": role})


def _as_today(today: Instance, given: list[str]) -> list[str]:
    """One of today's depots may be listed by what the pages call it."""
    return [
        text if text.startswith("@") else junction_named(today, text, today.depots) or text
        for text in given
    ]


def _new(today: Instance, role: str, text: str, notes: list[str]) -> Candidate:
    """`text` is PLACE or NAME=PLACE."""
    name, _, place = ("", "", text) if text in today.junctions else text.rpartition("=")
    listed = {row.name.casefold(): row.site for row in today.fleet.candidates if row.name}
    junction = listed.get(place.casefold()) or site_named(today, place, today.depots, notes, role)
    if junction is None:
        raise InputError(
            f"--add-{role} {quoted(place)} is no junction. Give its id, @latitude,longitude, or a "
            "crossing such as 'High Street & Mill Lane'."
        )
    if junction in (today.depots if role == "depot" else today.sites):
        raise InputError(f"--add-{role} {place} is a {role} already.")
    return Candidate(junction, name.strip())


def _old(today: Instance, role: str, text: str) -> str:
    places = today.depots if role == "depot" else today.sites
    if (junction := junction_named(today, text, places)) is None or junction not in places:
        known = list_some([street_and_id(today, place) for place in places]) or "none"
        raise InputError(f"--close-{role} {quoted(text)} is no {role}. Today has {known}.")
    return junction
