"""What the tables of a list and of stops have in common: a header, street names and demands."""

from collections.abc import Iterator, Mapping, Sequence
from itertools import islice

from hgap.io.attributes.columns import Synonyms, load_unit
from hgap.io.attributes.words import DIRECTIONS, KINDS
from hgap.io.maps.features import Feature
from hgap.io.quoting import quoted
from hgap.io.selection.asked import Asked
from hgap.io.selection.names import words_of
from hgap.io.tables.headers import HEADER_ROWS, Header, header_at
from hgap.io.tables.sheets import Sheet
from hgap.io.tables.table import Table, table_of
from hgap.model import InputError
from hgap.text.numbers import LARGEST_AMOUNT

ROLES = {
    "street": "streetname roadname street road onstreet stname rdname fullname fullstreetname "
    "roadway roadwayname thoroughfare strasse straße strassenname straßenname straat straatnaam "
    "rue voie nomrue calle",
    "prefix": "predir prefix prefixdir predirection streetprefix stprefix stdir stpredir streetdir",
    "suffix": "suffix streetsuffix stsuffix streettype sttype roadtype posttype",
    "demand": "demand load quantity qty amount menge quantité cantidad *demand"
    " bins carts containers numberofbins "
    "noofbins numbins bincount numberofcarts cartcount",
}


def first_rows(sheet: Sheet) -> list[tuple[int, list[str]]]:
    """The filled rows among which a header may be, with their numbers."""
    filled = ((number, cells) for number, cells in enumerate(sheet.rows(), 1) if any(cells))
    rows: list[tuple[int, list[str]]] = []
    try:
        rows.extend(islice(filled, HEADER_ROWS))
    except InputError:
        # Under the wrong delimiter, quotation marks may well not pair up.
        return rows
    return rows


def candidate_headers(
    sheets: Sequence[Sheet], roles: Synonyms, chosen: Mapping[str, str]
) -> Iterator[Header]:
    """Each early row that has a known header in it."""
    for sheet in sheets:
        for number, cells in first_rows(sheet):
            if (header := header_at(sheet, number, cells, roles, chosen)).roles:
                yield header


def layer_table(
    features: Sequence[Feature], kind: str, roles: Synonyms, asked: Asked, notes: list[str]
) -> Table:
    """A row for each feature, under the feature's number."""
    places = [f"feature {feature.number}" for feature in features]
    records = [feature.properties for feature in features]
    table = table_of(records, places, roles, asked.columns(kind, roles), notes)
    asked.take(kind, table.header.cells, roles)
    return table


def features_in(table: Table, features: Sequence[Feature]) -> list[Feature]:
    """Those that still have a row in a `layer_table`."""
    numbers = set(table.row_numbers)
    return [feature for feature in features if feature.number in numbers]


def best_header(headers: Sequence[Header], notes: list[str]) -> Header:
    """The first of those with the most known columns."""
    best = max(headers, key=lambda header: (len(header.roles), sum(map(bool, header.cells))))
    names = dict.fromkeys(header.sheet.name for header in headers)
    if others := [quoted(name) for name in names if name != best.sheet.name]:
        notes.append(
            f"Only the sheet {quoted(best.sheet.name)} was read, not {', '.join(others)}. "
            "To use them all, put their rows on one sheet."
        )
    return best


def street_names(table: Table) -> list[str]:
    """Each row's street, put together where its side and its suffix have columns of their own."""
    names = list(table["street"].cells)
    for role, known, end in (("prefix", DIRECTIONS, 0), ("suffix", KINDS, -1)):
        for row, cell in enumerate(table[role].cells if role in table else ()):
            word, words = known.get("".join(words_of(cell))), words_of(names[row])
            if word and words and (len(words) == 1 or known.get(words[end]) != word):
                names[row] = f"{names[row]} {cell}" if end else f"{cell} {names[row]}"
    return names


def demands_of(table: Table, role: str = "demand") -> list[float | None]:
    """Each row's demand, or its amount of a further load. None is where it has none."""
    if role not in table:
        return [None] * len(table.rows)
    column = table[role] if role == "demand" else table[role].without_unit()
    demands = table.numbers_in(column)
    for cell, demand in zip(column.cells, demands, strict=True):
        if not 0 <= (demand or 0) <= LARGEST_AMOUNT:
            column.refuse(cell, "but must be a number from 0 to 10^15")
    return demands


def demand_offer(table: Table) -> list[str]:
    """A column in kilograms or litres may be the load, or may be a limit."""
    loads = [quoted(header) for header in table.unused if load_unit(header)]
    advice = "is the demand, choose it (--column demand=HEADER on the command line)."
    return [f"If {header} {advice}" for header in loads[:1] if "demand" not in table]


def shares(amount: float, streets: Sequence[int], lengths: Sequence[float]) -> dict[int, float]:
    """Share an amount out among streets by their lengths."""
    whole = sum(lengths[index] for index in streets)
    return {i: amount * (lengths[i] / whole if whole else 1 / len(streets)) for i in streets}


def rounded(amounts: dict[int, float]) -> dict[int, float]:
    """Round shares to four decimals, so that they still add up to their sum."""
    result, carried = {}, 0.0
    for index, amount in sorted(amounts.items()):
        is_share = abs(amount - round(amount, 9)) > 1e-12 * max(1, amount)
        result[index] = max(0.0, round(amount + carried, 4)) if is_share else round(amount, 9)
        carried += amount - result[index]
    return result
