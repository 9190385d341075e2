"""What a network's logs came to, as the store holds it: JSON, with a column for each field."""

import json
from typing import NamedTuple

import numpy as np

from hgap.io.logs.times import zone_named
from hgap.model import InputError
from hgap.tracking.driven import Driven, Pass
from hgap.tracking.gaps import Gap, Yard
from hgap.tracking.log import UNKNOWN, Log
from hgap.tracking.matching import Match
from hgap.workspace.kept import File
from hgap.workspace.store import StoreError

FORMAT = 1
MOST_DOTS = 20_000
"""Of the fixes off the network. More would show no more on a map."""


class Matched(NamedTuple):
    match: Match
    """With only some of the fixes off the network, where those are very many."""
    stateless: frozenset[str]
    """The vehicles whose logs do not say when they served."""


def packed(match: Match, log: Log) -> File:
    driven, dots = match.driven, np.unique(match.off_network.round(5), axis=0)
    entries = {
        "format": FORMAT,
        "passes": [*zip(*(_rounded(one) for one in driven.passes), strict=True)],
        "routes": dict(driven.routes),
        "zone": driven.zone and str(driven.zone),
        "fixes": match.fixes,
        "matched": match.matched,
        "off_network": dots[:: len(dots) // MOST_DOTS + 1].tolist(),
        "gaps": match.gaps,
        "yards": match.yards,
        "notes": match.notes,
        "stateless": [log.vehicles[i] for i in np.unique(log.vehicle[log.state == UNKNOWN])],
    }
    return File("matched.json", json.dumps(entries, separators=(",", ":")).encode())


def _rounded(one: Pass) -> Pass:
    return one._replace(start=round(one.start, 1), end=round(one.end, 1))


def unpacked(file: File) -> Matched:
    try:
        entries = json.loads(file.data)
        if entries["format"] != FORMAT:
            raise StoreError("its logs were matched by a newer HGAP")
        zone = zone_named(entries["zone"]) if entries["zone"] else None
        passes = tuple(map(Pass._make, zip(*entries["passes"], strict=True)))
        match = Match(
            Driven(passes, entries["routes"], zone),
            entries["fixes"],
            entries["matched"],
            np.reshape(entries["off_network"], (-1, 2)),
            tuple(Gap(v, s, e, tuple(a), tuple(b), why) for v, s, e, a, b, why in entries["gaps"]),
            tuple(Yard(tuple(at), time, n, tuple(who)) for at, time, n, who in entries["yards"]),
            tuple(entries["notes"]),
        )
        return Matched(match, frozenset(entries["stateless"]))
    except (InputError, LookupError, TypeError, ValueError) as error:
        raise StoreError("what its logs came to is damaged in the store") from error
