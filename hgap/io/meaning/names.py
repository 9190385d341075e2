"""Each street's name, in the fullest form that its file has."""

import re
from collections.abc import Container, Sequence

from hgap.io.meaning.columns import STREET_ROLES, bare, fitting_headers
from hgap.io.meaning.direction_codes import code_of
from hgap.io.meaning.records import Records
from hgap.io.meaning.words import DIRECTIONS, KINDS, PLAIN_KINDS
from hgap.io.tables.numerals import readings

_OF_A_STREET = r"(st|str|street|rd|road|name)?"
_FULL = re.compile(
    r"(full|complete|whole|std?|str|street|rd|road|route|ord|linear|label)+(na(me?)?|nm|label|st|street)"
    r"(full|label|concat|conc|ord)?|(name|street)(full|long)|nom(voie|rue)?[gd]?|sttnaam"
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
    """Whether this is spelled as a street is: Ash St, or 5th Avenue NW."""
    words = re.findall(r"\w+", name.casefold())
    if len(words) > 2 and words[-1] in DIRECTIONS:
        words.pop()
    return len(words) > 1 and words[-1] in PLAIN_KINDS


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
