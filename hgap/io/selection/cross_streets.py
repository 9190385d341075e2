"""Reading "Elm St from 1st Ave to 5th Ave", and the words for where a street ends."""

import re
from collections.abc import Iterator

from hgap.io.attributes.words import DIRECTIONS
from hgap.io.selection.addresses import house_number, numbered_cuts
from hgap.io.selection.names import Names, words_of

_LONGEST = 300
_BULLET = re.compile(r"^([-*•–·]|[0-9]{1,4}[.)])\s+")
_FROM = r"from|fr\.?|between|betw?\.?|btwn?\.?|b/w|von|zwischen|entre|de|van|tussen"
_OPENS = re.compile(rf"\s*[(\[:,;|\t–—]\s*(?:(?:{_FROM})\s)?|\s(?:-\s)?(?:{_FROM}):?\s|\s-\s", re.I)
_TO = r"to|and|thru|through|until|bis|und|et|à|y|tot|en"
_JOINS = re.compile(rf",?\s(?:{_TO}):?\s|->|[-–—→&/,;|\t]", re.I)
_END = re.compile(
    r"(the )?(dead ?end|d ?e|end( of (the )?(st|street|rd|road|pavement|maintenance))?|eop|"
    r"cul ?de ?sac|cds|terminus|turn ?around|start|beginning|begin|ende|fin|"
    r"((city|town|village|county|borough|township|corporate) )(limits?|line|boundary)|boundary)"
)
_WHOLE = re.compile(
    r"(all|(the )?(entire|whole|full)( (length|street|st|road|rd))?|entirety|n a|none|null|ganz)?"
)


def dead_end_side(text: str) -> str | None:
    """For "dead end" and its like, the compass point that it names, or "". For others, None."""
    words, compass = words_of(text), ""
    for place in (0, -1):
        if len(words) > 1 and words[place] in DIRECTIONS and not _END.fullmatch(" ".join(words)):
            compass = DIRECTIONS[words.pop(place)]
    return compass if _END.fullmatch(" ".join(words)) else None


def means_whole(text: str) -> bool:
    """Whether a cell is empty, or says no more than "entire length"."""
    return bool(_WHOLE.fullmatch(" ".join(words_of(text))))


def split_line(text: str, names: Names) -> tuple[str, str, str]:
    """A street and its two cross streets, which may be empty.

    Names hold "and", "to" and dashes too, so of all the ways to cut the line, the one with the
    most known names is taken.
    """
    text = _BULLET.sub("", text.strip()[:_LONGEST])
    cuts = [(text, "", "")]
    if not names.has(text):
        if numbered := next((cut for cut in numbered_cuts(text) if names.readings(cut[0])), None):
            return numbered
        for opening in _OPENS.finditer(text):
            street, rest = text[: opening.start()].strip(), text[opening.end() :]
            cuts += [(street, *ends) for ends in _cuts(rest) if street]
    return max(cuts, key=lambda cut: (bool(names.readings(cut[0])), _known(cut[1:], names)))


def split_limits(text: str, names: Names) -> tuple[str, str]:
    """The two cross streets in "1st Ave to 5th Ave"."""
    text = re.sub(rf"^[(\[]?({_FROM})\s", "", text[:_LONGEST], flags=re.I)
    return max(_cuts(text), key=lambda ends: _known(ends, names))


def _cuts(text: str) -> Iterator[tuple[str, str]]:
    text = text.strip(" .()[]")
    if not means_whole(text):
        for joint in _JOINS.finditer(text):
            yield text[: joint.start()].strip(), text[joint.end() :].strip()
    yield text, ""


def _known(ends: tuple[str, ...], names: Names) -> int:
    if all(house_number(end) is not None for end in ends):
        return len(ends)
    return sum(dead_end_side(end) is not None or bool(names.readings(end)) for end in ends)
