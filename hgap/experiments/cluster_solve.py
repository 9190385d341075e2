"""One network on a Dask cluster: a seed on each worker, and the best plan wins."""

import pickle
import threading
import time
import uuid
import zlib
from collections.abc import Callable
from concurrent.futures import Future, wait
from contextlib import closing
from dataclasses import replace
from typing import Any

from hgap.experiments.cluster import Cluster
from hgap.model import InputError, Instance, Plan, Progress, Result, Settings, check
from hgap.model.checkpoints import checkpoints
from hgap.model.feasibility import require_plannable
from hgap.model.plan import objective_value
from hgap.solver import solve_with
from hgap.text.phrases import count_text

RESTART_SECONDS = 20
"""How long to wait for a worker to come back, once all are lost."""
_ROUNDS = 2
_POLL_SECONDS = 0.25


def solve_on_cluster(
    instance: Instance,
    settings: Settings,
    address: str,
    *,
    start: Plan | None = None,
    keep: Plan | None = None,
    stop: threading.Event | None = None,
    on_plan: Callable[[Plan], object] = lambda _: None,
) -> Result:
    """Run a seed on each worker, from `settings.seed` up, and keep the best plan.

    Setting `stop` ends every run with its best plan so far. During a long run, `on_plan` is given
    the best plan now and then. A run whose worker is lost is given up, since starting it again
    would double the time. If every run is lost, they start once more from the last such plan.
    """
    require_plannable(instance)
    with closing(Cluster(address)) as cluster:
        runs = _Runs(cluster, instance, settings, stop or threading.Event(), on_plan)
        for _ in range(_ROUNDS):
            if answers := runs.run(runs.saved or start, keep):
                break
        with cluster.connected():
            runs.close()
    if not answers:
        raise InputError(
            f"Every worker of {address} was lost before its run ended, perhaps for want of "
            "memory. See the workers' logs, start them again, and repeat the command."
        )
    results = [answer for answer in answers if isinstance(answer, Result)]
    if not results:
        raise next(answer for answer in answers if isinstance(answer, InputError))
    best = min(results, key=lambda result: objective_value(result.plan))
    plan, seed = replace(best.plan, instance=instance), best.seed
    # The compact style passes through plans that are cheaper than its last, and less compact.
    if (
        runs.saved
        and settings.style != "tidy"
        and objective_value(runs.saved) < objective_value(plan)
    ):
        plan, seed = runs.saved, runs.saved_seed
    check(plan)
    note = f"Kept the best of {count_text(len(answers), 'run')} on the cluster: seed {seed}."
    if runs.lost:
        note += f" Lost workers cut {count_text(runs.lost, 'other run')} short."
    return replace(best, plan=plan, seed=seed, notes=(*best.notes, note))


class _Runs:
    """Watches the runs, their workers, and the plans that they post on the way."""

    def __init__(
        self,
        cluster: Cluster,
        instance: Instance,
        settings: Settings,
        stop: threading.Event,
        on_plan: Callable[[Plan], object],
    ) -> None:
        from distributed import Event, Queue

        self._cluster, self._instance, self._settings = cluster, instance, settings
        self._stop, self._on_plan, self._name = stop, on_plan, f"hgap-{uuid.uuid4().hex}"
        with cluster.connected():
            self._halt = Event(self._name, cluster.client)
            self._posted = Queue(self._name, cluster.client)
        self.lost = 0
        self.saved: Plan | None = None
        self.saved_seed = settings.seed

    def run(self, start: Plan | None, keep: Plan | None) -> list[Result | InputError]:
        """Start a run on each worker, and give the answers of those that last."""
        from distributed import KilledWorker

        running, answers = self._start(start, keep), []
        while running:
            wait(running, _POLL_SECONDS)
            self._keep_up()
            workers = self._cluster.threads()
            for future in [f for f in running if f.done() or running[f] not in workers]:
                del running[future]
                if future.cancel() or isinstance(future.exception(), KilledWorker):
                    self.lost += 1
                else:
                    answers.append(self._cluster.result(future))
        return answers

    def close(self) -> None:
        self._halt.clear()
        self._posted.close()

    def _start(self, start: Plan | None, keep: Plan | None) -> dict[Future[Any], str]:
        deadline = time.monotonic() + RESTART_SECONDS
        while not (workers := self._cluster.threads()) and time.monotonic() < deadline:
            if self._stop.wait(_POLL_SECONDS):
                break
        running, base = {}, self._settings
        for number, (worker, threads) in enumerate(sorted(workers.items())):
            seeded = replace(base, seed=base.seed + number, threads=base.threads or threads)
            arguments = self._instance, seeded, start, keep, self._name
            running[self._cluster.submit(_search, *arguments, worker=worker)] = worker
        return running

    def _keep_up(self) -> None:
        with self._cluster.connected():
            if self._stop.is_set():
                self._halt.set()
            parcels = self._posted.get(batch=True)
        before = self.saved
        for parcel in parcels:
            seed, routes = pickle.loads(zlib.decompress(parcel))
            plan = Plan(self._instance, routes)
            if self.saved is None or objective_value(plan) < objective_value(self.saved):
                self.saved, self.saved_seed = plan, seed
        if self.saved and self.saved is not before:
            self._on_plan(self.saved)


def _search(
    instance: Instance, settings: Settings, start: Plan | None, keep: Plan | None, name: str
) -> Result | InputError:
    from distributed import Event, Queue

    halt, posted, stop = Event(name), Queue(name), threading.Event()

    @checkpoints
    def post(progress: Progress) -> None:
        if plan := progress.plan:
            posted.put(zlib.compress(pickle.dumps((settings.seed, plan.routes)), 1))

    def listen(progress: Progress) -> None:
        post(progress)
        if halt.is_set():
            stop.set()

    try:
        return solve_with(instance, settings, start=start, keep=keep, on_progress=listen, stop=stop)
    except InputError as error:
        return error
    finally:
        posted.close()
