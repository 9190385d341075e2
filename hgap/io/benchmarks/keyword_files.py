"""Benchmark files with `KEY : value` lines: Valencia, English, Portuguese, Danish and Lpr."""

import re
import unicodedata
from dataclasses import dataclass, field

from hgap.io.benchmarks.benchmark_lines import (
    amount,
    bare_street,
    count,
    filled_lines,
    note_junction_count,
    refuse_count,
)
from hgap.io.quoting import quoted
from hgap.model import Fleet, InputError, Instance, Street, limits

_SPELLINGS = {
    "name": "NOMBRE NAME NOME",
    "junctions": "VERTICES NODES",
    "capacity": "CAPACIDAD CAPACIDADE CAPACITY",
    "depots": "DEPOSITO DEPOSITOES DEPOSITOS DEPOT DEPOTS",
    "required": "ARISTASREQ REQUIREDEDGES ARESTASREQUERIDAS EDGESREQ REQEDGES REQARCS",
    "other": "ARISTASNOREQ NONREQUIREDEDGES ARESTASNAOREQUERIDAS EDGESNOREQ NOREQEDGES NOREQARCS",
    "unload_cost": "DUMPINGCOST",
    "unload_at": "DUMPINGSITES",
    "shift": "MAXTRIP",
}
_KEYS = {word: key for key, words in _SPELLINGS.items() for word in words.split()}
_REMARK_KEYS = re.compile(r"COMENT|COMMENT|VEH?IC|TIPO|TOTAL|BOUND|LIST")
_DECORATION = re.compile(r"[-=_*\s]+|(#|//).*|(NODES|NODOS)\s+C\w+\s+\w+|END|EOF|FIM|FIN", re.I)
_BRACKETED = re.compile(r"\(\s*+([^\s,()]++)\s*+,\s*+([^\s,()]++)\s*+\)(.*)")
_LABELS = {
    **dict.fromkeys(("coste", "cost", "custo", "trav_cost", "trave_cost"), "cost"),
    **dict.fromkeys(("demanda", "demand", "procura"), "demand"),
    "serv_cost": "service_cost",
}


def has_keywords(text: str) -> bool:
    """Whether the text opens as one of these dialects does."""
    lines = text[:20_000].split("\n")
    keys = {_KEYS.get(_keyword(line)) for line in lines if ":" in line}
    return bool(keys & {"required", "other"}) or ("junctions" in keys and len(keys - {None}) > 1)


def _keyword(line: str) -> str:
    return re.sub("[^A-Z]", "", unicodedata.normalize("NFD", line.partition(":")[0][:80].upper()))


@dataclass
class _Reading:
    notes: list[str]
    values: dict[str, tuple[int, str]] = field(default_factory=dict)
    counts: dict[str, list[int]] = field(default_factory=dict)
    streets: list[Street] = field(default_factory=list)
    section: str = ""

    def take_key(self, number: int, line: str) -> None:
        keyword, value = _keyword(line), line.partition(":")[2].strip()
        key = _KEYS.get(keyword)
        if key == "required" and keyword == "ARESTASREQUERIDAS" and key in self.counts:
            # The multi-depot EGL-G files give both counts under this one keyword.
            key = "other"
        if key in ("required", "other", "junctions"):
            what = "junctions" if key == "junctions" else "streets"
            most = limits.JUNCTIONS if key == "junctions" else limits.STREETS
            self.counts.setdefault(key, []).append(count(value, number, what, most))
        elif key:
            if self.values.setdefault(key, (number, value))[1] != value:
                raise InputError(
                    f"Line {number} gives {keyword} again, after line {self.values[key][0]}. "
                    "Keep one. Several depots go on one line, split by commas."
                )
        elif "LIST" in keyword:
            self.section = keyword
        elif not _REMARK_KEYS.search(keyword) and len(self.notes) < 10:
            self.notes.append(f"Line {number}, {quoted(line)}, was not understood and is not used.")

    def take_bracketed(self, number: int, tail: str, head: str, rest: str) -> None:
        words = rest.lower().split()
        labels = [_LABELS.get(word, "") for word in words[::2]]
        if len(words) % 2 or "cost" not in labels or len({*labels} - {""}) < len(labels):
            raise InputError(
                f"Line {number} is cut short or misspelt. "
                "A street reads like ( 1, 2) coste 13 demanda 1."
            )
        amounts = {k: amount(word, number, k) for k, word in zip(labels, words[1::2], strict=True)}
        required = "NOREQ" not in self.section if self.section else "demand" in amounts
        if required and "demand" not in amounts:
            raise InputError(f"Line {number} lists a required street with no demand. Add it.")
        service_cost = amounts.get("service_cost")
        street = Street(
            tail,
            head,
            amounts["cost"],
            amounts.get("demand", 0),
            required=required,
            one_way="ARC" in self.section,
            service_cost=None if service_cost == amounts["cost"] else service_cost,
            source=f"line {number}",
        )
        self.streets.append(street)

    def junctions(self, key: str) -> tuple[str, ...]:
        return tuple(re.findall(r"[^\s,;]+", self.values.get(key, (0, ""))[1]))

    def amount(self, key: str, what: str) -> float | None:
        number, word = self.values.get(key, (0, ""))
        return amount(word, number, what) if number else None


def read_keywords(text: str, notes: list[str]) -> Instance:
    """Read a file of any of these dialects. Streets keep the file's order."""
    reading = _Reading(notes)
    lines = filled_lines(text)
    for number, line in lines:
        if bracketed := _BRACKETED.match(line):
            reading.take_bracketed(number, *bracketed.groups())
        elif _DECORATION.fullmatch(line):
            continue
        elif ":" in line:
            reading.take_key(number, line)
        elif reading.counts:
            reading.streets.append(bare_street(number, line.split()))
        if len(reading.streets) > limits.STREETS:
            raise refuse_count(limits.STREETS, len(reading.streets), "streets at the most")
    _require_counts(reading)
    number, last = lines[-1]
    if last.endswith((",", ":")) and _KEYS.get(_keyword(last)):
        raise InputError(f"The file is cut short in line {number}. Fetch it again.")
    is_read = reading.streets[-1].source == f"line {number}" or _KEYS.get(_keyword(last))
    if is_read and not text[-1].isspace():
        notes.append(
            f"No line break follows the last line, {quoted(last)}, so it may be cut short."
        )
    for key, line in (("depots", "DEPOSITO or DEPOT"), ("capacity", "CAPACIDAD or CAPACITY")):
        if not reading.junctions(key):
            notes.append(f"The file has no {line} line. It may be cut short.")
    fleet = Fleet(
        shift=reading.amount("shift", "shift") or None,
        unload_at=reading.junctions("unload_at"),
        unload_cost=reading.amount("unload_cost", "unloading cost") or 0,
    )
    return Instance(
        tuple(reading.streets),
        reading.junctions("depots"),
        reading.amount("capacity", "capacity"),
        fleet=fleet,
        notes=tuple(notes),
    )


def _require_counts(reading: _Reading) -> None:
    streets = reading.streets
    required = sum(street.required for street in streets)
    found = {"required": required, "other": len(streets) - required}
    for key, what in (("required", "required streets"), ("other", "streets that are not required")):
        if key in reading.counts and sum(reading.counts[key]) != found[key]:
            raise refuse_count(sum(reading.counts[key]), found[key], what)
    if not streets:
        raise InputError("The file lists no streets. It may be cut short: fetch it again.")
    note_junction_count(reading.counts.get("junctions", [0])[0], streets, reading.notes)
