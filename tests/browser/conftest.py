"""One server and one browser for all the browser tests, and a fresh user for each."""

import pytest

from tests.browser.driving import open_browser, open_page, serve


@pytest.fixture(scope="session")
def server():
    with serve() as running:
        yield running


@pytest.fixture(scope="session")
def browser():
    with open_browser() as chromium:
        yield chromium


@pytest.fixture
def new_page(server, browser):
    """Opens a path as a new user, who shares nothing with the others."""
    pages = []

    def opened(path="", url=server.url, **options):
        pages.append(open_page(browser, f"{url}/{path}", **options))
        return pages[-1]

    yield opened
    for page in pages:
        page.context.close()


@pytest.fixture
def page(new_page):
    return new_page()
