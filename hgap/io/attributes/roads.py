"""The one path from a record's attributes to a road, whatever the file's format."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field, replace
from typing import NamedTuple

from hgap.io.attributes import access, allowances, attributes, osm_layers
from hgap.io.attributes.amounts import (
    cost_headers,
    demand_headers,
    in_unit_of_cost,
    read_amounts,
)
from hgap.io.attributes.classes import shut_by_class
from hgap.io.attributes.columns import (
    CHOOSABLE,
    ROAD_ROLES,
    bare,
    fitting_headers,
    is_role,
    match_columns,
    meanings,
    passed_over,
    require_chosen,
    with_stated_units,
)
from hgap.io.attributes.demands import demand_roles, read_demands, with_kerbs_spelt_out
from hgap.io.attributes.levels import GROUND, read_levels
from hgap.io.attributes.load_names import load_columns
from hgap.io.attributes.names import read_names
from hgap.io.attributes.osm_tags import ALLOWED_AS, Tags
from hgap.io.attributes.passes import lanes_offer
from hgap.io.attributes.priorities import holds_classes
from hgap.io.attributes.records import Fields, Records
from hgap.io.attributes.service_rules import read_service_rules
from hgap.io.attributes.spare import spare_notes
from hgap.io.attributes.travel import read_travel
from hgap.io.options import ReadOptions
from hgap.io.tables.cells import NO_VALUE
from hgap.model import InputError
from hgap.model.amounts import Amounts
from hgap.text.times import Time

_COSTS = ("cost", "reverse_cost", "service_cost")
_FOUND_BY_NAME = (*_COSTS, "demand_left", "demand_right", "demand", "required", "both_sides")


@dataclass(frozen=True, eq=False, kw_only=True)
class Road:
    """What a record says about all the streets that are made of it."""

    source: str
    name: str = ""
    required: bool = True
    direction: int = 0
    """1 for one-way along the record's line, -1 for one-way against it, and 0 for two-way."""
    listed_twice: bool = False
    """The file says that it is two-way, so a list of arcs would hold it in both directions."""
    closed: bool = False
    both_sides: bool = False
    cost: float | None = None
    """Of the whole road, in the direction that it runs. None is its length."""
    reverse_cost: float | None = None
    demand: float | None = None
    """None is the cost."""
    demand_left: float = 0
    """Looking along the record's line, whichever way the road runs."""
    demand_right: float = 0
    demands: Amounts = ()
    service_cost: float | None = None
    earliest: str | None = None
    latest: str | None = None
    priority: int | None = None
    speed: float | None = None
    only: tuple[str, ...] = ()
    visits: int | None = None
    days: str = ""
    service_time: Time | None = None
    passes: int | None = None
    value: float | None = None
    route: str = ""
    levels: tuple[str, str] = (GROUND, GROUND)
    """Of its line's start and end."""
    attributes: dict[str, str] = field(default_factory=dict)


class Roads(NamedTuple):
    """The roads of a file, and how they were read."""

    by_record: dict[int, Road]
    """A record that is no street is left out."""
    roles: dict[str, str]
    """The header of each role, with the unit that its cells name."""
    from_osm: bool
    lacking: Mapping[int, frozenset[str]]
    """For each record that `--allow` could have admitted, the words that it takes."""


