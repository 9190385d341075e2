"""When there is no plan: how many vehicles, or how much more time, the work needs at most.

Each limit is eased until there is a plan, and then brought down for as long as one is found. Every
search begins where the last one ended, valid or not, so that their efforts add up.
"""

import threading
import time
from collections import Counter
from collections.abc import Callable
from contextlib import suppress
from dataclasses import replace
from typing import NamedTuple

from hgap.model import InputError, Instance, NoPlanError, Params, Plan, Progress, Result, Settings
from hgap.model.check import violations
from hgap.model.feasibility import require_plannable
from hgap.planning.easing import Easing, MoreVehicles, busiest_first, easings, with_rules
from hgap.solver.solve import solve_with

_SECONDS = 5, 30
"""For all remedies together: the least that a time limit leaves them, and the most."""
_SECONDS_A_TASK = 0.02
_TINY = 20
"""With fewer tasks, a search ends sooner by itself than by any time limit."""
_VEHICLES_WEIGHT = 2
"""Their figure goes in a budget, so it gets this many times the time of another remedy."""
_FIRST_SHARE = 0.3
_TRY_SHARE = 0.4
"""Of a remedy's time that is left, for one search."""
_LEAST_SHARE = 0.15
"""Of all its time. A shorter search would do little but find its shortest paths."""
_MOST_TRIES = 3
"""At one level."""
_IMPROVING_SHARE = 1 / 3
_OWN_FLEET = "A further search found a plan that keeps every rule, with the fleet as it is."


class Remedy(NamedTuple):
    """It is known to be enough, since it comes with a plan. Less may also do."""

    text: str
    plan: Plan
    """Valid on its own instance, which has the fleet that would do."""
    changes_nothing: bool = False
    """The plan keeps the user's own limits. The first search only missed it."""


def seconds_for(instance: Instance, settings: Settings) -> float:
    """How long advice may take: more on a larger network, and less under a short time limit."""
    least, most = _SECONDS
    return max(least, min(most, _SECONDS_A_TASK * len(instance.tasks), settings.time_limit or most))


def remedies(
    instance: Instance,
    settings: Settings,
    *,
    refusal: NoPlanError | None = None,
    keep: Plan | None = None,
    stop: threading.Event | None = None,
    on_start: Callable[[float], object] = lambda _: None,
) -> list[Remedy]:
    """More vehicles, or a longer shift, cycles or sites' hours, each alone. Empty if none helps.

    If a plan turns up that needs none of them, that is the one remedy. The searches go on from the
    refusal's closest try, and the locked routes of `keep` stay as they are. `on_start` hears how
    many seconds they may take, if there are any to make.
    """
    hopeful = [easing for easing in easings(instance) if _is_plannable(easing.lifted())]
    if not hopeful:
        return []
    nearest = refusal.nearest if refusal else None
    nearest = nearest if nearest and nearest.instance == instance else None
    brief = replace(settings, params=Params(), style="cheapest")
    weights = [_VEHICLES_WEIGHT if isinstance(one, MoreVehicles) else 1 for one in hopeful]
    left, found = seconds_for(instance, settings), list[Remedy]()
    on_start(left)
    for number, easing in enumerate(hopeful):
        seconds = left * weights[number] / sum(weights[number:])
        descent = _Descent(easing, brief, seconds, keep, stop or threading.Event())
        plan = descent.run(nearest, is_own_ruled_out=bool(refusal and refusal.proved))
        left -= min(seconds, descent.spent)
        if plan and plan.instance == instance:
            return [Remedy(_OWN_FLEET, replace(plan, instance=instance), changes_nothing=True)]
        found += [Remedy(easing.text(plan.instance), plan)] if plan else []
    return found


