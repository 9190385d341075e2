"""Choose places together with their routes.

Estimates nominate a few of all the choices, and the routes of the best so far nominate more. Each
gets a short search. The better ones search on, until one is left with the rest of the time.
"""

import math
import threading
from collections.abc import Callable, Iterator
from dataclasses import replace
from itertools import cycle
from typing import NamedTuple

import numpy as np

from hgap.editing.opening import closable, openable, with_sites
from hgap.model import InputError, Instance, NoPlanError, Plan, Progress, Result, Settings, limits
from hgap.model.feasibility import require_plannable
from hgap.planning.siting.choices import Choice, Options, ranked
from hgap.planning.siting.estimates import Estimates
from hgap.planning.siting.notes import choice_text, siting_notes
from hgap.planning.siting.race import Entry, Race
from hgap.solver.encoding.encoding import MOST_TASKS_WHOLE
from hgap.text.numbers import require_count
from hgap.text.phrases import count_text

MOST_CANDIDATES = 500
_TINY = 25
"""With so few tasks an estimate says little, and a search costs little."""
_MOST_CHOICES = 64
_AMPLE = 4
"""Once each choice has so many times the least search, more time goes to more choices."""
_MOST_HOPELESS = 200
"""Choices that plainly have no plan cost no search, so they take no place in the first round."""
_WITHOUT_SHARE = 0.05
"""For today's places alone, to say if the new ones cost more than they save."""
_FRESH, _FRESH_SHARE = 5, 0.03
_KEPT = 3
"""One in so many goes on to the next round."""


class _Rounds(NamedTuple):
    choices: int
    """In the first round, if there is time."""
    first: float = 0.3
    """The share of the budget at which the first round ends."""
    middle: float = 0.55
    """The same for the rounds before the last search."""
    effort: float = 0
    """As for `Race.run`."""
    fresh: int = 0
    """The winner's short searches from scratch. One long search may settle in a worse valley."""


def choose_sites(
    instance: Instance,
    settings: Settings,
    count: int,
    *,
    keep: Plan | None = None,
    tries_none: bool = True,
    on_progress: Callable[[Progress], object] | None = None,
    stop: threading.Event | None = None,
) -> Result:
    """Open the best `count` of the fleet's candidates, and close today's places where that pays.

    The plan is for the instance with those places. The locked routes of `keep` stay as they are,
    and so do the places that they call at. With `tries_none`, a note says if opening nothing
    would be cheaper.
    """
    candidates = openable(instance)
    _require_question(instance, count, candidates)
    places = *instance.open_places, *candidates
    work = instance if instance.depots else with_sites(instance, candidates)
    work.require_costable()
    race, options = Race(work, settings, keep, on_progress, stop), _options(instance, count, keep)
    rounds = _rounds(work, settings, options.combinations)

    def entry_of(choice: Choice) -> Entry:
        closed, opened = ([places[n] for n in columns] for columns in choice)
        return Entry((), with_sites(instance, opened, closed))

    without = None
    if (
        tries_none
        and count
        and options.costs.any()
        and instance.depots
        and settings.time_limit != 0
    ):
        without = race.run(
            Entry((), instance), _WITHOUT_SHARE, effort=rounds.effort, is_shown=False
        )
    entries = _first_round(race, rounds, _nominators(work, options, places), entry_of)
    finalists = _later_rounds(race, rounds, entries)
    best = entries[finalists[0]]
    for turn in range(1, 1 + rounds.fresh if best.result else 0):
        if not race.is_over:
            again = race.run(Entry((), best.instance), _FRESH_SHARE, turn=turn)
            best = min(best, again, key=lambda entry: entry.rank)
    if not (race.is_over or best.is_hopeless):
        best = race.run(best, 1 - race.spent, is_last=True)
    if best.result is None:
        raise _no_choice(instance, best, len(entries), options.combinations)
    closed, opened = (tuple(places[n] for n in columns) for columns in finalists[0])
    rivals = [entries[choice] for choice in finalists]
    counts = len(entries), options.combinations
    notes = siting_notes(instance, best, rivals, counts, without)
    return replace(
        best.result,
        history=race.history or best.result.history,
        seconds=race.seconds,
        params=settings.params,
        seed=settings.seed,
        notes=(*best.result.notes, *notes),
        opened=opened,
        closed=closed,
    )


def _require_question(instance: Instance, count: int, candidates: tuple[str, ...]) -> None:
    require_count(count, "The number of sites to open", 0, MOST_CANDIDATES)
    limits.require_within(len(candidates), MOST_CANDIDATES, "candidates")
    if count > len(candidates):
        others = len(instance.fleet.candidates) - len(candidates)
        raise InputError(
            f"Cannot open {count} of {count_text(len(candidates), 'candidate')}"
            f"{f', beside {others} open already' if others else ''}. Open fewer, or add candidates."
        )
    if not instance.depots and not (count and instance.fleet.open_as == "depot"):
        require_plannable(instance)


