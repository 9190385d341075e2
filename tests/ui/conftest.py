import sys

import pytest


@pytest.fixture(autouse=True)
def main_module_put_back(monkeypatch):
    """AppTest leaves its script as `__main__`, which a later test's worker processes would run."""
    monkeypatch.setitem(sys.modules, "__main__", sys.modules["__main__"])
