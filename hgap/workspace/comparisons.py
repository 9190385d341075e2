"""Run a network's scenarios through the queue, keep their plans, and tell what is up to date."""

import time
from collections.abc import Iterable, Sequence
from contextlib import suppress
from dataclasses import replace
from typing import NamedTuple

from hgap.experiments.comparing import NEW_ROUTES, TODAY, Comparing
from hgap.experiments.comparison import Case, Comparison, Role
from hgap.experiments.scenarios import applied
from hgap.model import Fleet, InputError, Instance, Plan, Result, Settings
from hgap.model.fleet.candidates import Candidate
from hgap.model.scenario import Scenario, Year
from hgap.workspace.compared import Compared, KeptCase, Today
from hgap.workspace.contents import AS_DRIVEN, BASELINE, SavedRun, violations
from hgap.workspace.jobs import Job
from hgap.workspace.kept import Kept
from hgap.workspace.runs import as_shown, keep_plan, record
from hgap.workspace.scenarios import are_alike
from hgap.workspace.today import fair, freed
from hgap.workspace.workspace import Workspace


class Asked(NamedTuple):
    """A case that a comparison is to have."""

    name: str
    role: Role
    scenario: Scenario | None = None


def asked_cases(today: Today | None, scenarios: Sequence[Scenario]) -> list[Asked]:
    """In the order of `Comparing.cases`."""
    first = [Asked(TODAY, "baseline")] if today else []
    first.append(Asked(NEW_ROUTES if today else TODAY, "afresh"))
    return [*first, *(Asked(one.name, "scenario", one) for one in scenarios)]


def todays_network(workspace: Workspace) -> Instance:
    """That over which the scenarios are laid."""
    instance, today = workspace.instance, workspace.network.terms.today
    return fair(instance, today).free if today and today.kind != "logs" else instance


def as_asked(workspace: Workspace, settings: Settings, logs: str = "") -> Compared:
    """What a comparison would be run on now. It has the earlier cases that need no new search."""
    network, terms = workspace.network, workspace.network.terms
    now = Compared(Kept(workspace.instance), terms.today, logs, settings, terms.seeds)
    if network.compared is None or changed_since(network.compared, now):
        return now
    good = (
        case
        for case in network.compared.cases
        if case.is_whole
        and (case.error or workspace.run_numbered(case.run))
        and case.candidates == _bearing(workspace.instance, case.scenario, network.year)
    )
    return replace(now, cases=tuple(good))


def changed_since(then: Compared, now: Compared) -> str:
    """What makes all of a comparison out of date, if anything does."""
    if then.instance.value != now.instance.value:
        return "The network or its rules have changed"
    if (then.today, then.logs) != (now.today, now.logs):
        return "Today's routes have changed"
    is_same = (then.settings, then.seeds) == (now.settings, now.seeds)
    return "" if is_same else "The search's settings have changed"


def kept_case(compared: Compared | None, asked: Asked) -> KeptCase | None:
    cases = (case for case in compared.cases if case.role == asked.role) if compared else ()
    wanted = _routed(asked.scenario)
    return next((case for case in cases if are_alike(_routed(case.scenario), wanted)), None)


def _routed(scenario: Scenario | None) -> Scenario | None:
    """Without what its places cost, which changes no route unless it has a choice to make."""
    if scenario is None or scenario.open is not None:
        return scenario
    rules = {k: v for k, v in scenario.fleet.items() if k not in ("candidates", "open_as")}
    if rows := _uncosted(scenario.fleet.get("candidates", ()), scenario):
        rules["candidates"] = rows
    depots, sites = (
        tuple(row._replace(cost_per_day=None) for row in rows)
        for rows in (scenario.add_depots, scenario.add_sites)
    )
    return replace(scenario, add_depots=depots, add_sites=sites, fleet=rules, positions={})


def _uncosted(rows: Iterable[Candidate], scenario: Scenario) -> tuple[Candidate, ...]:
    """Those for the places that it adds, if they say more than a cost."""
    sites = {row.site for row in (*scenario.add_depots, *scenario.add_sites)}
    bare = (row._replace(cost_per_day=None) for row in rows if row.site in sites)
    return tuple(row for row in bare if row != Candidate(row.site))


def _bearing(instance: Instance, scenario: Scenario | None, year: Year) -> tuple[Candidate, ...]:
    """The network's candidates that a case opens, or those it chooses among, as it weighs them."""
    if scenario is None:
        return ()
    if scenario.open is None:
        return _uncosted(instance.fleet.candidates, scenario)
    offered: tuple[Candidate, ...] = scenario.fleet.get("candidates", instance.fleet.candidates)
    is_weighed = scenario.fleet.get("minimise", instance.minimised) == "money"
    return year.borne(offered) if is_weighed else offered


