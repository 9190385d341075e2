"""Each of ps, pm, pr, ni and nr does what the paper says, in both methods."""

from collections import Counter

import pytest

from hgap.model import Params
from hgap.solver import solve
from hgap.solver.paper import algorithm
from hgap.solver.runtime.compiling import compile_method
from hgap.solver.search import annealer, evolution
from tests.solver.making import town

TOWN = town(2, side=7)


def test_the_papers_method_iterates_at_its_rates_on_a_full_population(monkeypatch):
    iterations, evolve = Counter(), algorithm.evolve

    def counted(problem, population, cuts, layout, rate, count, *rest):
        iterations[int(population.size[0]), rate] += count
        evolve(problem, population, cuts, layout, rate, count, *rest)

    compile_method("hgap")
    monkeypatch.setattr(algorithm, "evolve", counted)
    solve(TOWN, Params(method="hgap", ps=7, pm=0.1, pr=0.4, ni=50, nr=3))
    assert iterations == {(7, 0.1): 50, (7, 0.4): 150}


@pytest.fixture
def tally(monkeypatch):
    """What hgap+ did: its moves, its largest population, and its children by restart."""
    counts, kind = Counter(), evolution.Evolution
    anneal, admit, children, split = (
        annealer.anneal,
        kind._admit,
        kind._children,
        evolution.crossover,
    )

    def annealed(*arguments):
        counts["moves"] += arguments[4]
        anneal(*arguments)

    def admitted(self, newcomer):
        admit(self, newcomer)
        counts["members"] = max(counts["members"], len(self._members))

    def crossed(*arguments):
        counts["crossed"] += 1
        return split(*arguments)

    def chosen(self, rate, end):
        before, found = counts["crossed"], children(self, rate, end)
        phase = "restart" if self._pool.run.restart else "main"
        counts[phase, "improved"] += len(found)
        counts[phase, "made"] += counts["crossed"] - before
        return found

    monkeypatch.setattr(annealer, "anneal", annealed)
    monkeypatch.setattr(evolution, "crossover", crossed)
    monkeypatch.setattr(kind, "_admit", admitted)
    monkeypatch.setattr(kind, "_children", chosen)
    return counts


@pytest.mark.parametrize(("pm", "pr"), [(0, 1), (1, 0)])
def test_pm_and_pr_are_the_shares_of_children_improved(tally, pm, pr):
    solve(TOWN, Params(pm=pm, pr=pr, ni=300, nr=1), threads=1)
    for phase, rate in (("main", pm), ("restart", pr)):
        assert tally[phase, "made"] > 0
        assert tally[phase, "improved"] == rate * tally[phase, "made"]


@pytest.mark.parametrize("ps", [3, 9])
def test_ps_is_the_size_that_the_population_grows_to(tally, ps):
    solve(TOWN, Params(ps=ps, pm=0, ni=1000, nr=0), threads=1)
    assert tally["members"] == ps


def test_the_search_is_as_long_as_ni_and_nr_say(tally):
    lengths = []
    for ni, nr in ((300, 0), (900, 0), (300, 2)):
        solve(TOWN, Params(ni=ni, nr=nr, pm=1, pr=1), threads=1)
        lengths.append(tally.pop("moves"))
    assert lengths[1:] == pytest.approx([3 * lengths[0]] * 2, rel=0.15)
