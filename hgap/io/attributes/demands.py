"""What a street loads: as a whole, on each kerb, and of further loads."""

from collections import defaultdict
from collections.abc import Iterator, Mapping, Sequence

from hgap.io.attributes.amounts import read_amounts
from hgap.io.attributes.columns import bare, load_unit, names_a_load, unit_of
from hgap.io.attributes.load_names import further_units
from hgap.io.attributes.records import Fields, Records
from hgap.io.quoting import quoted
from hgap.model import InputError
from hgap.text.amounts import UnclearAmount, factor
from hgap.text.numbers import tidy
from hgap.text.phrases import list_some

FIRST_LOAD = ("demand", "demand_left", "demand_right")
"""The roles that add up to one load."""


def demand_roles(roles: Mapping[str, str]) -> list[str]:
    """Those of a file's roles that give a demand of any load."""
    further = (role for role in roles if names_a_load(role, "demand"))
    return [*(role for role in FIRST_LOAD if role in roles), *further]


def with_kerbs_spelt_out(records: Records, chosen: Mapping[str, str]) -> Records:
    """Alone, "demand_l" is in litres. Beside "demand_r" it is the left kerb."""
    left, right = ([h for h in records.headers if bare(h) == f"demand{side}"] for side in "lr")
    is_taken = {"demand_left", "demand_right"}.intersection(records.headers)
    if not (left and right) or is_taken or {*left, *right}.intersection(chosen.values()):
        return records
    return records.renamed({left[0]: "demand_left", right[0]: "demand_right"})


def read_demands(records: Records, roles: Mapping[str, str], notes: list[str]) -> Fields:
    """The fields of `Road` that those give. A road with any demand is required."""
    columns = {role: read_amounts(records, roles[role]) for role in demand_roles(roles)}
    if not columns:
        return {}
    rows = list(zip(*columns.values(), strict=True))
    notes += _blank_notes(records.places, columns, "required" in roles)
    fields: Fields = {"demand": [0] * len(rows), "required": [any(row) for row in rows]}
    headers = {r: records[roles[r]].without_unit().header for r in FIRST_LOAD if r in roles}
    for role, header in headers.items():
        size = _factor(header, _header_with_unit(headers), notes)
        amounts = (amount or 0 for amount in columns.pop(role))
        fields[role] = [amount if size == 1 else tidy(amount * size) for amount in amounts]
    if columns:
        names = [role.partition(":")[2] for role in columns]
        fields["demands"] = [_named(names, row) for row in zip(*columns.values(), strict=True)]
    return fields


def load_units(roles: Mapping[str, str]) -> tuple[str, dict[str, str]]:
    """The unit of the first load, and those of the further ones, as their headers name them."""
    return load_unit(_header_with_unit(roles)), further_units(roles)


def _blank_notes(
    places: Sequence[str], columns: Mapping[str, Sequence[float | None]], has_required: bool
) -> Iterator[str]:
    """One empty kerb is usual, but a street with a weight and no volume may be a slip."""
    given = {
        role: {row for row, amount in enumerate(amounts) if amount is not None}
        for role, amounts in columns.items()
    }
    filled = set().union(*given.values())
    if blank := [place for row, place in enumerate(places) if row not in filled]:
        outcome = "." if has_required else " and no service is planned there."
        yield f"No demand is given for {list_some(blank)}, so it is 0{outcome}"
    loaded = [row for row in sorted(filled) if any(amounts[row] for amounts in columns.values())]
    by_load: dict[str, set[int]] = defaultdict(set)
    for role, rows in given.items():
        by_load[role.partition(":")[2]] |= rows
    for name, rows in by_load.items():
        if blank := [places[row] for row in loaded if row not in rows]:
            what = f"demand of {name}" if name else "demand of the first load"
            yield f"No {what} is given for {list_some(blank)}, so it is 0."


def _named(names: Sequence[str], row: Sequence[float | None]) -> tuple[tuple[str, float], ...]:
    return tuple((name, amount) for name, amount in zip(names, row, strict=True) if amount)


def _header_with_unit(roles: Mapping[str, str]) -> str:
    return next(filter(load_unit, (roles.get(role, "") for role in FIRST_LOAD)), "")


def _factor(header: str, first: str, notes: list[str]) -> float:
    """The kerbs add to the demand, so all are in one unit."""
    named, wanted = unit_of(header), unit_of(first)
    if not named or not wanted or named == wanted:
        return 1
    try:
        size = factor(named, wanted, miles=None, notes=[])
    except UnclearAmount:
        raise InputError(
            f"The columns {quoted(first)} and {quoted(header)} add up, so give both in one unit. "
            "For a second load, such as a volume, call its column demand:volume."
        ) from None
    notes.append(f"The column {quoted(header)} was converted to {wanted.symbol}.")
    return size