def read_roads(records: Records, options: ReadOptions, notes: list[str]) -> Roads:
    """Give the columns their roles. Those that have none are kept as attributes."""
    refuse_a_plan(records.headers)
    records = osm_layers.with_packed_tags(records)
    records, options = _as_chosen(records, options)
    records = with_kerbs_spelt_out(records, options.columns)
    tags = osm_layers.tags_of(records)
    roles = _find_roles(records, options.columns, tags is not None, notes)
    kept: Sequence[int] = range(len(records))
    work = [roles[role] for role in ("required", *demand_roles(roles)) if role in roles]
    lacking: dict[int, frozenset[str]] = {}
    if tags is not None and not options.on_foot:
        tags, lacking = allowances.with_allowed(tags, options.allow)
        notes += allowances.allowed_note(tags, file_says_what_to_serve=bool(work))
    elif options.allow and records.origin != "settled":
        why = "on foot" if options.on_foot else "in a file with no tags of OpenStreetMap"
        notes.append(f"What is allowed to vehicles (--allow) changes nothing {why}.")
    if tags is not None:
        chosen = match_columns(records.headers, options.columns, dict.fromkeys(options.columns, ()))
        is_settled = any(header not in chosen.values() for header in work)
        wanted = _work(records, roles, [])["required"] if is_settled else None
        words = {*options.allow}.union(*lacking.values()) if lacking else ()
        kept = access.open_records(tags, wanted, options.on_foot, words, notes)
        lacking = {index: lacking[index] for index in lacking.keys() - set(kept)}
        records, tags = records.only(kept), [tags[index] for index in kept]
    signs: Sequence[Mapping[str, str]] = [{}] * len(records)
    if tags is not None and not options.on_foot:
        tags, signs = access.with_signs(tags)
    fields: Fields = {"source": records.places}
    fields |= _names(records, tags, roles, options.columns)
    fields |= _work(records, roles, notes)
    if tags is not None and not work:
        fields["required"] = [ALLOWED_AS not in way for way in tags]
    fields |= read_travel(records, tags, roles, options, notes)
    # The order may be meant for a list's column instead.
    order = options.priority_order
    is_ranked = order and any(holds_classes(records[header], order) for header in records.headers)
    order = order if is_ranked else ()
    fields |= read_service_rules(records, roles, options.columns, notes, priority_order=order)
    if 0 in (passes := fields.get("passes", ())):
        pairs = zip(fields.get("required") or [True] * len(passes), passes, strict=True)
        fields["required"] = [required and count != 0 for required, count in pairs]
        fields["passes"] = [count or None for count in passes]
    if "route" in roles:
        cells = (" ".join(cell.split()) for cell in records[roles["route"]].cells)
        fields["route"] = ["" if cell.casefold() in NO_VALUE else cell for cell in cells]
    if records.origin == "layer":
        fields["levels"] = read_levels(records, records.spare(roles), notes)
    class_header = roles.pop("class", None)
    is_chosen_otherwise = tags is not None or "required" in roles or "class" in options.columns
    if class_header or (records.origin == "layer" and not is_chosen_otherwise):
        shut = shut_by_class(records, class_header, records.spare(roles), options.on_foot, notes)
        fields["closed"] = [closed or i in shut for i, closed in enumerate(fields["closed"])]
    cells_by_record = attributes.kept_cells(records, roles, options.keep)
    fields["attributes"] = [
        attributes.on_foot(kept_cells)
        if options.on_foot
        else attributes.as_driven({**kept_cells, **more}, way)
        for kept_cells, more, way in zip(cells_by_record, signs, fields["direction"], strict=True)
    ]
    if read := meanings({r: h for r, h in roles.items() if bare(h) != bare(r)}):
        notes.append(f"Read {read}.")
    if records.origin not in ("osm", "settled"):
        used = {*roles.values(), *filter(None, [class_header]), *options.keep}
        notes += spare_notes(records, roles, used, fields.get("name", ()), notes, tags is not None)
    if "passes" not in (*roles, *options.columns) and records.origin not in ("osm", "settled"):
        notes += lanes_offer(records, records.spare(roles))
    amounts = (role for role in (*_COSTS, *demand_roles(roles)) if role in roles)
    roles |= {role: records[roles[role]].without_unit().header for role in list(amounts)}
    for role in ("reverse_cost", "service_cost"):
        if role in roles and any(fields.get(role, ())):
            fields[role] = in_unit_of_cost(fields[role], roles, role, notes)
    values = zip(*fields.values(), strict=True)
    roads = (Road(**dict(zip(fields, row, strict=True))) for row in values)
    from_osm = tags is not None or osm_layers.has_osm_ids(records)
    # A file of our own has a column of what is required, and was given this note once.
    is_export = records.origin not in ("osm", "settled") and "required" not in records.headers
    if from_osm and is_export and not options.on_foot:
        notes.append(
            "This export of OpenStreetMap holds no turn restrictions or barriers, so routes may "
            "break them. Open an .osm or .osm.pbf file, or fetch the place."
        )
    return Roads(dict(zip(kept, roads, strict=True)), roles, from_osm, lacking)


