"""GPS logs onto streets."""

from collections.abc import Iterator
from dataclasses import dataclass, replace

import numpy as np

from hgap.jit.arrays import Flags, Floats, Ints
from hgap.model import InputError, Instance, Plan, Street
from hgap.model.formatting import formats_of
from hgap.model.roads.geometry import has_coordinates
from hgap.text.phrases import count_text, list_some
from hgap.text.times import DAY
from hgap.tracking.calibration import calibrated
from hgap.tracking.driven import Driven, Pass
from hgap.tracking.gaps import Gap, Yard, gaps_and_yards
from hgap.tracking.lattice import Lines
from hgap.tracking.log import ON, UNKNOWN, Log
from hgap.tracking.serving import as_planned, routes_driven, serving_traversals, silences_of
from hgap.tracking.shifts import weekday
from hgap.tracking.timeline import LONGEST_GAP, Timeline, timeline_of
from hgap.tracking.trail import Trail, likeliest_trail
from hgap.tracking.transitions import graph_of

_MARGIN = 1000
"""In metres round the network. A log with no fix within it is of somewhere else."""
_SIGNS = (-1, 1), (1, -1), (-1, -1)
_JUNCTION_METRES, _HALT = 15, 120
_SPARSE = 45
"""In seconds. With fixes further apart, a dead end may be driven between two."""
_POOR = 0.5
"""A share of the fixes on streets that calls for a look at the network."""


@dataclass(frozen=True, eq=False)
class Match:
    """What a log says of a network."""

    driven: Driven
    fixes: int
    matched: float
    """The share of the fixes that lie on a street that was driven, from 0 to 1."""
    off_network: Floats
    """A row of longitude and latitude for each of the others."""
    gaps: tuple[Gap, ...] = ()
    yards: tuple[Yard, ...] = ()
    notes: tuple[str, ...] = ()
    """With those of the log."""


def require_matchable(instance: Instance) -> None:
    """Refuse a network that is not on the map."""
    if not (instance.streets and instance.geographic and has_coordinates(instance)):
        raise InputError(
            "GPS logs need streets with longitudes and latitudes, which this network lacks. Open "
            "a map layer, or give its junctions' positions (--junctions, and --crs if they are "
            "projected, on the command line)."
        )


def match(instance: Instance, log: Log, plan: Plan | None = None) -> Match:
    """Find the passes that best explain the fixes. A plan's routes are likelier than other ways."""
    require_matchable(instance)
    lines = Lines(instance)
    _require_near(instance, lines, log)
    timeline = timeline_of(log, lines.plane)
    firsts = log.time[timeline.kept[timeline.fixes["is_first"] > 0]] // 3600 * 3600
    graph = graph_of(instance, lines, plan, {weekday(t, log.zone) for t in np.unique(firsts)})
    lattice, model = calibrated(lines, graph, timeline.fixes)
    trail = likeliest_trail(lattice, graph, model, timeline.fixes)

    driven, silences, doubted = Driven(zone=log.zone), 0, np.zeros(0, np.int64)
    if len(trail.fixes):
        owners = log.vehicle[timeline.kept[trail.fixes]]
        vehicles = owners[np.searchsorted(trail.of_fix, np.arange(len(trail.nodes)))]
        routes = routes_driven(plan, graph, trail, vehicles) if plan else {}
        is_step, planned = as_planned(graph, trail, vehicles, routes)
        serves = serving_traversals(timeline, trail, is_step, planned if plan else ~planned)
        silences, doubted, is_guess = silences_of(timeline, trail, is_step)
        numbers = {log.vehicles[v]: plan.numbers[r[-1]] for v, r in routes.items() if plan}
        driven = Driven(_passes(timeline, trail, vehicles, serves & ~is_guess), numbers, log.zone)

    is_matched = np.zeros(len(timeline.kept), bool)
    is_matched[trail.fixes] = True
    is_matched = np.repeat(is_matched, np.diff(timeline.kept, append=len(log)))
    off = np.column_stack([log.lon[~is_matched], log.lat[~is_matched]])
    gaps, yards = gaps_and_yards(timeline, trail, doubted)
    found = Match(driven, len(log), float(is_matched.mean()), off, gaps, yards)
    return replace(found, notes=(*log.notes, *_notes(timeline, plan, found, silences)))


def warm_up() -> None:
    """Compile the kernels, or load them."""
    ends = {"A": (0.0, 0.0), "B": (0.001, 0.0)}
    instance = Instance((Street("A", "B", 111),), coordinates=ends, geographic=True)
    zero = np.zeros(1)
    match(instance, Log(("",), zero.astype(int), zero, zero, zero, zero.astype(np.int8), zero > 0))


def _require_near(instance: Instance, lines: Lines, log: Log) -> None:
    def metres_outside(lon: Floats, lat: Floats) -> Floats:
        x, y = lines.plane.project(lon, lat)
        east = x - np.clip(x, lines.x.min(), lines.x.max())
        return np.hypot(east, y - np.clip(y, lines.y.min(), lines.y.max()))

    if (nearest := metres_outside(log.lon, log.lat).min()) <= _MARGIN:
        return
    said = (
        f"The logs lie round {np.median(log.lat):.4f}, {np.median(log.lon):.4f}, and the streets "
        f"round {lines.plane.lat:.4f}, {lines.plane.lon:.4f}"
    )
    if metres_outside(log.lat, log.lon).min() <= _MARGIN:
        raise InputError(f"{said}, so latitude and longitude are swapped. Swap their headers.")
    if any(metres_outside(x * log.lon, y * log.lat).min() <= _MARGIN for x, y in _SIGNS):
        raise InputError(f"{said}, so the logs lack a minus sign. West and south need one.")
    raise InputError(
        f"{said}, {formats_of(instance).distance(nearest)} away. Give the logs of this town, or "
        "the network of theirs."
    )


