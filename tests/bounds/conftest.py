import pytest


@pytest.fixture(params=["simplex", "both", "first order"])
def method(request, monkeypatch):
    """Give tiny networks to the methods for larger ones too."""
    monkeypatch.setattr("hgap.bounds.rounds.FRUITLESS_ROUNDS", 1)
    if request.param != "simplex":
        monkeypatch.setattr("hgap.bounds.rounds.MOST_FOR_SIMPLEX_ALONE", 0)
    if request.param == "first order":
        monkeypatch.setattr("hgap.bounds.rounds.MOST_FOR_SIMPLEX", 0)


@pytest.fixture
def few_nodes(monkeypatch):
    """With ample time, branching on a network of some size would go on for minutes."""
    monkeypatch.setattr("hgap.bounds.branching.MOST_NODES", 2)
    monkeypatch.setattr("hgap.bounds.branching.ROOT_ROUNDS", 0)
