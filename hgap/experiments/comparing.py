"""Plan today and each scenario on the same seeds, with the same effort."""

from collections import Counter
from collections.abc import Callable, Iterable, Iterator, Sequence
from contextlib import suppress
from dataclasses import replace
from functools import partial
from threading import Event

from hgap.editing.candidates import set_candidates
from hgap.editing.marking import without_pins
from hgap.editing.todays_work import spans_days
from hgap.experiments.change_words import changes_text
from hgap.experiments.cluster import Cluster
from hgap.experiments.comparison import UNSEARCHED, Case, Comparison
from hgap.experiments.figures import figures_of
from hgap.experiments.scenarios import applied
from hgap.experiments.study import Study, Trial
from hgap.model import InputError, Instance, Plan, Result, Settings
from hgap.model.check import violations
from hgap.model.plan import objective_value
from hgap.model.rules import RULES
from hgap.model.scenario import Scenario, Year, require_distinct
from hgap.model.undone import undone_notes
from hgap.planning.baseline import baseline, require_todays_routes
from hgap.planning.siting import choose_sites
from hgap.solver.solve import instance_notes, solve_with
from hgap.text.numbers import require_count

TODAY, NEW_ROUTES = "Today", "New routes"
SEEDS, MOST_SEEDS = 3, 30
_BARELY = "Some of its searches found no plan, so its limits may leave little room."
_WEEK_AND_DAY = "A week's plan cannot be set beside one day's. Give both a week, or neither."
_FEW_TASKS = 20
"""With so few, a first plan is about as good as any."""
OnCase = Callable[[int, Result | None], object]