def _options(instance: Instance, count: int, keep: Plan | None) -> Options:
    today, locked = instance.open_places, [r for r in keep.routes if r.locked] if keep else []
    held = {step.start for route in locked for step in route.steps if step.action == "unload"}
    may_close = set(closable(instance)) - held - {route.depot for route in locked}
    days = (len(instance.fleet.week) or 1) * (instance.minimised == "money")
    costs = {row.site: days * (row.cost_per_day or 0) for row in instance.fleet.candidates}
    return Options(
        len(today),
        tuple(n for n, place in enumerate(today) if place in may_close),
        np.array([costs.get(place, 0) for place in (*today, *openable(instance))], float),
        count,
    )


def _rounds(work: Instance, settings: Settings, combinations: int) -> _Rounds:
    tasks = len(work.tasks)
    rounds = _Rounds(12 if tasks <= MOST_TASKS_WHOLE else 6)
    if tasks <= _TINY:
        rounds = _Rounds(_MOST_CHOICES, 0.65, 0.85, effort=0.3)
    most = rounds.choices
    if settings.time_limit is not None:
        # A shorter search would tell more of its luck than of its places.
        least = min(0.002 * max(tasks, 10), 1 + 0.0004 * tasks)
        room = rounds.first * settings.time_limit / least
        most = int(min(room, max(most, room / _AMPLE), _MOST_CHOICES))
        if _TINY < tasks <= MOST_TASKS_WHOLE and _FRESH_SHARE * settings.time_limit >= least:
            rounds = rounds._replace(fresh=_FRESH)
    return rounds._replace(choices=max(1, min(most, combinations)))


def _nominators(
    work: Instance, options: Options, places: tuple[str, ...]
) -> Callable[[Plan | None], Iterator[Iterator[Choice]]]:
    """From the best plan so far, if any: the rankings that take turns to name a choice."""
    if options.combinations == 1:
        only = Choice((), tuple(range(options.today, options.today + options.count)))
        return lambda _: cycle([iter([only])])
    estimates, fleet = Estimates(work, places), work.fleet
    is_urgent = fleet.objective in ("longest", "priority") or bool(work.windows or fleet.cycle)

    def nominators(plan: Plan | None) -> Iterator[Iterator[Choice]]:
        radial = ranked(options, estimates.radial(plan))
        others = [ranked(options, estimates.along_routes(plan))] if plan else []
        if is_urgent or not plan:
            others.append(ranked(options, estimates.farthest()))
        return cycle([radial, *others, radial])

    return nominators


def _first_round(
    race: Race,
    rounds: _Rounds,
    nominators: Callable[[Plan | None], Iterator[Iterator[Choice]]],
    entry_of: Callable[[Choice], Entry],
) -> dict[Choice, Entry]:
    entries, leader, turns, hopeless = dict[Choice, Entry](), None, nominators(None), 0
    while len(entries) - hopeless < rounds.choices and hopeless < _MOST_HOPELESS:
        if entries and (race.is_over or (leader and race.spent >= rounds.middle)):
            break
        choice = next((choice for choice in next(turns) if choice not in entries), None)
        if choice is None:
            break
        is_only = rounds.choices == 1
        share = 1 - race.spent if is_only else rounds.first / rounds.choices
        entries[choice] = race.run(entry_of(choice), share, effort=rounds.effort, is_last=is_only)
        hopeless += entries[choice].is_hopeless
        if race.leader is not leader:
            leader = race.leader
            turns = nominators(leader)
    return entries


def _later_rounds(race: Race, rounds: _Rounds, entries: dict[Choice, Entry]) -> list[Choice]:
    """Those of the last round, the best first. Of equals, the one that changes least leads."""
    runners = [choice for choice in entries if not entries[choice].is_hopeless] or [*entries][:1]
    while True:
        runners.sort(key=lambda choice: (entries[choice].rank, len(choice.closed), choice))
        left = math.ceil(round(math.log(len(runners), _KEPT), 9)) - 1
        if left < 1 or race.is_over or race.spent >= rounds.middle:
            return runners
        runners = runners[: math.ceil(len(runners) / _KEPT)]
        share = (rounds.middle - race.spent) / left / len(runners)
        for choice in runners:
            if not race.is_over:
                entries[choice] = race.run(entries[choice], share, effort=rounds.effort)


def _no_choice(today: Instance, best: Entry, tried: int, combinations: int) -> InputError:
    assert best.error is not None
    if not isinstance(best.error, NoPlanError) or best.instance is today:
        return best.error
    every = "No choice of sites" if tried == combinations else f"None of the {tried} choices tried"
    why = f"With {choice_text(today, best.instance)}: {best.error}"
    error = NoPlanError(why if combinations == 1 else f"{every} gave a plan. {why}")
    error.proved = best.error.proved and tried == combinations
    return error