def comparison_of(workspace: Workspace) -> Comparison | None:
    """The last one, with those of the scenarios that have been run as they now are."""
    network = workspace.network
    if (compared := network.compared) is None:
        return None
    cases = []
    for asked in asked_cases(compared.today, network.scenarios):
        if kept := kept_case(compared, asked):
            cases.append(_case(workspace, compared, asked, kept))
        elif asked.role != "scenario":
            cases.append(Case(asked.name, asked.role))
    return Comparison(tuple(cases), network.year, compared.settings.time_limit)


def _case(workspace: Workspace, compared: Compared, asked: Asked, kept: KeptCase) -> Case:
    case = Case(asked.name, kept.role, kept.changes, error=kept.error, notes=kept.notes)
    if kept.run is None:
        return case
    if (run := workspace.run_numbered(kept.run)) is None:
        return replace(case, error=f"Its plan, run {kept.run}, was deleted. Run it again.")
    plan, now, scenario = as_shown(workspace, run), workspace.instance, asked.scenario
    listed = plan.instance.fleet
    if compared.instance.value == now and not (scenario and scenario.open is not None):
        with suppress(InputError):
            listed = (applied(now, scenario).instance if scenario else now).fleet
    plan = _relabelled(plan, now.name, listed)
    return replace(case, plan=plan, seed=kept.seed, seeds=kept.seeds, source=f"Run {run.number}")


def _relabelled(plan: Plan, name: str, listed: Fleet) -> Plan:
    """With the network's name and the places' costs as they are now."""
    then, rows = plan.instance, (listed.candidates, listed.open_as)
    if (then.name, (then.fleet.candidates, then.fleet.open_as)) == (name, rows):
        return plan
    fleet = replace(then.fleet, candidates=listed.candidates, open_as=listed.open_as)
    return replace(plan, instance=replace(then, name=name, fleet=fleet))


def comparing_job(workspace: Workspace) -> Job[None] | None:
    """Its `progress` is the `Comparing`."""
    return workspace.jobs.get(f"scenarios-{workspace.network.id}")


def start_comparing(workspace: Workspace, asked: Compared, logged: Result | None = None) -> None:
    """Run the cases that `asked` lacks. `logged` is today's routes, if those are by GPS logs."""
    network, instance, year = workspace.network, workspace.instance, workspace.network.year
    cases = asked_cases(asked.today, network.scenarios)
    known = {i: kept for i, one in enumerate(cases) if (kept := kept_case(asked, one))}
    held = fair(instance, asked.today).held if asked.today and not logged else None
    comparing = Comparing(
        todays_network(workspace),
        network.scenarios,
        asked.settings,
        seeds=asked.seeds,
        today=logged.plan if logged else held,
        year=year,
    )
    comparing.leave_out(known)
    runs: dict[int, SavedRun] = {}

    def to_keep(index: int, is_whole: bool) -> KeptCase:
        case, (_, role, scenario), run = comparing.cases[index], cases[index], runs.get(index)
        return KeptCase(
            role,
            scenario,
            _bearing(instance, scenario, year),
            case.changes,
            run.number if run else None,
            case.seed,
            tuple(map(dict, case.seeds)),
            case.error,
            logged.notes if logged and role == "baseline" else case.notes,
            is_whole,
        )

    def save(index: int = 0, result: Result | None = None, is_whole: bool = False) -> None:
        with workspace.changing():
            current = workspace.network_with(network.id)
            if not (current and current.compared and current.compared.id == asked.id):
                return
            if result:
                label = cases[index].name
                if asked.today and cases[index].role == "baseline":
                    label = AS_DRIVEN if logged else BASELINE
                    result = (
                        replace(result, plan=freed(result.plan, instance, asked.today))
                        if held
                        else result
                    )
                keep_plan(workspace, current)
                settings, earlier = comparing.settings_of(result), runs.get(index)
                if earlier and any(one.run == earlier.number for one in current.versions):
                    earlier = None  # It has been opened, and so stays as it is.
                run = record(workspace, result, settings, label, network=current, earlier=earlier)
                run.settings, run.is_valid, runs[index] = settings, not violations(result.plan), run
            ended = (i for i, case in enumerate(comparing.cases) if i in runs or case.error)
            found = {i: to_keep(i, is_whole) for i in ended} | known
            if found:
                current.compared = replace(asked, cases=tuple(found.values()))
                current.changed = time.time()

    def work(job: Job[None]) -> None:
        job.progress = comparing
        try:
            comparing.conduct(job.threads, job.stop, save)
            save(is_whole=not job.stop.is_set())
        finally:
            # It holds every case's plan.
            job.progress = None

    with workspace.changing():
        # The last results stay until there is a new one, so an early Stop loses nothing.
        workspace.network.compared = replace(workspace.network.compared or asked, id=asked.id)
        save(0, None if 0 in known else logged)
    seconds = comparing.searches * (asked.settings.time_limit or 0)
    workspace.submit(f"scenarios-{network.id}", work, seconds)