class Comparing:
    """A comparison as it is run. Any thread may read `cases` and `fraction` meanwhile.

    `today` gives today's routes: a network whose pins or days they are, which is searched as
    often as any case, or else a plan that is taken as it is. Sites are chosen for the `year`.
    """

    def __init__(
        self,
        instance: Instance,
        scenarios: Sequence[Scenario],
        settings: Settings,
        *,
        seeds: int = SEEDS,
        today: Instance | Plan | None = None,
        year: Year | None = None,
    ) -> None:
        require_count(seeds, "The number of seeds", 1, MOST_SEEDS)
        self.cases = [Case(NEW_ROUTES if today else TODAY, "afresh")]
        self.cases[:0] = [Case(TODAY, "baseline")] if today else []
        self._instance, self._seeds, self._year = instance, seeds, year or Year()
        self._networks = {len(self.cases) - 1: instance}
        self._to_choose: dict[int, int] = {}
        for index, scenario in enumerate(scenarios, len(self.cases)):
            self.cases.append(self._scenario_case(index, scenario))
        require_distinct(case.name for case in self.cases)
        if isinstance(today, Plan):
            self.cases[0] = replace(self.cases[0], plan=today, seeds=(figures_of(today),))
        elif today:
            require_todays_routes(today)
            self._networks[0] = today
        is_beyond = any(
            r.is_beyond_the_paper(one) for one in self._networks.values() for r in RULES
        )
        if today or self._to_choose or is_beyond:
            settings = replace(settings, params=replace(settings.params, method="hgap+"))
        self.settings = replace(settings, threads=1)
        self.searches = seeds * len(self._networks) + len(self._to_choose)
        """How many there are to make."""
        self._studies: list[Study] = []
        self._held: dict[int, dict[int, Result | str]] = {}
        self._notes = {index: case.notes for index, case in enumerate(self.cases)}
        """Those that a case has whichever plan it keeps."""
        self._failures = Counter[int]()

    def _scenario_case(self, index: int, scenario: Scenario) -> Case:
        try:
            changed, notes = applied(self._instance, scenario)
        except InputError as error:
            return Case(scenario.name, error=str(error))
        if bool(changed.fleet.week) != bool(self._instance.fleet.week):
            return Case(scenario.name, error=_WEEK_AND_DAY)
        self._networks[index] = changed
        if scenario.open is not None:
            self._to_choose[index] = scenario.open
        changes = changes_text(self._instance, changed, scenario.open)
        return Case(scenario.name, changes=changes, notes=tuple(notes))

    def leave_out(self, indexes: Iterable[int]) -> None:
        """Make no search for these cases, whose plans the caller already has."""
        for index in indexes:
            self._networks.pop(index, None)
            self._to_choose.pop(index, None)
        self.searches = self._seeds * len(self._networks) + len(self._to_choose)

    @property
    def fraction(self) -> float:
        """How much is done, from 0 to 1."""
        done = sum(study.fraction * len(study.trials) for study in self._studies)
        return min(1, done / max(self.searches, 1))

    def comparison(self) -> Comparison:
        """The cases as they are now."""
        return Comparison(tuple(self.cases), self._year, self.settings.time_limit)

    def conduct(
        self,
        threads: int = 1,
        stop: Event | None = None,
        on_case: OnCase = lambda *_: None,
        cluster: Cluster | None = None,
    ) -> None:
        """`on_case` hears the index of a case that has changed, and any result that it now keeps.

        A seed after the first counts only once every case has had it. So whenever this is stopped,
        each plan is the best of as many searches as the others.
        """
        run = partial(self._run, threads=threads, stop=stop or Event(), cluster=cluster)
        ready = [index for index in sorted(self._networks) if index not in self._to_choose]
        first = [(index, 0) for index in ready] if self._to_choose else []
        for index, turn, answer in run([*first, *((index, None) for index in self._to_choose)]):
            if turn is None:
                self._take_choice(index, answer, on_case)
            else:
                self._take(index, turn, answer, on_case)
        turns = ((index, turn) for turn in range(self._seeds) for index in sorted(self._networks))
        for index, turn, answer in run([one for one in turns if one not in first]):
            self._take(index, turn or 0, answer, on_case)

    def settings_of(self, result: Result) -> Settings:
        """Those under which a result was found."""
        return replace(self.settings, seed=result.seed)

    def _run(
        self,
        asked: Sequence[tuple[int, int | None]],
        threads: int,
        stop: Event,
        cluster: Cluster | None,
    ) -> Iterator[tuple[int, int | None, Result | str]]:
        """Each is a case and the turn of its seed, or None for the choice of its sites."""
        if not asked or stop.is_set():
            return
        trials = []
        for index, turn in asked:
            case, network = self.cases[index], self._networks[index]
            search: Callable[..., Result] = baseline if case.role == "baseline" else solve_with
            if turn is None:
                search = partial(choose_sites, count=self._to_choose[index], tries_none=False)
                borne = self._year.borne(network.fleet.candidates, network.fleet.week)
                network = set_candidates(network, borne)
            settings = replace(self.settings, seed=(self.settings.seed + (turn or 0)) % 2**63)
            trials.append(Trial(case.name, network, settings, search))
        self._studies.append(study := Study(trials))
        for place, result in study.results(threads, stop, cluster):
            outcome = study.outcomes[place]
            yield *asked[place], result or (outcome.error if outcome else "")

    def _take_choice(self, index: int, answer: Result | str, on_case: OnCase) -> None:
        """The plan that came with the choice had other effort, so only its sites are kept."""
        case = self.cases[index]
        if isinstance(answer, str):
            del self._networks[index]
            self.cases[index] = replace(case, error=answer)
            self.searches -= self._seeds
        else:
            rows = self._networks[index].fleet.candidates
            self._networks[index] = chosen = set_candidates(answer.plan.instance, rows)
            of_the_plan = {*instance_notes(chosen), *undone_notes(answer.plan)}
            self._notes[index] += tuple(note for note in answer.notes if note not in of_the_plan)
            self._notes[index] += tuple(_how_costs_weighed(chosen, self._year))
            notes = self._notes[index]
            self.cases[index] = replace(
                case, changes=changes_text(self._instance, chosen), notes=notes
            )
        on_case(index, None)

    def _take(self, index: int, turn: int, answer: Result | str, on_case: OnCase) -> None:
        held = self._held.setdefault(turn, {})
        held[index] = answer
        if turn == 0 or len(held) == len(self._networks):
            for one, given in self._held.pop(turn).items():
                on_case(one, self._admit(one, given))

    def _admit(self, index: int, answer: Result | str) -> Result | None:
        """Give the result if it is now the kept one."""
        case, kept = self.cases[index], None
        if isinstance(answer, str):
            self._failures[index] += 1
            case = case if case.plan else replace(case, error=answer)
        else:
            plan = answer.plan
            if case.role == "baseline":
                plan = replace(plan, instance=without_pins(plan.instance))
            case = replace(case, seeds=(*case.seeds, figures_of(plan)), error="")
            if case.plan is None or _rank(plan, case) < _rank(case.plan, case):
                kept = replace(answer, plan=plan)
                hurried = [UNSEARCHED] if self._is_unsearched(index, answer) else []
                notes = dict.fromkeys((*self._notes[index], *self._news(answer), *hurried))
                case = replace(case, plan=plan, seed=answer.seed, notes=tuple(notes))
        if case.plan and self._failures[index] and _BARELY not in case.notes:
            case = replace(case, notes=(*case.notes, _BARELY))
        self.cases[index] = case
        return kept

    def _is_unsearched(self, index: int, result: Result) -> bool:
        """Its curve has only the first plan. Routes that are put in order by day have no curve."""
        network = self._networks[index]
        has_time_run_out = self.settings.time_limit is not None and result.seconds > 0
        is_first = len(result.history) == 1 and not spans_days(network)
        return has_time_run_out and is_first and len(network.tasks) > _FEW_TASKS

    def _news(self, result: Result) -> list[str]:
        """Its notes, but for those that today's network has anyway."""
        known = self._instance.notes
        with suppress(InputError):
            known = instance_notes(self._instance)
        return [note for note in result.notes if note not in known]


def _how_costs_weighed(chosen: Instance, year: Year) -> Iterator[str]:
    if len({row.cost_per_day or 0 for row in chosen.fleet.candidates}) < 2:
        return
    if chosen.minimised == "money" and year.runs:
        yield "In choosing the places, each run bore its share of what they cost in a year."
    elif chosen.minimised == "money":
        yield (
            "The choice set a day's cost of each place against a day's routes. If they run on few "
            "days, give the runs a year, since a cheaper place may then be better."
        )
    else:
        yield (
            f"The places were chosen by {chosen.minimised} alone. To weigh their costs, minimise "
            "money (--minimise money on the command line)."
        )


def _rank(plan: Plan, case: Case) -> tuple[object, ...]:
    """Today's routes may break rules, but not to be cheaper than an order that keeps them."""
    return case.role == "baseline" and bool(violations(plan)), *objective_value(plan)
