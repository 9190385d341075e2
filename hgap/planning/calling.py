"""`hgap.solve`: the solver's own call, the choice of sites, or the rest of a shift."""

import threading
from collections.abc import Callable, Iterable
from pathlib import Path

from hgap.model import InputError, Instance, Params, Plan, Progress, Result, Settings
from hgap.model.settings import Style
from hgap.solver import solve_with
from hgap.text.times import Time


def solve(
    instance: Instance,
    params: Params | None = None,
    *,
    seed: int = 1,
    time_limit: float | None = None,
    threads: int | None = None,
    start: Plan | None = None,
    on_progress: Callable[[Progress], object] | None = None,
    stop: threading.Event | None = None,
    style: Style = "cheapest",
    like: Plan | None = None,
    at: Time | None = None,
    without: int | str | Iterable[int | str] = (),
    done: str | Path | None = None,
    open: int | None = None,
) -> Result:
    """Find a cheap plan that keeps every rule, or raise `InputError` saying why there is none.

    `time_limit` is in seconds of wall time, compilation apart. Without it, the same seed and number
    of threads give the same plan. `start` is a plan to improve on, and the result is never worse.
    `on_progress` is called on this thread about four times a second. Setting `stop` ends the run
    with its best plan so far.

    The style "tidy" pays a little more for territories, and for fewer U-turns and hairpins. `like`
    is an earlier plan to stay close to, which need not fit this instance. The locked routes of
    `like`, or else of `start`, stay as they are.

    With `at`, such as "07:30" or a duration, only the rest of `like` is planned, from where its
    vehicles then are. Those of the routes `without`, by number or name, are out. `done` is a CSV
    from `hgap match`, which takes the place of the plan's word.

    With `open`, so many of the fleet's candidates are chosen with the routes. The result names them
    as `opened`, and its plan is for the instance that has them.
    """
    settings = Settings(
        params=params or Params(), seed=seed, time_limit=time_limit, threads=threads, style=style
    )
    if open is not None:
        if not (start is None and like is None and at is None and done is None) or without:
            raise InputError(
                "Sites are chosen with new routes, so give `open` with no earlier plan. Then solve "
                "its result.plan.instance with that."
            )
        from hgap.planning.siting import choose_sites

        return choose_sites(instance, settings, open, on_progress=on_progress, stop=stop)
    if at is None and done is None:
        if without:
            raise InputError('To take a route\'s vehicle out, say from when, as in at="07:30".')
        return solve_with(
            instance, settings, start=start, like=like, on_progress=on_progress, stop=stop
        )
    if like is None or start is not None:
        raise InputError("To plan the rest of a plan, give it as `like`, and give no `start`.")

    from hgap.io import files
    from hgap.io.driven import read_driven
    from hgap.planning.rest import replan_of, solve_rest

    driven = None if done is None else read_driven(instance, files.read_bytes(Path(done)))
    replan = replan_of(instance, like, at, without=without, driven=driven)
    return solve_rest(replan, settings, on_progress=on_progress, stop=stop)
