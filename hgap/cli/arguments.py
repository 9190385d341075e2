"""The flags that several commands share."""

import argparse
import re
from collections.abc import Callable, Sequence
from contextlib import suppress
from pathlib import Path
from typing import Any

from hgap.model import Params
from hgap.model.fleet.catalogue import SETTINGS
from hgap.model.fleet.setting import Setting, says_off
from hgap.model.settings import METHODS, STYLES
from hgap.text.amounts import UnclearAmount, amount_in, split_amount
from hgap.text.times import is_a_time

_SWITCH = argparse.BooleanOptionalAction
LISTS = ("deadlines", "passes", "cycles", "breaks")
"""The kinds of setting whose flag takes a list with commas, and may be repeated."""


class _Once(argparse.Action):
    """argparse would keep only the last file, and the work in the others would go unserved."""

    def __call__(self, parser: Any, namespace: Any, value: Any, flag: str | None = None) -> None:
        if getattr(namespace, self.dest) is not None:
            parser.error(f"{flag} takes one file, so put them together")
        setattr(namespace, self.dest, value)


class _Capacity(argparse.Action):
    """A bare amount is the first load's, and NAME=Q a further one's."""

    def __call__(self, parser: Any, namespace: Any, value: Any, flag: str | None = None) -> None:
        name, amount = value
        if name:
            namespace.capacities = {**(namespace.capacities or {}), name: amount}
        else:
            namespace.capacity = amount


def add_source_arguments(parser: argparse.ArgumentParser) -> None:
    """Where the streets come from: a file, or OpenStreetMap."""
    source = parser.add_mutually_exclusive_group(required=True)
    add = source.add_argument
    add("file", nargs="?", type=Path, metavar="FILE", help="a network or a project")
    add("--place", metavar="NAME", help="fetch a place from OpenStreetMap")
    add("--box", type=_box, metavar="W,S,E,N", help="fetch a box of longitudes and latitudes")


def add_instance_arguments(parser: argparse.ArgumentParser) -> None:
    """Depots, capacity, fleet rules, and how to read the file."""
    add = parser.add_argument_group("network").add_argument
    add(
        "--depots",
        action="append",
        metavar="A,C",
        help="junction ids, or @latitude,longitude; may be repeated; replaces the file's",
    )
    add(
        "--capacity",
        action=_Capacity,
        type=_capacity,
        metavar="[NAME=]Q",
        help="what a vehicle carries, or of a further load such as volume=22; may be repeated; "
        "replaces the file's",
    )
    parser.set_defaults(capacities=None)
    add("--skip-unreachable", action=_SWITCH, help="plan without streets that no depot can reach")
    add(
        "--miles",
        action=_SWITCH,
        help="show miles, and read tons as short ones; a bare number keeps its unit",
    )
    add(
        "--turns",
        action=_Once,
        type=Path,
        metavar="TABLE",
        help='rows of from,via,to,cost in junction ids; a cost may be "banned"',
    )

    add = parser.add_argument_group("what to serve", "Each narrows the others.").add_argument
    add(
        "--serve",
        action="append",
        metavar="COLUMN=A,B",
        help="only streets with one of these values, or with COLUMN!=A without; may be repeated",
    )
    for flag, metavar, meaning in (
        ("--within", "AREA", "only streets whose middle lies in this file's polygons"),
        ("--list", "TABLE", "only these streets, each whole or between two cross streets"),
        ("--stops", "POINTS", "only streets with these addresses or bins, which give the demand"),
    ):
        add(flag, action=_Once, type=Path, metavar=metavar, help=meaning)
    add(
        "--points",
        action=_Once,
        type=_table_or_none,
        metavar="TABLE",
        help="also visit these places, such as containers: at, name, demand, service_time, "
        "earliest, latest; none removes a project's",
    )
    add(
        "--close",
        action="append",
        metavar="COLUMN=A,B",
        help="neither serve nor drive these streets; may be repeated",
    )

    add = parser.add_argument_group(
        "fleet",
        'Each rule replaces the file\'s own. An amount may carry its unit, as in "25 mph", 20s or '
        "2/mi. The value none switches off a project's job, passes, rate, cycle, break, stop "
        "time, sites or candidates.",
    ).add_argument
    for setting in SETTINGS:
        flags = dict.fromkeys((setting.flag, setting.flag.replace("minimise", "minimize")))
        add(*flags, dest=setting.name, help=setting.flag_help, **_parsing(setting))
        if setting.flag.startswith("--no-"):
            undo = setting.flag.replace("no-", "", 1)
            add(undo, action="store_false", dest=setting.name, default=None, help="undo that")

    add = parser.add_argument_group("reading the file").add_argument
    add(
        "--column",
        action="append",
        type=role_and_header,
        metavar="ROLE=HEADER",
        help="which column is which, in any of the files, as in cost=Metres; may be repeated",
    )
    add(
        "--priority-order",
        metavar="A,B,C",
        help="the values of the priority column, the most urgent first",
    )
    add(
        "--one-way-codes",
        metavar="FORWARD,BACKWARD",
        help="the one-way column's values for along a line, against it, and optionally closed",
    )
    add("--on-foot", action="store_true", help="use footways, and ignore one-way rules")
    add(
        "--allow",
        action="append",
        metavar="A,B",
        help="what a service vehicle may use on an OpenStreetMap map, though a car may not: "
        "pedestrian, removable-bollards, private, service",
    )
    add("--junctions", type=Path, metavar="FILE", help="a table of id,x,y or id,lon,lat")
    add("--layer", metavar="NAME", help="the map layer or the sheet that holds the streets")
    add("--crs", metavar="CODE", help="the coordinate system, such as EPSG:27700")
    add(
        "--tolerance",
        type=measured_in("m"),
        default=1.0,
        metavar="M",
        help="gap to close (default: 1 m)",
    )