def improved(remedy: Remedy, settings: Settings, stop: threading.Event | None = None) -> Result:
    """A remedy's plan is only the first that was valid. This gives it the user's aim and style."""
    instance = remedy.plan.instance
    seconds = _IMPROVING_SHARE * seconds_for(instance, settings)
    brief = replace(settings, time_limit=seconds if len(instance.tasks) >= _TINY else None)
    result = solve_with(instance, brief, start=remedy.plan, stop=stop)
    note = "The search found no plan in the time it had, but a further one did. More time may help."
    return replace(result, notes=(*result.notes, note))


def _is_plannable(instance: Instance) -> bool:
    with suppress(InputError):
        require_plannable(instance)
        return True
    return False


class _Descent:
    """The search for the least easing of one limit."""

    def __init__(
        self,
        easing: Easing,
        settings: Settings,
        seconds: float,
        keep: Plan | None,
        stop: threading.Event,
    ) -> None:
        self._easing, self._settings, self._keep, self._stop = easing, settings, keep, stop
        self._seconds, self.spent = seconds, 0.0
        self._best: Plan | None = None
        self._latest: Plan | None = None

    def run(self, nearest: Plan | None, *, is_own_ruled_out: bool) -> Plan | None:
        """The best plan, on the instance that is eased for it."""
        easing, own = self._easing, self._easing.level(self._easing.instance)
        self._consider(nearest)
        if first := easing.first_try(is_warm=nearest is not None):
            self._search(first, _FIRST_SHARE, until_valid=False)
        if self._best is None:
            self._search(with_rules(easing.lifted(), objective="total"), 1, until_valid=True)
        tries = Counter[float]({own: _MOST_TRIES} if is_own_ruled_out else {})
        while self._best and self._has_time and (best := easing.level(self._best.instance)) > own:
            failed = max((level for level in tries if level < best), default=None)
            level = easing.between(own - 1 if failed is None else failed, self._best)
            # With no level in between, the time goes into the one that failed.
            level = level or failed or own
            if tries[level] >= _MOST_TRIES:
                break
            eased = with_rules(easing.at(level, self._best, tries[level]), objective="total")
            share = max(_LEAST_SHARE, _TRY_SHARE * (1 - self.spent / self._seconds))
            is_open = self._search(eased, share, until_valid=True)
            tries[level] += 1 if is_open else _MOST_TRIES
        return self._best

    @property
    def _has_time(self) -> bool:
        return self.spent < self._seconds * (1 - _LEAST_SHARE / 2) and not self._stop.is_set()

    def _search(self, instance: Instance, share: float, *, until_valid: bool) -> bool:
        """False if it is certain that this instance has no plan."""
        if self._stop.is_set():
            return False
        began, halt = time.perf_counter(), threading.Event()
        seconds: float | None = max(0, min(share * self._seconds, self._seconds - self.spent))
        seconds = seconds if len(instance.tasks) >= _TINY else None
        settings = replace(self._settings, seed=(self._settings.seed + 1) % 2**63)
        self._settings = replace(settings, time_limit=seconds)

        def watch(progress: Progress) -> None:
            if self._stop.is_set() or (until_valid and seconds and progress.cost is not None):
                halt.set()

        warm = busiest_first(self._latest, instance) if self._latest else None
        try:
            result = solve_with(
                instance, self._settings, keep=self._keep, warm=warm, on_progress=watch, stop=halt
            )
            self._consider(result.plan)
        except NoPlanError as error:
            self._consider(error.nearest)
            return not error.proved
        except InputError:
            return False
        finally:
            # Compiling is no part of a time limit.
            self.spent += min(time.perf_counter() - began, 1.5 * (seconds or 0))
        return True

    def _consider(self, plan: Plan | None) -> None:
        """A try that breaks only the limit in question shows what would do."""
        if plan is None:
            return
        self._latest, level = plan, self._easing.level
        eased = replace(plan, instance=self._easing.fitted(plan))
        is_better = self._best is None or level(eased.instance) <= level(self._best.instance)
        if is_better and not violations(eased):
            self._best = eased
