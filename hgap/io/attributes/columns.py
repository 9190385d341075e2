"""What each column of a table or a map layer is for."""

import re
from collections.abc import Collection, Mapping, Sequence

from hgap.io.quoting import quoted
from hgap.model import InputError
from hgap.text.amounts import split_currency
from hgap.text.headers import bare as bare
from hgap.text.headers import header_words as header_words
from hgap.text.phrases import list_some
from hgap.text.units import METRES_IN, UNITS, Unit, unit_named

Synonyms = Mapping[str, Sequence[str]]

FURTHER_DEMAND, FURTHER_CAPACITY = "demand:NAME", "capacity:NAME"
"""Among a file's roles, each stands for that of any further load, such as "demand:volume"."""

_AXES = {
    "x": "x easting",
    "y": "y northing",
    "lon": "lon lng long longitude",
    "lat": "lat latitude",
}
_ENDS = {"from": "from start source tail begin u 1", "to": "to end target head v 2"}


def _end_names(end: str) -> list[str]:
    sides, nouns = _ENDS[end].split(), ("node", "junction", "vertex", "intersection", "point")
    # "Start node" goes before "Start", which may be a date, and "Source", which may be a survey.
    full = [name for side in sides for noun in nouns for name in (side + noun, noun + side)]
    names = [end, *(name + ending for name in full for ending in ("", "id", "no", "number", "ref"))]
    return names + [side + ending for side in sides if side.isalpha() for ending in ("", "id")]


def _coordinate_names(end: str, axis: str) -> list[str]:
    pairs = [(side, name) for side in _ENDS[end].split() for name in _AXES[axis].split()]
    return [joined for side, name in pairs for joined in (side + name, name + side)]


def _kerb_names(side: str) -> str:
    """A shapefile cuts a header at ten letters."""
    kerbs = [side + word for word in ("", "side", "kerb", "curb")]
    names = [f"*{name}" for kerb in kerbs for name in (f"demand{kerb}", f"{kerb}demand")]
    return " ".join([f"demand{side}", f"demand{side[:3]}", *names])


def _split(names: Mapping[str, str]) -> Synonyms:
    return {role: words.split() for role, words in names.items()}


ROAD_ROLES = _split(
    {
        "cost": "cost length distance len dist metres meters km miles länge longueur "
        "*length *distance shapelength shapeleng shapelen traveltime time weight ftcost",
        "reverse_cost": "reversecost revcost rcost costreverse backwardcost reverseco tfcost",
        "demand": "demand load quantity qty amount menge *demand",
        **{f"demand_{side}": _kerb_names(side) for side in ("left", "right")},
        FURTHER_DEMAND: "",
        "name": "name streetname roadname rdname fullname stname strname fullstreet streetnam "
        "name1 street road trail naam nom nombre nimi strasse label",
        "one_way": "oneway isoneway directed einbahnstrasse sensunique *oneway",
        "required": "required isrequired req mandatory serve servicerequired",
        "both_sides": "bothsides twosided *bothsides",
        "passes": "passes numberofpasses noofpasses numpasses servingpasses passcount",
        "class": "",
        "service_cost": "servicecost servecost servcost servingcost",
        "service_time": "servicetime servicetimehours serviceduration servingtime servetime "
        "servtime svctime serviceti servicetim",
        "earliest": "earliest earlieststart earliesttime notbefore windowstart",
        "latest": "latest latestfinish latestend latesttime dueby windowend",
        "priority": "priority prio *priority snowpriority winterpriority priorität priorité",
        "speed": "speed speedkmh speedmph",
        "only": "only onlyfor allowedvehicles",
        "visits": "visits visitsperweek visitsaweek weeklyvisits",
        "days": "days",
        "value": "value",
        "route": "",
    }
)
"""The headers that each role goes by, best first, without case, spaces or punctuation.

A * stands for words that add nothing, before or after: "Section length", "One way street? Y/N".
"""
STREET_ROLES: Synonyms = {
    "from": [*_end_names("from"), "origin", "src", "fnode", "nodea", "von"],
    "to": [*_end_names("to"), "destination", "dest", "dst", "tnode", "nodeb", "nach"],
    **ROAD_ROLES,
    **{f"{end}_{axis}": _coordinate_names(end, axis) for end in _ENDS for axis in _AXES},
    "geometry": (),  # Its cells tell it.
}
"""A table also needs columns that say where its streets lie."""
_FILLERS = {"street", "road", "section", "segment", "link", "edge", "arc", "total", "of", "is"}
_FILLERS |= {"flag", "traffic", "y", "n", "yn", "yes", "no"}

JUNCTION_ROLES = _split({"id": "id junction node vertex junctionid nodeid osmid name", **_AXES})