def _parsing(setting: Setting) -> dict[str, Any]:
    if setting.kind == "switch":
        is_negative = setting.flag.startswith("--no-")
        return {"action": "store_true", "default": None} if is_negative else {"action": _SWITCH}
    if setting.kind in ("choice", "measure", "role"):
        return {"choices": setting.choices}
    if setting.kind == "types":
        return {"action": _Once, "type": Path, "metavar": setting.metavar}
    if setting.kind in ("sites", "candidates"):
        return {"action": _Once, "type": _table_or_none, "metavar": setting.metavar}
    if setting.kind in ("days", "day", "label", "clock", "spread", "span"):
        return {"metavar": setting.metavar}
    if setting.kind == "job":
        return {"metavar": f"{{{','.join(setting.choices)}}}"}
    if setting.kind == "limit":
        return {"type": _time, "metavar": setting.metavar}
    if setting.kind in ("junctions", *LISTS):
        return {"action": "append", "metavar": setting.metavar}
    return {"type": _counts if setting.kind == "counts" else _amount, "metavar": setting.metavar}


def add_search_arguments(parser: argparse.ArgumentParser) -> None:
    """The method and its parameters. A flag that is left out keeps the project's value."""
    add, usual = parser.add_argument_group("search").add_argument, Params()
    add("--method", choices=METHODS, help="hgap is the paper's algorithm (default: hgap+)")
    add_style(add, "compact pays a little for territories and fewer U-turns (default: cheapest)")
    add("--ps", type=whole, help=f"population size (default: {usual.ps})")
    add("--pm", type=number, help=f"share of children that are improved (default: {usual.pm})")
    add("--pr", type=number, help=f"the same, after a restart (default: {usual.pr})")
    add("--ni", type=whole, help=f"iterations in each phase (default: {usual.ni})")
    add("--nr", type=whole, help=f"restarts (default: {usual.nr})")
    add(
        "--time-limit",
        type=measured_in("s"),
        metavar="S",
        help="seconds of wall time, compilation apart",
    )
    add("--seed", type=whole, metavar="N", help="of the random choices (default: 1)")
    add("--threads", type=whole, metavar="N", help="to search with (default: every core)")


def add_style(add: Callable[..., object], meaning: str) -> None:
    """Python and project files call the compact style "tidy", which the flag takes too."""
    add("--style", type=_style, metavar="{cheapest,compact}", help=meaning)


def _style(text: str) -> str:
    if text not in (*STYLES, "compact"):
        raise argparse.ArgumentTypeError(f"{text!r} is no style: choose cheapest or compact")
    return "tidy" if text == "compact" else text


def _amount(text: str) -> str:
    """Which units an amount may be in is known only once the network has been read."""
    amount = split_amount(text)
    if not re.search(r"\d", text) or (amount and not (amount.unit or amount.currency)):
        number(text)
    return text


def _capacity(text: str) -> tuple[str, str]:
    name, equals, amount = (part.strip() for part in text.rpartition("="))
    if (equals and not (name and amount)) or "=" in name:
        raise argparse.ArgumentTypeError(
            f"write Q or NAME=Q, as in volume=22, and repeat the flag for each load, not {text!r}"
        )
    return name, amount if amount and says_off(amount) else _amount(amount)


def _table_or_none(text: str) -> Path | str:
    return text if text and says_off(text) else Path(text)


def measured_in(unit: str) -> Callable[[str], float]:
    """Parse a flag whose bare number is in this unit, and which takes others of its kind."""

    def parse(text: str) -> float:
        with suppress(ValueError):
            return float(text)
        doubts: list[str] = []
        try:
            value = amount_in(text, unit, notes=doubts)
        except UnclearAmount:
            doubts.append(text)
        if doubts or text.count(":") == 1:
            others = "2 min" if unit == "s" else "3 ft"
            raise argparse.ArgumentTypeError(
                f"{text!r} is not a number such as 12, 0.5 or {others}"
            )
        return value

    return parse


def _time(text: str) -> str:
    return text if is_a_time(text) else _amount(text)


def number(text: str) -> float:
    """Parse a flag's number."""
    try:
        return float(text)
    except ValueError:
        raise argparse.ArgumentTypeError(f"{text!r} is not a number such as 12 or 0.5") from None


def whole(text: str) -> int:
    """Parse a flag's whole number."""
    try:
        return int(text)
    except ValueError:
        raise argparse.ArgumentTypeError(f"{text!r} is not a whole number") from None


def _counts(text: str) -> tuple[int, ...]:
    return tuple(map(whole, text.split(",")))


def _box(text: str) -> tuple[float, ...]:
    if text.count(",") != 3:
        raise argparse.ArgumentTypeError("give four numbers: west,south,east,north")
    return tuple(map(number, text.split(",")))


def role_and_header(text: str) -> tuple[str, str]:
    """Parse ROLE=HEADER."""
    role, equals, header = text.partition("=")
    if not equals:
        raise argparse.ArgumentTypeError(f"write ROLE=HEADER, as in cost=Metres, not {text!r}")
    return role.strip().lower().replace("-", "_"), header.strip()


def with_negative_values_attached(argv: Sequence[str]) -> list[str]:
    """argparse takes `-754,-756` for a flag, unless it is joined to its own with `=`."""
    words: list[str] = []
    for word in argv:
        if words and re.fullmatch(r"--[\w-]+", words[-1]) and re.match(r"-[\d.]", word):
            words[-1] += f"={word}"
        else:
            words.append(word)
    return words
