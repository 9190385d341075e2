"""Lines in a town's layer that its own classes call no street: ferries, stairs, paper streets."""

import re
from collections import Counter
from collections.abc import Sequence

from hgap.editing.road_kinds import CLASS_HEADER, MOTORWAY
from hgap.io.attributes.columns import bare
from hgap.io.attributes.records import Records
from hgap.io.quoting import quoted
from hgap.text.phrases import count_text, list_some

# A bare Trail, Walk or Path is left alone, since those also end the names of ordinary streets.
_FOOTWAY = re.compile(
    r"walkway(pedestriantrail)?|(streets)?pedestri(an)?(trail|path|way|only|bridge)?|foot(path|way)"
    r"|stair(s|way)?|steps|(bike|bicycle|cycle|bridle|multiuse)(path|way|trail)(ortrail)?"
    r"|sentier|escalier|pistecyclable|jalankulku(japyöräily)?|pyöräily|a7[12]"
)
"""A71 and A72 are the US Census's codes for a walkway and a stairway."""
_NO_WAY = re.compile(
    r"(major|minor)?(rail(way|road)?|shoreline)|ferry(route|connection)?|river|creektributary"
    r"|hydroline|geostatisticalline|bacauto|bacpiéton|paper(street|road|fwys|water)?|pseudo"
    r"|proposed|planned|unbuilt|removed|abandoned|vacated|underconstruction"
    r"|future(orplanned)?(road|street)?|unopened\w*"
)
_NO_WAY_NOW = re.compile(r"prp|rem|uc|aba")
"""As a status: proposed, removed, under construction, abandoned."""


def shut_by_class(
    records: Records, chosen: str | None, spare: Sequence[str], on_foot: bool, notes: list[str]
) -> set[int]:
    """The indexes of the records that cannot be used. A layer of mainly such lines is meant so."""
    shut: set[int] = set()
    for header in [chosen] if chosen else [h for h in spare if CLASS_HEADER.fullmatch(bare(h))]:
        patterns = [_NO_WAY, MOTORWAY if on_foot else _FOOTWAY]
        patterns += [_NO_WAY_NOW] if "status" in bare(header) else []
        cells = records[header].cells
        counts = Counter(cells)
        values = [v for v in counts if any(pattern.fullmatch(bare(v)) for pattern in patterns)]
        count = sum(counts[value] for value in values)
        if count and (chosen or 2 * count <= len(records)):
            shut.update(index for index, cell in enumerate(cells) if cell in values)
            notes.append(
                f"Closed {count_text(count, 'line')} whose {quoted(header)} is "
                f"{list_some(list(map(quoted, values)))}. To use them all the same, read no "
                "column as the class (--column class= on the command line)."
            )
    return shut
