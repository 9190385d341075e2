from dataclasses import replace
from threading import Event

import pytest

from hgap.experiments.scenarios import applied
from hgap.experiments.study import Study, Trial
from hgap.experiments.trials import Outcome, grid
from hgap.io import read
from hgap.model import Fleet, InputError, Params, Settings, VehicleType
from hgap.model.scenario import Scenario
from tests.support import CASES

SETTINGS = Settings(params=Params(ps=4, ni=5, nr=0))


def yards(**rules):
    return read(CASES / "two-yards.csv", depots=["A", "Z"], capacity=1, fleet=Fleet(**rules))


def test_each_trial_has_its_outcome_and_the_best_is_given():
    today = yards()
    cases = {
        "no A": replace(today, depots=("Z",)),
        "today": today,
        "one each": yards(vehicles=(1, 1)),
        "none": yards(vehicles=(0, 0)),
    }
    study, heard = Study([Trial(*case, SETTINGS) for case in cases.items()]), []
    best, result = study.conduct(2, Event(), lambda trial, _: heard.append(trial.label))
    assert [outcome.cost for outcome in study.outcomes] == [44, 4, 24, None]
    assert "vehicle" in study.outcomes[-1].error
    assert (best.label, result.plan.cost, study.fraction) == ("today", 4, 1)
    assert heard == ["no A", "today", "one each"]


def test_stop_drops_the_runs_that_it_cuts_short():
    endless = Trial("endless", yards(), Settings(time_limit=3600))
    study, stop = Study([Trial("quick", yards(), SETTINGS), endless, endless]), Event()
    study.conduct(1, stop, lambda *_: stop.set())
    assert [trial.label for trial, _ in study.finished] == ["quick"]


def test_summaries():
    study = Study([Trial(label, yards(), SETTINGS) for label in "abaaa"])
    study.outcomes = [Outcome(cost, 1, 1, 2) for cost in (10, 7, 14, 12)] + [Outcome(error="no")]
    a, b = study.summaries()
    assert (a.label, a.best, a.mean, a.worst, a.spread, a.seconds) == ("a", 10, 12, 14, 2, 2)
    assert (b.values, b.spread) == ([7], None)


def test_a_grid_has_each_combination_once_for_each_seed():
    runs = grid(Settings(seed=4), {"ps": [5, 9, 5], "pm": [], "nr": [0]}, seeds=2)
    assert [(s.seed, s.params.ps) for s in runs] == [(4, 5), (4, 9), (5, 5), (5, 9)]
    assert {(s.params.pm, s.params.nr) for s in runs} == {(0.2, 0)}
    with pytest.raises(InputError, match="number of runs"):
        grid(Settings(), {"ps": range(2, 900), "ni": range(9000)}, seeds=1)


def test_a_mixed_fleet_is_told_why_it_takes_no_plain_count():
    mixed = replace(
        yards(), fleet=Fleet(types=[VehicleType("van", "A"), VehicleType("lorry", "Z")])
    )
    with pytest.raises(InputError, match="vehicle types"):
        applied(mixed, Scenario("It", vehicles=2))
