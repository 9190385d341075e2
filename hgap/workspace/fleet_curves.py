"""A network's last curve of fleet sizes, whose plans are runs."""

from collections.abc import Callable

from hgap.model import Result, Settings
from hgap.model.fleet_curve import FleetCurve, SizePoint
from hgap.text.phrases import count_text
from hgap.workspace.contents import KeptCurve, SavedRun
from hgap.workspace.kept import Kept
from hgap.workspace.runs import record
from hgap.workspace.workspace import Workspace


def size_label(size: int) -> str:
    return count_text(size, "vehicle")


def curve_keeper(
    workspace: Workspace, empty: FleetCurve, settings: Settings
) -> Callable[[FleetCurve], None]:
    """Make a curve the last of the network on show. Gives what saves it as it fills."""
    origin, network_id = Kept(empty.instance), workspace.network.id
    runs: dict[int, SavedRun] = {}
    saved: FleetCurve | None = None

    def keep(curve: FleetCurve) -> None:
        nonlocal saved
        if curve is saved:
            return
        with workspace.changing():
            if (network := workspace.network_with(network_id)) is None:
                return
            opened = {version.run for version in network.versions}
            for size, plan in curve.plans.items():
                if plan is not (saved and saved.plans.get(size)):
                    result = Result(plan, (), 0, settings.params, settings.seed, ())
                    run = runs.get(size)
                    run = run if run and run.number not in opened else None
                    runs[size] = record(
                        workspace, result, settings, size_label(size), network=network, earlier=run
                    )
            points = tuple(
                (size, runs[size].number if plan else None, reason, proved)
                for size, plan, reason, proved in curve.points
            )
            network.fleet_curve = KeptCurve(origin, curve.measure, curve.today, points)
        saved = curve

    keep(empty)
    return keep


def curve_runs(workspace: Workspace) -> dict[int, SavedRun]:
    """By size. One that was deleted is missing."""
    kept, network = workspace.network.fleet_curve, workspace.network.id
    runs = {size: workspace.run_numbered(n) for size, n, *_ in (kept.points if kept else ())}
    # Two servers' saves may have been merged, which numbers runs afresh.
    return {
        size: run
        for size, run in runs.items()
        if run and (run.network, run.label) == (network, size_label(size))
    }


def last_curve(workspace: Workspace) -> FleetCurve | None:
    """It reads every plan, so hold on to it."""
    if (kept := workspace.network.fleet_curve) is None:
        return None
    runs = curve_runs(workspace)
    for run in runs.values():
        run.verify()
    plans = {size: run.plan for size, run in runs.items() if run.is_valid}
    points = (SizePoint(size, plans.get(size), why, proved) for size, _, why, proved in kept.points)
    return FleetCurve(kept.instance.value, kept.measure, kept.today, tuple(points))
