import pytest

from hgap.solver.runtime.watching import Watcher


@pytest.fixture
def own_costs(monkeypatch):
    """What each search took its best plan to cost, before the plan was written out."""
    costs, search = [], Watcher.search

    def noted(watcher, *arguments):
        search(watcher, *arguments)
        costs.append(watcher._run.history[-1].best)

    monkeypatch.setattr(Watcher, "search", noted)
    return costs