LIMIT_ROLES = ("maxheight", "maxweight", "maxwidth", "maxspeed")
"""Such columns are known by `posted_limits`, and stay among a street's attributes."""
CHOOSABLE = (*ROAD_ROLES, *LIMIT_ROLES)
"""The roles that a user may give to a column of any network."""

# "Sweep hours" and "oneway:foot" end in no unit.
_ENDINGS = {word for word, unit in UNITS.items() if unit.quantity != "time"} - {"foot", "inch"}
_ENDINGS |= {"s", "sec", "secs", "seconds", "min", "mins", "minutes", "h", "deg"}
_UNUSED = "Not used in planning: "
_STATED_UNIT = re.compile(r"(.+?)\s*\(([^()]{1,12})\)")


_MEANINGS = {
    "name": "names",
    "one_way": "one-way rules",
    "required": "what is required",
    "demand": "demands",
    "demand_left": "demands on the left",
    "demand_right": "demands on the right",
    "both_sides": "both sides",
    "passes": "passes",
    "cost": "costs",
    "reverse_cost": "costs of the way back",
    "service_time": "service times",
    "earliest": "earliest times",
    "latest": "latest times",
    "priority": "priorities",
    "speed": "speeds",
    "visits": "visits",
    "days": "days",
    "value": "values",
    "only": "the vehicle types that may enter",
    "route": "the routes that streets are pinned to",
}


class ColumnsNeeded(InputError):
    """The headers do not say which column holds something. `columns=` or `--column` does."""

    def __init__(self, missing: Sequence[str], headers: Sequence[str]) -> None:
        super().__init__(missing, headers)
        self.missing = tuple(missing)
        self.headers = tuple(header for header in headers if header)

    def __str__(self) -> str:
        return (
            f"No column was recognised as {' or '.join(map(quoted, self.missing))}. "
            f"The columns are {_listed(self.headers)}. Rename them, or say which is which "
            f"(--column {self.missing[0]}=HEADER on the command line)."
        )


class NoSuchColumn(InputError):
    """A column that was chosen is not there."""

    headers: tuple[str, ...] = ()


def _listed(headers: Sequence[str]) -> str:
    return ", ".join(map(quoted, headers[:12])) + (" and more" if len(headers) > 12 else "")


def _keys(header: str) -> tuple[str, ...]:
    """A header without case, punctuation and unit: "Length (km)" and "length_km" are "length"."""
    words = header_words(re.sub(r"\([^()]*\)|\[[^\[\]]*\]", " ", header[:200]))
    if len(words) > 1 and words[-1] in _ENDINGS:
        words = words[:-2] if words[-2] == "in" else words[:-1]
    if words == ["weight"] and load_unit(header):
        return ()  # A weight limit, or a load: no cost in the sense of graph theory.
    return "".join(words), "*" + "".join(word for word in words if word not in _FILLERS)


def _unit(header: str) -> str:
    """The last word, but not of a rate ("£/km"), a multiple ("100 m") or a time in minutes."""
    *before, last = header_words(header) or [""]
    is_plain = (
        not re.search(r"(/|\bper\b|\d)\s*[^\W\d]+3?\W*$", header[-50:]) and "time" not in before
    )
    return last if is_plain else ""


def unit_of(header: str) -> Unit | None:
    """The unit that a header ends in, if any."""
    return UNITS.get(_unit(header))


def time_unit(header: str) -> Unit | None:
    """The unit of time that a header ends in, as "Shift (min)" and "service_time_s" do."""
    *before, last = header_words(header) or [""]
    unit = UNITS.get(last)
    return unit if before and unit and unit.quantity == "time" else None


def length_unit(header: str) -> str:
    """The same, if a network's lengths may be in it."""
    unit = unit_of(header)
    return unit.symbol if unit and unit.symbol in METRES_IN else ""


def load_unit(header: str) -> str:
    """The same, as it is written, if it is of mass or volume."""
    unit = unit_of(header)
    return _unit(header) if unit and unit.quantity in ("mass", "volume") else ""


def metres_in_unit(header: str) -> float | None:
    """The length of the unit that a header ends in, if it names one."""
    return METRES_IN.get(length_unit(header))


def names_a_load(text: str, kind: str) -> bool:
    """Whether a role or a header is "demand:NAME", or the same for another `kind` of amount."""
    start, _, name = text.partition(":")
    return bare(start) == kind and _keys(name)[:1] not in (("",), ("left",), ("right",))


def is_role(role: str, roles: Collection[str]) -> bool:
    """Whether it is among a file's roles, or is that of a further load which the file may have."""
    kind = role.partition(":")[0]
    return role in roles or (f"{kind}:NAME" in roles and names_a_load(role, kind))