def _as_chosen(records: Records, options: ReadOptions) -> tuple[Records, ReadOptions]:
    """Give the chosen columns their stated units, and those of limits their usual names."""
    options = options.among(records.headers, CHOOSABLE)
    headers = with_stated_units(records.headers, options.columns)
    require_chosen(headers, options.columns, CHOOSABLE)
    records = records.renamed(dict(zip(records.headers, headers, strict=True)))
    columns = {role: name for role, name in options.columns.items() if is_role(role, ROAD_ROLES)}
    return attributes.with_chosen_limits(records, options.columns), replace(
        options, columns=columns
    )


def refuse_a_plan(headers: Sequence[str]) -> None:
    """A plan has a row for each pass, so as a network it would have each street many times."""
    if {"route", "depot", "street", "from", "to", "action"} <= set(map(bare, headers)):
        raise InputError(
            "This file is a plan, with a row for each step of each route, and not a network. Open "
            "the street file or the project that it was made from. To check the plan or improve "
            "on it, give it beside that file: hgap check STREETS PLAN, or hgap solve STREETS "
            "--start PLAN."
        )


def _find_roles(
    records: Records, chosen: Mapping[str, str], is_tagged: bool, notes: list[str]
) -> dict[str, str]:
    """All but the name and the direction, which take a closer look at the values."""
    roles = match_columns(records.headers, chosen, dict.fromkeys(chosen, ()))
    # Anyone may add any tag to one way, which must not decide for all of them.
    may_guess = records.origin not in ("osm", "settled")
    for role in _FOUND_BY_NAME if may_guess else ():
        spare = records.spare(roles)
        if role in chosen or (role in ("cost", "service_cost") and records.origin == "layer"):
            continue  # A layer's own lengths are often in feet or degrees, or out of date.
        if role == "cost":
            headers = cost_headers(records, spare, notes)
        elif role == "demand" and not is_tagged:
            headers = demand_headers(records, spare)
        else:
            headers = fitting_headers(spare, ROAD_ROLES[role][: 1 if is_tagged else None])
        if headers:
            roles[role] = headers[0]
            notes += passed_over(role, headers)
    further = load_columns(records.spare(roles) if may_guess else (), "demand", chosen, roles)
    roles = {role: header for role, header in roles.items() if ":" not in role}
    return roles | {f"demand:{name}": header for name, header in further.items()}


def _names(
    records: Records, tags: Sequence[Tags] | None, roles: dict[str, str], chosen: Mapping[str, str]
) -> Fields:
    if "name" in chosen:
        return {"name": records[roles["name"]].cells} if "name" in roles else {}
    if tags is not None and any(header.lower() == "name" for header in records.headers):
        header = next(header for header in records.headers if header.lower() == "name")
        names = records[header].cells
    else:
        header, names = read_names(records, () if records.origin == "osm" else records.spare(roles))
    if header:
        roles["name"] = header
    if tags is not None and ("required" not in roles or "required" in chosen):
        names = [
            name or way_tags.get("ref", "") for name, way_tags in zip(names, tags, strict=True)
        ]
    return {"name": names}


def _work(records: Records, roles: Mapping[str, str], notes: list[str]) -> Fields:
    fields = read_demands(records, roles, notes)
    if "service_cost" in roles:
        fields["service_cost"] = read_amounts(records, roles["service_cost"])
    flags = ("required", "both_sides")
    return fields | {role: records[roles[role]].flags() for role in flags if role in roles}
