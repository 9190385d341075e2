"""Z levels: where two lines share a point, but one passes over the other."""

import re
from collections import Counter
from collections.abc import Sequence

from hgap.io.attributes.columns import bare
from hgap.io.attributes.direction_codes import code_of
from hgap.io.attributes.records import Records
from hgap.io.quoting import quoted

GROUND = ""
_LEVEL = r"(?:node)?(?:z?(?:lev(?:el?)?|lvl|elev(?:ation)?)(?:co(?:de)?)?|z|gradesep\w*)"
_STARTS, _ENDS = "f|fr|frm|from|start|begin|beg|ref", "t|to|end|nref"
_MOST_LEVELS = 30
_NO_LEVEL = ("*", "$", "99")
"""New York City's codes for a point that has none."""


def read_levels(records: Records, spare: Sequence[str], notes: list[str]) -> list[tuple[str, str]]:
    """The level of each record's start and end."""
    for first, last in zip(_fitting(spare, _STARTS), _fitting(spare, _ENDS), strict=False):
        starts, ends = (list(map(code_of, records[header].cells)) for header in (first, last))
        counts = Counter(starts + ends)
        # Heights above the sea are no levels: two ends that meet may differ in the last digit.
        is_height = any(re.search(r"[.,]|\d{3}", code) for code in counts)
        if any(counts) and len(counts) <= _MOST_LEVELS and not is_height:
            ground = "0" if "0" in counts else counts.most_common(1)[0][0]
            notes.append(
                f"Read levels from {quoted(first)} and {quoted(last)}: "
                "lines on different levels pass over each other."
            )
            level = dict.fromkeys((ground, *_NO_LEVEL), GROUND)
            pairs = zip(starts, ends, strict=True)
            return [(level.get(start, start), level.get(end, end)) for start, end in pairs]
    return [(GROUND, GROUND)] * len(records)


def _fitting(headers: Sequence[str], end: str) -> list[str]:
    pattern = re.compile(rf"(?:{end}){_LEVEL}|{_LEVEL}(?:{end})")
    # F_ZLEV is a level, where FROM_Z beside it may be a height.
    return sorted(
        (h for h in headers if pattern.fullmatch(bare(h))), key=lambda h: "l" not in bare(h)
    )
