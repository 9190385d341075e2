"""Each street's name, in the fullest form that its file has."""

import re
from collections.abc import Container, Mapping, Sequence

from hgap.io.attributes.columns import STREET_ROLES, bare, fitting_headers
from hgap.io.attributes.direction_codes import code_of, kind_of
from hgap.io.attributes.records import Records
from hgap.io.attributes.words import DIRECTIONS, GLUED_KINDS, KINDS, LEADING_KINDS, PLAIN_KINDS
from hgap.text.accents import unaccented
from hgap.text.numerals import readings

_OF_A_STREET = r"(st|str|street|rd|road|name)?"
_FULL = re.compile(
    r"(full|complete|whole|std?|str|street|rd|road|route|ord|linear|label)+(na(me?)?|nm|label|st|street)"
    r"(full|label|concat|conc|ord)?|(name|street)(full|long)|nom(voie|rue)?[gd]?|sttnaam"
)
_STREET_ABROAD = (
    "calle|via|vial|viario|carrer|rua|logradouro|rue|voie|strada|strasse|strassen|str|straat|weg"
    "|gata|gatu|gate|vag|vej|vei|katu|kadun|tie|tien|ulica|ulicy|ulice|utca|sokak|cadde|yol|jalan"
    "|улица|улицы|вулиця|οδος|οδου"
)
_NAME_ABROAD = (
    "name|nombre|nom|nomb|nome|naam|namn|navn|nimi|nazwa|nazev|naziv|nev|adi|nama|libelle|lib"
    "|denominacion|denominazione|denom|toponimo|odonimo|bezeichnung|название|назва|ονομα|ονομασια"
)
_OTHER = re.compile(
    rf"(?:{_NAME_ABROAD})(?:de|del|dela|da|do|della)?(?:{_STREET_ABROAD})?(?:completo?|oficial)?"
    rf"|(?:{_STREET_ABROAD})(?:{_NAME_ABROAD}|nam|na|n)?"
    r"|(?:osm|way|tags?|link|edge|segment|seg|feature|primary|official|local|properties)name"
    r"|names?(?:primary|[a-z]{2})|道路名称?|路線名|名称|路名|도로명|ชอถนน"
)
"""Headers in other languages, and those of other tools."""
_NOT_THE_NAME = re.compile(
    r"from|^to|to$|cross|start|end|begin|left|right|near|addr|old|alt|class|type|cat|route|zone"
    r"|district|area|ward|depot|priority|note|comment"
)
_PREFIX = re.compile(rf"{_OF_A_STREET}(pre(fix)?(dir(ection|ectional)?)?|dir(pre(fix)?)?|prd)")
_TYPE = re.compile(rf"{_OF_A_STREET}((post?|suf(fix)?)?type?|suf(fix)?|sfx|sts)")
_SUFFIX = re.compile(
    rf"{_OF_A_STREET}((post?|suf(fix)?)dir(ection|ectional)?|dirsuf(fix)?|quad(rant)?)"
)
_NO_NAME = {"NR", "NC", "N/A", "NULL", "null", "None", "nan"}
_SAMPLE = 2000
_MOST_ADDED_WORDS = 4


def read_names(records: Records, spare: Sequence[str]) -> tuple[str, Sequence[str]]:
    """The column of names, if any, and the names. ELM DR and ELM CT are not both ELM."""
    rows = records.rows[:: len(records) // _SAMPLE + 1]
    known = fitting_headers(spare, STREET_ROLES["name"])
    headers = list(dict.fromkeys([*known, *(h for h in spare if _FULL.fullmatch(bare(h)))]))
    headers = headers or [h for h in spare if _OTHER.fullmatch(unaccented(bare(h)))]
    headers = headers or _written_as_streets(rows, spare)
    samples = {header: [row.get(header, "") for row in rows] for header in headers}
    if not samples:
        return "", [""] * len(records)
    worded = {h: sum(bool(c) and not readings(c) for c in cells) for h, cells in samples.items()}
    base = next(header for header in headers if 2 * worded[header] >= max(worded.values()))
    fuller = [h for h in headers if _extends(samples[h], samples[base])]
    best = max([base, *fuller], key=lambda header: sum(map(len, samples[header])))
    pairs = zip(records[best].cells, records[base].cells, strict=True)
    names = [full or short for full, short in pairs]
    if records.origin == "layer":
        names = ["" if name in _NO_NAME else name for name in names]
    return best, _with_parts(records, spare, names)


def ends_in_type(name: str) -> bool:
    """Whether this is written as a street is: Ash St, or 5th Avenue NW."""
    words = re.findall(r"\w+", name.casefold())
    if len(words) > 2 and words[-1] in DIRECTIONS:
        words.pop()
    return len(words) > 1 and words[-1] in PLAIN_KINDS


def _written_as_streets(rows: Sequence[Mapping[str, str]], spare: Sequence[str]) -> list[str]:
    """The one column, whatever its header, that is full of the likes of Ash St and Rue Haute."""

    def is_a_street(cell: str) -> bool:
        first, *others = cell[:100].casefold().split() or [""]
        is_led = first in LEADING_KINDS and any(len(w) > 2 and w.isalpha() for w in others)
        is_glued = first.endswith(GLUED_KINDS) and first not in GLUED_KINDS and not others
        is_a_rule = re.match(r"(one|two|both|[12]).?way", first + "".join(others))
        return not is_a_rule and (is_led or is_glued or ends_in_type(cell[:100]))

    def fits(header: str) -> bool:
        cells = {row.get(header, "") for row in rows[:: len(rows) // 100 + 1]} - {""}
        # Local Road and Minor Road are classes, of which a file has few.
        is_varied = len(cells) > max(1, min(len(rows), 100) / 8)
        return is_varied and sum(map(is_a_street, cells)) > 0.7 * len(cells)

    found = [h for h in spare if not _NOT_THE_NAME.search(bare(h)) and not kind_of(h) and fits(h)]
    return found if len(found) == 1 else []


def _extends(longer: Sequence[str], shorter: Sequence[str]) -> bool:
    pairs = [(a.casefold(), b.casefold()) for a, b in zip(longer, shorter, strict=True) if b]
    held = sum(b in a and a.count(" ") <= b.count(" ") + _MOST_ADDED_WORDS for a, b in pairs)
    return bool(pairs) and held >= 0.8 * len(pairs)


def _with_parts(records: Records, spare: Sequence[str], names: list[str]) -> list[str]:
    """Put a name together where its file has only the parts: N, BROAD, ST."""
    named = set(names) - {""}
    if 2 * sum(map(ends_in_type, named)) >= len(named):
        return names

    def part(pattern: re.Pattern[str], words: Container[str]) -> Sequence[str]:
        for header in spare:
            if pattern.fullmatch(bare(header)):
                codes = [code_of(cell) for cell in records[header].cells[:_SAMPLE] if cell]
                if sum(code in words for code in codes) > 0.6 * len(codes):
                    return records[header].cells
        return [""] * len(names)

    types = part(_TYPE, KINDS)
    if not any(types):
        return names
    parts = part(_PREFIX, DIRECTIONS), names, types, part(_SUFFIX, DIRECTIONS)
    return [" ".join(filter(None, row)) if row[1] else "" for row in zip(*parts, strict=True)]
