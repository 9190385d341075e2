"""Which of its street's workloads each serving row of a solution table does."""

import math
from collections.abc import Sequence
from functools import partial

from hgap.editing.parts import Claim, Rank, allotted, is_its_way
from hgap.io.plan_rows import Row, index_in
from hgap.io.quoting import quoted
from hgap.model import Instance, Move
from hgap.model.tasks import Workload
from hgap.text.numerals import readings


def with_parts(
    instance: Instance,
    by_route: Sequence[Sequence[Row]],
    drives: Sequence[Sequence[Move]],
    *,
    is_strict: bool,
) -> list[list[Move]]:
    """Each route's moves, one for each row, with their parts.

    A row's side and part must hold if `is_strict`. Else they are hints, after its direction.
    """
    found, claims, places = [list(moves) for moves in drives], [], []
    for rows, moves in zip(by_route, found, strict=True):
        for at, (row, move) in enumerate(zip(rows, moves, strict=True)):
            if is_strict and instance.fleet.one_side and row.side:
                _require_side(instance, row, move)
            if (street := _served(instance, move)) is not None:
                if is_strict and row.part:
                    _require_part(instance, row, street)
                rank = partial(_rank, instance, row, 2 * street + (not move.forward), is_strict)
                claims.append(Claim(street, row.day, rank))
                places.append((moves, at))
    for claim, (moves, at), part in zip(claims, places, allotted(instance, claims), strict=True):
        if part is None:
            # It is a pass too many, which the check names.
            ranks = (claim.rank(*one) or () for one in enumerate(instance.workloads[claim.street]))
            part = max(enumerate(ranks), key=lambda pair: pair[1])[0]
        moves[at] = moves[at]._replace(part=part)
    return found


def _served(instance: Instance, move: Move) -> int | None:
    """The street that a move serves, if that has workloads."""
    return move.street if move.action == "serve" and move.street in instance.workloads else None


def _rank(
    instance: Instance, row: Row, arc: int, is_strict: bool, part: int, workload: Workload
) -> Rank | None:
    is_side = _is_side(row, workload)
    is_part = not row.part or index_in(row.part, part + 1) == part
    if is_strict and not (is_side and is_part):
        return None
    stated = readings(row.amounts.get("demand", "")).values()
    is_demand = any(math.isclose(amount, workload.demand, rel_tol=1e-8) for amount in stated)
    return is_its_way(instance, workload, arc), is_side, is_part, is_demand


def _is_side(row: Row, workload: Workload) -> bool:
    return not row.side or workload.side in ("", row.side.lower())


def _require_side(instance: Instance, row: Row, move: Move) -> None:
    if move.point is not None:
        label, workloads = instance.points[move.point].label, [instance.point_workloads[move.point]]
    elif (street := _served(instance, move)) is not None:
        label, workloads = instance.streets[street].label, [*instance.workloads[street]]
    else:
        return
    if row.side.lower() not in ("left", "right"):
        raise row.violation(f"the side {quoted(row.side)} is not left or right")
    if not any(_is_side(row, workload) for workload in workloads):
        raise row.violation(f"{label} has no work on the {row.side.lower()} kerb")


def _require_part(instance: Instance, row: Row, street: int) -> None:
    workloads, label = instance.workloads[street], instance.streets[street].label
    if (part := index_in(row.part, len(workloads))) is None:
        raise row.violation(f"{label} has no part {quoted(row.part)}. Its last is {len(workloads)}")
    if not _is_side(row, workloads[part]):
        raise row.violation(f"part {part + 1} of {label} is on the {workloads[part].side} kerb")