def _passes(timeline: Timeline, trail: Trail, vehicles: Ints, serves: Flags) -> tuple[Pass, ...]:
    """The traversals that drove their street. The parts of one on both sides of a gap add up."""
    log, arcs = timeline.log, trail.nodes["arc"]
    start, end = _times(timeline, trail)
    goes_on = np.diff(arcs, prepend=-1) == 0
    goes_on &= (np.diff(vehicles, prepend=-1) == 0) & (trail.entry > 0)
    goes_on &= trail.entry >= np.roll(trail.entry + trail.covered, 1) - 20
    first = np.flatnonzero(~goes_on)
    covered, served = (np.add.reduceat(trail.covered * w, first) for w in (1, serves))
    whole = trail.is_whole(np.repeat(covered, np.diff(first, append=len(arcs))))[first]
    last = np.append(first[1:], len(arcs)) - 1
    is_served = np.where(first == last, serves[first], 2 * served > covered)
    columns = vehicles[first], arcs[first], is_served, start[first], end[last]
    return tuple(
        Pass(log.vehicles[vehicle], arc >> 1, not arc & 1, "serve" if on else "deadhead", *span)
        for vehicle, arc, on, *span in zip(*(c[whole].tolist() for c in columns), strict=True)
    )


def _times(timeline: Timeline, trail: Trail) -> tuple[Floats, Floats]:
    """When each traversal starts and ends. A long halt at a junction is in neither street."""
    arrives = timeline.log.time[timeline.kept[trail.fixes]]
    # The clock leaves out a silence in which the vehicle stood, and it stood before it moved.
    leaves = arrives.copy()
    within = np.flatnonzero(~trail.starts_run[1:])
    leaves[within] = arrives[within + 1] - np.diff(timeline.fixes["clock"][trail.fixes])[within]
    knots = np.repeat(trail.odometer, 2), np.column_stack([arrives, leaves]).ravel()
    inside = np.minimum(_JUNCTION_METRES, trail.covered / 3)
    start, begun = (np.interp(trail.start + metres, *knots) for metres in (0, inside))
    end, ending = (np.interp(trail.end - metres, *knots) for metres in (0, inside))
    return np.maximum(start, begun - _HALT), np.minimum(end, ending + _HALT)


def _notes(timeline: Timeline, plan: Plan | None, found: Match, silences: int) -> Iterator[str]:
    log = timeline.log

    def named(indexes: Ints) -> str:
        return list_some([log.vehicles[index] for index in indexes])

    untold = np.unique(log.vehicle[log.state == UNKNOWN])
    if len(untold):
        whose = "" if len(untold) == len(log.vehicles) else f" of {named(untold)}"
        yield (
            f"The logs{whose} do not say when a spreader, a plough or a broom was on, so "
            f"{'a pass serves where the plan does' if plan else 'every pass counts as serving'}. "
            'If a column tells, name it (--serving "COLUMN=A,B" on the command line).'
        )
    drove = {one.vehicle for one in found.driven.passes}
    out = np.array([index for index, name in enumerate(log.vehicles) if name in drove], int)
    if len(idle := np.setdiff1d(out, log.vehicle[(log.state == ON) | (log.state == UNKNOWN)])):
        yield f"Never serving, by the logs, and so all deadhead: {named(idle)}."
    if stood := [name for name in log.vehicles if name not in drove]:
        yield f"No street was driven from end to end by {list_some(stood)}."
    if plan and (
        lost := [log.vehicles[i] for i in out if log.vehicles[i] not in found.driven.routes]
    ):
        yield f"On none of the plan's routes: {list_some(lost)}."
    if found.gaps:
        yield (
            f"Nothing counts as served in {count_text(len(found.gaps), 'gap')}, where the fixes "
            "stop, leave the network or leap."
        )
    if silences:
        yield (
            f"The path across {count_text(silences, 'short silence')} counts, since it is straight "
            "or keeps to the vehicle's route. A dead end or a loop within one does not."
        )
    if timeline.interval > _SPARSE:
        so = "short streets and dead ends are in doubt"
        if timeline.interval > LONGEST_GAP:
            so = "they cannot tell which streets were driven"
        yield (
            f"The fixes are {timeline.interval:,.0f} s apart, so {so}. "
            "Set the trackers to 15 s or less."
        )
    in_yards = sum(yard.fixes for yard in found.yards)
    if found.matched * found.fixes < _POOR * (found.fixes - in_yards):
        yield (
            "Most fixes outside yards lie on no street. The network may lack streets that were "
            "driven, or be in another coordinate system."
        )
    if (days := np.ptp(log.time) / DAY) > 2:
        yield f"The logs span {days:,.0f} days, and every pass in them counts."
