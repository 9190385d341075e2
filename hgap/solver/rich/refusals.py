"""Say why a rich problem has no plan: before the search where that is sure, or else after it."""

import numpy as np

from hgap.jit.arrays import UNLIMITED, Flags
from hgap.model import NoPlanError
from hgap.model.spelling import name_streets, spell_cost
from hgap.model.timetable import time_text
from hgap.solver.rich.encoding import RichEncoding
from hgap.solver.rich.problem import CLOSES, DURATION, OPENS, WARP
from hgap.solver.search.construction import suitability
from hgap.solver.search.goals import Goal


def require_each_task_fits(encoding: RichEncoding) -> None:
    """Refuse if no route could serve some task, even if it served nothing else."""
    instance, problem, real = encoding.instance, encoding.problem, encoding.costs.real
    fits, in_time = suitability(Goal.total(encoding))
    if streets := _lacking(encoding, fits):
        raise NoPlanError(
            f"No vehicle that can reach {name_streets(instance, streets)} can also carry the load "
            "and get to its route's end. Add a type that can, or split the street."
        )
    pairs = zip(instance.arc_serve_costs, instance.arc_drive_costs, strict=True)
    # Other tasks can make a way quicker: by being served, or by an unloading in place of a turn.
    if any(serve < drive for serve, drive in pairs) or (
        instance.sites and instance.turning.junctions
    ):
        return
    (out, home), timing = encoding.lone_ways, encoding.timing[0, : problem.first_site, :, None]
    done = np.maximum(out, timing[:, OPENS]) + timing[:, DURATION]
    is_due = (out <= timing[:, CLOSES]) & (timing[:, WARP] % encoding.no_path == 0)
    if streets := _lacking(encoding, fits & is_due):
        soonest = real(done[fits & (encoding.task_arcs // 2 == streets[0])[:, None]].min())
        raise NoPlanError(
            f"No vehicle can finish {name_streets(instance, streets)} in time. "
            f"{'The first' if streets[1:] else 'It'} is due by "
            f"{time_text(instance, instance.windows[streets[0]].latest)}, and can be done by "
            f"{time_text(instance, soonest)} at the soonest. Move its latest time or its deadline, "
            "or add a depot nearer by."
        )
    if streets := _lacking(encoding, in_time):
        ends = (
            np.where(fits & is_due, done + home, UNLIMITED).reshape(problem.tasks, -1).min(axis=1)
        )
        is_lacking = ~in_time.reshape(problem.tasks, -1).any(axis=1)
        raise NoPlanError(
            f"No route can serve {name_streets(instance, streets)} within its vehicle's shift. "
            f"Lengthen the shift to at least {spell_cost(instance, real(ends[is_lacking].max()))}, "
            f"{'open the window sooner, ' * bool(instance.windows)}or add a depot nearer by."
        )


def _lacking(encoding: RichEncoding, can: Flags) -> list[int]:
    """The streets of the tasks that no kind can serve in either direction."""
    tasks = np.flatnonzero(~can.reshape(encoding.problem.tasks, -1).any(axis=1))
    if encoding.week and len(tasks):
        choices, lacking = encoding.week.patterns.items(), set(tasks.tolist())
        return [s for s, own in choices if all(any(t in lacking for t, _ in p) for p in own)]
    return list(dict.fromkeys((encoding.task_arcs[2 * tasks] // 2).tolist()))
