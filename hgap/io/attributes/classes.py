"""Lines in a town's layer that its own classes call no street: ferries, stairs, paper streets."""

import re
from collections import Counter
from collections.abc import Mapping, Sequence
from functools import lru_cache

from hgap.io.attributes import osm_tags
from hgap.io.attributes.columns import bare
from hgap.io.attributes.records import Records
from hgap.io.quoting import quoted
from hgap.text.phrases import count_text, list_some

_HEADER = re.compile(
    r"(road|rd|street|st|func|functional|feature|feat|segment|seg|link|lifecycle|public)?"
    r"(class|classe|classification|category|type|codedesc|status)(desc|name)?"
    r"|nature|layer|feature0\d|formofway|tyyppi|cfcc"
)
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
_MOTORWAY = re.compile(r"(motorway|freeway|interstate|expressway|autoroute)s?(ramp|link)?")


def is_motorway(attributes: Mapping[str, str]) -> bool:
    """Whether OpenStreetMap's tags, or a layer's own classes, make it a motorway."""
    cells = (cell for header, cell in attributes.items() if _is_class(header))
    return osm_tags.is_motorway(attributes) or any(map(_names_a_motorway, cells))


@lru_cache(1024)
def _is_class(header: str) -> bool:
    return bool(_HEADER.fullmatch(bare(header))) or header.casefold() in (
        "fclass",
        "highway",
        "mtfcc",
    )


@lru_cache(1024)
def _names_a_motorway(cell: str) -> bool:
    """S1100 is the US Census's code for a road with limited access."""
    return cell == "S1100" or bool(_MOTORWAY.fullmatch(bare(cell)))


def shut_by_class(
    records: Records, chosen: str | None, spare: Sequence[str], on_foot: bool, notes: list[str]
) -> set[int]:
    """The indexes of the records that cannot be used. A layer of mainly such lines is meant so."""
    shut: set[int] = set()
    for header in [chosen] if chosen else [h for h in spare if _HEADER.fullmatch(bare(h))]:
        patterns = [_NO_WAY, _MOTORWAY if on_foot else _FOOTWAY]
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
