"""Edits of the candidates. None of them changes a plan."""

from collections.abc import Iterable
from dataclasses import replace

from hgap.model import Instance
from hgap.model.fleet.candidates import Candidate


def set_candidates(instance: Instance, rows: Iterable[Candidate]) -> Instance:
    return replace(instance, fleet=replace(instance.fleet, candidates=tuple(rows)))


def add_candidates(instance: Instance, junctions: Iterable[str]) -> Instance:
    rows = {row.site: row for row in instance.fleet.candidates}
    return set_candidates(
        instance, ({j: Candidate(j) for j in (*rows, *junctions)} | rows).values()
    )


def toggle_candidate(instance: Instance, junction: str) -> Instance:
    rows = instance.fleet.candidates
    others = [row for row in rows if row.site != junction]
    return set_candidates(
        instance, others if len(others) < len(rows) else [*rows, Candidate(junction)]
    )


def place_rows(instance: Instance) -> list[Candidate]:
    """A row for each of today's places, under its name, and then the other candidates."""
    rows = {row.site: row for row in instance.fleet.candidates}
    today = (rows.pop(place, Candidate(place)) for place in instance.open_places)
    named = [row._replace(name=instance.place_names.get(row.site, row.name)) for row in today]
    return [*named, *rows.values()]


def with_place_rows(instance: Instance, rows: Iterable[Candidate]) -> Instance:
    """Take such rows once they are edited. One of today's places needs a row only for a cost."""
    names, kept = dict(instance.place_names), []
    for row in rows:
        if row.site in instance.open_places:
            names.pop(row.site, None)
            names |= {row.site: row.name} if row.name else {}
        if row.site not in instance.open_places or row.cost_per_day is not None:
            kept.append(row)
    return replace(set_candidates(instance, kept), place_names=names)
