"""Marks the browser tests, so that `make quick` can leave them out."""

from pathlib import Path

import pytest

_BROWSER_TESTS = Path(__file__).with_name("browser")


@pytest.hookimpl(tryfirst=True)
def pytest_collection_modifyitems(items):
    for item in items:
        if item.path.is_relative_to(_BROWSER_TESTS):
            item.add_marker(pytest.mark.browser)