def match_columns(
    headers: Sequence[str],
    chosen: Mapping[str, str] | None = None,
    roles: Synonyms = STREET_ROLES,
    notes: list[str] | None = None,
) -> dict[str, str]:
    """Give each role its header, where it has one. A role that is `chosen` as "" gets none.

    Choices for other roles, and of headers that are not there, are passed over: see
    `require_chosen`. Where two headers fit one role, `notes` says which was taken.
    """
    chosen = {role: header for role, header in (chosen or {}).items() if is_role(role, roles)}
    found = {role: match for role, name in chosen.items() if (match := _find(name, headers))}
    by_key = _by_key([header for header in headers if header not in found.values()])
    for role, names in roles.items():
        if role not in chosen and (fitting := _fitting(by_key, names)):
            found[role] = fitting[0]
            if notes is not None:
                notes += passed_over(role, fitting)
    return found


def fitting_headers(headers: Sequence[str], names: Sequence[str]) -> list[str]:
    """The headers that go by any of these names, best first."""
    return _fitting(_by_key(headers), names)


def passed_over(role: str, fitting: Sequence[str]) -> list[str]:
    """A note on the headers that fit a role less well than the first."""
    if len(fitting) < 2:
        return []
    first, others = quoted(fitting[0]), _listed(fitting[1:])
    return [f"For {quoted(role)}, the column {first} is read, not {others}."]


def _by_key(headers: Sequence[str]) -> dict[str, list[str]]:
    by_key: dict[str, list[str]] = {}
    for header in headers:
        for key in _keys(header):
            by_key.setdefault(key, []).append(header)
    return by_key


def _fitting(by_key: Mapping[str, list[str]], names: Sequence[str]) -> list[str]:
    return list(dict.fromkeys(header for name in names for header in by_key.get(name, ())))


def _find(name: str, headers: Sequence[str]) -> str | None:
    if not name or name in headers:
        return name or None
    words = name.casefold().split()
    alike = (header for header in headers if header.casefold().split() == words)
    # A row of units adds one to each header.
    stated = (
        h for h in headers if (parts := _with_unit(h)) and parts[1].casefold().split() == words
    )
    return next(alike, None) or next(stated, None)


def _with_unit(header: str) -> re.Match[str] | None:
    found = _STATED_UNIT.fullmatch(header[:200])
    return found if found and unit_named(split_currency(found[2])[0]) else None


def with_stated_units(headers: Sequence[str], chosen: Mapping[str, str]) -> list[str]:
    """A column that is chosen as "Salt (kg)" goes by that, though the file says only "Salt"."""
    renamed = {
        header: f"{header} ({stated[2]})"
        for name in chosen.values()
        if (stated := _with_unit(name)) and not _find(name, headers)
        if (header := _find(stated[1], headers)) and not _with_unit(header)
    }
    return [renamed.get(header, header) for header in headers]


def chosen_among(headers: Sequence[str], chosen: Mapping[str, str]) -> dict[str, str]:
    """The choices that name one of these headers, or none."""
    headers = with_stated_units(headers, chosen)
    return {role: name for role, name in chosen.items() if not name or _find(name, headers)}


def unused_note(headers: Sequence[str]) -> list[str]:
    """The note on the columns that have no role, whatever the kind of table."""
    listed = list_some([*map(quoted, headers)], 100)
    return [f"{_UNUSED}{listed}."] if headers else []


def is_unused_note(note: str, headers: Collection[str]) -> bool:
    """Whether it is that note, and names one of these columns."""
    return note.startswith(_UNUSED) and any(quoted(header) in note for header in headers)


def meanings(roles: Mapping[str, str]) -> str:
    """Say what was read from where: `costs from "Length", names from "Road"`."""
    further = {r: f"demands of {r.partition(':')[2]}" for r in roles if names_a_load(r, "demand")}
    known = _MEANINGS | further
    read = ((known[role], header) for role, header in roles.items() if role in known)
    return ", ".join(f"{meaning} from {quoted(header)}" for meaning, header in read)


def require_chosen(
    headers: Sequence[str], chosen: Mapping[str, str] | None, roles: Collection[str] = STREET_ROLES
) -> None:
    """Refuse a choice of a role or a header that does not exist."""
    for role, name in (chosen or {}).items():
        if not is_role(role, roles):
            raise InputError(f"{quoted(role)} is no column role. The roles are {', '.join(roles)}.")
        if name and not _find(name, headers):
            error = NoSuchColumn(
                f"There is no column {quoted(name)}. "
                + (f"The columns are {_listed(headers)}." if headers else "This file has none.")
            )
            error.headers = tuple(filter(None, headers))
            raise error
